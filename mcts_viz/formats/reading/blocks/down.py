"""Items that run down: a row each."""

import re
from itertools import takewhile
from typing import NamedTuple

from ..headers import AMOUNTS, amounts_named, is_unit, names_profit_and_weight, role_of
from ..numerals import all_numbers, as_count, is_number, lacks_value
from ..report import Assumption
from ..sheet import MAX_COLUMNS, SAMPLE_SIZE, Row
from .block import MOST_OUTSIDE, Block, Clues, counts_in, is_near, numbers_in, usual_width
from .rows import is_numbering, is_short, is_text
from .run import one_by_one

_TOP = 50  # rows in which a header is looked for
_NO_NUMBER = ("n/a", "na", "nan", "none", "null")
_TITLE_AND_UNIT = re.compile(r"\S+(?: [(\[][^()\[\]]*[)\]])?")  # 'profit', or 'weight (kg)' as one title


class _Merit(NamedTuple):
    """How well a row would serve as the titles. Each field only breaks the ties of those before it."""

    amounts_named: int
    is_all_text: bool
    width: int


def titled_row(rows: list[Row]) -> int | None:
    """The first of the rows that name the amounts best."""
    merits = [_merit(row) for row in rows[:_TOP]]
    best = max(merits)
    return merits.index(best) if best.amounts_named else None


def _merit(row: Row) -> _Merit:
    """Only a row that names both profit and weight may have numbers beside its titles."""
    cells = row.cells[:MAX_COLUMNS]
    is_all_text = not any(is_number(cell) and not lacks_value(cell) for cell in cells)
    could_be_titles = is_all_text or names_profit_and_weight(cell for cell in cells if len(cell) > 1)
    named = amounts_named(cells) if could_be_titles else 0
    return _Merit(named, is_all_text, len(cells))


def titled_down(rows: list[Row], header: int, clues: Clues) -> Block:
    above = [row for row in rows[:header] if is_short(row)]
    if len(above) < header:
        clues.notes.append(f"Skipped what stands above the header in {clues.sheet.where(rows[header])}.")
    return _under(rows[header], rows[header + 1 :], above, clues)


def bare_down(rows: list[Row], clues: Clues) -> Block:
    """For rows without any title that we know."""
    width = _width_of_items(rows)
    head = _head_of(rows, width)
    body = rows[len(head) :]
    if is_text(body[0]):
        return _under(body[0], body[1:], head, clues)
    if len(body) > 1 and _titles_named_columns(body[0], clues):
        clues.notes.append(f"Read {clues.sheet.where(body[0])} as titles, since it has words in the named columns.")
        return _under(body[0], body[1:], head, clues)
    block = _without_tail(Block(body, above=numbers_in(head)), clues)
    # A lone 1 is no header yet: programming contests put the number of instances first.
    if block.count is None and width > 1 and counts_in(block.above) in ([], [1]):
        return _with_first_line_settled(block, clues)
    return block


def _width_of_items(rows: list[Row]) -> int:
    """A short table has about as many lines outside it as in it, so lone numbers and a solution get no vote."""
    voters = [row for row in rows[:SAMPLE_SIZE] if len(row.cells) > 1 and not _is_solution(row, shortest=4)]
    if voters and len(rows) <= len(voters) + MOST_OUTSIDE:
        return usual_width(voters)
    return usual_width(rows)


def _head_of(rows: list[Row], width: int) -> list[Row]:
    """The short lines of numbers that stand above items of this width."""
    top = rows[: min(MOST_OUTSIDE, len(rows) - 1)]
    head = list(takewhile(lambda row: is_short(row) and len(row.cells) != width, top))
    if head:
        return head
    # A line as wide as the items stands outside them if titles follow, and it counts the rows below those.
    is_over_titles = len(rows) > 2 and is_short(rows[0]) and is_text(rows[1])
    if is_over_titles and len(rows) - 2 in counts_in(numbers_in(rows[:1])):
        return rows[:1]
    return []


def _titles_named_columns(row: Row, clues: Clues) -> bool:
    """Numbers in the columns that the user ignores do not keep a row from being the titles."""
    if not clues.hints.columns or clues.hints.first_line == "item":
        return False
    roles = [role_of(word) for word in clues.hints.columns.split(",")]
    cells = [cell for role, cell in zip(roles, row.cells, strict=False) if role in (*AMOUNTS, "bay")]
    return len(cells) > 0 and all(map(_is_word, cells))


def _is_word(cell: str) -> bool:
    return cell[:1].isalpha() and not re.search(r"\d", cell) and cell.casefold() not in _NO_NUMBER


