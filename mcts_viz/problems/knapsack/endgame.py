"""The endgame table, in which a rollout can look up a good way to pack the items that are left.

The items are in order of profit per weight, with the best first. *Greedy* takes each in turn if it fits, and so uses
the last of the *room*, the capacity that is left, badly. But how best to pack the remaining items depends only on that
room, not on how it came about. So that can be worked out once, before the search, like a table of chess endgames.

Each item has a *list* of *packings*. A packing is a choice among that item and all later ones, with its total weight
and profit. One that weighs no less than another and earns no more is of no use, and is left out. So along a list both
weight and profit rise, and the best packing for a given room is the last one that fits.

The lists are built from the last item back to the first. Each packing is made from one in the list built just before,
with or without the item. That packing is its *source*. Say that the last item weighs 3 and earns 4, and the one before
it weighs 2 and earns 5. As (weight, profit):

    after the last item     (0, 0)                    just the empty packing
    from the last item      (0, 0)  (3, 4)
    from the one before     (0, 0)  (2, 5)  (5, 9)    (3, 4) is left out, because (2, 5) beats it

A list can double with each item, so three things keep time and memory bounded:

- A long list loses the packings that cannot be part of a solution as good as greedy's (`drop_weak`).
- One that is still too long keeps only one of the packings of nearly the same weight (`thin`). The table may then miss
  the best packing. That is safe: it only suggests rollouts, and no bound or proof rests on it.
- The table stores the source of every packing, but weights and profits only for a few evenly spaced items, the
  *entrances*. A rollout stays greedy up to the next entrance, and picks a packing there (`best_packing`). Following
  the sources from list to list then tells which items that takes (`unpack`).

`tabling.py` compiles and calls `build`, and `improve_by_table` in `kernel.py` uses the result. The argument `kernel` is
the `KnapsackKernel` from there, which holds the capacity and the items.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...search.engine.arrays import Array
from ...search.engine.compiling.jit import jitable

# A list is an array of two rows: `packings[WEIGHT, number]` and `packings[PROFIT, number]`.
# Compiled code cannot resize it, so it has spare room, and a `count` says how many packings it holds.
WEIGHT, PROFIT = 0, 1
NO_PACKING = -1

# Sources take most of the memory, so each has just 16 bits: see `taken_source` and `read_source`.
_SIGN_BIT = -(2**15)

MOST_PACKINGS = 20_000  # in one list; below 2^15, so that a source fits
_MOST_IN_ALL = 16_000_000  # in all lists together
_LONGEST_UNFILTERED = 256  # a list made from one this short is cheap, so its weak packings stay
_MOST_ENTRANCES = 32


class Table(NamedTuple):
    """What stays after building, for rollouts to look in."""

    stride: int  # items 0, stride, 2 · stride and so on are the entrances 0, 1, 2 and so on
    sources: Array  # of all lists, one list after another
    starts: Array  # [item]: where its list begins in `sources`
    counts: Array  # [entrance]: the length of its list
    sums: Array  # [entrance, WEIGHT or PROFIT, packing]: its list, with each packing's total weight and profit


def empty_table(items: int = 0) -> Table:
    """Large enough for this many items. Compiled code cannot hold None, so one for no items means "no table"."""
    stride = max(1, math.ceil(items / _MOST_ENTRANCES))
    entrances = math.ceil(items / stride)
    longest_list = min(MOST_PACKINGS, 2**items)
    return Table(
        stride=stride,
        sources=np.zeros(min(_MOST_IN_ALL, items * longest_list), np.int16),
        starts=np.zeros(items, np.int64),
        counts=np.zeros(entrances, np.int64),
        sums=np.zeros((entrances, 2, longest_list), np.int64),
    )


class Workspace(NamedTuple):
    """What is needed only while the table is built."""

    profit_to_reach: int  # greedy's, on the whole knapsack
    ratio: float  # what a unit of room is worth: the profit per weight of the first item that greedy cannot fit
    lists: Array  # two, each twice as long as a stored one: even items build in the first, and odd items in the second
    sources: Array  # of the list that is being built


# Building the table


def build(kernel: Any, work: Workspace, first: int, end: int, count: int) -> int:
    """Add the lists of the items from `end` − 1 down to `first` to `kernel.table`.

    The table is built a stretch of items at a time, so that the caller can watch the clock. `count` is the length of
    the list of item `end`, which is still in the workspace. At the start that is 1: zeros are the empty packing.
    Returns the length of the list of item `first`, which is the next call's `count`.
    """
    table = kernel.table
    last_item = len(kernel.weights) - 1
    for item in range(end - 1, first - 1, -1):
        old = work.lists[(item + 1) % 2]  # the next item's list, which was built just before
        new = work.lists[item % 2]
        old_count = count
        # Lists are stored in the order in which they are built, so this one follows that of the next item.
        start = 0 if item == last_item else table.starts[item + 1] + old_count

        count = extend(kernel, item, old, old_count, new, work.sources)
        if old_count > _LONGEST_UNFILTERED:
            count = drop_weak(kernel, item, new, work.sources, count, work.profit_to_reach)

        # This item and those still to come share what is left of the table equally.
        lists_to_store = item + 1  # those of the items 0 to `item`
        space_left = len(table.sources) - start
        share = min(MOST_PACKINGS, space_left // lists_to_store)
        if count > share:
            count = thin(new, work.sources, count, share, work.ratio)

        store(table, item, start, new, work.sources, count)
    return count


@jitable
def extend(kernel: Any, item: int, old: Array, old_count: int, new: Array, sources: Array) -> int:
    """Make the item's list, `new`, from that of the next item, `old`. Returns its length.

    Each old packing gives two: one that leaves the item, and one that takes it if it fits. Both series are in order
    of weight, so they are merged as in merge sort.
    """
    item_weight = kernel.weights[item]
    item_profit = kernel.profits[item]
    with_room_count = count_fitting(old, old_count, kernel.capacity - item_weight)  # so many old ones can take the item
    # Each series has its own place in the old list.
    leaving = 0
    taking = 0
    count = 0
    while leaving < old_count or taking < with_room_count:
        # The lighter of the two comes next. If they weigh the same, the more profitable one does.
        if taking == with_room_count:
            takes_item = False
        elif leaving == old_count:
            takes_item = True
        elif old[WEIGHT, taking] + item_weight == old[WEIGHT, leaving]:
            takes_item = old[PROFIT, taking] + item_profit > old[PROFIT, leaving]
        else:
            takes_item = old[WEIGHT, taking] + item_weight < old[WEIGHT, leaving]

        if takes_item:
            weight = old[WEIGHT, taking] + item_weight
            profit = old[PROFIT, taking] + item_profit
            source = taken_source(taking)
            taking += 1
        else:
            weight = old[WEIGHT, leaving]
            profit = old[PROFIT, leaving]
            source = leaving
            leaving += 1

        # No earlier packing is heavier, so this one is of use only if it earns more than all of them.
        if count == 0 or profit > new[PROFIT, count - 1]:
            new[WEIGHT, count] = weight
            new[PROFIT, count] = profit
            sources[count] = source
            count += 1
    return count


@jitable
def drop_weak(kernel: Any, item: int, packings: Array, sources: Array, count: int, profit_to_reach: int) -> int:
    """Keep the packings that might reach `profit_to_reach` with the items before `item`. Returns how many.

    What those items can add has an upper limit, known as Dantzig's bound. Take them in order while they fit whole,
    then fill the room with a fraction of the next. No real choice of them earns more.
    """
    weight_before = kernel.weight_before  # [i]: of the first i items together
    profit_before = kernel.profit_before
    whole_items = item  # the items 0 to whole_items − 1 fit whole; packings get heavier, so this only falls
    kept = 0
    for packing in range(count):
        weight = packings[WEIGHT, packing]
        profit = packings[PROFIT, packing]
        room = kernel.capacity - weight
        while weight_before[whole_items] > room:
            whole_items -= 1

        # Floats will do, since no proof rests on the table.
        bound = float(profit + profit_before[whole_items])
        if whole_items < item:
            profit_per_weight = kernel.profits[whole_items] / kernel.weights[whole_items]
            bound += (room - weight_before[whole_items]) * profit_per_weight

        if bound >= profit_to_reach:
            packings[WEIGHT, kept] = weight
            packings[PROFIT, kept] = profit
            sources[kept] = sources[packing]
            kept += 1
    return kept


@jitable
def thin(packings: Array, sources: Array, count: int, most: int, ratio: float) -> int:
    """Shorten a list to at most `most` packings, and return its new length.

    The packings fall into *groups*, and one of each group stays. Within a group, weights differ by less than `span`.
    The heaviest always earns most, but it uses up more room, which is worth `ratio` a unit. So the one that stays is
    the one with the highest *surplus*: its profit, less the worth of its room.
    """
    target = most * 3 // 4  # the rest is for the last packing, and so that the next list may need no thinning
    span = 1  # doubled until the groups are few enough
    while count_groups(packings, count, span) > target:
        span *= 2

    groups = 0
    group_weight = 0  # of the first packing in the current group
    best_surplus = 0.0  # in the current group
    for packing in range(count):
        weight = packings[WEIGHT, packing]
        profit = packings[PROFIT, packing]
        surplus = profit - ratio * weight

        # The last packing is the best answer when there is plenty of room, so it gets a group of its own.
        is_last = packing == count - 1
        begins_group = packing == 0 or weight - group_weight >= span or is_last
        if begins_group:
            groups += 1
            group_weight = weight
        if begins_group or surplus > best_surplus:
            best_surplus = surplus
            slot = groups - 1  # never after `packing`, so nothing unread is overwritten
            packings[WEIGHT, slot] = weight
            packings[PROFIT, slot] = profit
            sources[slot] = sources[packing]
    return groups


@jitable
def count_groups(packings: Array, count: int, span: int) -> int:
    """A new group begins with each packing that is at least `span` heavier than the first of the group before."""
    groups = 1
    group_weight = packings[WEIGHT, 0]
    for packing in range(count):
        if packings[WEIGHT, packing] - group_weight >= span:
            groups += 1
            group_weight = packings[WEIGHT, packing]
    return groups


@jitable
def store(table: Table, item: int, start: int, packings: Array, sources: Array, count: int) -> None:
    """Copy the item's finished list into the table: its sources, and at an entrance also its weights and profits."""
    table.starts[item] = start
    for packing in range(count):
        table.sources[start + packing] = sources[packing]

    is_entrance = item % table.stride == 0
    if is_entrance:
        entrance = item // table.stride
        table.counts[entrance] = count
        for packing in range(count):
            table.sums[entrance, WEIGHT, packing] = packings[WEIGHT, packing]
            table.sums[entrance, PROFIT, packing] = packings[PROFIT, packing]


