"""Checking solutions against the problems' definitions, with none of the engine's code."""

from collections.abc import Sequence
from typing import Any

import numpy as np


def makespan_of(times: Sequence[Any], cranes: int, assignment: Sequence[int], starts: Sequence[Any]) -> Any:
    """The makespan of a schedule, or None if it breaks the full crane model."""
    bays = len(times)
    if len(assignment) != bays or len(starts) != bays or min(starts) < 0:
        return None
    if any(not max(0, bay - (bays - cranes)) <= crane <= min(bay, cranes - 1) for bay, crane in enumerate(assignment)):
        return None
    crane, start = np.array(assignment), np.array(starts)
    end = start + np.array(times)
    for bay in range(bays - 1):
        later = slice(bay + 1, None)
        at_once = (start[later] < end[bay]) & (start[bay] < end[later])
        apart = crane[later] - crane[bay]
        if (at_once & ((apart < 1) | (apart > np.arange(1, bays - bay)))).any():
            return None
    return max(end.tolist())


def profit_of(profits: Sequence[Any], weights: Sequence[Any], capacity: Any, taken: Sequence[int]) -> Any:
    """The profit of a packing, or None if it is too heavy."""
    if len(taken) != len(profits) or not set(taken) <= {0, 1}:
        return None
    weight, profit = (
        sum(n for n, chosen in zip(column, taken, strict=True) if chosen) for column in (weights, profits)
    )
    return profit if weight <= capacity else None


def sweep(times: Sequence[Any], cranes: int, assignment: Sequence[int]) -> tuple[list[Any], list[Any]]:
    """The start of each assigned bay when cranes sweep left to right, and when each crane is free after."""
    free, starts = [0] * cranes, []
    for time, crane in zip(times, assignment, strict=False):
        starts.append(free[crane])
        free = [max(moment, starts[-1] + time) if other <= crane else moment for other, moment in enumerate(free)]
    return starts, free


def checked_objective(problem: Any, solution: Sequence[int] | None, starts: Sequence[Any] | None = None) -> Any:
    if solution is None:
        return None
    if problem.kind == "knapsack":
        return profit_of(problem.profits, problem.weights, problem.capacity, solution)
    starts = starts or sweep(problem.times, problem.cranes, solution)[0]
    return makespan_of(problem.times, problem.cranes, solution, starts)
