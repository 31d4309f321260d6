"""Where each crane stands at each moment of a schedule, and the scene that plays it.

Cranes move in no time. An idle one stands as near to its next bay as its working neighbours let it.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ...quantities import number
from ...views.markup import render
from ...views.sketch import Sketch
from .model import Cranes

MOST_STACKS = 40
_MOST_STOPS, _MOST_CELLS = 240, 3_000


class Stand(NamedTuple):
    """`place` counts bays. It is a fraction if the crane has no room."""

    place: float
    state: Literal["works", "waits", "idle", "squeezed"]
    note: str = ""


class Schedule:
    """Of the first few bays, or all. Times are in the kernel's units."""

    def __init__(self, ship: Cranes, values: Sequence[int]) -> None:
        state = ship.state_after(values)
        self.ship, self.values = ship, np.array(values, np.int64)
        self.starts = ship.raw_starts(state, len(values))
        self.ends = self.starts + ship.kernel.times[: len(values)]
        self.end = int(self.ends.max(initial=0))
        self.clash_time = max((int(self.starts[bay]) for bay in ship.clash(state)), default=0)
        # Something changes only when a bay ends. A long ship is shown at some of those times.
        changes = np.union1d(self.ends, [0])
        most = min(_MOST_STOPS, _MOST_CELLS // ship.cranes)
        self.is_sampled = len(changes) > most
        if self.is_sampled:
            changes = np.union1d(changes[np.linspace(0, len(changes) - 1, most).astype(int)], [self.clash_time])
        self.stops: list[int] = changes.tolist()

    def stands(self) -> Iterator[list[Stand]]:
        """Of all cranes, at each stop."""
        ship = self.ship
        coming: list[list[int]] = []  # per crane and stop: its next unfinished bay, or -1
        for crane in range(ship.cranes):
            own = np.flatnonzero(self.values == crane)
            unfinished = np.searchsorted(self.ends[own], self.stops, "right")
            coming.append(np.append(own, -1)[unfinished].tolist())
        places = [float(crane * (ship.variables - 1) // max(1, ship.cranes - 1)) for crane in range(ship.cranes)]
        for time, bays in zip(self.stops, zip(*coming, strict=True), strict=True):
            working = [(crane, bay) for crane, bay in enumerate(bays) if bay >= 0 and self.starts[bay] <= time]
            stands: list[Stand] = []
            # The ship's ends hem cranes in just as working neighbours do.
            for left, right in pairwise([(-1, -1), *working, (ship.cranes, ship.variables)]):
                stands += self._between(left, right, bays, places)
                stands.append(Stand(right[1], "works"))
            places = [stand.place for stand in stands[:-1]]
            yield stands[:-1]

    def _between(
        self, left: tuple[int, int], right: tuple[int, int], bays: Sequence[int], before: list[float]
    ) -> Iterator[Stand]:
        """The idle cranes between two that work, each given as (crane, bay)."""
        spacing, place = (right[1] - left[1]) / (right[0] - left[0]), float(left[1])
        for crane in range(left[0] + 1, right[0]):
            if spacing < 1:
                place += spacing
                is_aboard = 0 <= place <= self.ship.variables - 1
                yield Stand(round(place, 3), "squeezed", "has no room" if is_aboard else "is pushed off the ship")
                continue
            wanted = bays[crane] if bays[crane] >= 0 else round(before[crane])
            place = min(max(wanted, place + 1), right[1] - (right[0] - crane))
            yield Stand(place, "waits", f"waits for crane {right[0]}") if bays[crane] >= 0 else Stand(place, "idle")


class Stack(NamedTuple):
    """One bay, or on a long ship several. `ramp` has (time, share of the work left), to be joined by straight lines."""

    first: int
    title: str
    work: int
    crane: int | None
    ramp: list[tuple[float, float]]


def _stack(schedule: Schedule, first: int, size: int) -> Stack:
    ship, bays, unit = schedule.ship, slice(first, first + size), 10**schedule.ship.decimals
    times, cranes = ship.kernel.times[bays], schedule.values[bays]
    work, title = int(times.sum()), ship.variable_label(first)
    if len(times) > 1:
        title += f" to {ship.bay_label(first + len(times) - 1)}"
    title += f": time {number(ship.number(work))}"
    if not len(cranes):
        return Stack(first, title, work, None, [(0, 1)])
    order = np.argsort(schedule.ends[bays], kind="stable")
    left = 1 - np.cumsum(times[order]) / max(1, work)
    knots = sorted({len(order) * quarter // 4 - 1 for quarter in range(1, 5)} - {-1})
    ramp = [(int(schedule.ends[bays][order[knot]]) / unit, round(float(left[knot]), 3)) for knot in knots]
    crane = int(np.bincount(cranes).argmax())
    title += f", {'mostly ' if (cranes != crane).any() else ''}crane {crane}"
    return Stack(first, title, work, crane, [(int(schedule.starts[bays].min()) / unit, 1), *ramp])


def scene(ship: Cranes, sketch: Sketch) -> str:
    schedule, unit = Schedule(ship, sketch.partial.values), 10**ship.decimals
    tracks: list[list[tuple[float, Stand]]] = [[] for _ in range(ship.cranes)]
    for time, stands in zip(schedule.stops, schedule.stands(), strict=True):
        for track, stand in zip(tracks, stands, strict=True):
            if not track or track[-1][1] != stand:
                track.append((time / unit, stand))
    size = -(-ship.variables // MOST_STACKS)
    return render(
        "quay",
        __package__,
        ship=ship,
        partial=sketch.partial,
        offers=sketch.offers,
        # A schedule that plays would give the answer away.
        tracks=[
            [(0, Stand(crane * (ship.variables - 1) / max(1, ship.cranes - 1), "idle"))] for crane in range(ship.cranes)
        ]
        if sketch.offers
        else tracks,
        size=size,
        stacks=[_stack(schedule, first, size) for first in range(0, ship.variables, size)],
        end=0 if sketch.offers else ship.number(schedule.end),
        opening=schedule.clash_time / unit,
        stops=[time / unit for time in schedule.stops] if schedule.is_sampled else [],
    )


def equal_blocks(ship: Cranes) -> list[int]:
    """The same number of bays for each crane, whatever their times."""
    return [bay * ship.cranes // ship.variables for bay in range(ship.variables)]