def _under(header: Row, rows: list[Row], above: list[Row], clues: Clues) -> Block:
    """The block of the `rows` under a header."""
    body = [row for row in rows if row.cells != header.cells]
    if len(body) < len(rows):
        again = clues.sheet.where(next(row for row in rows if row.cells == header.cells))
        clues.notes.append(f"The titles come again in {again}. Read all rows as one table, not as several instances.")
    if len(body) > 1 and all(is_unit(cell) for cell in body[0].cells if cell):
        units = body.pop(0)
        clues.notes.append(f"Skipped the units in {clues.sheet.where(units)}.")
    if clues.sheet.delimiter == " ":
        header = header._replace(cells=_TITLE_AND_UNIT.findall(" ".join(header.cells)))
    if len(header.cells) == len(body) == 1 and len(body[0].cells) > 2 and all_numbers(body[0]):
        body = one_by_one(body)
    return _without_tail(Block(body, titles=header, above=numbers_in(above)), clues)


def _with_first_line_settled(block: Block, clues: Clues) -> Block:
    """A first line as wide as the items may be one of them, or their count and capacity.

    `block` has it as an item, and `headed` as a header. One of the two is returned.
    """
    hints = clues.hints
    first = block.rows[0]
    if len(block.rows) < 2 or not is_short(first) or hints.first_line == "item":
        return block
    headed = Block(block.rows[1:], above=block.above + numbers_in([first]), below=block.below)
    headed = _without_tail(headed, clues)
    if hints.first_line == "header":
        return headed

    stated = {number.role: number.cell for number in clues.labelled}
    states_other_capacity = "capacity" in stated and stated["capacity"] not in first.cells
    if "count" in stated or states_other_capacity:
        return block
    # Among wider items, a header shows by lacking their name, or by standing outside their numbering.
    lacks_name = not all_numbers(headed.rows[0])
    breaks_numbering = is_numbering(headed.sample(0)) and not is_numbering(block.sample(0))
    if block.width > 2 and not (lacks_name or breaks_numbering):
        return block

    # Benchmark sets part their numbers by spaces, and hold all that is needed.
    is_spaced = clues.sheet.delimiter == " "
    has_setting_elsewhere = any((stated, block.above, block.below, hints.capacity, hints.cranes))
    needs_header = is_spaced and block.width == 2 and not has_setting_elsewhere
    if headed.count and headed.count.row is first:
        is_usual_header = needs_header and headed.count is headed.above[0]
        if not is_usual_header:
            clues.note_header(headed)
        return headed

    count = as_count(first.cells[0])
    if block.width > 2 or count is None:
        return block
    is_miscount = hints.capacity == first.cell(1) and is_near(count, len(headed.rows))
    if needs_header or (is_miscount and len(headed.rows) > 3 and is_spaced):
        return headed
    fact = f"Read {clues.sheet.where(first)} as an item, since it does not count the rows below."
    note = Assumption(fact, "If it is a header", flag="--first-line header", control="set First line to Header")
    clues.notes.append(note)
    return block


def _without_tail(block: Block, clues: Clues) -> Block:
    """Lone numbers and a solution below the items leave the block, unless the count says that they are items."""
    rows = block.rows
    counts = counts_in(block.above)
    announced = counts[0] if counts else None
    is_table = block.width > 1
    fewest_kept = max(1, len(rows) - MOST_OUTSIDE)
    end = len(rows)
    while is_table and end > fewest_kept and end != announced:
        last = rows[end - 1]
        is_end_mark = is_text(last) or set(last.cells) == {"0"}
        if len(last.cells) == 1 and all_numbers(last) and not _continues_numbering(block, end):
            block.below = [*numbers_in([last]), *block.below]
        elif _is_solution(last, shortest=2) and len(last.cells) < end and len(last.cells) in counts:
            clues.notes.append(f"Skipped the solution in {clues.sheet.where(last)}.")
        elif end - 1 == announced and block.titles is None and is_end_mark:
            clues.notes.append(f"Skipped {clues.sheet.where(last)}, which follows the last of the counted items.")
        else:
            break
        end -= 1
    block.rows = rows[:end]
    return block


def _continues_numbering(block: Block, end: int) -> bool:
    """Whether the row before `end` does. Then it is an item whose other cells are missing."""
    if block.titles is None or block.above or role_of(block.titles.cells[0]) in ("profit", "weight"):
        return False
    before, last = (as_count(row.cells[0]) for row in block.rows[end - 2 : end])
    return before is not None and last == before + 1


def _is_solution(row: Row, *, shortest: int) -> bool:
    """A line of zeros and ones, which some benchmark sets put below the items."""
    return len(row.cells) >= shortest and set(row.cells) <= {"0", "1"}
