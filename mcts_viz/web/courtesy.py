"""Sharing one process fairly: steps take turns, and studies give way to them."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT_SECONDS = 0.03
_RECENTLY_SECONDS = 0.5
_REST_PER_WORK = 4
_LONGEST_REST_SECONDS = 0.1


class Courtesy:
    def __init__(self) -> None:
        self._last_step = float("-inf")
        self._turn = threading.Lock()

    @contextmanager
    def step(self) -> Iterator[None]:
        """Short steps finish sooner one after another than interleaved. A long one holds up no one for long."""
        self._last_step = time.monotonic()
        has_turn = self._turn.acquire(timeout=_LONGEST_WAIT_SECONDS)
        try:
            yield
        finally:
            if has_turn:
                self._turn.release()

    def rest_after(self, worked_since: float) -> float:
        """Pause in proportion to the work just done, if anyone is stepping. Returns when work resumes."""
        now = time.monotonic()
        if now - self._last_step < _RECENTLY_SECONDS:
            time.sleep(min(_REST_PER_WORK * (now - worked_since), _LONGEST_REST_SECONDS))
        return time.monotonic()
