"""Any position of one run, rebuilt from checkpoints."""

import threading
import time
from collections.abc import Callable, Iterator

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
_LEAST_SURVEY = 16  # iterations, when looking for something
_ALL_EVENTS = 0xFFFF
_ELSEWHERE = -1  # said of a node that is neither on the way to an address nor below it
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
        self.reached = reached
        self.wanted = wanted


class Replay:
    """One scout search runs ahead, recording history and leaving checkpoints. Safe to share between threads.

    Deadlines are `time.monotonic` readings. Only the scout is behind a lock. Readers see lists that are replaced
    and never changed, so a long survey holds up nobody who stays behind it.
    """

    def __init__(self, scout: Search) -> None:
        self.problem = scout.problem
        self.settings = scout.settings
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
            self.failure = fault
            self._scout = None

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
        history_bytes = _bytes([scout]) if scout else self._history.nbytes
        return history_bytes + _bytes([*self._checkpoints, *self._recent])

    def shrink(self) -> None:
        """Give up what only makes jumps faster. The history and the latest position stay."""
        self._checkpoints = self._checkpoints[:1]
        self._recent = self._recent[-1:]

    def survey(self, iteration: int, deadline: float) -> None:
        """Run the scout to this iteration or to the end."""

        def is_short() -> bool:
            return not self.is_complete and self.surveyed < iteration

        if not is_short():
            return
        seconds_left = max(0, deadline - time.monotonic())
        if self._lock.acquire(timeout=min(seconds_left, threading.TIMEOUT_MAX)):
            try:
                if self._scout and is_short():  # another thread may have done it meanwhile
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
            self._history = self._history.copy()
            self._scout = None

    def clamp(self, position: int, deadline: float) -> int:
        """The nearest position that this run has."""
        self.survey(iteration_at(position), deadline)
        return max(0, min(position, PHASES * self.surveyed))

    def at(self, position: int, deadline: float, rebuilt: dict[int, Search] | None = None) -> Search:
        """A private search at this position, holding the snapshot of its latest phase.

        `rebuilt` is the caller's own, and carries the work on a far position from one call to the next.
        """
        position = self.clamp(position, deadline)
        # The latest phase must be stepped to have a snapshot. So its iteration is not among the whole ones.
        whole = max(0, position - 1) // PHASES
        start = self._after_iteration(whole, deadline, {} if rebuilt is None else rebuilt)
        self._verify(start)
        search = start._fork()
        for _ in range(position - PHASES * whole):
            search.step_phase()
        self._verify(search)
        return search

    def _after_iteration(self, whole: int, deadline: float, rebuilt: dict[int, Search]) -> Search:
        """A search that has done this many iterations. Others may share it, so it must not be stepped."""
        known = (*rebuilt.values(), *self._recent, *self._checkpoints)
        not_past_it = [search for search in known if search.iteration <= whole]
        start = max(not_past_it, key=lambda search: search.iteration)
        if start.iteration < whole:
            if start is not rebuilt.get(whole):
                start = start._fork()
                rebuilt[whole] = start
            start.run(whole, stop=lambda search: time.monotonic() > deadline)
            if start.iteration < whole:
                raise Pending(start.iteration, whole)
            self._remember(start)
        rebuilt[whole] = start
        if len(rebuilt) > _RECENT:
            oldest = next(iter(rebuilt))
            del rebuilt[oldest]
        return start

    def _verify(self, search: Search) -> None:
        """A user's code may be random too seldom for the first look at it to tell."""
        progress = search._engine.progress
        row = self._history[progress.position // PHASES]
        is_between_iterations = progress.position % PHASES == 0
        if is_between_iterations and (progress.best, progress.cost) != (row.best, row.cost):
            raise InputError(
                f"Iteration {search.iteration:,} came out differently when it was replayed, so some of your code is "
                "random or remembers earlier calls. Only a heuristic may draw, and only from the generator it is given."
            )

    def next_event(self, event: int, position: int, deadline: float) -> int | None:
        """The first position after this one at which such an event shows."""
        phase = _DISPLAY_PHASE[event]
        first = max(1, iteration_at(position))
        if position_of(first, phase) <= position:  # that phase is over in this iteration
            first += 1

        def find() -> int | None:
            later = np.flatnonzero(self.history()["events"][first:] & event)
            return first + int(later[0]) if len(later) else None

        iteration = self._scan(find, [self], deadline)
        return None if iteration is None else position_of(iteration, phase)

    def next_visit(self, address: tuple[int, ...], position: int, deadline: float) -> int | None:
        """The next selection after this position that passes through the node with these values."""

        def find() -> int | None:
            for iteration in _iterations_through(address, self.history()):
                if position_of(iteration, Phase.SELECTION) > position:
                    return iteration
            return None

        iteration = self._scan(find, [self], deadline)
        return None if iteration is None else position_of(iteration, Phase.SELECTION)

    def first_difference(self, other: "Replay", deadline: float) -> int | None:
        """The first iteration that the two runs did differently, or that only one of them has."""
        return self._scan(lambda: self.known_difference(other), [self, other], deadline)

    def known_difference(self, other: "Replay", last: int = MAX_ITERATIONS) -> int | None:
        """The same, but only among the iterations up to `last` that have been surveyed."""
        ours = self.history()[: last + 1]
        theirs = other.history()[: last + 1]
        shared = min(len(ours), len(theirs))
        # Runs mostly part early, so they are compared a stretch at a time.
        for start in range(0, shared, _COMPARED_AT_ONCE):
            end = min(shared, start + _COMPARED_AT_ONCE)
            differing = np.flatnonzero(_comparable(ours[start:end]) != _comparable(theirs[start:end]))
            if len(differing) > 0:
                return start + int(differing[0])

        if len(ours) == len(theirs):
            return None
        shorter = self if len(ours) < len(theirs) else other
        return shared if shorter.is_complete else None

    @staticmethod
    def _scan(find: Callable[[], int | None], replays: list["Replay"], deadline: float) -> int | None:
        """Survey about twice as far each time, until `find` has an answer or the runs are over."""
        while True:
            complete = all(replay.is_complete for replay in replays)
            found = find()
            if found is not None or complete:
                return found
            reached = min((replay.surveyed for replay in replays if not replay.is_complete), default=0)
            try:
                for replay in replays:
                    replay.survey(2 * reached + _LEAST_SURVEY, deadline)
            except Pending as pending:
                raise Pending(pending.reached, max(replay.length for replay in replays)) from None

    def _keep_checkpoint(self, scout: Search) -> None:
        seconds_since_last = scout._seconds - self._checkpoints[-1]._seconds
        if scout.finished or seconds_since_last < self._spacing:
            return
        checkpoints = [*self._checkpoints, scout._fork()]
        # When they take too much memory, every other one goes, and later ones are twice as far apart.
        while len(checkpoints) > 2 and _bytes(checkpoints) > _CHECKPOINT_BYTES:
            checkpoints = checkpoints[::2]
            self._spacing *= 2
        self._checkpoints = checkpoints

    def _remember(self, search: Search) -> None:
        recent = [*self._recent, search][-_RECENT:]
        while len(recent) > 1 and _bytes(recent) > _CHECKPOINT_BYTES:
            del recent[0]
        self._recent = recent


def _iterations_through(address: tuple[int, ...], history: Array) -> Iterator[int]:
    """Those whose selection passes through the node with these values.

    A row only names the parent and value of its last node, so this follows the tree as it grew.
    """
    rows = history[1:]
    columns = zip(rows["events"].tolist(), rows["parent"].tolist(), rows["value"].tolist(), strict=True)
    matched_by_node: list[int] = []  # how many of the address's values lead to it, or _ELSEWHERE
    for iteration, (events, parent, value) in enumerate(columns, 1):
        if events & codes.RESTARTED:
            matched_by_node.clear()

        if parent == codes.NO_NODE:
            matched = 0
        else:
            matched = matched_by_node[parent]
            is_on_the_way = matched != _ELSEWHERE and matched < len(address)
            if is_on_the_way:
                matched = matched + 1 if value == address[matched] else _ELSEWHERE

        if events & codes.EXPANDED:
            matched_by_node.append(matched)
        if matched == len(address):
            yield iteration


def _comparable(rows: Array) -> Array:
    """A copy of these rows of a history without the event CUT, since a cut that discards nothing changes nothing."""
    copied = rows.copy()
    copied["events"] &= _ALL_EVENTS - codes.CUT
    return copied


def _bytes(searches: list[Search]) -> int:
    return sum(size_in_bytes(search._engine) for search in searches)
