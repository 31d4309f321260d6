"""What a kind of problem provides, and the registry through which all generic code asks for it.

Each folder in problems/ is a kind, and has a `KIND` in its `__init__.py`. docs/architecture.md has the recipe.
"""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pathlib import Path
from types import MappingProxyType
from typing import Any, Generic, NamedTuple, TypeVar

from ..errors import InputError
from ..search.problem import Problem
from .exact import ExactModel
from .storage import Fields, Storage
from .wording import P, Wording

Part = TypeVar("Part")
_PROBLEMS = Path(__file__).parents[1] / "problems"


class Order(NamedTuple):
    """The arguments of `generate`."""

    size: int
    seed: int
    cranes: int
    fill: float
    largest: int | None


@dataclass(frozen=True)
class Generator(Generic[P]):
    label: str
    make: Callable[[Order], P]
    largest_size: int
    takes_cranes: bool = False


@dataclass(frozen=True)
class Heuristic(Generic[P]):
    """A baseline that gives the tree's values of a feasible solution. The timeline shows it where it `is_quick`."""

    label: str
    solve: Callable[[P], Sequence[int]]
    is_quick: Callable[[P], bool] = lambda problem: True


@dataclass(frozen=True)
class Board(Generic[P]):
    """A game's position, which users type or click together. `clicked` gives the position after a click."""

    hint: str
    parse: Callable[[str], P]
    text: Callable[[P], str]
    clicked: Callable[[P, int], str | None]
    after: Callable[[P, Sequence[int]], str]  # the position after these moves


class ExactMove(NamedTuple):
    """What minimax knows of a move. The counts are of the move's own node and all below it."""

    result: float  # 1, ½ or 0 for the player who makes it, if both then play their best
    minimax_nodes: int
    alpha_beta_nodes: int


@dataclass(frozen=True)
class Solver(Generic[P]):
    """Minimax, for a game so small that it takes no time. `moves` gives those at the root, by their values."""

    moves: Callable[[P], Mapping[int, ExactMove]]
    order: str  # in which alpha-beta tries the moves, since its count depends on that


@dataclass(frozen=True)
class UserCode(Generic[P]):
    """Problems that are a user's Python. `check` gives the lines of a report, and whether all is sound."""

    adapt: Callable[[object], P]
    load: Callable[[str, str | None], P]
    check: Callable[[P], tuple[list[str], bool]]


@dataclass(frozen=True, kw_only=True)
class Kind(Generic[P]):
    """Only `problem` is needed. Whatever else is left out has a plain default, or is not offered.

    `parts` are for the floors above this one. Each of those declares a class for what it needs, and asks for it with
    `part`: `Pictures` in the views, `Questions` in the lessons, and `TableFormat`, `TableReader` and `TextReader` in
    the formats.
    """

    problem: type[P]
    example: Callable[[], P] | None = None  # a tiny instance, on which the kernel can be compiled ahead
    parts: Sequence[object] = ()
    # Showing it.
    menu_group: str = "Others"
    wording: type[Wording[P]] = Wording
    board: Board[P] | None = None
    # Getting instances.
    storage: type[Storage[P]] = Storage
    from_fields: Callable[[Fields], P] | None = None
    generators: Mapping[str, Generator[P]] = field(default_factory=dict)
    user_code: UserCode[P] | None = None
    # Other solvers.
    heuristics: Mapping[str, Heuristic[P]] = field(default_factory=dict)
    exact: ExactModel[P] | None = None
    solver: Solver[P] | None = None

    def part(self, wanted: type[Part]) -> Part | None:
        for part in self.parts:
            if isinstance(part, wanted):
                return part
        return None


def kind_folders() -> list[Path]:
    return [_PROBLEMS / found.name for found in pkgutil.iter_modules([str(_PROBLEMS)]) if found.ispkg]


@cache
def kinds() -> Mapping[str, Kind[Any]]:
    """By name. They are plug-ins: found and imported at the first call, so that a new one needs no line elsewhere."""
    found = [import_module(f"mcts_viz.problems.{folder.name}").KIND for folder in kind_folders()]
    return MappingProxyType({kind.problem.kind: kind for kind in found})


def kind_of(problem: P) -> Kind[P]:
    return kinds()[problem.kind]


def wording_of(problem: P) -> Wording[P]:
    return kind_of(problem).wording(problem)


def storage_of(problem: P) -> Storage[P]:
    return kind_of(problem).storage(problem)


def is_storable(problem: Problem) -> bool:
    """Whether a file or link can hold it. Otherwise they name it, and a server must be given its code."""
    return kind_of(problem).from_fields is not None


def as_problem(given: object) -> Problem:
    """A problem as it is, or a user's own object as one."""
    if isinstance(given, Problem):
        return given
    if isinstance(given, type):
        raise InputError(f"Search needs an instance, such as {given.__name__}(...), and not the class itself.")
    if isinstance(given, str | Path):
        raise InputError(f"Search needs a problem. For a file or a built-in name, pass load({str(given)!r}).")
    return _user_code().adapt(given)


def load_user_problem(target: str, data_file: str | None = None) -> Problem:
    """Runs the user's code, so nothing that a browser sends may get here."""
    return _user_code().load(target, data_file)


def _user_code() -> UserCode[Problem]:
    return next(kind.user_code for kind in kinds().values() if kind.user_code)


def board_game(position: str) -> Problem:
    board: Board[Problem] = next(kind.board for kind in kinds().values() if kind.board)
    return board.parse(position)
