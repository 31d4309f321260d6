"""What several commands do alike: load problems, show progress, stop on Ctrl-C, write files."""

import codecs
import json
import re
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from ..errors import InputError
from ..files import replace_file
from ..formats.catalogue import catalogue
from ..formats.loading import read_source
from ..formats.reading.report import Hints
from ..registry.kind import load_user_problem
from ..search.formula import Formula, load_formula
from ..search.problem import Problem

INTERRUPTED = 130


def say(text: str) -> None:
    """A note that nobody can read is no reason to give up the work."""
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def print_json(text: str) -> None:
    """JSON is UTF-8. Under any other encoding, such as a Windows code page, only ASCII is safe."""
    if codecs.lookup(sys.stdout.encoding or "utf-8").name != "utf-8":
        text = re.sub(r"[^\x00-\x7f]+", lambda letters: json.dumps(letters[0])[1:-1], text)
    print(text, end="", flush=True)


def is_own_class(problem: str | None) -> bool:
    return problem is not None and (":" in problem or problem.endswith(".py"))


def load_problems(files: Sequence[str] | None, hints: Hints) -> list[Problem]:
    """Every file is read before any is solved, so that a bad one costs no finished work."""
    if hints.problem and is_own_class(hints.problem):
        return [load_user_problem(hints.problem, file) for file in files or [None]]  # type: ignore[list-item]
    if not files and hints.problem and hints.asked is None:
        # A kind without tables has no files to give, and stands for its first built-in instance.
        files, hints = [name for name, entry in catalogue().items() if entry.problem.kind == hints.problem][:1], Hints()
    if not files:
        raise InputError("Name at least one instance file, or a built-in instance such as small-ship.")
    readings = [read_source(file, hints) for file in files]
    for file, reading in zip(files, readings, strict=True):
        if reading.doubt and reading.doubt.is_grave:
            raise InputError(f"{file}: {reading.doubt.question}")
    for note in (note for reading in readings for note in reading.notes):
        say(f"Note: {note}")
    return [problem for reading in readings for problem in reading.problems]


def load_served(
    targets: Sequence[str], files: Sequence[str], policies: Sequence[str]
) -> tuple[list[Problem], list[Formula]]:
    if files and len(targets) != 1:
        raise InputError("Data files need one --problem to read them. The page opens other files with Your own.")
    problems = [load_user_problem(target, file) for target in targets for file in list(files) or [None]]  # type: ignore[list-item]
    return problems, [load_formula(policy) for policy in policies]


def progress_bar() -> Progress:
    """On standard error, and only if that is a terminal."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False)


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event, so that work can stop between iterations. A second one acts as usual."""
    pressed = threading.Event()

    def note(*signal_and_frame: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    usual = signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, usual)


def write_file(path: Path, content: str) -> None:
    # The mark tells spreadsheets that the text is UTF-8.
    encoding = "utf-8-sig" if path.suffix == ".csv" and not content.isascii() else "utf-8"
    replace_file(path, content.encode(encoding, "backslashreplace"))
