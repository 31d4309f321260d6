"""Seeded random instances."""

from collections.abc import Callable
from random import Random

from ..errors import InputError, excerpt
from ..limits import MAX_BAYS, MAX_ITEMS
from .cranes import Cranes
from .knapsack import Knapsack

KINDS = {
    "ship": "Ship",
    "uncorrelated": "Uncorrelated knapsack",
    "correlated": "Strongly correlated knapsack",
    "spanner": "Spanner knapsack",
    "exponential": "Multi-group exponential knapsack",
}
_EXPONENTIAL_CAPACITY = 10**10
Items = list[tuple[int, int]]


def generate(
    kind: str, size: int, *, seed: int = 0, cranes: int = 4, fill: float = 0.5, largest: int | None = None
) -> Cranes | Knapsack:
    """`size` bays or items. `fill` is the capacity as a share of the total weight.

    `largest` is the longest time (300) or the heaviest weight (1,000). Spanner and exponential
    instances follow the paper's recipes and ignore it.
    """
    if kind not in KINDS:
        raise InputError(f"There is no generator {excerpt(kind)}. Choose {', '.join(KINDS)}.")
    limit = MAX_BAYS if kind == "ship" else MAX_ITEMS
    if not 1 <= size <= limit:
        raise InputError(f"The size is {size:,}; it must be from 1 to {limit:,}.")
    if not 0 <= fill <= 1:
        raise InputError(f"The fill is {fill}; it must be from 0 to 1.")
    if largest is not None and largest < 1:
        raise InputError(f"The largest number is {largest}; it must be 1 or more.")

    random = Random(seed)
    if kind == "ship":
        longest = largest or 300
        times = [random.randint(max(1, longest // 10), longest) for _ in range(size)]
        return Cranes(times, cranes, name=f"ship-{size}-{cranes}-s{seed}")
    profits, weights = zip(*_RECIPES[kind](random, size, largest or 1000), strict=True)
    capacity = _EXPONENTIAL_CAPACITY if kind == "exponential" else int(fill * sum(weights))
    return Knapsack(profits, weights, capacity, name=f"{kind}-{size}-s{seed}")


def _uncorrelated(random: Random, size: int, largest: int) -> Items:
    return [(random.randint(1, largest), random.randint(1, largest)) for _ in range(size)]


def _correlated(random: Random, size: int, largest: int) -> Items:
    weights = (random.randint(1, largest) for _ in range(size))
    return [(weight + max(1, largest // 10), weight) for weight in weights]


def _spanner(random: Random, size: int, largest: int) -> Items:
    """Multiples, from 1 to 10, of two strongly correlated items."""
    spanners = _correlated(random, 2, 10**8)
    picks = ((random.choice(spanners), random.randint(1, 10)) for _ in range(size - 2))
    return [*spanners, *((profit * times, weight * times) for (profit, weight), times in picks)][:size]


def _exponential(random: Random, size: int, largest: int) -> Items:
    """Nine equal groups of about a half, a quarter, ... of the capacity, and a third of tiny items."""
    group = 2 * size // 27
    bases = [_EXPONENTIAL_CAPACITY // 2**power + _EXPONENTIAL_CAPACITY // 10**4 for power in range(1, 10)]
    offsets = [base for base in bases for _ in range(group)] + [0] * (size - 9 * group)
    return [(offset + random.randint(1, 300), offset + random.randint(1, 300)) for offset in offsets]


_RECIPES: dict[str, Callable[[Random, int, int], Items]] = {
    "uncorrelated": _uncorrelated,
    "correlated": _correlated,
    "spanner": _spanner,
    "exponential": _exponential,
}
