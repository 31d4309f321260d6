"""From the engine's costs to the user's objective values."""

import math

import numpy as np

from ...quantities import Number
from ..engine.arrays import Array, Engine
from ..engine.codes import ROOT
from ..problem import Problem


def address_of(nodes: Array, number: int) -> tuple[int, ...]:
    """The values from the root down to this node."""
    parents, values = nodes["parent"], nodes["value"]
    upwards = []
    while number != ROOT:
        upwards.append(values.item(number))
        number = parents.item(number)
    return tuple(reversed(upwards))


def without_negative_zero(number: float) -> float:
    """Negating a cost of 0.0 gives −0.0, which would be shown with its sign. Adding zero drops that."""
    return number + 0.0


class Units:
    """As of the moment it is made: before the first result, no node has an average."""

    def __init__(self, problem: Problem, engine: Engine) -> None:
        self._problem = problem
        self._sense = int(engine.options.sense)
        self._origin = np.asarray(engine.options.origin).item()
        self._worst = np.asarray(engine.options.worst).item()
        self._has_result = bool(engine.progress.has_result)

    def objective(self, cost: float) -> Number | None:
        """None for the cost that stands for 'no solution'."""
        if abs(cost) >= self._worst:
            return None
        return self._problem.number(self._sense * cost)

    def bound(self, cost: float) -> Number | None:
        return self.objective(cost) if self._problem.has_bound else None

    def node_bound(self, nodes: Array, number: int) -> Number | None:
        cost = nodes["bound"][number]
        if math.isnan(cost):  # the search had no use for it, so it is worked out now and kept
            cost = self._sense * self._problem.late_bound(address_of(nodes, number))
            nodes["bound"][number] = cost
        return self.bound(cost)

    def mean(self, mean_cost: float) -> float | None:
        if not self._has_result:
            return None
        cost = self._origin + float(mean_cost)
        return without_negative_zero(self._problem.average(self._sense * cost))

    def average(self, total: float, visits: int) -> float | None:
        return self.mean(total / visits) if visits else None
