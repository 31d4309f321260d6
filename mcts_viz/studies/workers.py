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
from typing import Any, TypeVar

from ..errors import InputError, Unrepeatable

Answer = TypeVar("Answer")
CONTEXT = multiprocessing.get_context("spawn")
_EXIT_SECONDS = 3


class WorkerDied(InputError):
    pass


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
            # A process that the user's code has started may keep the pipe open after the worker has died.
            while not self._pipe.poll(0.2):
                if not self._process.is_alive() and not self._pipe.poll():
                    raise EOFError
            answer, error, notes = self._pipe.recv()
        except (EOFError, OSError):
            raise WorkerDied(f"A worker process {self._how_it_died()}.") from None
        self.is_busy = False
        for note in notes:
            warnings.warn(note, Unrepeatable, stacklevel=1)
        if error:
            raise error
        return answer

    def _how_it_died(self) -> str:
        self._process.join(_EXIT_SECONDS)
        status = self._process.exitcode or 0
        if status >= 0:
            return f"ended in the middle of its work, with exit status {status}"
        if status == -signal.SIGKILL and _memory_kills() > self._memory_kills:
            return "was killed while the system was out of memory. Try fewer --workers"
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"

    def dismiss(self) -> None:
        """An idle one may finish its output and remove its files."""
        if self.is_busy:
            self._process.kill()
        else:
            with suppress(OSError):
                self._pipe.send(None)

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
                return int(line.split()[1])
    return 0


def _serve(pipe: Any, prepare: Callable[[], None] | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    notes: list[str] = []
    show_warning = warnings.showwarning

    def keep_note(message: Any, category: type[Warning], *place: Any) -> None:
        if category is Unrepeatable:
            notes.append(str(message))
        else:
            show_warning(message, category, *place)

    warnings.showwarning = keep_note  # type: ignore[assignment]
    if prepare:
        prepare()
    reply: tuple[Any, BaseException | None, list[str]]
    with suppress(EOFError, ConnectionError):
        while True:
            packed = pipe.recv_bytes()
            try:
                job = pickle.loads(packed)
                if job is None:
                    return
                reply = job(), None, notes
            except (Exception, KeyboardInterrupt) as error:
                error.add_note(f"In a worker process:\n{traceback.format_exc()}")
                reply = None, error, notes
            pipe.send(reply)
            notes.clear()


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
