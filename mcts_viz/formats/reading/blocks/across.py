"""Items that run across: a column each, with a row for the profits and one for the weights."""

from itertools import zip_longest

from ..headers import AMOUNTS, Match, amounts_named, meaning_of, role_of
from ..numerals import all_numbers, is_number
from ..sheet import MAX_COLUMNS, Row
from .block import MOST_OUTSIDE, Block, Clues, counts_in, numbers_in
from .rows import MARGIN, is_numbering, is_text


def titled_across(rows: list[Row], header: int | None, clues: Clues) -> Block | None:
    """`header` is the row that would title the columns, if the items ran down."""
    if len(rows) > MARGIN:
        return None
    heading = rows[header].cells[1:] if header is not None else []
    rows = _with_titles_joined(rows)
    lists = [row for row in rows if _is_list(row)]
    named = [row for row in lists if role_of(row.cells[0]) in (*AMOUNTS, "price")]
    titles = [row.cells[0] for row in named]
    is_sure = {"profit", "weight"} <= _plain_amounts(titles)
    if not amounts_named(titles) or len(_plain_amounts(heading)) > (1 if is_sure else 0):
        return None
    width = max(len(row.cells) for row in named)
    lines = [row for row in rows if row in named or (len(row.cells) == width and not is_number(row.cells[0]))]
    # Items that run down may be called 'p' or 'time' too.
    has_strangers = 2 * sum(role_of(row.cells[0]) is not None for row in lists) < len(lists)
    is_titled_down = {"profit", "weight"} <= set(map(role_of, heading[:MAX_COLUMNS]))
    if not is_sure and (has_strangers or is_titled_down or clues.fields == width):
        return None
    if clues.fields == width != len(lines):
        return None
    return _turned(rows, lines, clues, is_titled=True)


def bare_across(rows: list[Row], clues: Clues) -> Block | None:
    if len(rows) > MARGIN:
        return None
    width = max(len(row.cells) for row in rows)
    lines = [row for row in rows if len(row.cells) == width or (len(row.cells) > MOST_OUTSIDE and not is_text(row))]
    height = sum(map(_is_list, lines))
    is_titled = not any(is_number(row.cells[0]) for row in lines)
    items = width - 1 if is_titled else width
    if height < max(2, len(lines) - 1) or items < 3:
        return None
    # Two words over two numbers are titles of columns, whatever numbers stand beside them.
    if not clues.fields and not any(map(is_number, lines[0].cells[:2])) and all(map(is_number, lines[1].cells[:2])):
        return None
    outside = numbers_in([row for row in rows if row not in lines])
    counts = counts_in(outside + [number for number in clues.labelled if number.role == "count"])
    counted = next((count for count in counts if count in (items, height)), None)
    if clues.fields:
        is_across = len(lines) == clues.fields != width
    elif counted:
        is_across = height != items and items in counts and (counted == items or height == 2 < items - 1)
    else:
        has_names = is_titled or is_numbering([row.cells[0] for row in lines])
        is_across = height < min(items, 4) and (items > 4 or not has_names)
    return _turned(rows, lines, clues, is_titled=is_titled) if is_across else None


def _turned(rows: list[Row], lines: list[Row], clues: Clues, *, is_titled: bool) -> Block:
    columns = enumerate(zip_longest(*(row.cells for row in lines), fillvalue=""), 1)
    block = Block([Row(place, list(cells), "column") for place, cells in columns], runs_across=True)
    if is_titled:
        block.titles = block.rows.pop(0)
        if not block.titles.cells[0] and is_text(lines[0]):
            block.titles.cells[0] = "name"
    for row in rows:
        if row in lines:
            continue
        if all_numbers(row):
            (block.above if row.place < lines[0].place else block.below).extend(numbers_in([row]))
        else:
            clues.notes.append(f"Skipped {clues.sheet.where(row)}, which does not have a cell per item.")
    return block


def _with_titles_joined(rows: list[Row]) -> list[Row]:
    """A title on a line of its own belongs to the list on the next."""
    joined: list[Row] = []
    for row in rows:
        is_under_title = joined and len(joined[-1].cells) == 1 and role_of(joined[-1].cells[0]) in AMOUNTS
        if is_under_title and len(row.cells) > 2 and all_numbers(row):
            joined[-1] = row._replace(cells=joined[-1].cells + row.cells)
        else:
            joined.append(row)
    return joined


def _plain_amounts(titles: list[str]) -> set[str | None]:
    """Those that are named beyond doubt, by more than a letter."""
    meanings = (meaning_of(title) for title in titles[:MAX_COLUMNS] if len(title) > 1)
    return {role for role, match in meanings if role in AMOUNTS and match > Match.LOOSE}


def _is_list(row: Row) -> bool:
    cells = row.cells[1:MAX_COLUMNS]
    return len(cells) > 1 and 2 * sum(map(is_number, cells)) > len(cells)
