"""A table of profits and weights as a knapsack."""

from bisect import bisect_right

from ....formats.reading.headers import mass_unit
from ....formats.reading.numerals import all_rounded, is_number, rounding_note
from ....formats.reading.outside import Stated, overridden, settle
from ....formats.reading.report import ANY_SETTING, Hints, OpenQuestion
from ....formats.reading.table import Table, TableReader
from ....formats.tables import Items, TableFormat
from ....quantities import Exact, text
from ..model import Knapsack


def knapsack_in(table: Table, name: str) -> Knapsack:
    _check_last_row(table)
    _check_units(table)
    profits, weights = table.amounts("profit"), table.amounts("weight")
    capacity = settle(
        table, "capacity", lambda room, profit: _could_be_optimum(Knapsack(profits, weights, room), profit)
    )
    return Knapsack(profits, weights, capacity.value, names=table.texts("name"), name=name)


def _check_last_row(table: Table) -> None:
    """A word and one number may be the capacity, under a label that is not known."""
    last = table.block.rows[-1]
    missing = [role for role in ("profit", "weight") if not last.cell(table.roles[role])]
    filled = list(filter(None, last.cells))
    if missing and list(map(is_number, filled)) == [False, True] and not _capacity_labels(table):
        cause = f"the {missing[0]} is missing. If {filled[1]} is the capacity, label it 'capacity'."
        raise table.sheet.fault(last, cause)


def _check_units(table: Table) -> None:
    titles = table.block.titles
    unit = mass_unit(titles.cell(table.roles["weight"])) if titles else None
    other = next(filter(None, map(mass_unit, _capacity_labels(table))), None)
    if unit and other and unit != other and table.clues.hints.capacity is None:
        cause = f"The weights are in {unit}, but the capacity is in {other}."
        raise OpenQuestion(
            "capacity", cause, f"Give it in {unit} with --capacity.", f"What is it in {unit}?", ANY_SETTING
        )


def _capacity_labels(table: Table) -> list[str]:
    """A label may stand beside an item, so only the end of its row counts."""
    block = table.block
    labels = [" ".join(number.row.cells[-3:]) for number in block.labelled if number.role == "capacity"]
    return labels + ([block.titles.cell(table.roles["capacity"])] if block.titles and "capacity" in table.roles else [])


def adjusted(knapsack: Knapsack, hints: Hints, notes: list[str]) -> Knapsack:
    """One of our own instances, with the flags applied."""
    if hints.capacity is None and hints.round is None:
        return knapsack
    given = [list(knapsack.profits), list(knapsack.weights), [knapsack.capacity]]
    profits, weights, (capacity,) = rounded = [all_rounded(numbers, hints) for numbers in given]
    if rounded != given:
        notes.append(rounding_note(hints))
    capacity = overridden(Stated(capacity), "capacity", hints.capacity, notes).value
    return Knapsack(profits, weights, capacity, names=knapsack.names, name=knapsack.name)


def _could_be_optimum(knapsack: Knapsack, profit: Exact) -> bool:
    """Packed in order of profit per weight, the optimum is reached no later than with the first item too many."""
    kernel = knapsack.kernel
    fitting = bisect_right(kernel.weight_before, kernel.capacity) - 1
    low, high = (int(kernel.profit_before[min(items, knapsack.variables)]) for items in (fitting, fitting + 1))
    return min(knapsack.weights) <= knapsack.capacity and low <= profit * 10**knapsack.decimals <= high


def warnings_about(knapsack: Knapsack) -> list[str]:
    lightest = min(knapsack.weights)
    if lightest <= knapsack.capacity:
        return []
    return [f"No item fits: the lightest weighs {text(lightest)}, and the capacity is {text(knapsack.capacity)}."]


TABLE = TableFormat(
    kind=Knapsack.kind,
    owner="knapsack",
    noun="item",
    label="name",
    amounts=("profit", "weight"),
    setting="capacity",
    is_ordered=False,
    items=lambda knapsack: Items(knapsack.names, (knapsack.profits, knapsack.weights), knapsack.capacity),
    warnings=warnings_about,
)
READER = TableReader(knapsack_in, adjusted)
