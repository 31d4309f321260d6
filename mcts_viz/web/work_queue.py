"""Heavy work, done on a thread apart from the requests that ask for it.

Equal work has an equal key and is done once. A request waits a moment for the result, and is otherwise told to
ask again. Work that nobody asks for any more is dropped. Users' code runs only here, under watch.
"""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent import futures
from contextlib import suppress
from enum import Enum, auto
from functools import partial
from typing import Any, TypeVar

from ..errors import InputError
from ..search.engine.compiling.machine_code import WAITING_NOTE, is_anything_awaited
from ..search.replay import Pending
from .throttle import Throttle
from .watch import NOTICE_SECONDS, HeldUp, Turn, call_limit

Value = TypeVar("Value")

PATIENCE_SECONDS = 0.4
TURN_SECONDS = 0.05
ABANDONED_SECONDS = 4.0
_LOOK_SECONDS = 0.05
_HEAD_START_SECONDS = 0.5
_MOST_SHORT_TURNS = 20
# A job that must wait in line with more than this leaves its run to the cache, which may evict it.
_MOST_WAITING_ITERATIONS = 100_000


class Lane(Enum):
    """Jobs stand in line by how long they have proved to be, so that a short one never waits for a long one to end."""

    NEW = auto()
    SHORT = auto()
    LONG = auto()
    BACKGROUND = auto()


# How many jobs of a lane are under way at once. The rest wait in line, so that the trees of these few fit in memory.
_PLACES = {Lane.NEW: 1, Lane.SHORT: 1, Lane.LONG: 2, Lane.BACKGROUND: 1}


class Unfinished(Exception):
    """`reached` and `wanted` are iterations, both 0 if unknown. `ahead` is the place in line, 0 once under way.

    `note` says where users' code has been for long, if it has.
    """

    def __init__(self, job: "Job", ahead: int) -> None:
        super().__init__("The work is still in its queue.")
        self.outcome = job.outcome
        self.reached = job.reached
        self.wanted = job.wanted
        self.ahead = ahead
        self.note = job.note()

    def explanation(self) -> str:
        """Why the work makes no progress, if that is known."""
        if not self.note and is_anything_awaited():
            return WAITING_NOTE
        return self.note

    def progress(self) -> dict[str, int | str]:
        """As the browser gets it."""
        progress: dict[str, int | str] = {"reached": self.reached, "wanted": self.wanted, "ahead": self.ahead}
        if explanation := self.explanation():
            progress["note"] = explanation
        return progress


def patiently(ask: Callable[[], Value], seconds: float = PATIENCE_SECONDS) -> Value:
    """Asks again when the work that `ask` needs is done. After `seconds`, lets Unfinished through.

    It does so sooner if there is a note, so that a call which never returns keeps no request's thread.
    """
    started = time.monotonic()
    while True:
        try:
            return ask()
        except Unfinished as unfinished:
            waited = time.monotonic() - started
            if waited >= seconds or (unfinished.note and waited >= PATIENCE_SECONDS):
                raise
            outcome = unfinished.outcome
        futures.wait([outcome], min(seconds - waited, PATIENCE_SECONDS))


class Job:
    """`work` is called with this job for one turn after another, until it raises no `Pending`.

    It should raise that at `deadline`, and may leave its progress in `kept`. Work that cannot be resumed takes one
    long turn instead, and asks `should_stop` as it goes.
    """

    def __init__(self, work: Callable[["Job"], Any], throttle: Throttle, slow_lane: Lane) -> None:
        self._work = work
        self._throttle = throttle
        self._slow_lane = slow_lane
        # Turns go by earliest deadline, so a new job comes soon, but cannot starve the older ones.
        self.deadline = time.monotonic() - _HEAD_START_SECONDS
        self.kept: dict[Any, Any] = {}
        self.outcome = futures.Future[Any]()
        self.lane = Lane.NEW
        self.turns = 0
        # In iterations, as its last turn reported them.
        self.reached = 0
        self.wanted = 0
        self.turn: Turn | None = None  # the latest
        self.wanted_until = time.monotonic() + ABANDONED_SECONDS

    @property
    def is_abandoned(self) -> bool:
        return time.monotonic() > self.wanted_until or not threading.main_thread().is_alive()

    def cause_of_delay(self) -> Turn | None:
        return self.turn.cause_of_delay() if self.turn else None

    def note(self) -> str:
        cause = self.cause_of_delay()
        call = cause.call if cause else None
        if call is None or call.seconds < NOTICE_SECONDS:
            return ""
        return call.report()

    def should_stop(self) -> bool:
        """Also lets light steps pass."""
        self._throttle.give_way()
        if self.turn:
            self.turn.checked_in = time.monotonic()
        if self.is_abandoned:
            self.outcome.cancel()  # what is cut short must reach nobody
        return self.outcome.cancelled()

    def take_turn(self) -> None:
        if self.should_stop():
            return
        self.deadline = time.monotonic() + TURN_SECONDS
        self.turns += 1
        try:
            value = self._work(self)
        except HeldUp:
            pass  # the queue waits with its next turn
        except Pending as pending:
            self._change_lane(pending.reached, pending.wanted)
        except BaseException as error:  # users' own problems run here, and may raise anything
            verdict = self.turn.verdict if self.turn else ""
            self.fail(InputError(verdict) if verdict else error)
        else:
            with suppress(futures.InvalidStateError):  # it was cancelled or given up
                self.outcome.set_result(value)

    def fail(self, error: BaseException) -> None:
        with suppress(futures.InvalidStateError):
            self.outcome.set_exception(error)

    def _change_lane(self, reached: int, wanted: int) -> None:
        # The pace is known only from two turns towards the same goal.
        gain = reached - self.reached
        has_a_pace = wanted == self.wanted and gain > 0
        is_far = has_a_pace and wanted - reached > _MOST_SHORT_TURNS * gain
        if is_far or self.turns > _MOST_SHORT_TURNS:
            self.lane = self._slow_lane
        elif self.lane is Lane.NEW:
            self.lane = Lane.SHORT
        self.reached = reached
        self.wanted = wanted


