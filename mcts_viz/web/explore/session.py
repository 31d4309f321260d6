"""A view brought to life for the length of one request."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...caching import cached_property
from ...errors import InputError
from ...formats.catalogue import Optimum, entry, known_optimum
from ...formats.documents.links import View
from ...formats.documents.witness import outcome_digest
from ...limits import MAX_PAGE_ITERATIONS
from ...quantities import Number
from ...registry.references import objective_of
from ...search.engine.codes import PHASES
from ...search.problem import Problem
from ...search.readout.treeview import Address, Node
from ...search.replay import Pending, Replay
from ...search.result import End
from ...search.search import Search
from ...search.settings import Settings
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
    """`rebuilt` is where `Replay.at` keeps its progress towards a far position."""

    replay: Replay
    rebuilt: dict[int, Search]


@dataclass
class Session:
    """A view, with its problem, its runs and its moments, each worked out when it is first asked for.

    `deadline` bounds the search's work: past it, these raise Pending. `paired` is Compare, with two runs in lockstep.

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
            raise Pending(reached=0, wanted=0)

    def changed(self, **changes: object) -> "Session":
        return self.showing(self.view.replace(**changes))

    def showing(self, view: View) -> "Session":
        return replace(self, view=view)

    @cached_property
    def problem(self) -> Problem:
        return self.state.problem(self.view.instance)

    @cached_property
    def sides(self) -> list[View]:
        """The view of each run. On Compare, B always has A's seed and budget, so that the comparison is fair."""
        view = self.view
        if not self.paired:
            return [view]
        other = view.other or self._contrasting_settings()
        other = other.replace(
            seed=view.settings.seed, iterations=view.settings.iterations, seconds=view.settings.seconds
        )
        return [view, view.replace(settings=other)]

    def _contrasting_settings(self) -> Settings:
        """B's, until the user sets them: A's, with one change that this problem will show."""
        settings = self.view.settings
        builtin = self.view.instance.builtin
        rival_policy = entry(builtin).rival_policy if builtin else None
        if rival_policy and rival_policy != settings.policy:
            return settings.replace(policy=rival_policy)
        if "pruning" in self.problem.switches:
            return settings.replace(pruning=not settings.pruning)
        if "beam" in self.problem.switches:
            return settings.replace(beam=not settings.beam)
        return settings.replace(exploration=settings.exploration / 4)

    @cached_property
    def replays(self) -> list[Replay]:
        return [run.replay for run in self._runs]

    def known_replays(self) -> list[Replay | None]:
        """For a request's own thread, which must not start a run: that may call users' code."""
        return [self.state.runs.find(side) for side in self.sides]

    @cached_property
    def _runs(self) -> list[KeptRun]:
        runs = []
        for side in self.sides:
            # The cache is asked even for a run that is kept, which brings it back there if it was evicted.
            fresh = KeptRun(self.state.runs.replay(side), rebuilt={})
            runs.append(self.kept.setdefault(run_key(side), fresh))
        return runs

    @property
    def length(self) -> int:
        """The iterations of the longer run. A run whose end is not known yet counts with its budget."""
        return max(replay.length for replay in self.replays)

    @cached_property
    def position(self) -> int:
        """The view's position, or the end of the run if that comes first."""
        wanted = iteration_at(self.view.position)
        has_to_run = any(replay.surveyed < min(wanted, replay.length) for replay in self.replays)
        if has_to_run:
            self._refuse_if_heavy(self.view.position)
        return max(replay.clamp(self.view.position, self.deadline) for replay in self.replays)

    @property
    def is_at_end(self) -> bool:
        return all(replay.is_complete and self.position >= PHASES * replay.length for replay in self.replays)

    @property
    def failure(self) -> str | None:
        """What cut a run short, once the view has come to that point."""
        for replay in self.replays:
            if replay.failure and self.position >= PHASES * replay.length:
                return replay.failure
        return None

    @cached_property
    def moments(self) -> list[Moment]:
        """Each run at the view's position."""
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
        return Moment(search, level=level, optimum=self.optimum, after_end=after_end)

    def _refuse_if_heavy(self, position: int) -> None:
        iteration = min(iteration_at(position), self.length)
        if self.light and (iteration > _MOST_LIGHT_ITERATIONS or self.problem.variables > _MOST_LIGHT_VARIABLES):
            raise Pending(reached=0, wanted=0)

    @cached_property
    def optimum(self) -> Optimum | None:
        """The one that comes with a built-in instance, or else the one that the user had the exact solver find."""
        known = known_optimum(self.problem, self.view.instance.builtin)
        if known:
            return known
        values = self.view.optimum
        if not values:
            return None
        objective = objective_of(self.problem, values)
        if objective is None:  # a link may hold anything
            return None
        return Optimum(objective, values)

    @property
    def optimal_objective(self) -> Number | None:
        return self.optimum.objective if self.optimum else None

    def moment_of_closing(self, node: Node) -> Moment:
        """The end of the iteration in which it closed, or as far as that has got."""
        return self.moment_at(min(self.position, position_of(node.closed or 0)))

    @cached_property
    def mine(self) -> Address | None:
        """What the user has made by hand. A link may hold anything there, so it is checked."""
        mine = self.view.mine
        problem = self.problem
        if mine is None or not can_be_tried(problem):
            return None
        if len(mine) > problem.variables or any(value >= problem.width for value in mine):
            return None
        # A game is shown at any move, a solution only whole.
        if not problem.is_game and len(mine) < problem.variables:
            return None
        return mine

    def parted(self, iteration: int, until: int) -> "Session | None":
        """At the first phase of this iteration, up to position `until`, that the two runs did differently."""
        for position in range(position_of(iteration, Phase.SELECTION), until + 1):
            session = self.changed(position=position)
            if differ(*session.moments):
                return session
        return None

    def release(self) -> None:
        """Tell the cache what this request's runs have grown to."""
        for key in self.kept:
            self.state.runs.weigh(key)
