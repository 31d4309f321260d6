"""How deep and how wide a problem of states is, from a few rollouts. The beam shares out its budget by the depth."""

import math
import time
from collections.abc import Iterable
from contextlib import suppress
from random import Random
from typing import NamedTuple

from ....errors import InputError
from ..rules import Position, Rules
from .rollouts import rollout, undisturbed

_RANDOM_ROLLOUTS = 4


class Shape(NamedTuple):
    """The longest rollout, the most moves of a state, and the seconds that it took to find those."""

    depth: int
    width: int
    seconds: float


def estimate_shape(rules: Rules, allowance: float = math.inf) -> Shape | None:
    """None as soon as it is clear that this takes more seconds than are allowed. Runs depend on it, so it is never
    made from fewer rollouts."""
    started = time.perf_counter()
    random = Random(0)
    has_heuristic = rules.definition.has("heuristic")
    rollouts = _RANDOM_ROLLOUTS + 1 if has_heuristic else _RANDOM_ROLLOUTS
    share = allowance / rollouts
    widths: list[list[int]] = []
    with suppress(TimeoutError):
        for number in range(1, _RANDOM_ROLLOUTS + 1):
            widths.append(_widths(rollout(rules, random, reduced=True), deadline=started + number * share))
        # Random moves may always run into a dead end early. A fault in the heuristic is for the search to report.
        if has_heuristic:
            with undisturbed(), suppress(InputError):
                widths.append(_widths(rollout(rules, random, greedy=True), deadline=started + allowance))
        depth = max(len(way) for way in widths) - 1
        width = max(max(way) for way in widths)
        return Shape(max(1, depth), max(1, width), time.perf_counter() - started)
    return None


def _widths(positions: Iterable[Position], deadline: float) -> list[int]:
    widths = []
    for at in positions:
        if time.perf_counter() >= deadline:
            raise TimeoutError
        widths.append(len(at.moves))
    return widths
