"""Holding a user's bound, reduction and merge key against every solution, or against parts picked at random."""

import math
import sys
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from random import Random
from typing import NamedTuple

from ....errors import InputError
from ....quantities import SUMMING_ERROR, beats, text
from ..model import CustomProblem
from ..rules import STUCK, Position
from . import trials
from .rollouts import rollout

MAX_SOLUTIONS = 2_000_000
_MOST_STATES = 400_000  # where their number cannot be known beforehand
_MOST_LEVELS = 2_000
_CALLS_A_LEVEL = 3
_MOST_MOVES_AGAIN = 50_000
_MOST_ENDS_AGAIN = 1_000
_MOST_ASKED_TWICE = 20_000  # states
_GUESSES = 5
_SAMPLES = 300
_STATES_A_SAMPLE = 1_000
_MOST_SAMPLED = 200_000
Values = tuple[int, ...]


class Found(NamedTuple):
    objective: float
    values: Values


class Fault(NamedTuple):
    depth: int
    sentence: str


class _Keyed(NamedTuple):
    """A state with a merge key, and the best solution below it."""

    gain: float
    values: Values
    best: Found | None
    is_reachable: bool


class _TooLarge(Exception):
    pass


@contextmanager
def _deeper_recursion() -> Iterator[None]:
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(usual + _CALLS_A_LEVEL * _MOST_LEVELS)
    try:
        yield
    finally:
        sys.setrecursionlimit(usual)


