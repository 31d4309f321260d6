"""Reporting what goes wrong in a user's Python file, and naming the file in a script."""

import os
import traceback
from pathlib import Path

from .errors import InputError

_PACKAGE = f"{Path(__file__).parent}{os.sep}"
# What a user's code may raise. sys.exit() in it is a mistake like any other, but Ctrl-C is none.
FAULTS = (Exception, SystemExit)


def located(error: BaseException, fallback: str) -> InputError:
    """The error as one message, with the last line of the user's file that it passed through."""
    if isinstance(error, SyntaxError) and error.filename:
        return InputError(f"{Path(error.filename).name}, line {error.lineno}: SyntaxError: {error.msg}")
    passed = traceback.extract_tb(error.__traceback__)
    frames = [frame for frame in passed if not frame.filename.startswith(("<", _PACKAGE))]
    if isinstance(error, InputError) and not frames:
        return InputError(*error.args)
    cause = "it tries to end the program" if isinstance(error, SystemExit) else f"{type(error).__name__}: {error}"
    if not frames:
        return InputError(f"{fallback}: {cause}")
    frame = [frame for frame in frames if frame.filename == frames[0].filename][-1]
    # A notebook's cell is a file with a number for a name.
    place = "Line" if Path(frame.filename).stem.isdigit() else f"{Path(frame.filename).name}, line"
    return InputError(f"{place} {frame.lineno}, in {frame.name}: {cause} (at `{frame.line}`)")


def loading_expression(target: str) -> str:
    """Python for `file.py:name`, in a script that stands beside the file and has imported `run_path`."""
    file, _, name = target.rpartition(":")
    return f"run_path({Path(file).name!r})[{name!r}]"
