"""The whole state of a search, as arrays. Each record class gives both NumPy's layout and mypy's types.

The engine always minimises a *cost*: the objective times `options.sense` (+1 or −1). `phases.py` explains the other
words, and `beam.py` those of the beam.
"""

from collections.abc import Iterator
from functools import cache
from operator import getitem
from typing import TYPE_CHECKING, Annotated, Any, Generic, NamedTuple, TypeVar, get_origin, get_type_hints, overload

import numpy as np

from .codes import STATUSES
from .compiling.callback import Handle
from .switches import SWITCHES, Switches

Array = np.ndarray[Any, Any]
VALUE = np.int16

Int8 = Annotated[int, np.int8]
Int16 = Annotated[int, np.int16]
Int32 = Annotated[int, np.int32]
Bits = Annotated[int, np.uint16]
_COST_TYPE = "cost"  # stands for the problem's `cost_type`, which is mostly an integer
Cost = Annotated[float, _COST_TYPE]


class Record:
    """Never made: it describes a NumPy record, whose fields can also be reached by name."""

    if TYPE_CHECKING:

        def __getitem__(self, name: str) -> Any: ...
        def __setitem__(self, name: str, value: object) -> None: ...


Row = TypeVar("Row", bound=Record)


class Records(Array, Generic[Row]):
    """Never made either: an array of such records."""

    if TYPE_CHECKING:

        @overload  # type: ignore[override]
        def __getitem__(self, index: int) -> Row: ...
        @overload
        def __getitem__(self, index: slice | Array | list[int]) -> "Records[Row]": ...
        @overload
        def __getitem__(self, index: str) -> Array: ...
        def __getitem__(self, index: object) -> object: ...
        def __iter__(self) -> Iterator[Row]: ...  # type: ignore[override]


class NodeRecord(Record):
    bound: Cost
    total: float  # of (cost − origin) over all visits; small numbers keep the sum exact
    spread: float  # sum of squared deviations, kept only if the policy needs the variance
    parent: Int32  # NO_NODE for the root
    depth: Int32
    visits: Int32
    descendants: Int32
    created: Int32  # in this iteration
    closed: Int32  # in this iteration, or 0 while it is open
    value: Int16  # that leads here from the parent
    open_children: Int16  # untried ones included
    status: Int8  # OPEN, or why it was closed
    is_opponents: bool  # in a game: the choice here is not up to the player who moves at the root


class Progress(Record):
    position: int  # phases done
    iteration: int
    end: int  # RUNNING, or why the search is over
    nodes: int  # in the current tree
    made: int  # nodes over all restarts
    restarts: int
    counts: Annotated[Array, np.int64, STATUSES]  # per closing reason, how often it applied
    rollouts: int
    infeasible_rollouts: int
    skipped_rollouts: int  # in the current tree
    key_bytes: int  # of the merge keys that a kernel keeps outside these arrays
    # The current iteration.
    events: int
    depth: int  # of the node at hand
    node: int  # the node at hand
    rollout_depth: int  # the length of the solution that the rollout ended in
    endgame_depth: int  # from where the rollout came out of a table, or NO_DEPTH
    cost: Cost  # what the rollout counts as
    closed_now: int  # how many nodes `engine.closed` lists
    # Results.
    best: Cost
    best_depth: int  # the length of the solution in `engine.best_values`
    best_iteration: int
    dropped: Annotated[Array, _COST_TYPE, STATUSES]  # per closing reason, the best bound of what it dropped on a guess
    has_result: bool
    lowest: Cost  # of the results that backpropagation has counted
    highest: Cost
    # The beam's clock and its latest cut.
    spent: int  # of the budget
    round_start: int  # what was spent when the current tree began
    cut_depth: int
    cut_waiting: bool  # the next cut is due, but its depth has no node yet
    trunk: int  # see `beam.lower_trunk`
    cut_above: int  # how many open nodes `engine.queue` listed above the cut's depth
    cut_ranked: int  # how many it lists after those, at that depth
    cut_parents: int  # how many of those above had untried children
    cut_untried_kept: int


