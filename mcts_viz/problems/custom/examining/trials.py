"""Whether a user's class keeps to the rules: the same answers every time, and states that are left as they are.

A trial plays a few ways from the start, and then asks everything about them again. It ends when its time is up, so it
can find a fault but never show that there is none.
"""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from ....errors import InputError, excerpt
from ....usercode import FAULTS, located
from ..contents import differ, imprint
from ..rules import STUCK, Position, Rules
from .rollouts import next_value, undisturbed

SECONDS = 0.2
_WAYS = 5
CHANGES_ITS_STATE = (
    "play must leave the state that it is given as it is, and return a new one. "
    "A shallow copy still shares the lists inside it: use copy.deepcopy, or tuples."
)


class Fault(NamedTuple):
    member: str
    sentence: str


class _Step(NamedTuple):
    """A position as it was first seen, and the number of the move that was made there, or STUCK."""

    at: Position
    moves: tuple[Any, ...]
    value: int


class Trial:
    """`fault` is the first one found. `move_lists` are those of the positions that were met."""

    def __init__(self, rules: Rules, *, greedy: bool, ways: int = _WAYS, seconds: float = SECONDS) -> None:
        self._rules = rules
        self._greedy = greedy
        self._ways: list[list[_Step]] = []
        self._has_seen_a_change = False
        started = time.perf_counter()
        with undisturbed():
            # An error in the class is for the search to report, where it meets it.
            with suppress(InputError):
                for seed in range(ways):
                    self._walk(Random(seed), deadline=started + seconds / 2)
            self.fault = self._first_fault(deadline=time.perf_counter() + seconds / 2)
        self.move_lists = [step.moves for way in self._ways for step in way]

    def _walk(self, random: Random, deadline: float) -> None:
        rules = self._rules
        at = rules.root
        way: list[_Step] = []
        self._ways.append(way)
        while len(way) <= rules.most_moves and time.perf_counter() < deadline:
            value = next_value(rules, at, random, greedy=self._greedy, reduced=not self._greedy)
            way.append(_Step(at, tuple(at.moves), value))
            if value == STUCK:
                return
            at = self._played(at, value)

    def _played(self, at: Position, value: int) -> Position:
        """A state that changes is no fault yet: it may only have filled a cache. It explains one, if one follows."""
        if not self._rules.definition.has_states:
            return self._rules.after(at, value)
        left_out = {id(self._rules.definition.source)}
        before = imprint(at.state, left_out)
        try:
            following = self._rules.after(at, value)
            # If the two share a list, the sibling now writes over what the first child holds.
            self._rules.state_after(at, (value + 1) % len(at.moves))
            return following
        finally:
            if imprint(at.state, left_out) != before:
                self._has_seen_a_change = True

    def _first_fault(self, deadline: float) -> Fault | None:
        changed_state = Fault("play", CHANGES_ITS_STATE)
        try:
            for member, state, has_wavered in self._second_answers():
                if has_wavered:
                    is_explained = self._has_seen_a_change and member != "heuristic"
                    return changed_state if is_explained else wavering(self._rules, member, state)
                if time.perf_counter() > deadline:
                    break
        except InputError:
            if self._has_seen_a_change:
                return changed_state
        return None

    def _second_answers(self) -> Iterator[tuple[str, Any, bool]]:
        """A member, a state, and whether the answers differ. What every search relies on is asked first."""
        rules = self._rules
        # Some randomness only sets in near the end.
        steps = [step for way in self._ways for step in reversed(way)]
        for at, moves, _ in steps:
            again = rules.position(at.state)
            yield "moves", at.state, differ(moves, tuple(again.moves))
            yield "objective", at.state, at.objective != again.objective
        for way in self._ways:
            yield from self._played_again(way)
        for at, _, value in steps:
            if value != STUCK:
                yield "play", at.state, _plays_two_ways(rules, at, value)
        # A bound or a heuristic may be slow, and one way has every depth.
        for step in reversed(self._ways[0]):
            for member, has_wavered in asked_twice(rules, step.at, greedy=self._greedy):
                yield member, step.at.state, has_wavered

    def _played_again(self, way: Sequence[_Step]) -> Iterator[tuple[str, Any, bool]]:
        """The whole way, since a difference inside an object only shows in what follows from it."""
        at = self._rules.root
        for step, following in pairwise(way):
            at = self._rules.after(at, step.value)
            yield "play", step.at.state, differ(following.moves, tuple(at.moves)) or _are_unlike(following.at, at)


def asked_twice(rules: Rules, at: Position, *, greedy: bool, value: int = 0) -> Iterator[tuple[str, bool]]:
    """Members, each with whether it gives two different answers here. `play` is asked about the move `value`."""
    state = at.state
    has = rules.definition.has
    if at.moves:
        yield "play", _plays_two_ways(rules, at, value)
    if at.moves and greedy:
        advised = {rules.advice(state, at.moves, Random(0), reduced=False) for _ in range(3)}
        yield "heuristic", len(advised) > 1
    if at.moves and has("allowed"):
        yield "allowed", rules.kept_values(at) != rules.kept_values(at)
    if at.moves and has("player"):
        yield "player", rules.turn(state) != rules.turn(state)
    if has("merge_key") and not has("player"):
        yield "merge_key", differ(rules.merge_key(state), rules.merge_key(state))
        yield "so_far", rules.gain(state) != rules.gain(state)
    if has("bound") and not has("player"):
        yield "bound", rules.bound(state) != rules.bound(state)


def wavering(rules: Rules, member: str, state: Any) -> Fault:
    advice = "It must not be random, or remember earlier calls."
    if member == "heuristic":
        advice = "Take a second argument, as in heuristic(self, state, random), and draw from that."
    sentence = (
        f"{rules.title}.{member} gave two different answers for {excerpt(state, 80)}, so a run "
        f"cannot be repeated or stepped back: it looks like unseeded randomness. {advice}"
    )
    return Fault(member, sentence)


def refuse_plain_mutation(rules: Rules) -> None:
    """Before anything else is played, since a start that has changed spoils every later answer."""
    root = rules.root
    before = _outward_look(rules)
    following = rules.state_after(root, 0)
    is_itself = following is root.state and not isinstance(root.state, tuple | frozenset | int | str)
    if is_itself or before != _outward_look(rules):
        raise InputError(CHANGES_ITS_STATE)


def _outward_look(rules: Rules) -> tuple[str, int]:
    """How the start prints, and how many moves it has."""
    start = rules.root.state
    try:
        printed = repr(start)
    except FAULTS as error:
        raise located(error, f"The start of {rules.title}") from error
    return printed, len(rules.position(start).moves)


def _plays_two_ways(rules: Rules, at: Position, value: int) -> bool:
    return differ(rules.state_after(at, value), rules.state_after(at, value))


def _are_unlike(one: Position, other: Position) -> bool:
    return one.objective != other.objective or differ(one.state, other.state)