class BruteForce:
    """`faults` has the shallowest example for each member.

    A node is *reachable* if no reduction above it removes it. Elsewhere a reduction may say anything.
    """

    def __init__(self, problem: CustomProblem) -> None:
        self.problem = problem
        self.rules = problem.rules
        self.ends = 0
        self.feasible = 0
        self.samples = 0
        self.is_whole = False
        self.faults: dict[str, Fault] = {}
        self._by_key: dict[tuple[int, Hashable], list[_Keyed]] = defaultdict(list)
        self._random = Random(0)
        self._states_left = 0.0
        self._asked_twice = 0
        self._some_ends: list[tuple[Values, float | None]] = []  # evenly spread over those that were met
        self._ends_between = 1

    def run(self) -> Found | None:
        """The best solution that it meets."""
        with _deeper_recursion():
            best = self._try_all()
            if not self.is_whole:
                best = self._sample()
        self._play_ends_again(best)
        for states in self._by_key.values():
            self._check_twins(states)
        return best

    def best(self, found: Iterable[Found | None]) -> Found | None:
        choose = max if self.problem.maximise else min
        return choose((one for one in found if one), key=lambda one: one.objective, default=None)

    def beats(self, one: float, other: float) -> bool:
        return beats(one, other, maximise=self.problem.maximise, rounding=SUMMING_ERROR)

    def check_way(self, found: Found | None) -> None:
        """Hold each bound on the way to this solution against it."""
        if found is None or not self.problem.has_bound:
            return
        for depth, at in enumerate(self.rules.way(found.values)[:-1]):
            self._check_bound(at, found.values[:depth], found)

    def described(self, solution: Found) -> str:
        return f"{text(self.problem.number(solution.objective))} ({self._spelled(solution.values)})"

    def _play_ends_again(self, best: Found | None) -> None:
        """If `play` writes into something that states share, an end depends on what was played before it."""
        if self.problem.is_fixed:
            return
        ends = Random(0).sample(self._some_ends, len(self._some_ends))
        if best:
            ends.insert(0, (best.values, best.objective))
        moves_played = 0
        for values, objective in ends:
            if moves_played > _MOST_MOVES_AGAIN:
                return
            moves_played += len(values)
            if not self.rules.ends_as_before(values, objective):
                sentence = (
                    "The same moves ended otherwise when they were played again. Either a method is random, or "
                    f"states share something that changes: {trials.CHANGES_ITS_STATE}"
                )
                self.faults.setdefault("random", Fault(len(values), sentence))
                return

    def _try_all(self) -> Found | None:
        if min(self._guess_ways() for _ in range(_GUESSES)) > MAX_SOLUTIONS:
            return None
        self._states_left = math.inf if self.problem.is_fixed else _MOST_STATES
        try:
            best = self._best_below(self.rules.root, (), 0, is_reachable=True)
        except _TooLarge:
            return None
        self.is_whole = True
        return best

    def _guess_ways(self) -> int:
        """The product of the numbers of moves along a random way is a fair guess at how many ways there are."""
        return math.prod(len(at.moves) for at in rollout(self.rules, self._random) if at.moves)

    def _sample(self) -> Found | None:
        """Goes down at random, tries all that lies near the end, and holds each bound on the way against it."""
        found = []
        states_seen = 0.0
        while self.samples < _SAMPLES and states_seen <= _MOST_SAMPLED:
            way, values, reachable_depth = self._random_way()
            best = None
            self._states_left = _STATES_A_SAMPLE
            with suppress(_TooLarge):
                for depth in reversed(range(len(way))):
                    best = self._best_below(way[depth], values[:depth], 0, is_reachable=depth <= reachable_depth)
            self.check_way(best)
            found.append(best)
            self.samples += 1
            states_seen += len(values) + _STATES_A_SAMPLE - self._states_left
        return self.best(found)

    def _random_way(self) -> tuple[list[Position], Values, int]:
        """Its positions, its values, and the depth down to which it is reachable. Half its moves are greedy."""
        way = [self.rules.root]
        values: Values = ()
        reachable_depth = 0
        while way[-1].moves and len(values) < self.rules.most_moves:
            at = way[-1]
            is_reachable = reachable_depth == len(values)
            kept = self.rules.kept_values(at)
            value = self._advice(at, values, is_reachable=is_reachable)
            if value == STUCK or self._random.random() >= 0.5:
                value = self._random.choice(kept or range(len(at.moves)))
            if is_reachable and value in kept:
                reachable_depth += 1
            way.append(self.rules.after(at, value))
            values = (*values, value)
        return way, values, reachable_depth

    def _best_below(self, at: Position, values: Values, levels: int, *, is_reachable: bool) -> Found | None:
        self._states_left -= 1
        if self._states_left < 0 or levels > _MOST_LEVELS:
            raise _TooLarge
        if at.moves:
            best = self._best_of_children(at, values, levels, is_reachable=is_reachable)
        else:
            best = self._count_end(at, values)

        if "merging" in self.problem.switches:
            self._file_by_key(at, values, best, is_reachable=is_reachable)
        if is_reachable and self._asked_twice < _MOST_ASKED_TWICE:
            self._ask_twice(at, values)
        return best

    def _count_end(self, at: Position, values: Values) -> Found | None:
        self.ends += 1
        if self.ends % self._ends_between == 0:
            self._some_ends.append((values, at.objective))
        if len(self._some_ends) > _MOST_ENDS_AGAIN:
            self._some_ends = self._some_ends[::2]
            self._ends_between *= 2
        if at.objective is None:
            return None
        self.feasible += 1
        return Found(at.objective, values)

    def _best_of_children(self, at: Position, values: Values, levels: int, *, is_reachable: bool) -> Found | None:
        if self.problem.is_game:
            self.rules.turn(at.state)
        kept = self.rules.kept_values(at) if is_reachable else ()
        below = [
            self._best_below(self.rules.after(at, value), (*values, value), levels + 1, is_reachable=value in kept)
            for value in range(len(at.moves))
        ]
        self._advice(at, values, is_reachable=is_reachable)
        best = self.best(below)
        if best and self.problem.has_bound:
            self._check_bound(at, values, best)
        if best and is_reachable and not self.problem.is_game:
            self._check_reduction(values, best, self.best(below[value] for value in kept))
        return best

    def _ask_twice(self, at: Position, values: Values) -> None:
        self._asked_twice += 1
        again = self.rules.position(at.state)
        answers = [("moves", len(at.moves) != len(again.moves)), ("objective", at.objective != again.objective)]
        value = self._random.randrange(len(at.moves)) if at.moves else 0
        answers += trials.asked_twice(self.rules, at, greedy=False, value=value)
        for member, has_wavered in answers:
            if has_wavered:
                sentence = trials.wavering(self.rules, member, at.state).sentence
                self.faults.setdefault("random", Fault(len(values), sentence))

    def _advice(self, at: Position, values: Values, *, is_reachable: bool) -> int:
        if self.problem.has("heuristic"):
            try:
                return self.rules.advice(at.state, at.moves, self._random, reduced=is_reachable)
            except InputError as error:
                self._note("heuristic", "heuristic", values, str(error))
        return STUCK

    def _check_bound(self, at: Position, values: Values, best: Found) -> None:
        bound = self.rules.bound(at.state)
        if self.beats(best.objective, bound):
            said = text(self.problem.number(bound))
            if said == text(self.problem.number(best.objective)):
                said += f" (off by {abs(bound - best.objective):.2g})"
            self._note("bound", "bound", values, f"bound() says {said}, but {self.described(best)} lies below it.")

    def _check_reduction(self, values: Values, best: Found, best_kept: Found | None) -> None:
        if not self._is_loss(best, best_kept):
            return
        removed = self.problem.along(values).choice_label(len(values), best.values[len(values)])
        rest = f"reach only {text(best_kept.objective)}" if best_kept else "lead to no solution"
        fault = f"allowed() removes {removed}, the way to {self.described(best)}. The values it keeps {rest}."
        self._note("allowed", "reduction", values, fault)

    def _file_by_key(self, at: Position, values: Values, best: Found | None, *, is_reachable: bool) -> None:
        """Finished states are merged too. So are the unreachable ones, once domain reduction is switched off."""
        try:
            key = self.rules.merge_key(at.state)
            gain = self.rules.gain(at.state)
        except InputError:
            if is_reachable:
                raise
            return  # the search would report that too, and prove nothing
        self._by_key[len(values), key].append(_Keyed(gain, values, best, is_reachable))

    def _check_twins(self, states: Sequence[_Keyed]) -> None:
        """These have one key. A search may meet them in any order, so every pair counts."""
        if len(states) == 1:
            return
        reachable = [state for state in states if state.is_reachable]
        self._check_giving_way(reachable, "")
        if len(reachable) < len(states):
            self._check_giving_way(states, " That can happen while domain reduction is off.")

    def _check_giving_way(self, states: Sequence[_Keyed], remark: str) -> None:
        # A state gives way to any with at least its gain. In this order, the poorest of those comes before it.
        ordered = sorted(states, key=lambda state: (-state.gain, self._worth(state.best)))
        poorest = None
        for state in ordered:
            if poorest is None or self._worth(state.best) < self._worth(poorest.best):
                poorest = state
            elif state.best and self._is_loss(state.best, poorest.best):
                rest = f"reaches only {text(poorest.best.objective)}" if poorest.best else "leads to no solution"
                twin = self._spelled(poorest.values)
                fault = f"it holds {self.described(state.best)}, but would give way to {twin}, which {rest}.{remark}"
                self._note("merge_key", "merge_key()", state.values, fault)

    def _worth(self, found: Found | None) -> float:
        """Higher is better."""
        if found is None:
            return -math.inf
        return found.objective if self.problem.maximise else -found.objective

    def _is_loss(self, dropped: Found, kept: Found | None) -> bool:
        return kept is None or self.beats(dropped.objective, kept.objective)

    def _spelled(self, values: Values) -> str:
        named = self.problem.along(values)
        return ", ".join(named.choice_label(depth, value) for depth, value in enumerate(values))

    def _note(self, member: str, noun: str, values: Values, fault: str) -> None:
        if member not in self.faults or len(values) < self.faults[member].depth:
            node = f"node {self._spelled(values)}" if values else "the root"
            self.faults[member] = Fault(len(values), f"Unsound {noun} at {node}: {fault}")
