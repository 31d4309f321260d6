"""A crane schedule against time: by crane, with the best one below it, or by bay, with each crane's path."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...quantities import number
from ...search.engine.arrays import Array
from ...search.snapshot import Phase
from ...views.sketch import Sketch, bars, fitting, upright
from ...views.style import (
    Figure,
    Json,
    Theme,
    axis,
    axis_unit,
    figure,
    key_line,
    link,
    literal,
    margin,
    note,
    shortened,
)
from .model import Cranes
from .quay import Schedule

_SEPARATE_BAYS = 120
_BEST_ROW = 0.55
_LEFT = 62


class _Job(NamedTuple):
    crane: int
    start: int
    end: int
    first_bay: int
    last_bay: int
    bays: int


def picture(ship: Cranes, sketch: Sketch) -> Figure:
    partial, best, size, theme, by_bay = sketch.partial, sketch.best, sketch.size, sketch.theme, sketch.other_chart
    kernel, cranes, unit = ship.kernel, ship.cranes, 10**ship.decimals
    state = ship.state_after(partial.values)
    best_state = ship.state_after(best.values if best else ())
    makespan, best_makespan = int(kernel.objective(state)), int(kernel.objective(best_state))
    bound = int(kernel.bound(ship.state_after(partial.values[: partial.decided]), partial.decided))
    # Room to spare, so that the axis seldom changes between steps.
    root_bound = int(kernel.bound(ship.state_after(()), 0))
    horizon = max(1, makespan, best_makespan, bound, root_bound * (1.4 if ship.variables <= 12 else 1.12)) * 1.03
    best_top = cranes + 0.15
    height = best_top + cranes * _BEST_ROW
    row_pixels = (size.height - 48) / (ship.variables if by_bay else height + 0.5)

    def draw(part: str, jobs: list[_Job], top: float, step: float) -> Json:
        scale = (size.width - _LEFT) / horizon if step * row_pixels >= 13 and not by_bay else 0
        return bars(
            part,
            theme,
            [theme.value(job.crane) for job in jobs],
            y=[job.first_bay if by_bay else top + job.crane * step for job in jobs],
            width=0.8 * step,
            base=[job.start / unit for job in jobs],
            x=[(job.end - job.start) / unit for job in jobs],
            text=[literal(fitting(_labels(ship, job), (job.end - job.start) * scale)) for job in jobs],
            hovertext=[_hover(ship, job) for job in jobs],
            meta=[link(job.first_bay, job.crane) for job in jobs if part != "best"],
        )

    decided = _jobs(ship, state, partial.values, 0, partial.decided, horizon)
    rollout = _jobs(ship, state, partial.values, partial.decided, len(partial.values), horizon)
    traces = [draw("decided", decided, 0, 1), draw("rollout", rollout, 0, 1)]
    named = range(0, ship.variables if by_bay else cranes, int(np.ceil(13 / max(1e-6, row_pixels))))
    if by_bay:
        traces = [*_paths(ship, partial.values, horizon, theme), *(traces if ship.variables <= _SEPARATE_BAYS else ())]
        names = [f"{literal(shortened(ship.variable_label(bay), 9))} " for bay in named]
        rows: Json = {"range": [ship.variables, -1], "tickvals": list(named), "ticktext": names}
    else:
        kept = _jobs(ship, best_state, best.values, 0, ship.variables, horizon) if best else []
        traces = [_waiting([*decided, *rollout], unit, theme), *traces, draw("best", kept, best_top, _BEST_ROW)]
        names = [f'<span style="color:{theme.value(crane)}">crane {crane}</span> ' for crane in named]
        rows = {
            "range": [height - 0.1, -0.55],
            "tickvals": [*named, best_top + (cranes - 1) * _BEST_ROW / 2],
            "ticktext": [*names, "best <br>so far " if cranes * _BEST_ROW * row_pixels >= 26 else "best "],
        }

    def shown(raw: int) -> str:
        return number(ship.number(raw))

    lines = []
    if partial.fate:
        lines.append((makespan, theme.alarm, "solid", f"│ {partial.fate}"))
    elif len(partial.values) == ship.variables:
        lines.append((makespan, theme.phase(Phase.SIMULATION), "solid", f"│ makespan {shown(makespan)}"))
    if partial.shows_bound and ship.has_bound:
        lines.append((bound, theme.phase(Phase.EXPANSION), "dot", f"┊ node's bound {shown(bound)}"))
    if best:
        lines.append((best_makespan, theme.best, "dash", f"╎ best {shown(best_makespan)}"))
    key = [(colour, f"<b>{text}</b>") for _, colour, _, text in lines]
    outlines, notes = _clash(ship, state, range(len(partial.values)) if by_bay else partial.values, horizon, theme)
    if not partial.values and best is None:
        lines, key = [], [(theme.ink, "<b>The schedule</b>: no bay has a crane yet")]
    return figure(
        traces,
        theme,
        barmode="overlay",
        margin=margin(_LEFT, 12, 26, 22),
        xaxis=axis(theme, range=[0, horizon / unit], showgrid=True, showline=True),
        yaxis=axis(theme, **rows),
        shapes=[*(upright(at / unit, 0, 1, colour, dash) for at, colour, dash, _ in lines), *outlines],
        annotations=[key_line(key, xshift=8 - _LEFT, yshift=3), *notes, axis_unit("time", theme)],
    )


def _paths(ship: Cranes, values: tuple[int, ...], horizon: float, theme: Theme) -> Iterator[Json]:
    """A move is drawn with a slight slant, so that two cranes that move at once stay apart."""
    schedule, unit = Schedule(ship, values), 10**ship.decimals
    leaving = [later - min(horizon / 100, (later - time) / 3) for time, later in pairwise(schedule.stops)]
    times = [time / unit for pair in zip(schedule.stops, [*leaving, schedule.end], strict=True) for time in pair]
    for crane, stands in enumerate(zip(*schedule.stands(), strict=True)):
        yield {
            "type": "scatter",
            "mode": "lines+text",
            "name": f"crane {crane}",
            "x": times,
            "y": [stand.place for stand in stands for _ in range(2)],
            "line": {"color": theme.value(crane), "width": 2},
            "text": [""] * (len(times) - 1) + [f"<b> {crane}</b>"],
            "textposition": "middle right",
            "textfont": {"color": theme.value(crane)},
            "cliponaxis": False,
            "hoverinfo": "name",
        }


def _jobs(ship: Cranes, state: Array, values: tuple[int, ...], first: int, end: int, horizon: float) -> list[_Job]:
    """A bar per bay. On a long ship, a crane's bays merge unless a visible wait lies between them."""
    if first == end:
        return []
    cranes = np.array(values[first:end])
    bays = np.argsort(cranes, kind="stable") + first
    cranes, starts = cranes[bays - first], ship.raw_starts(state, end)[bays]
    ends = starts + ship.kernel.times[bays]
    apart = np.ones(len(bays) - 1, bool)
    if ship.variables > _SEPARATE_BAYS:
        apart = (cranes[1:] != cranes[:-1]) | (starts[1:] - ends[:-1] > horizon * ship.cranes / 600)
    heads = np.flatnonzero(np.concatenate([[True], apart]))
    tails = np.append(heads[1:], len(bays)) - 1
    columns = (cranes[heads], starts[heads], ends[tails], bays[heads], bays[tails], tails - heads + 1)
    return [_Job(*job) for job in zip(*(column.tolist() for column in columns), strict=True)]


