"""Doing a study's runs on all cores, or on a Dask cluster. Runs come back as they end."""

import logging
import os
import pickle
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent import futures
from itertools import islice
from types import ModuleType
from typing import Any

from ..errors import InputError, excerpt
from ..search.engine.compiling import jit
from .parcels import Parcel, perform_sent
from .plan import Plan, Task
from .runs import HOW_TO_RESUME, Run, perform
from .workers import WorkerDied, Workers

_CONNECT_SECONDS = 10
_CHECK_SECONDS = 2
_ANSWER_SECONDS = 30
# Runs are handed out ahead of need, so that no worker waits for its next one. Over a network that takes more.
_AHEAD_PER_WORKER = 2
_AHEAD_PER_CLUSTER_THREAD = 4
_LEAST_AHEAD_ON_CLUSTER = 64


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # only the cores that this process may use
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def calls_python(plan: Plan) -> bool:
    if plan.formulas:
        return True
    return not all(jit.runs_in_parallel(problem.kernel) for problem in plan.instances.values())


def run_locally(plan: Plan, tasks: Iterable[Task], workers: int | None = None) -> Generator[Run, None, None]:
    """Compiled searches release the interpreter, so threads do. Those that call Python need processes."""
    if not workers:
        workers = cores()
    if calls_python(plan):
        return _run_in_processes(plan, tasks, workers)
    return _run_in_threads(plan, tasks, workers)


def _run_in_threads(plan: Plan, tasks: Iterable[Task], workers: int) -> Generator[Run, None, None]:
    pool = futures.ThreadPoolExecutor(workers)
    cancelled = threading.Event()

    def submit(task: Task) -> Any:
        return pool.submit(perform, task, plan.instances[task.instance], plan.exact_seconds, cancelled.is_set)

    try:
        yield from _as_they_end(tasks, submit, futures.wait, ahead=_AHEAD_PER_WORKER * workers)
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
            yield from _as_they_end(tasks, submit, futures.wait, ahead=_AHEAD_PER_WORKER * workers)
    except WorkerDied as death:
        raise InputError(f"{death} {HOW_TO_RESUME}") from None


def run_on_cluster(
    plan: Plan, tasks: Iterable[Task], scheduler: str, tell: Callable[[str], None] = print
) -> Generator[Run, None, None]:
    """Waits while there are no workers, since a cluster may still be starting them, and `tell`s the user so."""
    cluster = _Cluster(scheduler, tell)
    with cluster.client:
        try:
            yield from cluster.run(plan, tasks)
        except InputError:
            raise
        except Exception as error:  # Dask reports a lost connection by many types, plain Exception among them
            raise InputError(f"{cluster.explain(error)} {HOW_TO_RESUME}") from None


class _Cluster:
    """A connection to a Dask scheduler."""

    def __init__(self, scheduler: str, tell: Callable[[str], None]) -> None:
        self._dask = _import_dask()
        self._scheduler = scheduler
        self._tell = tell
        self._has_said_it_is_empty = False
        try:
            self.client = self._dask.Client(scheduler, timeout=_CONNECT_SECONDS)
        except (OSError, ValueError):
            raise InputError(f"No Dask scheduler answers at {scheduler}.") from None

    def run(self, plan: Plan, tasks: Iterable[Task]) -> Iterator[Run]:
        ahead = max(_LEAST_AHEAD_ON_CLUSTER, _AHEAD_PER_CLUSTER_THREAD * self._count_threads())
        parcels = {}
        for name, problem in plan.instances.items():
            parcel = Parcel.of(problem)
            # As a task rather than scattered data, so that the scheduler can rebuild it when a worker dies.
            parcels[name] = self.client.submit(Parcel, parcel.label, parcel.content, pure=False)

        def submit(task: Task) -> Any:
            parcel = parcels[task.instance]
            return self.client.submit(perform_sent, pickle.dumps(task), parcel, plan.exact_seconds, pure=False)

        yield from _as_they_end(tasks, submit, self._wait, ahead)

    def _wait(self, running: set[Any], return_when: str) -> Any:
        """Looks now and then whether the scheduler still answers, and still has workers."""
        while True:
            try:
                return self._dask.wait(running, _CHECK_SECONDS, return_when)
            except TimeoutError:
                self._count_threads()

    def _count_threads(self) -> int:
        """The user is told once each time that they run out."""
        threads_by_worker = self.client.nthreads(callback_timeout=_ANSWER_SECONDS)
        threads: int = sum(threads_by_worker.values())
        if threads > 0:
            self._has_said_it_is_empty = False
        elif not self._has_said_it_is_empty:
            self._tell(f"The scheduler has no workers. Waiting for one: start it with `dask worker {self._scheduler}`.")
            self._has_said_it_is_empty = True
        return threads

    def explain(self, error: Exception) -> str:
        error_type = type(error).__name__
        if self.client.status != "running" or isinstance(error, TimeoutError | self._dask.comm.CommClosedError):
            return f"The Dask scheduler at {self._scheduler} no longer answers."
        if isinstance(error, futures.CancelledError | self._dask.KilledWorker):
            return f"The cluster lost a run ({error_type})."
        return (
            f"The cluster could not do a run ({error_type}: {excerpt(error, length=120)}). "
            "Its scheduler and workers need the same mcts-viz as this machine."
        )


def _import_dask() -> ModuleType:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with `pip install distributed`, or in a checkout `make install`."
        ) from None
    # Dask logs a traceback for each of the faults that we explain in a sentence.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    return distributed


def _as_they_end(
    tasks: Iterable[Task], submit: Callable[[Task], Any], wait: Callable[..., Any], ahead: int
) -> Iterator[Run]:
    """Keeps `ahead` tasks submitted, for as long as there are that many."""
    waiting = iter(tasks)
    running: set[Any] = set()
    while True:
        room = ahead - len(running)
        for task in islice(waiting, room):
            running.add(submit(task))
        if not running:
            return
        done, running = wait(running, return_when="FIRST_COMPLETED")
        # Failures come last, so that they cost no finished run.
        for future in sorted(done, key=_has_failed):
            yield future.result()


def _has_failed(future: Any) -> bool:
    return future.exception() is not None
