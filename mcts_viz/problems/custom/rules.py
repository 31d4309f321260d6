"""A user's problem as states and moves, whichever protocol it is written in, with its answers checked."""

import math
import warnings
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from numbers import Integral, Real
from random import Random
from typing import Any

import numpy as np

from ...errors import InputError, Unrepeatable, excerpt
from ...limits import MAX_DOMAIN, MAX_ITEMS, MAX_MOVES
from ...search.engine.policies import WIN
from ...usercode import FAULTS, located
from .contents import MOST_PARTS, SINGLETONS, bytes_in, parts_of
from .definition import Definition

STUCK = -1
SEQUENCES = frozenset({list, tuple, range})
_MOST_REMEMBERED = 30_000
MOST_REMEMBERED_BYTES = 64 * 2**20
_WEIGH_EVERY = 16  # positions; the others are taken to weigh as much as the latest that was weighed


class Position:
    """A state with its moves. If it has none, it has an `objective`, which is None if it is infeasible.

    `glimpses` has the number of moves and the objective of each child that a search has met.
    """

    __slots__ = ("children", "glimpses", "moves", "objective", "state")

    def __init__(self, state: Any, moves: Sequence[Any], objective: float | None) -> None:
        self.state, self.moves, self.objective = state, moves, objective
        self.children: dict[int, Position] = {}
        self.glimpses: dict[int, tuple[int, float | None]] = {}


