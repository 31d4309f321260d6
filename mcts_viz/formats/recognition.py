"""Recognising an instance file by its content. Pages and commands alike read files through here."""

import re
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, excerpt
from ..limits import MAX_DECIMALS, MAX_FILE_BYTES
from ..quantities import TooPrecise
from ..registry.kind import kinds
from ..search.problem import Problem
from .documents import stamps
from .documents.instances import from_document
from .reading.columns import check_kind
from .reading.items import read_sheet
from .reading.numerals import ask_to_round
from .reading.refusals import other_formats
from .reading.refusals.several_instances import several_instances
from .reading.report import Hints, OpenQuestion, Reading, TextReader
from .reading.sheet import Sheet
from .reading.sources import decoding
from .reading.sources.loose_json import json_sheet
from .reading.sources.named_lists import named_lists_sheet
from .reading.sources.workbooks import read_workbook
from .reading.table import reader_of
from .tables import table_formats, table_of

TOO_LARGE = f"The file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB."
# How files begin.
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_ZIP_ARCHIVE = b"PK\x03\x04"  # as .xlsx and .ods workbooks are
_JSON_START = re.compile(
    r"""
    \s* (?: //.*\n\s* )?        # perhaps a comment
    ( \{                        # an object
    | \[ \s* [\[{"\d\]-]        # or a list, unlike a title such as [items]
    )
    """,
    re.VERBOSE,
)
_JSON_LINE = re.compile(r"^(?=.*\[)\{.*\}[ \t]*$", re.MULTILINE)  # a whole object with a list: {"weights": [7, 4]}
_SIGN_OF_CODE = re.compile(r"[{,]\s*('|\w+:)|\(")  # what JSON lacks: {'weights': or {weights: or a tuple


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
        cause = error.strerror or str(error)
        raise InputError(f"It cannot be read: {cause.lower()}.") from None


def read(data: bytes, hints: Hints, reading: Reading) -> Reading:
    """Fill `reading` with the instances in `data`, recognised by content, or raise an InputError."""
    _check_hints(hints)
    try:
        return _read(data, hints, reading)
    except OpenQuestion as question:
        if obstacle := _obstacle(data, hints, question):
            raise InputError(f"{question.cause} Settling that would not be enough. {obstacle}") from None
        raise


def _obstacle(data: bytes, hints: Hints, question: OpenQuestion, asked: tuple[str, ...] = ()) -> str | None:
    """Why no answer to the question gets the file read. None if one does, perhaps after further questions.

    `asked` are the hints that were answered on the way here. One that is asked for again has not helped.
    """
    if question.hint in asked:
        return question.cause
    obstacles = []
    for answer in question.answers:
        answered = replace(hints, **{question.hint: answer})
        obstacle = None
        try:
            _read(data, answered, Reading(""))
        except OpenQuestion as further:
            obstacle = _obstacle(data, answered, further, (*asked, question.hint))
        except InputError as error:
            obstacle = str(error)
        if obstacle is None:
            return None
        obstacles.append(obstacle)
    return obstacles[0] if obstacles else None


def _read(data: bytes, hints: Hints, reading: Reading) -> Reading:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(TOO_LARGE)
    if data.startswith(_OLD_OFFICE):
        raise InputError("This is an old .xls workbook, or one with a password. Save it as .xlsx or CSV, without one.")
    try:
        if data.startswith(_ZIP_ARCHIVE):
            read_sheet(read_workbook(data, hints, reading), hints, reading)
        else:
            _read_text(decoding.decode(data, hints, reading), hints, reading)
    except TooPrecise as error:
        raise ask_to_round(error.cause, error.decimals) from None
    reading.notes += _first_warnings(reading.problems)
    return reading


def _first_warnings(problems: list[Problem]) -> list[str]:
    """A file may hold hundreds of instances, so only the first that has warnings gives them."""
    for problem in problems:
        table = table_of(problem)
        warnings = table.warnings(problem) if table else []
        if warnings:
            return warnings
    return []


def _text_readers() -> list[TextReader]:
    readers = (kind.part(TextReader) for kind in kinds().values())
    return [reader for reader in readers if reader]


def _check_hints(hints: Hints) -> None:
    if hints.problem is not None and hints.asked is None:
        choices = ", ".join(table_formats())
        raise InputError(f"There is no problem {excerpt(hints.problem)}. Choose {choices} or file.py:Class.")
    if hints.decimal not in (None, "point", "comma"):
        raise InputError(f"The decimal mark is {excerpt(hints.decimal)}; it must be point or comma.")
    if hints.first_line not in (None, "header", "item"):
        raise InputError(f"The first line is given as {excerpt(hints.first_line)}; it must be header or item.")
    roundings = [str(decimals) for decimals in range(MAX_DECIMALS + 1)]
    if hints.round is not None and hints.round not in roundings:
        raise InputError(f"Numbers can be rounded to 0 to {MAX_DECIMALS} decimals, not to {excerpt(hints.round)}.")


def _read_text(text: str, hints: Hints, reading: Reading) -> None:
    other_formats.refuse_other_text(text)
    if _JSON_START.match(text):
        _read_json(text, hints, reading)
        return
    for reader in _text_readers():
        was_read = reader.read(text, hints, reading)
        if was_read:
            return
    sheet = named_lists_sheet(text, hints, reading)
    if sheet is None:
        other_formats.refuse_model(text)
        sheet = decoding.split(text)
    read_sheet(sheet, hints, reading)


def _read_json(text: str, hints: Hints, reading: Reading) -> None:
    try:
        document = stamps.parse(text)
    except InputError:
        sheet = _nearly_json_sheet(text, hints, reading)
        if sheet is None:
            raise
        read_sheet(sheet, hints, reading)
        return
    if stamps.is_stamped(document, "run"):
        stamps.check_version(document.get("version"), "run")
        document = document.get("instance")
        if not stamps.is_stamped(document, "instance"):
            raise InputError("This saved run holds no instance.")
    if not stamps.is_stamped(document, "instance"):
        read_sheet(json_sheet(document, reading), hints, reading)
        return
    reading.layout = "an mcts-viz instance"
    problem = from_document(document)
    reading.name = problem.name
    reading.problems.append(_with_hints(problem, hints, reading))


def _nearly_json_sheet(text: str, hints: Hints, reading: Reading) -> Sheet | None:
    """For a text that only begins as JSON does, such as a Python dictionary or a JavaScript object."""
    lines = _JSON_LINE.findall(text)
    if len(lines) > 1:
        raise several_instances(f"{len(lines):,} lines have lists of their own") from None
    if not _SIGN_OF_CODE.search(text[:200]):
        return None
    return named_lists_sheet(f"items = {text}", hints, reading)


def _with_hints(problem: Problem, hints: Hints, reading: Reading) -> Problem:
    table = table_of(problem)
    if table is None:
        return problem
    check_kind(problem.kind, hints.problem)
    return reader_of(table).adjusted(problem, hints, reading.notes)
