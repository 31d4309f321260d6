"""Items of one number each, in a run that may break into lines anywhere."""

from itertools import takewhile
from operator import attrgetter

from ...tables import list_format, pair_format
from ..doubts import kind_doubt
from ..numerals import all_numbers, as_count
from ..report import Assumption
from ..sheet import Row
from .block import MOST_OUTSIDE, Block, Clues, counts_in, numbers_in, usual_width
from .rows import is_numbering, is_short


def one_by_one(rows: list[Row]) -> list[Row]:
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
    for lines in (2, 1):
        head, body = rows[:lines], rows[lines:]
        if not body or not all(map(is_short, head)) or len(above := numbers_in(head)) > 2 or not all_numbers(body[0]):
            continue
        # Only under a single line of numbers does a lone one stand out.
        for tail in ([], body[1:]) if len(body) == 2 and len(body[0].cells) > 2 and len(body[1].cells) == 1 else ([],):
            run, size = body[: len(body) - len(tail)], total - len(above) - len(tail)
            if size in counts_in(above) and _is_run(head, run, size, clues):
                block = Block(one_by_one(run), None, above, numbers_in(tail))
                _note_other_reading(block, head, run, clues)
                return block
    return None


def _is_run(head: list[Row], body: list[Row], size: int, clues: Clues) -> bool:
    """Whether the header means to count single numbers, or does so by chance."""
    counts = counts_in(numbers_in(head))
    is_count_first, is_list = counts[0] == size, clues.expects_list
    if size == len(body) and len(head[0].cells) == 1:
        others = counts[1:] if is_count_first else counts[:1]
        if clues.hints.cranes:
            others.append(as_count(clues.hints.cranes))
        is_likely = size > 2 and all(cranes and cranes <= size for cranes in others) and (is_count_first or is_list)
        return is_likely or clues.hints.first_line == "header"
    if size == len(body) or len(body) == 1:
        return is_count_first or size > 2
    if clues.hints.problem or clues.fields:
        return clues.hints.asked is not pair_format()

    # Lines of equal length may be items or fields, which the other number counts.
    is_pairs = 2 * sum(len(row.cells) == 2 for row in body[:200]) >= len(body[:200])
    if len(body) in counts and (is_pairs or is_numbering([row.cells[0] for row in body[:200]])):
        return False
    if is_list:
        return True
    is_two_lists = len(body) <= MOST_OUTSIDE and len(body[0].cells) in counts
    return len(head[0].cells) == 2 and is_count_first and not is_pairs and not (is_two_lists and clues.expected)


def _note_other_reading(block: Block, head: list[Row], body: list[Row], clues: Clues) -> None:
    if len(head[0].cells) == 1 and len(body) == len(block.rows):
        clues.note_header(block)
    elif not (clues.expected or clues.fields) and len({len(row.cells) for row in body}) == 1:
        items = counts_in(block.above)[-1] or 0
        lines, columns = [row.cells for row in body], list(zip(*(row.cells for row in body), strict=True))
        fields = lines if len(columns) == items else columns if len(lines) == items else []
        has_ids = len(fields) == 3 and is_numbering(list(fields[0]))
        if items > 1 and (len(fields) == 2 or has_ids):
            block.doubt = kind_doubt(len(block.rows), items, has_ids=has_ids, is_read_as_ship=True)
        elif len(fields) > 2 and items > 1:
            fact = f"Read the lines below {clues.sheet.where(head[-1])} as one list of {list_format().amounts[0]}s."
            other = pair_format().kind
            control = f"set Problem to {other.capitalize()}"
            clues.notes.append(Assumption(fact, "If they hold items", "--columns", control))


def uncounted_run(rows: list[Row], clues: Clues) -> Block | None:
    """One long line, or a run under a header of two numbers that miscounts it."""
    if clues.fields not in (None, 1) or not all_numbers(rows[-1]):
        return None
    if len(rows) == 1 and (clues.expects_list or clues.fields):
        return Block(one_by_one(rows))
    head = list(takewhile(is_short, rows[:-1][:2]))
    if len(rows) == len(head) + 1 and len(rows[-1].cells) > MOST_OUTSIDE and len(numbers_in(head)) <= 2:
        return Block(one_by_one(rows[-1:]), None, numbers_in(head))

    above, body = numbers_in(head[:1]), rows[1:]
    if clues.hints.first_line == "header" and usual_width(body) == 1:
        return Block(body, None, above) if above else None
    if (
        len(above) != 2
        or len(body) < 2
        or len(body[0].cells) == 2
        or not all_numbers(body[0])
        or None in counts_in(above[:1])
    ):
        return None
    (count, cranes), size = (number or 0 for number in counts_in(above)), _size(body)
    is_nearer = abs(count - size) < abs(count - len(body)) and cranes != len(body)
    is_wrapped = len(body[0].cells) > MOST_OUTSIDE and is_nearer and cranes <= size and not clues.expects_pairs
    is_column = len(body[0].cells) == usual_width(body) == 1
    return Block(one_by_one(body), None, above) if is_wrapped or is_column else None
