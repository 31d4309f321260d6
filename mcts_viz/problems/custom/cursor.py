"""Where one search stands in a user's problem. The compiled kernel calls these methods, many times an iteration.

The engine knows only numbers: "make move 2", "how many moves are there now?". The cursor holds the user's states and
turns those numbers into calls of the user's class. `Rules` wraps that class: it checks its answers and remembers some.
A *value* is a move's place in the list that the class gave. In each iteration, `kernel.py` calls

1. `start`, then `apply` for each level of the selection. That brings `at` to the node at hand.
2. `bound`, `key`, `gain` and `judge_moves` about that node, if it is new.
3. `roll_greedily` or `roll`, which leave `at` where it is, and set `result`.
4. `value_taken`, but only if the rollout's moves are needed.

A call from compiled code passes only numbers, so a flag arrives as 0 or 1, and it can return just one. Longer messages
go through `notes`, an array that both sides read and write: the engine's random numbers from the index DRAWS on, and
from the index VERDICTS on whether each move is allowed.

Ctrl-C or an exception from the class may end any method halfway. The iteration is then begun again from `start`.

A class must answer the same each time. Where it has not, the cursor warns if the search can go on
(`note_contradiction`), and raises if it cannot (`contradiction`).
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

_KEY_RANGE = 2**52  # a key travels as a float, which holds such a number exactly
_SCRAMBLER = 0x9E3779B97F4A7  # odd, so that different numbers times it stay different modulo _KEY_RANGE
_KEY_ENTRY_BYTES = 100  # a key's place in a dict, and its number
Allowed = Callable[[Any, Any], Any]  # the class's `allowed(state, move)`, which is its domain reduction


class Room(NamedTuple):
    """The deepest and the widest node that the engine's arrays can hold."""

    depth: int
    width: int


class _SavedGenerator(NamedTuple):
    """The heuristic's random generator as it was before the rollout of an iteration. Iterations count from 1."""

    iteration: int
    state_before: tuple[Any, ...]


