"""A user's problem: one plain Python class, as variables with domains or as states with moves."""

import inspect
import math
import time
import warnings
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from pathlib import Path
from typing import Any, Self

import numpy as np

from ...errors import InputError, Unrepeatable, excerpt
from ...limits import TREE_BYTES
from ...quantities import Number, counted, one_line
from ...search.engine.arrays import Array
from ...search.engine.compiling.callback import Handle
from ...search.engine.switches import ROUND_SWITCHES
from ...search.problem import Problem, TooSlow
from ...search.settings import Settings
from ...sources.data import DataFile
from ...sources.source import Source, load_member
from ...usercode import located
from . import openspiel
from .answers import as_float
from .cursor import Cursor, Room
from .definition import Definition
from .examining import trials
from .examining.set_order import has_changing_order, has_set_order
from .examining.shape import Shape, estimate_shape
from .kernel import PythonKernel
from .rules import MOST_REMEMBERED_BYTES, Position, Rules

_NEEDS = {
    "heuristic": "heuristic",
    "domain_reduction": "allowed",
    "pruning": "bound",
    "merging": "merge_key",
    "estimate": "value",
}
_NOT_IN_GAMES = {"pruning", "merging"}
_ONLY_IN_GAMES = {"estimate"}
_CACHE_SHARE = 16  # the positions that are remembered take at most one in this many bytes of the memory limit
_SET_ORDER = (
    "{} seems to list its {} in the order of a set, which changes from one Python process to the next, "
    "and the run with it. Use sorted(...), with a key if they are objects or sets."
)


