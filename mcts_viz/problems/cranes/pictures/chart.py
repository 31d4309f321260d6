"""What both charts of a schedule share: the time axis, the bars, and the upright lines with their key."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ....quantities import number
from ....search.snapshot import Phase
from ....views.sketch import Sketch, bars, fitting, upright
from ....views.style import Figure, Json, axis, axis_unit, figure, key_line, link, literal, margin
from ..model import Cranes
from ..quay import Schedule
from .clash import clash_marks
from .jobs import Job, hover_text, jobs_of, label_options

# In pixels.
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 12, 26, 22
TEXT_HEIGHT = 13

_SMALL_SHIP = 12  # bays


class _Line(NamedTuple):
    """An upright line at a time that matters, and its entry in the key."""

    time: int
    colour: str
    dash: str
    text: str


class Chart:
    """A chart without its rows. Times are in the kernel's whole numbers, and dividing by `unit` gives the user's."""

    def __init__(self, ship: Cranes, sketch: Sketch) -> None:
        self.ship = ship
        self.sketch = sketch
        self.unit = 10**ship.decimals
        self.plot_height = sketch.size.height - _TOP - _BOTTOM

        partial = sketch.partial
        self.schedule = Schedule(ship, partial.values)
        self.best_schedule = Schedule(ship, sketch.best.values if sketch.best else ())
        self._makespan = int(ship.kernel.objective(self.schedule.state))
        self._best_makespan = int(ship.kernel.objective(self.best_schedule.state))
        self._bound = _bound_after(ship, partial.values[: partial.decided])
        self.horizon = self._end_of_axis()

        self.decided_jobs = jobs_of(self.schedule, range(partial.decided), self.horizon)
        self.rollout_jobs = jobs_of(self.schedule, range(partial.decided, len(partial.values)), self.horizon)

    def _end_of_axis(self) -> float:
        """With room to spare, so that the axis seldom changes between steps."""
        spare = 1.4 if self.ship.variables <= _SMALL_SHIP else 1.12
        usual = _bound_after(self.ship, ()) * spare
        return max(1, self._makespan, self._best_makespan, self._bound, usual) * 1.03

    def bars(self, part: str, jobs: list[Job], *, rows: Sequence[float], row_height: float, has_labels: bool) -> Json:
        """A bar for each job, in its crane's colour. `rows` has each one's place on the y axis."""
        theme = self.sketch.theme
        return bars(
            part,
            theme,
            colours=[theme.value(job.crane) for job in jobs],
            y=rows,
            width=0.8 * row_height,
            base=[job.start / self.unit for job in jobs],
            x=[job.duration / self.unit for job in jobs],
            text=[self._label(job) if has_labels else "" for job in jobs],
            hovertext=[hover_text(self.ship, job) for job in jobs],
            meta=[] if part == "best" else [link(job.first_bay, job.crane) for job in jobs],
        )

    def _label(self, job: Job) -> str:
        pixels_per_time = (self.sketch.size.width - _LEFT) / self.horizon
        return literal(fitting(label_options(self.ship, job), job.duration * pixels_per_time))

    def figure(self, traces: list[Json], y_axis: Json, row_of_bay: Sequence[int]) -> Figure:
        """The finished chart. `row_of_bay` tells where to outline the bays that break a rule."""
        theme = self.sketch.theme
        if self.sketch.partial.values or self.sketch.best:
            lines = self._lines()
            key = [(line.colour, f"<b>{line.text}</b>") for line in lines]
        else:
            lines = []
            key = [(theme.ink, "<b>The schedule</b>: no bay has a crane yet")]
        uprights = [upright(line.time / self.unit, line.colour, line.dash) for line in lines]
        outlines, pointers = clash_marks(self.schedule, row_of_bay, self.horizon, theme)
        return figure(
            traces,
            theme,
            barmode="overlay",
            margin=margin(_LEFT, _RIGHT, _TOP, _BOTTOM),
            xaxis=axis(theme, range=[0, self.horizon / self.unit], showgrid=True, showline=True),
            yaxis=y_axis,
            shapes=[*uprights, *outlines],
            annotations=[key_line(key, xshift=8 - _LEFT, yshift=3), *pointers, axis_unit("time", theme)],
        )

    def _lines(self) -> list[_Line]:
        partial, theme = self.sketch.partial, self.sketch.theme
        lines = []
        if partial.fate:
            lines.append(_Line(self._makespan, theme.alarm, "solid", f"│ {partial.fate}"))
        elif len(partial.values) == self.ship.variables:
            text = f"│ makespan {self._written(self._makespan)}"
            lines.append(_Line(self._makespan, theme.phase(Phase.SIMULATION), "solid", text))
        if partial.shows_bound and self.ship.has_bound:
            text = f"┊ node's bound {self._written(self._bound)}"
            lines.append(_Line(self._bound, theme.phase(Phase.EXPANSION), "dot", text))
        if self.sketch.best:
            text = f"╎ best {self._written(self._best_makespan)}"
            lines.append(_Line(self._best_makespan, theme.best, "dash", text))
        return lines

    def _written(self, time: int) -> str:
        return number(self.ship.number(time))


def _bound_after(ship: Cranes, values: tuple[int, ...]) -> int:
    return int(ship.kernel.bound(ship.state_after(values), len(values)))


def rows_to_name(rows: int, row_pixels: float) -> range:
    """All rows, or if their names would overlap, every so many."""
    step = math.ceil(TEXT_HEIGHT / max(1e-6, row_pixels))
    return range(0, rows, step)
