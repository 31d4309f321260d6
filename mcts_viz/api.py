"""`Search` as programs get it: it takes a user's own object too, and shows itself in a notebook.

Both need floors above the search's own, which is why they are added here.
"""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Unpack

from . import views
from .limits import TREE_BYTES
from .protocols import OwnProblem
from .registry.kind import as_problem
from .search import search
from .search.problem import Problem
from .search.settings import Changes, Settings


class Search(search.Search):
    """A seeded, repeatable Monte Carlo tree search on one problem.

    - `problem`: a built-in one, or your own object: a `StatesAndMoves`, a `Game` or a `VariablesAndDomains`.
    - `settings`: a `Settings`, or a preset's name: "classic", "plain", "paper" or "tuned".
    - `changes`: any fields of `Settings` that should differ from those, such as `seed=1` or `iterations=500`.
    - `compiled`: False runs the same source without Numba, so that a debugger can follow it.
    - `record`: True keeps what `history()` needs.
    - `choices`: steer selection. Each is (iteration, depth, value): there, take this value if it is open.
    - `clock`: another search's `clock`, to repeat a run that had a budget in seconds.
    - `memory_limit`: in bytes. The search stops, with its best solution, when its tree would pass it.

    After Ctrl-C, or an exception from your own code, the search can go on as if nothing had happened.
    """

    def __init__(
        self,
        problem: Problem | OwnProblem,
        settings: Settings | str = "paper",
        *,
        compiled: bool = True,
        record: bool = False,
        choices: Iterable[Sequence[int]] = (),
        clock: Sequence[int] = (),
        memory_limit: int = TREE_BYTES,
        **changes: Unpack[Changes],
    ) -> None:
        super().__init__(
            as_problem(problem),
            settings,
            compiled=compiled,
            record=record,
            choices=choices,
            clock=clock,
            memory_limit=memory_limit,
            **changes,
        )

    def _repr_html_(self) -> str:
        heading = escape(f"{self.problem.name}: {self.problem.size_label()}")
        story = escape(views.narrate(self))
        return f"<p><b>{heading}</b><br>{story}</p>{self.result._repr_html_()}"

    def _ipython_display_(self) -> None:
        from IPython.display import display

        display({"text/html": self._repr_html_(), "text/plain": repr(self)}, raw=True)
        if self.iteration:
            display(views.tree_figure(self, width=760, height=400), views.solution_figure(self, width=760, height=240))
