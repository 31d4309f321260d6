"""What one iteration did, as immutable values in the user's units."""

import math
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
    """The four parts of an iteration, in order: walk down the tree, add a node, play to the end, count the result."""

    SELECTION = "selection"
    EXPANSION = "expansion"
    SIMULATION = "simulation"
    BACKPROPAGATION = "backpropagation"


class Reason(StrEnum):
    """Why a value left the search.

    - `DOMINATED`: domain reduction showed that another value is at least as good.
    - `PRUNED`: its bound cannot beat the best solution.
    - `BEAM_DISCARDED`: the beam kept other nodes of its depth. It may have led to the optimum.
    - `INFEASIBLE`: it leads to no feasible solution.
    - `EXHAUSTED`: nothing is left to try below it.
    - `MERGED`: another node has the same future, and is at least as well off.
    """

    DOMINATED = "dominated"
    PRUNED = "pruned"
    BEAM_DISCARDED = "beam-discarded"
    INFEASIBLE = "infeasible"
    EXHAUSTED = "exhausted"
    MERGED = "merged"


class LazyTuple(Sequence[Item]):
    """A read-only sequence whose items are built on access, since paths can be thousands of levels deep."""

    def __init__(self, length: int, build: Callable[[int], Item]) -> None:
        self._length = length
        self._build = build

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Item, ...]: ...
    def __getitem__(self, index: int | slice) -> Item | tuple[Item, ...]:
        places = range(self._length)  # a range knows about negative indices, slices and IndexError
        if isinstance(index, slice):
            return tuple(self._build(place) for place in places[index])
        return self._build(places[index])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LazyTuple | tuple) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled as a plain tuple, since `build` is a closure."""
        return tuple, (tuple(self),)


@dataclass(frozen=True)
class Candidate:
    """An open child at the moment of choice. An untried one has only a probability, unless the policy scores it too.

    Under PUCT, `exploitation` is the child's quality, and `exploration` is the pull of its `prior`.
    Under depth-first search, the score is minus the number of open children that come before it.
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
    prior: float | None = field(default=None, metadata={"omit_if_none": True})

    def added_up(self, places: int = 2) -> str:
        """The score's terms and their sum as text, with ≈ where rounding would make the sum look wrong."""
        if self.terms is None:
            terms = [self.exploitation or 0, self.exploration or 0]
            written = [rounding.score(term, places) for term in terms]
        else:
            terms = list(self.terms.values())
            written = [f"{rounding.score(term, places)} ({name})" for name, term in self.terms.items()]
        total = rounding.score(self.score, places)
        if not terms:
            return total
        addition = " + ".join(written).replace("+ −", "− ")
        sum_of_rounded = sum(round(term, places) for term in terms)
        rounding_error = sum_of_rounded - round(self.score or 0, places)
        equals = "≈" if abs(round(rounding_error, places)) > 0 else "="
        return f"{addition} {equals} {total}"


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
    """The new node. No solution below it beats `bound`."""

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
    If it is `estimated`, no move was played, and `objective` is the game's guess at the result.
    """

    depth: int
    values: tuple[int, ...] = field(repr=False)
    objective: Number | None
    violation: str | None
    improved: bool
    stand_in: StandIn | None = field(default=None, metadata={"omit_if_none": True})
    from_table: int = field(default=0, metadata={"omit_if_none": True})
    estimated: bool = field(default=False, metadata={"omit_if_none": True})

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
    """What backpropagation did to one node."""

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
    """A node as the beam saw it."""

    node: int
    visits: int
    average: float | None
    kept: bool


@dataclass(frozen=True)
class BeamCut:
    """The beam keeps the best `width` nodes at this depth. Untried values fill any places that are left."""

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

    - `iteration`: its number, from 1.
    - `restarted`: whether it began a new tree.
    - `path`: the nodes walked, from the root. The new node is among them once it exists.
    - `values`: the value chosen at each of those nodes.
    - `selection`: for each level, the candidates, their scores and the one that was taken.
    - `expansion`: the new node and its bound.
    - `rollout`: the solution that was completed from there, and its objective.
    - `backpropagation`: each node's visits and average, before and after.
    - `beam_cut`: if the beam cut a level, the nodes that it kept and discarded.
    - `closed`: the values that left the search, each with its `Reason`.
    - `best`: the best solution so far.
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
    if iteration < 1:
        return 0
    in_earlier_iterations = PHASES * (iteration - 1)
    in_this_iteration = list(Phase).index(phase) + 1
    return in_earlier_iterations + in_this_iteration


def iteration_at(position: int) -> int:
    """The iteration to which the latest of this many phases belongs."""
    return math.ceil(position / PHASES)
