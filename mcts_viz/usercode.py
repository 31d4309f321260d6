"""Loading a user's Python file, and reporting what goes wrong in it."""

import importlib.util
import os
import sys
import traceback
from hashlib import sha256
from pathlib import Path
from typing import Any

from .errors import InputError

_PACKAGE = f"{Path(__file__).parent}{os.sep}"


def load_member(target: str, advice: str) -> tuple[Any, str]:
    """Run `file.py:name`. Gives what the file calls so, or None, and the target with its whole path."""
    file, _, name = target.rpartition(":")
    path = Path(file).resolve()
    module_name = f"mcts_viz_problem_{sha256(str(path).encode()).hexdigest()[:12]}"
    spec = importlib.util.spec_from_file_location(module_name, path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise InputError(f"There is no Python file {file!r}. {advice}" if file else advice)
    module = sys.modules[module_name] = importlib.util.module_from_spec(spec)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise located(error, path.name) from error
    return getattr(module, name, None), f"{path}:{name}"


def content_hash(*files: str | None) -> str:
    return sha256(b"".join(Path(file).read_bytes() for file in files if file and Path(file).is_file())).hexdigest()[:32]


def located(error: Exception, fallback: str) -> InputError:
    """The error as one message, with the last line of the user's file that it passed through."""
    if isinstance(error, SyntaxError) and error.filename:
        return InputError(f"{Path(error.filename).name}, line {error.lineno}: SyntaxError: {error.msg}")
    passed = traceback.extract_tb(error.__traceback__)
    frames = [frame for frame in passed if not frame.filename.startswith(("<", _PACKAGE))]
    if isinstance(error, InputError) and not frames:
        return InputError(*error.args)
    cause = f"{type(error).__name__}: {error}"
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
