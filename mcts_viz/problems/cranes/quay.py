"""Where each crane stands at each moment of a schedule, and the scene that plays it.

Cranes move in no time. An idle one stands as near to its next bay as its working neighbours let it.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ...caching import cached_property
from ...quantities import number
from ...search.engine.arrays import Array
from ...views.markup import render
from ...views.sketch import Sketch
from .model import Cranes

MOST_STACKS = 40
_MOST_STOPS = 240
_MOST_STANDS = 3_000  # over all cranes and stops
_NO_BAY = -1


class Stand(NamedTuple):
    """`place` counts bays. It is a fraction if the crane has no room."""

    place: float
    state: Literal["works", "waits", "idle", "squeezed"]
    note: str = ""


class _Worker(NamedTuple):
    """A crane at work on a bay. No other crane can get past it."""

    crane: int
    bay: int


class Schedule:
    """Of the first few bays, or all. `values` has each one's crane. Times are in the kernel's units."""

    def __init__(self, ship: Cranes, values: Sequence[int]) -> None:
        self.ship = ship
        self.values = np.array(values, np.int64)
        self.state = ship.state_after(values)
        self.starts = ship.raw_starts(self.state, len(values))
        self.ends = self.starts + ship.kernel.times[: len(values)]
        self.end = int(self.ends.max(initial=0))
        self.clash_time = max((int(self.starts[bay]) for bay in ship.clash(self.state)), default=0)

    @cached_property
    def _changes(self) -> Array:
        """After the start, something changes only when a bay ends."""
        return np.union1d(self.ends, [0])

    @cached_property
    def stops(self) -> list[int]:
        """The times that are shown: all changes, or on a long ship an even sample of them, and the clash."""
        if not self.is_sampled:
            return self._changes.tolist()
        picked = np.linspace(0, len(self._changes) - 1, self._most_stops).astype(int)
        return np.union1d(self._changes[picked], [self.clash_time]).tolist()

    @property
    def is_sampled(self) -> bool:
        return len(self._changes) > self._most_stops

    @property
    def _most_stops(self) -> int:
        return min(_MOST_STOPS, _MOST_STANDS // self.ship.cranes)

    def stands(self) -> Iterator[list[Stand]]:
        """Of all cranes, at each stop."""
        cranes = range(self.ship.cranes)
        next_bays_by_crane = [self._next_bays(crane) for crane in cranes]
        places = [float(math.floor(_evenly_spread(self.ship, crane))) for crane in cranes]
        for stop, time in enumerate(self.stops):
            next_bays = [next_bays_by_crane[crane][stop] for crane in cranes]
            stands = self._stands_at(time, next_bays, places)
            places = [stand.place for stand in stands]
            yield stands

    def _next_bays(self, crane: int) -> list[int]:
        """At each stop, the first bay that this crane has not finished, or `_NO_BAY`."""
        own_bays = np.flatnonzero(self.values == crane)
        finished = np.searchsorted(self.ends[own_bays], self.stops, side="right")
        return np.append(own_bays, _NO_BAY)[finished].tolist()

    def _stands_at(self, time: int, next_bays: list[int], last_places: list[float]) -> list[Stand]:
        workers = []
        for crane, bay in enumerate(next_bays):
            if bay != _NO_BAY and self.starts[bay] <= time:
                workers.append(_Worker(crane, bay))
        # The ship's ends hem cranes in just as working neighbours do.
        left_end = _Worker(crane=-1, bay=-1)
        right_end = _Worker(crane=self.ship.cranes, bay=self.ship.variables)

        stands: list[Stand] = []
        for left, right in pairwise([left_end, *workers, right_end]):
            has_room = right.bay - left.bay >= right.crane - left.crane
            if has_room:
                stands += _standing_between(left, right, next_bays, last_places)
            else:
                stands += _squeezed_between(left, right, self.ship)
            if right is not right_end:
                stands.append(Stand(right.bay, "works"))
        return stands


def _standing_between(left: _Worker, right: _Worker, next_bays: list[int], last_places: list[float]) -> Iterator[Stand]:
    """Each crane gets a bay of its own, as near as can be to its next one. With no work left, it stays put."""
    place = float(left.bay)
    for crane in range(left.crane + 1, right.crane):
        has_work_left = next_bays[crane] != _NO_BAY
        wanted = next_bays[crane] if has_work_left else round(last_places[crane])
        leftmost = place + 1
        rightmost = right.bay - (right.crane - crane)
        place = min(max(wanted, leftmost), rightmost)
        if has_work_left:
            yield Stand(place, "waits", f"waits for crane {right.crane}")
        else:
            yield Stand(place, "idle")


def _squeezed_between(left: _Worker, right: _Worker, ship: Cranes) -> Iterator[Stand]:
    """There are more cranes than bays here, so they share the room evenly."""
    spacing = (right.bay - left.bay) / (right.crane - left.crane)
    place = float(left.bay)
    for _ in range(left.crane + 1, right.crane):
        place += spacing
        is_aboard = 0 <= place <= ship.variables - 1
        yield Stand(round(place, 3), "squeezed", "has no room" if is_aboard else "is pushed off the ship")


def _evenly_spread(ship: Cranes, crane: int) -> float:
    """This crane's place if all are spread from the first bay to the last."""
    return crane * (ship.variables - 1) / max(1, ship.cranes - 1)


