"""The solution view: which partial solution to show, drawn in its problem's own way."""

from ..search.readout.treeview import Address
from ..search.snapshot import Phase
from .assignment import assignment_figure
from .moment import Moment
from .pictures import pictures_of
from .sketch import Partial, Sketch
from .style import Figure, Size, Theme
from .text import words


def shown_solution(moment: Moment, inspected: Address | None = None) -> Partial:
    if inspected is not None:
        return Partial(inspected, len(inspected), is_inspected=True)
    if rollout := moment.rollout:
        return Partial(rollout.values, rollout.depth, fate="" if rollout.feasible else words.fate(rollout))
    # Selection may end on a value whose bound is yet to be computed.
    return Partial(moment.values, len(moment.values), shows_bound=moment.phase is not Phase.SELECTION)


def solution_figure(moment: Moment, size: Size, theme: Theme, inspected: Address | None = None) -> Figure:
    return draw(Sketch(moment, shown_solution(moment, inspected), size, theme))


def draw(sketch: Sketch) -> Figure:
    problem = sketch.moment.problem
    if own_picture := pictures_of(problem).picture:
        return own_picture(problem, sketch)
    return assignment_figure(problem, sketch)
