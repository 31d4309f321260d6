"""The last step of every reader: columns of numbers, and the user's hints, become a problem."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from ..problems.cranes import Cranes
from ..problems.knapsack import Knapsack
from ..problems.quantities import Exact, exact, text
from .reading import Hints, OpenQuestion, Reading


class Stated(NamedTuple):
    """A capacity or number of cranes that the file gives, and where."""

    value: Exact
    place: str


def add_knapsack(
    reading: Reading,
    hints: Hints,
    profits: Sequence[Exact],
    weights: Sequence[Exact],
    capacity: Stated | None,
    names: Sequence[str] | None = None,
    name: str | None = None,
) -> None:
    _check_kind("knapsack", hints)
    chosen = _settled("capacity", "capacity", capacity, hints.capacity, reading)
    reading.problems.append(Knapsack(profits, weights, chosen.value, names=names, name=name or reading.name))


def add_cranes(reading: Reading, hints: Hints, times: Sequence[Exact], cranes: Stated | None) -> None:
    _check_kind("cranes", hints)
    chosen = _settled("cranes", "number of cranes", cranes, hints.cranes, reading)
    try:
        reading.problems.append(Cranes(times, chosen.value, name=reading.name))  # type: ignore[arg-type]
    except InputError as error:
        raise InputError(f"{chosen.place}: {error}" if chosen.place and "crane" in str(error) else error) from None


def _check_kind(kind: str, hints: Hints) -> None:
    if hints.problem not in (None, kind):
        raise InputError(f"This has the layout of a {kind} instance, not of a {hints.problem} one.")


def _without_commas(typed: str) -> str:
    """In 12,500 the comma groups thousands; in 3,5 it starts the decimals."""
    return typed.replace(",", "" if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", typed.strip()) else ".")


def _settled(hint: str, noun: str, stated: Stated | None, given: str | None, reading: Reading) -> Stated:
    if given is None:
        if stated is None:
            remedy = f"Add a line '{hint}: N' to it, or pass --{hint}."
            raise OpenQuestion(hint, f"The file gives no {noun}.", remedy, "What is it?")
        return stated
    value = exact(_without_commas(given), f"The {noun}")
    if stated and stated.value != value and len(reading.problems) == 0:
        reading.notes.append(f"The {noun} is {text(value)} as you asked; the file says {text(stated.value)}.")
    return Stated(value, "")
