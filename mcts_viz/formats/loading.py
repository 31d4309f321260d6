"""Instances by path or by built-in name."""

import warnings
from difflib import get_close_matches
from pathlib import Path

from ..errors import InputError
from ..registry.kind import load_user_problem
from ..search.problem import Problem
from .catalogue import catalogue
from .reading.report import Hints, Reading
from .recognition import read_file


def read_source(source: str | Path, hints: Hints) -> Reading:
    """A file, or where there is none of that name, a built-in instance."""
    if not Path(source).exists() and str(source) in catalogue():
        return read_file(catalogue()[str(source)].path, hints)
    if not Path(source).exists() and (close := get_close_matches(str(source), catalogue(), 1, 0.75)):
        raise InputError(f"{source}: There is no such file. Did you mean the built-in instance {close[0]}?")
    return read_file(source, hints)


def load_all(source: str | Path, **hints: object) -> list[Problem]:
    """Every instance in a file, the built-in instance of that name, or the game `openspiel:NAME`.

    Keywords settle what the file leaves open: problem, capacity, cranes, columns, decimal, encoding,
    sheet, first_line and round. What was skipped or assumed is reported as a warning.
    """
    if isinstance(source, str) and source.startswith("openspiel:"):
        return [load_user_problem(source)]
    reading = read_source(source, Hints(**{name: str(value) for name, value in hints.items() if value is not None}))
    for note in reading.notes:
        warnings.warn(note, stacklevel=2)
    return reading.problems


def load(source: str | Path, **hints: object) -> Problem:
    """Like `load_all`, for a file with one instance."""
    problems = load_all(source, **hints)
    if len(problems) > 1:
        raise InputError(f"{source} holds {len(problems)} instances. Use load_all.")
    return problems[0]
