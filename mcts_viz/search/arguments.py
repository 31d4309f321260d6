"""Checking what a program passes to `Search`, so that a mistake gets a message and not a traceback from deep inside."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

from ..errors import InputError, excerpt
from .settings import Settings

_LARGEST_LIMIT = 2**62  # fits the engine's 64 bits, with room to add to it


def as_settings(given: object) -> Settings:
    if isinstance(given, str):
        return Settings.preset(given)
    if not isinstance(given, Settings):
        raise InputError(f"The settings must be a preset's name or a Settings, not {excerpt(given)}.")
    return given


def whole_numbers(given: Any, what: str, count: int | None = None) -> tuple[int, ...]:
    """There must be `count` of them, if that is given."""
    if isinstance(given, Iterable):
        numbers = tuple(given)
        has_right_count = count is None or len(numbers) == count
        if has_right_count and all(isinstance(number, Integral) for number in numbers):
            return tuple(int(number) for number in numbers)
    wanted = "whole numbers" if count is None else f"{count} whole numbers"
    raise InputError(f"{what} must be {wanted}, not {excerpt(given)}.")


def as_limit(given: Any, what: str) -> int:
    """Any number will do, so that a limit may be written 1e6 or math.inf."""
    if not isinstance(given, Real) or _is_nan(given):
        raise InputError(f"{what} must be a number, not {excerpt(given)}.")
    if given < 0:
        return 0
    if not given < _LARGEST_LIMIT:
        return _LARGEST_LIMIT
    return int(float(given))


def _is_nan(number: Real) -> bool:
    """Only NaN differs from itself. math.isnan would overflow on a very large integer."""
    return number != number
