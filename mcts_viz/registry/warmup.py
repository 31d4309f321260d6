"""Getting the engine compiled ahead of the searches that will need it."""

from collections.abc import Iterable, Sequence

from ..search.problem import Problem
from ..search.search import Search
from .kind import kind_of, kinds


def begin_warming(problems: Iterable[Problem]) -> None:
    """Order the compiled engine for these, without waiting. Making a search also looks a user's class over."""
    for problem in problems:
        Search(problem, "classic", iterations=1)


def warm_up(problems: Sequence[Problem] | None = None) -> None:
    """Wait until the engine is compiled for these problems' kinds, or for all. For work that is long, or is timed."""
    wanted = kinds().values() if problems is None else [kind_of(problem) for problem in problems]
    makers = {kind.example for kind in wanted if kind.example}
    examples = [make() for make in makers]
    begin_warming(examples)  # all at once
    for example in examples:
        Search(example, "tuned", seconds=1)  # a budget in seconds waits for all that it runs
        example.wait_for_walking()
