"""What `solve` prints, for people and as JSON."""

from collections.abc import Sequence
from typing import Any

from ..quantities import counted, text
from ..registry.baselines import all_methods
from ..registry.kind import kind_of, storage_of, wording_of
from ..registry.outcome import Outcome
from ..search.problem import Problem
from ..search.readout.treeview import Node
from ..search.result import Result
from ..search.search import Search
from ..version import RELEASE_KEY, __version__
from ..views.final_move import RootMoves, minimax_verdict, nodes_of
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
    result = search.result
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
        more |= _game_facts(RootMoves(Moment(search)))
    return _facts(search.problem, result, result.iterations) | more


def _game_facts(root: RootMoves) -> dict[str, object]:
    facts: dict[str, object] = {
        "most_visited": [_as_played(root, move) for move in root.most_visited],
        "best_win_rate": [_as_played(root, move) for move in root.best_rated],
        "moves": [_move_facts(root, move) for move in root.moves],
    }
    if root.exact:
        facts["minimax_approves"] = root.is_approved
        facts["minimax_nodes"] = root.minimax_nodes
        facts["alpha_beta_nodes"] = root.alpha_beta_nodes
    return facts


def _move_facts(root: RootMoves, move: Node) -> dict[str, object]:
    facts = {"move": _as_played(root, move), "visits": move.visits, "win_rate": move.average, "nodes": nodes_of(move)}
    if exact := root.exact.get(move.value or 0):
        facts["exact"] = exact.result
        facts["minimax_nodes"] = exact.minimax_nodes
        facts["alpha_beta_nodes"] = exact.alpha_beta_nodes
    return facts


def _as_played(root: RootMoves, move: Node) -> object:
    """In the game's own terms, as `Result.move` is."""
    return root.game.last_move([move.value or 0])


def baseline_facts(problem: Problem, outcome: Outcome, method: str) -> dict[str, object]:
    return _facts(problem, outcome, iterations=0) | {"method": method}


def search_summary(search: Search) -> str:
    problem = search.problem
    result = search.result
    story = ending(Moment(search))
    if not story:
        story = f"Interrupted after {counted(result.iterations, 'iteration')}. {verdict(problem, result)}"
    lines = story.replace(". ", ".\n").split("\n")  # a sentence on each
    if stuck := dead_end(Moment(search)):
        lines += [f"Try {mend.flag}." for mend in stuck.mends]
    lines += _solution_lines(problem, result.solution)
    if result.move is not None:
        lines += _minimax_lines(RootMoves(Moment(search)))
    lines.append(_effort(result))
    return _block(problem, lines)


def _minimax_lines(root: RootMoves) -> list[str]:
    solver = kind_of(root.game).solver
    if solver is None:
        return []
    needs = f"Minimax needs {counted(root.minimax_nodes, 'node')}, and alpha-beta {root.alpha_beta_nodes:,}"
    return [minimax_verdict(root), f"{needs} if it tries {solver.order}."]


def _effort(result: Result) -> str:
    counts = [counted(result.nodes, "node")]
    for reason, count in result.closed.items():
        if count:
            counts.append(f"{count:,} {reason}")
    if result.restarts:
        counts.append(counted(result.restarts, "restart"))
    return f"{', '.join(counts)}; {result.seconds:.3f} s"


def baseline_summary(problem: Problem, outcome: Outcome, method: str) -> str:
    label = all_methods()[method]
    lines = [
        _baseline_verdict(problem, outcome),
        *_solution_lines(problem, outcome.solution),
        f"Method: {label}; {outcome.seconds:.3f} s",
    ]
    return _block(problem, lines)


def _baseline_verdict(problem: Problem, outcome: Outcome) -> str:
    if outcome.objective is None:
        return "No feasible solution was found."
    found = f"{problem.objective_name.capitalize()} {text(outcome.objective)}"
    if outcome.proven_optimal:
        return f"{found} is proven optimal."
    if outcome.bound is None:
        return f"{found} is not proven optimal."
    return f"{found} is not proven optimal; the bound is {text(outcome.bound)}."


def _block(problem: Problem, lines: list[str]) -> str:
    """A heading, with the lines indented under it."""
    heading = f"{problem.name}: {problem.size_label()}"
    return "\n  ".join([heading, *problem.assumptions, *lines])


def _solution_lines(problem: Problem, solution: Sequence[Any] | None) -> list[str]:
    return [] if solution is None else wording_of(problem).solution_lines(solution)
