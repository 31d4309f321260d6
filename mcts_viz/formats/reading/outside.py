"""The second step of reading a sheet: each number outside the items is a count, a setting or a known optimum.

The setting is a knapsack's capacity or a ship's number of cranes.
"""

from collections.abc import Callable
from typing import NamedTuple

from ...errors import InputError
from ...quantities import Exact, counted, text
from ..tables import list_format, pair_format
from .blocks.block import Block, Clues, Outside, is_near
from .headers import SETTINGS
from .numerals import as_count, typed_number
from .report import ANY_SETTING, Assumption, OpenQuestion, ask_for_setting
from .sheet import NO_PLACE, Row
from .table import Table

CouldBeOptimum = Callable[[Exact, Exact], bool]  # of a setting and an objective


class Stated(NamedTuple):
    """A setting, and where the file gives it."""

    value: Exact
    place: str = ""


def check_count(block: Block, clues: Clues) -> None:
    """A header that miscounts means that items were lost, or that this is not the layout it seems."""
    stated = [number for number in block.labelled if number.role == "count"]
    could_count = stated or len(block.above) > 1  # a single bare number may be the setting
    if block.count or not could_count:
        return
    numbers = stated or block.above
    counts = _whole_among(numbers)
    if not counts:
        return

    held = len(block.rows)
    near = [(count, number) for count, number in counts if is_near(count, held)]
    announced, number = near[0] if near else counts[0]
    counts_pairs = any(2 * count == held for count, _ in counts)
    if block.width == 1 and counts_pairs and not near and not clues.expects_list:
        raise clues.sheet.fault(
            number.row,
            f"it announces {counted(held // 2, 'item')}, and {held:,} numbers follow in one run. "
            "If each item has a profit and a weight, give each a line of its own.",
        )

    form = list_format() if block.width == 1 and not clues.expects_pairs else pair_format()
    cause = f"it announces {counted(announced, form.noun)}, but the file holds {held:,}."
    fault = clues.sheet.fault(number.row, cause)
    # A title may count something else, and the user may know better.
    is_above_titles = block.titles and not block.runs_across and number.row.place < block.titles.place
    if (is_above_titles and (stated or not near)) or clues.hints.first_line == "header":
        clues.notes.append(str(fault))
        return
    has_shape_of_item = len(numbers) == len(number.row.cells) == block.width and not block.runs_across
    if has_shape_of_item and not stated:
        raise OpenQuestion(
            "first_line",
            str(fault),
            remedy="If this line is an item too, pass --first-line item.",
            question="If this line is an item too, set First line to Item.",
            answers=["item"],
        )
    raise fault


def _whole_among(numbers: list[Outside]) -> list[tuple[int, Outside]]:
    """Those that could count something, each after its value."""
    whole = []
    for number in numbers:
        count = as_count(number.cell)
        if count is not None:
            whole.append((count, number))
    return whole


def settle(table: Table, role: str, could_be_optimum: CouldBeOptimum) -> Stated:
    """The setting: from the flag, a label or a column, or else from the bare numbers around the items."""
    block = table.block
    count = block.count
    bare = [number for number in block.above + block.below if number is not count]
    if count is None and len(block.above) > 1:
        table.clues.notes.append(f"Skipped the numbers in {table.sheet.where(block.above[0].row)}.")
        bare = block.below

    stated = _labelled_setting(table, role)
    if stated:
        bare = [number for number in bare if _value(table, number) != stated.value]
    elif bare:
        chosen = _bare_setting(table, role, bare, could_be_optimum)
        bare = [number for number in bare if number is not chosen]
        stated = Stated(_value(table, chosen, SETTINGS[role]), table.sheet.where(chosen.row))
    given = getattr(table.clues.hints, role)
    if stated is None and given is None:
        raise _missing(table, role)
    setting = overridden(stated, role, given, table.clues.notes)

    # What is left can only be a known optimum, and that belongs to the file's own setting.
    own_setting = stated or setting
    optima = [number for number in block.labelled if number.role == "optimum"]
    for number in bare + optima:
        _skip_optimum(table, number, is_possible=could_be_optimum(own_setting.value, _value(table, number)))
    return setting


def overridden(stated: Stated | None, role: str, given: str | None, notes: list[str]) -> Stated:
    """The setting that a flag has `given`, or else the one that the file has `stated`."""
    if given is None:
        assert stated
        return stated
    noun = SETTINGS[role].capitalize()
    value = typed_number(given, noun)
    is_noted = any(note.startswith(f"{noun} is") for note in notes)  # a file may hold many instances
    if stated and stated.value != value and not is_noted:
        notes.append(f"{noun} is {text(value)} as you asked; the file says {text(stated.value)}.")
    return Stated(value)


