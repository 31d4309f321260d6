"""What a user's state or key is made of."""

import gc
import math
import sys
from collections.abc import Container, Iterator
from itertools import islice
from types import BuiltinFunctionType, FunctionType, ModuleType

import numpy as np

_PLAIN = frozenset({bool, bytes, float, int, str, type(None)})
_CODE = (type, ModuleType, FunctionType, BuiltinFunctionType)
MOST_PARTS = 50_000
_MOST_IMPRINTED = 2_000
# Python makes each of these once, whoever holds it.
SINGLETONS = frozenset(map(id, (None, True, False, *range(-5, 257))))


def parts_of(whole: object, left_out: Container[int] = ()) -> Iterator[object]:
    """The object, and all that it holds at any depth, except for code and for the objects with these ids."""
    waiting = [whole]
    opened = set()
    while waiting:
        part = waiting.pop()
        if id(part) in left_out:
            continue
        if type(part) in _PLAIN:
            yield part
        elif id(part) not in opened and not isinstance(part, _CODE):
            opened.add(id(part))
            yield part
            # Python gives an object its dict only when it is first asked for, which must not look like a change.
            getattr(part, "__dict__", None)
            waiting += gc.get_referents(part)


def bytes_in(whole: object, shared: frozenset[int]) -> int:
    """Roughly, and without the parts that have these ids."""
    return sum(map(_bytes_of_part, islice(parts_of(whole, shared), MOST_PARTS)))


def _bytes_of_part(part: object) -> int:
    # A row or a slice owns no numbers, but it keeps alive the array that does.
    if isinstance(part, np.ndarray) and part.base is not None:
        return sys.getsizeof(part) + part.nbytes
    return sys.getsizeof(part)


def imprint(state: object, left_out: Container[int]) -> list[object]:
    """Two of these are equal as long as nothing in the state has changed."""
    return [_imprint_of_part(part) for part in islice(parts_of(state, left_out), _MOST_IMPRINTED)]


def _imprint_of_part(part: object) -> object:
    if type(part) in _PLAIN or isinstance(part, bytearray):
        return repr(part)
    if isinstance(part, np.ndarray):
        return part.tobytes()
    return type(part)


def differ(one: object, other: object) -> bool:
    """Only plain values can be told apart. Two objects may stand for the same thing, and never be equal."""
    if isinstance(one, np.ndarray | np.generic) and isinstance(other, np.ndarray | np.generic):
        return differ(one.tolist(), other.tolist())
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) != len(other) or any(map(differ, one, other))
    if isinstance(one, dict) and isinstance(other, dict):
        return differ(list(one.values()), list(other.values()))
    if isinstance(one, set | frozenset) and isinstance(other, set | frozenset):
        return all(type(entry) in _PLAIN for entry in one) and one != other
    if isinstance(one, float) and math.isnan(one):  # it differs even from itself
        return False
    return isinstance(one, int | float | str) and bool(one != other)
