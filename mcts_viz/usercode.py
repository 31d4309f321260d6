"""Reporting what goes wrong in a user's Python file, and naming the file in a script."""

import os
import traceback
from pathlib import Path

from .errors import InputError

_PACKAGE = f"{Path(__file__).parent}{os.sep}"
_NO_FILE = "<"  # how Python names code that has no file, such as <string>
# What a user's code may raise. sys.exit() in it is a mistake like any other, but Ctrl-C is none.
FAULTS = (Exception, SystemExit)


def located(error: BaseException, fallback: str) -> InputError:
    """The error as one message, with the last line of the user's file that it passed through."""
    if isinstance(error, SyntaxError) and error.filename:
        return InputError(f"{Path(error.filename).name}, line {error.lineno}: SyntaxError: {error.msg}")
    frames = _users_frames(error)
    if isinstance(error, InputError) and not frames:
        return InputError(*error.args)
    cause = _cause(error)
    if not frames:
        return InputError(f"{fallback}: {cause}")
    # The first file is the one that we called. Later ones may be libraries that it called in turn.
    own_file = frames[0].filename
    in_own_file = [frame for frame in frames if frame.filename == own_file]
    frame = in_own_file[-1]
    return InputError(f"{_place(frame)}, in {frame.name}: {cause} (at `{frame.line}`)")


def _users_frames(error: BaseException) -> list[traceback.FrameSummary]:
    """The calls that led to the error, outermost first, without ours."""
    frames = traceback.extract_tb(error.__traceback__)
    return [frame for frame in frames if not frame.filename.startswith((_NO_FILE, _PACKAGE))]


def _cause(error: BaseException) -> str:
    if isinstance(error, SystemExit):
        return "it tries to end the program"
    return f"{type(error).__name__}: {error}"


def _place(frame: traceback.FrameSummary) -> str:
    file = Path(frame.filename)
    if file.stem.isdigit():  # a notebook's cell is a file with a number for a name
        return f"Line {frame.lineno}"
    return f"{file.name}, line {frame.lineno}"


def loading_expression(target: str) -> str:
    """Python for `file.py:name`, in a script that stands beside the file and has imported `run_path`."""
    file, _, name = target.rpartition(":")
    file_name = Path(file).name
    return f"run_path({file_name!r})[{name!r}]"
