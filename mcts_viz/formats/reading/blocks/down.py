"""Items that run down: a row each."""

import re
from itertools import takewhile

from ..headers import AMOUNTS, amounts_named, is_unit, role_of
from ..numerals import all_numbers, as_count, is_number, lacks_value
from ..report import Assumption
from ..sheet import MAX_COLUMNS, Row
from .block import MOST_OUTSIDE, Block, Clues, counts_in, is_near, numbers_in, usual_width
from .rows import is_numbering, is_short, is_text
from .run import one_by_one

_TOP = 50  # rows in which a header is looked for
_NO_NUMBER = ("n/a", "na", "nan", "none", "null")
_TITLE_AND_UNIT = re.compile(r"\S+(?: [(\[][^()\[\]]*[)\]])?")


def titled_row(rows: list[Row]) -> int | None:
    """The row that names the amounts best. Only one that names both profit and weight may have numbers beside it."""

    def merit(index: int) -> tuple[int, bool, int, int]:
        cells = rows[index].cells[:MAX_COLUMNS]
        has_numbers = any(is_number(cell) and not lacks_value(cell) for cell in cells)
        is_header = not has_numbers or {"profit", "weight"} <= {role_of(cell) for cell in cells if len(cell) > 1}
        return amounts_named(cells) if is_header else 0, not has_numbers, len(cells), -index

    best = max(range(min(_TOP, len(rows))), key=merit)
    return best if merit(best)[0] else None


def titled_down(rows: list[Row], header: int, clues: Clues) -> Block:
    above = [row for row in rows[:header] if is_short(row)]
    if len(above) < header:
        clues.notes.append(f"Skipped what stands above the header in {clues.sheet.where(rows[header])}.")
    return _under(rows[header], rows[header + 1 :], above, clues)


def bare_down(rows: list[Row], clues: Clues) -> Block:
    """A short table has about as many lines outside it as in it, so lone numbers and a solution get no vote."""
    voters = [row for row in rows[:200] if len(row.cells) > 1 and not _is_solution(row, 4)]
    width = usual_width(voters if voters and len(rows) <= len(voters) + MOST_OUTSIDE else rows)
    head = list(takewhile(lambda row: is_short(row) and len(row.cells) != width, rows[:-1][:MOST_OUTSIDE]))
    if not head and len(rows) > 2 and is_short(rows[0]) and is_text(rows[1]):
        head = rows[:1] if len(rows) - 2 in counts_in(numbers_in(rows[:1])) else []
    body = rows[len(head) :]
    if is_text(body[0]):
        return _under(body[0], body[1:], head, clues)
    if len(body) > 1 and _titles_named_columns(body[0], clues):
        clues.notes.append(f"Read {clues.sheet.where(body[0])} as titles, since it has words in the named columns.")
        return _under(body[0], body[1:], head, clues)
    block = _without_tail(Block(body, None, numbers_in(head)), clues)
    # Programming contests put the number of instances first.
    if block.count is None and width > 1 and counts_in(block.above) in ([], [1]):
        return _with_first_line_settled(block, clues)
    return block


def _titles_named_columns(row: Row, clues: Clues) -> bool:
    """Numbers in the columns that the user ignores do not keep a row from being the titles."""
    if not clues.hints.columns or clues.hints.first_line == "item":
        return False
    named = zip(map(role_of, clues.hints.columns.split(",")), row.cells, strict=False)
    cells = [cell for role, cell in named if role in (*AMOUNTS, "bay")]
    return bool(cells) and all(map(_is_word, cells))


def _is_word(cell: str) -> bool:
    return cell[:1].isalpha() and not re.search(r"\d", cell) and cell.casefold() not in _NO_NUMBER


