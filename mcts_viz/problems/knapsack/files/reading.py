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

    def could_be_optimum(capacity: Exact, profit: Exact) -> bool:
        return _could_be_optimum(Knapsack(profits, weights, capacity), profit)

    capacity = settle(table, "capacity", could_be_optimum)
    return Knapsack(profits, weights, capacity.value, names=table.texts("name"), name=name)


def _check_last_row(table: Table) -> None:
    """A word and one number may be the capacity, under a label that is not known."""
    last = table.block.rows[-1]
    missing = [role for role in ("profit", "weight") if not last.cell(table.roles[role])]
    filled = [cell for cell in last.cells if cell]
    is_word_and_number = len(filled) == 2 and not is_number(filled[0]) and is_number(filled[1])
    if missing and is_word_and_number and not _capacity_labels(table):
        cause = f"the {missing[0]} is missing. If {filled[1]} is the capacity, label it 'capacity'."
        raise table.sheet.fault(last, cause)


def _check_units(table: Table) -> None:
    titles = table.block.titles
    if titles is None or table.clues.hints.capacity is not None:
        return
    unit = mass_unit(titles.cell(table.roles["weight"]))
    capacity_unit = _capacity_unit(table)
    if unit and capacity_unit and unit != capacity_unit:
        raise OpenQuestion(
            "capacity",
            f"The weights are in {unit}, but the capacity is in {capacity_unit}.",
            remedy=f"Give it in {unit} with --capacity.",
            question=f"What is it in {unit}?",
            answers=ANY_SETTING,
        )


def _capacity_unit(table: Table) -> str | None:
    for label in _capacity_labels(table):
        if unit := mass_unit(label):
            return unit
    return None


def _capacity_labels(table: Table) -> list[str]:
    """A label may stand beside an item, so only the end of its row counts."""
    block = table.block
    labels = [" ".join(number.row.cells[-3:]) for number in block.labelled if number.role == "capacity"]
    if block.titles and "capacity" in table.roles:
        labels.append(block.titles.cell(table.roles["capacity"]))
    return labels


def adjusted(knapsack: Knapsack, hints: Hints, notes: list[str]) -> Knapsack:
    """One of our own instances, with the flags applied."""
    if hints.capacity is None and hints.round is None:
        return knapsack
    profits = all_rounded(knapsack.profits, hints)
    weights = all_rounded(knapsack.weights, hints)
    capacity = all_rounded([knapsack.capacity], hints)[0]
    if profits != list(knapsack.profits) or weights != list(knapsack.weights) or capacity != knapsack.capacity:
        notes.append(rounding_note(hints))
    capacity = overridden(Stated(capacity), "capacity", hints.capacity, notes).value
    return Knapsack(profits, weights, capacity, names=knapsack.names, name=knapsack.name)


def _could_be_optimum(knapsack: Knapsack, profit: Exact) -> bool:
    """Packed in order of profit per weight, the optimum is reached no later than with the first item too many."""
    kernel = knapsack.kernel
    fitting = bisect_right(kernel.weight_before, kernel.capacity) - 1
    one_too_many = min(fitting + 1, knapsack.variables)
    low = int(kernel.profit_before[fitting])
    high = int(kernel.profit_before[one_too_many])
    raw_profit = profit * 10**knapsack.decimals  # the kernel has whole numbers only
    some_item_fits = min(knapsack.weights) <= knapsack.capacity
    return some_item_fits and low <= raw_profit <= high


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
