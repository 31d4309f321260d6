"""0-1 knapsack over items in order of profit per weight: Dantzig's bound and the greedy fill."""

from typing import NamedTuple

from ...search.engine.arrays import Array, Engine
from ...search.engine.codes import ALLOWED, GAIN, KEY
from ...search.engine.compiling.jit import jitable, jitable_methods
from ...search.engine.phases import complete_at_random
from ...search.engine.random import random_below
from . import endgame

LEAVE, TAKE = 0, 1
TOO_HEAVY = 1
ROOM, PROFIT = range(2)
SKIP_SCALES = 9


@jitable_methods
class KnapsackKernel(NamedTuple):
    profits: Array
    weights: Array
    profit_before: Array  # [i]: the sum of profits[:i]
    weight_before: Array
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
        return TOO_HEAVY if value == TAKE and self.weights[item] > state[ROOM] else ALLOWED

    def bound(self, state: Array, item: int) -> int:
        """Whole items up to the break item, and the fraction of it that fits, rounded down."""
        if state[ROOM] < 0:
            return state[PROFIT]
        end = self.break_item(item, state[ROOM])
        bound = state[PROFIT] + self.profit_before[end] - self.profit_before[item]
        if end < len(self.weights):
            left = state[ROOM] - (self.weight_before[end] - self.weight_before[item])
            bound += fraction_of(self.profits[end], left, self.weights[end])
        return bound

    def describe(self, state: Array, row: Array) -> int:
        row[KEY], row[GAIN] = state[ROOM], state[PROFIT]
        return 0

    def complete(self, engine: Engine, item: int) -> int:
        room, profit = engine.state[ROOM], engine.state[PROFIT]
        complete_greedily(self, engine, item)
        if len(self.table.counts) and room >= 0:
            improve_by_table(self, engine, item, room, profit)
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
        end = self.break_item(item, room)
        room -= self.weight_before[end] - self.weight_before[item]
        profit = self.profit_before[end] - self.profit_before[item]
        while end < len(self.weights):
            if self.weights[end] <= room:
                room -= self.weights[end]
                profit += self.profits[end]
                end += 1
            else:
                end = self.next_lighter[end]
        return profit

    def break_item(self, item: int, room: int) -> int:
        """Taking everything from `item` on: the first that does not fit, or the number of items."""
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
    if float(profit) * float(part) < 2.0**62:
        return profit * part // whole
    # Long multiplication, in digits as wide as 62 bits allow.
    bits = 1
    while whole >> (61 - bits) == 0:
        bits += 1
    quotient = remainder = 0
    for shift in range(60 // bits * bits, -1, -bits):
        remainder = (remainder << bits) + part * ((profit >> shift) & ((1 << bits) - 1))
        quotient = (quotient << bits) + remainder // whole
        remainder %= whole
    return quotient


@jitable
def complete_greedily(kernel: KnapsackKernel, engine: Engine, item: int) -> None:
    state = engine.state
    room, profit = state[ROOM], state[PROFIT]
    # The root's rollout is not varied, so that one iteration equals the stand-alone heuristic.
    if engine.options.randomised and item > 0:
        leave_all(engine, item)
        fill_with_variations(kernel, engine, item)
        if state[PROFIT] > profit + kernel.greedy_profit(item, room):
            return
        state[ROOM], state[PROFIT] = room, profit
    leave_all(engine, item)
    fill(kernel, engine, item, len(kernel.weights))


@jitable
def improve_by_table(kernel: KnapsackKernel, engine: Engine, item: int, room: int, profit: int) -> None:
    """Keep the rollout up to the table's next entrance, and take the rest from the table if that earns more."""
    table, state = kernel.table, engine.state
    entrance = (item + table.stride - 1) // table.stride
    if entrance >= len(table.counts):
        return
    first = entrance * table.stride
    for level in range(item, first):
        room -= engine.values[level] * kernel.weights[level]
        profit += engine.values[level] * kernel.profits[level]
    packing = endgame.best_packing(table, entrance, room)
    if packing >= 0 and profit + table.sums[entrance, endgame.PROFIT, packing] > state[PROFIT]:
        state[ROOM] = room - table.sums[entrance, endgame.WEIGHT, packing]
        state[PROFIT] = profit + table.sums[entrance, endgame.PROFIT, packing]
        engine.progress.endgame_depth = first
        # Following the packing takes far longer than finding it, and few rollouts are ever looked at.
        if engine.options.detailed or -state[PROFIT] < engine.progress.best:
            endgame.unpack(table, first, packing, engine.values)


@jitable
def fill(kernel: KnapsackKernel, engine: Engine, item: int, all_out_until: int) -> None:
    """Take each item from `item` on that fits."""
    run = min(all_out_until, kernel.break_item(item, engine.state[ROOM]))
    take_all(kernel, engine, item, run)
    top_up(kernel, engine, run, len(kernel.weights))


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
    items = all_out_until = len(kernel.weights)
    end = kernel.break_item(first, engine.state[ROOM])
    if end < items and random_below(engine.random, 2):
        all_out_until = force_in(kernel, engine, end)

    item = first
    if first < end < items and random_below(engine.random, 2):
        item = take_with_skips(kernel, engine, first, end - first, all_out_until)
    fill(kernel, engine, item, all_out_until)
    top_up(kernel, engine, first, item)


@jitable
def force_in(kernel: KnapsackKernel, engine: Engine, first: int) -> int:
    """Take a random item from `first` on, or all those no heavier than it. Returns where they begin."""
    items = len(kernel.weights)
    drawn = first + random_below(engine.random, items - first)
    start, end = (first, items) if random_below(engine.random, 2) else (drawn, drawn + 1)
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
def take_with_skips(kernel: KnapsackKernel, engine: Engine, item: int, span: int, limit: int) -> int:
    """Take runs of items with one passed over after each, while they fit; return the next item.

    The skips number 1, 2, 4, ... and are spread over the `span` items that greedy would take.
    """
    skips = 1 << random_below(engine.random, SKIP_SCALES)
    spacing = max(2, span // skips)
    for _ in range(skips):
        end = item + random_below(engine.random, spacing)
        if end >= limit or kernel.weight_before[end] - kernel.weight_before[item] > engine.state[ROOM]:
            break
        take_all(kernel, engine, item, end)
        item = end + 1
    return item
