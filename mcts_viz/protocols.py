"""What a class or a selection formula of your own must offer. docs/own-problem.md is the tutorial.

Nothing has to inherit from these protocols. A class that does gets its methods completed and checked by an editor.
A protocol cannot have optional members, so those are listed in the docstrings.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Protocol, Self, SupportsFloat, TypeVar

State = TypeVar("State")
Move = TypeVar("Move")
Variable = TypeVar("Variable")
Value = TypeVar("Value")


class StatesAndMoves(Protocol[State, Move]):
    """A problem that is solved by making one move after another, as in `StatesAndMoves[Route, Town]`.

    Every method must give the same answer every time. These members are optional:

    - `maximise`: True if a higher objective is better.
    - `heuristic(state, random)`: the next move of a rollout, or None if it is stuck.
    - `bound(state)`: a number that no solution from here beats.
    - `allowed(state, move)`: False if this move need not be tried.
    - `prior(state)`: for the policy `puct`, a weight for each of `moves(state)`, in that order. Higher looks better.
    - `merge_key(state)`: a hashable value, equal for states with the same future.
    - `so_far(state)`: with `merge_key`, the part of the objective that is already settled.
    - `optimum`: the best objective, if you know it.
    - `picture(state)`: a Plotly figure, a dict with "data" and "layout", or a text.
    - `label(state, move)`: a move's name, if `str(move)` is no good.
    - `name`, `objective_name`: words for the pages.
    """

    def start(self) -> State:
        """The state before the first move."""
        raise NotImplementedError

    def moves(self, state: State, /) -> Iterable[Move]:
        """The moves that `state` offers. A state without any is finished."""
        raise NotImplementedError

    def play(self, state: State, move: Move, /) -> State:
        """The new state that `move` leads to. It must leave `state` as it is."""
        raise NotImplementedError

    def objective(self, state: State, /) -> SupportsFloat | None:
        """What a finished `state` is worth, or None for a dead end."""
        raise NotImplementedError


class Game(StatesAndMoves[State, Move], Protocol):
    """States and moves for two opponents, as in `Game[Board, Column]`.

    These members are optional:

    - `players`: the names of the two.
    - `value(state)`: player 0's expected result, from 0 to 1. With `estimate` on, it replaces the rollout.

    So are those of `StatesAndMoves`, but a game is always maximised, and has no use for a bound, an optimum or merging.
    """

    def player(self, state: State, /) -> int:
        """Who is to move in `state`: 0 or 1. The players need not alternate."""
        raise NotImplementedError

    def objective(self, state: State, /) -> SupportsFloat:
        """Player 0's result in a finished `state`: 1 for a win, 0 for a loss, 0.5 for a draw."""
        raise NotImplementedError


class VariablesAndDomains(Protocol[Variable, Value]):
    """A problem that gives each of a fixed list of variables a value, as in `VariablesAndDomains[Stop, Town]`.

    The optional members are those of `StatesAndMoves`, apart from `label`. Their state is a tuple with the values of
    the first few variables, and their move is a value of the next.
    """

    @property
    def variables(self) -> Iterable[Variable]:
        """In the order in which they are decided. A plain attribute will do."""
        raise NotImplementedError

    def domain(self, variable: Variable, /) -> Iterable[Value]:
        """The values that `variable` can take."""
        raise NotImplementedError

    def objective(self, solution: tuple[Value, ...], /) -> SupportsFloat | None:
        """What `solution`, which has a value for each variable, is worth. None if it is infeasible."""
        raise NotImplementedError


OwnProblem = StatesAndMoves[Any, Any] | VariablesAndDomains[Any, Any]


class _ChildNumbers(NamedTuple):
    visits: int
    average: float
    rank: int
    variance: float
    quality: float


class Child(_ChildNumbers):
    """What a selection formula knows of the child that it scores.

    - `visits`: at least 1, since an untried child is never scored.
    - `average`: of its results, in the objective's units. In a game it equals `quality`.
    - `rank`: 1 for the worst average among the visited open children.
    - `variance`: of its results, on the scale of `quality`.
    - `quality`: from 0 to 1, and higher is better for whoever chooses.
    - `prior`: its share of the weights that the problem's `prior` gives. Without one, all moves get the same.
    - `move`: that leads to it. Your class's own move, a square such as "b2", a crane, or 1 to take an item.

    As a tuple it holds the first five, so a formula may unpack those.
    """

    _prior: float
    _move: Any

    def __new__(
        cls,
        visits: int,
        average: float,
        rank: int,
        variance: float,
        quality: float,
        prior: float = 1.0,
        move: Any = None,
    ) -> Self:
        child = super().__new__(cls, visits, average, rank, variance, quality)
        child._prior = prior
        child._move = move
        return child

    @property
    def prior(self) -> float:
        return self._prior

    @property
    def move(self) -> Any:
        return self._move

    def _replace(self, /, **changes: Any) -> "Child":
        """A named tuple's own would lose `prior` and `move`."""
        fields: dict[str, Any] = self._asdict() | {"prior": self.prior, "move": self.move}
        return Child(**fields | changes)

    def __repr__(self) -> str:
        numbers = ", ".join(f"{name}={number!r}" for name, number in self._asdict().items())
        return f"Child({numbers}, prior={self.prior!r}, move={self.move!r})"


class Parent(NamedTuple):
    """What a selection formula knows of the node whose children it scores.

    - `visits`: at least 1.
    - `exploration`: the setting of that name, which a formula is free to use.
    """

    visits: int
    exploration: float


class SelectionFormula(Protocol):
    """A function that takes the place of a selection policy, as in `Search(problem, policy=my_formula)`."""

    def __call__(self, child: Child, parent: Parent, /) -> SupportsFloat | Mapping[str, SupportsFloat]:
        """The score of `child` among the children of `parent`, or named terms that add up to it. The highest wins."""
        raise NotImplementedError
