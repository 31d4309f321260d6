"""A crane schedule against time, as one of two charts: `by_crane` or `by_bay`. `chart` has what they share."""

from ....views.sketch import Sketch
from ....views.style import Figure
from ..model import Cranes
from .by_bay import chart_by_bay
from .by_crane import chart_by_crane


def picture(ship: Cranes, sketch: Sketch) -> Figure:
    if sketch.other_chart:
        return chart_by_bay(ship, sketch)
    return chart_by_crane(ship, sketch)
