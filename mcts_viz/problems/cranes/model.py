"""Quay crane scheduling with non-crossing constraints."""

import math
import time
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Self

import numpy as np

from ...caching import cached_property
from ...errors import InputError, excerpt
from ...limits import MAX_BAYS, MAX_CRANES, MAX_NAME_LENGTH
from ...quantities import Number, all_exact, counted, exact, listed, one_line, scaled, text
from ...search.engine.arrays import Array
from ...search.engine.switches import PAPER_SWITCHES, ROUND_SWITCHES, SHIP_SWITCHES
from ...search.problem import Problem
from ...search.settings import Settings
from . import kernel as layout
from .kernel import CraneKernel

# With more bays, some of them add up to nearly any room, and the whole-bay bound says nothing new.
_MOST_TABLED_BAYS = 60
_MOST_TABLED_CELLS = 4_000_000


class Cranes(Problem):
    """Give each bay of a ship to one of the cranes on a rail, so that the last bay is done soonest.

    - `times`: the bays' processing times, from left to right. Bays and cranes count from 0.
    - `cranes`: how many there are.
    - `labels`: shown in place of the bays' numbers.
    - `name`: shown in titles and results.
    """

    kind = "cranes"
    objective_name = "makespan"
    maximise = False
    switches = frozenset(
        {*PAPER_SWITCHES, *ROUND_SWITCHES, *SHIP_SWITCHES}
        | {"relaxation", "forgiving", "untried_first", "randomised", "merging"}
    )
    kernel: CraneKernel

    def __init__(
        self, times: Iterable[object], cranes: int, *, labels: Iterable[object] | None = None, name: str = "cranes"
    ) -> None:
        self.name = one_line(name)
        self.times = all_exact(times, "The time of bay {}")
        self.cranes = _checked_cranes(cranes, len(self.times))
        self.labels = None if labels is None else _checked_labels(labels, len(self.times))
        integers, self.decimals = scaled(self.times, "times", headroom=self.cranes)

        # A running sum or maximum from the last bay back gives, for each bay, that of all bays from it on.
        backwards = np.array([0, *reversed(integers)], np.int64)
        self.kernel = CraneKernel(
            times=np.array(integers, np.int64),
            work_left=np.cumsum(backwards)[::-1].copy(),
            longest_left=np.maximum.accumulate(backwards)[::-1].copy(),
            cranes=self.cranes,
            fullest=np.zeros((0, 0), np.int32),
        )
        self.variables = len(integers)
        self.width = self.cranes
        self.key_columns = self.cranes
        self.state_size = self.kernel.bay_slot(self.variables)

    def starts(self, assignment: Sequence[int]) -> list[Number]:
        """When each bay starts, if the cranes sweep from left to right with this crane per bay."""
        raw_starts = self.raw_starts(self.state_after(assignment), len(assignment))
        return [self.number(start) for start in raw_starts.tolist()]

    def raw_starts(self, state: Array, bays: int) -> Array:
        """Of the first so many bays, in the kernel's units."""
        slots = state[self.kernel.bay_slot(0) : self.kernel.bay_slot(bays)]
        return slots[layout.START :: layout.SLOT_SIZE]

    def earliest(self, state: Array) -> list[int]:
        """The latest column of the earliestTime table, in the kernel's units."""
        return state[layout.EARLIEST : layout.EARLIEST + self.cranes].tolist()

    def clash(self, state: Array) -> tuple[int, ...]:
        """The bay that breaks the edge rule, or the two that break spacing; empty if all is well."""
        if state[layout.EDGE_BAY] != layout.NO_BAY:
            return (int(state[layout.EDGE_BAY]),)
        if state[layout.SPACING_BAY] != layout.NO_BAY:
            return int(state[layout.SPACING_PARTNER]), int(state[layout.SPACING_BAY])
        return ()

    def bay_label(self, bay: int) -> str:
        """The user's label for a bay, or else its number. Like any text of theirs, it needs escaping."""
        return self.labels[bay] if self.labels else str(bay)

    def variable_label(self, depth: int) -> str:
        label = self.bay_label(depth)
        return label if label.casefold().startswith("bay") else f"bay {label}"

    def value_label(self, depth: int, value: int) -> str:
        return f"crane {value}"

    def edge_label(self, depth: int, value: int) -> str:
        return str(value)

    def solution(self, values: Sequence[int]) -> tuple[int, ...]:
        return tuple(values)

    def size_label(self) -> str:
        return f"{counted(self.variables, 'bay')}, {counted(self.cranes, 'crane')}"

    def reduction_reason(self, state: Array, depth: int, value: int) -> str:
        if self.kernel.rule(state, depth, value) == layout.OFF_THE_EDGE:
            return self._off_the_edge(depth, value)
        free = text(self.number(self.earliest(state)[value]))
        return f"cranes {value - 1} and {value} are both free at {free}, and the left one holds up fewer cranes"

    def violation(self, state: Array) -> str:
        bays = self.clash(state)
        cranes = [int(state[self.kernel.bay_slot(bay) + layout.CRANE]) for bay in bays]
        if len(bays) == 1:
            return self._off_the_edge(bays[0], cranes[0])
        left, right = cranes
        between = f"crane {left + 1}" if right - left == 2 else f"cranes {left + 1} to {right - 1}"
        worked = " and ".join(map(self.bay_label, bays))
        return f"cranes {left} and {right} work bays {worked} at once, leaving {between} no room"

    def _off_the_edge(self, bay: int, crane: int) -> str:
        if crane > bay:
            pushed = 0
            side = "left"
        else:
            pushed = self.cranes - 1
            side = "right"
        return f"crane {crane} on {self.variable_label(bay)} pushes crane {pushed} off the {side} end of the ship"

    def twin_reason(self, values: Sequence[int], twin: Sequence[int]) -> str:
        times = [text(self.number(free)) for free in self.earliest(self.state_after(twin))]
        return f"frees the cranes at the same times, {listed(times, 6)}"

    def prepared(self, settings: Settings, allowance: float = math.inf) -> tuple[Self, float]:
        """The table is so small that it takes some hundredths of a second at most, and is always made."""
        cells = self.variables * int(self.kernel.work_left[0])  # can pass 64 bits
        is_small = self.variables <= _MOST_TABLED_BAYS and cells <= _MOST_TABLED_CELLS
        if not (settings.whole_bay_bound and is_small):
            return self, 0.0
        fullest, seconds = self._fullest
        return self._twin(kernel=self.kernel._replace(fullest=fullest)), seconds

    @cached_property
    def _fullest(self) -> tuple[Array, float]:
        """The kernel's table of that name, and the seconds that it took."""
        started = time.perf_counter()
        rooms = np.arange(self.kernel.work_left[0] + 1, dtype=np.int32)
        table = np.zeros((self.variables, len(rooms)), np.int32)
        is_sum = rooms == 0  # [room]: whether some of the bays so far add up to exactly that
        for bay in reversed(range(self.variables)):
            work = int(self.kernel.times[bay])
            # Each sum so far gives another with this bay's work added.
            is_sum[work:] |= is_sum[: len(rooms) - work].copy()
            sums = np.where(is_sum, rooms, 0)
            table[bay] = np.maximum.accumulate(sums)
        return table, time.perf_counter() - started

    def table_bytes(self) -> int:
        is_made = "_fullest" in vars(self)
        if not is_made:
            return 0
        table, _ = self._fullest
        return table.nbytes

    def first_solution(self, settings: Settings) -> list[int] | None:
        if not settings.block_start:
            return None
        return best_blocks(self.kernel.times.tolist(), self.cranes)


