"""Noticing moves that stand in the order of a set.

A set keeps each entry in the slot that the last bits of its hash name, and Python hashes text differently in each
process. So moves whose slots rise, more steadily than chance explains, will have another order next time.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from ..contents import parts_of

_FEWEST_MOVES = 6
_MOST_MOVES = 60  # of one list
_MOST_LISTS = 40
_TABLE_SIZES = [2**bits for bits in range(4, 14)]
_TOO_UNLIKELY = 1e-4


def has_set_order(move_lists: Iterable[Sequence[Any]]) -> bool:
    long_enough = (moves[:_MOST_MOVES] for moves in move_lists if len(moves) >= _FEWEST_MOVES)
    return any(_is_in_set_order(moves) for moves in islice(long_enough, _MOST_LISTS))


def _is_in_set_order(moves: Sequence[Any]) -> bool:
    if not _has_changing_hash(moves[0]):
        return False
    try:
        hashes = [hash(move) for move in moves]
    except TypeError:
        return False
    names = [repr(move) for move in moves]
    if len(set(hashes)) < len(hashes) or names == sorted(names):
        return False
    sizes = [size for size in _TABLE_SIZES if size > len(moves)]
    return any(_chance_of_rising(hashes, size) < _TOO_UNLIKELY for size in sizes)


def _has_changing_hash(move: object) -> bool:
    return any(isinstance(part, str | bytes) for part in islice(parts_of(move), _MOST_MOVES))


def _chance_of_rising(hashes: Sequence[int], size: int) -> float:
    """At most this is the chance that as many slots rise by luck. Entries that collide may stand anywhere."""
    rising = _longest_rising([number % size for number in hashes])
    ways_to_choose_them = math.comb(len(hashes), rising)
    rising_orders = math.comb(size + rising - 1, rising)
    return float(ways_to_choose_them * rising_orders / size**rising)


def _longest_rising(numbers: Sequence[int]) -> int:
    """The length of the longest subsequence that never falls."""
    lowest_ends: list[int] = []  # of such subsequences of length 1, 2, ...
    for number in numbers:
        length = bisect_right(lowest_ends, number)
        if length == len(lowest_ends):
            lowest_ends.append(number)
        else:
            lowest_ends[length] = number
    return len(lowest_ends)
