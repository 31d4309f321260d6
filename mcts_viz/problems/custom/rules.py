"""A user's problem as states and moves, whichever protocol it is written in, with its answers checked."""

import warnings
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from itertools import islice
from random import Random
from typing import Any

from ...errors import InputError, Unrepeatable, excerpt
from ...limits import MAX_DOMAIN, MAX_ITEMS, MAX_MOVES
from ...search.engine.policies import WIN
from ...usercode import FAULTS, located
from .answers import as_float, checked_list, checked_number, checked_shares, place_of, refusal
from .contents import MOST_PARTS, SINGLETONS, bytes_in, imprint, parts_of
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
        self.state = state
        self.moves = moves
        self.objective = objective
        self.children: dict[int, Position] = {}
        self.glimpses: dict[int, tuple[int, float | None]] = {}


class Rules:
    """Remembers the positions near the root, so that selection need not play its moves again.

    `fault` says how the class has been seen to contradict itself, if it has.
    """

    def __init__(self, source: object) -> None:
        definition = Definition(source)
        self.definition = definition
        self.title = definition.title
        self.allowed = definition.method("allowed")
        self._bound = definition.method("bound")
        self._heuristic = definition.method("heuristic")
        self.player = definition.method("player")
        # In a game, the player at the root wants a high result.
        self.maximise = self.player is not None or definition.wants_most()
        self._objective: Any = definition.method("objective")
        self._takes_random = definition.heuristic_takes_random()

        self.moves: Callable[[Any], Any]
        self.play: Callable[[Any, Any], Any]
        if definition.has_states:
            self.moves = definition.attribute("moves")
            self.play = definition.attribute("play")
            self.most_moves = MAX_MOVES
            start = definition.value("start")
        else:
            self._take_variables_as_moves()
            start = ()

        self.first_player = self.turn(start) if self.player else 0
        self.fault = ""
        self._remembered = 0
        self._remembered_bytes = 0
        self._position_bytes = 0
        self.root = self.position(start)
        self._first_imprint = self._imprint_of_start()
        # Taken before any search, which may fill the class's own caches, so that a key weighs the same in every run.
        self._shared = list(islice(parts_of([source, start]), MOST_PARTS))
        self._shared_ids = SINGLETONS | frozenset(map(id, self._shared))

    def _take_variables_as_moves(self) -> None:
        """A partial solution is a state too, and the next variable's values are its moves."""
        self.names = checked_list(self.definition.attribute("variables"), f"{self.title}.variables", 1, MAX_ITEMS)
        self.domains: list[list[Any]] = []
        for name in self.names:
            domain = self.definition.call("domain", name)
            self.domains.append(checked_list(domain, f"{self.title}.domain({name!r})", 1))
        self.most_moves = len(self.domains)

        moves_by_depth = [*self.domains, []]  # a whole solution has no moves
        self.moves = lambda partial: moves_by_depth[len(partial)]
        self.play = lambda partial, value: (*partial, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return Rules, (self.definition.source,)

    def position(self, state: Any) -> Position:
        try:
            moves = self.moves(state)
            if type(moves) not in SEQUENCES or len(moves) > MAX_DOMAIN:
                moves = self.listed(moves)
            elif type(moves) is list and self.definition.has_states:
                moves = moves.copy()  # the class may fill the same list again for the next state
        except FAULTS as error:
            raise located(error, f"{self.title}.moves") from error
        if moves:
            return Position(state, moves, None)
        return Position(state, moves, self.objective(state))

    def listed(self, moves: Any) -> Sequence[Any]:
        if moves is None:
            raise InputError("moves returned None; it must return a list, which is empty in a finished state.")
        return checked_list(moves, "moves()", 0)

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
        if not self.fault:
            self.fault = (
                f"{self.title} answered otherwise than before, near {excerpt(state, 80)}, "
                "so a run cannot be repeated or stepped back. "
                "Either play, moves or objective is random, or one of them changes what it is given."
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
            self._remembered = 0
            self._remembered_bytes = 0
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

    def ends_as_before(self, values: Sequence[int], objective: float | None) -> bool:
        """Play these moves again, on states that no other way has touched."""
        has_changed = self._imprint_of_start() != self._first_imprint
        at = self.position(self.definition.value("start")) if has_changed else self.root
        for value in values:
            if value >= len(at.moves):
                return False
            at = self.after(at, value)
        return not at.moves and at.objective == objective

    def _imprint_of_start(self) -> list[object]:
        return imprint(self.root.state, left_out={id(self.definition.source)})

    def objective(self, state: Any) -> float | None:
        """In a game: the result of the player who moves at the root, in the engine's units."""
        try:
            value = self._objective(state)
        except FAULTS as error:
            raise located(error, f"{self.title}.objective") from error
        if self.player is None:
            if value is None:  # infeasible
                return None
            return checked_number(value, "objective", state)
        return self._game_result(value, "objective", state)

    def estimate(self, state: Any) -> float:
        """What the class's `value` expects of an unfinished game, in the units of `objective`."""
        return self._game_result(self.definition.call("value", state), "value", state)

    def _game_result(self, answer: Any, method: str, state: Any) -> float:
        result = as_float(answer)
        if not 0 <= result <= 1:
            raise refusal(method, state, answer, "player 0's result, from 0 for a loss to 1 for a win")
        if self.first_player == 1:
            result = 1 - result
        return WIN * result

    def priors(self, position: Position) -> list[float]:
        """The weights that the class's `prior` gives to the moves, scaled to add up to 1."""
        answer = self.definition.call("prior", position.state)
        return checked_shares(answer, len(position.moves), position.state)

    def bound(self, state: Any) -> float:
        assert self._bound
        try:
            value = self._bound(state)
        except FAULTS as error:
            raise located(error, f"{self.title}.bound") from error
        return checked_number(value, "bound", state)

    def bound_at(self, position: Position) -> float:
        # With a loose bound at a leaf, the leaf would never be pruned and the tree would never close.
        if position.objective is not None:
            return position.objective
        return self.bound(position.state)

    def merge_key(self, state: Any) -> Hashable:
        key = self.definition.call("merge_key", state)
        with suppress(*FAULTS):
            if key is not None:
                hash(key)
                return key
        raise refusal("merge_key", state, key, "a hashable value, such as a tuple or a frozenset")

    def gain(self, state: Any) -> float:
        """Higher is better."""
        if not self.definition.has("so_far"):
            return 0.0
        so_far = checked_number(self.definition.call("so_far", state), "so_far", state)
        return so_far if self.maximise else -so_far

    def turn(self, state: Any) -> int:
        assert self.player
        try:
            player = self.player(state)
        except FAULTS as error:
            raise located(error, f"{self.title}.player") from error
        if as_float(player) not in (0, 1):
            raise refusal("player", state, player, "0 or 1")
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
            arguments = (state, random) if self._takes_random else (state,)
            move = self._heuristic(*arguments)
            value = place_of(move, moves)
        except FAULTS as error:
            raise located(error, f"{self.title}.heuristic") from error
        if value is None:
            if move is None:
                return STUCK
            raise self._no_such_move(state, move)
        if reduced and self._is_refused(state, move, moves):
            raise InputError(
                f"heuristic returned {excerpt(move)} in {excerpt(state, 80)}, where allowed refuses it. "
                "It must return an allowed one, or None if it is stuck."
            )
        return value

    def _no_such_move(self, state: Any, move: Any) -> InputError:
        if self.definition.has_states:
            where = f"one of the moves in {excerpt(state, 80)}"
        else:
            where = f"in the domain of {excerpt(self.names[len(state)])}"
        return InputError(f"heuristic returned {excerpt(move)}, which is not {where}.")

    def _is_refused(self, state: Any, move: Any, moves: Sequence[Any]) -> bool:
        if not self.allowed:
            return False
        [is_allowed] = self.verdicts(state, [move])
        if is_allowed:
            return False
        # Where nothing is allowed, any move is as good as another, as in a random rollout.
        return any(self.verdicts(state, moves))

    def endless(self) -> InputError:
        return InputError(
            f"{self.title} is not finished after {MAX_MOVES:,} moves. If moves can go round in circles, "
            "count them in the state, and offer none past a limit."
        )
