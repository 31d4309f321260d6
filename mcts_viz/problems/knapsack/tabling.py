"""Making the endgame table a stretch at a time, with an eye on the clock."""

import time
from typing import NamedTuple

import numpy as np

from ...search.engine.compiling.jit import compiled
from . import endgame
from .kernel import KnapsackKernel

_STRETCHES = 100
# The first stretches say little about the pace of the others.
_PATIENT_SHARE = 0.1
_HOPELESS_FACTOR = 1.5


class Tabled(NamedTuple):
    """The kernel with its table, or None if that was given up, and the seconds spent."""

    kernel: KnapsackKernel | None
    seconds: float


def make_table(plain: KnapsackKernel, allowance: float) -> Tabled:
    items = len(plain.weights)
    kernel = plain._replace(table=endgame.empty_table(items))
    # Room is worth about as much per weight as the first item that greedy cannot fit.
    break_item = min(kernel.break_item(0, kernel.capacity), items - 1)
    longest = 2 * kernel.table.sums.shape[2]
    work = endgame.Workspace(
        profit_to_beat=int(kernel.greedy_profit(0, kernel.capacity)),
        ratio=float(kernel.profits[break_item] / max(1, kernel.weights[break_item])),
        lists=np.zeros((2, 2, longest), np.int64),
        sources=np.zeros(longest, np.int16),
    )
    build = compiled(endgame.build, kernel)
    count = build(kernel, work, items, items, 1)  # no item yet, so that compiling is not timed

    started = time.perf_counter()
    stretch = max(1, items // _STRETCHES)
    for end in range(items, 0, -stretch):
        seconds = time.perf_counter() - started
        if _is_too_slow(seconds, (items - end) / items, allowance):
            return Tabled(None, seconds)
        count = build(kernel, work, max(0, end - stretch), end, count)
    return Tabled(kernel, time.perf_counter() - started)


def _is_too_slow(seconds: float, share_done: float, allowance: float) -> bool:
    if seconds >= allowance:
        return True
    is_far_behind = seconds > _HOPELESS_FACTOR * allowance * share_done
    return share_done > 0 and seconds > _PATIENT_SHARE * allowance and is_far_behind
