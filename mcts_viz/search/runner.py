"""Driving the engine: its clock, steering, memory and compiler, and getting over an interruption."""

import copy
import time
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

from ..limits import MAX_ITERATIONS
from . import storage
from .clock import Clock
from .engine.arrays import Engine
from .engine.codes import NO_VALUE, PHASES, RUNNING
from .engine.compiling.callback import came_through_call
from .engine.compiling.jit import runs_in_parallel
from .engine.compiling.machine_code import MachineCode, machine_code
from .engine.kernel import Kernel, Outgrown
from .engine.marks import return_to_mark, set_mark
from .engine.phases import advance
from .engine.tree import node_limit
from .problem import Problem
from .settings import Settings

# The engine hands back control this often, for progress, Ctrl-C and the clock.
_BURST_SECONDS = 0.02
_SHORTEST_BURST_SECONDS = 0.002
_RESERVE_FACTOR = 16
# Many runs end long before their budget, with a proof. So each gets this long uncompiled before its pace counts.
_TRIAL_SECONDS = 0.7
# Uncompiled, a rollout takes about this long for each variable and pair of values.
_SECONDS_A_STEP = 3e-6
# With a user's class, any time past this in an iteration is the class's own, and compiling would not save it.
_MOST_SAVED_ON_PYTHON = 1e-3


class Choice(NamedTuple):
    """Steering by hand: in this iteration, at this depth, take this value if it is open."""

    iteration: int
    depth: int
    value: int


class Recipe(NamedTuple):
    """With a clock, all that a run depends on. `kernel` is the problem's, with the tables that the settings need."""

    problem: Problem
    kernel: Kernel
    settings: Settings
    choices: Sequence[Choice]
    memory_limit: int
    compiled: bool
    record: bool


