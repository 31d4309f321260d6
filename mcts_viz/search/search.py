"""The public face of the engine: step a phase, step an iteration, or run to the end."""

import copy
import math
import time
import warnings
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import InputError, SearchFinished, Unrepeatable, excerpt
from ..limits import MAX_ITERATIONS, TREE_BYTES
from ..quantities import Number
from . import storage
from .arguments import as_limit, as_problem, as_settings, whole_numbers
from .clock import Clock
from .engine import codes
from .engine.arrays import Array
from .engine.codes import PHASES
from .engine.compiling import jit
from .engine.kernel import Outgrown
from .engine.phases import advance
from .engine.tree import is_proven
from .readout.capture import REASONS, Capture
from .readout.treeview import TreeView
from .readout.units import Units
from .result import End, Result
from .settings import Settings
from .snapshot import Snapshot, Solution

if TYPE_CHECKING:
    import networkx

_ENDS = {codes.BUDGET_SPENT: End.BUDGET, codes.ROOT_CLOSED: End.ROOT_CLOSED, codes.OUT_OF_MEMORY: End.MEMORY}
# The engine hands back control this often, for progress, Ctrl-C and the clock.
_BURST_SECONDS = 0.02
_SHORTEST_BURST_SECONDS = 0.002
_RESERVE_FACTOR = 16


class Choice(NamedTuple):
    """Steering by hand: in this iteration, at this depth, take this value if it is open."""

    iteration: int
    depth: int
    value: int


