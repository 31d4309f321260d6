"""The rollout in a tree's drawing: a dashed tail from the new node, and its result at the end."""

from itertools import pairwise

from ...quantities import number
from ...search.snapshot import Phase, Rollout
from ..style import Json, literal, note, shortened
from ..text import words
from .canvas import Canvas, Point, scatter
from .outline import Item

# In pixels.
_DOT, _NO_DOT = 7, 0
_OVERHANG = 17  # below the last row
_LETTER_WIDTH = 6.4
_TOO_NEAR = 16  # to a node
_STEP_ASIDE = 18


def rollout_tail(canvas: Canvas) -> tuple[Json, list[Json]]:
    """The tail's trace, and the note with its result. Without a rollout to show, both are empty."""
    rollout = canvas.moment.rollout if canvas.phase else None
    if rollout is None or not canvas.path or canvas.path[-1].depth != rollout.depth:
        return scatter([], mode="lines", showlegend=False), []

    points, dots, last_x = _threaded(canvas, rollout)
    x, y = points[-1]
    end = (x, y + _OVERHANG / canvas.plot.height)
    colour = canvas.theme.phase(Phase.SIMULATION)
    tail = scatter(
        [*points, end],
        mode="lines+markers",
        name="estimate" if rollout.estimated else "rollout",
        hoverinfo="skip",
        opacity=1 if canvas.phase is Phase.SIMULATION else 0.45,
        line={"color": colour, "width": 2.5, "dash": "5px,4px"},
        marker={"color": colour, "size": [*dots, _NO_DOT], "line": {"width": 0}, "opacity": 1},
    )
    return tail, [_result_note(canvas, rollout, end, last_x)]


def _threaded(canvas: Canvas, rollout: Rollout) -> tuple[list[Point], list[int], float]:
    """A way between the nodes of each row: its points, the size of the dot on each, and its last x in pixels."""
    start = canvas.path[-1]
    if rollout.estimated:  # no move is played, so the result hangs right under the node
        return [canvas.at(start)], [_NO_DOT], start.x
    first_move = _drawn_first_move(canvas, start, rollout)
    # A game may end early. The tail still runs past every node, so that its label covers none.
    last_depth = max(len(rollout.values), *(item.depth for item in canvas.nodes))
    depths = [depth for depth in canvas.outline.depths if start.depth < depth <= last_depth]

    points = [canvas.at(start)]
    dots = [_NO_DOT]
    x = start.x
    for depth in depths:
        if first_move and depth == first_move.depth:
            x = first_move.x
            points.append(canvas.elbow(first_move))
            dots.append(_NO_DOT)
        else:
            x = _free_spot(canvas, depth, x)
        points.append((x / canvas.plot.width, canvas.y(canvas.row[depth])))
        is_move = depth <= len(rollout.values)
        dots.append(_DOT if is_move else _NO_DOT)
    return points, dots, x


def _drawn_first_move(canvas: Canvas, start: Item, rollout: Rollout) -> Item | None:
    """The rollout's first value may be on show as an untried child. Then the tail goes through it."""
    if len(rollout.values) <= start.depth:
        return None
    for child in start.shown(canvas.placement.turns):
        if child.depth == start.depth + 1 and child.value == rollout.values[start.depth]:
            return child
    return None


def _free_spot(canvas: Canvas, depth: int, wanted: float) -> float:
    """The x nearest to the wanted one that is clear of this row's nodes."""
    taken = sorted(item.x for item in canvas.nodes if item.depth == depth)
    if all(abs(x - wanted) >= _TOO_NEAR for x in taken):
        return wanted
    spots = [taken[0] - _STEP_ASIDE, taken[-1] + _STEP_ASIDE]
    for left, right in pairwise(taken):
        if right - left > 2 * _STEP_ASIDE:
            spots += [left + _STEP_ASIDE, right - _STEP_ASIDE]
        else:
            spots.append((left + right) / 2)
    inside = [spot for spot in spots if 0 < spot < canvas.plot.width]
    return min(inside, key=lambda spot: abs(spot - wanted), default=wanted)


def _result_note(canvas: Canvas, rollout: Rollout, end: Point, x_in_pixels: float) -> Json:
    theme = canvas.theme
    outcome = _outcome(canvas, rollout)
    colour = theme.phase(Phase.SIMULATION) if rollout.feasible else theme.alarm
    is_filled = canvas.phase is Phase.SIMULATION and rollout.feasible

    # The label is centred on the tail, but pushed back inside the plot.
    half_width = _LETTER_WIDTH * len(outcome) / 2 + 4
    past_left = max(0.0, half_width - x_in_pixels)
    past_right = max(0.0, x_in_pixels + half_width - canvas.plot.width)
    return note(
        *end,
        f"<b>{literal(outcome)}</b>",
        theme.paper if is_filled else colour,
        bgcolor=colour if is_filled else theme.paper,
        bordercolor=colour,
        borderpad=2,
        yanchor="top",
        xanchor="center",
        xshift=round(past_left - past_right),
    )


def _outcome(canvas: Canvas, rollout: Rollout) -> str:
    if rollout.estimated:
        return f"estimate {words.points(rollout.objective)} for {shortened(canvas.problem.players[0], 12)}"
    if not rollout.feasible:
        return f"infeasible: {words.fate(rollout)}"
    outcome = f"{shortened(canvas.problem.objective_name, 16)} {number(rollout.objective)}"
    if rollout.from_table:
        outcome += ", by the table"
    return f"★ {outcome}" if rollout.improved else outcome
