"""The rules of quay cranes: the schedule that a choice of cranes gives, its bounds and its rollouts.

The cranes share a rail, so they cannot pass each other. They all sweep the ship from left to right. Depth b gives bay b
to a crane, which starts it at its *earliest time*: when it is free, and no crane to its right is still in the way.
So earliest times never rise from left to right, and that of crane 0 is the makespan so far.

A crane also needs a bay to stand at, which makes two more constraints:

- *Edge*: a crane must leave a bay for each crane between it and either end of the ship.
- *Spacing*: two cranes at work at the same time must leave a bay for each crane between them.

The relaxation keeps the first and drops the second.
"""

from typing import NamedTuple

from ...search.engine.arrays import Array, Engine
from ...search.engine.codes import ALLOWED, GAIN, KEY, NOT_IN_RELAXATION
from ...search.engine.compiling.jit import jitable, jitable_methods
from ...search.engine.phases import complete_at_random
from ...search.engine.random import random_below

# Why `rule` removes a crane.
OFF_THE_EDGE = NOT_IN_RELAXATION
TIED = 1  # its left neighbour is free at the same time, and holds up fewer cranes

NO_BAY = -1
NO_CRANE = -1

# The places in a state.
EDGE_BAY = 0  # the first bay that broke the edge constraint, or NO_BAY
SPACING_BAY = 1  # the first bay that broke spacing, or NO_BAY
SPACING_PARTNER = 2  # the earlier bay that it was too close to
EARLIEST_SUM = 3  # of all cranes' earliest times
WIDEST_LEAD = 4  # the greatest bay − crane so far. See `too_close_to`
EARLIEST = 5  # from here on, each crane's earliest time
# After those, each decided bay has a slot with these two places. See `bay_slot`.
CRANE, START = 0, 1
SLOT_SIZE = 2

# A state's gain, for merging. A node that already breaks a constraint must not stand in for one that does not.
BREAKS_EDGE, BREAKS_SPACING, BREAKS_NOTHING = 0, 1, 2