# Using the table


@jitable
def best_packing(table: Table, entrance: int, room: int) -> int:
    """The number of the most profitable packing in the entrance's list that fits.

    With NO_PACKING, the rollout keeps what greedy chose.
    """
    fitting = count_fitting(table.sums[entrance], table.counts[entrance], room)
    if fitting == 0:  # the light ones were dropped as weak, or thinned out
        return NO_PACKING
    return fitting - 1


@jitable
def count_fitting(packings: Array, count: int, room: int) -> int:
    """How many packings of a list weigh at most `room`. They are its first ones, so a binary search finds that."""
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if packings[WEIGHT, middle] <= room:
            low = middle + 1
        else:
            high = middle
    return low


@jitable
def unpack(table: Table, first: int, packing: int, values: Array) -> None:
    """Write out a packing from the list of item `first`: `values[item]` becomes 1 if it takes the item, else 0."""
    items = len(table.starts)
    for item in range(first, items):
        source = int(table.sources[table.starts[item] + packing])
        is_taken, packing = read_source(source)
        values[item] = 1 if is_taken else 0


@jitable
def taken_source(packing: int) -> int:
    """A source is a packing's number in the next item's list. If the item is taken, its sign bit is set as well."""
    return packing + _SIGN_BIT


@jitable
def read_source(source: int) -> tuple[bool, int]:
    """Whether the item is taken, and the packing's number."""
    if source < 0:
        return True, source - _SIGN_BIT
    return False, source