class Rules:
    """Remembers the positions near the root, so that selection need not play its moves again.

    `fault` says how the class has been seen to contradict itself, if it has.
    """

    def __init__(self, source: object) -> None:
        self.definition = definition = Definition(source)
        self.title = definition.title
        self.allowed, self._bound, self._heuristic, self.player = map(
            definition.method, ("allowed", "bound", "heuristic", "player")
        )
        self.maximise = bool(self.player or definition.value("maximise", definition.value("maximize", False)))
        self._objective: Any = definition.method("objective")
        self._takes_random = definition.heuristic_takes_random()
        self.moves: Callable[[Any], Any]
        self.play: Callable[[Any, Any], Any]
        if definition.has_states:
            self.moves, self.play = definition.attribute("moves"), definition.attribute("play")
            start = definition.value("start")
            self.longest = MAX_MOVES
        else:
            # A partial solution is a state too, and the next variable's values are its moves.
            self.names = _listed(definition.attribute("variables"), f"{self.title}.variables", 1, MAX_ITEMS)
            domains = self.domains = [
                _listed(definition.call("domain", name), f"{self.title}.domain({name!r})", 1) for name in self.names
            ]
            ahead = [*domains, []]
            self.moves, self.play = lambda partial: ahead[len(partial)], lambda partial, value: (*partial, value)
            start, self.longest = (), len(domains)
        self.first_player = self.turn(start) if self.player else 0
        self.fault = ""
        self._remembered = self._remembered_bytes = self._position_bytes = 0
        self.root = self.position(start)
        # Taken before any search, which may fill the class's own caches, so that a key weighs the same in every run.
        self._shared = list(islice(parts_of([source, start]), MOST_PARTS))
        self._shared_ids = SINGLETONS | frozenset(map(id, self._shared))

    def __reduce__(self) -> tuple[Any, ...]:
        return Rules, (self.definition.source,)

    def position(self, state: Any) -> Position:
        try:
            moves = self.moves(state)
            if type(moves) not in SEQUENCES or len(moves) > MAX_DOMAIN:
                moves = self.listed(moves)
        except FAULTS as error:
            raise located(error, f"{self.title}.moves") from error
        return Position(state, moves, None if moves else self.objective(state))

    def listed(self, moves: Any) -> Sequence[Any]:
        if moves is None:
            raise InputError("moves returned None; it must return a list, which is empty in a finished state.")
        return _listed(moves, "moves()", 0)

    def after(self, position: Position, value: int) -> Position:
        return self.position(self.state_after(position, value))

    def state_after(self, position: Position, value: int) -> Any:
        if value >= len(position.moves):
            raise self.contradiction(position.state)
        try:
            state = self.play(position.state, position.moves[value])
        except FAULTS as error:
            raise located(error, f"{self.title}.play") from error
        if state is None:
            raise InputError("play returned None; it must return the next state. Is a `return` missing?")
        return state

    def note_contradiction(self, state: Any) -> None:
        """For one that a search can live with."""
        if not self.fault:
            warnings.warn(str(self.contradiction(state)), Unrepeatable, stacklevel=1)

    def contradiction(self, state: Any) -> InputError:
        """Moves to or from this state have led somewhere else than before."""
        self.fault = self.fault or (
            f"{self.title} answered otherwise than before, near {excerpt(state, 80)}, so a run cannot be repeated or "
            "stepped back. Either play, moves or objective is random, or one of them changes what it is given."
        )
        return InputError(self.fault)

    def remember(
        self, position: Position, value: int, child: Position, most_bytes: int = MOST_REMEMBERED_BYTES
    ) -> Position:
        """All is forgotten when it gets too much. That costs time, but changes no run."""
        if self._remembered % _WEIGH_EVERY == 0:
            self._position_bytes = self.own_bytes(child)
        self._remembered += 1
        self._remembered_bytes += self._position_bytes
        if self._remembered > _MOST_REMEMBERED or self._remembered_bytes > most_bytes:
            self.root.children = {}
            self._remembered = self._remembered_bytes = 0
        position.children[value] = child
        return child

    def own_bytes(self, made: object) -> int:
        """Of something that the class has made, without what it shares with the class and the start."""
        return bytes_in(made, self._shared_ids)

    def way(self, values: Sequence[int]) -> list[Position]:
        """From the root along these values, as far as they name moves."""
        positions = [self.root]
        for value in values:
            at = positions[-1]
            if not 0 <= value < len(at.moves):
                break
            child = at.children.get(value)
            if child is None:
                child = self.remember(at, value, self.after(at, value))
            positions.append(child)
        return positions

    def objective(self, state: Any) -> float | None:
        """In a game: the result of the player who moves at the root, in the engine's units."""
        try:
            value = self._objective(state)
        except FAULTS as error:
            raise located(error, f"{self.title}.objective") from error
        if self.player is None:
            return None if value is None else _number(value, "objective", state)
        result = _as_float(value)
        if not 0 <= result <= 1:
            raise _refusal("objective", state, value, "player 0's result, from 0 for a loss to 1 for a win")
        return WIN * (1 - result if self.first_player else result)

    def bound(self, state: Any) -> float:
        assert self._bound
        try:
            value = self._bound(state)
        except FAULTS as error:
            raise located(error, f"{self.title}.bound") from error
        return _number(value, "bound", state)

    def bound_at(self, position: Position) -> float:
        # With a loose bound at a leaf, the leaf would never be pruned and the tree would never close.
        return self.bound(position.state) if position.objective is None else position.objective

    def merge_key(self, state: Any) -> Hashable:
        key = self.definition.call("merge_key", state)
        with suppress(*FAULTS):
            if key is not None:
                hash(key)
                return key
        raise _refusal("merge_key", state, key, "a hashable value, such as a tuple or a frozenset")

    def gain(self, state: Any) -> float:
        """Higher is better."""
        if not self.definition.has("so_far"):
            return 0.0
        so_far = _number(self.definition.call("so_far", state), "so_far", state)
        return so_far if self.maximise else -so_far

    def turn(self, state: Any) -> int:
        assert self.player
        try:
            player = self.player(state)
        except FAULTS as error:
            raise located(error, f"{self.title}.player") from error
        if _as_float(player) not in (0, 1):
            raise _refusal("player", state, player, "0 or 1")
        return int(player)

    def verdicts(self, state: Any, moves: Sequence[Any]) -> list[bool]:
        """Whether `allowed` keeps each of these moves."""
        allowed = self.allowed
        assert allowed
        try:
            answers = [allowed(state, move) for move in moves]
            if None in answers:
                raise InputError("allowed returned None; it must return True or False. Is a `return` missing?")
            return list(map(bool, answers))
        except FAULTS as error:
            raise located(error, f"{self.title}.allowed") from error

    def kept_values(self, position: Position) -> Sequence[int]:
        """The numbers of the moves that domain reduction keeps."""
        if not self.allowed:
            return range(len(position.moves))
        verdicts = self.verdicts(position.state, position.moves)
        return [value for value, is_kept in enumerate(verdicts) if is_kept]

    def advice(self, state: Any, moves: Sequence[Any], random: Random, *, reduced: bool) -> int:
        """The number of the heuristic's move, or STUCK."""
        assert self._heuristic
        try:
            move = self._heuristic(state, random) if self._takes_random else self._heuristic(state)
            value = _place_of(move, moves)
        except FAULTS as error:
            raise located(error, f"{self.title}.heuristic") from error
        if value is None:
            if move is None:
                return STUCK
            where = f"one of the moves in {excerpt(state, 80)}"
            if not self.definition.has_states:
                where = f"in the domain of {excerpt(self.names[len(state)])}"
            raise InputError(f"heuristic returned {excerpt(move)}, which is not {where}.")
        # Where nothing is allowed, any move is as good as another, as in a random rollout.
        if reduced and self.allowed and not self.verdicts(state, (move,))[0] and any(self.verdicts(state, moves)):
            raise InputError(
                f"heuristic returned {excerpt(move)} in {excerpt(state, 80)}, where allowed refuses it. "
                "It must return an allowed one, or None if it is stuck."
            )
        return value

    def endless(self) -> InputError:
        return InputError(
            f"{self.title} is not finished after {MAX_MOVES:,} moves. If moves can go round in circles, "
            "count them in the state, and offer none past a limit."
        )


