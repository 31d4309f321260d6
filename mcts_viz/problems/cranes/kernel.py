"""Quay cranes: the left-to-right sweep, its bounds, Theorem 1, and the full model's feasibility.

The state is a header, then each crane's earliestTime, then each decided bay's crane and start.
"""

from typing import NamedTuple

from ...search.engine.arrays import Array, Engine
from ...search.engine.codes import ALLOWED, GAIN, KEY, NOT_IN_RELAXATION
from ...search.engine.compiling.jit import jitable, jitable_methods
from ...search.engine.phases import complete_at_random
from ...search.engine.random import random_below

OFF_THE_EDGE, TIED = NOT_IN_RELAXATION, 1

# The header. The first three hold the bay of the first violation, or NONE.
EDGE_BAY, SPACING_BAY, SPACING_PARTNER, EARLIEST_SUM, WIDEST_LEAD, EARLIEST = range(6)
NONE = -1

# Exact-fill rollouts try the subsets of this many bays.
LOOKAHEAD = 12
# With fewer bays a crane than this, the subsets are too few and exact fills do worse than greedy.
SHORTEST_BLOCK = 8


@jitable_methods
class CraneKernel(NamedTuple):
    times: Array
    work_left: Array  # [b]: the sum of times[b:]
    longest_left: Array  # [b]: the maximum of times[b:]
    cranes: int
    fullest: Array  # [b, room]: the most work within that room that some of bays b and on add up to; mostly empty

    def start(self, state: Array) -> None:
        for index in range(EARLIEST + self.cranes):
            state[index] = 0
        state[EDGE_BAY] = state[SPACING_BAY] = NONE

    def apply(self, state: Array, bay: int, crane: int) -> None:
        if state[EDGE_BAY] == NONE and not self.first_crane(bay) <= crane <= self.last_crane(bay):
            state[EDGE_BAY] = bay
        if state[SPACING_BAY] == NONE:
            partner = self.too_close_to(state, bay, crane)
            if partner != NONE:
                state[SPACING_BAY] = bay
                state[SPACING_PARTNER] = partner
        state[WIDEST_LEAD] = max(state[WIDEST_LEAD], bay - crane)
        state[self.bay_slot(bay)] = crane
        state[self.bay_slot(bay) + 1] = state[EARLIEST + crane]

        # Every crane to the left has to wait for this one.
        finish = state[EARLIEST + crane] + self.times[bay]
        while crane >= 0 and state[EARLIEST + crane] < finish:
            state[EARLIEST_SUM] += finish - state[EARLIEST + crane]
            state[EARLIEST + crane] = finish
            crane -= 1

    def rule(self, state: Array, bay: int, crane: int) -> int:
        if not self.first_crane(bay) <= crane <= self.last_crane(bay):
            return OFF_THE_EDGE
        # Theorem 1, guarded: the crane to the left must itself be allowed on this bay.
        if crane > self.first_crane(bay) and state[EARLIEST + crane - 1] == state[EARLIEST + crane]:
            return TIED
        return ALLOWED

    def bound(self, state: Array, bay: int) -> int:
        bound = max(
            self.longest_bay_bound(state[EARLIEST + self.cranes - 1], bay),
            self.workload_bound(state[EARLIEST], state[EARLIEST_SUM], bay),
        )
        return self.whole_bay_bound(state, bay, bound) if 0 < bay < len(self.fullest) else bound

    def describe(self, state: Array, row: Array) -> int:
        """A node that already breaks a rule must not stand in for one that does not."""
        row[GAIN] = 0 if self.is_hopeless(state) else 2 if self.is_feasible(state) else 1
        for crane in range(self.cranes):
            row[KEY + crane] = state[EARLIEST + crane]
        return 0

    def complete(self, engine: Engine, bay: int) -> int:
        options, best = engine.options, engine.progress.best
        target = self.bound(engine.state, bay)
        # The bound is seldom attainable, and aiming a little higher often ends lower.
        if options.randomised and bay > 0 and target < best < options.worst:
            target += random_below(engine.random, int(min(best - target, 2**30)))
        if options.exact_fill and len(self.times) >= SHORTEST_BLOCK * self.cranes:
            bay = fill_exactly(self, engine, bay, target)
        return complete_greedily(self, engine, bay, max(target, self.bound(engine.state, bay)))

    def complete_at_random(self, engine: Engine, bay: int) -> int:
        return complete_at_random(engine, self, bay)

    def is_opponents_turn(self, state: Array, bay: int) -> bool:
        return False

    def is_complete(self, state: Array, bay: int) -> bool:
        return bay == len(self.times)

    def is_broken(self, state: Array) -> bool:
        return not self.is_feasible(state)

    def is_hopeless(self, state: Array) -> bool:
        # Broken spacing is not: a crane could wait, and Theorem 1 may have relied on this branch.
        return state[EDGE_BAY] != NONE

    def is_feasible(self, state: Array) -> bool:
        return state[EDGE_BAY] == NONE and state[SPACING_BAY] == NONE

    def objective(self, state: Array) -> int:
        return state[EARLIEST]

    def first_crane(self, bay: int) -> int:
        return max(0, bay - (len(self.times) - self.cranes))

    def last_crane(self, bay: int) -> int:
        return min(bay, self.cranes - 1)

    def bay_slot(self, bay: int) -> int:
        return EARLIEST + self.cranes + 2 * bay

    def longest_bay_bound(self, first_free: int, bay: int) -> int:
        """The longest bay left, started when the first crane is free."""
        return first_free + self.longest_left[bay]

    def workload_bound(self, last_free: int, earliest_sum: int, bay: int) -> int:
        """The work left, poured over the cranes until all are level."""
        excess = self.work_left[bay] - (self.cranes * last_free - earliest_sum)
        if excess <= 0:
            return last_free
        sharing = min(self.cranes, len(self.times) - bay)
        return last_free + (excess + sharing - 1) // sharing

    def whole_bay_bound(self, state: Array, bay: int, low: int) -> int:
        """The first time from `low` on by which the cranes can take all the work left, if each takes whole bays."""
        high = low + self.longest_left[bay]  # no crane is ever that far from full
        middle = low  # which is mostly the answer
        while low < high:
            if self.whole_bay_work(state, bay, middle) >= self.work_left[bay]:
                high = middle
            else:
                low = middle + 1
            middle = (low + high) // 2
        return low

    def whole_bay_work(self, state: Array, bay: int, until: int) -> int:
        work = 0
        for crane in range(self.cranes):
            work += self.fullest[bay, min(until - state[EARLIEST + crane], self.fullest.shape[1] - 1)]
        return work

    def waiting_caused(self, state: Array, crane: int, finish: int) -> int:
        """How long the cranes to the left would stand idle until `finish`."""
        waiting = 0
        while crane > 0 and state[EARLIEST + crane - 1] < finish:
            crane -= 1
            waiting += finish - state[EARLIEST + crane]
        return waiting

    def bound_after(self, state: Array, bay: int, crane: int) -> int:
        finish = state[EARLIEST + crane] + self.times[bay]
        earliest_sum = state[EARLIEST_SUM] + self.times[bay] + self.waiting_caused(state, crane, finish)
        first_free = finish if crane == self.cranes - 1 else state[EARLIEST + self.cranes - 1]
        return max(
            self.longest_bay_bound(first_free, bay + 1),
            self.workload_bound(max(finish, state[EARLIEST]), earliest_sum, bay + 1),
        )

    def too_close_to(self, state: Array, bay: int, crane: int) -> int:
        """An earlier bay, worked at the same time, that leaves no room for the cranes between; or NONE."""
        if state[WIDEST_LEAD] <= bay - crane:
            return NONE
        start = state[EARLIEST + crane]
        for other in range(bay - 1, max(-1, bay - crane), -1):
            other_start = state[self.bay_slot(other) + 1]
            if (
                crane - state[self.bay_slot(other)] > bay - other
                and other_start < start + self.times[bay]
                and start < other_start + self.times[other]
            ):
                return other
        return NONE


