"""A budget in seconds, read in a way that can be replayed."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from .storage import CLOCK_TICKS

# The share of the budget that tables and trials may take before the search begins.
_PREPARATION_SHARE = 0.9
# No iteration has this number. As the first reading, it says that the preparation was given up.
_GAVE_UP = 0


class Clock:
    """`readings[t]` is the first iteration that began after tick t + 1. Recorded readings replace real time."""

    def __init__(self, seconds: float, readings: Sequence[int] = ()) -> None:
        self.seconds = seconds
        self.readings = list(readings)

    @property
    def is_recorded(self) -> bool:
        """Whether real time no longer matters."""
        return len(self.readings) >= CLOCK_TICKS

    def allowance(self) -> float:
        """The seconds that preparing may take. A replay must do as its run did, however long that takes now."""
        if not self.readings:
            return _PREPARATION_SHARE * self.seconds
        if self.readings[0] == _GAVE_UP:
            return 0.0
        return math.inf

    def note_giving_up(self) -> None:
        if not self.readings:
            self.readings.append(_GAVE_UP)

    def padded(self, last: int) -> list[int]:
        """A reading for every tick, so that a replay ends with this iteration at the latest."""
        missing = CLOCK_TICKS - len(self.readings)
        return self.readings + [last] * missing

    def ticks_at(self, iteration: int, elapsed: float) -> int:
        """The ticks that have passed when `iteration` begins."""
        is_past_the_record = not self.readings or iteration > self.readings[-1]
        if is_past_the_record:
            passed = min(CLOCK_TICKS, int(elapsed / self.seconds * CLOCK_TICKS))
            new_ticks = passed - len(self.readings)
            self.readings += [iteration] * new_ticks
        return bisect_right(self.readings, iteration)

    def next_reading(self, iteration: int) -> int | None:
        """The first recorded iteration after this one at which the clock moves."""
        index = bisect_left(self.readings, iteration + 1)
        return self.readings[index] if index < len(self.readings) else None
