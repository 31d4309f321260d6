"""Independent searches on one problem at once, which all stop when one has a proof."""

import math
import time
from collections.abc import Callable
from concurrent import futures
from ctypes import c_bool
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from ..errors import InputError
from ..quantities import Number
from ..search.engine.compiling import jit
from ..search.formula import Formula
from ..search.problem import Problem
from ..search.search import Search
from ..search.settings import Settings
from .workers import CONTEXT, Workers

Report = TypeVar("Report")
_LOOK_SECONDS = 0.02
_PATIENCE_SECONDS = 3  # for the others to stop once there is a proof
_worker_stop = c_bool()  # a worker process can be handed shared memory only when it starts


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
    enter: Callable[..., Entrant[Report]]
    if jit.runs_in_parallel(problem.kernel) and not isinstance(settings.policy, Formula):
        Search(problem, settings)  # makes any table once, and not in each thread
        stop = c_bool()
        pool = futures.ThreadPoolExecutor(workers)
        enter = partial(_enter, stop)
    else:
        stop = CONTEXT.RawValue(c_bool)
        pool = Workers(workers, prepare=partial(_start_worker, stop))
        enter = _enter_in_worker
    memory_each = memory_limit // workers
    seeded = [settings.replace(seed=settings.seed + worker) for worker in range(workers)]
    with pool:
        try:
            running = [pool.submit(enter, problem, own_settings, memory_each, report) for own_settings in seeded]
            winner = min(_finishers(running, stop, should_stop))
            return winner.report
        finally:
            stop.value = True


def _finishers(
    running: list[futures.Future[Entrant[Report]]], stop: c_bool, should_stop: Callable[[], bool]
) -> list[Entrant[Report]]:
    """A search whose class loops for ever does not stop when told. It must not cost the others' results."""
    entrants: list[Entrant[Report]] = []
    deadline = math.inf
    try:
        while len(entrants) < len(running) and time.monotonic() < deadline:
            done = futures.wait(running, _LOOK_SECONDS, futures.FIRST_EXCEPTION).done
            entrants = [future.result() for future in done]
            if should_stop():
                stop.value = True
            has_proof = any(not entrant.is_unproven for entrant in entrants)
            if has_proof:
                deadline = min(deadline, time.monotonic() + _PATIENCE_SECONDS)
    except KeyboardInterrupt:
        # A second Ctrl-C gives up on those still running. If some have finished, one of them wins.
        if not entrants or not should_stop():
            raise
    return entrants


def _start_worker(stop: c_bool) -> None:
    global _worker_stop
    _worker_stop = stop


def _enter_in_worker(
    problem: Problem, settings: Settings, memory_limit: int, report: Callable[[Search], Report]
) -> Entrant[Report]:
    return _enter(_worker_stop, problem, settings, memory_limit, report)


def _enter(
    stop: c_bool, problem: Problem, settings: Settings, memory_limit: int, report: Callable[[Search], Report]
) -> Entrant[Report]:
    search = Search(problem, settings, memory_limit=memory_limit)
    result = search.run(stop=lambda search: stop.value)
    if result.proven_optimal:
        stop.value = True
    return Entrant(
        is_unproven=not result.proven_optimal,
        cost=_cost(problem, result.objective),
        seed=settings.seed,
        report=report(search),
    )


def _cost(problem: Problem, objective: Number | None) -> Number:
    """Lower is better, whichever way the objective goes. No solution is worst."""
    if objective is None:
        return math.inf
    return -objective if problem.maximise else objective
