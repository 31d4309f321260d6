"""The live explorer inside a notebook."""

import sys
import threading
from functools import cache
from html import escape
from typing import TYPE_CHECKING, Any, Unpack

from ..errors import InputError
from ..formats.catalogue import fresh_settings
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
_ANY_FREE_PORT = 0


class Explorer:
    """Shows as a frame. `url` opens the same in a tab of its own."""

    def __init__(self, url: str, height: int) -> None:
        self.url = url
        self._height = height
        self._shown_in: int | None = None  # the number of the cell that showed it last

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
    problem: Problem | OwnProblem,
    settings: Settings | str | None = None,
    *,
    height: int = 720,
    **changes: Unpack[Changes],
) -> Explorer:
    """Show the explorer below a notebook's cell. It lives as long as Python does.

    - `problem`, `settings`, `changes`: the same as for `Search`, but the budget must be in iterations.
      Without `settings` it opens as the pages do: with "paper", and for a game also `untried_first`.
    - `height`: of the frame, in pixels.

    The browser must run on the machine that Python runs on. The result's `url` opens the explorer in a tab of its own.
    """
    own = as_problem(problem)
    base = fresh_settings(own, Settings.preset("paper")) if settings is None else as_settings(settings)
    chosen = base.replace(**changes)
    if chosen.seconds is not None:
        raise InputError("The explorer steps through a run, so its budget is in iterations, not seconds.")
    if not isinstance(settings, Settings) and "iterations" not in changes:
        # A page cannot replay the usual budget on a very large instance.
        chosen = chosen.replace(iterations=min(chosen.iterations, links.most_iterations(own)))
    begin_warming([own])
    state, address = _server()
    if isinstance(chosen.policy, Formula):
        chosen = chosen.replace(policy=_offer(state, chosen.policy))
    view = state.view_of(state.take_in(own)).replace(settings=chosen)
    state.search(view)  # what cannot run is refused here, and not in the frame

    explorer = Explorer(f"{address}#{links.encode(view)}", as_limit(height, "The height"))
    if _is_in_notebook():
        explorer._ipython_display_()
    return explorer


def _is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and ipython.get_ipython() is not None


def _offer(state: "ServerState", formula: Formula) -> str:
    """Runs are cached by the formula's name, so each call takes a new one.

    Even the same function may be another formula by now, since a cell may have changed a helper or a constant.
    """
    offered = state.served.formulas
    stem = formula.removesuffix("()")
    name = str(formula)
    copies = 1
    while name in offered:
        copies += 1
        name = f"{stem}_{copies}()"
    state.served.formulas = offered | {name: Formula(formula.function, name=name)}
    return name


@cache
def _server() -> tuple["ServerState", str]:
    """Started on first use, and shared by all cells. Gives its state and its address."""
    from ..lessons.scenes import load_lessons
    from ..web import server
    from ..web.app import app_of
    from ..web.state import ServerState

    state = ServerState(lessons=load_lessons())
    listener = server.listen("127.0.0.1", _ANY_FREE_PORT)
    serve = server.runner(app_of(state).server, listener, _THREADS)
    threading.Thread(target=serve, daemon=True).start()
    _, port = listener.getsockname()
    return state, f"http://127.0.0.1:{port}/"
