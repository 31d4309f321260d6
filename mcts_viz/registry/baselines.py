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
    own = {name: heuristic.label for kind in kinds().values() for name, heuristic in kind.heuristics.items()}
    return {"greedy": "greedy", **own, "exact": "exact"}


def methods_for(problem: Problem) -> list[str]:
    kind = kind_of(problem)
    offered = {
        "greedy": "heuristic" in problem.switches and not problem.is_game,
        **kind.heuristics,
        "exact": kind.exact,
    }
    return [method for method, solver in offered.items() if solver]


def baseline(problem: Problem, method: str, *, seconds: float = EXACT_SECONDS, stop: Stop = never) -> Outcome:
    """Solve by `greedy`, `ebp`, `spa` or `exact`.

    Only `exact` has a time limit. It also asks `stop` many times a second, and ends with its best so far on True.
    """
    if method not in all_methods():
        raise InputError(f"There is no method {excerpt(method)}. Choose mcts, {', '.join(all_methods())}.")
    if method not in methods_for(problem):
        raise InputError(f"The {method} method does not apply to {problem.name}.")
    search = Search(problem, "paper", iterations=1, pruning=False)
    root_bound = search.result.bound
    started = time.perf_counter()

    if method == "greedy":
        rollout = search.step().rollout
        feasible = rollout is not None and rollout.feasible
        outcome = Outcome(rollout.objective, rollout.values) if rollout and feasible else Outcome(None, None)
    elif method == "exact" and (exact := kind_of(problem).exact):
        outcome = solve_exactly(problem, exact, seconds, stop)
    else:
        values = tuple(kind_of(problem).heuristics[method].solve(problem))
        outcome = Outcome(problem.number(problem.kernel.objective(problem.state_after(values))), values)

    bounds = [bound for bound in (root_bound, outcome.bound) if bound is not None]
    bound = (min if problem.maximise else max)(bounds, default=None)
    return replace(
        outcome,
        solution=None if outcome.values is None else problem.solution(outcome.values),
        bound=bound,
        proven_optimal=outcome.objective is not None and outcome.objective == bound,
        seconds=time.perf_counter() - started,
    )
