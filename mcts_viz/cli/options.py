"""The groups of flags that several commands share."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..errors import InputError, excerpt
from ..formats.reading.report import Hints
from ..formats.tables import table_formats
from ..search.engine.policies import GAME_POLICY, OPTIMISATION_POLICIES
from ..search.engine.switches import SWITCHES
from ..search.formula import load_formula
from ..search.settings import Settings, current_presets, preset_fields

Command = Callable[..., None]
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


def one_of(names: Iterable[str]) -> str:
    """Such as 'a, b or c'."""
    return " or ".join(", ".join(names).rsplit(", ", 1))


def policy_named(written: str) -> str:
    return load_formula(written) if ":" in written or written.endswith(".py") else written


def _reading(text: str, metavar: str) -> Any:
    return Option(help=text, metavar=metavar, rich_help_panel="Reading files", show_default=False)


def _search(text: str, *names: str, **settings: Any) -> Any:
    return Option(*names, help=text, rich_help_panel="Search", show_default=False, **settings)


def _switch(name: str) -> Any:
    flag = name.replace("_", "-")
    return _search(SWITCHES[name].explanation, f"--{flag}/--no-{flag}")


def reading_flags(
    problem: Annotated[
        str | None,
        _reading(f"{', '.join(table_formats())}, your own class as file.py:Class, or openspiel:GAME.", "NAME"),
    ] = None,
    capacity: Annotated[str | None, _reading("The knapsack's capacity.", "C")] = None,
    cranes: Annotated[str | None, _reading("The number of cranes.", "M")] = None,
    columns: Annotated[str | None, _reading("An item's fields in order, such as name,weight,profit.", "ROLES")] = None,
    decimal: Annotated[str | None, _reading("The decimal mark: point or comma.", "MARK")] = None,
    encoding: Annotated[str | None, _reading("The text encoding, such as cp1250.", "NAME")] = None,
    sheet: Annotated[str | None, _reading("The workbook's sheet.", "NAME")] = None,
    first_line: Annotated[str | None, _reading("What a first line of numbers is: header or item.", "KIND")] = None,
    round: Annotated[str | None, _reading("Round the file's numbers to this many decimals.", "DECIMALS")] = None,
) -> Hints:
    return Hints(**locals())


@dataclass(frozen=True)
class SearchFlags:
    """None is a flag that was not given."""

    preset: Annotated[str | None, _search(f"{one_of(current_presets())}.", metavar="NAME")] = None
    iterations: Annotated[int | None, _search("The budget in iterations.", metavar="N")] = None
    seed: Annotated[int | None, _search("Fixes the random picks.", metavar="S")] = None
    beam_width: Annotated[int | None, _search("Nodes kept open at each depth.", metavar="W")] = None
    heuristic: Annotated[bool | None, _switch("heuristic")] = None
    beam: Annotated[bool | None, _switch("beam")] = None
    domain_reduction: Annotated[bool | None, _switch("domain_reduction")] = None
    pruning: Annotated[bool | None, _switch("pruning")] = None
    on: Annotated[list[str] | None, _search(f"Turn on: {', '.join(SWITCHES)}.", "--with", metavar="SWITCH")] = None
    off: Annotated[list[str] | None, _search("Turn a switch off.", "--without", metavar="SWITCH")] = None
    policy: Annotated[
        str | None,
        _search(
            f"{one_of([*OPTIMISATION_POLICIES, 'your own file.py:function'])}; games use {GAME_POLICY}.", metavar="NAME"
        ),
    ] = None
    exploration: Annotated[float | None, _search("Multiplies the exploration term.", metavar="C")] = None

    def applied_to(self, base: Settings) -> Settings:
        """The preset first, then the other flags."""
        given = {name: value for name, value in asdict(self).items() if value is not None}
        for names, state in ((given.pop("on", ()), True), (given.pop("off", ()), False)):
            for name in names:
                if name.replace("-", "_") not in SWITCHES:
                    raise InputError(f"There is no switch {excerpt(name)}. There are: {', '.join(SWITCHES)}.")
                given[name.replace("-", "_")] = state
        if self.policy:
            given["policy"] = policy_named(self.policy)
        switches = preset_fields(given.pop("preset")) if self.preset is not None else {}
        return base.updated(switches | given)


def with_flags(**groups: Callable[..., Any]) -> Callable[[Command], Command]:
    """Shows Typer a group's own parameters in place of the one that takes the group."""

    def decorate(command: Command) -> Command:
        members = {name: inspect.signature(group).parameters for name, group in groups.items()}

        @wraps(command)
        def expanded(**values: Any) -> None:
            built = {name: groups[name](**{flag: values.pop(flag) for flag in members[name]}) for name in groups}
            command(**values, **built)

        flags = [
            flag.replace(kind=flag.KEYWORD_ONLY)
            for name, parameter in inspect.signature(command).parameters.items()
            for flag in (members[name].values() if name in groups else [parameter])
        ]
        expanded.__signature__ = inspect.Signature(flags)  # type: ignore[attr-defined]
        expanded.__annotations__ = {flag.name: flag.annotation for flag in flags}
        return expanded

    return decorate
