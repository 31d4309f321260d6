"""Checking what a user's methods return, and saying what is wrong with it."""

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from numbers import Rational, Real
from typing import Any

import numpy as np

from ...errors import InputError, excerpt
from ...limits import MAX_DOMAIN
from ...usercode import FAULTS, located

# The engine keeps objectives as floats, which hold every whole number up to this one.
_LARGEST_EXACT = 2**53


def place_of(move: Any, moves: Sequence[Any]) -> int | None:
    """Its number among the moves, if it is one of them."""
    with suppress(ValueError):  # it is not there, or == met an array and gave no single answer
        return moves.index(move)
    for place, other in enumerate(moves):
        if _is_same_move(move, other):
            return place
    return None


def _is_same_move(one: Any, other: Any) -> bool:
    """Like ==, which gives no single answer for a move that is an array or holds one."""
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        are_floats = all(isinstance(array, np.ndarray) and array.dtype.kind == "f" for array in (one, other))
        return bool(np.array_equal(one, other, equal_nan=are_floats))
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) == len(other) and all(map(_is_same_move, one, other))
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(_is_same_move(one[key], other[key]) for key in one)
    if dataclasses.is_dataclass(one) and type(one) is type(other):
        names = [field.name for field in dataclasses.fields(one) if field.compare]
        return all(_is_same_move(getattr(one, name), getattr(other, name)) for name in names)
    return bool(one == other)


def as_float(value: Any) -> float:
    """NaN for all that is no number, or too large a one."""
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    with suppress(OverflowError, ValueError):
        if isinstance(value, int | Real | Decimal):
            return float(value)
    return math.nan


def checked_number(value: Any, method: str, state: Any) -> float:
    """The `value` that this method returned for this state. Only an objective must be finite."""
    is_plain = type(value) is int or type(value) is float
    if is_plain and abs(value) <= _LARGEST_EXACT:
        return float(value)
    if _is_exact_and_too_large(value):
        raise InputError(f"{method} returned a number past 2^53, which cannot be compared exactly.")
    number = as_float(value)
    if method == "objective" and not math.isfinite(number):
        raise refusal(method, state, value, "a finite number, or None if infeasible")
    if math.isnan(number):
        raise refusal(method, state, value, "a number")
    return number


def checked_shares(answer: Any, moves: int, state: Any) -> list[float]:
    """What `prior` returned for a state with this many moves, scaled to add up to 1."""
    wanted = f"a list with a weight for each move, in their order. There {'is' if moves == 1 else 'are'} {moves:,}"
    # A dict would give its keys, and a set has no order.
    if isinstance(answer, Mapping | Set | str) or not isinstance(answer, Iterable):
        raise refusal("prior", state, answer, wanted)
    try:
        given = list(islice(answer, moves + 1))  # a generator may never end
    except FAULTS as error:
        raise located(error, "prior") from error
    if len(given) != moves:
        raise refusal("prior", state, answer if isinstance(answer, Sized) else given, wanted)

    weights = [as_float(weight) for weight in given]
    if not all(0 <= weight < math.inf for weight in weights):
        raise refusal("prior", state, given, "finite weights of 0 or more. Turn logits into weights with exp")
    total = sum(weights)
    if not 0 < total < math.inf:
        raise refusal("prior", state, given, "weights whose sum is above 0, and finite")
    return [weight / total for weight in weights]


def _is_exact_and_too_large(value: Any) -> bool:
    """A float has been rounded by the class itself. An integer, a fraction or a decimal would be rounded by us."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    is_exact = isinstance(value, Rational) or (isinstance(value, Decimal) and value.is_finite())
    return is_exact and abs(int(value)) > _LARGEST_EXACT


def refusal(method: str, state: Any, value: Any, wanted: str) -> InputError:
    argument = excerpt(state, 80)[1:-1]  # without its quotes
    return InputError(f"{method}({argument}) returned {excerpt(value)}; it must be {wanted}.")


def checked_list(values: Any, what: str, least: int, most: int = MAX_DOMAIN) -> list[Any]:
    """From any collection or generator. `what` names it in a message."""
    if not hasattr(values, "__iter__") and not hasattr(values, "__getitem__"):
        raise InputError(f"{what} must be a list, but it is {excerpt(values)}.")
    if not hasattr(values, "__len__"):
        try:
            values = list(islice(values, most + 1))  # a generator may never end
        except FAULTS as error:
            raise located(error, what) from error
        if len(values) > most:
            raise InputError(f"{what} has more than {most:,} entries, which is the limit.")
    if not least <= len(values) <= most:
        raise InputError(f"{what} has {len(values):,} entries; it needs {least} to {most:,}.")
    if isinstance(values, set | frozenset):
        # A set's order changes from one process to the next, and the search with it.
        return sorted(values, key=repr)
    return list(values)