def _under(header: Row, rows: list[Row], above: list[Row], clues: Clues) -> Block:
    body = [row for row in rows if row.cells != header.cells]
    if len(body) < len(rows):
        again = clues.sheet.where(next(row for row in rows if row.cells == header.cells))
        clues.notes.append(f"The titles come again in {again}. Read all rows as one table, not as several instances.")
    if len(body) > 1 and all(map(is_unit, filter(None, body[0].cells))):
        clues.notes.append(f"Skipped the units in {clues.sheet.where(body.pop(0))}.")
    if clues.sheet.delimiter == " ":
        header = header._replace(cells=_TITLE_AND_UNIT.findall(" ".join(header.cells)))
    if len(header.cells) == len(body) == 1 and len(body[0].cells) > 2 and all_numbers(body[0]):
        body = one_by_one(body)
    return _without_tail(Block(body, header, numbers_in(above)), clues)


def _with_first_line_settled(block: Block, clues: Clues) -> Block:
    """A first line as wide as the items may be one of them, or their count and capacity."""
    first, hints = block.rows[0], clues.hints
    if len(block.rows) < 2 or not is_short(first) or hints.first_line == "item":
        return block
    headed = _without_tail(Block(block.rows[1:], None, block.above + numbers_in([first]), block.below), clues)
    if hints.first_line == "header":
        return headed
    stated = {number.role: number.cell for number in clues.labelled}
    if "count" in stated or stated.get("capacity", first.cells[0]) not in first.cells:
        return block
    # Among wider items, a header shows by lacking their name, or by standing outside their numbering.
    stands_out = not all_numbers(headed.rows[0]) or (
        is_numbering(headed.sample(0)) and not is_numbering(block.sample(0))
    )
    if block.width > 2 and not stands_out:
        return block

    # Benchmark sets part their numbers by spaces, and hold all that is needed.
    is_elsewhere = bool(stated or block.above or block.below or hints.capacity or hints.cranes)
    needs_header = clues.sheet.delimiter == " " and block.width == 2 and not is_elsewhere
    if headed.count and headed.count.row is first:
        if not needs_header or headed.count is not headed.above[0]:
            clues.note_header(headed)
        return headed
    if block.width > 2 or as_count(first.cells[0]) is None:
        return block
    is_miscount = hints.capacity == first.cell(1) and is_near(as_count(first.cells[0]), len(headed.rows))
    if needs_header or (is_miscount and len(headed.rows) > 3 and clues.sheet.delimiter == " "):
        return headed
    fact = f"Read {clues.sheet.where(first)} as an item, since it does not count the rows below."
    clues.notes.append(Assumption(fact, "If it is a header", "--first-line header", "set First line to Header"))
    return block


def _without_tail(block: Block, clues: Clues) -> Block:
    """Lone numbers and a solution below the items leave the block, unless the count says that they are items."""
    rows, counts, width = block.rows, counts_in(block.above), block.width
    end = len(rows)
    while width > 1 and end > max(1, len(rows) - MOST_OUTSIDE) and end not in counts[:1]:
        last = rows[end - 1]
        if len(last.cells) == 1 and all_numbers(last) and not _continues_numbering(block, end):
            block.below = [*numbers_in([last]), *block.below]
        elif _is_solution(last, 2) and len(last.cells) < end and len(last.cells) in counts:
            clues.notes.append(f"Skipped the solution in {clues.sheet.where(last)}.")
        elif end - 1 in counts[:1] and block.titles is None and (is_text(last) or set(last.cells) == {"0"}):
            clues.notes.append(f"Skipped {clues.sheet.where(last)}, which follows the last of the counted items.")
        else:
            break
        end -= 1
    block.rows = rows[:end]
    return block


def _continues_numbering(block: Block, end: int) -> bool:
    """Then it is an item whose other cells are missing."""
    if block.titles is None or block.above or role_of(block.titles.cells[0]) in ("profit", "weight"):
        return False
    before, last = (as_count(row.cells[0]) for row in block.rows[end - 2 : end])
    return before is not None and last == before + 1


def _is_solution(row: Row, shortest: int) -> bool:
    return len(row.cells) >= shortest and set(row.cells) <= {"0", "1"}
