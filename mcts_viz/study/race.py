"""Independent searches on one problem at once, which all stop when one has a proof."""

import math
import multiprocessing
import threading
from collections.abc import Callable
from concurrent import futures
from typing import Any, Generic, NamedTuple, TypeVar

from ..errors import InputError
from ..quantities import Number
from ..search.engine.compiling import jit
from ..search.formula import Formula
from ..search.problem import Problem
from ..search.search import Search
from ..search.settings import Settings
from .executors import die_with_parent

Report = TypeVar("Report")
_LOOK_SECONDS = 0.02
_worker_stop: Any = None  # in a worker process, which cannot be handed an event with each task


class Entrant(NamedTuple, Generic[Report]):
    """The lowest one wins: a proof, then the best objective, then the lowest seed."""

    is_unproven: bool
    cost: Number
    seed: int
    report: Report


def race(
    problem: Problem,
    settings: Settings,
    workers: int,
    memory_limit: int,
    report: Callable[[Search], Report],
    should_stop: Callable[[], bool],
) -> Report:
    """The winner's report. The seeds count up from the settings' own, and the workers share the memory."""
    if problem.is_game:
        raise InputError(f"{problem.name} is a game, which has no best solution for workers to compete on.")
    pool: futures.Executor
    stop: Any
    if jit.runs_in_parallel(problem.kernel) and not isinstance(settings.policy, Formula):
        problem.prepared(problem.effective(settings))  # once, and not in each thread
        pool, stop = futures.ThreadPoolExecutor(workers), threading.Event()
        handed = stop
    else:
        context = multiprocessing.get_context("spawn")
        stop, handed = context.Event(), None
        pool = futures.ProcessPoolExecutor(workers, context, _start_worker, (stop,))
    seeded = [settings.replace(seed=settings.seed + worker) for worker in range(workers)]
    with pool:
        try:
            running = [pool.submit(_enter, problem, one, memory_limit // workers, report, handed) for one in seeded]
            while (waited := futures.wait(running, _LOOK_SECONDS, futures.FIRST_EXCEPTION)).not_done:
                if should_stop() or any(done.exception() for done in waited.done):
                    stop.set()
            return min(entrant.result() for entrant in running).report
        except futures.BrokenExecutor:
            raise InputError("A worker process died, perhaps for lack of memory. Try fewer --workers.") from None
        finally:
            stop.set()


def _start_worker(stop: Any) -> None:
    global _worker_stop
    _worker_stop = stop
    die_with_parent()


def _enter(
    problem: Problem, settings: Settings, memory_limit: int, report: Callable[[Search], Report], stop: Any
) -> Entrant[Report]:
    stop, search = stop or _worker_stop, Search(problem, settings, memory_limit=memory_limit)
    result = search.run(stop=lambda search: stop.is_set())
    if result.proven_optimal:
        stop.set()
    cost = math.inf if result.objective is None else -result.objective if problem.maximise else result.objective
    return Entrant(not result.proven_optimal, cost, settings.seed, report(search))
