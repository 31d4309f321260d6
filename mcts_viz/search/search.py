"""The public face of the engine: step a phase, step an iteration, or run to the end."""

import copy
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Self, Unpack

import numpy as np

from ..errors import InputError, SearchFinished, Unrepeatable, excerpt
from ..limits import MAX_ITERATIONS, TREE_BYTES
from ..quantities import SUMMING_ERROR, Number, beats, text
from .arguments import as_limit, as_settings, whole_numbers
from .clock import Clock
from .engine import codes
from .engine.arrays import Array, Engine
from .engine.codes import PHASES
from .engine.tree import is_proven
from .problem import Problem, TooSlow
from .readout.capture import REASONS, Capture
from .readout.treeview import TreeView
from .readout.units import Units
from .result import End, Result
from .runner import Choice, Recipe, Runner
from .settings import Changes, Settings
from .snapshot import Snapshot, Solution

if TYPE_CHECKING:
    import networkx

_ENDS = {codes.BUDGET_SPENT: End.BUDGET, codes.ROOT_CLOSED: End.ROOT_CLOSED, codes.OUT_OF_MEMORY: End.MEMORY}


class Search:
    """A search on a `Problem`. The public class in api.py builds on this one, and explains the arguments."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings | str = "paper",
        *,
        compiled: bool = True,
        record: bool = False,
        choices: Iterable[Sequence[int]] = (),
        clock: Sequence[int] = (),
        memory_limit: int = TREE_BYTES,
        **changes: Unpack[Changes],
    ) -> None:
        wanted = as_settings(settings)
        if changes:
            wanted = wanted.replace(**changes)
        self.problem = problem
        self.settings = problem.effective(wanted)
        self.choices = _checked_choices(choices, problem)

        if fault := problem.why_unrepeatable(self.settings):
            warnings.warn(fault, Unrepeatable, stacklevel=2)

        timer = None
        if self.settings.seconds:
            timer = Clock(self.settings.seconds, whole_numbers(clock, "The clock"))
        self._left_out: str | None = None  # a switch that the budget in seconds was too short for
        self._prepared, seconds = self._prepare(timer)
        recipe = Recipe(
            problem=self.problem,
            kernel=self._prepared.kernel,
            settings=self.settings,
            choices=self.choices,
            memory_limit=as_limit(memory_limit, "The memory limit"),
            compiled=compiled and problem.is_worth_compiling,
            record=record,
        )
        self._runner = Runner(recipe, timer, seconds)
        self._units = Units(self.problem, self._engine)
        self._capture = Capture(self.problem, self._engine)
        self._snapshot: Snapshot | None = None
        self._stepping_to: int | None = None  # the position of a step that has not given its snapshot yet
        self._best: Solution | None = None

    def _prepare(self, timer: Clock | None) -> tuple[Problem, float]:
        """Tables are made once for all searches, but each pays for them, or a budget in seconds would be unfair."""
        if timer is None:
            return self.problem.prepared(self.settings)
        try:
            return self.problem.prepared(self.settings, timer.allowance())
        except TooSlow as slow:
            timer.note_giving_up()
            if self.settings.is_on(slow.switch):
                self._left_out = slow.switch
            self.settings = self.settings.updated({slow.switch: False})
            self.problem = slow.problem
            return slow.problem, slow.seconds

    @property
    def iteration(self) -> int:
        """The number of the current iteration; 0 before the first step."""
        return self._runner.iteration

    @property
    def finished(self) -> bool:
        """Whether the search has ended. `result.end` then says why."""
        return self._runner.has_ended

    @property
    def snapshot(self) -> Snapshot | None:
        """The latest step's snapshot; None before the first step and after `run`."""
        return self._snapshot

    @property
    def clock(self) -> tuple[int, ...]:
        """With a budget in seconds: the readings that repeat this run when passed as `clock`."""
        timer = self._runner.clock
        if timer is None:
            return ()
        # Where this run stopped early, a replay's time runs out right after it.
        return tuple(timer.padded(self.iteration + 1))

    @property
    def best(self) -> Solution | None:
        """The best solution so far, with its objective and its iteration; None until a feasible one is found."""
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
        progress = self._engine.progress
        best = self.best
        has_proof = best is not None and bool(is_proven(self._engine))
        doubt = self._doubt(best) if best and has_proof else None
        closed = {reason: int(progress.counts[code]) for code, reason in REASONS.items()}
        return Result(
            objective=best.objective if best else None,
            solution=best.solution if best else None,
            bound=self._units.bound(self._engine.options.root_bound),
            proven_optimal=has_proof and doubt is None and not self._misses_declared_optimum(),
            iterations=self.iteration,
            best_iteration=best.iteration if best else None,
            seconds=self._seconds,
            end=_ENDS.get(progress.end),
            nodes=int(progress.made),
            closed=closed,
            restarts=int(progress.restarts),
            move=self._recommended_move(),
            optimum=self.problem.optimum,
            doubt=doubt,
            left_out=self._left_out,
            assumptions=self.problem.assumptions,
        )

    def step_phase(self) -> Snapshot:
        """Run one phase, and return the snapshot of its iteration so far. Past the end, raises `SearchFinished`."""
        if not self._owes_snapshot:
            if self.finished:
                raise SearchFinished(f"The search ended at iteration {self.iteration}.")
            if not self._is_within_iteration:
                self._capture = Capture(self.problem, self._engine)
            self._stepping_to = self._runner.position + 1
            self._runner.run_phase()
        # Reading it calls a user's code too, so nothing is kept until all is read.
        capture = copy.copy(self._capture)
        snapshot = capture.after_phase(self._engine, self._snapshot, self.best)
        # In one statement, so that Ctrl-C cannot come between them.
        self._capture, self._snapshot, self._stepping_to = capture, snapshot, None
        return snapshot

    def step(self) -> Snapshot:
        """Run to the end of an iteration: the current one, or else the next. Returns its snapshot."""
        snapshot = self.step_phase()
        while self._is_within_iteration:
            snapshot = self.step_phase()
        return snapshot

    def __iter__(self) -> Iterator[Snapshot]:
        """Step to the end, and give the snapshot of each iteration."""
        while not self.finished or self._owes_snapshot:
            yield self.step()

    def run(self, until: int | None = None, *, stop: Callable[[Self], bool] | None = None) -> Result:
        """Run at full speed, without snapshots, to the end or to the end of iteration `until`.

        `stop` is asked some fifty times a second; the run pauses when it answers True.
        """
        last = MAX_ITERATIONS
        if until is not None:
            last = min(last, as_limit(until, "The last iteration"))
        if stop is not None and not callable(stop):
            raise InputError(f"`stop` must be a function of the search, not {excerpt(stop)}.")
        if self._is_within_iteration:
            self.step()
        while not self.finished and self.iteration < last:
            self._snapshot = self._stepping_to = None
            self._runner.run_burst(last)
            if stop and stop(self):
                break
        return self.result

    def graph(self, iteration: int | None = None, *, dropped_values: bool = False) -> "networkx.DiGraph":
        """The tree now, or after any `iteration`, as a NetworkX graph whose root is node 0.

        Nodes carry depth, visits, average, bound, status, created, closed, closed_ancestor and prior,
        where these exist; edges carry value and label. `dropped_values` adds the values that were dominated
        or discarded before they became nodes, as "parent.value".
        """
        if iteration is None:
            return self._tree().graph(dropped_values=dropped_values)
        replay = Search(
            self.problem,
            self.settings,
            compiled=self._runner.recipe.compiled,
            choices=self.choices,
            clock=self.clock,
            memory_limit=self._runner.recipe.memory_limit,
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
        improving = np.flatnonzero(rows["events"] & codes.IMPROVED).tolist()
        points = []
        for iteration in [0, *improving]:  # a solution may be known before the first iteration
            objective = self._units.objective(rows["best"][iteration])
            if objective is not None:
                points.append((iteration, objective))
        return points

    def __repr__(self) -> str:
        best = self.best.objective if self.best else None
        return f"<Search on {self.problem.name!r}: iteration {self.iteration}, best {best}>"

    # For the rest of the package, not for users.

    @property
    def _engine(self) -> Engine:
        return self._runner.engine

    @property
    def _seconds(self) -> float:
        return self._runner.seconds

    @property
    def _is_within_iteration(self) -> bool:
        """Whether some of an iteration's phases have run, but not all."""
        return self._runner.position % PHASES != 0

    @property
    def _owes_snapshot(self) -> bool:
        """Whether a phase has run, but an exception came before its snapshot was read."""
        return self._stepping_to == self._runner.position

    def _tree(self) -> TreeView:
        return TreeView(self.problem, self._engine)

    def _recommended_move(self) -> Any:
        if not self.problem.is_game:
            return None
        child = self._tree().recommended()
        if child is None or child.value is None:
            return None
        return self.problem.last_move([child.value])

    def _doubt(self, best: Solution) -> str | None:
        """A proof is only as good as the user's class, which this very run may have shown to be wrong."""
        self.problem.confirm(best.values, best.objective)
        if self.problem.contradicts_itself:
            return "The problem gave two different answers to one question, so no proof holds."
        tree = self._tree()
        # Without pruning, only the root's bound is relied on.
        way_down = best.values if self.settings.pruning else ()
        for number in tree.follow(way_down):
            bound = tree.node(number).bound
            if bound is None:
                continue
            if beats(best.objective, bound, maximise=self.problem.maximise, rounding=SUMMING_ERROR):
                return f"It beats the bound {text(bound)} of a node above it, so the bound is wrong and no proof holds."
        return None

    def _misses_declared_optimum(self) -> bool:
        optimum = self.problem.optimum
        best = self.best
        if optimum is None or best is None:
            return False
        return beats(optimum, best.objective, maximise=self.problem.maximise)

    def _history(self) -> Array:
        """A row for each whole iteration, after one for the start."""
        whole_iterations = self._engine.progress.position // PHASES
        return self._engine.history[: whole_iterations + 1]

    def _share_done(self) -> float:
        if self.finished:
            return 1.0
        return float(self._engine.progress.spent / self._engine.options.budget)

    def _fork(self, *, history: bool = False) -> "Search":
        """An independent search in the same state."""
        twin = copy.copy(self)
        twin._runner = self._runner.fork(history=history)
        return twin


def _checked_choices(given: Iterable[Sequence[int]], problem: Problem) -> tuple[Choice, ...]:
    """In the order in which the search meets them."""
    if not isinstance(given, Iterable):
        given = [given]  # so that the message below shows it
    choices = sorted(Choice(*whole_numbers(numbers, "A choice", count=3)) for numbers in given)
    depths, width = problem.limits
    for choice in choices:
        if choice.depth not in range(depths) or choice.value not in range(width):
            raise InputError(f"The choice in iteration {choice.iteration} names no value of this problem.")
    return tuple(choices)