def _value(table: Table, number: Outside, what: str = "the number") -> Exact:
    return table.numerals.read(number.row, number.cell, what)


def _labelled_setting(table: Table, role: str) -> Stated | None:
    """From a labelled line or a column. All mentions must agree."""
    mentions = [(number.row, number.cell) for number in table.block.labelled if number.role == role]
    if role in table.roles:
        mentions += _distinct_cells(table.block.rows, table.roles[role])
    stated = None
    for row, cell in mentions:
        value = table.numerals.read(row, cell, SETTINGS[role])
        if stated is None:
            stated = Stated(value, table.sheet.where(row))
        elif value != stated.value:
            other = "it is also given as" if row.place == NO_PLACE else f"{stated.place} says"
            cause = f"{SETTINGS[role]} is {value}, but {other} {stated.value}."
            several = "instances or constraints" if role == pair_format().setting else "instances"
            raise table.sheet.fault(row, f"{cause} A file with several {several} is not read.")
    return stated


def _distinct_cells(rows: list[Row], column: int) -> list[tuple[Row, str]]:
    """Each text of a column, with the first row that has it. They come in the order of those rows."""
    first_rows = {row.cell(column): row for row in reversed(rows)}
    mentions = [(row, cell) for cell, row in first_rows.items() if cell]
    return sorted(mentions, key=lambda mention: mention[0].place)


def _bare_setting(table: Table, role: str, bare: list[Outside], could_be_optimum: CouldBeOptimum) -> Outside:
    """The one that the flag repeats, or else the first. Of two numbers, the other must pass for the optimum."""
    block = table.block
    noun = SETTINGS[role]
    if len(bare) > 2:
        cause = f"there are more numbers around the items than a count, {noun} and an optimum."
        raise table.sheet.fault(bare[2].row, cause)
    given = getattr(table.clues.hints, role)
    if given is not None:
        asked = typed_number(given, noun.capitalize())
        return next((number for number in bare if _value(table, number) == asked), bare[0])

    if len(bare) == 2:
        first, second = (_value(table, number) for number in bare)
        is_beside_count = block.count is not None and len(block.above) == 2 and len(block.below) > 0
        # Programming contests put the number of instances first, and that is 1.
        is_no_count_of_instances = first > 1 or first > second
        if not ((is_beside_count and is_no_count_of_instances) or could_be_optimum(first, second)):
            raise _undecided(table, role, bare)
    if block.count is None or (len(bare) == 2 and not block.below):
        _note_guess(table, role, bare[0])
    return bare[0]


def _note_guess(table: Table, role: str, chosen: Outside) -> None:
    items = len(table.block.rows)
    is_like_count = table.block.above == [chosen] and is_near(as_count(chosen.cell), items)
    reason = f", since it does not count the {counted(items, 'item')}" if is_like_count else ""
    fact = f"Took the {chosen.cell} in {table.sheet.where(chosen.row)} as {SETTINGS[role]}{reason}."
    note = Assumption(fact, "If it is not", flag=f"--{role}", control=f"fill in {role.capitalize()}")
    table.clues.notes.append(note)


def _undecided(table: Table, role: str, bare: list[Outside]) -> InputError:
    one, other = (f"the {number.cell} in {table.sheet.where(number.row)}" for number in bare)
    cause = f"Either {one} or {other} could be {SETTINGS[role]}."
    if table.block.count is None:
        cause += f" Neither is the number of rows, which is {len(table.block.rows):,}."
    return ask_for_setting(role, cause, answers=[number.cell for number in bare])


def _missing(table: Table, role: str) -> InputError:
    source = "sheet" if table.sheet.unit == "Row" else "file"
    cause = f"The {source} gives no {SETTINGS[role].removeprefix('the ')}."
    if table.block.above and not table.block.runs_across:
        last = table.block.rows[-1]
        cause = str(table.sheet.fault(last, f"{SETTINGS[role]} is missing; the file gives only a count and the rows."))
    remedy = f"Add a line '{role}: N' to it, or pass --{role}."
    return OpenQuestion(role, cause, remedy, question="What is it?", answers=ANY_SETTING)


def _skip_optimum(table: Table, number: Outside, *, is_possible: bool) -> None:
    skipped = f"Skipped the {number.cell} in {table.sheet.where(number.row)}"
    if is_possible:
        verb = "is" if number.role else "seems to be"
        table.clues.notes.append(f"{skipped}, which {verb} the known optimum.")
    elif number in table.block.below and table.block.count is None and not table.block.runs_across:
        raise table.sheet.fault(number.row, f"the {number.cell} stands alone. If it is an item, a number is missing.")
    else:
        table.clues.notes.append(f"{skipped}. It cannot be the optimum of the instance as it was read.")
