"""The knapsack model for CP-SAT."""

from collections.abc import Callable
from typing import Any

from ...registry.exact import ExactModel, Found, Stop, ValuesOf, stoppable
from ...search.engine.arrays import Array
from ...search.search import Search
from .model import Knapsack


def _greedy(knapsack: Knapsack) -> tuple[int, ...]:
    best = Search(knapsack, iterations=1).step().best
    assert best is not None  # the empty knapsack is feasible
    return best.values


def _build(model: Any, knapsack: Knapsack, greedy: tuple[int, ...], stop: Stop) -> Callable[[ValuesOf], Found]:
    kernel, taken = knapsack.kernel, []
    for value in stoppable(greedy, stop):
        taken.append(model.new_bool_var(""))
        model.add_hint(taken[-1], value)

    def total(amounts: Array) -> Any:
        return sum(amount * item for amount, item in stoppable(zip(amounts.tolist(), taken, strict=True), stop))

    model.add(total(kernel.weights) <= kernel.capacity)
    model.maximize(total(kernel.profits))
    return lambda values_of: Found(knapsack.raw_objective(values_of(taken)), values_of(taken))


EXACT = ExactModel(_greedy, _build)
