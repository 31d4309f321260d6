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
    kernel = knapsack.kernel
    taken = []
    for value in stoppable(greedy, stop):
        is_taken = model.new_bool_var("")
        model.add_hint(is_taken, value)
        taken.append(is_taken)

    def total(amounts: Array) -> Any:
        """Of the items that are taken. To the solver, `is_taken` is a variable that is 1 or 0."""
        pairs = zip(amounts.tolist(), taken, strict=True)
        return sum(amount * is_taken for amount, is_taken in stoppable(pairs, stop))

    model.add(total(kernel.weights) <= kernel.capacity)
    model.maximize(total(kernel.profits))

    def read(values_of: ValuesOf) -> Found:
        values = values_of(taken)
        return Found(knapsack.raw_objective(values), values)

    return read


EXACT = ExactModel(_greedy, _build)
