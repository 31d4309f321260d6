"""A tree's edges, the current and best paths, and the rollout's tail."""

import math
from itertools import pairwise
from typing import Any

from ...quantities import number
from ...search.snapshot import Phase
from ..style import Json, literal, note, shortened, translucent
from ..text import words
from .canvas import Canvas, scatter
from .outline import Item

_LABEL_LETTER = 6.4  # pixels


def edges(canvas: Canvas) -> list[Json]:
    theme = canvas.theme
    built = [item for item, node in canvas.nodes.items() if node.number is not None]
    slots = [*(item for item, node in canvas.nodes.items() if node.number is None), *canvas.left_out]
    best = [item for item in built if f"best{canvas.side}" in item.tracks]
    faded = {item for item in built if item in canvas.out_of_reach or canvas.nodes[item].reason}
    inspected = [item for item in canvas.nodes if "inspected" in item.tracks]
    is_walking = canvas.phase in (Phase.SELECTION, Phase.BACKPROPAGATION)
    dim = translucent(theme.phase(Phase.SELECTION), 0.55)
    return [
        _lines(canvas, "way to the best", best, color=translucent(theme.best, 0.38), width=9),
        _lines(canvas, "", [item for item in built if item not in faded], color=theme.line, width=1.5),
        _lines(canvas, "", [item for item in built if item in faded], color=translucent(theme.line, 0.45), width=1.5),
        _lines(canvas, "", slots, color=theme.line, width=1, dash="dot"),
        _lines(canvas, "inspected path", inspected, color=theme.ink, width=2, dash="4px,3px"),
        _lines(canvas, "current path", canvas.path, color=canvas.colour if is_walking else dim, width=3.5),
        _lines(
            canvas,
            "new edge",
            canvas.path[-1:] if canvas.phase is Phase.EXPANSION else [],
            color=canvas.colour,
            width=4,
        ),
        _arrows(canvas),
    ]


def _lines(canvas: Canvas, name: str, items: list[Item], **line: object) -> Json:
    points: list[Any] = []
    for item in items:
        if item.parent:
            points += [canvas.at(item.parent), canvas.elbow(item), canvas.at(item), (None, None)]
    return scatter(points, mode="lines", line=line, name=name, hoverinfo="skip", showlegend=bool(name and points))


def _arrows(canvas: Canvas) -> Json:
    """Down the path in selection, up it in backpropagation."""
    snapshot = canvas.moment.snapshot
    going_up = canvas.phase is Phase.BACKPROPAGATION and bool(snapshot and snapshot.backpropagation)
    points, angles = [], []
    for upper, lower in pairwise(canvas.path if going_up or canvas.phase is Phase.SELECTION else ()):
        start, end = canvas.at(upper), canvas.elbow(lower)
        across, down = (end[0] - start[0]) * canvas.plot.width, (end[1] - start[1]) * canvas.plot.height
        # Halfway along the part that the upper node does not cover.
        along = min(1.0, 0.5 + 9 / max(1.0, math.hypot(across, down)))
        points.append((start[0] + along * (end[0] - start[0]), start[1] + along * (end[1] - start[1])))
        angles.append(round(math.degrees(math.atan2(-across, down))) + (0 if going_up else 180))
    marker = {"symbol": "triangle-up", "size": 13, "angle": angles, "color": canvas.colour}
    return scatter(points, mode="markers", marker=marker, hoverinfo="skip", showlegend=False)


def rollout_tail(canvas: Canvas) -> tuple[Json, list[Json]]:
    """A dashed tail from the new node, threaded between the nodes of each row, and its result."""
    snapshot = canvas.moment.snapshot
    rollout = snapshot.rollout if snapshot and canvas.phase else None
    colour = canvas.theme.phase(Phase.SIMULATION)
    if rollout is None or not canvas.path or canvas.path[-1].depth != rollout.depth:
        return scatter([], mode="lines", showlegend=False), []

    start = canvas.path[-1]
    points, dots, x = [canvas.at(start)], [0], start.x
    drawn = {child.value: child for child in start.shown(canvas.placement.turns) if child.depth == start.depth + 1}
    # A game may end early. The tail still runs past every node, so that its label covers none.
    last = max(len(rollout.values), *(item.depth for item in canvas.nodes))
    for depth in (depth for depth in canvas.outline.depths if start.depth < depth <= last):
        is_move = depth <= len(rollout.values)
        child = drawn.get(rollout.values[depth - 1]) if is_move and depth == start.depth + 1 else None
        x = child.x if child else _free_spot(canvas, depth, x)
        point = (x / canvas.plot.width, canvas.y(canvas.row[depth]))
        points += [canvas.elbow(child), point] if child else [point]
        dot = 7 if is_move else 0
        dots += [0, dot] if child else [dot]
    end = (points[-1][0], points[-1][1] + 17 / canvas.plot.height)
    is_live = canvas.phase is Phase.SIMULATION
    tail = scatter(
        [*points, end],
        mode="lines+markers",
        name="rollout",
        hoverinfo="skip",
        opacity=1 if is_live else 0.45,
        line={"color": colour, "width": 2.5, "dash": "5px,4px"},
        marker={"color": colour, "size": [*dots, 0], "line": {"width": 0}, "opacity": 1},
    )

    outcome = f"{shortened(canvas.problem.objective_name, 16)} {number(rollout.objective)}"
    if rollout.from_table:
        outcome += ", by the table"
    if rollout.improved:
        outcome = f"★ {outcome}"
    elif not rollout.feasible:
        outcome, colour = f"infeasible: {words.fate(rollout)}", canvas.theme.alarm
    # The label is centred on the tail, but pushed back inside the plot.
    half = _LABEL_LETTER * len(outcome) / 2 + 4
    shift = max(0.0, half - x) - max(0.0, x + half - canvas.plot.width)
    is_filled = is_live and rollout.feasible
    ink, ground = (canvas.theme.paper, colour) if is_filled else (colour, canvas.theme.paper)
    label = note(*end, f"<b>{literal(outcome)}</b>", ink, yanchor="top", xanchor="center", xshift=round(shift))
    return tail, [label | {"bgcolor": ground, "bordercolor": colour, "borderpad": 2}]


def _free_spot(canvas: Canvas, depth: int, wanted: float) -> float:
    taken = sorted(item.x for item in canvas.nodes if item.depth == depth)
    if all(abs(x - wanted) >= 16 for x in taken):
        return wanted
    spots = [taken[0] - 18, taken[-1] + 18]
    for left, right in pairwise(taken):
        spots += [left + 18, right - 18] if right - left > 36 else [(left + right) / 2]
    return min(
        (spot for spot in spots if 0 < spot < canvas.plot.width), key=lambda spot: abs(spot - wanted), default=wanted
    )
