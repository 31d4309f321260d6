"""A budget in seconds, read in a way that can be replayed."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from .storage import CLOCK_TICKS


class Clock:
    """`readings[t]` is the first iteration that began after tick t + 1. Recorded readings replace real time."""

    def __init__(self, seconds: float, readings: Sequence[int] = ()) -> None:
        self.seconds = seconds
        self.readings = list(readings)

    def padded(self, last: int) -> list[int]:
        """A reading for every tick, so that a replay ends with this iteration at the latest."""
        return self.readings + [last] * (CLOCK_TICKS - len(self.readings))

    def ticks_at(self, iteration: int, elapsed: float) -> int:
        """The ticks that have passed when `iteration` begins."""
        if not self.readings or iteration > self.readings[-1]:
            passed = min(CLOCK_TICKS, int(elapsed / self.seconds * CLOCK_TICKS))
            self.readings += [iteration] * (passed - len(self.readings))
        return bisect_right(self.readings, iteration)

    def next_reading(self, iteration: int) -> int | None:
        """The first recorded iteration after this one at which the clock moves."""
        index = bisect_left(self.readings, iteration + 1)
        return self.readings[index] if index < len(self.readings) else None
