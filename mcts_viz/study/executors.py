"""Doing a study's runs on all cores, or on a Dask cluster. Runs come back as they end."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from itertools import islice
from typing import Any

from ..errors import InputError
from ..search.engine import jit
from ..search.problem import Problem
from .plan import Plan, Task
from .runs import Run, perform


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(plan: Plan, tasks: Iterable[Task], workers: int | None = None) -> Iterator[Run]:
    """Compiled searches release the interpreter, so threads do. Uncompiled ones need processes."""
    workers = workers or cores()
    cancelled = threading.Event()
    threaded = workers == 1 or all(jit.is_compilable(problem.kernel) for problem in plan.instances.values())
    pool: futures.Executor
    if threaded:
        pool = futures.ThreadPoolExecutor(workers)
    else:
        pool = futures.ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _die_with_parent)

    def submit(task: Task) -> Any:
        return pool.submit(
            perform,
            task,
            plan.instances[task.instance],
            plan.exact_seconds,
            cancelled.is_set if threaded else bool,
        )

    try:
        yield from _as_they_end(tasks, submit, futures.wait, 2 * workers)
    finally:
        cancelled.set()
        pool.shutdown(wait=False, cancel_futures=True)
        for child in () if threaded else multiprocessing.active_children():
            child.terminate()


def run_on_cluster(plan: Plan, tasks: Iterable[Task], scheduler: str) -> Iterator[Run]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with `pip install distributed`, or in a checkout `make install`."
        ) from None
    try:
        client = distributed.Client(scheduler, timeout=10)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {scheduler}.") from None

    with client:
        # As tasks rather than scattered data, so that the scheduler can rebuild them when a worker dies.
        problems = {name: client.submit(_itself, problem, pure=False) for name, problem in plan.instances.items()}

        def submit(task: Task) -> Any:
            return client.submit(perform, task, problems[task.instance], plan.exact_seconds, pure=False)

        try:
            yield from _as_they_end(tasks, submit, distributed.wait, max(64, 4 * sum(client.nthreads().values())))
        except (futures.CancelledError, distributed.KilledWorker) as error:
            raise InputError(
                f"The cluster lost a run ({type(error).__name__}). Run the command again to resume."
            ) from None


def _as_they_end(
    tasks: Iterable[Task], submit: Callable[[Task], Any], wait: Callable[..., Any], ahead: int
) -> Iterator[Run]:
    waiting, running = iter(tasks), set[Any]()
    while running := running | {submit(task) for task in islice(waiting, ahead - len(running))}:
        done, running = wait(running, return_when="FIRST_COMPLETED")
        for future in done:
            yield future.result()


def _itself(problem: Problem) -> Problem:
    return problem


def _die_with_parent() -> None:
    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
