"""What a kind of problem provides, and the registry through which all generic code asks for it.

Each folder beside this file is a kind, and has a `KIND` in its `__init__.py`. docs/architecture.md has the recipe.
"""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple

from ..limits import MAX_TRIED_VARIABLES
from ..quantities import Exact
from ..search.arguments import as_problem
from ..search.engine.switches import Switch, declare
from ..search.problem import Problem
from .exact import ExactModel
from .storage import Fields, Storage
from .wording import P, Wording

# The layers that call a kind's parts pass their own types. They are named here for annotations only.
if TYPE_CHECKING:
    from ..formats.reading.report import Hints, Reading
    from ..formats.reading.table import Table
    from ..lessons.question import Question
    from ..views.moment import Moment
    from ..views.sketch import Sketch
    from ..views.style import Figure


class Items(NamedTuple):
    """An instance as a table: the user's labels if there are any, a column per amount, and the one setting."""

    labels: Sequence[str] | None
    amounts: tuple[Sequence[Exact], ...]
    setting: Exact


@dataclass(frozen=True, kw_only=True, eq=False)
class TableFormat(Generic[P]):
    """How instances stand in tables. `label`, `amounts` and `setting` are roles from formats/reading/headers.py."""

    kind: str
    owner: str  # what an instance is, such as 'ship'
    noun: str  # what a row is
    label: str
    amounts: tuple[str, ...]
    setting: str
    is_ordered: bool  # labels give the rows' order, so rows without any are numbered
    build: Callable[["Table", str], P]
    items: Callable[[P], Items]
    adjusted: Callable[[P, "Hints", list[str]], P]  # a stored instance with the flags applied
    warnings: Callable[[P], list[str]] = lambda problem: []

    @property
    def roles(self) -> tuple[str, ...]:
        return self.label, *self.amounts, self.setting

    @property
    def is_list(self) -> bool:
        return len(self.amounts) == 1


AnyTable = TableFormat[Any]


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


@dataclass(frozen=True)
class UserCode(Generic[P]):
    """Problems that are a user's Python. `check` gives the lines of a report, and whether all is sound."""

    adapt: Callable[[object], P]
    load: Callable[[str, str | None], P]
    check: Callable[[P], tuple[list[str], bool]]


@dataclass(frozen=True, kw_only=True)
class Kind(Generic[P]):
    """Only `problem` is needed. Whatever else is left out has a plain default, or is not offered."""

    problem: type[P]
    example: Callable[[], P] | None = None  # a tiny instance, on which a server compiles the kernel
    switches: Mapping[str, Switch] = field(default_factory=dict)
    # Showing it.
    menu_group: str = "Others"
    wording: type[Wording[P]] = Wording
    picture: Callable[[P, "Sketch"], "Figure"] | None = None
    other_chart: str = ""  # the name of a second picture, drawn if the sketch asks for it
    scene: Callable[[P, "Sketch"], str] | None = None  # the thing itself, as HTML
    first_attempt: Callable[[P], Sequence[int]] | None = None  # where "Try it yourself" starts; needs a scene
    colours_values: bool = False
    questions: Mapping[str, Callable[[P, "Moment"], "Question | None"]] = field(default_factory=dict)
    board: Board[P] | None = None
    # Getting instances. A text reader returns False for a text that is not in its format.
    storage: type[Storage[P]] = Storage
    from_fields: Callable[[Fields], P] | None = None
    table: TableFormat[P] | None = None
    text_readers: tuple[Callable[[str, "Hints", "Reading"], bool], ...] = ()
    generators: Mapping[str, Generator[P]] = field(default_factory=dict)
    user_code: UserCode[P] | None = None
    # Other solvers.
    heuristics: Mapping[str, Heuristic[P]] = field(default_factory=dict)
    exact: ExactModel[P] | None = None


KINDS: dict[str, Kind[Any]] = {}
_PROBLEMS = Path(__file__).parents[1] / "problems"
FOLDERS = [_PROBLEMS / found.name for found in pkgutil.iter_modules([str(_PROBLEMS)]) if found.ispkg]


def register_kinds() -> None:
    for folder in FOLDERS:
        kind = import_module(f"mcts_viz.problems.{folder.name}").KIND
        KINDS[kind.problem.kind] = kind
        declare(kind.switches)
        if kind.user_code:
            as_problem.register(object, kind.user_code.adapt)


def kind_of(problem: P) -> Kind[P]:
    return KINDS[problem.kind]


def wording_of(problem: P) -> Wording[P]:
    return kind_of(problem).wording(problem)


def storage_of(problem: P) -> Storage[P]:
    return kind_of(problem).storage(problem)


def is_storable(problem: Problem) -> bool:
    """Whether a file or link can hold it. Otherwise they name it, and a server must be given its code."""
    return kind_of(problem).from_fields is not None


def can_be_tried(problem: Problem) -> bool:
    return kind_of(problem).first_attempt is not None and problem.variables <= MAX_TRIED_VARIABLES


def table_formats() -> dict[str, AnyTable]:
    return {name: kind.table for name, kind in KINDS.items() if kind.table}


def list_format() -> AnyTable:
    """What bare numbers are read as, if each item has one."""
    return next(table for table in table_formats().values() if table.is_list)


def pair_format() -> AnyTable:
    """What they are read as if each item has two."""
    return next(table for table in table_formats().values() if not table.is_list)


def load_user_problem(target: str, data_file: str | None = None) -> Problem:
    """Runs the user's code, so nothing that a browser sends may get here."""
    code: UserCode[Problem] = next(kind.user_code for kind in KINDS.values() if kind.user_code)
    return code.load(target, data_file)


def board_game(position: str) -> Problem:
    board: Board[Problem] = next(kind.board for kind in KINDS.values() if kind.board)
    return board.parse(position)
