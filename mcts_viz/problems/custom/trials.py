"""A few rollouts before any search: how large a problem is, and whether it keeps to the rules."""

import random as shared_random
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from random import Random

import numpy as np

from ...errors import InputError, excerpt
from .rules import STUCK, Position, Rules

_TRIALS = 4
_MOST_COMPARED = 300  # moves


def rollout(rules: Rules, random: Random, *, greedy: bool = False, reduced: bool = False) -> Iterator[Position]:
    """The positions from the root to the end, none of them remembered."""
    at = rules.position(rules.root.state)
    for _ in range(rules.longest + 1):
        yield at
        if not at.moves:
            return
        if greedy:
            value = rules.advice(at.state, at.moves, random, reduced=reduced)
        else:
            verdicts = rules.verdicts(at.state, at.moves) if reduced and rules.allowed else ()
            value = random.choice([value for value, is_kept in enumerate(verdicts) if is_kept] or range(len(at.moves)))
        if value == STUCK:
            return
        at = rules.after(at, value)
    raise rules.endless()


def estimate_shape(rules: Rules) -> tuple[int, int]:
    """The longest of some rollouts, and the most moves met in them."""
    _refuse_mutation(rules)
    random = Random(0)
    trials = [[len(at.moves) for at in rollout(rules, random, reduced=True)] for _ in range(_TRIALS)]
    # Random moves may always run into a dead end early. A fault in the heuristic is for the search to report.
    if rules.definition.has("heuristic"):
        with _undisturbed(), suppress(InputError):
            trials.append([len(at.moves) for at in rollout(rules, random, greedy=True)])
    return max(1, max(map(len, trials)) - 1), max(1, *map(max, trials))


def _refuse_mutation(rules: Rules) -> None:
    root = rules.root
    before = repr(root.state), len(root.moves)
    after = rules.after(root, 0) if root.moves else None
    is_itself = after and after.state is root.state and not isinstance(root.state, tuple | frozenset | int | str)
    if is_itself or before != (repr(root.state), len(root.moves)):
        raise InputError("play must leave the state that it is given as it is, and return a new one. Try tuples.")


def why_unrepeatable(rules: Rules, *, greedy: bool) -> str:
    """Asks again at each state of two rollouts. An error in them is for the search to report, where it meets it."""
    with _undisturbed(), suppress(InputError):
        for seed in range(_TRIALS // 2):
            for at in islice(rollout(rules, Random(seed), greedy=greedy, reduced=not greedy), _MOST_COMPARED):
                if method := _wavering_method(rules, at, greedy=greedy):
                    advice = "It must not be random, or remember earlier calls."
                    if method == "heuristic":
                        advice = "Take a second argument, as in heuristic(self, state, random), and draw from that."
                    return (
                        f"{rules.title}.{method} gave two different answers for {excerpt(at.state, 80)}, so a run "
                        f"cannot be repeated or stepped back: it looks like unseeded randomness. {advice}"
                    )
    return ""


def _wavering_method(rules: Rules, at: Position, *, greedy: bool) -> str | None:
    again = rules.position(at.state)
    if _differ(at.moves, again.moves):
        return "moves"
    if not at.moves:
        return "objective" if at.objective != again.objective else None
    if _differ(*(rules.after(at, 0).state for _ in range(2))):
        return "play"
    if rules.definition.has("bound") and rules.bound(at.state) != rules.bound(at.state):
        return "bound"
    answers = {rules.advice(at.state, at.moves, Random(0), reduced=False) for _ in range(3 if greedy else 0)}
    return "heuristic" if len(answers) > 1 else None


def _differ(one: object, other: object) -> bool:
    """Only plain values can be told apart. Two objects may stand for the same thing, and never be equal."""
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) != len(other) or any(map(_differ, one, other))
    return isinstance(one, int | float | str) and one != other and one == one


@contextmanager
def _undisturbed() -> Iterator[None]:
    """A program that seeds the shared generators itself gets the same run as it would without these trials."""
    states = shared_random.getstate(), np.random.get_state()
    try:
        yield
    finally:
        shared_random.setstate(states[0])
        np.random.set_state(states[1])