class Cursor:
    """One search's place among the states of a user's class.

    `fixed_bound`, unless None, is every node's bound: the class has no bound, or this search would never read it.
    `cache_bytes` limits the positions that `rules` remembers for this search.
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
        self._verdicts: list[bool] | None = None  # whether each of its moves is allowed, once that was asked

        # For merging.
        self._key_numbers: dict[Hashable, int] = {}
        self._key_bytes = 0

        # The latest rollout. `result` is its objective, or None if it is infeasible.
        self.result = rules.root.objective
        self.is_stuck = False  # the heuristic offered no move, which the narration tells
        self._values: list[int] = []  # of its moves, once they are known

        # For greedy rollouts, whose heuristic may draw random numbers.
        self._random = Random(seed)
        self._saved = _SavedGenerator(iteration=0, state_before=())

        # For random rollouts. A *pick* is a place among the allowed moves only, so it is not yet a value.
        self._picks: list[int] = []
        self._is_reduced = False

        # Where a random rollout stands between two batches of random numbers.
        self._reached: Any = None  # a state
        self._options: Sequence[Any] = ()  # the moves to pick from there
        self._filter: Allowed | None = None  # for the moves to come, or None to take them all

    def __copy__(self) -> Self:
        """For a replay's checkpoints. A rollout's lists can be shared, because the next rollout makes new ones."""
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        other.notes = self.notes.copy()
        other._random = copy.copy(self._random)
        other._key_numbers = self._key_numbers.copy()
        return other

    # Selection. Both methods return how many moves the node at hand has.

    def start(self) -> int:
        self.at = self._rules.root
        self._came_from = None
        self._verdicts = None
        return len(self.at.moves)

    def apply(self, value: int) -> int:
        """Go down to the child with this value."""
        parent = self.at
        # Most nodes never get a child, and would only fill the memory. This one has just got one, so remember it now.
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
        self.result = child.objective  # a finished state is its own rollout
        return len(child.moves)

    def _play(self, parent: Position, value: int) -> Position:
        """The tree is only right if a move leads where it led before."""
        child = self._rules.after(parent, value)
        glimpse = len(child.moves), child.objective  # enough to notice a change, and much smaller than the state
        first_glimpse = parent.glimpses.setdefault(value, glimpse)
        if glimpse != first_glimpse:
            self._rules.note_contradiction(parent.state)
        return child

    # Expansion.

    def bound(self, depth: int) -> float:
        """This is the first question about a new node, so here the engine learns if its arrays are too small."""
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
        if moves > MAX_DOMAIN:  # the list was short enough when the class gave it, so the class has changed it
            raise self._rules.contradiction(self.at.state)
        new_depth = max(self._room.depth, depth + 1)
        # A quarter more than is needed, since widening copies the whole tree.
        new_width = min(MAX_DOMAIN, moves * 5 // 4) if is_too_wide else self._room.width
        # The runner enlarges the arrays, calls `_take_room` and tries again.
        raise Outgrown(new_depth, new_width, self._take_room)

    def _take_room(self, depth: int, width: int) -> None:
        self._room = Room(depth, width)

    def judge_moves(self) -> None:
        """Write into the notes which moves `allowed` keeps."""
        verdicts = self._rules.verdicts(self.at.state, self.at.moves)
        self.notes[VERDICTS : VERDICTS + len(verdicts)] = verdicts
        self._verdicts = verdicts

    def key(self) -> int:
        """A number for each different merge key. States with the same key have the same future.

        The engine keeps keys in a binary search tree (twins.py). Numbers that only rise would make that one long
        chain, which is slow to search, so they are scrambled.
        """
        if self.at is self._rules.root:  # only asked when the root is added, so a new tree begins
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
        """What the state has earned so far, where more is better. Of two with one key, the one with more is kept."""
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
        if iteration == self._saved.iteration:  # the first try was interrupted
            self._random.setstate(self._saved.state_before)
        else:
            self._saved = _SavedGenerator(iteration, self._random.getstate())

        rules = self._rules
        is_game = rules.player is not None
        at = self.at
        self._values = []
        self.is_stuck = False
        # From one move too many, the kernel sees that this may never end, and calls `give_up`.
        while at.moves and len(self._values) <= rules.most_moves:
            value = rules.advice(at.state, at.moves, self._random, reduced=bool(reduced))
            if value == STUCK and is_game:
                value = self._random.randrange(len(at.moves))  # a game must have a result
            elif value == STUCK:
                self.is_stuck = True
                break
            self._values.append(value)
            at = rules.after(at, value)
        self.result = at.objective  # None if it got stuck, since only a finished state has one
        return len(self._values)

    def roll(self, reduced: int, made: int) -> int:
        """Make random moves as `phases.complete_at_random` does, and return how many.

        The notes hold one batch of the engine's random numbers. If all are used, the engine calls again with a
        new batch, and with the number of moves `made` so far. Fewer moves than numbers mean that the rollout is over.

        Most of a search's time goes here, so this calls the user's methods directly.
        """
        if made == 0:
            self._begin_rolling(reduced=bool(reduced))
        state = self._reached
        options = self._options
        allowed = self._filter
        if not options:  # it is finished, and `result` is set already
            return 0

        # Local names are quicker than attributes.
        rules = self._rules
        picks = self._picks
        play = rules.play
        moves_of = rules.moves
        try:
            for draw in self.notes.data[DRAWS:VERDICTS]:  # `.data` gives Python's integers, which are quicker
                pick = (draw * len(options)) >> 32  # from 32 random bits, a number below len(options)
                picks.append(pick)
                state = play(state, options[pick])
                moves = moves_of(state)
                if type(moves) not in SEQUENCES:  # such as a generator or an array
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
            raise located(error, rules.title) from error  # names the user's file and line

        self._reached = state
        self._options = options
        self._filter = allowed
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
        self._reached = state
        self._options = moves
        self._filter = None
        if self._is_reduced:
            verdicts = self._verdicts or self._rules.verdicts(state, moves)
            if any(verdicts):
                self._options = list(compress(moves, verdicts))
                self._filter = allowed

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
        """The tree or a rollout has passed the most moves that a solution may have."""
        raise self._rules.endless()
