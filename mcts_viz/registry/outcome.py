"""What a baseline found."""

from dataclasses import dataclass, field
from typing import Any

from ..quantities import Number


@dataclass(frozen=True)
class Outcome:
    """What `baseline` returns.

    - `objective`: of the best solution, or None if nothing feasible was found.
    - `solution`: that solution in the problem's own terms, as in a `Result`.
    - `values`: the same, as the value taken at each level of the search tree.
    - `bound`: no solution is better than this. None if there is no bound.
    - `starts`: when each bay begins, if the cranes' schedule need not be a sweep from left to right.
    - `proven_optimal`: the objective has reached the bound.
    - `seconds`: how long the method ran.
    """

    objective: Number | None
    values: tuple[int, ...] | None = field(repr=False)
    bound: Number | None = None
    starts: tuple[Number, ...] | None = None
    solution: tuple[Any, ...] | None = None
    proven_optimal: bool = False
    seconds: float = 0.0
