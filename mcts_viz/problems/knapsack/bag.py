"""The bag, and beside it every item with its weight and profit."""

from typing import NamedTuple

import numpy as np

from ...quantities import Exact, number
from ...views.markup import render
from ...views.sketch import Partial, Sketch, window
from .kernel import TAKE
from .model import Knapsack

_MOST_CARDS = 40
_CARDS_OF_MANY = 8  # with more items than that, only this many around the last decision are shown


class Card(NamedTuple):
    """`value` is None while the item is undecided. `share` is its weight over the height of the picture."""

    depth: int
    value: int | None
    weight: Exact
    profit: Exact
    share: float


def _card(knapsack: Knapsack, partial: Partial, depth: int, height: float) -> Card:
    item = knapsack.order[depth]
    return Card(
        depth=depth,
        value=partial.values[depth] if depth < len(partial.values) else None,
        weight=knapsack.weights[item],
        profit=knapsack.profits[item],
        share=int(knapsack.kernel.weights[depth]) / height,
    )


def _longest_number(cards: list[Card]) -> int:
    amounts = [card.weight for card in cards] + [card.profit for card in cards]
    return max(len(number(amount)) for amount in amounts)


def scene(knapsack: Knapsack, sketch: Sketch) -> str:
    partial = sketch.partial
    kernel = knapsack.kernel
    taken = np.flatnonzero(partial.values)
    load = int(kernel.weights[taken].sum())
    # The picture is a little taller than the bag, and grows with a load that sticks out.
    height = max(1, load, kernel.capacity * 1.15)
    if knapsack.variables <= _MOST_CARDS:
        depths = range(knapsack.variables)
    else:
        depths = window(partial.decided, size=_CARDS_OF_MANY, total=knapsack.variables)
    cards = [_card(knapsack, partial, depth, height) for depth in depths]
    packed = [card for card in cards if card.value == TAKE]
    return render(
        "bag",
        __package__,
        knapsack=knapsack,
        partial=partial,
        offers=sketch.offers,
        cards=cards,
        packed=packed,
        digits=_longest_number(cards),
        others=load / height - sum(card.share for card in packed),
        brim=kernel.capacity / height,
        load=knapsack.weight(load),
        profit=knapsack.number(kernel.profits[taken].sum()),
        taken=len(taken),
    )
