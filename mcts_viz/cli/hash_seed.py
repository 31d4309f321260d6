"""Making a user's sets come in the same order in every command.

Python hashes text differently in each process, so a class that takes its moves from a set would give another run for
the same seed. Only a variable of the environment, read when Python starts, prevents that.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence

_VARIABLE = "PYTHONHASHSEED"
_FIXED = "0"


def restart_with_fixed_hashes(arguments: Sequence[str]) -> None:
    """If these name a user's code, start this program afresh and never return."""
    if os.environ.get(_VARIABLE) == _FIXED or not _are_this_programs_own(arguments):
        return
    if not any(".py:" in argument for argument in arguments):
        return
    command = [sys.executable, *sys.orig_argv[1:]]
    environment = os.environ | {_VARIABLE: _FIXED}
    if sys.platform == "win32":  # where a process cannot take another's place
        signal.signal(signal.SIGINT, lambda number, frame: None)  # the new one gets Ctrl-C too
        raise SystemExit(subprocess.run(command, env=environment).returncode)
    os.execve(sys.executable, command, environment)


def _are_this_programs_own(arguments: Sequence[str]) -> bool:
    """Another program that calls a command must not be started again."""
    typed = sys.argv[1:]
    if not typed:
        return False
    # app.py puts `serve` before what was typed, and Python's own command line begins with the program.
    return _ends_with(arguments, typed) and _ends_with(sys.orig_argv, typed)


def _ends_with(words: Sequence[str], ending: list[str]) -> bool:
    return list(words[-len(ending) :]) == ending
