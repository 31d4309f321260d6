"""Watching users' code, which may never return.

The server calls it only inside a `Turn`, which is a thread. Another thread looks at that one's stack now and then,
so a call costs nothing extra. A call that loops is interrupted. One that blocks cannot be, and is left behind.
"""

import ctypes
import gc
import linecache
import os
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

from ..errors import InputError
from ..search.replay import Pending

# How long one call may last until other work goes on without it, and until the page is told.
SLOW_SECONDS = 0.2
NOTICE_SECONDS = 1.0
# An interrupted call has this long to come out with its error.
GRACE_SECONDS = 1.0
_USUAL_LIMIT_SECONDS = 10.0
_LIMIT_VARIABLE = "MCTS_VIZ_CALL_SECONDS"
# A longer gap between two looks means that the whole process stood still, which is not the call's fault.
_LONGEST_GAP_SECONDS = 1.0
_PACKAGE = "mcts_viz."
_CALLERS_OF_USERS_CODE = ("mcts_viz.problems.custom.", "mcts_viz.search.formula")
# These may take long too, but they work for us: they compile and import.
_OUR_HELPERS = ("numba.", "importlib.")
_ONE_LOOK_AT_A_TIME = threading.Lock()  # each queue has a thread that looks


def call_limit() -> float:
    """The seconds after which a call is taken to be endless."""
    written = os.environ.get(_LIMIT_VARIABLE) or _USUAL_LIMIT_SECONDS
    try:
        if float(written) > 0:
            return float(written)
    except ValueError:
        pass
    raise InputError(f"{_LIMIT_VARIABLE} must be a number of seconds above 0, not {written!r}.")


class Stuck(Exception):
    """Raised inside an endless call. It ends the run as any other error in users' code does."""


class _Unwind(BaseException):
    """Raised inside an endless call that has caught Stuck."""


class HeldUp(Pending):
    """The work needs something that a slow call in another turn has."""


class Call:
    """One call of a user's member or formula. `frames` leads from it to where it is now."""

    def __init__(self, frames: list[FrameType]) -> None:
        self.frames = frames
        self.seconds = 0.0
        self.is_interrupted = False

    @property
    def member(self) -> str:
        """Its name, without those of any functions that it was defined in."""
        return self.frames[0].f_code.co_qualname.split("<locals>.")[-1]

    def report(self) -> str:
        """With the last line of the member's own file that the call has come to."""
        file = self.frames[0].f_code.co_filename
        frame = [frame for frame in self.frames if frame.f_code.co_filename == file][-1]
        number = frame.f_lineno or frame.f_code.co_firstlineno
        # A notebook's cell is a file with a number for a name.
        place = "line" if Path(file).stem.isdigit() else f"{Path(file).name}, line"
        line = linecache.getline(file, number).strip()
        return f"{self.member} has not returned for {self.seconds:.0f} s: {place} {number} (at `{line}`)."


class Turn(threading.Thread):
    """A stretch of work. It `is_aside` once users' code has made it late, and no other work then waits for it."""

    def __init__(self, work: Callable[[], None], limit: float) -> None:
        super().__init__(target=work, daemon=True)
        self._limit = limit
        self._looked = time.monotonic()
        self.checked_in = self._looked  # when the work last showed that it is not stuck
        self.call: Call | None = None
        self.is_aside = False
        self.was_interrupted = False
        self.verdict = ""  # set when a call is given up
        self.holds: list[Hashable] = []
        self.refused_by: Turn | None = None

    def has_call_of(self, seconds: float) -> bool:
        call = self.call
        return call is not None and call.seconds >= seconds and self.is_alive()

    def cause_of_delay(self) -> "Turn | None":
        """The turn whose slow call this one waits for, which may be itself."""
        if self.has_call_of(SLOW_SECONDS):
            return self
        if self.refused_by and self.refused_by.has_call_of(SLOW_SECONDS):
            return self.refused_by
        for thing in tuple(self.holds):  # a copy, since the turn's own thread changes the list
            if holder := _slow_holder(thing):
                return holder
        return None

    def look(self) -> None:
        """From the queue's thread: find the call that this turn is in, and add to its time if it is the same one."""
        now = time.monotonic()
        passed = min(now - self._looked, _LONGEST_GAP_SECONDS)
        self._looked = now
        frames = _users_frames(_stack_of(self))
        if self.call and frames and frames[0] is self.call.frames[0]:
            self.call.frames = frames
            self.call.seconds += passed
            self._enforce_limit(self.call)
        else:
            self.call = Call(frames) if frames else None
        is_late = now - self.checked_in > SLOW_SECONDS
        if (is_late and self.call) or self.cause_of_delay():
            self.is_aside = True

    def _enforce_limit(self, call: Call) -> None:
        advice = f"If it is only slow, set {_LIMIT_VARIABLE} to more than {self._limit:g}."
        if call.is_interrupted and call.seconds > self._limit + GRACE_SECONDS:
            if not self.verdict:
                self.verdict = f"{call.report()} {advice}"
            self._raise_inside(_Unwind)
        elif not call.is_interrupted and call.seconds > self._limit:
            call.is_interrupted = True
            self.was_interrupted = True
            message = f"{call.member} did not return within {self._limit:g} s. {advice}"
            # Only a class can be raised in another thread, so the message has to be part of one.
            self._raise_inside(type("Stuck", (Stuck,), {"__str__": lambda error: message}))
            call.seconds = self._limit  # so that the grace is whole

    def _raise_inside(self, error: type[BaseException]) -> None:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(self.ident or 0), ctypes.py_object(error))


@contextmanager
def holding(thing: Hashable) -> Iterator[None]:
    """Goes around the use of anything that turns share, so that they do not pile up behind a slow call."""
    turn = threading.current_thread()
    if not isinstance(turn, Turn):
        yield
        return
    if holder := _slow_holder(thing):
        turn.refused_by = holder
        raise HeldUp(reached=0, wanted=0)
    turn.holds.append(thing)
    try:
        yield
    finally:
        turn.holds.pop()


def _slow_holder(thing: Hashable) -> Turn | None:
    for thread in threading.enumerate():
        if not isinstance(thread, Turn) or thread is threading.current_thread():
            continue
        if thread.has_call_of(SLOW_SECONDS) and thing in thread.holds:
            return thread
    return None


def _stack_of(thread: threading.Thread) -> list[FrameType]:
    """Outermost first.

    Python 3.11 may collect garbage while it makes a frame's object. That can let the other thread run on and leave the
    frame, and Python then reads memory that has been freed. So nothing is collected meanwhile.
    """
    stack = []
    with _ONE_LOOK_AT_A_TIME:
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            frame = sys._current_frames().get(thread.ident or 0)
            while frame is not None:
                stack.append(frame)
                frame = frame.f_back
        finally:
            if was_collecting:
                gc.enable()
    stack.reverse()
    return stack


def _users_frames(stack: list[FrameType]) -> list[FrameType]:
    """The end of a stack, from where it leaves this package for users' code. Empty if it does not."""
    may_leave = False
    for depth, frame in enumerate(stack):
        module = str(frame.f_globals.get("__name__"))
        if module.startswith(_CALLERS_OF_USERS_CODE):
            may_leave = True
        elif may_leave and not module.startswith(_PACKAGE):
            return [] if module.startswith(_OUR_HELPERS) else stack[depth:]
    return []
