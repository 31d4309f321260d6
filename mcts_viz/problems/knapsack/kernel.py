"""The rules of the 0-1 knapsack: its bound and its rollouts.

The items are in order of profit per weight, the best first, and depth i decides item i. Taking them in that order, the
first that does not fit is the *break item*. The *greedy fill* goes on past it, and takes each later item that fits.
"""

from typing import NamedTuple

from ...search.engine.arrays import Array, Engine
from ...search.engine.codes import ALLOWED, GAIN, KEY
from ...search.engine.compiling.jit import jitable, jitable_methods
from ...search.engine.phases import complete_at_random
from ...search.engine.random import flip_coin, random_below
from ...search.engine.tree import cost_of
from . import endgame

LEAVE, TAKE = 0, 1  # an item's values
TOO_HEAVY = 1  # the number of the only reduction
ROOM, PROFIT = 0, 1  # the places in a state: the capacity that is left, and the profit so far

SKIP_SCALES = 9  # a varied rollout passes over up to 1, 2, 4, ... or 2^8 items
_SAFE_BITS = 62  # two numbers of this many bits can be added in 64 with a sign


@jitable_methods
class KnapsackKernel(NamedTuple):
    profits: Array
    weights: Array
    profit_before: Array  # [i]: the sum of profits[:i]
    weight_before: Array  # [i]: the sum of weights[:i]
    next_lighter: Array  # [i]: the first later item that weighs less than item i
    capacity: int
    table: endgame.Table  # empty unless the search has the endgame switch

    def start(self, state: Array) -> None:
        state[ROOM] = self.capacity
        state[PROFIT] = 0

    def apply(self, state: Array, item: int, value: int) -> None:
        if value == TAKE:
            state[ROOM] -= self.weights[item]
            state[PROFIT] += self.profits[item]

    def rule(self, state: Array, item: int, value: int) -> int:
        if value == TAKE and self.weights[item] > state[ROOM]:
            return TOO_HEAVY
        return ALLOWED

    def bound(self, state: Array, item: int) -> int:
        """Dantzig's bound: whole items up to the break item, and the fraction of it that fits, rounded down."""
        room = state[ROOM]
        if room < 0:
            return state[PROFIT]
        break_item = self.break_item(item, room)
        bound = state[PROFIT] + self.profit_before[break_item] - self.profit_before[item]
        if break_item < len(self.weights):
            room -= self.weight_before[break_item] - self.weight_before[item]
            bound += fraction_of(self.profits[break_item], room, self.weights[break_item])
        return bound

    def describe(self, state: Array, row: Array) -> int:
        row[KEY] = state[ROOM]
        row[GAIN] = state[PROFIT]
        return 0  # no key is kept outside the rows

    def complete(self, engine: Engine, item: int) -> int:
        node_room = engine.state[ROOM]
        node_profit = engine.state[PROFIT]
        complete_greedily(self, engine, item)
        has_table = len(self.table.counts) > 0
        if has_table and node_room >= 0:
            improve_by_table(self, engine, item, node_room, node_profit)
        return len(self.weights)

    def complete_at_random(self, engine: Engine, item: int) -> int:
        return complete_at_random(engine, self, item)

    def is_opponents_turn(self, state: Array, item: int) -> bool:
        return False

    def is_complete(self, state: Array, item: int) -> bool:
        return item == len(self.weights)

    def is_broken(self, state: Array) -> bool:
        return state[ROOM] < 0

    def is_hopeless(self, state: Array) -> bool:
        return state[ROOM] < 0

    def is_feasible(self, state: Array) -> bool:
        return state[ROOM] >= 0

    def objective(self, state: Array) -> int:
        return state[PROFIT]

    def greedy_profit(self, item: int, room: int) -> int:
        """What the greedy fill would add, without making it."""
        break_item = self.break_item(item, room)
        room -= self.weight_before[break_item] - self.weight_before[item]
        profit = self.profit_before[break_item] - self.profit_before[item]
        later = break_item
        while later < len(self.weights):
            if self.weights[later] <= room:
                room -= self.weights[later]
                profit += self.profits[later]
                later += 1
            else:
                later = self.next_lighter[later]  # the items between cannot fit either
        return profit

    def break_item(self, item: int, room: int) -> int:
        """Taking everything from `item` on: the first that does not fit, or the number of items. A binary search."""
        limit = self.weight_before[item] + room
        low, high = item, len(self.weights)
        while low < high:
            middle = (low + high + 1) // 2
            if self.weight_before[middle] <= limit:
                low = middle
            else:
                high = middle - 1
        return low


@jitable
def fraction_of(profit: int, part: int, whole: int) -> int:
    """profit · part // whole for part < whole, exactly, also where the product passes 64 bits."""
    if float(profit) * float(part) < 2.0**_SAFE_BITS:
        return profit * part // whole

    # Multiply and divide as on paper, one digit of the profit at a time, from the highest.
    # The digits are as wide as they can be while a digit times `whole` is still safe.
    digit_bits = 1
    while whole < 1 << (_SAFE_BITS - 1 - digit_bits):
        digit_bits += 1
    digit_mask = (1 << digit_bits) - 1
    highest_shift = (_SAFE_BITS - 2) // digit_bits * digit_bits

    quotient = 0
    remainder = 0
    for shift in range(highest_shift, -1, -digit_bits):
        digit = (profit >> shift) & digit_mask
        remainder = (remainder << digit_bits) + part * digit
        quotient = (quotient << digit_bits) + remainder // whole
        remainder %= whole
    return quotient


