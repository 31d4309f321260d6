"""The bag, and beside it every item with its weight and profit."""

from typing import NamedTuple

import numpy as np

from ...quantities import Exact, number
from ...views.markup import render
from ...views.sketch import Sketch
from .kernel import TAKE
from .model import Knapsack

_MOST_CARDS, _CARDS_OF_MANY = 40, 8


class Card(NamedTuple):
    """`value` is None while the item is undecided. `share` is its weight over the height of the picture."""

    depth: int
    value: int | None
    weight: Exact
    profit: Exact
    share: float


def scene(knapsack: Knapsack, sketch: Sketch) -> str:
    partial, kernel = sketch.partial, knapsack.kernel
    taken = np.flatnonzero(partial.values)
    load = int(kernel.weights[taken].sum())
    height = max(1, load, kernel.capacity * 1.15)
    # Of many items, those around the last decision.
    most = knapsack.variables if knapsack.variables <= _MOST_CARDS else _CARDS_OF_MANY
    first = max(0, min(partial.decided - most // 2, knapsack.variables - most))
    cards = []
    for depth in range(first, first + most):
        item, value = knapsack.order[depth], partial.values[depth] if depth < len(partial.values) else None
        cards.append(
            Card(depth, value, knapsack.weights[item], knapsack.profits[item], int(kernel.weights[depth]) / height)
        )
    packed = [card for card in cards if card.value == TAKE]
    return render(
        "bag",
        __package__,
        knapsack=knapsack,
        partial=partial,
        offers=sketch.offers,
        cards=cards,
        packed=packed,
        digits=max(len(number(amount)) for card in cards for amount in (card.weight, card.profit)),
        others=load / height - sum(card.share for card in packed),
        brim=kernel.capacity / height,
        load=knapsack.weight(load),
        profit=knapsack.number(kernel.profits[taken].sum()),
        taken=len(taken),
    )