def _labels(ship: Cranes, job: _Job) -> list[str]:
    if job.bays > 1:
        return [f"{job.bays:,} bays"]
    return [ship.variable_label(job.first_bay), ship.bay_label(job.first_bay)]


def _hover(ship: Cranes, job: _Job) -> str:
    what = ship.variable_label(job.first_bay)
    if job.bays > 1:
        what = f"{job.bays:,} of bays {ship.bay_label(job.first_bay)} to {ship.bay_label(job.last_bay)}"
    return (
        f"{literal(what)}, crane {job.crane}<br>from {number(ship.number(job.start))} to {number(ship.number(job.end))}"
    )


def _waiting(jobs: list[_Job], unit: int, theme: Theme) -> Json:
    xs: list[float | None] = []
    ys: list[int | None] = []
    free: dict[int, int] = {}
    for job in sorted(jobs):
        if job.start > free.get(job.crane, 0):
            xs += [free.get(job.crane, 0) / unit, job.start / unit, None]
            ys += [job.crane, job.crane, None]
        free[job.crane] = job.end
    line = {"color": theme.muted, "width": 2, "dash": "dot"}
    return {"type": "scatter", "mode": "lines", "x": xs, "y": ys, "line": line, "name": "waiting", "hoverinfo": "name"}


def _clash(
    ship: Cranes, state: Array, rows: Sequence[int], horizon: float, theme: Theme
) -> tuple[list[Json], list[Json]]:
    """Outlines round the bays that break the full model, and a pointer to them."""
    bays, unit = ship.clash(state), 10**ship.decimals
    if not bays:
        return [], []
    starts = ship.raw_starts(state, len(rows))
    spans = [(int(starts[bay]) / unit, int(starts[bay] + ship.kernel.times[bay]) / unit, rows[bay]) for bay in bays]
    outlines = [
        {
            "type": "rect",
            "x0": start,
            "x1": end,
            "y0": row - 0.44,
            "y1": row + 0.44,
            "line": {"color": theme.alarm, "width": 3},
        }
        for start, end, row in spans
    ]
    x = (max(span[0] for span in spans) + min(span[1] for span in spans)) / 2
    if len(spans) == 2:
        outlines.append(
            {
                "type": "line",
                "x0": x,
                "x1": x,
                "y0": spans[0][2] + 0.44,
                "y1": spans[1][2] - 0.44,
                "line": {"color": theme.alarm, "width": 3},
            }
        )
    pointer = {
        "showarrow": True,
        "arrowcolor": theme.alarm,
        "arrowhead": 2,
        "ax": -24 if x > horizon / unit / 2 else 24,
        "ay": 0,
        "xanchor": "right" if x > horizon / unit / 2 else "left",
    }
    text = "<b>no room</b>" if len(spans) == 2 else "<b>off the ship</b>"
    middle = sum(span[2] for span in spans) / len(spans)
    return outlines, [note(x, middle, text, theme.paper, bgcolor=theme.alarm, **pointer)]
