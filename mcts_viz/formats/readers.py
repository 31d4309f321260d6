"""Reading any instance file: the one way in, for pages and commands alike."""

import re
from pathlib import Path

from ..errors import InputError, excerpt
from ..limits import MAX_FILE_BYTES
from ..problems.cranes import Cranes
from ..problems.knapsack import Knapsack
from ..search.problem import Problem
from . import decoding, documents, layouts
from .building import Stated, add_cranes, add_knapsack
from .instances import from_document
from .loose_json import json_sheet
from .reading import Hints, Reading, Sheet
from .tables import read_table

_JSON_START = re.compile(r'\s*(?://.*\n\s*)?(\{|\[\s*[\[{"\d\]-])')


def read_file(path: str | Path, hints: Hints) -> Reading:
    """Errors and notes begin with the file's name."""
    path = Path(path)
    reading = Reading(path.name)
    try:
        read(file_bytes(path), hints, reading)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    reading.notes = [f"{path}: {note}" for note in reading.notes]
    return reading


def file_bytes(path: Path) -> bytes:
    """The content, or just enough of it to see that it is too large."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"It cannot be read: {(error.strerror or str(error)).lower()}.") from None


def read(data: bytes, hints: Hints, reading: Reading) -> Reading:
    """Fill `reading` with the instances in `data`, recognised by content, or raise an InputError."""
    if hints.problem not in (None, "cranes", "knapsack"):
        raise InputError(f"There is no problem {excerpt(hints.problem)}. Choose cranes, knapsack or file.py:Class.")
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    if data.startswith(b"PK\x03\x04"):
        _read_sheet(decoding.read_workbook(data, hints, reading), hints, reading)
        return reading

    text = decoding.decode(data, hints, reading)
    layouts.refuse_other_crane_problem(text)
    if _JSON_START.match(text):
        _read_json(text, hints, reading)
    elif layouts.is_pisinger(text):
        layouts.read_pisinger(text, hints, reading)
    else:
        _read_sheet(decoding.split(text), hints, reading)
    return reading


def _read_sheet(sheet: Sheet, hints: Hints, reading: Reading) -> None:
    if not sheet.rows:
        raise InputError("The file is empty.")
    if not layouts.read_bare(sheet, hints, reading):
        read_table(sheet, hints, reading)


def _read_json(text: str, hints: Hints, reading: Reading) -> None:
    document = documents.parse(text)
    if documents.is_stamped(document, "run"):
        documents.check_version(document.get("version"), "run")
        document = document.get("instance")
        if not documents.is_stamped(document, "instance"):
            raise InputError("This saved run holds no instance.")
    if documents.is_stamped(document, "instance"):
        reading.layout = "an mcts-viz instance"
        _add_with_hints(from_document(document), hints, reading)
    else:
        read_table(json_sheet(document, reading), hints, reading)


def _add_with_hints(problem: Problem, hints: Hints, reading: Reading) -> None:
    reading.name = problem.name
    if isinstance(problem, Cranes) and (hints.cranes or hints.problem):
        add_cranes(reading, hints, problem.times, Stated(problem.cranes, ""))
    elif isinstance(problem, Knapsack) and (hints.capacity or hints.problem):
        add_knapsack(reading, hints, problem.profits, problem.weights, Stated(problem.capacity, ""), problem.names)
    else:
        reading.problems.append(problem)