@jitable
def complete_greedily(kernel: CraneKernel, engine: Engine, first_bay: int, bound: int) -> int:
    """Give each bay the crane with the lowest bound, the lowest crane on a tie.

    Bounds up to `bound` count as tied; for the paper's rule it is the current bound.
    """
    state, bays = engine.state, len(kernel.times)
    for bay in range(first_bay, bays):
        crane = NONE
        # While as many bays as cranes remain the bound cannot fall, so keeping it is the best there is.
        if bays - bay > kernel.cranes:
            crane = first_to_keep(kernel, state, bay, bound, engine.options.spacing_aware)
        if crane == NONE:
            crane = lowest_bound(kernel, state, bay, engine.options.spacing_aware)
            bound = kernel.bound_after(state, bay, crane)
        kernel.apply(state, bay, crane)
        engine.values[bay] = crane
    return bays


@jitable
def first_to_keep(kernel: CraneKernel, state: Array, bay: int, bound: int, spaced: bool) -> int:
    """The lowest crane with which the bound stays at `bound`, found without dividing; or NONE."""
    spare = kernel.cranes * bound - state[EARLIEST_SUM] - kernel.work_left[bay]
    for crane in range(kernel.last_crane(bay) + 1):
        finish = state[EARLIEST + crane] + kernel.times[bay]
        if (
            finish <= bound
            and kernel.waiting_caused(state, crane, finish) <= spare
            and (crane < kernel.cranes - 1 or kernel.longest_bay_bound(finish, bay + 1) <= bound)
            and not (spaced and kernel.too_close_to(state, bay, crane) != NONE)
        ):
            return crane
    return NONE


