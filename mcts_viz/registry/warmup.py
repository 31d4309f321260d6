"""Compiling the engine, or loading it from Numba's cache, before anyone waits on a step."""

import sys
from collections.abc import Sequence
from functools import cache

from ..search.engine.compiling import jit
from ..search.problem import Problem
from ..search.search import Search
from ..search.settings import Settings
from .kind import kinds

_TINY = 10  # variables; a table for so few costs nothing but compiling its builder
_NO_TIME = 1e-9  # seconds, so that nothing slow is prepared


def warm_up(problems: Sequence[Problem] | None = None) -> None:
    """For these problems' kinds, or for all built-in ones. Says so on standard error if that means compiling."""
    if problems is None:
        problems = [kind.example() for kind in kinds().values() if kind.example]

    @cache
    def say_once(text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    with jit.on_compiling(lambda: say_once("Compiling the search engine. This takes some seconds the first time.")):
        for problem in {type(problem.kernel): problem for problem in problems if problem.is_worth_compiling}.values():
            Search(problem, "classic", seconds=_NO_TIME)
            problem.state_after(())
            if problem.is_fixed and problem.variables < _TINY:
                problem.prepared(problem.effective(Settings.preset("tuned")))
            if jit.uncached:
                say_once(
                    "Note: The compiled engine cannot be stored, so every start compiles it again. "
                    "Set NUMBA_CACHE_DIR to a writable folder with free space."
                )
