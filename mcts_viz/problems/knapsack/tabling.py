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
# The first stretches say little about the pace of the others, so it is not judged in this share of the allowance.
_PATIENT_SHARE = 0.1
# After that, the table is given up if at its pace it would take this many times the allowance.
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
    """`allowance` is the seconds that it may take."""
    items = len(plain.weights)
    kernel = plain._replace(table=endgame.empty_table(items))
    work = _workspace(kernel)

    code = machine_code(endgame.build, kernel, kernel, work, 0, 0, 0)
    build: Callable[..., int] = endgame.build
    is_timed = allowance < math.inf
    if code and is_timed:
        build = code.wait()
    elif code:
        build = code.if_ready() or endgame.build
    at_full_speed = code is None or build is not endgame.build

    count = 1  # the empty packing
    seconds = 0.0
    stretch = max(1, items // _STRETCHES)
    for end in range(items, 0, -stretch):
        share_done = (items - end) / items
        if _is_too_slow(seconds, share_done, allowance):
            return Tabled(None, seconds, at_full_speed)
        if code and seconds > _MOST_UNCOMPILED_SECONDS:
            build = code.wait()
        started = time.perf_counter()
        count = build(kernel, work, max(0, end - stretch), end, count)
        seconds += time.perf_counter() - started
    return Tabled(kernel, seconds, at_full_speed)


def _workspace(kernel: KnapsackKernel) -> endgame.Workspace:
    # Room is worth about as much per weight as the first item that greedy cannot fit.
    last_item = len(kernel.weights) - 1
    break_item = min(kernel.break_item(0, kernel.capacity), last_item)
    ratio = kernel.profits[break_item] / max(1, kernel.weights[break_item])

    longest_stored = kernel.table.sums.shape[2]
    longest = 2 * longest_stored  # until it is thinned, a list can be twice as long as the one it was made from
    return endgame.Workspace(
        profit_to_reach=int(kernel.greedy_profit(0, kernel.capacity)),
        ratio=float(ratio),
        lists=np.zeros((2, 2, longest), np.int64),
        sources=np.zeros(longest, np.int16),
    )


def _is_too_slow(seconds: float, share_done: float, allowance: float) -> bool:
    if seconds >= allowance:
        return True
    knows_the_pace = share_done > 0 and seconds > _PATIENT_SHARE * allowance
    is_far_behind = seconds > _HOPELESS_FACTOR * allowance * share_done
    return knows_the_pace and is_far_behind