class Search:
    """A seeded, repeatable Monte Carlo tree search on one problem.

    `problem` is a built-in one, or an instance of a class of your own.
    `settings` is a `Settings` or a preset's name; further keywords change single settings.
    `compiled=False` runs the same source without Numba. `record=True` keeps each iteration's best
    objective and events. `choices` steer selection, and `clock` replays a run that had a budget in
    seconds. The search stops when its tree would pass `memory_limit` bytes.
    """

    def __init__(
        self,
        problem: object,
        settings: Settings | str = "paper",
        *,
        compiled: bool = True,
        record: bool = False,
        choices: Iterable[Sequence[int]] = (),
        clock: Sequence[int] = (),
        memory_limit: int = TREE_BYTES,
        **changes: Any,
    ) -> None:
        given = as_settings(settings)
        self.problem = problem = as_problem(problem)
        self.settings = problem.effective(given.replace(**changes) if changes else given)
        steered = choices if isinstance(choices, Iterable) else [choices]
        self.choices = tuple(sorted(Choice(*whole_numbers(choice, "A choice", 3)) for choice in steered))
        for choice in self.choices:
            if not (0 <= choice.depth < problem.limits[0] and 0 <= choice.value < problem.limits[1]):
                raise InputError(f"The choice in iteration {choice.iteration} names no value of this problem.")

        if fault := problem.why_unrepeatable(self.settings):
            warnings.warn(fault, Unrepeatable, stacklevel=2)

        compiled = compiled and problem.is_worth_compiling
        self._compiled, self._memory_limit = compiled, as_limit(memory_limit, "The memory limit")
        self._engine = storage.new_engine(problem, self.settings, record=record, compile=compiled)
        self._advance = jit.compiled(advance, problem.kernel) if compiled else advance
        self._units = Units(problem, self._engine)
        self._clock = Clock(self.settings.seconds, whole_numbers(clock, "The clock")) if self.settings.seconds else None
        # Tables are made once for all searches, but each pays for them, or a budget in seconds would be unfair.
        self._prepared, self._seconds = problem.prepared(self.settings)
        self._burst = 1
        self._capture = Capture(problem, self._engine)
        self._snapshot: Snapshot | None = None
        self._best: Solution | None = None
        # Compile now, so that no budget pays for it.
        self._advance(self._engine, self._prepared.kernel, 0)

    @property
    def iteration(self) -> int:
        """The number of the current iteration; 0 before the first step."""
        return int(self._engine.progress.iteration)

    @property
    def finished(self) -> bool:
        return bool(self._engine.progress.end != codes.RUNNING)

    @property
    def snapshot(self) -> Snapshot | None:
        """The latest step's snapshot; None before the first step and after `run`."""
        return self._snapshot

    @property
    def clock(self) -> tuple[int, ...]:
        """With a budget in seconds: the readings that repeat this run when passed as `clock`."""
        readings = self._clock.readings if self._clock else []
        # Where this run stopped early, a replay's time runs out right after it.
        return (*readings, *[self.iteration + 1] * (storage.CLOCK_TICKS - len(readings))) if self._clock else ()

    @property
    def best(self) -> Solution | None:
        progress = self._engine.progress
        objective = self._units.objective(progress.best)
        if objective is None:
            return None
        if self._best is None or self._best.iteration != progress.best_iteration:
            values = tuple(self._engine.best_values[: progress.best_depth].tolist())
            self._best = Solution(objective, int(progress.best_iteration), self.problem.solution(values), values)
        return self._best

    @property
    def result(self) -> Result:
        """Where the search stands now."""
        progress, best = self._engine.progress, self.best
        move = self._tree().recommended() if self.problem.is_game else None
        return Result(
            objective=best.objective if best else None,
            solution=best.solution if best else None,
            bound=self._units.bound(self._engine.options.root_bound),
            proven_optimal=best is not None and bool(is_proven(self._engine)) and not self._is_contradicted(best),
            iterations=self.iteration,
            best_iteration=best.iteration if best else None,
            seconds=self._seconds,
            end=_ENDS.get(progress.end),
            nodes=int(progress.made),
            closed=dict(zip(REASONS.values(), progress.counts[codes.BY_DOMINANCE :].tolist(), strict=True)),
            restarts=int(progress.restarts),
            move=move and self.problem.solution([move.value or 0])[0],
            optimum=self.problem.optimum,
            assumptions=self.problem.assumptions,
        )

    def step_phase(self) -> Snapshot:
        """Run one phase, and return the snapshot of its iteration so far."""
        if self.finished:
            raise SearchFinished(f"The search ended at iteration {self.iteration}.")
        position = int(self._engine.progress.position)
        if position % PHASES == 0:
            self._prepare(self.iteration + 1)
            self._capture = Capture(self.problem, self._engine)
        self._work(position + 1, detailed=True)
        self._snapshot = self._capture.after_phase(self._engine, self._snapshot, self.best)
        return self._snapshot

    def step(self) -> Snapshot:
        """Run to the end of an iteration: the current one, or else the next."""
        snapshot = self.step_phase()
        while self._engine.progress.position % PHASES:
            snapshot = self.step_phase()
        return snapshot

    def __iter__(self) -> Iterator[Snapshot]:
        while not self.finished:
            yield self.step()

    def run(self, until: int | None = None, *, stop: Callable[["Search"], bool] | None = None) -> Result:
        """Run at full speed, without snapshots, to the end or to the end of iteration `until`.

        `stop` is asked some fifty times a second; the run pauses when it answers True.
        """
        last = MAX_ITERATIONS if until is None else min(as_limit(until, "The last iteration"), MAX_ITERATIONS)
        if stop is not None and not callable(stop):
            raise InputError(f"`stop` must be a function of the search, not {excerpt(stop)}.")
        if self._engine.progress.position % PHASES:
            self.step()
        while not self.finished and self.iteration < last:
            self._snapshot = None
            first, started = self.iteration, self._seconds
            self._work(PHASES * self._prepare(min(last, first + self._burst)), detailed=False)
            self._pace(self.iteration - first, self._seconds - started)
            if stop and stop(self):
                break
        return self.result

    def graph(self, iteration: int | None = None, *, dropped_values: bool = False) -> "networkx.DiGraph":
        """The tree now, or after any iteration, as a NetworkX graph whose root is node 0.

        Nodes carry depth, visits, average, bound, status, created, closed and closed_ancestor, where
        these exist; edges carry value and label. `dropped_values` adds the values that were dominated
        or discarded before they became nodes, as "parent.value".
        """
        if iteration is None:
            return self._tree().graph(dropped_values=dropped_values)
        replay = Search(
            self.problem,
            self.settings,
            compiled=self._compiled,
            choices=self.choices,
            clock=self.clock,
            memory_limit=self._memory_limit,
        )
        replay.run(iteration)
        if replay.iteration != iteration:
            raise InputError(f"There is no iteration {iteration}: the search has {replay.iteration}.")
        return replay.graph(dropped_values=dropped_values)

    def history(self) -> list[tuple[int, Number]]:
        """With `record=True`: (iteration, objective) for every new best solution."""
        rows = self._history()
        if not len(rows):
            raise InputError("This search keeps no history. Create it with record=True.")
        marked = [0, *(rows["events"] & codes.IMPROVED).nonzero()[0].tolist()]
        points = ((iteration, self._units.objective(rows["best"][iteration])) for iteration in marked)
        return [(iteration, objective) for iteration, objective in points if objective is not None]

    def __repr__(self) -> str:
        best = self.best.objective if self.best else None
        return f"<Search on {self.problem.name!r}: iteration {self.iteration}, best {best}>"

    # For the rest of the package, not for users.

    def _tree(self) -> TreeView:
        return TreeView(self.problem, self._engine)

    def _is_contradicted(self, best: Solution) -> bool:
        """A proof rests on the user's bound and reduction, and counts for nothing against a declared optimum."""
        optimum = self.problem.optimum
        return (
            optimum is not None
            and not math.isclose(best.objective, optimum)
            and ((best.objective < optimum) == self.problem.maximise)
        )

    def _history(self) -> Array:
        return self._engine.history[: self._engine.progress.position // PHASES + 1]

    def _share_done(self) -> float:
        return 1.0 if self.finished else float(self._engine.progress.spent / self._engine.options.budget)

    def _fork(self, *, history: bool = False) -> "Search":
        """An independent search in the same state."""
        twin = copy.copy(self)
        twin._engine = storage.copy_engine(self._engine, history=history)
        twin._clock, twin._capture = copy.deepcopy(self._clock), copy.copy(self._capture)
        return twin

    def _prepare(self, last: int) -> int:
        """Set clock, steering and memory for the coming iterations; return the last that they cover."""
        coming = self.iteration + 1
        if self._clock:
            self._engine.progress.spent = self._clock.ticks_at(coming, self._seconds)
            last = min(last, (self._clock.next_reading(coming) or last + 1) - 1)
        if self.choices:
            last = min(last, self._steer(coming))
        last = min(last, self.iteration + self._make_room(last - self.iteration))
        self._engine = storage.with_history_until(self._engine, last)
        return last

    def _steer(self, coming: int) -> int:
        self._engine.steering[:] = codes.NO_VALUE
        ahead = self.choices[bisect_right(self.choices, coming - 1, key=lambda choice: choice.iteration) :]
        for choice in ahead:
            if choice.iteration == coming:
                self._engine.steering[choice.depth] = choice.value
        return max(coming, ahead[0].iteration - 1) if ahead else MAX_ITERATIONS

    def _make_room(self, wanted: int) -> int:
        size, capacity = int(self._engine.progress.nodes), len(self._engine.nodes)
        if size + wanted > capacity and capacity < self._node_limit():
            # Growing copies the tree, so a budget that is in sight is reserved at once, while that is cheap.
            to_the_end = size + self.settings.iterations - self.iteration
            in_sight = self._clock is None and to_the_end <= _RESERVE_FACTOR * capacity
            capacity = min(max(to_the_end if in_sight else capacity * 5 // 4, size + wanted), self._node_limit())
            self._engine = storage.with_capacity(self._engine, capacity)
        return min(capacity, self._node_limit()) - size

    def _node_limit(self) -> int:
        return max(1, min(self._memory_limit // storage.bytes_per_node(self._engine), 2**31 - 1))

    def _work(self, until: int, *, detailed: bool) -> None:
        progress = self._engine.progress
        self._engine.options.detailed = detailed
        started = time.perf_counter()
        while progress.position < until and not self.finished:
            try:
                self._advance(self._engine, self._prepared.kernel, until)
            except Outgrown as need:
                self._engine = storage.with_shape(self._engine, need.variables, need.width)
        self._engine.options.detailed = True
        self._seconds += time.perf_counter() - started
        if not self.finished and progress.position % PHASES == 0:
            if progress.nodes >= self._node_limit():
                progress.end = codes.OUT_OF_MEMORY
            elif progress.iteration >= MAX_ITERATIONS:
                progress.end = codes.BUDGET_SPENT

    def _pace(self, iterations: int, seconds: float) -> None:
        target = _BURST_SECONDS
        if self._clock:
            target = min(target, max(_SHORTEST_BURST_SECONDS, self._clock.seconds / storage.CLOCK_TICKS))
        affordable = int(iterations * target / max(seconds, 1e-9))
        self._burst = max(1, min(affordable, 4 * self._burst))
