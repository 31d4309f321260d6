"""What `solve` prints, for people and as JSON."""

from collections.abc import Sequence
from typing import Any

from ..quantities import counted, text
from ..registry.baselines import all_methods
from ..registry.kind import storage_of, wording_of
from ..registry.outcome import Outcome
from ..search.problem import Problem
from ..search.result import Result
from ..search.search import Search
from ..version import RELEASE_KEY, __version__
from ..views.moment import Moment
from ..views.text.dead_ends import dead_end
from ..views.text.endings import ending, verdict


def _facts(problem: Problem, found: Result | Outcome, iterations: int) -> dict[str, object]:
    facts: dict[str, object] = {
        "name": problem.name,
        "problem": problem.kind,
        "objective": found.objective,
        "bound": found.bound,
        "proven_optimal": found.proven_optimal,
        "iterations": iterations,
        "seconds": round(found.seconds, 6),
        "solution": found.solution,
    }
    if problem.assumptions:
        facts["assumptions"] = list(problem.assumptions)
    return facts | storage_of(problem).solution_facts(found) | {RELEASE_KEY: __version__}


def search_facts(search: Search) -> dict[str, object]:
    result, problem = search.result, search.problem
    more: dict[str, object] = {
        "method": "mcts",
        "end": result.end or "interrupted",
        "nodes": result.nodes,
        "closed": result.closed,
        "restarts": result.restarts,
    }
    if stuck := dead_end(Moment(search)):
        more["dead_end"] = {"cause": stuck.cause, "try": [mend.flag for mend in stuck.mends]}
    if result.optimum is not None:
        more |= {"optimum": result.optimum, "gap": result.gap}
    if result.doubt:
        more["doubt"] = result.doubt
    if result.left_out:
        more["left_out"] = result.left_out
    if result.move is not None:
        more["move"] = result.move
    return _facts(problem, result, result.iterations) | more


def baseline_facts(problem: Problem, outcome: Outcome, method: str) -> dict[str, object]:
    return _facts(problem, outcome, 0) | {"method": method}


def search_summary(search: Search) -> str:
    result, problem = search.result, search.problem
    story = (
        ending(Moment(search))
        or f"Interrupted after {counted(result.iterations, 'iteration')}. {verdict(problem, result)}"
    )
    closed = "".join(f", {count:,} {reason}" for reason, count in result.closed.items() if count)
    restarts = f", {counted(result.restarts, 'restart')}" if result.restarts else ""
    effort = f"{counted(result.nodes, 'node')}{closed}{restarts}; {result.seconds:.3f} s"
    stuck = dead_end(Moment(search))
    advice = [f"Try {mend.flag}." for mend in stuck.mends] if stuck else []
    sentences = story.replace(". ", ".\n").split("\n")
    return _block(problem, [*sentences, *advice, *_solution_lines(problem, result.solution), effort])


def baseline_summary(problem: Problem, outcome: Outcome, method: str) -> str:
    if outcome.objective is None:
        story = "No feasible solution was found."
    else:
        status = "proven optimal" if outcome.proven_optimal else "not proven optimal"
        bound = (
            f"; the bound is {text(outcome.bound)}" if outcome.bound is not None and not outcome.proven_optimal else ""
        )
        story = f"{problem.objective_name.capitalize()} {text(outcome.objective)} is {status}{bound}."
    return _block(
        problem,
        [
            story,
            *_solution_lines(problem, outcome.solution),
            f"Method: {all_methods()[method]}; {outcome.seconds:.3f} s",
        ],
    )


def _block(problem: Problem, lines: list[str]) -> str:
    return "\n  ".join([f"{problem.name}: {problem.size_label()}", *problem.assumptions, *lines])


def _solution_lines(problem: Problem, solution: Sequence[Any] | None) -> list[str]:
    return [] if solution is None else wording_of(problem).solution_lines(solution)
