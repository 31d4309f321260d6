"""Any position of one run, rebuilt from checkpoints."""

import threading
import time
from collections.abc import Callable

import numpy as np

from ..errors import InputError
from ..limits import MAX_ITERATIONS
from .engine import codes
from .engine.arrays import Array
from .engine.codes import PHASES
from .search import Search
from .snapshot import Phase, iteration_at, position_of
from .storage import size_in_bytes

_CHECKPOINT_SECONDS = 0.015
_CHECKPOINT_BYTES = 64 * 2**20
_RECENT = 6
_COMPARED_AT_ONCE = 4_096
_DISPLAY_PHASE = {
    codes.PRUNED: Phase.EXPANSION,
    codes.MERGED: Phase.EXPANSION,
    codes.IMPROVED: Phase.SIMULATION,
    codes.INFEASIBLE: Phase.SIMULATION,
    codes.CUT_DISCARDED: Phase.BACKPROPAGATION,
    codes.RESTARTED: Phase.SELECTION,
}


class Pending(Exception):
    """The time ran out. Asking again gets further."""

    def __init__(self, reached: int, wanted: int) -> None:
        super().__init__(f"at iteration {reached} of {wanted}")
        self.reached, self.wanted = reached, wanted


class Replay:
    """One scout search runs ahead, recording history and leaving checkpoints. Safe to share between threads.

    Deadlines are `time.monotonic` readings. Only the scout is behind a lock. Readers see lists that are replaced
    and never changed, so a long survey holds up nobody who stays behind it.
    """

    def __init__(self, scout: Search) -> None:
        self.problem, self.settings = scout.problem, scout.settings
        self.failure: str | None = None  # a user's problem raised an error after the last iteration
        self.surveyed = 0
        self._budget = scout.clock[-1] if scout.clock else scout.settings.iterations
        self._scout: Search | None = scout  # let go when it is done, since only its history is of use then
        self._history = scout._history()
        self._checkpoints = [scout._fork()]
        self._recent: list[Search] = []
        self._spacing = _CHECKPOINT_SECONDS
        self._lock = threading.Lock()
        if fault := self.problem.why_unrepeatable(self.settings):
            self.failure, self._scout = fault, None

    @property
    def is_complete(self) -> bool:
        return self._scout is None

    @property
    def length(self) -> int:
        """The run's iterations, or its budget while that is not known."""
        return self.surveyed if self.is_complete else self._budget

    def history(self) -> Array:
        last = self.surveyed
        return self._history[: last + 1]

    def size_in_bytes(self) -> int:
        scout = self._scout
        return _bytes([*self._checkpoints, *self._recent]) + (_bytes([scout]) if scout else self._history.nbytes)

    def shrink(self) -> None:
        """Give up what only makes jumps faster. The history and the latest position stay."""
        self._checkpoints, self._recent = self._checkpoints[:1], self._recent[-1:]

    def survey(self, iteration: int, deadline: float) -> None:
        """Run the scout to this iteration or to the end."""

        def is_short() -> bool:
            return not self.is_complete and self.surveyed < iteration

        if is_short() and self._lock.acquire(timeout=min(max(0, deadline - time.monotonic()), threading.TIMEOUT_MAX)):
            try:
                if self._scout and is_short():
                    self._advance(self._scout, iteration, deadline)
            finally:
                self._lock.release()
        if is_short():
            raise Pending(self.surveyed, min(iteration, self.length))

    def _advance(self, scout: Search, iteration: int, deadline: float) -> None:
        def after_burst(scout: Search) -> bool:
            self._keep_checkpoint(scout)
            return time.monotonic() > deadline

        # The iteration asked for is usually shown next, and is rebuilt from the one before it.
        before = min(iteration, self._budget) - 1
        try:
            scout.run(before, stop=after_burst)
            if scout.iteration == before and not scout.finished:
                self._remember(scout._fork())
            if scout.iteration >= before:
                scout.run(iteration, stop=after_burst)
        except InputError as error:
            self.failure = str(error)
        self._history = scout._history()
        self.surveyed = scout.iteration
        if scout.finished or self.failure:
            self._history, self._scout = self._history.copy(), None

    def clamp(self, position: int, deadline: float) -> int:
        """The nearest position that this run has."""
        self.survey(iteration_at(position), deadline)
        return max(0, min(position, PHASES * self.surveyed))

    def at(self, position: int, deadline: float, rebuilt: dict[int, Search] | None = None) -> Search:
        """A private search at this position, holding the snapshot of its latest phase.

        `rebuilt` is the caller's own, and carries the work on a far position from one call to the next.
        """
        position = self.clamp(position, deadline)
        whole, rebuilt = max(0, position - 1) // PHASES, {} if rebuilt is None else rebuilt
        known = (*rebuilt.values(), *self._recent, *self._checkpoints)
        start = max((search for search in known if search.iteration <= whole), key=lambda search: search.iteration)
        if start.iteration < whole:
            if start is not rebuilt.get(whole):
                start = rebuilt[whole] = start._fork()
            start.run(whole, stop=lambda search: time.monotonic() > deadline)
            if start.iteration < whole:
                raise Pending(start.iteration, whole)
            self._remember(start)
        rebuilt[whole] = start
        if len(rebuilt) > _RECENT:
            del rebuilt[next(iter(rebuilt))]
        self._verify(start)
        search = start._fork()
        for _ in range(position - PHASES * whole):
            search.step_phase()
        self._verify(search)
        return search

    def _verify(self, search: Search) -> None:
        """A user's code may be random too seldom for the first look at it to tell."""
        progress, row = search._engine.progress, self._history[search._engine.progress.position // PHASES]
        if not progress.position % PHASES and (progress.best, progress.cost) != (row.best, row.cost):
            raise InputError(
                f"Iteration {search.iteration:,} came out differently when it was replayed, so some of your code is "
                "random or remembers earlier calls. Only a heuristic may draw, and only from the generator it is given."
            )

    def next_event(self, event: int, position: int, deadline: float) -> int | None:
        """The first position after this one at which such an event shows."""
        phase, first = _DISPLAY_PHASE[event], max(1, iteration_at(position))
        first += position_of(first, phase) <= position

        def find() -> int | None:
            later = np.flatnonzero(self.history()["events"][first:] & event)
            return first + int(later[0]) if len(later) else None

        iteration = self._scan(find, [self], deadline)
        return None if iteration is None else position_of(iteration, phase)

    def next_visit(self, address: tuple[int, ...], position: int, deadline: float) -> int | None:
        """The next selection after this position that passes through the node with these values."""

        def find() -> int | None:
            rows = self.history()[1:]
            matched: list[int] = []  # per node: how many of the values lead to it, or -1 if it lies elsewhere
            columns = zip(*(rows[name].tolist() for name in ("events", "parent", "value")), strict=True)
            for iteration, (events, parent, value) in enumerate(columns, 1):
                if events & codes.RESTARTED:
                    matched.clear()
                count = 0 if parent == codes.NO_NODE else matched[parent]
                if parent != codes.NO_NODE and 0 <= count < len(address):
                    count = count + 1 if value == address[count] else -1
                if events & codes.EXPANDED:
                    matched.append(count)
                if count == len(address) and position_of(iteration, Phase.SELECTION) > position:
                    return iteration
            return None

        iteration = self._scan(find, [self], deadline)
        return None if iteration is None else position_of(iteration, Phase.SELECTION)

    def first_difference(self, other: "Replay", deadline: float) -> int | None:
        """The first iteration that the two runs did differently, or that only one of them has."""
        return self._scan(lambda: self.known_difference(other), [self, other], deadline)

    def known_difference(self, other: "Replay", last: int = MAX_ITERATIONS) -> int | None:
        """The same, but only among the iterations up to `last` that have been surveyed."""
        ours, theirs = self.history()[: last + 1], other.history()[: last + 1]
        shared = min(len(ours), len(theirs))
        # Runs mostly part early, so they are compared a stretch at a time.
        for start in range(0, shared, _COMPARED_AT_ONCE):
            rows = [history[start : min(shared, start + _COMPARED_AT_ONCE)].copy() for history in (ours, theirs)]
            for copied in rows:
                copied["events"] &= 0xFFFF ^ codes.CUT  # a cut that discards nothing changes nothing
            if len(differing := np.flatnonzero(rows[0] != rows[1])):
                return start + int(differing[0])
        shorter = self if len(ours) < len(theirs) else other
        return shared if len(ours) != len(theirs) and shorter.is_complete else None

    @staticmethod
    def _scan(find: Callable[[], int | None], replays: list["Replay"], deadline: float) -> int | None:
        while True:
            complete = all(replay.is_complete for replay in replays)
            if (found := find()) is not None or complete:
                return found
            reached = min((replay.surveyed for replay in replays if not replay.is_complete), default=0)
            try:
                for replay in replays:
                    replay.survey(2 * reached + 16, deadline)
            except Pending as pending:
                raise Pending(pending.reached, max(replay.length for replay in replays)) from None

    def _keep_checkpoint(self, scout: Search) -> None:
        if not scout.finished and scout._seconds - self._checkpoints[-1]._seconds >= self._spacing:
            checkpoints = [*self._checkpoints, scout._fork()]
            while len(checkpoints) > 2 and _bytes(checkpoints) > _CHECKPOINT_BYTES:
                checkpoints = checkpoints[::2]
                self._spacing *= 2
            self._checkpoints = checkpoints

    def _remember(self, search: Search) -> None:
        recent = [*self._recent, search][-_RECENT:]
        while len(recent) > 1 and _bytes(recent) > _CHECKPOINT_BYTES:
            del recent[0]
        self._recent = recent


def _bytes(searches: list[Search]) -> int:
    return sum(size_in_bytes(search._engine) for search in searches)
