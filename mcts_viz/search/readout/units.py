"""From the engine's costs to the user's objective values."""

import numpy as np

from ...quantities import Number
from ..engine.arrays import Array, Engine
from ..problem import Problem


def address_of(nodes: Array, number: int) -> tuple[int, ...]:
    """The values from the root down to this node."""
    parents, values, upwards = nodes["parent"], nodes["value"], []
    while number:
        upwards.append(values.item(number))
        number = parents.item(number)
    return tuple(reversed(upwards))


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
        return None if abs(cost) >= self._worst else self._problem.number(self._sense * cost)

    def bound(self, cost: float) -> Number | None:
        return self.objective(cost) if self._problem.has_bound else None

    def node_bound(self, nodes: Array, number: int) -> Number | None:
        cost = nodes["bound"][number]
        if cost != cost:
            cost = nodes["bound"][number] = self._sense * self._problem.late_bound(address_of(nodes, number))
        return self.bound(cost)

    def mean(self, mean_cost: float) -> float | None:
        if not self._has_result:
            return None
        # Adding zero turns −0.0 into 0.0.
        return self._problem.average(self._sense * (self._origin + float(mean_cost))) + 0.0

    def average(self, total: float, visits: int) -> float | None:
        return self.mean(total / visits) if visits else None
