"""Making the endgame table a stretch at a time, with an eye on the clock."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...search.engine.compiling.machine_code import machine_code
from . import endgame
from .kernel import KnapsackKernel

_STRETCHES = 100
# The first stretches say little about the pace of the others.
_PATIENT_SHARE = 0.1
_HOPELESS_FACTOR = 1.5
# A table that takes longer than this uncompiled may take minutes, so it waits for the compiler.
_MOST_UNCOMPILED_SECONDS = 0.7


class Tabled(NamedTuple):
    """The kernel with its table, or None if that was given up, and the seconds spent.

    Those only say what the table costs a budget if it was made `at_full_speed`.
    """

    kernel: KnapsackKernel | None
    seconds: float
    at_full_speed: bool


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
    code = machine_code(endgame.build, kernel, kernel, work, 0, 0, 0)
    build: Callable[..., int] = endgame.build
    if code:
        is_timed = allowance < math.inf
        build = code.wait() if is_timed else code.if_ready() or endgame.build
    at_full_speed = code is None or build is not endgame.build

    count = 1  # the empty packing
    seconds = 0.0
    stretch = max(1, items // _STRETCHES)
    for end in range(items, 0, -stretch):
        if _is_too_slow(seconds, (items - end) / items, allowance):
            return Tabled(None, seconds, at_full_speed)
        if code and seconds > _MOST_UNCOMPILED_SECONDS:
            build = code.wait()
        started = time.perf_counter()
        count = build(kernel, work, max(0, end - stretch), end, count)
        seconds += time.perf_counter() - started
    return Tabled(kernel, seconds, at_full_speed)


def _is_too_slow(seconds: float, share_done: float, allowance: float) -> bool:
    if seconds >= allowance:
        return True
    is_far_behind = seconds > _HOPELESS_FACTOR * allowance * share_done
    return share_done > 0 and seconds > _PATIENT_SHARE * allowance and is_far_behind
