"""Exact solutions by OR-Tools' CP-SAT, on one core and within a time limit."""

from itertools import combinations
from typing import Any

from ..errors import InputError
from ..problems.cranes import Cranes, best_blocks
from ..problems.knapsack import Knapsack
from ..search.problem import Problem
from ..search.search import Search
from .outcome import Outcome

# The model has three variables for every pair of bays.
MAX_EXACT_BAYS = 300


def solve_exactly(problem: Problem, seconds: float) -> Outcome:
    """The best solution found and the bound proved. They are equal only if the proof finished."""
    try:
        from ortools.sat.python import cp_model
    except ImportError:
        raise InputError(
            "Exact solutions need OR-Tools. Install it with `pip install ortools`, or in a checkout `make install`."
        ) from None
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    solver.parameters.absolute_gap_limit = 0  # the default compares floats, which large sums outgrow

    if isinstance(problem, Cranes):
        values, starts = _crane_model(model, problem)
    else:
        assert isinstance(problem, Knapsack)
        values, starts = _knapsack_model(model, problem), []
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise InputError("These numbers are too large for OR-Tools.")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(None, None)

    found = tuple(int(solver.value(value)) for value in values)
    begun = [int(solver.value(start)) for start in starts]
    if isinstance(problem, Cranes):
        raw = max(start + time for start, time in zip(begun, problem.kernel.times.tolist(), strict=True))
    else:
        raw = int(problem.kernel.objective(problem.state_after(found)))
    bound = raw if status == cp_model.OPTIMAL else abs(solver.response_proto.inner_objective_lower_bound)
    return Outcome(problem.number(raw), found, problem.number(bound), tuple(map(problem.number, begun)) or None)


def _crane_model(model: Any, ship: Cranes) -> tuple[list[Any], list[Any]]:
    """The full model: any order of work, any waiting; cranes never cross, squeeze or leave the ship."""
    if ship.variables > MAX_EXACT_BAYS:
        raise InputError(f"The exact crane model takes up to {MAX_EXACT_BAYS} bays; this ship has {ship.variables:,}.")
    kernel, times = ship.kernel, ship.kernel.times.tolist()
    blocks = best_blocks(times, ship.cranes)
    state = ship.state_after(blocks)
    horizon, block_starts = int(kernel.objective(state)), ship.raw_starts(state, len(times)).tolist()

    makespan = model.new_int_var(int(kernel.bound(ship.state_after(()), 0)), horizon, "makespan")
    model.add_hint(makespan, horizon)
    cranes, starts = [], []
    loads: list[list[Any]] = [[] for _ in range(ship.cranes)]
    for bay, time in enumerate(times):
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

    for left, right in combinations(range(len(times)), 2):
        earlier, later, apart = (model.new_bool_var("") for _ in range(3))
        model.add(starts[left] + times[left] <= starts[right]).only_enforce_if(earlier)
        model.add(starts[right] + times[right] <= starts[left]).only_enforce_if(later)
        model.add_linear_constraint(cranes[right] - cranes[left], 1, right - left).only_enforce_if(apart)
        model.add_bool_or(earlier, later, apart)
        same = blocks[left] == blocks[right]
        for variable, value in ((earlier, same), (later, False), (apart, not same)):
            model.add_hint(variable, value)
    model.minimize(makespan)
    return cranes, starts


def _knapsack_model(model: Any, knapsack: Knapsack) -> list[Any]:
    kernel = knapsack.kernel
    taken = [model.new_bool_var("") for _ in range(knapsack.variables)]

    def total(amounts: Any) -> Any:
        return sum(amount * item for amount, item in zip(amounts.tolist(), taken, strict=True))

    model.add(total(kernel.weights) <= kernel.capacity)
    model.maximize(total(kernel.profits))
    greedy = Search(knapsack, iterations=1).step().best
    for item, value in zip(taken, greedy.values if greedy else (), strict=False):
        model.add_hint(item, value)
    return taken
