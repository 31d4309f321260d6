"""A table of times as a ship, with its bays in order and under the user's labels."""

import re
from decimal import Decimal
from functools import partial
from typing import Any

from ...errors import InputError
from ...formats.reading.error_values import is_error, named
from ...formats.reading.numerals import MOST_DIGITS, all_rounded, rounding_note
from ...formats.reading.outside import Stated, overridden, settle
from ...formats.reading.report import Hints
from ...formats.reading.table import Table, TableReader
from ...formats.tables import Items, TableFormat
from ...quantities import Exact, TooPrecise
from .model import Cranes

_WHOLE = re.compile(r"(\d{1,18})")
_DECIMAL = re.compile(r"[+-]?\d{1,18}([.,]\d{1,18})?", re.ASCII)


def ship_in(table: Table, name: str) -> Cranes:
    times = table.amounts("time")
    labels = _bay_labels(table)
    if labels:
        times, labels = _in_order_of_bays(times, labels, table.clues.notes)

    cranes = settle(table, "cranes", partial(_could_be_optimum, times))
    try:
        return Cranes(times, cranes.value, labels=labels, name=name)  # type: ignore[arg-type]
    except InputError as error:
        is_about_cranes = "crane" in str(error) and not isinstance(error, TooPrecise)
        if is_about_cranes and cranes.place:
            raise InputError(f"{cranes.place.capitalize()}: {error}") from None
        raise


def _bay_labels(table: Table) -> list[str] | None:
    """None unless every bay has one."""
    labels = table.texts("bay")
    if not labels:
        return None
    for row, label in zip(table.block.rows, labels, strict=True):
        if is_error(label):
            raise table.sheet.fault(row, f"the bay is {named(label)}, so its place is unknown.")
    if not all(labels):
        table.clues.notes.append("Some bays have no label, so the rows keep their order and are numbered from 0.")
        return None
    return labels


def _in_order_of_bays(times: list[Exact], labels: list[str], notes: list[str]) -> tuple[list[Exact], list[str]]:
    places = _places(labels)
    if places is None:
        notes.append("The bay labels imply no order, so the rows are taken from left to right.")
        return times, labels
    rows = list(range(len(times)))
    order = sorted(rows, key=lambda row: places[row])
    if order != rows:
        notes.append("Sorted the rows by bay.")
        times = [times[row] for row in order]
        labels = [labels[row] for row in order]
    return times, _one_spelling_each(labels, sorted(places))


def adjusted(ship: Cranes, hints: Hints, notes: list[str]) -> Cranes:
    """One of our own instances, with the flags applied."""
    if hints.cranes is None and hints.round is None:
        return ship
    times = all_rounded(ship.times, hints)
    if times != list(ship.times):
        notes.append(rounding_note(hints))
    cranes = overridden(Stated(ship.cranes), "cranes", hints.cranes, notes).value
    return Cranes(times, cranes, labels=ship.labels, name=ship.name)  # type: ignore[arg-type]


def _places(labels: list[str]) -> list[Any] | None:
    """Sorting keys by which B2 comes before B10. None where only the rows' order can tell, as with fore and aft."""
    if all(label.isdecimal() and len(label) <= MOST_DIGITS for label in labels):
        return list(map(int, labels))
    if _are_decimals(labels):
        return [Decimal(label.replace(",", ".")) for label in labels]

    places = [_prefix_and_numbers(label) for label in labels]
    prefixes = sorted({place[0] for place in places})
    all_have_numbers = all(len(place) > 1 for place in places)
    is_one_series = len(prefixes) == 1 and all_have_numbers
    return places if is_one_series or _are_successive_letters(prefixes) else None


def _are_decimals(labels: list[str]) -> bool:
    # Beside 1.2, a label 1.10 is the tenth part of bay 1.
    endings = {label.partition(".")[2] for label in labels}
    counts_parts = "10" in endings and any(len(ending) == 1 for ending in endings)
    return all(map(_DECIMAL.fullmatch, labels)) and not counts_parts


def _prefix_and_numbers(label: str) -> tuple[Any, ...]:
    """('bay', 3, 2) for 'Bay 3-2'. Letters after a number are left out, so that 1F may lie before 1A."""
    before_numbers, *rest = _WHOLE.split(label)
    prefix = re.sub(r"[\W_]", "", before_numbers).casefold()
    numbers = rest[::2]  # they take turns with the texts between them
    return prefix, *map(int, numbers)


def _are_successive_letters(prefixes: list[str]) -> bool:
    """Such as a, b and c. The prefixes are sorted, and none comes twice."""
    if any(len(prefix) != 1 for prefix in prefixes):
        return False
    return ord(prefixes[-1]) - ord(prefixes[0]) == len(prefixes) - 1


def _one_spelling_each(labels: list[str], places: list[Any]) -> list[str]:
    """So that 01 and 1 are found to be one bay."""
    if isinstance(places[0], tuple):
        return labels
    spelling = dict(zip(places, labels, strict=True))
    return [spelling[place] for place in places]


def _could_be_optimum(times: list[Exact], cranes: Exact, makespan: Exact) -> bool:
    """No schedule beats the longest bay or an even share of the work, and one crane alone could do it all."""
    if not 1 <= cranes <= len(times):
        return False
    work = sum(times)
    return max(times) <= makespan <= work and work <= makespan * cranes


TABLE = TableFormat[Cranes](
    kind=Cranes.kind,
    owner="ship",
    noun="bay",
    label="bay",
    amounts=("time",),
    setting="cranes",
    is_ordered=True,
    items=lambda ship: Items(ship.labels, (ship.times,), ship.cranes),
)
READER = TableReader(ship_in, adjusted)
