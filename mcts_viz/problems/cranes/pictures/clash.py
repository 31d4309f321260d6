"""Showing why a schedule is infeasible: a bay that pushes a crane off the ship, or two that leave no room between."""

from collections.abc import Sequence
from typing import NamedTuple

from ....views.style import Json, Theme, note
from ..quay import Schedule

_HALF_HEIGHT = 0.44  # of an outline, in rows: a little more than a bar's
_ARROW_LENGTH = 24  # pixels


class _Box(NamedTuple):
    """Where a bay's bar is in the chart."""

    start: float
    end: float
    row: int


def clash_marks(
    schedule: Schedule, row_of_bay: Sequence[int], horizon: float, theme: Theme
) -> tuple[list[Json], list[Json]]:
    """The shapes that outline those bays, and the note that points at them. Both are empty if all is well."""
    unit = 10**schedule.ship.decimals
    boxes = [
        _Box(int(schedule.starts[bay]) / unit, int(schedule.ends[bay]) / unit, row_of_bay[bay])
        for bay in schedule.ship.clash(schedule.state)
    ]
    if not boxes:
        return [], []

    # The middle of the time in which all of them are being worked.
    time = (max(box.start for box in boxes) + min(box.end for box in boxes)) / 2
    row = sum(box.row for box in boxes) / len(boxes)
    shapes = [_outline(box, theme) for box in boxes]
    if len(boxes) == 2:
        upper, lower = boxes
        shapes.append(_connection(upper, lower, time, theme))
        text = "<b>no room</b>"
    else:
        text = "<b>off the ship</b>"

    is_in_right_half = time > horizon / unit / 2
    pointer = note(
        time,
        row,
        text,
        theme.paper,
        bgcolor=theme.alarm,
        showarrow=True,
        arrowcolor=theme.alarm,
        arrowhead=2,
        # The text stands on the side that has more room.
        ax=-_ARROW_LENGTH if is_in_right_half else _ARROW_LENGTH,
        ay=0,
        xanchor="right" if is_in_right_half else "left",
    )
    return shapes, [pointer]


def _outline(box: _Box, theme: Theme) -> Json:
    return {
        "type": "rect",
        "x0": box.start,
        "x1": box.end,
        "y0": box.row - _HALF_HEIGHT,
        "y1": box.row + _HALF_HEIGHT,
        "line": {"color": theme.alarm, "width": 3},
    }


def _connection(upper: _Box, lower: _Box, time: float, theme: Theme) -> Json:
    return {
        "type": "line",
        "x0": time,
        "x1": time,
        "y0": upper.row + _HALF_HEIGHT,
        "y1": lower.row - _HALF_HEIGHT,
        "line": {"color": theme.alarm, "width": 3},
    }
