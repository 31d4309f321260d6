"""Figures and sentences from a search. The three functions here are public, for notebooks."""

from typing import TYPE_CHECKING

from ..search.search import Search
from . import solutions
from .moment import Moment
from .style import LIGHT, Figure, Size
from .text import endings, narration, words
from .tree.drawing import tree_figures
from .tree.outline import TreeOptions

if TYPE_CHECKING:
    from plotly import graph_objects

__all__ = ["narrate", "solution_figure", "tree_figure"]


def narrate(search: Search) -> str:
    """What the latest step of the `search` did and why. Once it has ended, also what its result is worth."""
    moment = Moment(search)
    # After `run`, there may be no single step to tell of.
    has_something_to_tell = search.snapshot is not None or search.iteration == 0
    told = narration.narrate(moment) if has_something_to_tell else ""
    ending = endings.ending(moment)
    if told or ending:
        return words.sentences([told, ending]).strip()
    return endings.verdict(search.problem, search.result)


def tree_figure(search: Search, *, width: int = 900, height: int = 520) -> "graph_objects.Figure":
    """The tree of the `search` as it stands, folded to fit a `width` and a `height` in pixels."""
    size = Size(width, height)
    (tree,) = tree_figures([Moment(search)], TreeOptions(), size, LIGHT)
    return _as_plotly(tree, size)


def solution_figure(search: Search, *, width: int = 700, height: int = 320) -> "graph_objects.Figure":
    """The current and the best solution of the `search`: a Gantt chart, a knapsack's fill, a board.

    `width` and `height` are in pixels.
    """
    size = Size(width, height)
    return _as_plotly(solutions.solution_figure(Moment(search), size, LIGHT), size)


def _as_plotly(figure: Figure, size: Size) -> "graph_objects.Figure":
    from plotly import graph_objects

    return graph_objects.Figure(figure).update_layout(width=size.width, height=size.height, template="none")
