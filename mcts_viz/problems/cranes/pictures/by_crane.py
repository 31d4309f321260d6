"""The Gantt chart: a row for each crane, and below them the best schedule so far in thinner rows."""

from ....views.sketch import Sketch
from ....views.style import Figure, Json, axis
from ..model import Cranes
from .chart import TEXT_HEIGHT, Chart, rows_to_name
from .jobs import Job, jobs_of

# On the y axis, where a crane's row is 1 high.
_BEST_ROW_HEIGHT = 0.55
_GAP_ABOVE_BEST = 0.15


def chart_by_crane(ship: Cranes, sketch: Sketch) -> Figure:
    chart = Chart(ship, sketch)
    best_top = ship.cranes + _GAP_ABOVE_BEST
    best_height = ship.cranes * _BEST_ROW_HEIGHT
    bottom = best_top + best_height
    row_pixels = chart.plot_height / (bottom + 0.5)

    def bars(part: str, jobs: list[Job], *, top: float, row_height: float) -> Json:
        rows = [top + job.crane * row_height for job in jobs]
        has_labels = row_height * row_pixels >= TEXT_HEIGHT
        return chart.bars(part, jobs, rows=rows, row_height=row_height, has_labels=has_labels)

    best_jobs = jobs_of(chart.best_schedule, range(len(chart.best_schedule.values)), chart.horizon)
    traces = [
        _waits(chart),
        bars("decided", chart.decided_jobs, top=0, row_height=1),
        bars("rollout", chart.rollout_jobs, top=0, row_height=1),
        bars("best", best_jobs, top=best_top, row_height=_BEST_ROW_HEIGHT),
    ]

    named = rows_to_name(ship.cranes, row_pixels)
    names = [f'<span style="color:{sketch.theme.value(crane)}">crane {crane}</span> ' for crane in named]
    best_middle = best_top + (ship.cranes - 1) * _BEST_ROW_HEIGHT / 2
    two_lines_fit = best_height * row_pixels >= 2 * TEXT_HEIGHT
    best_name = "best <br>so far " if two_lines_fit else "best "
    y_axis = axis(
        sketch.theme, range=[bottom - 0.1, -0.55], tickvals=[*named, best_middle], ticktext=[*names, best_name]
    )
    # A bay is drawn in the row of its crane, which is its value.
    return chart.figure(traces, y_axis, row_of_bay=sketch.partial.values)


def _waits(chart: Chart) -> Json:
    """A dotted line wherever a crane waits for its next job. Plotly lifts the pen at each None."""
    times: list[float | None] = []
    rows: list[int | None] = []
    free_since = [0] * chart.ship.cranes
    for job in sorted([*chart.decided_jobs, *chart.rollout_jobs]):
        if job.start > free_since[job.crane]:
            times += [free_since[job.crane] / chart.unit, job.start / chart.unit, None]
            rows += [job.crane, job.crane, None]
        free_since[job.crane] = job.end
    return {
        "type": "scatter",
        "mode": "lines",
        "name": "waiting",
        "x": times,
        "y": rows,
        "line": {"color": chart.sketch.theme.muted, "width": 2, "dash": "dot"},
        "hoverinfo": "name",
    }
