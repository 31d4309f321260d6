"""What several commands do alike: make settings from flags, load problems, show progress, write files."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from ..errors import InputError, excerpt
from ..files import replace_file
from ..formats.catalogue import catalogue
from ..formats.loading import read_source
from ..formats.reading.report import Hints
from ..registry.kind import load_user_problem
from ..search.engine.switches import SWITCHES
from ..search.formula import Formula, load_formula
from ..search.problem import Problem
from ..search.settings import Settings, preset_fields
from .front.options import ReadingFlags, SearchFlags
from .front.streams import say


def hints_from(flags: ReadingFlags) -> Hints:
    return Hints(**asdict(flags))


def settings_from(flags: SearchFlags, base: Settings) -> Settings:
    return base.updated(changes_from(flags))


def changes_from(flags: SearchFlags) -> dict[str, object]:
    """To the settings: those of the preset, and on top of them those of the other flags."""
    changes = {name: value for name, value in asdict(flags).items() if value is not None}
    for written in changes.pop("on", []):
        changes[_switch_named(written)] = True
    for written in changes.pop("off", []):
        changes[_switch_named(written)] = False
    if flags.policy:
        changes["policy"] = policy_named(flags.policy)
    if "preset" in changes:
        preset = preset_fields(changes.pop("preset"))
        changes = preset | changes
    return changes


def _switch_named(written: str) -> str:
    name = written.replace("-", "_")
    if name not in SWITCHES:
        raise InputError(f"There is no switch {excerpt(written)}. There are: {', '.join(SWITCHES)}.")
    return name


def policy_named(written: str) -> str:
    return load_formula(written) if names_code(written) else written


def names_code(written: str) -> bool:
    """Whether this points at a class or function, as `file.py:Name` does, and is no name of ours."""
    return ":" in written or written.endswith(".py")


def load_problems(files: Sequence[str] | None, hints: Hints) -> list[Problem]:
    """Every file is read before any is solved, so that a bad one costs no finished work."""
    if hints.problem and names_code(hints.problem):
        return _own_problems(hints.problem, files)
    if not files and hints.problem and hints.asked is None:
        # A kind without tables has no files to give, and stands for its first built-in instance.
        built_in = [name for name, entry in catalogue().items() if entry.problem.kind == hints.problem]
        files = built_in[:1]
        hints = Hints()
    if not files:
        raise InputError("Name at least one instance file, or a built-in instance such as small-ship.")
    return _read_problems(files, hints)


def _own_problems(target: str, data_files: Sequence[str] | None) -> list[Problem]:
    """One for each data file. Without any, the class makes one by itself."""
    if not data_files:
        return [load_user_problem(target)]
    return [load_user_problem(target, file) for file in data_files]


def _read_problems(files: Sequence[str], hints: Hints) -> list[Problem]:
    readings = [read_source(file, hints) for file in files]
    for file, reading in zip(files, readings, strict=True):
        if reading.doubt and reading.doubt.is_grave:
            raise InputError(f"{file}: {reading.doubt.question}")
    problems: list[Problem] = []
    for reading in readings:
        for note in reading.notes:
            say(f"Note: {note}")
        problems += reading.problems
    return problems


def load_served(
    targets: Sequence[str] | None, files: Sequence[str] | None, policies: Sequence[str] | None
) -> tuple[list[Problem], list[Formula]]:
    """The user's own problems and formulas that the pages are to offer."""
    targets = targets or []
    if files and len(targets) != 1:
        raise InputError("Data files need one --problem to read them. The page opens other files with Your own.")
    problems = []
    for target in targets:
        problems += _own_problems(target, files)
    formulas = [load_formula(policy) for policy in policies or []]
    return problems, formulas


def progress_bar() -> Progress:
    """On standard error, and only if that is a terminal."""
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False)


def write_file(path: Path, content: str) -> None:
    # The mark that utf-8-sig puts first tells spreadsheets that the text is UTF-8.
    needs_mark = path.suffix == ".csv" and not content.isascii()
    encoding = "utf-8-sig" if needs_mark else "utf-8"
    replace_file(path, content.encode(encoding, "backslashreplace"))