class CustomProblem(Problem):
    """Wraps a `definition`, your own object that describes a problem. docs/own-problem.md is the tutorial.

    The object needs `start()`, `moves(state)`, `play(state, move)` and `objective(state)`, or else `variables`,
    `domain(variable)` and `objective(solution)`. `Search` wraps such an object by itself.
    """

    kind = "custom"
    cost_type = np.float64
    code: Source | None = None
    data: DataFile | None = None

    def __new__(cls, definition: object = None, *arguments: object, **keywords: object) -> Self:
        """One public class serves both protocols, so it picks the subclass for states by itself."""
        made: Any = cls
        if cls is CustomProblem and definition is not None and Definition(definition).has_states:
            made = StateProblem
        return super().__new__(made)

    def __init__(self, definition: object) -> None:
        self.definition = definition
        self.rules = Rules(definition)
        self.source: tuple[str, str | None] | None = None  # the arguments of `load_class`, if that made it
        own = self.rules.definition
        self.is_game = own.has("player")
        self.first_player = self.rules.first_player
        self.name = one_line(own.value("name", own.title))
        self.objective_name = one_line(own.value("objective_name", "result" if self.is_game else "objective"))
        self.maximise = self.rules.maximise
        self.has_bound = own.has("bound") and not self.is_game
        self.has_prior = own.has("prior")
        self.optimum = None if self.is_game else self._declared_optimum()
        self.kernel = PythonKernel(self.is_game, own.has("allowed"))
        self._trials: dict[bool, trials.Trial] = {}  # by whether they follow the heuristic
        self._look_at_the_rules()
        self.switches = frozenset(self._supported_switches())

    def _supported_switches(self) -> set[str]:
        switches = {switch for switch, method in _NEEDS.items() if self.has(method)}
        switches.add("untried_first")
        if self.is_game:
            return switches - _NOT_IN_GAMES
        switches -= _ONLY_IN_GAMES
        switches |= {"beam", "forgiving", *ROUND_SWITCHES}
        if self.maximise:
            switches.add("lowest_beam")
        return switches

    def _look_at_the_rules(self) -> None:
        self.variables = len(self.rules.names)
        self.width = max(map(len, self.rules.domains))
        if has_set_order([self.rules.names, *self.rules.domains]):
            warnings.warn(_SET_ORDER.format(self.rules.title, "variables or values"), Unrepeatable, stacklevel=3)

    def _declared_optimum(self) -> Number | None:
        declared = self.rules.definition.value("optimum")
        if isinstance(declared, Real | Decimal) and math.isfinite(as_float(declared)):
            return self.number(float(declared))
        # A class with variables may have used that name for something else before it had a meaning.
        if declared is not None and not self.is_fixed:
            raise InputError(f"{self.rules.title}.optimum must be a number, but it is {excerpt(declared)}.")
        return None

    def has(self, member: str) -> bool:
        return self.rules.definition.has(member)

    @property
    def target(self) -> str | None:
        """What it was loaded as: file.py:Class, or openspiel:game."""
        if self.source is None:
            return None
        target, _ = self.source
        return target

    def is_called(self, written: str) -> bool:
        _, _, class_name = written.rpartition(":")
        return class_name == self.rules.title or written == self.target

    def why_unrepeatable(self, settings: Settings) -> str:
        self._trial(greedy=False)
        if settings.heuristic and self.has("heuristic") and not self.rules.fault:
            fault = self._trial(greedy=True).fault
            return fault.sentence if fault else ""
        return self.rules.fault

    def _trial(self, *, greedy: bool) -> trials.Trial:
        if greedy not in self._trials:
            trial = trials.Trial(self.rules, greedy=greedy)
            # A random heuristic only changes which solutions are found first, and so spoils no proof.
            if trial.fault and trial.fault.member != "heuristic":
                self.rules.fault = trial.fault.sentence
            self._trials[greedy] = trial
        return self._trials[greedy]

    @property
    def contradicts_itself(self) -> bool:
        return bool(self.rules.fault)

    def new_state(self, settings: Settings | None = None, memory_limit: int = TREE_BYTES) -> Handle:
        if settings:
            seed = settings.seed
            room = Room(self.variables, self.width)
        else:  # there is no search, and so no arrays to outgrow
            seed = 0
            room = Room(*self.limits)
        cache_bytes = min(MOST_REMEMBERED_BYTES, memory_limit // _CACHE_SHARE)
        return Handle(Cursor(self.rules, seed, self._stand_in_for_bounds(settings), room, cache_bytes))

    def _stand_in_for_bounds(self, settings: Settings | None) -> float | None:
        """The bound of every node, where the class is not to be asked."""
        if not self.has_bound:
            return math.inf if self.maximise else -math.inf  # anything may still be reached
        if settings and settings.forgiving and not settings.pruning and not settings.beam:
            return math.nan  # such a search never reads a bound, and those on show are worked out when shown
        return None

    def state_after(self, values: Sequence[int] | Array, *, compile: bool = True) -> Handle:
        state: Any = self.new_state()
        self.kernel.start(state)
        for depth, value in enumerate(values):
            if not 0 <= value < len(state.target.at.moves):
                raise InputError(f"These are no values for {self.size_label()}.")
            self.kernel.apply(state, depth, value)
        return state

    def wait_for_walking(self) -> None:
        """`state_after` only calls Python here, and is never compiled."""

    def late_bound(self, values: Sequence[int]) -> float:
        return self.rules.bound_at(self.rules.way(values)[-1])

    def last_move(self, values: Sequence[int]) -> Any:
        *earlier, value = values
        return self._whole_way(earlier)[-1].moves[value]

    def priors(self, values: Sequence[int], settings: Settings) -> list[float]:
        return self.rules.priors(self._whole_way(values)[-1])

    def about_priors(self, settings: Settings) -> str:
        if not self.has_prior:
            return super().about_priors(settings)
        return f"The priors come from {self.rules.title}.prior()."

    def estimate(self, values: Sequence[int]) -> float:
        return self.rules.estimate(self._whole_way(values)[-1].state)

    def about_estimate(self, values: Sequence[int]) -> str:
        return f"It comes from {self.rules.title}.value()."

    def _whole_way(self, values: Sequence[int]) -> list[Position]:
        way = self.rules.way(values)
        if len(way) <= len(values):  # a move that was made is no longer there
            raise self.rules.contradiction(way[-1].state)
        return way

    def variable_label(self, depth: int) -> str:
        return str(self.rules.names[depth])

    def value_label(self, depth: int, value: int) -> str:
        return str(self.rules.domains[depth][value])

    def choice_label(self, depth: int, value: int) -> str:
        return f"{self.variable_label(depth)} = {self.value_label(depth, value)}"

    def solution(self, values: Sequence[int]) -> tuple[Any, ...]:
        return tuple(domain[value] for domain, value in zip(self.rules.domains, values, strict=False))

    def domain_size(self, depth: int) -> int:
        return len(self.rules.domains[depth])

    def size_label(self) -> str:
        return counted(self.variables, "variable")

    def number(self, raw: float) -> Number:
        if self.is_game:
            return super().number(raw)
        return int(raw) if float(raw).is_integer() else float(raw)

    def violation(self, state: Handle) -> str:
        if state.target.is_stuck:
            return "the heuristic is stuck"
        if self.is_fixed:
            return super().violation(state)
        return "it is a dead end"

    def _why_missing(self, switch: str) -> str:
        is_of_no_use = switch in (_NOT_IN_GAMES if self.is_game else _ONLY_IN_GAMES)
        if switch in _NEEDS and not is_of_no_use:
            return f"This problem has no {_NEEDS[switch]}() method."
        return super()._why_missing(switch)

    def __reduce_ex__(self, protocol: Any) -> Any:
        # Another process cannot import a class that was loaded from a file, so it gets the text that was read.
        if self.code:
            return _rebuilt, (self.code, self.data)
        if self.source:
            return load_class, self.source
        return super().__reduce_ex__(protocol)


class StateProblem(CustomProblem):
    """A value is the number of a move among those of its state, so it has a label only `along` a way."""

    is_fixed = False
    _way: Sequence[Position] = ()
    _confirmed: tuple[int, ...] = ()

    def _look_at_the_rules(self) -> None:
        if not self.rules.root.moves:
            raise InputError(f"{self.rules.title} has no move at its start, so there is nothing to search.")
        if self.is_game:
            self.players = self._players_in_turn()
        trials.refuse_plain_mutation(self.rules)
        trial = self._trial(greedy=False)
        if self.rules.fault == trials.CHANGES_ITS_STATE:
            raise InputError(self.rules.fault)
        if has_set_order(trial.move_lists) or has_changing_order(self.rules):
            warnings.warn(_SET_ORDER.format(self.rules.title, "moves"), Unrepeatable, stacklevel=3)
        self._shape = estimate_shape(self.rules, trials.SECONDS)

    def _players_in_turn(self) -> tuple[str, str]:
        named = self.rules.definition.value("players", ("Player 0", "Player 1"))
        if not isinstance(named, Sequence) or len(named) != 2:
            raise InputError(f"{self.rules.title}.players must be two names, but it is {excerpt(named)}.")
        first = self.rules.first_player
        second = 1 - first
        return one_line(named[first]), one_line(named[second])

    @property
    def variables(self) -> int:  # type: ignore[override]
        return self._known_shape().depth

    @property
    def width(self) -> int:  # type: ignore[override]
        return self._known_shape().width

    def _known_shape(self) -> Shape:
        """A slow class is only measured when that is needed."""
        if self._shape is None:
            self._shape = estimate_shape(self.rules)
        assert self._shape is not None  # it had all the time that it needed
        return self._shape

    def prepared(self, settings: Settings, allowance: float = math.inf) -> tuple[Self, float]:
        if allowance == math.inf:
            return self, self._known_shape().seconds
        started = time.perf_counter()
        if self._shape is None and settings.beam:  # nothing else needs it, since the arrays can grow
            self._shape = estimate_shape(self.rules, allowance)
        if self._shape is not None and self._shape.seconds < allowance:
            return self, self._shape.seconds
        unmeasured = self._twin(_shape=Shape(1, len(self.rules.root.moves), 0.0))
        raise TooSlow("beam", time.perf_counter() - started, unmeasured)

    def confirm(self, values: Sequence[int], objective: Number) -> None:
        # A `play` that writes into a shared list in just one branch passes the trial, and spoils the other branches.
        if self.is_game or self.rules.fault or tuple(values) == self._confirmed:
            return
        if not self.rules.ends_as_before(values, float(objective)):
            self.rules.note_contradiction(self.rules.root.state)
        self._confirmed = tuple(values)

    def along(self, values: Sequence[int]) -> Self:
        return self._twin(_way=self.rules.way(values))

    def _at(self, depth: int) -> Position:
        return self._way[depth] if depth else self.rules.root

    def is_opponents_turn(self, depth: int) -> bool:
        return self.rules.turn(self._at(depth).state) != self.rules.first_player

    def variable_label(self, depth: int) -> str:
        return f"move {depth + 1}"

    def value_label(self, depth: int, value: int) -> str:
        # A link may name a node that does not exist.
        if depth > 0 and depth >= len(self._way):
            return "?"
        at = self._at(depth)
        if value >= len(at.moves):
            return "?"
        move = at.moves[value]
        if self.has("label"):
            return one_line(self.rules.definition.call("label", at.state, move))
        return one_line(move)

    def choice_label(self, depth: int, value: int) -> str:
        if self.is_game:
            return f"{self.player(depth)} plays {self.value_label(depth, value)}"
        return Problem.choice_label(self, depth, value)

    def solution(self, values: Sequence[int]) -> tuple[Any, ...]:
        way = self._whole_way(values)
        return tuple(at.moves[value] for at, value in zip(way, values, strict=False))

    def domain_size(self, depth: int) -> int:
        return len(self._at(depth).moves)

    def size_label(self) -> str:
        moves = counted(len(self.rules.root.moves), "move")
        if self.is_game:
            return f"{self.players[0]} to choose from {moves}"
        return f"{moves} to choose from at the start"


def load_class(target: str, data_file: str | None = None) -> CustomProblem:
    """Run `file.py:Class`, and build the class with the data file's path or with nothing. For commands only."""
    if target.startswith(openspiel.PREFIX):
        if data_file:
            raise InputError("An OpenSpiel game takes no file. Give its parameters as in openspiel:go(board_size=5).")
        problem = CustomProblem(openspiel.open_game(target))
        problem.source = target, None
        return problem

    made, source = load_member(target, "Name a problem as file.py:Class.")
    if not inspect.isclass(made):
        raise InputError(f"{Path(source.path).name} has no class {excerpt(source.name)}.")
    with source.noting_imports():
        data = DataFile.read(data_file) if data_file else None
        problem = _built(made, source, data)
        if source.changes_the_search_path():
            # What a method imports after that is only found by calling it.
            trials.Trial(problem.rules, greedy=problem.has("heuristic"))
        source.note_files_loaded_by_path(problem.definition)
        return problem


def _rebuilt(code: Source, data: DataFile | None) -> CustomProblem:
    return _built(code.member(), code, data.as_it_was() if data else None)


def _built(made: type, code: Source, data: DataFile | None) -> CustomProblem:
    try:
        definition = made(data.given) if data else made()
    except (Exception, SystemExit) as error:
        got_into_the_class = error.__traceback__ is not None and error.__traceback__.tb_next is not None
        if isinstance(error, TypeError) and not got_into_the_class:
            need = "takes no data file" if data else "needs a data file. Name one after the command"
            raise InputError(f"{code.name} {need}. ({error})") from None
        raise located(error, code.name) from error
    problem = CustomProblem(definition)
    problem.code = code
    problem.data = data
    problem.source = (code.target, data.path if data else None)
    if data:
        problem.name = data.name
    return problem
