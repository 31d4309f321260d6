"""Seeded random ships."""

from random import Random

from ...limits import MAX_BAYS
from ...registry.kind import Generator, Order
from .model import Cranes


def _ship(order: Order) -> Cranes:
    random, longest = Random(order.seed), order.largest or 300
    times = [random.randint(max(1, longest // 10), longest) for _ in range(order.size)]
    return Cranes(times, order.cranes, name=f"ship-{order.size}-{order.cranes}-s{order.seed}")


GENERATORS = {"ship": Generator("Ship", _ship, MAX_BAYS, takes_cranes=True)}
