"""A call that is made in another process, which never outlives this one."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

_NICENESS = 5


class Background:
    """The function's result is lost, so it has to leave its work in a file.

    Unless the call `is_urgent`, it gives way to this process where the two share a core.
    """

    def __init__(self, function: Callable[..., None], *arguments: Any, is_urgent: bool) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        search_path = os.pathsep.join(str(folder) or os.curdir for folder in sys.path)
        with suppress(OSError):  # then it counts as ended
            self._process = subprocess.Popen(
                [sys.executable or "", "-P", "-m", __name__, str(0 if is_urgent else _NICENESS)],
                env=os.environ | {"PYTHONPATH": search_path},
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                # Ctrl-C is meant for a search, and the next one will be glad of this work.
                start_new_session=True,
            )
            atexit.register(self.end)
            assert self._process.stdin
            pickle.dump((function, arguments), self._process.stdin)
            self._process.stdin.flush()

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def wait(self, seconds: float) -> None:
        if self._process:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(seconds)

    def end(self) -> None:
        if self._process is None:
            return
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()


def _serve() -> None:
    if hasattr(os, "nice"):
        os.nice(int(sys.argv[1]))
    function, arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_with_the_parent, daemon=True).start()
    function(*arguments)
    os._exit(0)


def _exit_with_the_parent() -> None:
    """The system closes the parent's end of the pipe however that process ends, even if it is killed."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    _serve()
