"""Seeded random ships."""

from random import Random

from ...limits import MAX_BAYS
from ...registry.kind import Generator, Order
from .model import Cranes

_USUAL_LONGEST = 300


def _ship(order: Order) -> Cranes:
    random = Random(order.seed)
    longest = order.largest or _USUAL_LONGEST
    shortest = max(1, longest // 10)
    times = [random.randint(shortest, longest) for _ in range(order.size)]
    return Cranes(times, order.cranes, name=f"ship-{order.size}-{order.cranes}-s{order.seed}")


GENERATORS = {"ship": Generator("Ship", _ship, MAX_BAYS, takes_cranes=True)}
