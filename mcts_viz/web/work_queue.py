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
        self.outcome, (self.reached, self.wanted), self.ahead = job.outcome, job.progress, ahead
        self.note = job.note()

    def progress(self) -> dict[str, int | str]:
        """As the browser gets it."""
        counts: dict[str, int | str] = {"reached": self.reached, "wanted": self.wanted, "ahead": self.ahead}
        return counts | {"note": self.note} if self.note else counts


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
        self._work, self._throttle, self._slow_lane = work, throttle, slow_lane
        # Turns go by earliest deadline, so a new job comes soon, but cannot starve the older ones.
        self.deadline = time.monotonic() - _HEAD_START_SECONDS
        self.kept: dict[Any, Any] = {}
        self.outcome = futures.Future[Any]()
        self.lane, self.turns = Lane.NEW, 0
        self.progress = (0, 0)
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
        return call.report() if call and call.seconds >= NOTICE_SECONDS else ""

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
        self.deadline, self.turns = time.monotonic() + TURN_SECONDS, self.turns + 1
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
        gain = reached - self.progress[0]
        is_far = wanted == self.progress[1] and wanted - reached > _MOST_SHORT_TURNS * gain > 0
        if is_far or self.turns > _MOST_SHORT_TURNS:
            self.lane = self._slow_lane
        elif self.lane is Lane.NEW:
            self.lane = Lane.SHORT
        self.progress = (reached, wanted)


class WorkQueue:
    """One job has its turn at a time, not counting those that users' code holds up.

    Python waits at exit for a queue that `runs_a_solver`, since the process aborts if it ends inside one.
    """

    def __init__(self, throttle: Throttle, *, runs_a_solver: bool = False) -> None:
        self._throttle, self._runs_a_solver = throttle, runs_a_solver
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
                line = self._lines()[job.lane]
                raise Unfinished(job, line.index(job) if job in line[_PLACES[job.lane] :] else 0)
            if not isinstance(job.outcome.exception(), InputError | None):
                del self._jobs[key]  # asking again may go better
        value: Value = job.outcome.result()
        return value

    def _add(self, key: Hashable, job: Job) -> Job:
        self._jobs.pop(key, None)
        self._jobs[key] = job
        self._changed.notify()
        if not self._is_working:
            threading.Thread(target=self._work, daemon=not self._runs_a_solver).start()
            self._is_working = True
        return job

    def _lines(self) -> dict[Lane, list[Job]]:
        waiting = [job for job in self._jobs.values() if not job.outcome.done() and not self._is_held_up(job)]
        return {lane: [job for job in waiting if job.lane is lane] for lane in Lane}

    def _is_held_up(self, job: Job) -> bool:
        return self._turns[job].is_aside if job in self._turns else job.cause_of_delay() is not None

    def _work(self) -> None:
        with self._changed:
            while True:
                self._watch()
                self._jobs = {key: job for key, job in self._jobs.items() if job in self._turns or not job.is_abandoned}
                if all(turn.is_aside for turn in self._turns.values()):
                    if not (self._jobs or self._turns) or not threading.main_thread().is_alive():
                        break
                    if job := self._next_job():
                        job.turn = self._turns[job] = Turn(partial(self._take_turn, job), self._call_limit)
                        job.turn.start()
                self._changed.wait(_LOOK_SECONDS)
            self._is_working = False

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

    def _next_job(self) -> Job | None:
        """Of the jobs under way, the one whose last turn is longest ago."""
        under_way = [job for lane, line in self._lines().items() for job in line[: _PLACES[lane]]]
        for job in self._jobs.values():
            is_cheap_to_keep = not job.outcome.done() and job.progress[0] <= _MOST_WAITING_ITERATIONS
            if job not in under_way and job not in self._turns and not is_cheap_to_keep:
                job.kept.clear()
        return min(under_way, key=lambda job: job.deadline, default=None)