Ramp = list[tuple[float, float]]  # (time, share of the work left), to be joined by straight lines
Track = list[tuple[float, Stand]]  # a crane's stands, each with the time at which it begins


class Stack(NamedTuple):
    """One bay, or on a long ship several."""

    first: int
    title: str
    work: int
    crane: int | None
    ramp: Ramp


def _stack(schedule: Schedule, first: int, size: int) -> Stack:
    ship = schedule.ship
    bays = slice(first, first + size)
    times = ship.kernel.times[bays]
    work = int(times.sum())
    title = ship.variable_label(first)
    if len(times) > 1:
        title += f" to {ship.bay_label(first + len(times) - 1)}"
    title += f": time {number(ship.number(work))}"

    cranes = schedule.values[bays]
    if len(cranes) == 0:
        return Stack(first, title, work, crane=None, ramp=[(0, 1)])
    commonest = int(np.bincount(cranes).argmax())
    if (cranes == commonest).all():
        title += f", crane {commonest}"
    else:
        title += f", mostly crane {commonest}"
    return Stack(first, title, work, crane=commonest, ramp=_ramp(schedule, bays, work))


def _ramp(schedule: Schedule, bays: slice, work: int) -> Ramp:
    """How a stack shrinks: a point at its start, and one whenever another quarter of its bays is finished."""
    unit = 10**schedule.ship.decimals
    order = np.argsort(schedule.ends[bays], kind="stable")
    ends = schedule.ends[bays][order]
    times = schedule.ship.kernel.times[bays][order]
    shares_left = 1 - np.cumsum(times) / max(1, work)

    ramp: Ramp = [(int(schedule.starts[bays].min()) / unit, 1)]
    counts = {len(order) * quarter // 4 for quarter in (1, 2, 3, 4)}
    for finished in sorted(counts - {0}):
        time = int(ends[finished - 1]) / unit
        share_left = round(float(shares_left[finished - 1]), 3)
        ramp.append((time, share_left))
    return ramp


def _tracks(schedule: Schedule) -> list[Track]:
    unit = 10**schedule.ship.decimals
    tracks: list[Track] = [[] for _ in range(schedule.ship.cranes)]
    latest: dict[int, Stand] = {}
    for time, stands in zip(schedule.stops, schedule.stands(), strict=True):
        for crane, stand in enumerate(stands):
            if stand != latest.get(crane):
                tracks[crane].append((time / unit, stand))
                latest[crane] = stand
    return tracks


def _parked(ship: Cranes, crane: int) -> Track:
    return [(0, Stand(_evenly_spread(ship, crane), "idle"))]


def scene(ship: Cranes, sketch: Sketch) -> str:
    schedule = Schedule(ship, sketch.partial.values)
    unit = 10**ship.decimals
    bays_per_stack = math.ceil(ship.variables / MOST_STACKS)
    if sketch.offers:
        # A question is open, and a schedule that plays would give the answer away.
        tracks = [_parked(ship, crane) for crane in range(ship.cranes)]
    else:
        tracks = _tracks(schedule)
    return render(
        "quay",
        __package__,
        ship=ship,
        partial=sketch.partial,
        offers=sketch.offers,
        tracks=tracks,
        size=bays_per_stack,
        stacks=[_stack(schedule, first, bays_per_stack) for first in range(0, ship.variables, bays_per_stack)],
        end=0 if sketch.offers else ship.number(schedule.end),
        opening=schedule.clash_time / unit,
        stops=[time / unit for time in schedule.stops] if schedule.is_sampled else [],
    )


def equal_blocks(ship: Cranes) -> list[int]:
    """The same number of bays for each crane, whatever their times."""
    return [bay * ship.cranes // ship.variables for bay in range(ship.variables)]
