"""Signs that a file holds several instances. They only ever name the file; nothing is read by them."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise, product
from typing import NamedTuple

from ....errors import InputError, excerpt
from ..blocks.block import MOST_OUTSIDE, Block
from ..blocks.labelled import take_labelled, without_number
from ..blocks.rows import first_cells, is_numbering
from ..headers import SETTINGS, amounts_named
from ..numerals import all_numbers, as_count, count_numbers, is_number
from ..sheet import MAX_COLUMNS, SAMPLE_SIZE, Row, Sheet

_ONE_EACH = "Save each in a file of its own, with a line per item."
_LIST = re.compile(r"[\d.]+(?:[ ,;|]+[\d.]+)+")  # 7, 4, 5
_BRACKETED_LIST = re.compile(rf"[\[({{] ?{_LIST.pattern} ?[\])}}]")  # [7, 4, 5]
# Such as 'instance_id' or 'Test case'.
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
    That is a slight sign.
    """
    rows = list(filter(_holds_numbers, rows))
    has_end_mark = len(rows) > 1 and set(rows[-1].cells) in _END_MARKS
    if has_end_mark:
        rows.pop()
    if not rows or is_numbering(first_cells(rows[1:SAMPLE_SIZE])):
        return
    is_ragged = has_end_mark or len({len(row.cells) for row in rows}) > 1
    for body, starts in _sequences(rows):
        if is_ragged or _is_parted_at(starts, body):
            raise InputError(f"The file holds {len(starts):,} instances, one after another. {_ONE_EACH}")
        if on_slight_signs:
            raise InputError(
                f"The file seems to hold {len(starts):,} instances, one after another. {_ONE_EACH} "
                "If it is one table, give its columns titles."
            )


def _sequences(rows: list[Row]) -> Iterator[tuple[list[Row], list[int]]]:
    """Each way to read the rows as two or more instances: the rows that these take up, and where each starts."""
    announced = as_count(rows[0].cells[0]) if len(rows[0].cells) == 1 else None
    if announced:
        body = rows[1:]
        for starts in _ways_to_split(body, fewest_items=1):
            if len(starts) > 1 and len(starts) == announced:
                yield body, starts
    for starts in _ways_to_split(rows, fewest_items=2):
        if len(starts) > 1:
            yield rows, starts


def _is_parted_at(starts: list[int], rows: list[Row]) -> bool:
    """Whether an empty line stands before each instance, and not simply between all lines."""
    has_gaps = all(_has_gap(rows[start - 1], rows[start]) for start in starts[1:])
    return has_gaps and not all(_has_gap(row, following) for row, following in pairwise(rows))


def _holds_numbers(row: Row) -> bool:
    """An item may have a name, but a title such as 'Case 2' does not count."""
    cells = row.cells
    if is_number(cells[0]):
        return True
    after_the_name = cells[1:]
    return len(after_the_name) >= 2 and all(map(is_number, after_the_name[-2:]))


def _has_gap(row: Row, following: Row) -> bool:
    return following.place > row.place + 1


def _ways_to_split(rows: list[Row], fewest_items: int) -> Iterator[list[int]]:
    """For each layout that uses up the rows exactly, where the instances start."""
    widths = [len(row.cells) for row in rows]
    for layout in _layouts_to_try(widths):
        starts = []
        start = 0
        while start < len(rows):
            lines = _lines_taken(rows, widths, start, layout, fewest_items)
            if lines is None:
                break
            starts.append(start)
            start += lines
        if start == len(rows):
            yield starts


def _layouts_to_try(widths: list[int]) -> list[_Layout]:
    if len(set(widths)) == 1:
        # Each further layout is another chance for one table to add up.
        head = 2 if widths[0] == 1 else 1
        return [_Layout(head, count_at, lists=0, tail=0) for count_at in (0, 1)]
    heads = (1, 2, 3, 0)
    places_of_count = (0, 1, 2, None)
    lists = (0, 1, 2, 3)
    tails = (0, 1, 2)
    return [_Layout(*choice) for choice in product(heads, places_of_count, lists, tails)]


def _lines_taken(rows: list[Row], widths: list[int], start: int, layout: _Layout, fewest_items: int) -> int | None:
    """By an instance that starts here. None if no instance of this layout does."""
    first_item = start + layout.head
    head_widths = widths[start:first_item]
    is_like_first_head = head_widths == widths[: layout.head]
    if first_item >= len(rows) or not is_like_first_head or sum(head_widths) > MOST_OUTSIDE:
        return None
    head = rows[start:first_item]
    if not all(map(all_numbers, head)):
        return None
    width = widths[first_item]
    count = _item_count(head, width, layout)
    if count is None or count < fewest_items:
        return None

    if layout.lists == 0:
        end = first_item + count
        fits = width == widths[layout.head]  # that of the first instance's items
    else:
        end = first_item + layout.lists
        is_line_of_pairs = layout.lists == 1 and width == 2 * count
        fits = width == count or is_line_of_pairs
    has_tail = end + layout.tail <= len(rows) and widths[end : end + layout.tail] == [1] * layout.tail
    if fits and has_tail and set(widths[first_item:end]) == {width}:
        return end + layout.tail - start
    return None