@jitable
def complete_greedily(kernel: KnapsackKernel, engine: Engine, item: int) -> None:
    """The greedy fill. With `randomised`, a variation of it is tried first, and kept if it earns more."""
    state = engine.state
    node_room = state[ROOM]
    node_profit = state[PROFIT]
    # The root's rollout is not varied, so that one iteration equals the stand-alone heuristic.
    if engine.options.randomised and item > 0:
        leave_all(engine, item)
        fill_with_variations(kernel, engine, item)
        if state[PROFIT] > node_profit + kernel.greedy_profit(item, node_room):
            return
        state[ROOM] = node_room
        state[PROFIT] = node_profit
    leave_all(engine, item)
    fill(kernel, engine, item, len(kernel.weights))


@jitable
def improve_by_table(kernel: KnapsackKernel, engine: Engine, item: int, room: int, profit: int) -> None:
    """Keep the rollout up to the table's next entrance, and take the rest from the table if that earns more.

    The rollout began at `item`, with this room and profit.
    """
    table, state = kernel.table, engine.state
    entrance = (item + table.stride - 1) // table.stride  # item / stride, rounded up
    if entrance >= len(table.counts):
        return
    entrance_item = entrance * table.stride
    for kept in range(item, entrance_item):
        if engine.values[kept] == TAKE:
            room -= kernel.weights[kept]
            profit += kernel.profits[kept]

    packing = endgame.best_packing(table, entrance, room)
    if packing == endgame.NO_PACKING:
        return
    profit += table.sums[entrance, endgame.PROFIT, packing]
    if profit <= state[PROFIT]:
        return
    state[ROOM] = room - table.sums[entrance, endgame.WEIGHT, packing]
    state[PROFIT] = profit
    engine.progress.endgame_depth = entrance_item

    # Unpacking takes far longer than finding the packing. So it is only done for a rollout that is shown or kept.
    if engine.options.detailed or cost_of(engine.options, profit) < engine.progress.best:
        endgame.unpack(table, entrance_item, packing, engine.values)


@jitable
def fill(kernel: KnapsackKernel, engine: Engine, item: int, all_out_until: int) -> None:
    """Take each item from `item` on that fits.

    Up to the break item they can be taken in one go, but only before `all_out_until`: later ones may be in already.
    """
    end_of_run = min(all_out_until, kernel.break_item(item, engine.state[ROOM]))
    take_all(kernel, engine, item, end_of_run)
    top_up(kernel, engine, end_of_run, len(kernel.weights))


@jitable
def leave_all(engine: Engine, item: int) -> None:
    rest = engine.values[item:]
    for index in range(len(rest)):
        rest[index] = LEAVE


@jitable
def take_all(kernel: KnapsackKernel, engine: Engine, item: int, end: int) -> None:
    # Indexing a slice from 0 lets the compiler vectorise the loop.
    taken = engine.values[item:end]
    for index in range(len(taken)):
        taken[index] = TAKE
    engine.state[ROOM] -= kernel.weight_before[end] - kernel.weight_before[item]
    engine.state[PROFIT] += kernel.profit_before[end] - kernel.profit_before[item]


@jitable
def top_up(kernel: KnapsackKernel, engine: Engine, item: int, end: int) -> None:
    """Take, in order, each item before `end` that is still out and fits."""
    while item < end:
        if kernel.weights[item] > engine.state[ROOM]:
            item = kernel.next_lighter[item]
            continue
        if engine.values[item] == LEAVE:
            engine.values[item] = TAKE
            kernel.apply(engine.state, item, TAKE)
        item += 1


@jitable
def fill_with_variations(kernel: KnapsackKernel, engine: Engine, first: int) -> None:
    """The greedy fill, varied by two coin flips: force late items in, and pass over early ones."""
    items = len(kernel.weights)
    break_item = kernel.break_item(first, engine.state[ROOM])
    all_fit = break_item == items

    all_out_until = items
    if not all_fit and flip_coin(engine.random):
        all_out_until = force_in(kernel, engine, break_item)

    item = first
    greedy_run = break_item - first
    if not all_fit and greedy_run > 0 and flip_coin(engine.random):
        item = take_with_skips(kernel, engine, first, greedy_run, all_out_until)

    fill(kernel, engine, item, all_out_until)
    top_up(kernel, engine, first, item)  # those that were passed over may still fit


@jitable
def force_in(kernel: KnapsackKernel, engine: Engine, first: int) -> int:
    """Draw an item from `first` on. By a coin flip, take it alone or all from `first` on that are no heavier.

    Only what fits is taken. Returns the first item that may now be in.
    """
    items = len(kernel.weights)
    drawn = first + random_below(engine.random, items - first)
    if flip_coin(engine.random):
        start, end = first, items
    else:
        start, end = drawn, drawn + 1

    item = start
    while item < end:
        if kernel.weights[item] <= min(kernel.weights[drawn], engine.state[ROOM]):
            engine.values[item] = TAKE
            kernel.apply(engine.state, item, TAKE)
            item += 1
        else:
            item = kernel.next_lighter[item]
    return start


@jitable
def take_with_skips(kernel: KnapsackKernel, engine: Engine, item: int, greedy_run: int, all_out_until: int) -> int:
    """Take runs of items and pass over one after each, while the runs fit. Returns the next item.

    The skips are spread over the `greedy_run` items that greedy would take in a row.
    """
    skips = 1 << random_below(engine.random, SKIP_SCALES)  # a power of two
    spacing = max(2, greedy_run // skips)
    for _ in range(skips):
        skipped = item + random_below(engine.random, spacing)
        if skipped >= all_out_until:
            break
        run_weight = kernel.weight_before[skipped] - kernel.weight_before[item]
        if run_weight > engine.state[ROOM]:
            break
        take_all(kernel, engine, item, skipped)
        item = skipped + 1
    return item
