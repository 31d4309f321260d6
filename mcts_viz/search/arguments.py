"""Checking what a program passes to `Search`, so that a mistake gets a message and not a traceback from deep inside."""

from collections.abc import Iterable
from functools import singledispatch
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from ..errors import InputError, excerpt
from .problem import Problem
from .settings import Settings


@singledispatch
def as_problem(given: object) -> Problem:
    """The kind that wraps users' own objects registers itself for all that is not named below."""
    raise InputError(f"Search needs a problem, not {excerpt(given)}.")


@as_problem.register
def _as_it_is(given: Problem) -> Problem:
    return given


@as_problem.register
def _refuse_class(given: type) -> Problem:
    raise InputError(f"Search needs an instance, such as {given.__name__}(...), and not the class itself.")


@as_problem.register
def _refuse_name(given: str | Path) -> Problem:
    raise InputError(f"Search needs a problem. For a file or a built-in name, pass load({str(given)!r}).")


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
