"""Seeded random knapsacks."""

from collections.abc import Callable
from random import Random

from ...limits import MAX_ITEMS
from ...registry.kind import Generator, Order
from .model import Knapsack

_EXPONENTIAL_CAPACITY = 10**10
Pairs = list[tuple[int, int]]  # profit, weight
Recipe = Callable[[Random, int, int], Pairs]


def _uncorrelated(random: Random, size: int, largest: int) -> Pairs:
    return [(random.randint(1, largest), random.randint(1, largest)) for _ in range(size)]


def _correlated(random: Random, size: int, largest: int) -> Pairs:
    weights = (random.randint(1, largest) for _ in range(size))
    return [(weight + max(1, largest // 10), weight) for weight in weights]


def _spanner(random: Random, size: int, largest: int) -> Pairs:
    """Multiples, from 1 to 10, of two strongly correlated items."""
    spanners = _correlated(random, 2, 10**8)
    picks = ((random.choice(spanners), random.randint(1, 10)) for _ in range(size - 2))
    return [*spanners, *((profit * times, weight * times) for (profit, weight), times in picks)][:size]


def _exponential(random: Random, size: int, largest: int) -> Pairs:
    """Nine equal groups of about a half, a quarter, ... of the capacity, and a third of tiny items."""
    group = 2 * size // 27
    bases = [_EXPONENTIAL_CAPACITY // 2**power + _EXPONENTIAL_CAPACITY // 10**4 for power in range(1, 10)]
    offsets = [base for base in bases for _ in range(group)] + [0] * (size - 9 * group)
    return [(offset + random.randint(1, 300), offset + random.randint(1, 300)) for offset in offsets]


def _generator(name: str, label: str, recipe: Recipe, capacity: int | None = None) -> tuple[str, Generator[Knapsack]]:
    def make(order: Order) -> Knapsack:
        profits, weights = zip(*recipe(Random(order.seed), order.size, order.largest or 1000), strict=True)
        room = capacity or int(order.fill * sum(weights))
        return Knapsack(profits, weights, room, name=f"{name}-{order.size}-s{order.seed}")

    return name, Generator(label, make, MAX_ITEMS)


GENERATORS = dict(
    [
        _generator("uncorrelated", "Uncorrelated knapsack", _uncorrelated),
        _generator("correlated", "Strongly correlated knapsack", _correlated),
        _generator("spanner", "Spanner knapsack", _spanner),
        _generator("exponential", "Multi-group exponential knapsack", _exponential, _EXPONENTIAL_CAPACITY),
    ]
)
