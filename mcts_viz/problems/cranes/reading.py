"""A table of times as a ship, with its bays in order and under the user's labels."""

import re
from decimal import Decimal
from typing import Any

from ...errors import InputError
from ...formats.reading.error_values import is_error, named
from ...formats.reading.numerals import all_rounded, rounding_note
from ...formats.reading.outside import Stated, overridden, settle
from ...formats.reading.report import Hints
from ...formats.reading.table import Table, TableReader
from ...formats.tables import Items, TableFormat
from ...quantities import Exact, TooPrecise
from .model import Cranes

_WHOLE = re.compile(r"(\d{1,18})")
_DECIMAL = re.compile(r"[+-]?\d{1,18}([.,]\d{1,18})?", re.ASCII)


def ship_in(table: Table, name: str) -> Cranes:
    times, labels = table.amounts("time"), table.texts("bay")
    if labels and (lost := next((row for row, label in enumerate(labels) if is_error(label)), None)) is not None:
        raise table.sheet.fault(table.block.rows[lost], f"the bay is {named(labels[lost])}, so its place is unknown.")
    if labels and not all(labels):
        table.clues.notes.append("Some bays have no label, so the rows keep their order and are numbered from 0.")
        labels = None
    if labels and (places := _places(labels)):
        order = sorted(range(len(times)), key=places.__getitem__)
        if order != list(range(len(times))):
            table.clues.notes.append("Sorted the rows by bay.")
            times, labels = [times[row] for row in order], [labels[row] for row in order]
        labels = _one_spelling_each(labels, sorted(places))
    elif labels:
        table.clues.notes.append("The bay labels imply no order, so the rows are taken from left to right.")

    cranes = settle(table, "cranes", lambda cranes, makespan: _could_be_optimum(times, cranes, makespan))
    try:
        return Cranes(times, cranes.value, labels=labels, name=name)  # type: ignore[arg-type]
    except InputError as error:
        if isinstance(error, TooPrecise) or not cranes.place or "crane" not in str(error):
            raise
        raise InputError(f"{cranes.place.capitalize()}: {error}") from None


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
    if all(label.isdecimal() and len(label) < 19 for label in labels):
        return list(map(int, labels))
    # Beside 1.2, a label 1.10 is the tenth part of bay 1.
    endings = {label.partition(".")[2] for label in labels}
    if all(map(_DECIMAL.fullmatch, labels)) and not ("10" in endings and 1 in map(len, endings)):
        return [Decimal(label.replace(",", ".")) for label in labels]
    parts = [_WHOLE.split(label) for label in labels]
    starts = [re.sub(r"[\W_]", "", part[0]).casefold() for part in parts]
    letters = sorted(set(starts))
    is_alphabet = all(len(letter) == 1 for letter in letters) and ord(letters[-1]) - ord(letters[0]) < len(letters)
    if not is_alphabet and (len(letters) > 1 or any(len(part) == 1 for part in parts)):
        return None
    # Letters after a number break no tie: 1F lies before 1A.
    return [(start, *map(int, part[1::2])) for start, part in zip(starts, parts, strict=True)]


def _one_spelling_each(labels: list[str], places: list[Any]) -> list[str]:
    """So that 01 and 1 are found to be one bay."""
    if isinstance(places[0], tuple):
        return labels
    spelling = dict(zip(places, labels, strict=True))
    return [spelling[place] for place in places]


def _could_be_optimum(times: list[Exact], cranes: Exact, makespan: Exact) -> bool:
    return 1 <= cranes <= len(times) and max(times) <= makespan <= sum(times) <= makespan * cranes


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
