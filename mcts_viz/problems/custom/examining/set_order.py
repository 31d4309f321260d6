"""Noticing moves that stand in the order of a set.

A set keeps each entry in the slot that the last bits of its hash name, and Python hashes text differently in each
process. So moves whose slots rise, more steadily than chance explains, will have another order next time.
"""

import copy
import math
import sys
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from ....usercode import FAULTS
from ..contents import MOST_PARTS, parts_of
from ..rules import Rules
from .rollouts import undisturbed

_FEWEST_MOVES = 6
_MOST_MOVES = 60  # of one list
_MOST_LISTS = 40
_TABLE_SIZES = [2**bits for bits in range(4, 14)]
_TOO_UNLIKELY = 1e-4
_COPIES = 3
_IS_NONE_HASHED_BY_ADDRESS = sys.version_info < (3, 12)


def has_changing_order(rules: Rules) -> bool:
    """Whether the moves at the start are in an order that sorting by text or a look at the slots does not mend."""
    with undisturbed(), suppress(*FAULTS):
        return _is_sorted_by_changing_text(rules) or _follows_addresses(rules)
    return False


def _is_sorted_by_changing_text(rules: Rules) -> bool:
    """We sort a set of moves by how they print. That fails if they print their address, or a set of their own."""
    given = rules.moves(rules.root.state)
    if not isinstance(given, set | frozenset) or len(given) < 2:
        return False
    move = rules.root.moves[0]
    if " at 0x" in repr(move):
        return True
    inner_sets = [part for part in islice(parts_of(move), _MOST_MOVES) if isinstance(part, frozenset)]
    return any(len(inner) > 1 and _has_changing_hash(inner) for inner in inner_sets)


def _follows_addresses(rules: Rules) -> bool:
    """A plain object's hash is its address. So a copy of the problem, which lies elsewhere, shows if that matters."""
    moves = rules.root.moves
    is_hashed_by_address = type(moves[0]).__hash__ is object.__hash__
    whole = rules.definition.source, rules.root.state
    if not is_hashed_by_address or len(list(islice(parts_of(whole), MOST_PARTS))) == MOST_PARTS:
        return False
    earlier_copies = []  # kept, so that each lies at other addresses
    for _ in range(_COPIES):
        copies: dict[int, Any] = {}  # by the ids of their originals
        source, start = copy.deepcopy(whole, copies)
        earlier_copies.append(copies)
        if not all(id(move) in copies for move in moves):
            return False
        expected = [id(copies[id(move)]) for move in moves]
        found = [id(move) for move in rules.listed(source.moves(start))]  # type: ignore[attr-defined]
        if found != expected and sorted(found) == sorted(expected):
            return True
    return False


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
    for part in islice(parts_of(move), _MOST_MOVES):
        if isinstance(part, str | bytes) or (part is None and _IS_NONE_HASHED_BY_ADDRESS):
            return True
    return False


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