_WIDEST_DRAW = 2**30  # `random_below` needs a limit below 2^31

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
    # [b, room]: the most work within that room that some of the bays from b on add up to.
    fullest: Array  # empty unless the search uses the whole-bay bound

    def start(self, state: Array) -> None:
        for index in range(EARLIEST + self.cranes):
            state[index] = 0
        state[EDGE_BAY] = NO_BAY
        state[SPACING_BAY] = NO_BAY

    def apply(self, state: Array, bay: int, crane: int) -> None:
        if state[EDGE_BAY] == NO_BAY and not self.first_crane(bay) <= crane <= self.last_crane(bay):
            state[EDGE_BAY] = bay
        if state[SPACING_BAY] == NO_BAY:
            partner = self.too_close_to(state, bay, crane)
            if partner != NO_BAY:
                state[SPACING_BAY] = bay
                state[SPACING_PARTNER] = partner
        state[WIDEST_LEAD] = max(state[WIDEST_LEAD], bay - crane)

        start = state[EARLIEST + crane]
        slot = self.bay_slot(bay)
        state[slot + CRANE] = crane
        state[slot + START] = start

        # This crane is busy until the bay is done, and every crane to its left has to wait for it.
        finish = start + self.times[bay]
        held_up = crane
        while held_up >= 0 and state[EARLIEST + held_up] < finish:
            state[EARLIEST_SUM] += finish - state[EARLIEST + held_up]
            state[EARLIEST + held_up] = finish
            held_up -= 1

    def rule(self, state: Array, bay: int, crane: int) -> int:
        first_crane = self.first_crane(bay)
        if not first_crane <= crane <= self.last_crane(bay):
            return OFF_THE_EDGE
        # The paper's Theorem 1. It only holds if the crane to the left is itself allowed on this bay.
        if crane > first_crane and state[EARLIEST + crane - 1] == state[EARLIEST + crane]:
            return TIED
        return ALLOWED

    def bound(self, state: Array, bay: int) -> int:
        first_free = state[EARLIEST + self.cranes - 1]
        last_free = state[EARLIEST]
        bound = max(
            self.longest_bay_bound(first_free, bay),
            self.workload_bound(last_free, state[EARLIEST_SUM], bay),
        )
        is_in_the_table = bay < len(self.fullest)  # never, if the whole-bay bound is off
        if bay > 0 and is_in_the_table:
            return self.whole_bay_bound(state, bay, bound)
        return bound

    def describe(self, state: Array, row: Array) -> int:
        if self.is_hopeless(state):
            row[GAIN] = BREAKS_EDGE
        elif self.is_broken(state):
            row[GAIN] = BREAKS_SPACING
        else:
            row[GAIN] = BREAKS_NOTHING
        for crane in range(self.cranes):
            row[KEY + crane] = state[EARLIEST + crane]
        return 0  # no key is kept outside the rows

    def complete(self, engine: Engine, bay: int) -> int:
        """A rollout aims for a `target` makespan, which is at first the node's bound."""
        options = engine.options
        best = engine.progress.best
        target = self.bound(engine.state, bay)
        has_a_solution = best < options.worst
        # The bound is seldom attainable, and aiming a little higher often ends lower.
        if options.randomised and bay > 0 and has_a_solution and target < best:
            target += random_below(engine.random, int(min(best - target, _WIDEST_DRAW)))
        if options.exact_fill and len(self.times) >= SHORTEST_BLOCK * self.cranes:
            bay = fill_exactly(self, engine, bay, target)
        target = max(target, self.bound(engine.state, bay))
        return complete_greedily(self, engine, bay, target)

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
        return state[EDGE_BAY] != NO_BAY

    def is_feasible(self, state: Array) -> bool:
        return state[EDGE_BAY] == NO_BAY and state[SPACING_BAY] == NO_BAY

    def objective(self, state: Array) -> int:
        return state[EARLIEST]

    def first_crane(self, bay: int) -> int:
        """The leftmost crane that may work this bay: those to its right need a bay each."""
        bays_to_the_right = len(self.times) - 1 - bay
        return max(0, self.cranes - 1 - bays_to_the_right)

    def last_crane(self, bay: int) -> int:
        """The rightmost crane that may work this bay: those to its left need a bay each."""
        return min(bay, self.cranes - 1)

    def bay_slot(self, bay: int) -> int:
        """Where in the state this bay's CRANE and START are."""
        return EARLIEST + self.cranes + SLOT_SIZE * bay

    def longest_bay_bound(self, first_free: int, bay: int) -> int:
        """The longest bay left, started when the first crane is free."""
        return first_free + self.longest_left[bay]

    def workload_bound(self, last_free: int, earliest_sum: int, bay: int) -> int:
        """The work left, poured over the cranes like water: it fills their idle time first, and then raises all."""
        idle_time = self.cranes * last_free - earliest_sum
        excess = self.work_left[bay] - idle_time
        if excess <= 0:
            return last_free
        sharing = min(self.cranes, len(self.times) - bay)
        return last_free + (excess + sharing - 1) // sharing  # excess / sharing, rounded up

    def whole_bay_bound(self, state: Array, bay: int, low: int) -> int:
        """The first time from `low` on by which the cranes can take all the work left, if each takes whole bays."""
        high = low + self.longest_left[bay]  # no crane is ever that far from full
        guess = low  # a binary search, but it tries this first, because it is mostly the answer
        while low < high:
            if self.whole_bay_work(state, bay, guess) >= self.work_left[bay]:
                high = guess
            else:
                low = guess + 1
            guess = (low + high) // 2
        return low

    def whole_bay_work(self, state: Array, bay: int, until: int) -> int:
        """The most work that the cranes could do by `until`, if each had the pick of all bays left."""
        largest_room = self.fullest.shape[1] - 1
        work = 0
        for crane in range(self.cranes):
            room = until - state[EARLIEST + crane]
            work += self.fullest[bay, min(room, largest_room)]
        return work

    def waiting_caused(self, state: Array, crane: int, finish: int) -> int:
        """How long the cranes to the left would stand idle until `finish`."""
        waiting = 0
        while crane > 0 and state[EARLIEST + crane - 1] < finish:
            crane -= 1
            waiting += finish - state[EARLIEST + crane]
        return waiting

    def bound_after(self, state: Array, bay: int, crane: int) -> int:
        """The paper's bound if this crane took this bay, without changing the state."""
        finish = state[EARLIEST + crane] + self.times[bay]
        earliest_sum = state[EARLIEST_SUM] + self.times[bay] + self.waiting_caused(state, crane, finish)
        rightmost = self.cranes - 1
        first_free = finish if crane == rightmost else state[EARLIEST + rightmost]
        last_free = max(finish, state[EARLIEST])
        return max(
            self.longest_bay_bound(first_free, bay + 1),
            self.workload_bound(last_free, earliest_sum, bay + 1),
        )

    def too_close_to(self, state: Array, bay: int, crane: int) -> int:
        """An earlier bay, worked at the same time, that leaves no room for the cranes between; or NO_BAY.

        Call bay − crane a bay's *lead*. Two bays are closer together than their cranes' numbers just if the earlier
        bay has the greater lead.
        """
        lead = bay - crane
        if state[WIDEST_LEAD] <= lead:
            return NO_BAY
        start = state[EARLIEST + crane]
        finish = start + self.times[bay]
        lowest_suspect = max(0, lead + 1)  # no bay's lead is greater than its number
        for other in range(bay - 1, lowest_suspect - 1, -1):
            slot = self.bay_slot(other)
            other_lead = other - state[slot + CRANE]
            if other_lead > lead:
                other_start = state[slot + START]
                other_finish = other_start + self.times[other]
                if other_start < finish and start < other_finish:
                    return other
        return NO_BAY


