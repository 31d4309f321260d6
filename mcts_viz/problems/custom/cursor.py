"""Where one search stands in a user's problem. The compiled kernel calls these methods, many times an iteration.

The engine knows only numbers: "make move 2", "how many moves are there now?". The cursor holds the user's states and
turns those numbers into calls of the user's class. In each iteration, the engine calls

1. `start`, then `apply` for each level of the selection. That brings `at` to the node at hand.
2. `bound`, `key`, `gain` and `judge_moves` about that node, if it is new.
3. `roll_greedily` or `roll`, which leave `at` where it is, and set `result`.
4. `value_taken`, but only if the rollout's moves are needed.

A call can return just one number. Longer messages go through `notes`, an array that both sides read and write.
Any method may be interrupted, and is then called again.
"""

import copy
from collections.abc import Callable, Hashable, Sequence
from itertools import compress
from random import Random
from typing import Any, NamedTuple, NoReturn, Self

import numpy as np

from ...limits import MAX_DOMAIN, MAX_MOVES
from ...search.engine.kernel import Outgrown
from ...usercode import FAULTS, located
from .kernel import DRAWS, VERDICTS
from .rules import SEQUENCES, STUCK, Position, Rules

_SCRAMBLER = 0x9E3779B97F4A7  # odd, so that no two numbers fall together
_KEY_RANGE = 2**52  # a key travels as a float, which holds such a number exactly
_KEY_ENTRY_BYTES = 100  # a key's place in a dict, and its number
Allowed = Callable[[Any, Any], Any]


class Room(NamedTuple):
    """The deepest and the widest node that the engine's arrays can hold."""

    depth: int
    width: int


class _Draws(NamedTuple):
    """The heuristic's generator as it was before the rollout of this iteration."""

    iteration: int
    state_before: tuple[Any, ...]