class Options(Record, Switches):
    """The switches, and all else that is settled before the search."""

    worst: Cost  # stands for "no solution" and "nothing dropped"
    root_bound: Cost
    origin: Cost  # totals and averages count from here
    sense: int  # MINIMISING or MAXIMISING
    variables: int  # where solutions differ in length, the most that are known of
    budget: int  # in iterations or, if `timed`, in ticks of a clock
    most_iterations: int
    memory_limit: int  # in bytes, like the next
    node_bytes: int
    beam_width: int
    policy: int  # its row in the table of policies; a user's formula comes after the last
    exploration: float
    has_ordered_keys: bool  # see `twins`
    is_small: bool  # enough for a tree without the beam to have a fair chance of closing
    keeps_variance: bool
    uses_ranks: bool
    uses_priors: bool
    keeps_priors: bool  # it uses them, and the problem has its own
    scores_untried: bool  # the policy scores untried children too, so that no draw is needed
    closes_leaves: bool  # a complete solution is visited only once
    branches_from_last_value: bool  # the order of a depth-first search
    timed: bool
    is_game: bool
    detailed: bool  # also work out what only a snapshot needs, such as the score of a lone candidate


class HistoryRecord(Record):
    """Enough of an iteration to draw a timeline, and to tell where two runs part."""

    best: Cost
    cost: Cost
    parent: Int32
    closures: Int32
    value: Int16
    events: Bits


class CandidateRecord(Record):
    """A child's row in the table from which selection chooses."""

    child: Int32  # its number, or UNTRIED
    visits: Int32
    rank: Int32
    value: Int32
    average: float
    variance: float
    prior: float
    exploitation: float
    exploration: float
    score: float


class Level(Record):
    """What a snapshot needs of selection's choice at one depth."""

    candidates: Int32  # how many
    parent_visits: Int32
    favourite: Int32  # the value of the candidate with the highest score
    drawn: Int32  # the engine's own pick, before any steering


class Engine(NamedTuple):
    options: Options
    progress: Progress
    random: Array
    # Copies of `progress` and `random`, as they were before the work in hand. See `marks`.
    marked_progress: Records[Progress]
    marked_random: Array
    adviser: Handle  # answers in plain Python, where the settings need that. See `advice`
    # The tree. Nodes are numbered in order of creation.
    nodes: Records[NodeRecord]
    children: Array  # [node, value]: the child's number, or a code such as UNTRIED
    priors: Array  # [node, value], with no columns unless the search keeps priors
    best_values: Array  # [depth]: the best solution
    twins: Array  # [node, column], with no columns unless states are merged
    twin_roots: Array  # [depth]
    # The current iteration.
    state: Any  # the problem's own: an array, or the handle of a Python object
    values: Array  # [depth]: those of the walk down, and then those of the rollout
    path: Array  # [depth]: the nodes from the root to the node at hand
    domain: Array  # a random rollout's workspace
    steering: Array  # [depth]: the user's value, or NO_VALUE
    levels: Records[Level]  # [depth]
    candidates: Array  # [depth, candidate], of CandidateRecord
    closed: Array  # the nodes that it has closed
    queue: Array  # the beam's workspace
    history: Records[HistoryRecord]  # a row per iteration if recording, else empty


def records(row: type[Row], shape: int | tuple[int, int], cost: type = np.int64) -> Records[Row]:
    """Filled with zeros."""
    return np.zeros(shape, _layout(row, cost))  # type: ignore[return-value, arg-type]


class _Fields(np.void):  # type: ignore[misc]
    """A record whose fields are attributes, as in compiled code. NumPy's own `record` is much slower."""

    __setattr__ = np.void.__setitem__

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except (IndexError, KeyError, ValueError):
            raise AttributeError(name) from None

    def __reduce__(self) -> tuple[Any, ...]:
        """Unpickled outside any array, a record would silently lose all that is written to it."""
        return getitem, (np.array([self]), 0)


@cache
def _layout(row: type, cost: type) -> np.dtype[Any]:
    """NumPy's description of a record, made from the annotations of its class."""
    fields: dict[str, Any] = {}
    for name, hint in get_type_hints(row, include_extras=True).items():
        if row is Options and name in SWITCHES:
            fields[name] = bool
        elif get_origin(hint) is Annotated:
            # It names the type in which it is stored, and then any lengths.
            stored, *shape = hint.__metadata__
            if stored == _COST_TYPE:
                stored = cost
            fields[name] = (stored, tuple(shape))
        else:
            fields[name] = hint
    # Uncompiled, an attribute of NumPy's own (size, mean, ...) would hide the field.
    assert not any(hasattr(np.void, name) for name in fields)
    return np.dtype((_Fields, np.dtype(list(fields.items()), align=True)))
