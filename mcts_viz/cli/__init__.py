"""The mcts-viz command."""

import os
import sys
from collections.abc import Sequence

import typer

from ..errors import InputError
from .check import check
from .export import export
from .generate import generate
from .serve import serve
from .solve import solve
from .study import study

app = typer.Typer(
    help="Monte Carlo tree search for combinatorial optimisation, one step at a time.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (serve, solve, study, export, generate, check):
    app.command()(command)


def main(arguments: Sequence[str] | None = None) -> None:
    """Unusable input ends with one plain message and exit status 2."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="mcts-viz")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        raise SystemExit(2) from None
    except MemoryError:
        print("Error: There is not enough memory for this input.", file=sys.stderr)
        raise SystemExit(2) from None
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise SystemExit(1) from None
