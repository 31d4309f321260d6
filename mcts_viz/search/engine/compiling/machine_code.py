"""Getting an engine function as machine code, without making anybody wait who need not.

Compiling takes many seconds, and the engine gives the same results as plain Python. So a caller can `order` the machine
code, go on in Python, and change over once `if_ready` has it. Another process does the compiling, and hands over its
work through the cache.
"""

import atexit
import math
import sys
import threading
import time
import types
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba

from .background import Background
from .cache import CacheFile
from .jit import OPTIONS, is_compilable

Function = Callable[..., Any]
Signature = tuple[Any, ...]

WAITING_NOTE = "Compiling the search engine. This takes some seconds the first time."
_NO_CACHE_NOTE = (
    "Note: The compiled engine cannot be stored, so every start compiles it again. "
    "Set NUMBA_CACHE_DIR to a writable folder with free space."
)
# Only for guessing whether a run is done before the compiler is.
_USUAL_SECONDS = 12.0
_FEWEST_SECONDS_TO_GO = 2.0
_LOOK_SECONDS = 0.05
_AWAITED_SECONDS = 1.0


class MachineCode:
    """Of one function for one kind of kernel. Threads can share it."""

    def __init__(self, function: Function, signature: Signature, kernel_class: type, *, calls_python: bool) -> None:
        self._recipe = function, signature, kernel_class, calls_python
        self._signature = signature
        self.file = CacheFile(function, signature, kernel_class)
        self._dispatcher = _dispatcher(function, self.file, calls_python=calls_python)
        self._is_loaded = False
        self._compiler: Background | None = None
        self._ordered_at = math.inf
        self._awaited_at = -math.inf
        self._lost_seconds = 0.0
        self._lock = threading.Lock()

    def if_ready(self) -> Function | None:
        with self._lock:
            if not self._is_loaded and self.file.read() is not None:
                self._load()
        return self._dispatcher if self._is_loaded else None

    def order(self, *, is_urgent: bool = False) -> None:
        """Have it compiled in the background, unless that is done or under way, or there is no cache to put it in."""
        if self.if_ready():
            return
        with self._lock:
            if self._compiler is None and self.file.path is not None:
                self._ordered_at = time.monotonic()
                self._compiler = Background(_compile_into_cache, *self._recipe, is_urgent=is_urgent)
                self._lost_seconds = self.file.lost_seconds()
                atexit.register(self._note_if_unfinished)

    def _note_if_unfinished(self) -> None:
        if self.file.read() is None:
            self.file.add_lost_seconds(time.monotonic() - self._ordered_at)

    def wait(self) -> Function:
        """As long as it takes."""
        while True:
            if ready := self.wait_a_moment():
                return ready

    def wait_a_moment(self) -> Function | None:
        """For a caller that has a deadline or a user to listen to. The first wait of a process says what it is for."""
        if ready := self.if_ready():
            return ready
        _say_once(WAITING_NOTE)
        self._awaited_at = time.monotonic()
        self.order(is_urgent=True)
        if self._compiler and self._compiler.is_running:
            self._compiler.wait(_LOOK_SECONDS)
        elif not self.if_ready():
            self._compile_here()
        return self.if_ready()

    @property
    def is_awaited(self) -> bool:
        return not self._is_loaded and time.monotonic() < self._awaited_at + _AWAITED_SECONDS

    def seconds_to_go(self) -> float:
        """A guess, less the time that earlier starts have lost.

        Without that, runs which always end a little before the compiler would never get it.
        """
        spent = max(0.0, time.monotonic() - self._ordered_at)
        guess = max(_FEWEST_SECONDS_TO_GO, _USUAL_SECONDS - spent)
        return max(0.0, guess - self._lost_seconds)

    def _compile_here(self) -> None:
        """No other process could do it, or its work could not be stored."""
        self._load()
        if self.file.read() is None:
            _say_once(_NO_CACHE_NOTE)

    def _load(self) -> None:
        """From the cache if it is there, else by compiling it."""
        self._dispatcher.compile(self._signature)
        self._is_loaded = True
        if self._compiler:
            self._compiler.end()


_known: dict[tuple[Function, type], MachineCode] = {}


def machine_code(function: Function, kernel: object, *arguments: object) -> MachineCode | None:
    """For calls of the function with arguments like these. None if this kind of kernel is never compiled."""
    if not is_compilable(kernel):
        return None
    key = function, type(kernel)
    if key not in _known:
        signature = tuple(map(numba.typeof, arguments))
        calls_python = getattr(kernel, "calls_python", False)
        _known.setdefault(key, MachineCode(function, signature, type(kernel), calls_python=calls_python))
    return _known[key]


def is_anything_awaited() -> bool:
    return any(code.is_awaited for code in list(_known.values()))


def _dispatcher(function: Function, file: CacheFile, *, calls_python: bool) -> Any:
    # A copy under the file's name, because Numba tells pieces of machine code apart by their functions' names.
    twin = types.FunctionType(function.__code__, function.__globals__, function.__name__)
    twin.__qualname__ = file.name
    # To take the interpreter back for each call into Python would mean to wait for it each time.
    dispatcher = numba.njit(nogil=not calls_python, **OPTIONS)(twin)
    dispatcher._cache = file
    return dispatcher


def _compile_into_cache(function: Function, signature: Signature, kernel_class: type, calls_python: bool) -> None:
    """Of several processes that start at once, one compiles. The others wait for its lock, and then find the file."""
    from filelock import FileLock

    file = CacheFile(function, signature, kernel_class)
    with FileLock(f"{file.path}.lock"):
        if file.read() is None:
            _dispatcher(function, file, calls_python=calls_python).compile(signature)


@cache
def _say_once(text: str) -> None:
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)
