"""Signs that a file holds several instances. They only ever name the file; nothing is read by them."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise, product
from typing import Any, NamedTuple

from ....errors import InputError, excerpt
from ..blocks.block import MOST_OUTSIDE, Block
from ..blocks.labelled import take_labelled
from ..blocks.rows import is_numbering
from ..headers import SETTINGS, amounts_named
from ..numerals import all_numbers, as_count, is_number
from ..sheet import MAX_COLUMNS, Row, Sheet

_ONE_EACH = "Save each in a file of its own, with a line per item."
_NUMBERS = r"[\d.]+(?:[ ,;|]+[\d.]+)+"
_BRACKETED_LIST = re.compile(rf"[\[({{] ?{_NUMBERS} ?[\])}}]")
_INSTANCE_TITLE = re.compile(
    r"(?i)(instance|instancia|instanz|problem|scenario|(test.?)?case)[ _]?(id|no|number|name)?"
)
_END_MARKS = ({"0"}, {"-1"})


def several_instances(cause: str) -> InputError:
    return InputError(f"{cause}, so the file holds several instances. {_ONE_EACH}")


class _Layout(NamedTuple):
    """Of each instance in a file."""

    head: int  # lines above the items
    count_at: int | None  # which of their numbers counts the items, if any does
    lists: int  # lines across which the items run; 0 if each has a line
    tail: int  # lines below the items


def refuse_sequence(rows: list[Row], *, on_slight_signs: bool) -> None:
    """Instances one after another, perhaps under their number or above an end mark, as contests give them.

    If all lines are equally long and nothing parts them, one table could add up in the same way by chance.
    """
    rows = list(filter(_holds_numbers, rows))
    has_end_mark = len(rows) > 1 and set(rows[-1].cells) in _END_MARKS
    if has_end_mark:
        rows.pop()
    if not rows or is_numbering([row.cells[0] for row in rows[1:200]]):
        return
    announced = as_count(rows[0].cells[0]) if len(rows[0].cells) == 1 else None
    is_ragged = has_end_mark or len({len(row.cells) for row in rows}) > 1
    for body, expected in [(rows[1:], announced), (rows, None)] if announced else [(rows, None)]:
        for starts in _ways_to_split(body, fewest_items=1 if expected else 2):
            if len(starts) < 2 or expected not in (None, len(starts)):
                continue
            is_parted = all(_has_gap(body[start - 1], body[start]) for start in starts[1:])
            if is_ragged or (is_parted and not all(_has_gap(*pair) for pair in pairwise(body))):
                raise InputError(f"The file holds {len(starts):,} instances, one after another. {_ONE_EACH}")
            if on_slight_signs:
                raise InputError(
                    f"The file seems to hold {len(starts):,} instances, one after another. {_ONE_EACH} "
                    "If it is one table, give its columns titles."
                )


def _holds_numbers(row: Row) -> bool:
    """An item may have a name, but a title such as 'Case 2' does not count."""
    cells = row.cells
    return is_number(cells[0]) or (len(cells) > 2 and is_number(cells[-1]) and is_number(cells[-2]))


def _has_gap(row: Row, following: Row) -> bool:
    return following.place > row.place + 1


def _ways_to_split(rows: list[Row], fewest_items: int) -> Iterator[list[int]]:
    """For each layout that uses up the rows exactly, where the instances start."""
    widths = [len(row.cells) for row in rows]
    choices: Iterable[Any] = product((1, 2, 3, 0), (0, 1, 2, None), (0, 1, 2, 3), (0, 1, 2))
    if len(set(widths)) == 1:
        # Each further layout is another chance for one table to add up.
        choices = product((2 if widths[0] == 1 else 1,), (0, 1), (0,), (0,))
    for choice in choices:
        layout, starts, at = _Layout(*choice), [], 0
        while at < len(rows) and (size := _lines_taken(rows, widths, at, layout, fewest_items)):
            starts.append(at)
            at += size
        if at == len(rows):
            yield starts


def _lines_taken(rows: list[Row], widths: list[int], start: int, layout: _Layout, fewest_items: int) -> int:
    """By an instance that starts here; 0 if none of this layout does."""
    first_item = start + layout.head
    head = widths[start:first_item]
    if first_item >= len(rows) or head != widths[: layout.head] or sum(head) > MOST_OUTSIDE:
        return 0
    if not all(map(all_numbers, rows[start:first_item])):
        return 0
    numbers = [cell for row in rows[start:first_item] for cell in row.cells]
    width = widths[first_item]
    if layout.count_at is None:
        # Without a count, only two long lists and a lone capacity show where an instance ends.
        count = width if layout.lists == 2 and width > 2 and len(numbers) + layout.tail == 1 else None
    else:
        count = as_count(numbers[layout.count_at]) if layout.count_at < len(numbers) else None
    if count is None or count < fewest_items:
        return 0

    end = first_item + (layout.lists or count)
    if end + layout.tail > len(rows) or widths[end : end + layout.tail] != [1] * layout.tail:
        return 0
    if layout.lists == 0:
        fits = width == widths[layout.head]
    else:
        fits = width == count or (layout.lists == 1 and width == 2 * count)
    return end + layout.tail - start if fits and set(widths[first_item:end]) == {width} else 0


def refuse_paragraphs(rows: list[Row]) -> None:
    """Groups of lines that each have items and numbers around them, in the same shape."""
    rows = list(filter(_holds_numbers, rows))
    starts = [at for at in range(len(rows)) if at == 0 or _has_gap(rows[at - 1], rows[at])]
    groups = [rows[start:end] for start, end in pairwise([*starts, len(rows)]) if end - start > 1]
    shapes = {tuple(width for width, _ in groupby(len(row.cells) for row in group)) for group in groups}
    if len(groups) > 1 and len(shapes) == 1 and len(shapes.pop()) > 1:
        raise several_instances(f"{len(groups):,} groups of lines have the same layout")


def refuse_instance_per_row(rows: list[Row]) -> None:
    if rows and all(len(row.cells) == 3 + 2 * (as_count(row.cell(1)) or -2) > 5 for row in rows):
        raise InputError(f"Each line holds a whole instance: an id, a count, a capacity and pairs. {_ONE_EACH}")
    is_titled = bool(rows) and amounts_named(rows[0].cells[:MAX_COLUMNS]) > 0
    if len(rows) > 1 and all(_holds_lists(row, is_titled=is_titled) for row in rows[1:20]):
        raise InputError(f"Each row holds whole lists, so the rows are instances and not items. {_ONE_EACH}")


def _holds_lists(row: Row, *, is_titled: bool) -> bool:
    cells = row.cells[:MAX_COLUMNS]
    in_brackets = len(_BRACKETED_LIST.findall(" ".join(cells)))
    bare = sum(not is_number(cell) and re.fullmatch(_NUMBERS, cell) is not None for cell in cells)
    # One list beside a profit and a weight is something that belongs to an item.
    is_only_amount = is_titled and len(cells) > 1 and sum(map(is_number, cells)) < 2
    return in_brackets + bare > (0 if is_only_amount else 1)


def refuse_repeated_setting(sheet: Sheet) -> None:
    """A line such as 'capacity: 9' that comes again in the midst of the items."""
    labelled, others = take_labelled(sheet)
    setting = next((number for number in labelled if number.role in SETTINGS), None)
    if setting is None or not (label := _label_of(setting.row)) or is_number(setting.row.cells[0]):
        return
    alike = (row for row in sheet.rows if row.cells[0].startswith(label) and len(row.cells) == len(setting.row.cells))
    places = [row.place for row in alike if _label_of(row) == label]
    if len(places) < 2:
        return
    items = [row.place for row in others if _holds_numbers(row) and _label_of(row) != label]
    if items and any(items[0] < place < items[-1] for place in places):
        raise several_instances(f"{SETTINGS[str(setting.role)].capitalize()} is given {len(places):,} times")


def _label_of(row: Row) -> str:
    return row.cells[0].rstrip("0123456789.,:= ")


def refuse_instance_column(block: Block, roles: dict[str, int]) -> None:
    """A column that says to which instance each item belongs."""
    for index, title in enumerate(block.titles.cells if block.titles else []):
        if index not in roles.values() and _INSTANCE_TITLE.fullmatch(title):
            cells = [cell for row in block.rows if (cell := row.cell(index))]
            if 1 < len(set(cells)) < len(cells):
                raise several_instances(f"The column {excerpt(title)} parts the items into {len(set(cells)):,} groups")
