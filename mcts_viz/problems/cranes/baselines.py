"""Two crane heuristics that split the ship into blocks. Both return a crane per bay."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from ...errors import InputError
from ...registry.kind import Heuristic
from ...search.engine.arrays import Array
from .model import Cranes, assign_blocks, best_blocks

_MAX_LOAD = 10**7
_MAX_TABLE_CELLS = 2 * 10**9
_QUICK_TABLE_CELLS = 5 * 10**8
_NEVER = np.int32(4 * _MAX_LOAD)  # later than any real time, yet a time can be added within 32 bits
_LEFT, _RIGHT = 0, 1  # of two cranes


def enhanced_best_partition(times: Sequence[int], cranes: int) -> list[int]:
    """EBP (Lee and Chen): the best blocks, then each heavy block re-solved with its lighter neighbour."""
    assignment = best_blocks(times, cranes)
    edges = [bisect_left(assignment, crane) for crane in range(cranes + 1)]
    loads = [sum(times[start:end]) for start, end in pairwise(edges)]
    fair_load = sum(loads) // cranes
    unpaired = set(range(cranes))
    heaviest_first = sorted(range(cranes), key=lambda crane: loads[crane], reverse=True)
    for heavy in heaviest_first:
        if heavy not in unpaired or loads[heavy] <= fair_load:
            continue
        neighbours = [crane for crane in (heavy - 1, heavy + 1) if crane in unpaired]
        if not neighbours:
            continue
        lighter = min(neighbours, key=lambda crane: loads[crane])
        left, right = sorted((heavy, lighter))
        unpaired -= {left, right}
        start, end = edges[left], edges[right + 1]
        sides = _two_crane_sweep(times[start:end], max(loads[left], loads[right]))
        assignment[start:end] = [left + side for side in sides]
    return assignment


def _two_crane_sweep(times: Sequence[int], limit: int) -> list[int]:
    """The best sweep of two cranes, by dynamic programming over the right crane's load up to `limit`.

    Returns _LEFT or _RIGHT for each bay.
    The outer bays stay with the outer cranes, which keeps the whole schedule within the spacing rules.
    """
    if limit > _MAX_LOAD or limit * len(times) > _MAX_TABLE_CELLS:
        raise InputError("EBP needs a table of every possible load, and these times make it too large.")
    loads = np.arange(limit + 1, dtype=np.int32)
    # [load]: the earliest that the left crane can be free, if the right one has had this load so far.
    left_free = np.full(limit + 1, _NEVER)
    left_free[0] = times[0]
    went_right = []  # for each later bay and each load, packed eight to a byte
    last_bay = len(times) - 1
    for bay in range(1, len(times)):
        time = times[bay]
        if_left = np.minimum(left_free + np.int32(time), _NEVER)
        if bay == last_bay:
            if_left[:] = _NEVER
        # If the right crane takes the bay, its load grows, and the left one has to wait until it is done.
        if_right = np.full(limit + 1, _NEVER)
        if_right[time:] = np.maximum(left_free[: limit + 1 - time], loads[time:])
        went_right.append(np.packbits(if_right < if_left))
        left_free = np.minimum(if_left, if_right)

    # Follow the choices back from the best final load.
    load = int(left_free.argmin())
    sides = [_LEFT] * len(times)
    for bay in range(last_bay, 0, -1):
        if _packed_bit(went_right[bay - 1], load):
            sides[bay] = _RIGHT
            load -= times[bay]
    return sides


def _packed_bit(packed: Array, index: int) -> bool:
    byte, bit = divmod(index, 8)
    return bool(np.unpackbits(packed[byte])[bit])


def selected_partition(times: Sequence[int], cranes: int) -> list[int]:
    """SPA (Zhang et al.): pivot bays get a crane of their own, and so does each stretch between them."""
    work_before = [0, *accumulate(times)]
    total = work_before[-1]

    def pivot(load: Fraction) -> int:
        """The first bay at which the running load reaches this."""
        return max(0, bisect_left(work_before, math.ceil(load)) - 1)

    def work_between(start: int, end: int) -> int:
        return work_before[end] - work_before[start]

    # A cut is the first bay of a block. A stretch and its pivot share this much work.
    pair_load = Fraction(2 * total, cranes + 1)
    cuts = [0]
    for pair in range(1, (cranes - 1) // 2 + 1):
        bay = pivot(pair * pair_load)
        cuts += [bay, bay + 1]

    if work_between(cuts[-1], len(times)) > pair_load:
        # The rest is too much for one crane, so it gets a pivot too. That makes one block too many.
        halfway = pivot(Fraction(work_before[cuts[-1]] + total, 2))
        cuts += [halfway, halfway + 1, len(times)]
        # Dropping a cut merges the blocks on its two sides. The lightest such merge is made.
        before_each_pivot = range(1, len(cuts) - 2, 2)
        after_last_pivot = len(cuts) - 2
        droppable = [*before_each_pivot, after_last_pivot]
        dropped = min(droppable, key=lambda index: work_between(cuts[index - 1], cuts[index + 1]))
        del cuts[dropped]

    edges = sorted({*cuts, len(times)})
    while len(edges) <= cranes:
        # On a short ship blocks come out empty, yet every crane needs a bay to stand at.
        splittable = [(start, end) for start, end in pairwise(edges) if end - start > 1]
        start, _ = min(splittable, key=lambda block: work_between(*block))
        edges = sorted([*edges, start + 1])
    return assign_blocks(edges)


def _is_ebp_quick(ship: Cranes) -> bool:
    """Its tables have a cell for each bay and each load up to about a crane's share of the work."""
    total_work = int(ship.kernel.work_left[0])
    return total_work * ship.variables <= _QUICK_TABLE_CELLS * ship.cranes


HEURISTICS = {
    "ebp": Heuristic[Cranes](
        "EBP",
        lambda ship: enhanced_best_partition(ship.kernel.times.tolist(), ship.cranes),
        is_quick=_is_ebp_quick,
    ),
    "spa": Heuristic[Cranes]("SPA", lambda ship: selected_partition(ship.kernel.times.tolist(), ship.cranes)),
}
