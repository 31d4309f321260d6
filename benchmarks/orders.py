"""MCTS against branch and bound: the same bounds and rollouts, in another order."""

from collections.abc import Iterator
from typing import Any

from mcts_viz import Result, Search, generate
from mcts_viz.quantities import beats

from .tables import show

INSTANCES, ITERATIONS = 20, 10_000
FAMILIES: dict[str, dict[str, Any]] = {
    "uncorrelated knapsacks, 100 items": {"kind": "uncorrelated", "size": 100},
    "correlated knapsacks, 50 items": {"kind": "correlated", "size": 50},
    "exponential knapsacks, 300 items": {"kind": "exponential", "size": 300},
    "ships, 10 bays, 3 cranes": {"kind": "ship", "size": 10, "cranes": 3},
    "ships, 23 bays, 5 cranes": {"kind": "ship", "size": 23, "cranes": 5},
    "ships, 100 bays, 8 cranes": {"kind": "ship", "size": 100, "cranes": 8},
}


def _is_better(one: Result, other: Result, *, maximise: bool) -> bool:
    if one.objective is None or other.objective is None:
        return one.objective is not None
    return beats(one.objective, other.objective, maximise=maximise)


def _rows() -> Iterator[list[object]]:
    for name, recipe in FAMILIES.items():
        mcts_wins = ordered_wins = mcts_proofs = ordered_proofs = 0
        for seed in range(INSTANCES):
            problem = generate(**recipe, seed=seed)
            mcts = Search(problem, "paper", iterations=ITERATIONS).run()
            ordered = Search(problem, "paper", iterations=ITERATIONS, policy="depth_first").run()
            mcts_wins += _is_better(mcts, ordered, maximise=problem.maximise)
            ordered_wins += _is_better(ordered, mcts, maximise=problem.maximise)
            mcts_proofs += mcts.proven_optimal
            ordered_proofs += ordered.proven_optimal
        yield [name, mcts_wins, ordered_wins, mcts_proofs, ordered_proofs]


def against_branch_and_bound() -> None:
    headings = ["instances", "MCTS is better", "branch and bound is better", "MCTS proves", "branch and bound proves"]
    show(f"MCTS against branch and bound: {INSTANCES} instances each, {ITERATIONS:,} iterations", headings, _rows())
