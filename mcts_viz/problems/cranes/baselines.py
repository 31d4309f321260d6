"""Two crane heuristics that split the ship into blocks. Both return a crane per bay."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from ...errors import InputError
from ...registry.kind import Heuristic
from .model import Cranes, best_blocks

_MAX_LOAD = 10**7
_MAX_TABLE_CELLS = 2 * 10**9
_QUICK_TABLE_CELLS = 5 * 10**8


def enhanced_best_partition(times: Sequence[int], cranes: int) -> list[int]:
    """EBP (Lee and Chen): the best blocks, then each heavy block re-solved with its lighter neighbour."""
    assignment = best_blocks(times, cranes)
    edges = [bisect_left(assignment, crane) for crane in range(cranes + 1)]
    loads = [sum(times[start:end]) for start, end in pairwise(edges)]
    unpaired = set(range(cranes))
    for heavy in sorted(range(cranes), key=lambda crane: -loads[crane]):
        neighbours = [crane for crane in (heavy - 1, heavy + 1) if crane in unpaired]
        if heavy in unpaired and loads[heavy] > sum(loads) // cranes and neighbours:
            left, right = sorted((heavy, min(neighbours, key=loads.__getitem__)))
            unpaired -= {left, right}
            start, end = edges[left], edges[right + 1]
            sides = _two_crane_sweep(times[start:end], max(loads[left], loads[right]))
            assignment[start:end] = [left + side for side in sides]
    return assignment


def _two_crane_sweep(times: Sequence[int], limit: int) -> list[int]:
    """The best sweep of two cranes, by dynamic programming over the right crane's load up to `limit`.

    The outer bays stay with the outer cranes, which keeps the whole schedule within the spacing rules.
    """
    if limit > _MAX_LOAD or limit * len(times) > _MAX_TABLE_CELLS:
        raise InputError("EBP needs a table of every possible load, and these times make it too large.")
    never = np.int32(4 * _MAX_LOAD)
    loads = np.arange(limit + 1, dtype=np.int32)
    left_free = np.full(limit + 1, never)
    left_free[0] = times[0]
    went_right = []
    for bay, time in enumerate(times[1:], 1):
        stay = np.minimum(left_free + np.int32(time), never) if bay < len(times) - 1 else np.full(limit + 1, never)
        move = np.full(limit + 1, never)
        move[time:] = np.maximum(left_free[: limit + 1 - time], loads[time:])
        went_right.append(np.packbits(move < stay))
        left_free = np.minimum(stay, move)

    load = int(left_free.argmin())
    sides = []
    for time, bits in zip(reversed(times[1:]), reversed(went_right), strict=True):
        sides.append(int(bits[load >> 3]) >> (7 - load % 8) & 1)
        load -= time * sides[-1]
    return [0, *reversed(sides)]


def selected_partition(times: Sequence[int], cranes: int) -> list[int]:
    """SPA (Zhang et al.): pivot bays get a crane of their own, and so does each stretch between them."""
    before = [0, *accumulate(times)]
    total = before[-1]

    def pivot(numerator: int, denominator: int) -> int:
        """The first bay at which the running load reaches this fraction."""
        return max(0, bisect_left(before, -(-numerator // denominator)) - 1)

    pivots = [pivot(2 * share * total, cranes + 1) for share in range(1, (cranes - 1) // 2 + 1)]
    cuts = [0, *(cut for bay in pivots for cut in (bay, bay + 1))]
    if (total - before[cuts[-1]]) * (cranes + 1) > 2 * total:
        halfway = pivot(before[cuts[-1]] + total, 2)
        cuts += [halfway, halfway + 1, len(times)]
        # Dropping a cut merges the blocks on its two sides.
        merges = [*range(1, len(cuts) - 2, 2), len(cuts) - 2]
        del cuts[min(merges, key=lambda index: before[cuts[index + 1]] - before[cuts[index - 1]])]

    edges = sorted({*cuts, len(times)})
    while len(edges) <= cranes:
        # On a short ship blocks come out empty, yet every crane needs a bay to stand at.
        splittable = (block for block in pairwise(edges) if block[1] - block[0] > 1)
        start, _ = min(splittable, key=lambda block: before[block[1]] - before[block[0]])
        edges = sorted([*edges, start + 1])
    return [crane for crane, (start, end) in enumerate(pairwise(edges)) for _ in range(start, end)]


HEURISTICS = {
    "ebp": Heuristic[Cranes](
        "EBP",
        lambda ship: enhanced_best_partition(ship.kernel.times.tolist(), ship.cranes),
        is_quick=lambda ship: int(ship.kernel.work_left[0]) * ship.variables <= _QUICK_TABLE_CELLS * ship.cranes,
    ),
    "spa": Heuristic[Cranes]("SPA", lambda ship: selected_partition(ship.kernel.times.tolist(), ship.cranes)),
}
