"""The full crane model for CP-SAT."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

from ...errors import InputError
from ...registry.exact import ExactModel, Found, Stop, ValuesOf, stoppable
from .model import Cranes, best_blocks

# The model has three variables for every pair of bays.
MAX_EXACT_BAYS = 300


def _build(model: Any, ship: Cranes, blocks: tuple[int, ...], stop: Stop) -> Callable[[ValuesOf], Found]:
    """The full model: any order of work, any waiting; cranes never cross, squeeze or leave the ship."""
    if ship.variables > MAX_EXACT_BAYS:
        raise InputError(f"The exact crane model takes up to {MAX_EXACT_BAYS} bays; this ship has {ship.variables:,}.")
    kernel = ship.kernel
    times = kernel.times.tolist()
    # The schedule of the blocks is the solver's hint, and no better one ends later.
    state = ship.state_after(blocks)
    horizon = int(kernel.objective(state))
    block_starts = ship.raw_starts(state, len(times)).tolist()
    root_bound = int(kernel.bound(ship.state_after(()), 0))

    makespan = model.new_int_var(root_bound, horizon, "makespan")
    model.add_hint(makespan, horizon)
    cranes = []  # [bay]
    starts = []  # [bay]
    loads: list[list[Any]] = [[] for _ in range(ship.cranes)]
    for bay, time in stoppable(enumerate(times), stop):
        allowed = range(kernel.first_crane(bay), kernel.last_crane(bay) + 1)
        works = {crane: model.new_bool_var("") for crane in allowed}
        cranes.append(model.new_int_var(allowed[0], allowed[-1], ""))
        starts.append(model.new_int_var(0, horizon - time, ""))
        model.add_exactly_one(works.values())
        model.add(cranes[bay] == sum(crane * chosen for crane, chosen in works.items()))
        model.add(starts[bay] + time <= makespan)
        model.add_hint(cranes[bay], blocks[bay])
        model.add_hint(starts[bay], block_starts[bay])
        for crane, chosen in works.items():
            loads[crane].append(time * chosen)
            model.add_hint(chosen, crane == blocks[bay])
    for load in loads:
        model.add(sum(load) <= makespan)

    # Of two bays, the left one is done earlier, or later, or by a crane that is far enough from the other.
    for left, right in stoppable(combinations(range(len(times)), 2), stop):
        earlier, later, apart = (model.new_bool_var("") for _ in range(3))
        model.add(starts[left] + times[left] <= starts[right]).only_enforce_if(earlier)
        model.add(starts[right] + times[right] <= starts[left]).only_enforce_if(later)
        model.add_linear_constraint(cranes[right] - cranes[left], 1, right - left).only_enforce_if(apart)
        model.add_bool_or(earlier, later, apart)
        has_same_crane = blocks[left] == blocks[right]
        model.add_hint(earlier, has_same_crane)
        model.add_hint(later, False)
        model.add_hint(apart, not has_same_crane)
    model.minimize(makespan)

    def read(values_of: ValuesOf) -> Found:
        begun = values_of(starts)
        last_finish = max(start + time for start, time in zip(begun, times, strict=True))
        return Found(last_finish, values_of(cranes), begun)

    return read


def _blocks(ship: Cranes) -> tuple[int, ...]:
    return tuple(best_blocks(ship.kernel.times.tolist(), ship.cranes))


EXACT = ExactModel(_blocks, _build)
