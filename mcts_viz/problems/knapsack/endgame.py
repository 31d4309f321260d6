"""The endgame table: for the items from some level on, the packings that no lighter one matches in profit.

It is built once, from the last item up. While its lists are short it is exact. Longer ones lose the packings that
cannot match greedy, and are then thinned, so that time and memory stay bounded on any instance.
"""

from typing import Any, NamedTuple

import numpy as np

from ...search.engine.arrays import Array
from ...search.engine.compiling.jit import jitable

WEIGHT, PROFIT = 0, 1
MOST_PACKINGS = 20_000  # in one list; their numbers must fit 16 bits with a sign
_MOST_IN_ALL = 16_000_000
_LONGEST_UNFILTERED = 256
_MOST_ENTRANCES = 32


class Table(NamedTuple):
    """A packing of the items from `item` on is one of those from `item` + 1 on, with or without `item`.

    `sources[starts[item] + packing]` is the number of that one, or its complement ~ if the item is taken. Weights and
    profits are kept only at the entrances, which are every `stride` items: `sums[entrance, WEIGHT or PROFIT, packing]`.
    """

    stride: int
    sources: Array
    starts: Array
    counts: Array
    sums: Array


def empty_table(items: int = 0) -> Table:
    stride, longest = max(1, -(-items // _MOST_ENTRANCES)), min(MOST_PACKINGS, 2 ** min(items, 20))
    sources, entrances = np.zeros(min(_MOST_IN_ALL, items * longest), np.int16), -(-items // stride)
    return Table(
        stride,
        sources,
        np.zeros(items, np.int64),
        np.zeros(entrances, np.int64),
        np.zeros((entrances, 2, longest), np.int64),
    )


class Workspace(NamedTuple):
    """`lists` has room for two lists of packings, which take turns as the old and the new one.

    `sources` are those of the new list. `ratio` is the profit that a unit of weight is usually worth.
    """

    profit_to_beat: int
    ratio: float
    lists: Array
    sources: Array


def build(kernel: Any, work: Workspace, first: int, end: int, count: int) -> int:
    """Add the items from `end` − 1 down to `first` to the kernel's table.

    `count` is the length of the latest list, which at the start holds just the empty packing. Returns the new length.
    """
    table = kernel.table
    for item in range(end - 1, first - 1, -1):
        is_last_item = item == len(kernel.weights) - 1
        used = 0 if is_last_item else table.starts[item + 1] + count
        old, new = work.lists[(item + 1) % 2], work.lists[item % 2]

        floor = work.profit_to_beat if count > _LONGEST_UNFILTERED else 0
        count = extend(kernel, item, floor, old, count, new, work.sources)
        # The items still to come share what is left of the table equally.
        share = min(MOST_PACKINGS, (len(table.sources) - used) // (item + 1))
        if count > share:
            count = thin(new, work.sources, count, share, work.ratio)

        table.starts[item] = used
        for packing in range(count):
            table.sources[used + packing] = work.sources[packing]
        if item % table.stride == 0:
            keep_as_entrance(table, item // table.stride, new, count)
    return count


@jitable
def keep_as_entrance(table: Table, entrance: int, packings: Array, count: int) -> None:
    table.counts[entrance] = count
    for packing in range(count):
        table.sums[entrance, WEIGHT, packing] = packings[WEIGHT, packing]
        table.sums[entrance, PROFIT, packing] = packings[PROFIT, packing]


@jitable
def extend(kernel: Any, item: int, floor: int, old: Array, count: int, new: Array, sources: Array) -> int:
    """Merge the old packings with and without the item, by weight. Those that cannot reach `floor` are left out."""
    left = taken = made = 0
    top, whole = -1, item
    while True:
        weight = old[WEIGHT, min(taken, count - 1)] + kernel.weights[item]
        profit = old[PROFIT, min(taken, count - 1)] + kernel.profits[item]
        takes = taken < count and weight <= kernel.capacity
        if left < count and not (takes and (weight, -profit) < (old[WEIGHT, left], -old[PROFIT, left])):
            weight, profit, source = old[WEIGHT, left], old[PROFIT, left], left
            left += 1
        elif takes:
            source = ~taken
            taken += 1
        else:
            return made
        if profit <= top:
            continue
        top, room = profit, kernel.capacity - weight
        # Dantzig's bound on the earlier items. Floats will do, since no proof rests on the table.
        while kernel.weight_before[whole] > room:
            whole -= 1
        bound = float(profit + kernel.profit_before[whole])
        if whole < item:
            bound += (room - kernel.weight_before[whole]) * (kernel.profits[whole] / kernel.weights[whole])
        if bound >= floor:
            new[WEIGHT, made], new[PROFIT, made], sources[made] = weight, profit, source
            made += 1


@jitable
def thin(packings: Array, sources: Array, count: int, most: int, ratio: float) -> int:
    """Of packings of nearly the same weight, keep the one that earns most beyond `ratio` times its weight."""
    span = 1
    while groups(packings, count, span) > most * 3 // 4:
        span *= 2
    kept, first, top = 0, 0, 0.0
    for packing in range(count):
        weight, profit = packings[WEIGHT, packing], packings[PROFIT, packing]
        # The most profitable one stays in any case.
        is_new = packing == 0 or weight - first >= span or packing == count - 1
        if is_new:
            kept, first = kept + 1, weight
        if is_new or profit - ratio * weight > top:
            top = profit - ratio * weight
            packings[WEIGHT, kept - 1], packings[PROFIT, kept - 1], sources[kept - 1] = weight, profit, sources[packing]
    return kept


@jitable
def groups(packings: Array, count: int, span: int) -> int:
    found, first = 1, packings[WEIGHT, 0]
    for packing in range(count):
        if packings[WEIGHT, packing] - first >= span:
            found, first = found + 1, packings[WEIGHT, packing]
    return found


@jitable
def best_packing(table: Table, entrance: int, room: int) -> int:
    """The heaviest that fits, or −1."""
    low, high = 0, table.counts[entrance]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if table.sums[entrance, WEIGHT, middle] <= room else (low, middle)
    return low - 1


@jitable
def unpack(table: Table, item: int, packing: int, values: Array) -> None:
    for level in range(item, len(table.starts)):
        source = int(table.sources[table.starts[level] + packing])
        values[level], packing = source < 0, max(source, ~source)
