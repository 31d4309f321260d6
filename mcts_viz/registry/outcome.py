"""What a baseline found."""

from dataclasses import dataclass, field
from typing import Any

from ..quantities import Number


@dataclass(frozen=True)
class Outcome:
    """`objective` is None if nothing feasible was found. `starts` is set if the schedule need not be a sweep."""

    objective: Number | None
    values: tuple[int, ...] | None = field(repr=False)
    bound: Number | None = None
    starts: tuple[Number, ...] | None = None
    solution: tuple[Any, ...] | None = None
    proven_optimal: bool = False
    seconds: float = 0.0
