"""Signs that a knapsack has several constraints. They only ever name the file; nothing is read by them."""

from itertools import chain, islice

from ....errors import InputError, excerpt
from ..blocks.block import counts_in, is_near, numbers_in, usual_width
from ..blocks.labelled import without_number
from ..blocks.rows import MARGIN, first_cells, is_numbering
from ..headers import role_of
from ..numerals import all_numbers, as_count, is_number
from ..sheet import MAX_COLUMNS, SAMPLE_SIZE, Row
from .other_formats import AS_TABLE

_ONE_LIMIT = "Only knapsacks with one weight per item and one capacity are solved."


def several_constraints(cause: str) -> InputError:
    return InputError(f"{cause}, so this is a multi-constraint or multiple knapsack. {_ONE_LIMIT} {AS_TABLE}")


def refuse_or_library(rows: list[Row]) -> None:
    """The OR-Library's layout, which shows by how many numbers the file has.

    An instance is two sizes and perhaps an optimum, a profit per item, a weight per item and limit, and the limits.
    A collection has the number of its instances on a line above them.
    """
    if not rows or not all(map(all_numbers, rows[:3])):
        return
    is_table = len({len(row.cells) for row in rows[1:]}) == 1
    if is_table and len(rows[0].cells) != 3:
        return
    is_collection = len(rows) > 2 and len(rows[0].cells) == 1 and len(rows[1].cells) == 3
    instance = rows[1:] if is_collection else rows
    cells = chain.from_iterable(row.cells for row in instance)
    sizes = [as_count(cell) or 0 for cell in islice(cells, 2)]
    if len(sizes) < 2 or min(sizes) < 2:
        return

    limits, items = sorted(sizes)
    needed = len(sizes) + items + items * limits + limits
    total = sum(len(row.cells) for row in rows)
    adds_up = total > needed if is_collection else total in (needed, needed + 1)
    if adds_up:
        raise several_constraints(f"There are {items:,} items with {limits:,} weights each")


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
    possible_counts = outside[:3]
    sample = body[:SAMPLE_SIZE]
    first_column = first_cells(sample)
    # How many weights an item has, if the items run down and if they run across.
    weights_down = _weights_among([_column(sample, index) for index in range(min(MAX_COLUMNS, width))])
    weights_across = _weights_among([row.cells[:SAMPLE_SIZE] for row in body[:MAX_COLUMNS]])
    first_row_counts = len(body) > 2 and as_count(first_column[0]) == len(body) - 1

    if len(body) in possible_counts:
        _refuse_counted(len(body), weights_down, outside)
    elif is_numbering(first_column):
        return
    elif width in possible_counts and width > 2:
        _refuse_counted(width, weights_across, outside)
    elif first_row_counts and body[0] is rows[0] and all_numbers(body[0]):
        # The header is as long as an item.
        if is_numbering(first_column[1:]):
            weights_down -= 1
        _refuse_counted(len(body) - 1, weights_down, counts_in(numbers_in([body[0], *around])))
    elif len(around) == 1 and weights_down > 1 and weights_down == len(outside):
        is_miscount = any(is_near(number, len(body)) or is_near(number, len(body) * width) for number in outside)
        if not is_miscount:
            raise _limit_per_weight(len(body), weights_down)


def _column(rows: list[Row], index: int) -> list[str]:
    return [row.cells[index] for row in rows]


def _weights_among(fields: list[list[str]]) -> int:
    """How many of these fields are weights: all that hold numbers, but for the profits and a numbering."""
    numeric = sum(1 for field in fields if all(map(is_number, field)))
    no_weights = 2 if is_numbering(fields[0]) else 1
    return numeric - no_weights


def _refuse_counted(items: int, weights: int, outside: list[int | None]) -> None:
    # Beside the count and the limits, there may be the number of limits and an optimum.
    spare = len(outside) - 1 - weights
    states_the_number_of_limits = weights in outside[:2]
    most_spare = 2 if states_the_number_of_limits else 1
    if weights > 1 and 0 <= spare <= most_spare:
        raise _limit_per_weight(items, weights)


def _limit_per_weight(items: int, weights: int) -> InputError:
    return several_constraints(f"There seem to be {items:,} items with {weights} weights each, and a limit for each")


def refuse_several_knapsacks(rows: list[Row]) -> None:
    """The numbers of items and of knapsacks, a line of their capacities, and the items."""
    if len(rows) < 4 or not all(map(all_numbers, rows[:3])) or usual_width(rows[2:]) != 2:
        return
    items = len(rows) - 2
    knapsacks = len(rows[1].cells)
    if knapsacks > 1 and counts_in(numbers_in(rows[:1])) == [items, knapsacks]:
        raise several_constraints(f"There seem to be {items:,} items and {knapsacks} capacities")


def refuse_row_of_capacities(rows: list[Row]) -> None:
    """Such as 'capacity,10,8', which would pass for an item. It is one, if the capacity is named elsewhere."""
    margins = rows if len(rows) <= 2 * MARGIN else rows[:MARGIN] + rows[-MARGIN:]
    naming = [row for row in margins if any(map(_names_capacity, row.cells[:MAX_COLUMNS]))]
    if len(naming) != 1:
        return
    label, *limits = [cell for cell in naming[0].cells if cell]
    has_shape_of_item = len(limits) + 1 == len(naming[0].cells) == usual_width(rows)
    if has_shape_of_item and not label.casefold().startswith("capac"):
        return  # an item may be called Budget or Limit
    if _names_capacity(label) and len(set(limits)) > 1 and all(map(is_number, limits)):
        raise several_constraints(f"{excerpt(label)} lists {len(limits):,} capacities")


def refuse_columns_of_capacities(titles: list[str]) -> None:
    limits = [title for title in titles if _names_capacity(title)]
    weights = [title for title in titles if role_of(title) == "weight"]
    if len(set(limits)) > 1 and len(weights) > 1:
        raise several_constraints(f"{excerpt(limits[0])} and {excerpt(limits[1])} are both limits")


def _names_capacity(cell: str) -> bool:
    """A cap may well be packed."""
    return role_of(without_number(cell)) == "capacity" and cell.casefold() not in ("c", "cap", "caps")
