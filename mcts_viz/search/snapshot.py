"""What one iteration did, as immutable values in the user's units."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypeVar, overload

from .. import rounding
from ..quantities import Number
from .display import as_table
from .engine.codes import PHASES

Item = TypeVar("Item")


class Phase(StrEnum):
    SELECTION = "selection"
    EXPANSION = "expansion"
    SIMULATION = "simulation"
    BACKPROPAGATION = "backpropagation"


class Reason(StrEnum):
    """Why a value left the search."""

    DOMINATED = "dominated"
    PRUNED = "pruned"
    BEAM_DISCARDED = "beam-discarded"
    INFEASIBLE = "infeasible"
    EXHAUSTED = "exhausted"
    MERGED = "merged"


class LazyTuple(Sequence[Item]):
    """A read-only sequence whose items are built on access, since paths can be thousands of levels deep."""

    def __init__(self, length: int, build: Callable[[int], Item]) -> None:
        self._length, self._build = length, build

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Item, ...]: ...
    def __getitem__(self, index: int | slice) -> Item | tuple[Item, ...]:
        picked = range(self._length)[index]
        return self._build(picked) if isinstance(picked, int) else tuple(map(self._build, picked))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LazyTuple | tuple) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)


@dataclass(frozen=True)
class Candidate:
    """An open child at the moment of choice. An untried one has only a probability.

    Under OCBA, `exploitation` is the child's due share of visits and `exploration` is minus its visits.
    Under a formula of your own, `exploitation` is the child's quality, and `terms` has the parts of the score.
    """

    value: int
    label: str
    probability: float
    node: int | None = None
    visits: int = 0
    average: float | None = None
    rank: int | None = None
    exploitation: float | None = None
    exploration: float | None = None
    score: float | None = None
    variance: float | None = None
    terms: Mapping[str, float] | None = field(default=None, hash=False, metadata={"omit_if_none": True})

    def added_up(self, places: int = 2) -> str:
        """The score's terms and their sum as text, with ≈ where rounding would make the sum look wrong."""
        terms = [("", self.exploitation or 0), ("", self.exploration or 0)]
        if self.terms is not None:
            terms = [(f" ({name})", term) for name, term in self.terms.items()]
        total = rounding.score(self.score, places)
        if not terms:
            return total
        written = " + ".join(rounding.score(term, places) + name for name, term in terms).replace("+ −", "− ")
        error = sum(round(term, places) for _, term in terms) - round(self.score or 0, places)
        equals = "≈" if abs(round(error, places)) > 0 else "="
        return f"{written} {equals} {total}"


@dataclass(frozen=True)
class Decision:
    """One level of selection: the parent, its candidates and the value taken."""

    node: int
    depth: int
    variable: str
    visits: int
    candidates: tuple[Candidate, ...]
    value: int
    steered: bool

    @property
    def chosen(self) -> Candidate:
        return next(candidate for candidate in self.candidates if candidate.value == self.value)


@dataclass(frozen=True)
class Expansion:
    node: int
    depth: int
    bound: Number | None


@dataclass(frozen=True)
class StandIn:
    """What an infeasible rollout counts as: its objective in the relaxation, or else the worst result so far.

    Before the first result there is no worst, and `result` is None.
    """

    result: Number | None
    relaxed: bool


@dataclass(frozen=True)
class Rollout:
    """`values` is the whole solution in tree order; those from `depth` on are the rollout's.

    An infeasible one has no `objective`. If it has a `stand_in`, it counts as a visit all the same.
    The last `from_table` values came out of an endgame table.
    """

    depth: int
    values: tuple[int, ...] = field(repr=False)
    objective: Number | None
    violation: str | None
    improved: bool
    stand_in: StandIn | None = field(default=None, metadata={"omit_if_none": True})
    from_table: int = field(default=0, metadata={"omit_if_none": True})

    @property
    def feasible(self) -> bool:
        return self.objective is not None

    @property
    def counts(self) -> bool:
        """Whether backpropagation counts it as a visit."""
        return self.feasible or self.stand_in is not None

    @property
    def result(self) -> Number | None:
        """The number that goes into the averages."""
        return self.stand_in.result if self.stand_in else self.objective


@dataclass(frozen=True)
class Update:
    node: int
    depth: int
    visits_before: int
    visits_after: int
    average_before: float | None
    average_after: float | None


@dataclass(frozen=True)
class Closure:
    """A value leaving the search. `node` is None if it never became one; `best` is the best at the time."""

    reason: Reason
    iteration: int
    phase: Phase
    node: int | None
    parent: int | None
    depth: int
    value: int | None
    bound: Number | None = None
    best: Number | None = None
    average: float | None = None
    detail: str | None = None
    twin: int | None = field(default=None, metadata={"omit_if_none": True})  # the node that a merged one gave way to


@dataclass(frozen=True)
class Ranked:
    node: int
    visits: int
    average: float | None
    kept: bool


@dataclass(frozen=True)
class BeamCut:
    depth: int
    width: int
    ranked: Sequence[Ranked]
    untried_kept: int
    untried_discarded: int


@dataclass(frozen=True)
class Solution:
    """`solution` is in the user's order and terms, `values` in the tree's. Iteration 0 precedes the search."""

    objective: Number
    iteration: int
    solution: tuple[Any, ...]
    values: tuple[int, ...] = field(repr=False)


@dataclass(frozen=True)
class Snapshot:
    """One iteration, up to and including `phase`. Parts that were skipped or are yet to come are empty.

    `path` lists the nodes walked, the new one included once it exists; `values` are the choices made.
    """

    iteration: int
    phase: Phase
    restarted: bool
    path: tuple[int, ...]
    values: tuple[int, ...]
    selection: Sequence[Decision]
    expansion: Expansion | None
    rollout: Rollout | None
    backpropagation: Sequence[Update]
    beam_cut: BeamCut | None
    closed: tuple[Closure, ...]
    best: Solution | None

    def _repr_html_(self) -> str:
        return as_table("snapshot", snapshot=self)


def position_of(iteration: int, phase: Phase = Phase.BACKPROPAGATION) -> int:
    """A position is the number of phases done. This is the one just after this phase, and 0 for iteration 0."""
    return max(0, PHASES * (iteration - 1) + list(Phase).index(phase) + 1)


def iteration_at(position: int) -> int:
    return -(-position // PHASES)
