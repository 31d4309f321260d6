"""Other solvers, to measure the search against."""

import time
from dataclasses import replace

from ..errors import InputError, excerpt
from ..limits import EXACT_SECONDS
from ..search.problem import Problem
from ..search.search import Search
from ..stopping import Stop, never
from .exact import solve_exactly
from .kind import kind_of, kinds
from .outcome import Outcome


def all_methods() -> dict[str, str]:
    """Each baseline's label, by its name."""
    labels = {"greedy": "greedy"}
    for kind in kinds().values():
        for name, heuristic in kind.heuristics.items():
            labels[name] = heuristic.label
    labels["exact"] = "exact"
    return labels


def methods_for(problem: Problem) -> list[str]:
    kind = kind_of(problem)
    methods = []
    if "heuristic" in problem.switches and not problem.is_game:
        methods.append("greedy")
    methods.extend(kind.heuristics)
    if kind.exact:
        methods.append("exact")
    return methods


def baseline(problem: Problem, method: str, *, seconds: float = EXACT_SECONDS, stop: Stop = never) -> Outcome:
    """Solve the `problem` by another method than MCTS, to have something to compare with.

    - `method`: "greedy" or "exact", or for a ship also "ebp" or "spa".
    - `seconds`: the time limit of "exact". The others have none.
    - `stop`: "exact" calls it many times a second, and ends with its best so far when it returns True.
    """
    if method not in all_methods():
        raise InputError(f"There is no method {excerpt(method)}. Choose mcts, {', '.join(all_methods())}.")
    if method not in methods_for(problem):
        raise InputError(f"The {method} method does not apply to {problem.name}.")
    search = Search(problem, "paper", iterations=1, pruning=False)
    root_bound = search.result.bound
    started = time.perf_counter()

    kind = kind_of(problem)
    if method == "greedy":
        outcome = _first_rollout(search)
    elif method == "exact" and kind.exact:
        outcome = solve_exactly(problem, kind.exact, seconds, stop)
    else:
        values = tuple(kind.heuristics[method].solve(problem))
        state = problem.state_after(values)
        outcome = Outcome(problem.number(problem.kernel.objective(state)), values)

    bounds = [bound for bound in (root_bound, outcome.bound) if bound is not None]
    tightest = min if problem.maximise else max
    bound = tightest(bounds, default=None)
    return replace(
        outcome,
        solution=None if outcome.values is None else problem.solution(outcome.values),
        bound=bound,
        proven_optimal=outcome.objective is not None and outcome.objective == bound,
        seconds=time.perf_counter() - started,
    )


def _first_rollout(search: Search) -> Outcome:
    """It starts from the root, so it is the greedy heuristic on its own."""
    rollout = search.step().rollout
    if rollout is None or not rollout.feasible:
        return Outcome(objective=None, values=None)
    return Outcome(rollout.objective, rollout.values)
