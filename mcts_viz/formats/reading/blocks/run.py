"""Items of one number each, in a run that may break into lines anywhere.

The `head` is the one or two short lines above a run, and the `body` its own lines.
Its `size` is how many numbers it has.
"""

from collections.abc import Sequence
from itertools import takewhile
from operator import attrgetter

from ...tables import list_format, pair_format
from ..doubts import kind_doubt
from ..numerals import all_numbers, as_count
from ..report import Assumption
from ..sheet import SAMPLE_SIZE, Row
from .block import MOST_OUTSIDE, Block, Clues, Outside, counts_in, numbers_in, usual_width
from .rows import first_cells, is_numbering, is_short


def one_by_one(rows: list[Row]) -> list[Row]:
    """A row for each cell."""
    if _size(rows) == len(rows):
        return rows
    return [Row(row.place, [cell]) for row in rows for cell in row.cells]


def _size(rows: list[Row]) -> int:
    return sum(map(len, map(attrgetter("cells"), rows)))


def counted_run(rows: list[Row], clues: Clues) -> Block | None:
    """A run under a header of one or two lines that counts its numbers."""
    if clues.hints.first_line == "item" or clues.fields not in (None, 1):
        return None
    total = _size(rows)
    for head_lines in (2, 1):
        head, rest = rows[:head_lines], rows[head_lines:]
        if not rest or not all(map(is_short, head)) or not all_numbers(rest[0]):
            continue
        above = numbers_in(head)
        if len(above) > 2:
            continue
        for body, tail in _ways_to_end(rest):
            size = total - len(above) - len(tail)
            if size in counts_in(above) and _is_run(head, body, size, clues):
                block = Block(one_by_one(body), above=above, below=numbers_in(tail))
                _note_other_reading(block, head, body, clues)
                return block
    return None


def _ways_to_end(rows: list[Row]) -> list[tuple[list[Row], list[Row]]]:
    """As the body, and what stands below it. Only under a single line of numbers does a lone one stand out."""
    ways: list[tuple[list[Row], list[Row]]] = [(rows, [])]
    if len(rows) == 2 and len(rows[0].cells) > 2 and len(rows[1].cells) == 1:
        ways.append((rows[:1], rows[1:]))
    return ways


def _is_run(head: list[Row], body: list[Row], size: int, clues: Clues) -> bool:
    """Whether the header means to count single numbers, or does so by chance."""
    counts = counts_in(numbers_in(head))
    is_count_first = counts[0] == size
    is_column = size == len(body)
    if is_column and len(head[0].cells) == 1:
        # The header looks just like the items, so its other number must make sense as the cranes.
        crane_counts = counts[1:] if is_count_first else counts[:1]
        if clues.hints.cranes:
            crane_counts.append(as_count(clues.hints.cranes))
        has_bay_per_crane = all(cranes and cranes <= size for cranes in crane_counts)
        is_likely = size > 2 and has_bay_per_crane and (is_count_first or clues.expects_list)
        return is_likely or clues.hints.first_line == "header"
    if is_column or len(body) == 1:
        return is_count_first or size > 2
    if clues.hints.problem or clues.fields:
        return clues.hints.asked is not pair_format()

    # Lines of equal length may be items or fields, which the other number counts.
    sample = body[:SAMPLE_SIZE]
    pairs = [row for row in sample if len(row.cells) == 2]
    is_pairs = len(pairs) >= len(sample) / 2
    if len(body) in counts and (is_pairs or is_numbering(first_cells(sample))):
        return False
    if clues.expects_list:
        return True
    is_two_lists = len(body) <= MOST_OUTSIDE and len(body[0].cells) in counts
    if is_pairs or (is_two_lists and clues.expected):
        return False
    return len(head[0].cells) == 2 and is_count_first


def _note_other_reading(block: Block, head: list[Row], body: list[Row], clues: Clues) -> None:
    """The header could have been an item, or the run a knapsack's table whose items the header's last number counts."""
    if len(head[0].cells) == 1 and len(body) == len(block.rows):
        clues.note_header(block)
        return
    if clues.expected or clues.fields:
        return
    is_rectangle = len({len(row.cells) for row in body}) == 1
    items = counts_in(block.above)[-1] or 0
    if not is_rectangle or items < 2:
        return
    fields = _fields_of(body, items)
    has_ids = len(fields) == 3 and is_numbering(list(fields[0]))
    if len(fields) == 2 or has_ids:
        block.doubt = kind_doubt(len(block.rows), items, has_ids=has_ids, is_read_as_ship=True)
    elif len(fields) > 2:
        fact = f"Read the lines below {clues.sheet.where(head[-1])} as one list of {list_format().amounts[0]}s."
        control = f"set Problem to {pair_format().kind.capitalize()}"
        clues.notes.append(Assumption(fact, "If they hold items", flag="--columns", control=control))


def _fields_of(rectangle: list[Row], items: int) -> Sequence[Sequence[str]]:
    """Its lines or its columns, whichever have a cell per item."""
    lines = [row.cells for row in rectangle]
    if len(lines[0]) == items:
        return lines
    if len(lines) == items:
        return list(zip(*lines, strict=True))
    return []


def uncounted_run(rows: list[Row], clues: Clues) -> Block | None:
    """One long line, or a run under a header of two numbers that miscounts it."""
    *upper, last = rows
    if clues.fields not in (None, 1) or not all_numbers(last):
        return None
    if not upper and (clues.expects_list or clues.fields):
        return Block(one_by_one(rows))
    head = list(takewhile(is_short, upper[:2]))
    is_one_long_line = len(head) == len(upper) and len(last.cells) > MOST_OUTSIDE
    if is_one_long_line and len(numbers_in(head)) <= 2:
        return Block(one_by_one([last]), above=numbers_in(head))

    above = numbers_in(head[:1])
    body = rows[1:]
    if clues.hints.first_line == "header" and usual_width(body) == 1:
        return Block(body, above=above) if above else None
    if len(above) == 2 and _is_miscounted_run(above, body, clues):
        return Block(one_by_one(body), above=above)
    return None


def _is_miscounted_run(above: list[Outside], body: list[Row], clues: Clues) -> bool:
    """`above` would be the count and the cranes."""
    if len(body) < 2 or len(body[0].cells) == 2 or not all_numbers(body[0]):
        return False
    count = as_count(above[0].cell)
    if count is None:
        return False
    if len(body[0].cells) == usual_width(body) == 1:
        return True
    cranes = as_count(above[1].cell) or 0
    size = _size(body)
    counts_numbers_not_lines = abs(count - size) < abs(count - len(body)) and cranes != len(body)
    has_long_lines = len(body[0].cells) > MOST_OUTSIDE
    return has_long_lines and counts_numbers_not_lines and cranes <= size and not clues.expects_pairs
