"""Instances by path or by built-in name."""

import warnings
from difflib import get_close_matches
from pathlib import Path
from typing import SupportsFloat, SupportsIndex, TypedDict, Unpack

from ..errors import InputError
from ..registry.kind import load_user_problem
from ..search.problem import Problem
from .catalogue import catalogue
from .reading.report import Hints, Reading
from .recognition import read_file

_LEAST_LIKENESS = 0.75  # for a built-in name to be suggested


class HintKeywords(TypedDict, total=False):
    """The fields of `Hints` as keywords, so that an editor completes them. None is the same as no hint."""

    problem: str | None
    capacity: SupportsFloat | str | None
    cranes: SupportsIndex | str | None
    columns: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None
    first_line: str | None
    round: SupportsIndex | str | None


def read_source(source: str | Path, hints: Hints) -> Reading:
    """A file, or where there is none of that name, a built-in instance."""
    if not Path(source).exists():
        name = str(source)
        if name in catalogue():
            return read_file(catalogue()[name].path, hints)
        alike = get_close_matches(name, catalogue(), n=1, cutoff=_LEAST_LIKENESS)
        if alike:
            raise InputError(f"{source}: There is no such file. Did you mean the built-in instance {alike[0]}?")
    return read_file(source, hints)


def load(source: str | Path, **hints: Unpack[HintKeywords]) -> Problem:
    """The one instance in `source`: a file's path, a built-in name such as "camping", or "openspiel:GAME".

    What was skipped or assumed is reported as a warning. The `hints` settle what a file leaves open:

    - `problem`: "cranes" or "knapsack", for a file that could be either.
    - `capacity`, `cranes`: a number that the file lacks. They also override the file's.
    - `columns`: an item's fields in order, such as "name,profit,weight,ignore".
    - `first_line`: "header" or "item", for a first line of numbers.
    - `decimal`: "point" or "comma", for numbers such as 1,234.
    - `round`: to how many decimals the file's numbers are rounded.
    - `sheet`: the name of a workbook's sheet.
    - `encoding`: the code page, such as "cp1252".
    """
    problems = load_all(source, **hints)
    if len(problems) > 1:
        raise InputError(f"{source} holds {len(problems)} instances. Use load_all.")
    return problems[0]


def load_all(source: str | Path, **hints: Unpack[HintKeywords]) -> list[Problem]:
    """Every instance in `source`, for a file that holds several. `load` explains both it and the `hints`."""
    if isinstance(source, str) and source.startswith("openspiel:"):
        return [load_user_problem(source)]
    as_flags = {name: str(value) for name, value in hints.items() if value is not None}
    reading = read_source(source, Hints(**as_flags))
    for note in reading.notes:
        warnings.warn(note, stacklevel=2)
    return reading.problems
