"""Signs that a knapsack has several constraints. They only ever name the file; nothing is read by them."""

from itertools import chain, islice

from ....errors import InputError, excerpt
from ..blocks.block import counts_in, is_near, numbers_in, usual_width
from ..blocks.rows import MARGIN, is_numbering
from ..headers import role_of
from ..numerals import all_numbers, as_count, is_number
from ..sheet import MAX_COLUMNS, Row
from .other_formats import AS_TABLE

_ONE_LIMIT = "Only knapsacks with one weight per item and one capacity are solved."


def several_constraints(cause: str) -> InputError:
    return InputError(f"{cause}, so this is a multi-constraint or multiple knapsack. {_ONE_LIMIT} {AS_TABLE}")


def refuse_or_library(rows: list[Row]) -> None:
    """Perhaps the number of instances; two sizes, perhaps an optimum; profits, weights and capacities."""
    if not rows or not all(map(all_numbers, rows[:3])):
        return
    if len({len(row.cells) for row in rows[1:]}) == 1 and len(rows[0].cells) != 3:
        return
    total = sum(len(row.cells) for row in rows)
    first = [as_count(cell) or 0 for cell in islice(chain.from_iterable(row.cells for row in rows), 3)]
    is_collection = len(rows) > 2 and (len(rows[0].cells), len(rows[1].cells)) == (1, 3)
    one, other = [*first[1:], 0, 0][:2] if is_collection else [*first, 0][:2]
    size = 2 + one + other + one * other
    if min(one, other) > 1 and (total > size if is_collection else total in (size, size + 1)):
        raise several_constraints(f"There are {max(one, other):,} items with {min(one, other):,} weights each")


def refuse_limit_per_weight(rows: list[Row]) -> None:
    """A table of bare numbers, with as many limits around it as its items have weights."""
    width = usual_width(rows)
    body = [row for row in rows if len(row.cells) == width]
    around = [row for row in rows if len(row.cells) != width]
    if len(body) < 2 or any(body[0].place < row.place < body[-1].place for row in around):
        return
    if not all(map(all_numbers, around)):
        return
    outside = counts_in(numbers_in(around))
    first_column = [row.cells[0] for row in body[:200]]
    down = _weights_among([[row.cells[index] for row in body[:200]] for index in range(min(MAX_COLUMNS, width))])
    across = _weights_among([row.cells[:200] for row in body[:MAX_COLUMNS]])

    if len(body) in outside[:3]:
        _refuse_counted(len(body), down, outside)
    elif is_numbering(first_column):
        return
    elif width in outside[:3] and width > 2:
        _refuse_counted(width, across, outside)
    elif as_count(first_column[0]) == len(body) - 1 > 1 and body[0] is rows[0] and all_numbers(body[0]):
        # The header is as long as an item.
        down -= is_numbering(first_column[1:])
        _refuse_counted(len(body) - 1, down, counts_in(numbers_in([body[0], *around])))
    elif len(around) == 1 and 1 < down == len(outside):
        is_miscount = any(is_near(number, size) for number in outside for size in (len(body), len(body) * width))
        if not is_miscount:
            raise _limit_per_weight(len(body), down)


def _weights_among(fields: list[list[str]]) -> int:
    """Those of numbers, other than a numbering and the profits."""
    return sum(all(map(is_number, field)) for field in fields) - is_numbering(fields[0]) - 1


def _refuse_counted(items: int, weights: int, outside: list[int | None]) -> None:
    # Beside the count and the limits, there may be the number of limits and an optimum.
    spare = len(outside) - 1 - weights
    if weights > 1 and (spare in (0, 1) or (spare == 2 and weights in outside[:2])):
        raise _limit_per_weight(items, weights)


def _limit_per_weight(items: int, weights: int) -> InputError:
    return several_constraints(f"There seem to be {items:,} items with {weights} weights each, and a limit for each")


def refuse_several_knapsacks(rows: list[Row]) -> None:
    """The numbers of items and of knapsacks, a line of their capacities, and the items."""
    if len(rows) < 4 or not all(map(all_numbers, rows[:3])) or usual_width(rows[2:]) != 2:
        return
    items, knapsacks = len(rows) - 2, len(rows[1].cells)
    if knapsacks > 1 and counts_in(numbers_in(rows[:1])) == [items, knapsacks]:
        raise several_constraints(f"There seem to be {items:,} items and {knapsacks} capacities")


def refuse_row_of_capacities(rows: list[Row]) -> None:
    """Such as 'capacity,10,8', which would pass for an item. It is one, if the capacity is named elsewhere."""
    margins = rows if len(rows) <= 2 * MARGIN else rows[:MARGIN] + rows[-MARGIN:]
    naming = [row for row in margins if any(map(_names_capacity, row.cells[:MAX_COLUMNS]))]
    if len(naming) != 1:
        return
    label, *limits = filter(None, naming[0].cells)
    has_shape_of_item = len(limits) + 1 == len(naming[0].cells) == usual_width(rows)
    if has_shape_of_item and not label.casefold().startswith("capac"):
        return  # an item may be called Budget or Limit
    if _names_capacity(label) and len(set(limits)) > 1 and all(map(is_number, limits)):
        raise several_constraints(f"{excerpt(label)} lists {len(limits):,} capacities")


def refuse_columns_of_capacities(titles: list[str]) -> None:
    limits = list(filter(_names_capacity, titles))
    if len(set(limits)) > 1 and list(map(role_of, titles)).count("weight") > 1:
        raise several_constraints(f"{excerpt(limits[0])} and {excerpt(limits[1])} are both limits")


def _names_capacity(cell: str) -> bool:
    """A cap may well be packed."""
    return role_of(cell.rstrip("0123456789.,:= ")) == "capacity" and cell.casefold() not in ("c", "cap", "caps")
