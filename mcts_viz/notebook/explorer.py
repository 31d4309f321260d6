"""The live explorer inside a notebook."""

import sys
import threading
from functools import cache
from html import escape
from itertools import count
from typing import TYPE_CHECKING, Any, Unpack

from ..errors import InputError
from ..formats.documents import links
from ..protocols import OwnProblem
from ..registry.kind import as_problem
from ..registry.warmup import begin_warming
from ..search.arguments import as_limit, as_settings
from ..search.formula import Formula
from ..search.problem import Problem
from ..search.settings import Changes, Settings

if TYPE_CHECKING:
    from ..web.state import ServerState

_THREADS = 12


class Explorer:
    """Shows as a frame. `url` opens the same in a tab of its own."""

    def __init__(self, url: str, height: int) -> None:
        self.url, self._height = url, height
        self._shown_in: int | None = None

    def _repr_html_(self) -> str:
        url = escape(self.url)
        return (
            f'<iframe src="{url}" title="mcts-viz" allow="clipboard-write; fullscreen" height="{self._height}" '
            'style="width:100%;border:1px solid #8884;border-radius:6px"></iframe>'
            f'<a href="{url}" target="_blank">Open in a tab of its own</a>'
        )

    def _ipython_display_(self) -> None:
        """Once a cell, although it is both shown when made and may be the cell's value."""
        from IPython import get_ipython
        from IPython.display import display

        shell: Any = get_ipython()
        if self._shown_in != shell.execution_count:
            self._shown_in = shell.execution_count
            display({"text/html": self._repr_html_(), "text/plain": repr(self)}, raw=True)

    def __repr__(self) -> str:
        return f"<mcts-viz explorer at {self.url}>"


def explore(
    problem: Problem | OwnProblem, settings: Settings | str = "paper", *, height: int = 720, **changes: Unpack[Changes]
) -> Explorer:
    """Show the explorer on any problem that `Search` takes, with the same settings. It lives as long as Python does.

    The browser must run on the machine that Python runs on.
    """
    own = as_problem(problem)
    chosen = as_settings(settings).replace(**changes)
    if chosen.seconds is not None:
        raise InputError("The explorer steps through a run, so its budget is in iterations, not seconds.")
    if isinstance(settings, str) and "iterations" not in changes:
        # A page cannot replay the usual budget on a very large instance.
        chosen = chosen.replace(iterations=min(chosen.iterations, links.most_iterations(own)))
    begin_warming([own])
    state, address = _server()
    if isinstance(chosen.policy, Formula):
        chosen = chosen.replace(policy=_offer(state, chosen.policy))
    view = state.view_of(state.take_in(own)).replace(settings=chosen)
    state.search(view)  # what cannot run is refused here, and not in the frame

    explorer = Explorer(f"{address}#{links.encode(view)}", as_limit(height, "The height"))
    if (ipython := sys.modules.get("IPython")) and ipython.get_ipython():
        explorer._ipython_display_()
    return explorer


def _offer(state: "ServerState", formula: Formula) -> str:
    """Runs are cached by the formula's name, so each call takes a new one.

    Even the same function may be another formula by now, since a cell may have changed a helper or a constant.
    """
    offered = state.served.formulas
    stem = formula.removesuffix("()")
    names = (f"{stem}_{copy}()" if copy > 1 else str(formula) for copy in count(1))
    name = next(name for name in names if name not in offered)
    state.served.formulas = offered | {name: Formula(formula.function, name=name)}
    return name


@cache
def _server() -> tuple["ServerState", str]:
    from ..lessons.scenes import load_lessons
    from ..web import server
    from ..web.app import app_of
    from ..web.state import ServerState

    state, listener = ServerState(lessons=load_lessons()), server.listen("127.0.0.1", 0)
    threading.Thread(target=server.runner(app_of(state).server, listener, _THREADS), daemon=True).start()
    return state, f"http://127.0.0.1:{listener.getsockname()[1]}/"
