"""The flags that several commands share."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ...search.engine.switches import SWITCHES
from . import names

Files = Annotated[
    list[str] | None,
    Argument(help="Instance files, or names of built-in instances.", metavar="FILE", show_default=False),
]
DataFiles = Annotated[
    list[str] | None, Argument(metavar="FILE", help="Data files for your --problem.", show_default=False)
]
OwnProblems = Annotated[
    list[str] | None, Option(metavar="FILE.py:CLASS", help="Offer a problem of your own, or openspiel:GAME.")
]
OwnFormulas = Annotated[list[str] | None, Option(metavar="FILE.py:FUNCTION", help="Offer a formula of your own.")]
LessonsFolder = Annotated[Path | None, Option(metavar="DIR", help="Add the lessons in this folder.")]


def one_of(choices: Sequence[str]) -> str:
    """Such as 'a, b or c'."""
    *others, last = choices
    return f"{', '.join(others)} or {last}"


def _reading(text: str, metavar: str) -> Any:
    return Option(help=text, metavar=metavar, rich_help_panel="Reading files", show_default=False)


def _search(text: str, *spellings: str, metavar: str | None = None) -> Any:
    return Option(*spellings, help=text, metavar=metavar, rich_help_panel="Search", show_default=False)


def _switch(name: str) -> Any:
    flag = name.replace("_", "-")
    return _search(SWITCHES[name].explanation, f"--{flag}/--no-{flag}")


_PROBLEM_HELP = f"{', '.join(names.TABLE_FORMATS)}, your own class as file.py:Class, or openspiel:GAME."
_POLICIES = (*names.OPTIMISATION_POLICIES, "your own file.py:function")
_POLICY_HELP = f"{one_of(_POLICIES)}; games use {one_of(names.GAME_POLICIES)}."


@dataclass(frozen=True)
class ReadingFlags:
    """The reader's `Hints`, as flags."""

    problem: Annotated[str | None, _reading(_PROBLEM_HELP, "NAME")] = None
    capacity: Annotated[str | None, _reading("The knapsack's capacity.", "C")] = None
    cranes: Annotated[str | None, _reading("The number of cranes.", "M")] = None
    columns: Annotated[str | None, _reading("An item's fields in order, such as name,weight,profit.", "ROLES")] = None
    decimal: Annotated[str | None, _reading("The decimal mark: point or comma.", "MARK")] = None
    encoding: Annotated[str | None, _reading("The text encoding, such as cp1250.", "NAME")] = None
    sheet: Annotated[str | None, _reading("The workbook's sheet.", "NAME")] = None
    first_line: Annotated[str | None, _reading("What a first line of numbers is: header or item.", "KIND")] = None
    round: Annotated[str | None, _reading("Round the file's numbers to this many decimals.", "DECIMALS")] = None


@dataclass(frozen=True)
class SearchFlags:
    """None is a flag that was not given."""

    preset: Annotated[str | None, _search(f"{one_of(names.PRESETS)}.", metavar="NAME")] = None
    iterations: Annotated[int | None, _search("The budget in iterations.", metavar="N")] = None
    seed: Annotated[int | None, _search("Fixes the random picks.", metavar="S")] = None
    beam_width: Annotated[int | None, _search("Nodes kept open at each depth.", metavar="W")] = None
    heuristic: Annotated[bool | None, _switch("heuristic")] = None
    beam: Annotated[bool | None, _switch("beam")] = None
    domain_reduction: Annotated[bool | None, _switch("domain_reduction")] = None
    pruning: Annotated[bool | None, _switch("pruning")] = None
    on: Annotated[list[str] | None, _search(f"Turn on: {', '.join(SWITCHES)}.", "--with", metavar="SWITCH")] = None
    off: Annotated[list[str] | None, _search("Turn a switch off.", "--without", metavar="SWITCH")] = None
    policy: Annotated[str | None, _search(_POLICY_HELP, metavar="NAME")] = None
    exploration: Annotated[float | None, _search("Multiplies the exploration term.", metavar="C")] = None
