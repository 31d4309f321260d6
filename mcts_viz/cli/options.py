"""The flags and helpers that several commands share."""

import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from typer import Argument, Option

from ..errors import InputError, excerpt
from ..formats.loading import read_source
from ..formats.reading import Hints
from ..problems.custom import load_class
from ..search.problem import Problem
from ..search.settings import SWITCHES, Settings, preset_switches

INTERRUPTED = 130


def _reading(text: str, metavar: str) -> Any:
    return Option(help=text, metavar=metavar, rich_help_panel="Reading files", show_default=False)


def _search(text: str, *names: str, **settings: Any) -> Any:
    return Option(*names, help=text, rich_help_panel="Search", show_default=False, **settings)


Files = Annotated[
    list[str] | None,
    Argument(help="Instance files, or names of built-in instances.", metavar="FILE...", show_default=False),
]
ProblemName = Annotated[str | None, _reading("cranes or knapsack, or your own class as file.py:Class.", "NAME")]
Capacity = Annotated[str | None, _reading("The knapsack's capacity.", "C")]
CraneCount = Annotated[str | None, _reading("The number of cranes.", "M")]
Columns = Annotated[str | None, _reading("What each column holds, such as name,profit,weight,ignore.", "ROLES")]
DecimalMark = Annotated[str | None, _reading("The decimal mark: point or comma.", "MARK")]
Encoding = Annotated[str | None, _reading("The text encoding, such as cp1250.", "NAME")]
SheetName = Annotated[str | None, _reading("The workbook's sheet.", "NAME")]

Iterations = Annotated[int | None, _search("The budget in iterations.", metavar="N")]
Seed = Annotated[int | None, _search("Fixes the random draws.", metavar="S")]
BeamWidth = Annotated[int | None, _search("Nodes kept open at each depth.", metavar="W")]
PolicyName = Annotated[str | None, _search("rank, average or ocba; games use uct.", metavar="NAME")]
Exploration = Annotated[float | None, _search("Multiplies the exploration term.", metavar="C")]
Heuristic = Annotated[bool | None, _search(SWITCHES["heuristic"].explanation, "--heuristic/--no-heuristic")]
Beam = Annotated[bool | None, _search(SWITCHES["beam"].explanation, "--beam/--no-beam")]
Reduction = Annotated[
    bool | None, _search(SWITCHES["domain_reduction"].explanation, "--domain-reduction/--no-domain-reduction")
]
Pruning = Annotated[bool | None, _search(SWITCHES["pruning"].explanation, "--pruning/--no-pruning")]
SwitchedOn = Annotated[
    list[str] | None, _search(f"Turn a switch on: {', '.join(SWITCHES)}.", "--with", metavar="SWITCH")
]
SwitchedOff = Annotated[list[str] | None, _search("Turn a switch off.", "--without", metavar="SWITCH")]


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def is_own_class(problem: str | None) -> bool:
    return problem is not None and (":" in problem or problem.endswith(".py"))


def load_problems(files: Sequence[str] | None, hints: Hints) -> list[Problem]:
    """Every file is read before any is solved, so that a bad one costs no finished work."""
    if hints.problem and is_own_class(hints.problem):
        return [load_class(hints.problem, file) for file in files or [None]]  # type: ignore[list-item]
    if not files and hints.problem in ("toy", "tictactoe"):
        files, hints = ["paper-toy" if hints.problem == "toy" else "tic-tac-toe"], Hints()
    if not files:
        raise InputError("Name at least one instance file, or a built-in instance such as small-ship.")
    readings = [read_source(file, hints) for file in files]
    for note in (note for reading in readings for note in reading.notes):
        say(f"Note: {note}")
    return [problem for reading in readings for problem in reading.problems]


def chosen_settings(
    base: Settings, preset: str | None, on: list[str] | None, off: list[str] | None, **flags: Any
) -> Settings:
    """A preset's switches over `base`, then the flags that were given."""
    switches = {name.replace("-", "_"): state for names, state in ((on, True), (off, False)) for name in names or ()}
    if unknown := [name for name in switches if name not in SWITCHES]:
        raise InputError(f"There is no switch {excerpt(unknown[0])}. There are: {', '.join(SWITCHES)}.")
    given = {name: value for name, value in flags.items() if value is not None}
    return base.replace(**((preset_switches(preset) if preset else {}) | given | switches))


def progress_bar() -> Progress:
    """On standard error, and only if that is a terminal."""
    console = Console(stderr=True)
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(),
    )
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
    try:
        path.write_text(
            content, "utf-8-sig" if path.suffix == ".csv" and not content.isascii() else "utf-8", newline=""
        )
    except OSError as error:
        raise InputError(f"{path} cannot be written: {(error.strerror or '').lower()}.") from None
