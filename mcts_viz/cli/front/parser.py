"""Telling Typer of the commands, whose flags are the fields of the classes in `commands.py`."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Annotated, Any

from typer import Exit, Option, Typer

from ...version import __version__
from . import commands
from .help import Command, Group

# Each command's flags, and the module of `cli/` in which the function of that name does its work.
_COMMANDS = {
    "serve": (commands.Serve, "serve"),
    "solve": (commands.Solve, "solve"),
    "study": (commands.Study, "study"),
    "export": (commands.Export, "export"),
    "generate": (commands.Generate, "generate"),
    "check": (commands.Check, "check"),
    "site": (commands.Site, "course"),
    "worksheet": (commands.Worksheet, "course"),
}


def make_parser(when_imported: Callable[[], None]) -> Typer:
    """`when_imported` is called between a command's imports and its work."""
    parser = Typer(cls=Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    parser.callback()(_overview)
    for name, (flags, module_name) in _COMMANDS.items():
        register = parser.command(name, cls=Command, help=flags.__doc__)
        register(_starter(name, flags, module_name, when_imported))
    return parser


def _print_version(asked: bool) -> None:
    if asked:
        print(f"mcts-viz {__version__}")
        raise Exit


def _overview(
    version: Annotated[
        bool, Option("--version", help="Show the version and exit.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Monte Carlo tree search for combinatorial optimisation, one step at a time."""


def _starter(name: str, flags: type, module_name: str, when_imported: Callable[[], None]) -> Callable[..., None]:
    """The function that Typer calls for a command. Typer finds the flags in its signature, so it is given one."""

    def start(**values: Any) -> None:
        module = import_module(f"mcts_viz.cli.{module_name}")
        import_module("mcts_viz.registry.kind").kinds()  # imports the kinds, which every command needs
        when_imported()
        work = getattr(module, name)
        work(_filled(flags, values))

    parameters = _parameters(flags)
    start.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    start.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return start


def _parameters(flags: type) -> list[inspect.Parameter]:
    """One for each flag. A field that is a group of flags gives one for each of its own."""
    parameters = []
    for parameter in inspect.signature(flags).parameters.values():
        if is_dataclass(parameter.annotation):
            parameters += _parameters(parameter.annotation)  # type: ignore[arg-type]
        else:
            parameters.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))
    return parameters


def _filled(flags: Any, values: dict[str, Any]) -> Any:
    """An instance of this class of flags, from the values that Typer has read for its `_parameters`."""
    arguments = {}
    for field in fields(flags):
        if is_dataclass(field.type):
            arguments[field.name] = _filled(field.type, values)
        else:
            arguments[field.name] = values[field.name]
    return flags(**arguments)