def _item_count(head: list[Row], width: int, layout: _Layout) -> int | None:
    """Of an instance with this head, whose next line has `width` cells."""
    numbers = [cell for row in head for cell in row.cells]
    if layout.count_at is None:
        # Without a count, only two long lists and a lone capacity show where an instance ends.
        has_lone_number = len(numbers) + layout.tail == 1
        return width if layout.lists == 2 and width > 2 and has_lone_number else None
    return as_count(numbers[layout.count_at]) if layout.count_at < len(numbers) else None


def refuse_paragraphs(rows: list[Row]) -> None:
    """Groups of lines that each have items and numbers around them, in the same shape."""
    rows = list(filter(_holds_numbers, rows))
    starts = [at for at in range(len(rows)) if at == 0 or _has_gap(rows[at - 1], rows[at])]
    groups = [rows[start:end] for start, end in pairwise([*starts, len(rows)]) if end - start > 1]
    shapes = {_shape(group) for group in groups}
    if len(groups) > 1 and len(shapes) == 1 and len(_shape(groups[0])) > 1:
        raise several_instances(f"{len(groups):,} groups of lines have the same layout")


def _shape(rows: list[Row]) -> tuple[int, ...]:
    """Their widths without repeats: (1, 2) for a count above any number of pairs."""
    widths = (len(row.cells) for row in rows)
    return tuple(width for width, _ in groupby(widths))


def refuse_instance_per_row(rows: list[Row]) -> None:
    if not rows:
        return
    if all(map(_is_whole_instance, rows)):
        raise InputError(f"Each line holds a whole instance: an id, a count, a capacity and pairs. {_ONE_EACH}")
    is_titled = amounts_named(rows[0].cells[:MAX_COLUMNS]) > 0
    if len(rows) > 1 and all(_holds_lists(row, is_titled=is_titled) for row in rows[1:20]):
        raise InputError(f"Each row holds whole lists, so the rows are instances and not items. {_ONE_EACH}")


def _is_whole_instance(row: Row) -> bool:
    """An id, a count and a capacity, and then as many pairs as the count says."""
    count = as_count(row.cell(1))
    return count is not None and count > 1 and len(row.cells) == 3 + 2 * count


def _holds_lists(row: Row, *, is_titled: bool) -> bool:
    cells = row.cells[:MAX_COLUMNS]
    in_brackets = _BRACKETED_LIST.findall(" ".join(cells))
    bare = [cell for cell in cells if not is_number(cell) and _LIST.fullmatch(cell)]
    # One list beside a profit and a weight is something that belongs to an item.
    lacks_amounts = is_titled and len(cells) > 1 and count_numbers(cells) < 2
    fewest_lists = 1 if lacks_amounts else 2
    return len(in_brackets) + len(bare) >= fewest_lists


def refuse_repeated_setting(sheet: Sheet) -> None:
    """A line such as 'capacity: 9' that comes again in the midst of the items."""
    labelled, others = take_labelled(sheet)
    setting = next((number for number in labelled if number.role in SETTINGS), None)
    if setting is None:
        return
    label = _label_of(setting.row)
    if not label or is_number(setting.row.cells[0]):
        return
    alike = (row for row in sheet.rows if row.cells[0].startswith(label) and len(row.cells) == len(setting.row.cells))
    places = [row.place for row in alike if _label_of(row) == label]
    if len(places) < 2:
        return
    item_places = [row.place for row in others if _holds_numbers(row) and _label_of(row) != label]
    if item_places and any(item_places[0] < place < item_places[-1] for place in places):
        noun = SETTINGS[str(setting.role)].capitalize()
        raise several_instances(f"{noun} is given {len(places):,} times")


def _label_of(row: Row) -> str:
    return without_number(row.cells[0])


def refuse_instance_column(block: Block, roles: dict[str, int]) -> None:
    """A column that says to which instance each item belongs."""
    if block.titles is None:
        return
    for index, title in enumerate(block.titles.cells):
        if index not in roles.values() and _INSTANCE_TITLE.fullmatch(title):
            cells = [row.cell(index) for row in block.rows if row.cell(index)]
            groups = len(set(cells))
            if 1 < groups < len(cells):
                raise several_instances(f"The column {excerpt(title)} parts the items into {groups:,} groups")
