"""A tree's edges, and the current, best and inspected paths over them."""

import math
from itertools import pairwise
from typing import Any

from ...search.snapshot import Phase
from ..style import Json, translucent
from .canvas import Canvas, Point, scatter
from .outline import Item
from .tracks import Role

_PEN_UP = (None, None)  # Plotly joins no line to this point


def edges(canvas: Canvas) -> list[Json]:
    theme = canvas.theme
    best, live, faded, slots = [], [], [], []
    for item, node in canvas.nodes.items():
        if node.number is None:
            slots.append(item)
            continue
        if canvas.is_on_own(item, Role.BEST):
            best.append(item)
        if node.reason or item in canvas.out_of_reach:
            faded.append(item)
        else:
            live.append(item)
    inspected = [item for item in canvas.nodes if item.is_on(Role.INSPECTED)]
    new = canvas.path[-1:] if canvas.phase is Phase.EXPANSION else []

    is_walking = canvas.phase in (Phase.SELECTION, Phase.BACKPROPAGATION)
    path_colour = canvas.colour if is_walking else translucent(theme.phase(Phase.SELECTION), 0.55)
    return [
        _lines(canvas, "way to the best", best, color=translucent(theme.best, 0.38), width=9),
        _lines(canvas, "", live, color=theme.line, width=1.5),
        _lines(canvas, "", faded, color=translucent(theme.line, 0.45), width=1.5),
        _lines(canvas, "", slots + canvas.left_out, color=theme.line, width=1, dash="dot"),
        _lines(canvas, "inspected path", inspected, color=theme.ink, width=2, dash="4px,3px"),
        _lines(canvas, "current path", canvas.path, color=path_colour, width=3.5),
        _lines(canvas, "new edge", new, color=canvas.colour, width=4),
        _arrows(canvas),
    ]


def _lines(canvas: Canvas, name: str, items: list[Item], **line: object) -> Json:
    """The edge above each of these items."""
    points: list[Any] = []
    for item in items:
        if item.parent:
            points += [canvas.at(item.parent), canvas.elbow(item), canvas.at(item), _PEN_UP]
    return scatter(points, mode="lines", line=line, name=name, hoverinfo="skip", showlegend=bool(name and points))


def _arrows(canvas: Canvas) -> Json:
    """Down the path in selection, up it in backpropagation."""
    points, angles = [], []
    if canvas.phase is Phase.SELECTION or canvas.is_backing_up:
        for upper, lower in pairwise(canvas.path):
            point, angle_up = _arrow(canvas, canvas.at(upper), canvas.elbow(lower))
            points.append(point)
            angles.append(angle_up if canvas.is_backing_up else angle_up + 180)
    marker = {"symbol": "triangle-up", "size": 13, "angle": angles, "color": canvas.colour}
    return scatter(points, mode="markers", marker=marker, hoverinfo="skip", showlegend=False)


def _arrow(canvas: Canvas, upper: Point, lower: Point) -> tuple[Point, int]:
    """Its place on this edge, and the degrees by which to turn it so that it points up the edge."""
    x, y = upper
    across, down = lower[0] - x, lower[1] - y
    pixels_across = across * canvas.plot.width
    pixels_down = down * canvas.plot.height
    length = max(1.0, math.hypot(pixels_across, pixels_down))
    # Halfway along the part that the upper node does not cover.
    along = min(1.0, 0.5 + 9 / length)
    angle = round(math.degrees(math.atan2(-pixels_across, pixels_down)))
    return (x + along * across, y + along * down), angle
