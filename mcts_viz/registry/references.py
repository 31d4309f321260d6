"""What a run can be measured against: quick baselines, and a proven optimum."""

from collections.abc import Iterator

from ..errors import InputError
from ..quantities import Number, text
from ..search.problem import Problem
from ..search.search import Search
from ..stopping import Stop, never
from .baselines import all_methods, baseline, methods_for
from .kind import kind_of, wording_of


def quick_references(problem: Problem) -> dict[str, Number]:
    """The feasible results of the baselines that answer at once."""
    heuristics = kind_of(problem).heuristics
    found = {}
    for method in methods_for(problem):
        if method == "exact":
            continue
        if method in heuristics and not heuristics[method].is_quick(problem):
            continue
        try:
            objective = baseline(problem, method).objective
        except InputError:
            continue
        if objective is not None:
            found[all_methods()[method]] = objective
    return found


def optimal_values(problem: Problem, seconds: float, stop: Stop = never) -> tuple[int, ...]:
    """An optimal solution as the tree's values, preferably one that domain reduction leaves in reach."""
    outcome = baseline(problem, "exact", seconds=seconds, stop=stop)
    for search in _short_searches(problem, seconds / 10):
        result = search.run(stop=lambda search: stop())
        if search.best and (result.proven_optimal or result.objective == outcome.bound):
            return search.best.values
    if not outcome.proven_optimal or outcome.values is None:
        raise InputError(
            f"No proof in {seconds:g} s: the best solution is {text(outcome.objective)}, "
            f"and the bound is {text(outcome.bound)}. For more time, use mcts-viz solve --method exact --seconds 600."
        )
    if objective_of(problem, outcome.values) != outcome.objective:
        raise InputError(f"The optimum is {text(outcome.objective)}, {wording_of(problem).beyond_the_tree}.")
    return outcome.values


def _short_searches(problem: Problem, seconds: float) -> Iterator[Search]:
    """First one without the beam, which may close its whole tree, and then the strongest one."""
    yield Search(problem, "paper", seconds=seconds, beam=False)
    yield Search(problem, "tuned", seconds=seconds)


def objective_of(problem: Problem, values: tuple[int, ...]) -> Number | None:
    """None unless these values are a whole, feasible solution."""
    if problem.is_game or not problem.is_fixed or len(values) != problem.variables:
        return None
    if any(value >= problem.domain_size(depth) for depth, value in enumerate(values)):
        return None
    state = problem.state_after(values)
    if not problem.kernel.is_feasible(state):
        return None
    return problem.number(problem.kernel.objective(state))