class Cursor:
    """`fixed_bound` is given for every node in place of the class's own, unless it is None.

    `cache_bytes` limits the positions that the rules remember for this search.
    """

    def __init__(self, rules: Rules, seed: int, fixed_bound: float | None, room: Room, cache_bytes: int) -> None:
        self._rules = rules
        self._fixed_bound = fixed_bound
        self._room = room
        self._cache_bytes = cache_bytes
        self.notes = np.zeros(VERDICTS + MAX_DOMAIN, np.int64)

        # The node at hand.
        self.at = rules.root
        self._came_from: tuple[Position, int] | None = None  # its parent and move, if the rules do not remember it
        self._verdicts: list[bool] | None = None  # of `allowed` on its moves, once they were asked for

        # For merging.
        self._key_numbers: dict[Hashable, int] = {}
        self._key_bytes = 0

        # The latest rollout. `result` is its objective, or None if it is infeasible.
        self.result = rules.root.objective
        self.is_stuck = False
        self._values: list[int] = []  # the numbers of its moves, once they are known
        # A greedy one.
        self._random = Random(seed)
        self._latest_draws = _Draws(iteration=0, state_before=())
        # A random one. A pick counts among the allowed moves only, so it is not yet a value.
        self._picks: list[int] = []
        self._is_reduced = False
        self._reached: tuple[Any, Sequence[Any], Allowed | None] = None, (), None  # state, options and their filter

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        twin.notes = self.notes.copy()
        twin._random = copy.copy(self._random)
        twin._key_numbers = self._key_numbers.copy()
        return twin

    # Selection. Both methods return how many moves the node at hand has.

    def start(self) -> int:
        self.at = self._rules.root
        self._came_from = None
        self._verdicts = None
        return len(self.at.moves)

    def apply(self, value: int) -> int:
        """Most nodes never get a child, so a position is remembered only when the way leads on from it."""
        parent = self.at
        if self._came_from:
            grandparent, earlier_value = self._came_from
            self._rules.remember(grandparent, earlier_value, parent, self._cache_bytes)

        child = parent.children.get(value)
        if child is None:
            child = self._play(parent, value)
            self._came_from = parent, value
        else:
            self._came_from = None
        self.at = child
        self.result = child.objective
        return len(child.moves)

    def _play(self, parent: Position, value: int) -> Position:
        """The tree is only right if a move leads where it led before."""
        child = self._rules.after(parent, value)
        glimpse = len(child.moves), child.objective
        if parent.glimpses.setdefault(value, glimpse) != glimpse:
            self._rules.note_contradiction(parent.state)
        return child

    # Expansion.

    def bound(self, depth: int) -> float:
        """This is the first question about a new node, so here the engine learns if that does not fit."""
        self._ask_for_room(depth, len(self.at.moves))
        if self._fixed_bound is not None:
            return self._fixed_bound
        return self._rules.bound_at(self.at)

    def _ask_for_room(self, depth: int, moves: int) -> None:
        is_too_deep = moves > 0 and depth >= self._room.depth
        is_too_wide = moves > self._room.width
        if not (is_too_deep or is_too_wide):
            return
        if depth >= MAX_MOVES:
            self.give_up()
        if moves > MAX_DOMAIN:  # the class has added to a list that it gave earlier
            raise self._rules.contradiction(self.at.state)
        new_depth = max(self._room.depth, depth + 1)
        # A quarter more than is needed, since widening copies the whole tree.
        new_width = min(MAX_DOMAIN, moves * 5 // 4) if is_too_wide else self._room.width
        raise Outgrown(new_depth, new_width, self._take_room)

    def _take_room(self, depth: int, width: int) -> None:
        self._room = Room(depth, width)

    def judge_moves(self) -> None:
        """Write into the notes which moves `allowed` keeps."""
        verdicts = self._rules.verdicts(self.at.state, self.at.moves)
        self.notes[VERDICTS : VERDICTS + len(verdicts)] = verdicts
        self._verdicts = verdicts

    def key(self) -> int:
        """A number for each different merge key.

        The engine's index of rising numbers would be one long chain, so they are scrambled.
        """
        if self.at is self._rules.root:  # a new tree begins
            self._key_numbers = {}
            self._key_bytes = 0
        key = self._rules.merge_key(self.at.state)
        number = self._key_numbers.get(key)
        if number is None:
            number = len(self._key_numbers)
            size = _KEY_ENTRY_BYTES + self._rules.own_bytes(key)
            self._key_numbers[key] = number
            self._key_bytes += size
        return number * _SCRAMBLER % _KEY_RANGE

    def key_bytes(self) -> int:
        return self._key_bytes

    def gain(self) -> float:
        return self._rules.gain(self.at.state)

    def is_opponents_turn(self) -> bool:
        if not self.at.moves:
            return False
        return self._rules.turn(self.at.state) != self._rules.first_player

    # Simulation.

    def is_feasible(self) -> bool:
        return self.result is not None

    def objective(self) -> float | None:
        return self.result

    def roll_greedily(self, reduced: int, iteration: int) -> int:
        """Follow the heuristic to the end, and return how many moves it made. `reduced`: domain reduction is on."""
        if iteration == self._latest_draws.iteration:  # the first try was interrupted
            self._random.setstate(self._latest_draws.state_before)
        else:
            self._latest_draws = _Draws(iteration, self._random.getstate())

        rules = self._rules
        at = self.at
        self._values = []
        self.is_stuck = False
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
        """Make random moves as `phases.complete_at_random` does, and return how many.

        The notes hold one batch of the engine's random numbers. If those run out before the end, the engine calls
        again with a new batch, and with the number of moves `made` so far.

        Most of a search's time goes here, so this calls the user's methods directly.
        """
        if made == 0:
            self._begin_rolling(reduced=bool(reduced))
        state, options, allowed = self._reached
        if not options:
            return 0

        # Local names are quicker than attributes.
        rules = self._rules
        picks = self._picks
        play = rules.play
        moves_of = rules.moves
        try:
            for draw in self.notes.data[DRAWS:VERDICTS]:
                pick = (draw * len(options)) >> 32  # from 32 random bits, a number below len(options)
                picks.append(pick)
                state = play(state, options[pick])
                moves = moves_of(state)
                if type(moves) not in SEQUENCES:
                    moves = rules.listed(moves)
                options = moves
                if not moves:
                    break
                if allowed:
                    options = []
                    for move in moves:  # quicker than a comprehension, which is a call of its own
                        if allowed(state, move):
                            options.append(move)
                    if not options:  # nothing is allowed, so the rest of the rollout ignores `allowed`
                        options = moves
                        allowed = None
        except FAULTS as error:
            raise located(error, rules.title) from error

        self._reached = state, options, allowed
        if not options:
            self.result = rules.objective(state)
        return len(picks) - made

    def _begin_rolling(self, *, reduced: bool) -> None:
        state = self.at.state
        moves = self.at.moves
        allowed = self._rules.allowed
        self._picks = []
        self._values = []
        self.is_stuck = False
        self._is_reduced = reduced and allowed is not None
        self._reached = state, moves, None
        if self._is_reduced:
            verdicts = self._verdicts or self._rules.verdicts(state, moves)
            if any(verdicts):
                self._reached = state, list(compress(moves, verdicts)), allowed

    def value_taken(self, step: int) -> int:
        """The number of the latest rollout's move at this step."""
        if not self._values:
            self._values = self._values_of_picks()
        return self._values[step]

    def _values_of_picks(self) -> list[int]:
        """Few random rollouts are ever looked at, so their picks become values only now, by playing them again."""
        rules = self._rules
        at = self.at
        is_reduced = self._is_reduced
        values = []
        for pick in self._picks:
            kept = rules.kept_values(at) if is_reduced else ()
            if not kept:  # as in `roll`, the rest of the rollout ignores `allowed`
                is_reduced = False
                value = pick
            elif pick < len(kept):
                value = kept[pick]
            else:
                raise rules.contradiction(at.state)
            values.append(value)
            at = rules.after(at, value)
        if at.moves or at.objective != self.result:
            rules.note_contradiction(at.state)
        return values

    def give_up(self) -> NoReturn:
        raise self._rules.endless()
