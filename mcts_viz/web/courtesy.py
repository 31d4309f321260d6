"""Studies give way to people who are stepping on the same server."""

import time

_RECENTLY_SECONDS = 0.5
_REST_PER_WORK = 4
_LONGEST_REST_SECONDS = 0.1


class Courtesy:
    def __init__(self) -> None:
        self._last_step = float("-inf")

    def note_step(self) -> None:
        self._last_step = time.monotonic()

    def rest_after(self, worked_since: float) -> float:
        """Pause in proportion to the work just done, if anyone is stepping. Returns when work resumes."""
        now = time.monotonic()
        if now - self._last_step < _RECENTLY_SECONDS:
            time.sleep(min(_REST_PER_WORK * (now - worked_since), _LONGEST_REST_SECONDS))
        return time.monotonic()