def _checked_cranes(given: object, bays: int) -> int:
    cranes = exact(given, "The number of cranes")
    if cranes < 1 or cranes != int(cranes):
        raise InputError(f"The number of cranes is {cranes}, but it must be a whole number, 1 or more.")
    if bays > MAX_BAYS:
        raise InputError(f"There are {bays:,} bays; the limit is {MAX_BAYS:,}.")
    if cranes > bays:
        raise InputError(
            f"There are more cranes ({cranes}) than bays ({bays}), so no schedule exists: "
            "each crane needs a bay to stand at."
        )
    if cranes > MAX_CRANES:
        raise InputError(f"There are {cranes:,} cranes; the limit is {MAX_CRANES}.")
    return int(cranes)


def _checked_labels(given: Iterable[object], bays: int) -> tuple[str, ...] | None:
    labels = tuple(map(one_line, given))
    if len(labels) != bays:
        raise InputError(f"Found {counted(bays, 'time')} but {counted(len(labels), 'label')}.")
    for bay, label in enumerate(labels):
        if not 0 < len(label) <= MAX_NAME_LENGTH:
            raise InputError(f"The label of bay {bay} has {len(label):,} characters; it needs 1 to {MAX_NAME_LENGTH}.")
    if len(set(labels)) < bays:
        repeated, _ = Counter(labels).most_common(1)[0]
        shown = repeated if repeated.isalnum() else excerpt(repeated)
        raise InputError(f"Bay {shown} is listed twice. Each bay needs one total time.")
    # Labels that only repeat the numbering say nothing, and would change the ship's document.
    return None if labels == tuple(map(str, range(bays))) else labels


def best_blocks(times: Sequence[int], cranes: int) -> list[int]:
    """A crane per bay: contiguous, non-empty blocks with the least maximum load. Always feasible."""
    work_before = [0, *accumulate(times)]

    def block_edges(limit: int) -> list[int]:
        """From 0 on, where each block ends if its crane takes all that it can within `limit`."""
        edges = [0]
        for crane in range(cranes):
            start = edges[-1]
            reach = bisect_right(work_before, work_before[start] + limit) - 1
            cranes_to_the_right = cranes - 1 - crane  # each needs a bay
            edges.append(min(reach, len(times) - cranes_to_the_right))
        return edges

    # A binary search for the lowest limit with which the blocks cover the ship.
    low, high = max(times), work_before[-1]
    while low < high:
        middle = (low + high) // 2
        if block_edges(middle)[-1] == len(times):
            high = middle
        else:
            low = middle + 1
    return assign_blocks(block_edges(low))


def assign_blocks(edges: Sequence[int]) -> list[int]:
    """A crane per bay, where crane k takes the bays from `edges[k]` up to `edges[k + 1]`."""
    assignment = []
    for crane, (start, end) in enumerate(pairwise(edges)):
        assignment += [crane] * (end - start)
    return assignment
