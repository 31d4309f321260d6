"""Rollouts outside any search, for looking at a user's problem."""

import random as shared_random
from collections.abc import Iterator
from contextlib import contextmanager
from random import Random

import numpy as np

from ..rules import STUCK, Position, Rules


def rollout(rules: Rules, random: Random, *, greedy: bool = False, reduced: bool = False) -> Iterator[Position]:
    """The positions from the root to the end, none of them remembered."""
    at = rules.position(rules.root.state)
    for _ in range(rules.most_moves + 1):
        yield at
        value = next_value(rules, at, random, greedy=greedy, reduced=reduced)
        if value == STUCK:
            return
        at = rules.after(at, value)
    raise rules.endless()


def next_value(rules: Rules, at: Position, random: Random, *, greedy: bool, reduced: bool) -> int:
    """The number of the move to make, or STUCK if there is none."""
    if not at.moves:
        return STUCK
    if greedy:
        return rules.advice(at.state, at.moves, random, reduced=reduced)
    kept = rules.kept_values(at) if reduced else ()
    if kept:
        return random.choice(kept)
    return random.choice(range(len(at.moves)))


@contextmanager
def undisturbed() -> Iterator[None]:
    """A program that seeds the shared generators itself gets the same run as it would without these rollouts."""
    pythons = shared_random.getstate()
    numpys = np.random.get_state()
    try:
        yield
    finally:
        shared_random.setstate(pythons)
        np.random.set_state(numpys)
