"""A view brought to life for the length of one request."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...caching import cached_property
from ...errors import InputError
from ...formats.catalogue import Optimum, known_optimum
from ...formats.documents.links import View
from ...formats.documents.witness import outcome_digest
from ...limits import MAX_PAGE_ITERATIONS
from ...registry.references import objective_of
from ...search.engine.codes import PHASES
from ...search.problem import Problem
from ...search.readout.treeview import Address, Node
from ...search.replay import Pending, Replay
from ...search.result import End
from ...search.search import Search
from ...search.snapshot import Phase, iteration_at, position_of
from ...views.moment import Moment
from ...views.pictures import can_be_tried
from ...views.text.difference import differ
from ..state import ServerState, run_key

LAST_POSITION = PHASES * MAX_PAGE_ITERATIONS
# Past these, a picture of the run takes too long to make in the middle of other people's steps.
_MOST_LIGHT_ITERATIONS = 5_000
_MOST_LIGHT_VARIABLES = 20_000


class KeptRun(NamedTuple):
    replay: Replay
    rebuilt: dict[int, Search]


@dataclass
class Session:
    """`deadline` bounds the search's work. `paired` is Compare, with two runs in lockstep.

    A `light` session raises Pending rather than touch a large tree or users' code. `kept` holds on to the runs in use
    and the positions rebuilt in them, whatever the cache evicts; work that is resumed passes the same one again.
    """

    state: ServerState
    view: View
    deadline: float
    paired: bool = False
    light: bool = False
    kept: dict[Hashable, KeptRun] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.light and self.view.runs_users_code:
            raise Pending(0, 0)

    def changed(self, **changes: object) -> "Session":
        return self.showing(self.view.replace(**changes))

    def showing(self, view: View) -> "Session":
        return replace(self, view=view)

    @cached_property
    def problem(self) -> Problem:
        return self.state.problem(self.view.instance)

    @cached_property
    def sides(self) -> list[View]:
        view = self.view
        if not self.paired:
            return [view]
        flipped = next((name for name in ("pruning", "beam") if name in self.problem.switches), None)
        contrast: dict[str, object] = (
            {flipped: not getattr(view.settings, flipped)}
            if flipped
            else {"exploration": view.settings.exploration / 4}
        )
        shared = {name: getattr(view.settings, name) for name in ("seed", "iterations", "seconds")}
        return [view, view.replace(settings=(view.other or view.settings.updated(contrast)).updated(shared))]

    @cached_property
    def replays(self) -> list[Replay]:
        return [run.replay for run in self._runs]

    def known_replays(self) -> list[Replay | None]:
        """For a request's own thread, which must not start a run: that may call users' code."""
        return [self.state.runs.find(side) for side in self.sides]

    @cached_property
    def _runs(self) -> list[KeptRun]:
        return [self.kept.setdefault(run_key(side), KeptRun(self.state.runs.replay(side), {})) for side in self.sides]

    @cached_property
    def position(self) -> int:
        """The view's position, or the end of the run if that comes first."""
        if any(replay.surveyed < min(iteration_at(self.view.position), replay.length) for replay in self.replays):
            self._refuse_if_heavy(self.view.position)
        return max(replay.clamp(self.view.position, self.deadline) for replay in self.replays)

    @property
    def is_at_end(self) -> bool:
        return all(replay.is_complete and self.position >= PHASES * replay.length for replay in self.replays)

    @cached_property
    def moments(self) -> list[Moment]:
        level = None if self.paired else self.view.level
        moments = [self.moment_at(self.position, side, level) for side in range(len(self.replays))]
        self._refuse_another_run(moments[0])
        return moments

    def confirm_saved_run(self) -> None:
        """For work that may never look at the position that was saved."""
        if self.view.expected_outcome():
            self._refuse_another_run(self.moment_at(self.position))

    def _refuse_another_run(self, moment: Moment) -> None:
        expected = self.view.expected_outcome()
        # A run that was cut short says so itself.
        if expected is None or self.replays[0].failure or moment.result.end is End.MEMORY:
            return
        if outcome_digest(moment.search) != expected:
            raise InputError(
                "This is not the run that was saved: the same settings now come to another result. "
                "The class, its data or the formula has changed since, or takes its order from a set or from chance."
            )

    @property
    def moment(self) -> Moment:
        return self.moments[0]

    def moment_at(self, position: int, side: int = 0, level: int | None = None) -> Moment:
        replay, rebuilt = self._runs[side]
        after_end = replay.clamp(position, self.deadline) < position
        self._refuse_if_heavy(position)
        search = replay.at(position, self.deadline, rebuilt)
        return Moment(search, level, self.optimum, after_end)

    def _refuse_if_heavy(self, position: int) -> None:
        iteration = min(iteration_at(position), max(replay.length for replay in self.replays))
        if self.light and (iteration > _MOST_LIGHT_ITERATIONS or self.problem.variables > _MOST_LIGHT_VARIABLES):
            raise Pending(0, 0)

    @cached_property
    def optimum(self) -> Optimum | None:
        instance, values = self.view.instance, self.view.optimum
        if known := known_optimum(self.problem, instance.builtin):
            return known
        objective = objective_of(self.problem, values) if values else None
        return Optimum(objective, values) if values and objective is not None else None

    def moment_of_closing(self, node: Node) -> Moment:
        """The end of the iteration in which it closed, or as far as that has got."""
        return self.moment_at(min(self.position, position_of(node.closed or 0)))

    @cached_property
    def mine(self) -> Address | None:
        """What the user has made by hand. A link may hold anything there, so it is checked."""
        mine, problem = self.view.mine, self.problem
        if mine is None or not can_be_tried(problem):
            return None
        if len(mine) > problem.variables or any(value >= problem.width for value in mine):
            return None
        return mine if problem.is_game or len(mine) == problem.variables else None

    def parted(self, iteration: int, until: int) -> "Session | None":
        """At the first phase of this iteration, up to position `until`, that the two runs did differently."""
        phases = (self.changed(position=at) for at in range(position_of(iteration, Phase.SELECTION), until + 1))
        return next((session for session in phases if differ(*session.moments)), None)

    def release(self) -> None:
        """Tell the cache what this request's runs have grown to."""
        for key in self.kept:
            self.state.runs.weigh(key)
