"""Items that run across: a column each, with a row for the profits and one for the weights."""

from itertools import zip_longest

from ..headers import AMOUNTS, AMOUNTS_AND_PRICE, Match, amounts_named, meaning_of, names_profit_and_weight, role_of
from ..numerals import all_numbers, are_mostly_numbers, is_number
from ..sheet import MAX_COLUMNS, Row
from .block import MOST_OUTSIDE, Block, Clues, counts_in, numbers_in
from .rows import MARGIN, first_cells, is_numbering, is_text


def titled_across(rows: list[Row], header: int | None, clues: Clues) -> Block | None:
    """`header` is the row that would title the columns, if the items ran down."""
    if len(rows) > MARGIN:
        return None
    titles_down = rows[header].cells[1:] if header is not None else []
    rows = _with_titles_joined(rows)
    lists = [row for row in rows if _is_list(row)]
    named = [row for row in lists if role_of(row.cells[0]) in AMOUNTS_AND_PRICE]
    titles = first_cells(named)
    if not amounts_named(titles):
        return None
    is_sure = {"profit", "weight"} <= _plain_amounts(titles)
    most_rivals = 1 if is_sure else 0
    if len(_plain_amounts(titles_down)) > most_rivals:
        return None

    width = max(len(row.cells) for row in named)
    lines = [row for row in rows if row in named or (len(row.cells) == width and not is_number(row.cells[0]))]
    # Items that run down may be called 'p' or 'time' too.
    known = [row for row in lists if role_of(row.cells[0]) is not None]
    has_strangers = len(known) < len(lists) / 2
    is_titled_down = names_profit_and_weight(titles_down[:MAX_COLUMNS])
    has_field_per_column = clues.fields == width
    if not is_sure and (has_strangers or is_titled_down or has_field_per_column):
        return None
    if has_field_per_column and clues.fields != len(lines):
        return None
    return _turned(rows, lines, clues, is_titled=True)


def bare_across(rows: list[Row], clues: Clues) -> Block | None:
    """A few long lines without any title that we know. The user's columns decide, or a count, or else the shape."""
    if len(rows) > MARGIN:
        return None
    width = max(len(row.cells) for row in rows)
    lines = [row for row in rows if len(row.cells) == width or (len(row.cells) > MOST_OUTSIDE and not is_text(row))]
    lists = sum(1 for row in lines if _is_list(row))
    is_titled = not any(map(is_number, first_cells(lines)))
    items = width - 1 if is_titled else width
    # One line may hold the items' names.
    if lists < max(2, len(lines) - 1) or items < 3:
        return None
    # Two words over two numbers are titles of columns, whatever numbers stand beside them.
    begins_with_two_words = not any(map(is_number, lines[0].cells[:2]))
    has_numbers_under_them = all(map(is_number, lines[1].cells[:2]))
    if begins_with_two_words and has_numbers_under_them and not clues.fields:
        return None

    outside = numbers_in([row for row in rows if row not in lines])
    counts = counts_in(outside + [number for number in clues.labelled if number.role == "count"])
    fitting_counts = [count for count in counts if count in (items, lists)]
    if clues.fields:
        is_across = clues.fields == len(lines) and clues.fields != width
    elif fitting_counts:
        is_two_long_lists = lists == 2 and items > 3
        is_across = lists != items and items in counts and (fitting_counts[0] == items or is_two_long_lists)
    else:
        has_names = is_titled or is_numbering(first_cells(lines))
        is_across = lists < min(items, 4) and (items > 4 or not has_names)
    if not is_across:
        return None
    return _turned(rows, lines, clues, is_titled=is_titled)


def _turned(rows: list[Row], lines: list[Row], clues: Clues, *, is_titled: bool) -> Block:
    """A block with a row for each column of `lines`. The other `rows` stand outside it."""
    columns = zip_longest(*(row.cells for row in lines), fillvalue="")
    items = [Row(place, list(cells), unit="column") for place, cells in enumerate(columns, 1)]
    block = Block(items, runs_across=True)
    if is_titled:
        block.titles = block.rows.pop(0)
        if not block.titles.cells[0] and is_text(lines[0]):
            block.titles.cells[0] = "name"
    for row in rows:
        if row in lines:
            continue
        if not all_numbers(row):
            clues.notes.append(f"Skipped {clues.sheet.where(row)}, which does not have a cell per item.")
        elif row.place < lines[0].place:
            block.above += numbers_in([row])
        else:
            block.below += numbers_in([row])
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
    cells = row.cells[1:MAX_COLUMNS]  # the first may be a title
    return len(cells) > 1 and are_mostly_numbers(cells)
