"""The mcts-viz command."""

import errno
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Annotated, Any, NoReturn, TextIO

import typer

from ..errors import InputError, Unrepeatable
from ..files import cause
from ..version import __version__
from .check import check
from .course import site, worksheet
from .export import export
from .generate import generate
from .hash_seed import restart_with_fixed_hashes
from .help import Command, Group
from .serve import serve
from .shared import say
from .solve import solve
from .study import study

_WRITE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)

app = typer.Typer(cls=Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (serve, solve, study, export, generate, check, site, worksheet):
    app.command(cls=Command)(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"mcts-viz {__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Monte Carlo tree search for combinatorial optimisation, one step at a time."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Unusable input or output ends with one plain message and exit status 2; a closed pipe ends quietly with 1."""
    restart_with_fixed_hashes(sys.argv[1:] if arguments is None else arguments)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed before we started
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115, PTH123
        elif hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            with _warnings_as_notes():
                app(arguments, prog_name="mcts-viz")
        finally:
            sys.stdout.flush()
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("There is not enough memory for this input.")
    except OSError as error:
        if _is_closed_pipe(error):
            raise SystemExit(1) from None
        if error.filename is None and error.errno in _WRITE_FAULTS:
            _fail(f"The output cannot be written: {cause(error)}.")
        _fail(f"{error.filename or 'The system refused'}: {cause(error)}.")
    finally:
        _drop_unwritable(sys.stdout)
        _drop_unwritable(sys.stderr)


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    with warnings.catch_warnings():
        usual, note = warnings.showwarning, cache(say)

        def show(message: Any, category: type[Warning], *place: Any) -> None:
            note(f"Note: {message}") if category is Unrepeatable else usual(message, category, *place)

        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _fail(message: str) -> NoReturn:
    say(f"Error: {message}")
    raise SystemExit(2) from None


def _is_closed_pipe(error: OSError) -> bool:
    is_windows_pipe = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or is_windows_pipe


def _drop_unwritable(stream: TextIO) -> None:
    """Python would try the rest of its buffer again at exit, and complain."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
