"""Checking what a program passes to `Search`, so that a mistake gets a message and not a traceback from deep inside."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

from ..errors import InputError, excerpt
from .settings import Settings


def as_settings(given: object) -> Settings:
    if isinstance(given, str):
        return Settings.preset(given)
    if not isinstance(given, Settings):
        raise InputError(f"The settings must be a preset's name or a Settings, not {excerpt(given)}.")
    return given


def whole_numbers(given: Any, what: str, count: int | None = None) -> tuple[int, ...]:
    numbers = tuple(given) if isinstance(given, Iterable) else (None,)
    if not all(isinstance(number, Integral) for number in numbers) or count not in (None, len(numbers)):
        raise InputError(f"{what} must be {f'{count} ' if count else ''}whole numbers, not {excerpt(given)}.")
    return tuple(map(int, numbers))


def as_limit(given: Any, what: str) -> int:
    if not isinstance(given, Real) or given != given:
        raise InputError(f"{what} must be a number, not {excerpt(given)}.")
    return int(max(0, min(float(given), 2**62)))
