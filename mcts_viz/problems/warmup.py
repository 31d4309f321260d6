"""Compiling the engine, or loading it from Numba's cache, before anyone waits on a step."""

import sys
from collections.abc import Sequence

from ..search.engine import jit
from ..search.engine.phases import advance
from ..search.problem import Problem
from ..search.search import Search
from .cranes import Cranes
from .knapsack import Knapsack
from .tictactoe import TicTacToe


def warm_up(problems: Sequence[Problem] | None = None) -> None:
    """For these problems' kinds, or for all built-in ones. Says so on standard error if that means compiling."""
    if problems is None:
        problems = [Cranes([1], 1), Knapsack([1], [1], 1), TicTacToe()]
    kinds = list({type(problem.kernel): problem for problem in problems}.values())
    if not all(jit.is_ready(advance, problem.kernel) for problem in kinds):
        print(
            "Compiling the search engine. This takes some seconds, and happens only once.",
            file=sys.stderr,
            flush=True,
        )
    for problem in kinds:
        Search(problem, iterations=1)
        problem.state_after(())
