"""Processes for work that calls users' Python. Unlike a thread, a process can be ended whatever it is doing."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from concurrent import futures
from contextlib import suppress
from functools import partial
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ..errors import InputError, Unrepeatable

Answer = TypeVar("Answer")
CONTEXT = multiprocessing.get_context("spawn")
_EXIT_SECONDS = 3
_LOOK_SECONDS = 0.2
_DISMISSAL = None  # sent in place of a job


class WorkerDied(InputError):
    pass


class _Reply(NamedTuple):
    """What a job returned or raised, and the `Unrepeatable` warnings that it gave."""

    answer: Any
    error: BaseException | None
    notes: list[str]


class _Worker:
    def __init__(self, prepare: Callable[[], None] | None) -> None:
        self.is_busy = True
        self._memory_kills = _memory_kills()
        self._pipe, far_end = CONTEXT.Pipe()
        self._process = CONTEXT.Process(target=_serve, args=(far_end, prepare))
        self._process.start()
        far_end.close()

    def call(self, job: Callable[[], Answer]) -> Answer:
        self.is_busy = True
        try:
            self._pipe.send(job)
            reply = self._receive()
        except (EOFError, OSError):
            raise WorkerDied(f"A worker process {self._how_it_died()}.") from None
        self.is_busy = False
        for note in reply.notes:
            warnings.warn(note, Unrepeatable, stacklevel=1)
        if reply.error:
            raise reply.error
        answer: Answer = reply.answer
        return answer

    def _receive(self) -> _Reply:
        # A process that the user's code has started may keep the pipe open after the worker has died.
        while not self._pipe.poll(_LOOK_SECONDS):
            if not self._process.is_alive() and not self._pipe.poll():
                raise EOFError
        reply: _Reply = self._pipe.recv()
        return reply

    def _how_it_died(self) -> str:
        self._process.join(_EXIT_SECONDS)
        status = self._process.exitcode or 0
        if status >= 0:
            return f"ended in the middle of its work, with exit status {status}"
        signal_number = -status  # that is how Python reports a signal
        if signal_number == signal.SIGKILL and _memory_kills() > self._memory_kills:
            return "was killed while the system was out of memory. Try fewer --workers"
        return f"was ended by signal {signal_number} ({signal.strsignal(signal_number)})"

    def dismiss(self) -> None:
        """An idle one may finish its output and remove its files."""
        if self.is_busy:
            self._process.kill()
        else:
            with suppress(OSError):
                self._pipe.send(_DISMISSAL)

    def wait(self) -> None:
        self._process.join(_EXIT_SECONDS)

    def kill(self) -> None:
        self._process.kill()
        self._process.join()


class Workers(futures.ThreadPoolExecutor):
    """Each thread hands its jobs to a process of its own, which first calls `prepare`. Shutting down ends them all."""

    def __init__(self, count: int, prepare: Callable[[], None] | None = None) -> None:
        super().__init__(count)
        self._prepare = prepare
        self._workers: dict[int, _Worker] = {}
        self._changing = threading.Lock()
        self._is_closed = False

    def submit(self, function: Callable[..., Answer], /, *arguments: Any, **keywords: Any) -> futures.Future[Answer]:
        return super().submit(self._hand_over, partial(function, *arguments, **keywords))

    def _hand_over(self, job: Callable[[], Answer]) -> Answer:
        thread = threading.get_ident()
        with self._changing:
            if self._is_closed:
                raise futures.CancelledError
            if thread not in self._workers:
                _shield_from_ctrl_c()
                self._workers[thread] = _Worker(self._prepare)
            self._workers[thread].is_busy = True
        return self._workers[thread].call(job)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._is_closed = True
        try:
            with self._changing:
                for worker in self._workers.values():
                    worker.dismiss()
            for worker in self._workers.values():
                worker.wait()
        finally:
            # Also after one more Ctrl-C.
            with self._changing:
                for worker in self._workers.values():
                    worker.kill()
        super().shutdown(wait, cancel_futures=True)


def _shield_from_ctrl_c() -> None:
    """A terminal sends Ctrl-C to workers too. A process inherits this thread's block, so it holds during start-up."""
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # first, because starting it lifts the block
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _memory_kills() -> int:
    """How many processes Linux has killed for lack of memory. Other systems do not tell."""
    with suppress(OSError):
        for line in Path("/proc/vmstat").read_text().splitlines():
            if line.startswith("oom_kill "):
                return int(line.removeprefix("oom_kill "))
    return 0


def _serve(pipe: Any, prepare: Callable[[], None] | None) -> None:
    """A worker process's whole life: one job after another, until it is dismissed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    notes = _collect_notes()
    if prepare:
        prepare()
    with suppress(EOFError, ConnectionError):
        while True:
            packed = pipe.recv_bytes()
            try:
                job = pickle.loads(packed)  # which may already run the user's code, and fail
                if job is _DISMISSAL:
                    return
                reply = _Reply(answer=job(), error=None, notes=notes)
            except (Exception, KeyboardInterrupt) as error:
                error.add_note(f"In a worker process:\n{traceback.format_exc()}")
                reply = _Reply(answer=None, error=error, notes=notes)
            pipe.send(reply)
            notes.clear()


def _collect_notes() -> list[str]:
    """From now on `Unrepeatable` warnings go into this list, for the parent to show."""
    notes: list[str] = []
    show_warning = warnings.showwarning

    def keep_note(message: Any, category: type[Warning], *place: Any) -> None:
        if category is Unrepeatable:
            notes.append(str(message))
        else:
            show_warning(message, category, *place)

    warnings.showwarning = keep_note  # type: ignore[assignment]
    return notes


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