@jitable
def lowest_bound(kernel: CraneKernel, state: Array, bay: int, spaced: bool) -> int:
    """If `spaced`, a crane that would break spacing is skipped, unless all would."""
    best, best_bound, best_breaks = NONE, 0, False
    for crane in range(kernel.first_crane(bay), kernel.last_crane(bay) + 1):
        bound = kernel.bound_after(state, bay, crane)
        breaks = spaced and kernel.too_close_to(state, bay, crane) != NONE
        if best == NONE or (best_breaks and not breaks) or (breaks == best_breaks and bound < best_bound):
            best, best_bound, best_breaks = crane, bound, breaks
    return best


@jitable
def fill_exactly(kernel: CraneKernel, engine: Engine, bay: int, target: int) -> int:
    """Fill the cranes from the left, each as close to `target` as a subset of the next few bays allows.

    Bays that a crane passes over go to its neighbour. Returns the first bay left to the greedy rule.
    """
    state, bays = engine.state, len(kernel.times)
    for crane in range(kernel.cranes - 1):
        # Take bays outright until the room left is about half of the look-ahead's work.
        last = bays - (kernel.cranes - 1 - crane)
        while bay < last:
            window = kernel.work_left[bay] - kernel.work_left[min(bay + LOOKAHEAD, last)]
            room = target - state[EARLIEST + crane]
            if kernel.times[bay] > room or (crane < bay and 2 * (room - kernel.times[bay]) < window):
                break
            if kernel.too_close_to(state, bay, crane) != NONE:
                return bay
            kernel.apply(state, bay, crane)
            engine.values[bay] = crane
            bay += 1
        if crane >= bay:
            return bay
        subset = fullest_subset(kernel.times[bay : min(bay + LOOKAHEAD, last)], target - state[EARLIEST + crane])
        while subset:
            chosen = crane if subset & 1 else crane + 1
            if kernel.too_close_to(state, bay, chosen) != NONE:
                return bay
            kernel.apply(state, bay, chosen)
            engine.values[bay] = chosen
            bay += 1
            subset >>= 1
    return bay


@jitable
def fullest_subset(times: Array, room: int) -> int:
    """As bits, the subset with the greatest sum within `room`. Depth first, so early bays are preferred."""
    best = best_load = subset = load = index = 0
    while True:
        for index in range(index, len(times)):  # noqa: B020
            if load + times[index] <= room:
                load += times[index]
                subset |= 1 << index
        if load > best_load:
            best, best_load = subset, load
        if subset == 0 or best_load == room:
            return best
        index = len(times) - 1
        while not subset >> index & 1:
            index -= 1
        subset ^= 1 << index
        load -= times[index]
        index += 1
