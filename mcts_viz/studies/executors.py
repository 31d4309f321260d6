"""Doing a study's runs on all cores, or on a Dask cluster. Runs come back as they end."""

import logging
import os
import pickle
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent import futures
from itertools import islice
from typing import Any

from ..errors import InputError, excerpt
from ..search.engine.compiling import jit
from .parcels import Parcel, perform_sent
from .plan import Plan, Task
from .runs import Run, perform
from .workers import WorkerDied, Workers

_CONNECT_SECONDS = 10
_CHECK_SECONDS = 2
_ANSWER_SECONDS = 30
_RESUME = "The finished runs are kept; the same command resumes."


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def calls_python(plan: Plan) -> bool:
    return bool(plan.formulas) or not all(jit.runs_in_parallel(problem.kernel) for problem in plan.instances.values())


def run_locally(plan: Plan, tasks: Iterable[Task], workers: int | None = None) -> Generator[Run, None, None]:
    """Compiled searches release the interpreter, so threads do. Those that call Python need processes."""
    run = _run_in_processes if calls_python(plan) else _run_in_threads
    return run(plan, tasks, workers or cores())


def _run_in_threads(plan: Plan, tasks: Iterable[Task], workers: int) -> Generator[Run, None, None]:
    pool, cancelled = futures.ThreadPoolExecutor(workers), threading.Event()

    def submit(task: Task) -> Any:
        return pool.submit(perform, task, plan.instances[task.instance], plan.exact_seconds, cancelled.is_set)

    try:
        yield from _as_they_end(tasks, submit, futures.wait, 2 * workers)
    finally:
        cancelled.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _run_in_processes(plan: Plan, tasks: Iterable[Task], workers: int) -> Generator[Run, None, None]:
    """Even for one worker, since nothing can end a thread in which a user's class loops."""
    parcels = {name: Parcel.of(problem) for name, problem in plan.instances.items()}

    def submit(task: Task) -> Any:
        return pool.submit(perform_sent, pickle.dumps(task), parcels[task.instance], plan.exact_seconds)

    try:
        with Workers(workers) as pool:
            yield from _as_they_end(tasks, submit, futures.wait, 2 * workers)
    except WorkerDied as death:
        raise InputError(f"{death} {_RESUME}") from None


def run_on_cluster(
    plan: Plan, tasks: Iterable[Task], scheduler: str, tell: Callable[[str], None] = print
) -> Generator[Run, None, None]:
    """Waits while there are no workers, since a cluster may still be starting them, and `tell`s the user so."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with `pip install distributed`, or in a checkout `make install`."
        ) from None
    # Dask logs a traceback for each of the faults that are reported below.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {scheduler}.") from None
    threads: int | None = None

    def count_threads() -> None:
        nonlocal threads
        before, threads = threads, sum(client.nthreads(callback_timeout=_ANSWER_SECONDS).values())
        if threads == 0 and before != 0:
            tell(f"The scheduler has no workers. Waiting for one: start it with `dask worker {scheduler}`.")

    def wait(running: set[Any], return_when: str) -> Any:
        while True:
            try:
                return distributed.wait(running, _CHECK_SECONDS, return_when)
            except TimeoutError:
                count_threads()

    def submit(task: Task) -> Any:
        return client.submit(perform_sent, pickle.dumps(task), parcels[task.instance], plan.exact_seconds, pure=False)

    with client:
        try:
            count_threads()
            # As tasks rather than scattered data, so that the scheduler can rebuild them when a worker dies.
            parcels = {
                name: client.submit(Parcel, *Parcel.of(problem), pure=False) for name, problem in plan.instances.items()
            }
            yield from _as_they_end(tasks, submit, wait, max(64, 4 * (threads or 0)))
        except InputError:
            raise
        except Exception as error:  # Dask reports a lost connection by many types, plain Exception among them
            if client.status != "running" or isinstance(error, TimeoutError | distributed.comm.CommClosedError):
                raise InputError(f"The Dask scheduler at {scheduler} no longer answers. {_RESUME}") from None
            if isinstance(error, futures.CancelledError | distributed.KilledWorker):
                raise InputError(f"The cluster lost a run ({type(error).__name__}). {_RESUME}") from None
            raise InputError(
                f"The cluster could not do a run ({type(error).__name__}: {excerpt(error, 120)}). "
                f"Its scheduler and workers need the same mcts-viz as this machine. {_RESUME}"
            ) from None


def _as_they_end(
    tasks: Iterable[Task], submit: Callable[[Task], Any], wait: Callable[..., Any], ahead: int
) -> Iterator[Run]:
    waiting, running = iter(tasks), set[Any]()
    while running := running | {submit(task) for task in islice(waiting, ahead - len(running))}:
        done, running = wait(running, return_when="FIRST_COMPLETED")
        # Failures come last, so that they cost no finished run.
        for future in sorted(done, key=lambda future: future.exception() is not None):
            yield future.result()
