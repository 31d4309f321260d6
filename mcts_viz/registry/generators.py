"""Seeded random instances."""

from typing import Any

from ..errors import InputError, excerpt
from .kind import Generator, Order, kinds


def generators() -> dict[str, Generator[Any]]:
    """Those of all kinds, by name."""
    found: dict[str, Generator[Any]] = {}
    for kind in kinds().values():
        found.update(kind.generators)
    return found


def generate(
    kind: str, size: int, *, seed: int = 0, cranes: int = 4, fill: float = 0.5, largest: int | None = None
) -> Any:
    """A random ship or knapsack.

    - `kind`: "ship", or a family of knapsacks: "uncorrelated", "correlated", "spanner" or "exponential".
    - `size`: how many bays or items.
    - `seed`: the same seed gives the same instance.
    - `cranes`: how many work on a ship.
    - `fill`: a knapsack's capacity, as a share of the total weight.
    - `largest`: the longest time (300 unless given) or the heaviest weight (1,000). Spanner and exponential
      instances follow the paper's recipes and ignore it.
    """
    if kind not in generators():
        raise InputError(f"There is no generator {excerpt(kind)}. Choose {', '.join(generators())}.")
    limit = generators()[kind].largest_size
    if not 1 <= size <= limit:
        raise InputError(f"The size is {size:,}; it must be from 1 to {limit:,}.")
    if not 0 <= fill <= 1:
        raise InputError(f"The fill is {fill}; it must be from 0 to 1.")
    if largest is not None and largest < 1:
        raise InputError(f"The largest number is {largest}; it must be 1 or more.")
    return generators()[kind].make(Order(size, seed, cranes, fill, largest))
