"""Kinds of rows, and clearing away those that hold no data."""

from itertools import takewhile

from ..error_values import is_error, is_too_narrow
from ..numerals import all_numbers, as_count, is_number
from ..sheet import MAX_COLUMNS, SAMPLE_SIZE, Row, Sheet
from .block import MOST_OUTSIDE, Clues, usual_width

MARGIN = 30  # rows at either end in which something other than an item is looked for
_OPENERS = "#/%-:+"  # every comment and every rule begins with one of these


def is_short(row: Row) -> bool:
    """Of a size to stand outside the items."""
    return len(row.cells) <= MOST_OUTSIDE and all_numbers(row)


def is_text(row: Row) -> bool:
    return not any(map(is_number, row.cells[:MAX_COLUMNS]))


def is_numbering(cells: list[str]) -> bool:
    """0, 1, 2, … or 1, 2, 3, …"""
    if len(cells) < 2:
        return False
    first = as_count(cells[0])
    if first is None or first > 1:
        return False
    return all(as_count(cell) == number for number, cell in enumerate(cells, first))


def first_cells(rows: list[Row]) -> list[str]:
    return [row.cells[0] for row in rows]


def is_comment(sheet: Sheet, row: Row) -> bool:
    """In a spreadsheet, '#' also titles a column of row numbers, and may begin an item's name."""
    first = row.cells[0]
    if is_error(first):
        return False
    if is_too_narrow(first) and len(row.cells) > 1 and is_number(row.cells[1]):
        return False
    if sheet.delimiter == " " and (first.startswith("#") or first in ("//", "%")):
        return True
    if first.startswith("#") and len(row.cells) == 1:
        return True
    return first.startswith(("# ", "//", "% ")) and is_text(row)


def tidied(sheet: Sheet, rows: list[Row]) -> list[Row]:
    """Without comments, rules and empty first columns."""
    # A look at the first sign settles nearly every row, and is much quicker than the full test.
    rows = [row for row in rows if row.cells[0][:1] not in _OPENERS or _holds_data(sheet, row)]
    if sheet.delimiter != " ":
        is_table = usual_width(rows) > 1
        rows = [row if len(row.cells) > 1 else _with_numbers_apart(row, is_table=is_table) for row in rows]
    elif rows and _is_only_line_with_comma(rows):
        rows[0] = rows[0]._replace(cells=rows[0].cells[0].split(","))
    return _without_indent(rows)


def _holds_data(sheet: Sheet, row: Row) -> bool:
    return not is_comment(sheet, row) and not _is_rule(row)


def _without_indent(rows: list[Row]) -> list[Row]:
    if any(row.cells[0] or not any(row.cells) for row in rows):
        return rows
    indent = min(map(_first_filled_column, rows), default=0)
    return [row._replace(cells=row.cells[indent:]) for row in rows]


def _first_filled_column(row: Row) -> int:
    return next(column for column, cell in enumerate(row.cells) if cell)


def _is_only_line_with_comma(rows: list[Row]) -> bool:
    """A header such as 23,4 above one number a line is no decimal, if it counts them."""
    first, *others = rows[:SAMPLE_SIZE]
    counts_the_others = len(first.cells) == 1 and str(len(rows) - 1) in first.cells[0].split(",")
    return counts_the_others and not any("," in "".join(row.cells) for row in others)


def _is_rule(row: Row) -> bool:
    """A line of dashes, such as the one under the titles of a Markdown table."""
    return row.cells[-1].startswith(("--", ":-")) and "".join(row.cells).strip("-:+") == ""


def _with_numbers_apart(row: Row, *, is_table: bool) -> Row:
    """A line typed with spaces, in a file that has other separators. In a single column, 1 200 is one number."""
    if " " not in row.cells[0] or (not is_table and is_number(row.cells[0])):
        return row
    apart = row._replace(cells=row.cells[0].split())
    return apart if all_numbers(apart) else row


def _begins_with_word(row: Row) -> bool:
    return row.cells[0][:1].isalpha() and not is_error(row.cells[0])


def without_title(rows: list[Row], clues: Clues) -> list[Row]:
    """Lines of text on top, except for a last one that could be a header."""
    # Above bare numbers, a title may hold numbers too, as in 'Instance 3'.
    is_bare = clues.sheet.delimiter == " " and all(map(all_numbers, rows[-3:]))

    def could_be_title(row: Row) -> bool:
        return is_text(row) or (is_bare and _begins_with_word(row))

    top = rows[: min(MARGIN, len(rows) - 1)]
    title = list(takewhile(could_be_title, top))
    if title and is_text(title[-1]):
        width = len(title[-1].cells)
        beneath = rows[len(title)]
        has_other_width = len(beneath.cells) != width if is_bare else len(beneath.cells) < width
        is_over_count = is_short(beneath) and has_other_width
        could_be_header = width >= min(2, usual_width(rows)) and not is_over_count
        if could_be_header:
            title.pop()
    if title:
        clues.notes.append(f"Skipped the title above {clues.sheet.where(rows[len(title)])}.")
    return rows[len(title) :]