def _place_of(move: Any, moves: Sequence[Any]) -> int | None:
    try:
        return moves.index(move)
    except ValueError:  # it is not there, or == met an array and gave no single answer
        return next((place for place, other in enumerate(moves) if _is_same_move(move, other)), None)


def _is_same_move(one: Any, other: Any) -> bool:
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return bool(np.array_equal(one, other))
    if isinstance(one, tuple | list) and isinstance(other, tuple | list):
        return len(one) == len(other) and all(map(_is_same_move, one, other))
    return bool(one == other)


def _as_float(value: Any) -> float:
    """NaN for all that is no number, or too large a one."""
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    with suppress(OverflowError, ValueError):
        if isinstance(value, int | Real | Decimal):
            return float(value)
    return math.nan


def _number(value: Any, method: str, state: Any) -> float:
    """Only an objective must be finite."""
    if (type(value) is int or type(value) is float) and abs(value) <= 2**53:
        return float(value)
    if isinstance(value, Integral) and abs(int(value)) > 2**53:
        raise InputError(f"{method} returned a whole number past 2^53, which cannot be compared exactly.")
    number = _as_float(value)
    if math.isnan(number) or (method == "objective" and math.isinf(number)):
        wanted = "a finite number, or None if infeasible" if method == "objective" else "a number"
        raise _refusal(method, state, value, wanted)
    return number


def _refusal(method: str, state: Any, value: Any, wanted: str) -> InputError:
    return InputError(f"{method}({excerpt(state, 80)[1:-1]}) returned {excerpt(value)}; it must be {wanted}.")


def _listed(values: Any, what: str, least: int, most: int = MAX_DOMAIN) -> list[Any]:
    if not hasattr(values, "__iter__") and not hasattr(values, "__getitem__"):
        raise InputError(f"{what} must be a list, but it is {excerpt(values)}.")
    if not hasattr(values, "__len__"):
        try:
            values = list(islice(values, most + 1))  # a generator may never end
        except FAULTS as error:
            raise located(error, what) from error
        if len(values) > most:
            raise InputError(f"{what} has more than {most:,} entries, which is the limit.")
    if not least <= len(values) <= most:
        raise InputError(f"{what} has {len(values):,} entries; it needs {least} to {most:,}.")
    # A set's order changes from one process to the next, and the search with it.
    return sorted(values, key=repr) if isinstance(values, set | frozenset) else list(values)