class WorkQueue:
    """One job has its turn at a time, not counting those that users' code holds up.

    Python waits at exit for a queue that `runs_a_solver`, since the process aborts if it ends inside one.
    """

    def __init__(self, throttle: Throttle, *, runs_a_solver: bool = False) -> None:
        self._throttle = throttle
        self._runs_a_solver = runs_a_solver
        self._jobs: dict[Hashable, Job] = {}  # in order of arrival
        self._turns: dict[Job, Turn] = {}  # those that have not ended
        self._endless: dict[Hashable, str] = {}  # why a job was stopped, so that it is not tried again
        self._call_limit = call_limit()
        self._changed = threading.Condition()
        self._is_working = False

    def __contains__(self, key: Hashable) -> bool:
        return key in self._jobs

    def result(self, key: Hashable, work: Callable[[Job], Value], lane: Lane = Lane.LONG) -> Value:
        """What `work` returned or raised, or else Unfinished, at once. `lane` is for a job that proves slow."""
        with self._changed:
            if key in self._endless:
                raise InputError(self._endless[key])
            job = self._jobs.get(key)
            if job is None or job.outcome.cancelled():
                job = self._add(key, Job(work, self._throttle, lane))
            if not job.outcome.done() or job.outcome.cancelled():
                job.wanted_until = time.monotonic() + ABANDONED_SECONDS
                self._keep_working()
                raise Unfinished(job, self._place_in_line(job))
            error = job.outcome.exception()
            if error is not None and not isinstance(error, InputError):
                del self._jobs[key]  # asking again may go better
        value: Value = job.outcome.result()
        return value

    def _add(self, key: Hashable, job: Job) -> Job:
        self._jobs.pop(key, None)
        self._jobs[key] = job
        self._changed.notify()
        return job

    def _keep_working(self) -> None:
        """The queue's thread ends when it is idle. If a fault ends it, its jobs must not wait for ever either."""
        if not self._is_working:
            threading.Thread(target=self._work, daemon=not self._runs_a_solver).start()
            self._is_working = True

    def _lines(self) -> dict[Lane, list[Job]]:
        waiting = [job for job in self._jobs.values() if not job.outcome.done() and not self._is_held_up(job)]
        return {lane: [job for job in waiting if job.lane is lane] for lane in Lane}

    def _place_in_line(self, job: Job) -> int:
        line = self._lines()[job.lane]
        waiting = line[_PLACES[job.lane] :]
        return line.index(job) if job in waiting else 0

    def _is_held_up(self, job: Job) -> bool:
        if job in self._turns:
            return self._turns[job].is_aside
        return job.cause_of_delay() is not None

    def _work(self) -> None:
        """The queue's own thread. It ends when there is nothing left to do or to watch."""
        with self._changed:
            try:
                self._give_turns()
            finally:
                self._is_working = False

    def _give_turns(self) -> None:
        while True:
            self._watch()
            self._drop_abandoned_jobs()
            is_free = all(turn.is_aside for turn in self._turns.values())
            if is_free:
                is_empty = not self._jobs and not self._turns
                if is_empty or not threading.main_thread().is_alive():
                    return
                self._start_next_turn()
            self._changed.wait(_LOOK_SECONDS)

    def _drop_abandoned_jobs(self) -> None:
        for key, job in list(self._jobs.items()):
            if job.is_abandoned and job not in self._turns:
                del self._jobs[key]

    def _start_next_turn(self) -> None:
        """Of the jobs under way, it goes to the one whose last turn is longest ago."""
        under_way = []
        for lane, line in self._lines().items():
            under_way += line[: _PLACES[lane]]
        self._free_memory(under_way)
        if not under_way:
            return
        job = min(under_way, key=lambda job: job.deadline)
        job.turn = Turn(partial(self._take_turn, job), self._call_limit)
        self._turns[job] = job.turn
        job.turn.start()

    def _free_memory(self, under_way: list[Job]) -> None:
        for job in self._jobs.values():
            is_cheap_to_keep = not job.outcome.done() and job.reached <= _MOST_WAITING_ITERATIONS
            if job not in under_way and job not in self._turns and not is_cheap_to_keep:
                job.kept.clear()

    def _take_turn(self, job: Job) -> None:
        try:
            job.take_turn()
        finally:
            with self._changed:
                del self._turns[job]
                self._changed.notify()

    def _watch(self) -> None:
        """Fail the jobs that wait for a call which was given up, and remember those that made an endless one."""
        for turn in self._turns.values():
            turn.look()
        for key, job in self._jobs.items():
            cause = None if job.outcome.done() else job.cause_of_delay()
            if cause and cause.verdict:
                job.fail(InputError(cause.verdict))
            if job.turn and job.turn.was_interrupted and job.outcome.done() and not job.outcome.cancelled():
                error = job.outcome.exception()
                if isinstance(error, InputError):
                    self._endless[key] = str(error)
