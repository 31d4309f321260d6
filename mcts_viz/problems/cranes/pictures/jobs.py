"""The stretches of work that a chart draws as bars, and what is written on them."""

from typing import NamedTuple

import numpy as np

from ....quantities import number
from ....views.style import literal
from ..model import Cranes
from ..quay import Schedule

MOST_SEPARATE_BAYS = 120
_MOST_WAITS = 600  # over all cranes; a wait is too short to see if more than this many would fit in the chart


class Job(NamedTuple):
    """One bay, or on a long ship several that a crane works in a row. Times are in the kernel's units."""

    crane: int
    start: int
    end: int
    first_bay: int
    last_bay: int
    bays: int

    @property
    def duration(self) -> int:
        return self.end - self.start


def jobs_of(schedule: Schedule, span: range, horizon: float) -> list[Job]:
    """For this span of bays, crane by crane. On a long ship, a crane's bays merge unless a visible wait parts them."""
    if not span:
        return []
    by_crane = np.argsort(schedule.values[span.start : span.stop], kind="stable")
    bays = span.start + by_crane
    cranes = schedule.values[bays]
    starts = schedule.starts[bays]
    ends = schedule.ends[bays]

    opens_job = np.ones(len(bays), bool)
    if schedule.ship.variables > MOST_SEPARATE_BAYS:
        shortest_visible = horizon * schedule.ship.cranes / _MOST_WAITS
        has_other_crane = cranes[1:] != cranes[:-1]
        follows_wait = starts[1:] - ends[:-1] > shortest_visible
        opens_job[1:] = has_other_crane | follows_wait
    firsts = np.flatnonzero(opens_job)
    lasts = np.append(firsts[1:], len(bays)) - 1

    return [
        Job(
            crane=int(cranes[first]),
            start=int(starts[first]),
            end=int(ends[last]),
            first_bay=int(bays[first]),
            last_bay=int(bays[last]),
            bays=last - first + 1,
        )
        for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True)
    ]


def label_options(ship: Cranes, job: Job) -> list[str]:
    """The longest first."""
    if job.bays > 1:
        return [f"{job.bays:,} bays"]
    return [ship.variable_label(job.first_bay), ship.bay_label(job.first_bay)]


def hover_text(ship: Cranes, job: Job) -> str:
    if job.bays > 1:
        what = f"{job.bays:,} of bays {ship.bay_label(job.first_bay)} to {ship.bay_label(job.last_bay)}"
    else:
        what = ship.variable_label(job.first_bay)
    start = number(ship.number(job.start))
    end = number(ship.number(job.end))
    return f"{literal(what)}, crane {job.crane}<br>from {start} to {end}"