@jitable
def complete_greedily(kernel: CraneKernel, engine: Engine, first_bay: int, target: int) -> int:
    """Give each bay the crane with the lowest bound, the leftmost on a tie. Returns the final depth.

    Bounds up to `target` count as tied. For the paper's rule, the target is the current bound.
    """
    state = engine.state
    bays = len(kernel.times)
    minds_spacing = engine.options.spacing_aware
    for bay in range(first_bay, bays):
        crane = NO_CRANE
        # While as many bays as cranes remain the bound cannot fall, so keeping it is the best there is.
        if bays - bay > kernel.cranes:
            crane = first_within_target(kernel, state, bay, target, minds_spacing)
        if crane == NO_CRANE:
            crane = crane_with_lowest_bound(kernel, state, bay, minds_spacing)
            target = kernel.bound_after(state, bay, crane)
        kernel.apply(state, bay, crane)
        engine.values[bay] = crane
    return bays


@jitable
def first_within_target(kernel: CraneKernel, state: Array, bay: int, target: int, minds_spacing: bool) -> int:
    """The leftmost crane with which the bound stays within `target`, or NO_CRANE.

    This asks the same as `bound_after`, but without a division, which is slow.
    """
    time_to_spare = kernel.cranes * target - state[EARLIEST_SUM] - kernel.work_left[bay]
    rightmost = kernel.cranes - 1
    for crane in range(kernel.last_crane(bay) + 1):
        finish = state[EARLIEST + crane] + kernel.times[bay]
        if finish > target:
            continue
        if kernel.waiting_caused(state, crane, finish) > time_to_spare:
            continue
        if crane == rightmost and kernel.longest_bay_bound(finish, bay + 1) > target:
            continue
        if minds_spacing and kernel.too_close_to(state, bay, crane) != NO_BAY:
            continue
        return crane
    return NO_CRANE


@jitable
def crane_with_lowest_bound(kernel: CraneKernel, state: Array, bay: int, minds_spacing: bool) -> int:
    """With `minds_spacing`, a crane that would break spacing is passed over, unless all would."""
    best = NO_CRANE
    best_bound = 0
    best_breaks_spacing = False
    for crane in range(kernel.first_crane(bay), kernel.last_crane(bay) + 1):
        bound = kernel.bound_after(state, bay, crane)
        breaks_spacing = minds_spacing and kernel.too_close_to(state, bay, crane) != NO_BAY
        if best == NO_CRANE:
            is_better = True
        elif breaks_spacing == best_breaks_spacing:
            is_better = bound < best_bound
        else:
            is_better = not breaks_spacing
        if is_better:
            best = crane
            best_bound = bound
            best_breaks_spacing = breaks_spacing
    return best


@jitable
def fill_exactly(kernel: CraneKernel, engine: Engine, bay: int, target: int) -> int:
    """Fill the cranes from the left, each as close to `target` as a subset of the next few bays allows.

    Bays that a crane passes over go to its right neighbour. This stops rather than break a constraint, and it
    leaves the last crane alone. Returns the first bay that is left to the greedy rule.
    """
    state = engine.state
    for crane in range(kernel.cranes - 1):
        cranes_to_the_right = kernel.cranes - 1 - crane
        end_of_reach = len(kernel.times) - cranes_to_the_right

        # Subsets offer the most sums near half of their bays' work. So take bays outright until the room is about that.
        while bay < end_of_reach:
            room_after = target - state[EARLIEST + crane] - kernel.times[bay]
            if room_after < 0:
                break
            work_ahead = kernel.work_left[bay] - kernel.work_left[min(bay + LOOKAHEAD, end_of_reach)]
            neighbour_may_take_it = crane < bay
            if neighbour_may_take_it and 2 * room_after < work_ahead:
                break
            if kernel.too_close_to(state, bay, crane) != NO_BAY:
                return bay
            kernel.apply(state, bay, crane)
            engine.values[bay] = crane
            bay += 1
        if crane >= bay:  # the neighbour would push a crane off the left end
            return bay

        times_ahead = kernel.times[bay : min(bay + LOOKAHEAD, end_of_reach)]
        subset = fullest_subset(times_ahead, target - state[EARLIEST + crane])
        while subset != 0:
            is_in_subset = (subset & 1) == 1  # the lowest bit is this bay's
            chosen = crane if is_in_subset else crane + 1
            if kernel.too_close_to(state, bay, chosen) != NO_BAY:
                return bay
            kernel.apply(state, bay, chosen)
            engine.values[bay] = chosen
            bay += 1
            subset >>= 1
    return bay


@jitable
def fullest_subset(times: Array, room: int) -> int:
    """The subset with the greatest sum within `room`. Compiled code cannot make a set, so bit i stands for times[i].

    The search is depth first, so early bays are preferred.
    """
    best_subset = 0
    best_load = 0
    subset = 0
    load = 0
    first_undecided = 0
    while True:
        # Go down: add each later bay that fits.
        for index in range(first_undecided, len(times)):
            if load + times[index] <= room:
                load += times[index]
                subset |= 1 << index
        if load > best_load:
            best_subset = subset
            best_load = load
        if subset == 0 or best_load == room:  # all have been tried, or none can be better
            return best_subset

        # Go back: take the last bay out again, and try those after it.
        last = len(times) - 1
        while (subset & (1 << last)) == 0:
            last -= 1
        subset -= 1 << last
        load -= times[last]
        first_undecided = last + 1
