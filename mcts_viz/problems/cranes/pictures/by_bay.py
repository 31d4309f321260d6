"""The chart with a row for each bay, in which each crane's way along the ship is a line."""

from itertools import pairwise

from ....views.sketch import Sketch
from ....views.style import Figure, Json, axis, literal, shortened
from ..model import Cranes
from .chart import Chart, rows_to_name
from .jobs import MOST_SEPARATE_BAYS, Job

_LONGEST_NAME = 9


def chart_by_bay(ship: Cranes, sketch: Sketch) -> Figure:
    chart = Chart(ship, sketch)
    traces = _paths(chart)
    # On a long ship a job has several bays, and so no row of its own.
    if ship.variables <= MOST_SEPARATE_BAYS:
        traces.append(_bars(chart, "decided", chart.decided_jobs))
        traces.append(_bars(chart, "rollout", chart.rollout_jobs))

    named = rows_to_name(ship.variables, row_pixels=chart.plot_height / ship.variables)
    names = [literal(shortened(ship.variable_label(bay), _LONGEST_NAME)) + " " for bay in named]
    y_axis = axis(sketch.theme, range=[ship.variables, -1], tickvals=list(named), ticktext=names)
    return chart.figure(traces, y_axis, row_of_bay=range(ship.variables))


def _bars(chart: Chart, part: str, jobs: list[Job]) -> Json:
    return chart.bars(part, jobs, rows=[job.first_bay for job in jobs], row_height=1, has_labels=False)


def _paths(chart: Chart) -> list[Json]:
    """For each crane, a line with two points at every stop: where it arrives, and where it leaves."""
    times = _arrivals_and_departures(chart)
    stands_by_stop = list(chart.schedule.stands())
    paths = []
    for crane in range(chart.ship.cranes):
        places = []
        for stands in stands_by_stop:
            places += [stands[crane].place, stands[crane].place]
        paths.append(_path(crane, times, places, chart.sketch.theme.value(crane)))
    return paths


def _arrivals_and_departures(chart: Chart) -> list[float]:
    """Cranes move in no time. Here they leave a little early, since the slant keeps two that move at once apart."""
    schedule = chart.schedule
    times: list[float] = []
    for stop, next_stop in pairwise(schedule.stops):
        head_start = min(chart.horizon / 100, (next_stop - stop) / 3)
        times += [stop, next_stop - head_start]
    times += [schedule.stops[-1], schedule.end]
    return [time / chart.unit for time in times]


def _path(crane: int, times: list[float], places: list[float], colour: str) -> Json:
    texts = [""] * len(times)
    texts[-1] = f"<b> {crane}</b>"
    return {
        "type": "scatter",
        "mode": "lines+text",
        "name": f"crane {crane}",
        "x": times,
        "y": places,
        "line": {"color": colour, "width": 2},
        "text": texts,
        "textposition": "middle right",
        "textfont": {"color": colour},
        "cliponaxis": False,
        "hoverinfo": "name",
    }
