"""Running a command, and turning what goes wrong into one message and an exit status."""

import errno
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from types import TracebackType
from typing import Any, NoReturn

from ...errors import InputError, Unrepeatable
from ...files import cause
from ...sources.importer import IMPORTER
from ...usercode import FAULTS, located
from . import ctrl_c, streams
from .parser import make_parser

_CLOSED_PIPE = 1
_UNUSABLE = 2
_WRITE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)


def run(arguments: Sequence[str] | None) -> None:
    """Unusable input or output ends with one plain message and exit status 2; a closed pipe ends quietly with 1."""
    streams.prepare()
    try:
        _run_and_flush(arguments)
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("There is not enough memory for this input.")
    except OSError as error:
        if streams.is_closed_pipe(error):
            raise SystemExit(_CLOSED_PIPE) from None
        if error.filename is None and error.errno in _WRITE_FAULTS:
            _fail(f"The output cannot be written: {cause(error)}.")
        subject = error.filename or "The system refused"
        _fail(f"{subject}: {cause(error)}.")
    finally:
        streams.drop_if_unwritable(sys.stdout)
        streams.drop_if_unwritable(sys.stderr)


def _run_and_flush(arguments: Sequence[str] | None) -> None:
    """A full disk may show only when the output is flushed, so that is done while it can still be reported."""
    try:
        with _warnings_as_notes(), ExitStack() as start_up:
            # Typer imports more as it reads the flags, and then the command's own module is imported.
            start_up.enter_context(ctrl_c.postponed())
            parser = make_parser(when_imported=start_up.close)
            parser(arguments, prog_name="mcts-viz")
    except FAULTS as error:
        # Printing or comparing a user's object runs their code too, in places that do not expect it to fail.
        if calls := _from_users_code_on(error.__traceback__):
            raise located(error.with_traceback(calls), "Your code") from error
        raise
    finally:
        sys.stdout.flush()


def _from_users_code_on(calls: TracebackType | None) -> TracebackType | None:
    """The traceback from the first call in a user's file on, if there is one."""
    users_files = {module.file for module in IMPORTER.modules.values()}
    while calls and calls.tb_frame.f_code.co_filename not in users_files:
        calls = calls.tb_next
    return calls


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    """Our warning about a user's problem is said once, and without the place in our code that gave it."""
    with warnings.catch_warnings():
        show_as_usual = warnings.showwarning
        say_once = cache(streams.say)

        def show(message: Any, category: type[Warning], *place: Any) -> None:
            if category is Unrepeatable:
                say_once(f"Note: {message}")
            else:
                show_as_usual(message, category, *place)

        warnings.showwarning = show  # type: ignore[assignment]
        yield


def _fail(message: str) -> NoReturn:
    streams.say(f"Error: {message}")
    raise SystemExit(_UNUSABLE) from None