class Runner:
    """After any exception, the engine stands at the end of a phase or an iteration that it did in full.

    Until the engine is compiled, it runs as plain Python. That changes nothing but the speed.
    """

    def __init__(self, recipe: Recipe, clock: Clock | None, seconds: float = 0.0) -> None:
        self.recipe = recipe
        self.clock = clock
        self.seconds = seconds
        self._engine = storage.new_engine(
            recipe.problem,
            recipe.settings,
            record=recipe.record,
            compile=recipe.compiled,
            memory_limit=recipe.memory_limit,
        )
        self._advance: Callable[[Engine, Kernel, int], None] = advance
        self._burst = 1
        self._is_working = False
        self._lost_position: int | None = None
        if code := self._awaited_code():
            if clock and not clock.is_recorded:  # seconds must mean the same each time, so no budget pays for compiling
                self._advance = code.wait()
                self._advance(self._engine, recipe.kernel, 0)
            else:
                code.order()

    @property
    def engine(self) -> Engine:
        if self._lost_position is not None:
            self._engine = self._replayed(self._lost_position)
            self._lost_position = None
        return self._engine

    @property
    def position(self) -> int:
        return int(self.engine.progress.position)

    @property
    def iteration(self) -> int:
        return int(self.engine.progress.iteration)

    @property
    def has_ended(self) -> bool:
        return bool(self.engine.progress.end != RUNNING)

    def run_phase(self) -> None:
        """One phase, with all that a snapshot shows."""
        self._refuse_if_working()
        if code := self._awaited_code():
            ready = code.wait() if self._is_too_large_uncompiled() else code.if_ready()
            if ready:
                self._advance = ready
        if self.position % PHASES == 0:
            self._prepare(self.iteration + 1)
        self._work(self.position + 1, detailed=True)

    def run_burst(self, last: int) -> None:
        """Whole iterations at full speed, for a moment, and none after `last`.

        If the compiler will get there sooner, the moment is spent waiting for that instead.
        """
        self._refuse_if_working()
        if code := self._awaited_code():
            should_wait = self._is_too_large_uncompiled() or self._uncompiled_seconds(last) > code.seconds_to_go()
            ready = code.wait_a_moment() if should_wait else code.if_ready()
            if ready:
                self._advance = ready
            elif should_wait:
                return
        first = self.iteration
        started = self.seconds
        last = self._prepare(min(last, first + self._burst))
        self._work(PHASES * last, detailed=False)
        self._pace(self.iteration - first, self.seconds - started)

    def fork(self, *, history: bool) -> Self:
        """An independent runner in the same state."""
        engine = storage.copy_engine(self.engine, history=history)
        twin = copy.copy(self)
        twin._engine = engine
        twin.clock = copy.deepcopy(self.clock)
        return twin

    @property
    def _is_compiled(self) -> bool:
        return self._advance is not advance

    def _awaited_code(self) -> MachineCode | None:
        """The compiled engine, if this run is to have one and has not changed over to it yet."""
        if not self.recipe.compiled or self._is_compiled:
            return None
        kernel = self.recipe.kernel
        return machine_code(advance, kernel, self.engine, kernel, 0)

    def _is_too_large_uncompiled(self) -> bool:
        """Whether a single iteration could take longer than a run's trial, with no way to stop it."""
        if not runs_in_parallel(self.recipe.kernel):  # its rollouts are Python in any case
            return False
        problem = self.recipe.problem
        return _SECONDS_A_STEP * problem.variables * problem.width**2 > _TRIAL_SECONDS

    def _uncompiled_seconds(self, last: int) -> float:
        """What compiling would save up to this iteration, at the pace so far. Nothing while the run is on trial."""
        if self.seconds < _TRIAL_SECONDS or self.iteration == 0:
            return 0.0
        pace = self.seconds / self.iteration
        if not runs_in_parallel(self.recipe.kernel):
            pace = min(pace, _MOST_SAVED_ON_PYTHON)
        return pace * (min(last, self.recipe.settings.iterations) - self.iteration)

    def _refuse_if_working(self) -> None:
        # The work under way counts on the room that it was given.
        if self._is_working:
            raise RuntimeError("This search is running already, in another thread or further up in this one.")

    def _prepare(self, last: int) -> int:
        """Set clock, steering and memory for the coming iterations; return the last that they cover."""
        coming = self.iteration + 1
        if self.clock:
            self._engine.progress.spent = self.clock.ticks_at(coming, self.seconds)
            next_tick = self.clock.next_reading(coming)
            if next_tick is not None:
                last = min(last, next_tick - 1)
        if self.recipe.choices:
            last = min(last, self._steer(coming))
        room = self._make_room(last - self.iteration)
        last = min(last, self.iteration + room)
        self._engine = storage.with_history_until(self._engine, last)
        return last

    def _steer(self, coming: int) -> int:
        """Returns the last iteration for which this steering holds."""
        choices = self.recipe.choices
        past = bisect_left(choices, coming, key=lambda choice: choice.iteration)
        ahead = choices[past:]
        self._engine.steering[:] = NO_VALUE
        for choice in ahead:
            if choice.iteration == coming:
                self._engine.steering[choice.depth] = choice.value
        if not ahead:
            return MAX_ITERATIONS
        return max(coming, ahead[0].iteration - 1)

    def _make_room(self, wanted: int) -> int:
        """For this many more nodes, or as many as the memory limit allows. Returns the room that there is."""
        size = int(self._engine.progress.nodes)
        capacity = len(self._engine.nodes)
        limit = max(int(node_limit(self._engine)), size + 1)
        if size + wanted > capacity and capacity < limit:
            # Growing copies the tree, so a budget that is in sight is reserved at once, while that is cheap.
            to_the_end = size + self.recipe.settings.iterations - self.iteration
            is_in_sight = self.clock is None and to_the_end <= _RESERVE_FACTOR * capacity
            generous = to_the_end if is_in_sight else capacity * 5 // 4
            capacity = min(max(generous, size + wanted), limit)
            self._engine = storage.with_capacity(self._engine, capacity)
        return capacity - size

    def _work(self, until: int, *, detailed: bool) -> None:
        start = self.position
        started = time.perf_counter()
        set_mark(self._engine)
        try:
            self._is_working = True
            self._engine.options.detailed = detailed
            self._advance_and_grow(until)
        except BaseException as error:
            self._recover(error, start, until)
            raise
        finally:
            self._is_working = False
            self._engine.options.detailed = True
            self.seconds += time.perf_counter() - started

    def _advance_and_grow(self, until: int) -> None:
        while True:
            try:
                return self._advance(self._engine, self.recipe.kernel, until)
            except Outgrown as need:
                self._engine = storage.with_shape(self._engine, need.variables, need.width)
                need.grant(need.variables, need.width)

    def _recover(self, error: BaseException, start: int, until: int) -> None:
        """Give up the phase that was being stepped, or at full speed the iteration in hand."""
        position = int(self._engine.progress.position)
        # Whatever else happens here, a replay can get back to this position.
        self._lost_position = max(start, position - position % PHASES)

        if self._is_compiled or came_through_call(error):
            # Ctrl-C waits for compiled code, and so it mostly comes when the work is done.
            is_between_iterations = position == PHASES * self._engine.progress.iteration
            if position < until and not is_between_iterations:
                return_to_mark(self._engine)
            self._lost_position = None

    def _replayed(self, position: int) -> Engine:
        """The last resort, for an uncompiled engine that was stopped in the middle of changing its tree."""
        whole, phases = divmod(position, PHASES)
        clock = None
        if self.clock:
            in_hand = whole + 1
            # The ticks that are still to come must all fall after the iteration in hand.
            clock = Clock(self.clock.seconds, self.clock.padded(in_hand + 1))
        again = Runner(self.recipe, clock)
        while again.iteration < whole and not again.has_ended:
            again.run_burst(whole)
        for _ in range(phases):
            again.run_phase()
        return again.engine

    def _pace(self, iterations: int, seconds: float) -> None:
        target = _BURST_SECONDS
        if self.clock:
            tick = self.clock.seconds / storage.CLOCK_TICKS
            target = min(target, max(_SHORTEST_BURST_SECONDS, tick))
        affordable = int(iterations * target / max(seconds, 1e-9))
        self._burst = max(1, min(affordable, 4 * self._burst))
