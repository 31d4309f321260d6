"""Seeded random knapsacks."""

from collections.abc import Callable
from random import Random

from ...limits import MAX_ITEMS
from ...registry.kind import Generator, Order
from .model import Knapsack

_USUAL_LARGEST = 1000
_LARGEST_SPANNER = 10**8
_EXPONENTIAL_CAPACITY = 10**10
_EXPONENTIAL_GROUPS = 9
_LARGEST_TINY = 300

Pairs = list[tuple[int, int]]  # profit, weight
Recipe = Callable[[Random, int, int], Pairs]


def _uncorrelated(random: Random, size: int, largest: int) -> Pairs:
    return [(random.randint(1, largest), random.randint(1, largest)) for _ in range(size)]


def _correlated(random: Random, size: int, largest: int) -> Pairs:
    bonus = max(1, largest // 10)
    weights = [random.randint(1, largest) for _ in range(size)]
    return [(weight + bonus, weight) for weight in weights]


def _spanner(random: Random, size: int, largest: int) -> Pairs:
    """Multiples, from 1 to 10, of two strongly correlated items."""
    spanners = _correlated(random, 2, _LARGEST_SPANNER)
    pairs = spanners[:size]
    while len(pairs) < size:
        profit, weight = random.choice(spanners)
        times = random.randint(1, 10)
        pairs.append((profit * times, weight * times))
    return pairs


def _exponential(random: Random, size: int, largest: int) -> Pairs:
    """Nine equal groups of about a half, a quarter, ... of the capacity, and a third of tiny items."""
    group_size = 2 * size // (3 * _EXPONENTIAL_GROUPS)
    excess = _EXPONENTIAL_CAPACITY // 10**4  # so that two halves do not fit
    bases = []
    for power in range(1, _EXPONENTIAL_GROUPS + 1):
        base = _EXPONENTIAL_CAPACITY // 2**power + excess
        bases += [base] * group_size
    tiny_items = size - len(bases)
    bases += [0] * tiny_items
    return [(base + random.randint(1, _LARGEST_TINY), base + random.randint(1, _LARGEST_TINY)) for base in bases]


def _generator(name: str, label: str, recipe: Recipe, capacity: int | None = None) -> tuple[str, Generator[Knapsack]]:
    def make(order: Order) -> Knapsack:
        pairs = recipe(Random(order.seed), order.size, order.largest or _USUAL_LARGEST)
        profits, weights = zip(*pairs, strict=True)
        room = int(order.fill * sum(weights)) if capacity is None else capacity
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
