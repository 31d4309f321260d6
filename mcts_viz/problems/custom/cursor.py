"""Where one search stands in a user's problem. The compiled kernel calls these methods, many times an iteration."""

import copy
from collections.abc import Callable, Sequence
from itertools import compress, count
from random import Random
from typing import Any, NamedTuple, NoReturn, Self

import numpy as np

from ...limits import MAX_DOMAIN, MAX_MOVES
from ...search.engine.kernel import Outgrown
from ...usercode import FAULTS, located
from .kernel import DRAWS, VERDICTS
from .rules import SEQUENCES, STUCK, Position, Rules

_SCRAMBLER = 0x9E3779B97F4A7  # odd, so that no two numbers fall together
_FINISHED = None, (), (), None


class _Draws(NamedTuple):
    """The heuristic's generator as it was before the rollout of this iteration."""

    iteration: int
    state_before: tuple[Any, ...]


class Cursor:
    """`at` is the node at hand. A rollout leaves it there, and sets `result`. `depth` and `width` are the room.

    `no_bound` stands in for each bound, unless it is None. Any method may be interrupted, and then be called again.
    """

    def __init__(self, rules: Rules, seed: int, no_bound: float | None, depth: int, width: int) -> None:
        self._rules, self._no_bound, self._depth, self._width = rules, no_bound, depth, width
        self._random = Random(seed)
        self._latest_draws = _Draws(iteration=0, state_before=())
        self._keys: dict[Any, int] = {}
        self._came_from: tuple[Position, int] | None = None  # set if the rules do not remember `at`
        self._verdicts: list[Any] | None = None
        # The latest rollout: its picks among the allowed moves, their values once asked for, and where it stands.
        self._picks: list[int] = []
        self._is_reduced = False
        self._values: list[int] = []
        self._reached: tuple[Any, Sequence[Any], Sequence[Any], Any] = _FINISHED
        self.at, self.result, self.is_stuck = rules.root, rules.root.objective, False
        self.notes = np.zeros(VERDICTS + MAX_DOMAIN, np.int64)

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _random=copy.copy(self._random), notes=self.notes.copy(), _keys=self._keys.copy())
        return twin

    def start(self) -> int:
        at = self.at = self._rules.root
        self._came_from = self._verdicts = None
        return len(at.moves)

    def apply(self, value: int) -> int:
        """Most nodes never get a child, so a position is remembered only when the way leads on from it."""
        parent = self.at
        if self._came_from:
            self._rules.remember(*self._came_from, parent)
        at = parent.children.get(value)
        self._came_from = None if at else (parent, value)
        at = self.at = at or self._rules.after(parent, value)
        self.result = at.objective
        return len(at.moves)

    def judge_moves(self) -> None:
        verdicts = self._verdicts = self._rules.verdicts(self.at.state, self.at.moves)
        self.notes[VERDICTS : VERDICTS + len(verdicts)] = verdicts

    def bound(self, depth: int) -> float:
        at = self.at
        if len(at.moves) > self._width or (at.moves and depth >= self._depth):
            if depth >= MAX_MOVES:
                self.give_up()
            is_too_wide = len(at.moves) > self._width
            width = min(MAX_DOMAIN, len(at.moves) * 5 // 4) if is_too_wide else self._width
            raise Outgrown(max(self._depth, depth + 1), width, self._take_room)
        return self._rules.bound_at(at) if self._no_bound is None else self._no_bound

    def _take_room(self, depth: int, width: int) -> None:
        self._depth, self._width = depth, width

    def key(self) -> int:
        """A number for each different key, scrambled, since an index of rising numbers would be one long chain."""
        return self._keys.setdefault(self._rules.merge_key(self.at.state), len(self._keys)) * _SCRAMBLER % 2**52

    def key_bytes(self) -> int:
        return 0

    def gain(self) -> float:
        return self._rules.gain(self.at.state)

    def is_opponents_turn(self) -> bool:
        return bool(self.at.moves) and self._rules.turn(self.at.state) != self._rules.first_player

    def is_feasible(self) -> bool:
        return self.result is not None

    def objective(self) -> float | None:
        return self.result

    def roll_greedily(self, reduced: int, iteration: int) -> int:
        """Follow the heuristic to the end, and return how many moves it made."""
        if iteration == self._latest_draws.iteration:  # the first try was interrupted
            self._random.setstate(self._latest_draws.state_before)
        else:
            self._latest_draws = _Draws(iteration, self._random.getstate())
        rules, at = self._rules, self.at
        self._values, self.is_stuck = [], False
        while at.moves and len(self._values) <= rules.longest:
            value = rules.advice(at.state, at.moves, self._random, reduced=bool(reduced))
            if value == STUCK and rules.player:
                value = self._random.randrange(len(at.moves))  # a game must have a result
            elif value == STUCK:
                self.is_stuck = True
                break
            self._values.append(value)
            at = rules.after(at, value)
        self.result = at.objective
        return len(self._values)

    def roll(self, reduced: int, made: int) -> int:
        """Make random moves as `phases.complete_at_random` does, while the draws last, and return how many.

        Most of a search's time goes here, so this calls the user's methods directly.
        """
        rules = self._rules
        if not made:
            self._begin_rolling(rules.allowed if reduced else None)
        (state, moves, options, allowed), play, moves_of, picks = self._reached, rules.play, rules.moves, self._picks
        if not moves:
            return 0
        try:
            for draw in self.notes.data[DRAWS:VERDICTS]:
                pick = draw * len(options) >> 32
                picks.append(pick)
                state = play(state, options[pick])
                options = moves = moves_of(state)
                if type(moves) not in SEQUENCES:
                    options = moves = rules.listed(moves)
                if not moves:
                    break
                if allowed:
                    options = []
                    for move in moves:  # quicker than a comprehension, which is a call of its own
                        if allowed(state, move):
                            options.append(move)
                    if not options:
                        options, allowed = moves, None
        except FAULTS as error:
            raise located(error, rules.title) from error
        if moves:
            self._reached = state, moves, options, allowed
        else:
            self._reached = _FINISHED
            self.result = rules.objective(state)
        return len(picks) - made

    def _begin_rolling(self, allowed: Callable[[Any, Any], Any] | None) -> None:
        state, moves = self.at.state, self.at.moves
        options = list(compress(moves, self._verdicts or self._rules.verdicts(state, moves))) if allowed else ()
        self._picks, self._values, self._is_reduced, self.is_stuck = [], [], bool(allowed), False
        self._reached = state, moves, options or moves, allowed if options else None

    def value_taken(self, step: int) -> int:
        """Few random rollouts are ever looked at, so their picks become values only now, by playing them again."""
        if not self._values:
            at, is_reduced, values = self.at, self._is_reduced, []
            for pick in self._picks:
                kept = list(compress(count(), self._rules.verdicts(at.state, at.moves))) if is_reduced else []
                is_reduced = bool(kept)
                values.append(kept[pick] if kept else pick)
                at = self._rules.after(at, values[-1])
            self._values = values
        return self._values[step]

    def give_up(self) -> NoReturn:
        raise self._rules.endless()
