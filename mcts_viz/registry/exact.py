"""Exact solutions by OR-Tools' CP-SAT, on one core and within a time limit."""

import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent import futures
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, TypeVar

from ..errors import InputError
from ..stopping import Stop, never
from .outcome import Outcome
from .wording import P

_POLL_SECONDS = 0.02
_PARTS_BETWEEN_POLLS = 50

Part = TypeVar("Part")


class _Stopped(Exception):
    """The caller asked to stop while the model was being built."""


class Found(NamedTuple):
    """In the kernel's units. `starts` are a schedule's, if it need not be the one that the tree makes of `values`."""

    objective: int
    values: tuple[int, ...]
    starts: Sequence[int] = ()


ValuesOf = Callable[[Sequence[Any]], tuple[int, ...]]  # the solver's values of these variables of the model


@dataclass(frozen=True)
class ExactModel(Generic[P]):
    """`build` fills a `CpModel`, hinted with the feasible `start`, and returns the way to read a solution off it."""

    start: Callable[[P], tuple[int, ...]]
    build: Callable[[Any, P, tuple[int, ...], Stop], Callable[[ValuesOf], Found]]


def solve_exactly(problem: P, exact: ExactModel[P], seconds: float, stop: Stop = never) -> Outcome:
    """The best solution found and the bound proved. They are equal only if the proof finished.

    The solver is handed a feasible solution to start from, and the result is never worse than that.
    """
    try:
        from ortools.sat.python import cp_model
    except ImportError:
        raise InputError(
            "Exact solutions need OR-Tools. Install it with `pip install ortools`, or in a checkout `make install`."
        ) from None
    model = cp_model.CpModel()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    solver.parameters.absolute_gap_limit = 0  # the default compares floats, which large sums outgrow
    solver.parameters.catch_sigint_signal = False  # its handler swallows Ctrl-C, and aborts on any other thread

    start = exact.start(problem)
    start_objective = problem.raw_objective(start)
    given = Outcome(problem.number(start_objective), start)
    try:
        read = exact.build(model, problem, start, stop)
    except _Stopped:
        return given
    status = _solve(solver, model, stop)
    if status == cp_model.MODEL_INVALID:
        raise InputError("These numbers are too large for OR-Tools.")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return given

    found = read(lambda variables: tuple(int(solver.value(variable)) for variable in variables))
    bound = found.objective
    if status != cp_model.OPTIMAL:
        bound = abs(solver.response_proto.inner_objective_lower_bound)  # inside, it negates what it maximises

    # The solver may pass over its hint.
    is_worse = found.objective < start_objective if problem.maximise else found.objective > start_objective
    if is_worse:
        return replace(given, bound=problem.number(bound))
    starts = tuple(map(problem.number, found.starts)) if found.starts else None
    return Outcome(problem.number(found.objective), found.values, problem.number(bound), starts)


def _solve(solver: Any, model: Any, stop: Stop) -> Any:
    """On a thread of its own, so that this one can still hear Ctrl-C and ask `stop`."""
    solving = futures.Future[Any]()

    def solve() -> None:
        try:
            solving.set_result(solver.solve(model))
        except BaseException as error:
            solving.set_exception(error)

    # No daemon: the process aborts if Python ends while the solver is running.
    thread = threading.Thread(target=solve, daemon=False)
    try:
        thread.start()
        while True:
            futures.wait([solving], _POLL_SECONDS)
            if solving.done() or stop():
                break
    finally:
        # Repeated, because a solver that has not quite started misses the request.
        while thread.is_alive() and not solving.done():
            solver.stop_search()
            futures.wait([solving], _POLL_SECONDS)
    return solving.result()


def stoppable(parts: Iterable[Part], stop: Stop) -> Iterator[Part]:
    """A large model takes seconds to build."""
    for count, part in enumerate(parts):
        if count % _PARTS_BETWEEN_POLLS == 0 and stop():
            raise _Stopped
        yield part
