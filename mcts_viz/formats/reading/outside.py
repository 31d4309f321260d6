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
from .report import ANY_SETTING, Assumption, OpenQuestion
from .table import Table

CouldBeOptimum = Callable[[Exact, Exact], bool]  # of a setting and an objective


class Stated(NamedTuple):
    """A setting, and where the file gives it."""

    value: Exact
    place: str = ""


def check_count(block: Block, clues: Clues) -> None:
    """A header that miscounts means that items were lost, or that this is not the layout it seems."""
    stated = [number for number in block.labelled if number.role == "count"]
    if block.count or not (stated or len(block.above) > 1):
        return
    held, numbers = len(block.rows), stated or block.above
    counts = [(count, number) for number in numbers if (count := as_count(number.cell)) is not None]
    near = [(count, number) for count, number in counts if is_near(count, held)]
    if not counts:
        return
    announced, number = (near or counts)[0]
    noun = (list_format() if block.width == 1 and not clues.expects_pairs else pair_format()).noun
    cause = f"it announces {counted(announced, noun)}, but the file holds {held:,}."
    halves = [count for count, _ in counts if 2 * count == held]
    if block.width == 1 and halves and not near and not clues.expects_list:
        raise clues.sheet.fault(
            number.row,
            f"it announces {counted(halves[0], 'item')}, and {held:,} numbers follow in one run. "
            "If each item has a profit and a weight, give each a line of its own.",
        )
    # A title may count something else, and the user may know better.
    is_under_title = block.titles and not block.runs_across and number.row.place < block.titles.place
    if (is_under_title and (stated or not near)) or clues.hints.first_line == "header":
        clues.notes.append(str(clues.sheet.fault(number.row, cause)))
        return
    if not stated and len(numbers) == len(number.row.cells) == block.width and not block.runs_across:
        question = str(clues.sheet.fault(number.row, cause))
        other = "If this line is an item too,"
        raise OpenQuestion(
            "first_line", question, f"{other} pass --first-line item.", f"{other} set First line to Item.", ["item"]
        )
    raise clues.sheet.fault(number.row, cause)


def settle(table: Table, role: str, could_be_optimum: CouldBeOptimum) -> Stated:
    """The setting: from the flag, a label or a column, or else from the bare numbers around the items."""
    block, given = table.block, getattr(table.clues.hints, role)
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
    if stated is None and given is None:
        raise _missing(table, role)
    setting = overridden(stated, role, given, table.clues.notes)
    for number in bare + [number for number in block.labelled if number.role == "optimum"]:
        _skip_optimum(table, number, is_possible=could_be_optimum((stated or setting).value, _value(table, number)))
    return setting


def overridden(stated: Stated | None, role: str, given: str | None, notes: list[str]) -> Stated:
    if given is None:
        assert stated
        return stated
    noun = SETTINGS[role].capitalize()
    value = typed_number(given, noun)
    if stated and stated.value != value and not any(note.startswith(f"{noun} is") for note in notes):
        notes.append(f"{noun} is {text(value)} as you asked; the file says {text(stated.value)}.")
    return Stated(value)


def _value(table: Table, number: Outside, what: str = "the number") -> Exact:
    return table.numerals.read(number.row, number.cell, what)


def _labelled_setting(table: Table, role: str) -> Stated | None:
    """From a labelled line or a column. All mentions must agree."""
    mentions = [(number.row, number.cell) for number in table.block.labelled if number.role == role]
    if role in table.roles:
        index = table.roles[role]
        first_rows = {row.cell(index): row for row in reversed(table.block.rows)}
        mentions += sorted(((row, cell) for cell, row in first_rows.items() if cell), key=lambda pair: pair[0].place)
    stated = None
    for row, cell in mentions:
        value = table.numerals.read(row, cell, SETTINGS[role])
        stated = stated or Stated(value, table.sheet.where(row))
        if value != stated.value:
            other = f"{stated.place} says" if row.place else "it is also given as"
            cause = f"{SETTINGS[role]} is {value}, but {other} {stated.value}."
            several = "instances or constraints" if role == pair_format().setting else "instances"
            raise table.sheet.fault(row, f"{cause} A file with several {several} is not read.")
    return stated


def _bare_setting(table: Table, role: str, bare: list[Outside], could_be_optimum: CouldBeOptimum) -> Outside:
    """Of two numbers, the other must pass for the optimum."""
    block, given, noun = table.block, getattr(table.clues.hints, role), SETTINGS[role]
    if len(bare) > 2:
        raise table.sheet.fault(
            bare[2].row, f"there are more numbers around the items than a count, {noun} and an optimum."
        )
    if given is not None:
        asked = typed_number(given, noun.capitalize())
        return next((number for number in bare if _value(table, number) == asked), bare[0])
    chosen = bare[0]
    if len(bare) == 2:
        one, other = (_value(table, number) for number in bare)
        is_beside_count = block.count is not None and len(block.above) == 2 and block.below and (one > 1 or one > other)
        if not (is_beside_count or could_be_optimum(one, other)):
            raise _undecided(table, role, bare)
    if block.count is None or (len(bare) == 2 and not block.below):
        is_like_count = block.above == [chosen] and is_near(as_count(chosen.cell), len(block.rows))
        reason = f", since it does not count the {counted(len(block.rows), 'item')}" if is_like_count else ""
        fact = f"Took the {chosen.cell} in {table.sheet.where(chosen.row)} as {noun}{reason}."
        table.clues.notes.append(Assumption(fact, "If it is not", f"--{role}", f"fill in {role.capitalize()}"))
    return chosen


def _undecided(table: Table, role: str, bare: list[Outside]) -> InputError:
    one, other = (f"the {number.cell} in {table.sheet.where(number.row)}" for number in bare)
    cause = f"Either {one} or {other} could be {SETTINGS[role]}."
    if table.block.count is None:
        cause += f" Neither is the number of rows, which is {len(table.block.rows):,}."
    return OpenQuestion(role, cause, f"Give it with --{role}.", "What is it?", [number.cell for number in bare])


def _missing(table: Table, role: str) -> InputError:
    source = "sheet" if table.sheet.unit == "Row" else "file"
    cause = f"The {source} gives no {SETTINGS[role].removeprefix('the ')}."
    if table.block.above and not table.block.runs_across:
        last = table.block.rows[-1]
        cause = str(table.sheet.fault(last, f"{SETTINGS[role]} is missing; the file gives only a count and the rows."))
    return OpenQuestion(role, cause, f"Add a line '{role}: N' to it, or pass --{role}.", "What is it?", ANY_SETTING)


def _skip_optimum(table: Table, number: Outside, *, is_possible: bool) -> None:
    skipped = f"Skipped the {number.cell} in {table.sheet.where(number.row)}"
    if is_possible:
        table.clues.notes.append(f"{skipped}, which {'is' if number.role else 'seems to be'} the known optimum.")
    elif number in table.block.below and table.block.count is None and not table.block.runs_across:
        raise table.sheet.fault(number.row, f"the {number.cell} stands alone. If it is an item, a number is missing.")
    else:
        table.clues.notes.append(f"{skipped}. It cannot be the optimum of the instance as it was read.")
