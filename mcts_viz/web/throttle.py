"""Sharing one interpreter: light steps take turns, and heavy work gives way to them."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_TURN_SECONDS = 0.1
_LONGEST_REST_SECONDS = 0.1
_NO_TURN = 0.0  # as the end of a turn, it is long past


class Throttle:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._turn_is_free = threading.Condition(self._lock)
        self._quiet = threading.Condition(self._lock)
        self._turn_ends = _NO_TURN
        self._steps = 0  # under way or waiting

    @contextmanager
    def step(self) -> Iterator[None]:
        """Short steps finish sooner one after another than interleaved. A long one loses its turn, and goes on."""
        with self._lock:
            self._steps += 1
            while time.monotonic() < self._turn_ends:
                self._turn_is_free.wait(self._turn_ends - time.monotonic())
            own_end = time.monotonic() + _LONGEST_TURN_SECONDS
            self._turn_ends = own_end
        try:
            yield
        finally:
            with self._lock:
                self._steps -= 1
                if self._turn_ends == own_end:  # else another step has taken the turn
                    self._turn_ends = _NO_TURN
                    self._turn_is_free.notify()
                if self._steps == 0:
                    self._quiet.notify_all()

    def give_way(self) -> None:
        """Wait until no step is under way, but not so long that heavy work starves."""
        with self._quiet:
            self._quiet.wait_for(lambda: self._steps == 0, _LONGEST_REST_SECONDS)
