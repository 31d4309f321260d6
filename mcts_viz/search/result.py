"""Where a search stands."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from ..quantities import Number, distance
from .display import as_table
from .snapshot import Reason


class End(StrEnum):
    """Why a search ended: its budget was spent, nothing was left to search, or its tree reached the memory limit."""

    BUDGET = "budget"
    ROOT_CLOSED = "root-closed"
    MEMORY = "memory"


@dataclass(frozen=True)
class Result:
    """The best solution so far, and what is known about it. Counts add up over restarts.

    - `objective`, `solution`: the best found, in the user's terms. None until a feasible one is found.
    - `bound`: the root's. No solution beats it.
    - `proven_optimal`: whether the search has shown that there is no better solution.
    - `iterations`, `seconds`: what has been spent.
    - `best_iteration`: the iteration that found the best solution.
    - `end`: why the search ended. None while it can go on.
    - `nodes`: how many were made.
    - `closed`: how many values left the search, for each `Reason`.
    - `restarts`: how often the search began a new tree.
    - `move`: in a game, the recommended one.
    - `optimum`: the one that the problem declares, if any.
    - `assumptions`: how the instance's file was read where it could mean two things. The result relies on them.
    - `doubt`: why a proof does not count, if the run has shown the problem's own answers to be wrong.
    - `left_out`: a switch that a budget in seconds was too short for.
    """

    objective: Number | None
    solution: tuple[Any, ...] | None
    bound: Number | None
    proven_optimal: bool
    iterations: int
    best_iteration: int | None
    seconds: float
    end: End | None
    nodes: int
    closed: Mapping[Reason, int]
    restarts: int
    move: Any = None
    optimum: Number | None = None
    assumptions: tuple[str, ...] = ()
    doubt: str | None = None
    left_out: str | None = None

    @property
    def gap(self) -> Number | None:
        """How much better a solution could still be: the distance to a declared optimum, or else to the bound."""
        if self.proven_optimal:
            return 0
        reference = self.bound if self.optimum is None else self.optimum
        if self.objective is None or reference is None:
            return None
        return distance(self.objective, reference)

    def _repr_html_(self) -> str:
        return as_table("result", result=self)
