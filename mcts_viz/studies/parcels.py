"""Runs in other processes, which load each problem once and run the very code that the study read."""

import pickle
from collections import Counter
from typing import NamedTuple, Self
from uuid import uuid4

from ..caching import Cache
from ..errors import InputError
from ..limits import KILOBYTE, MEGABYTE
from ..registry.kind import storage_of
from ..search.formula import Formula
from ..search.problem import Problem
from ..sources.importer import IMPORTER
from ..sources.source import Source
from .plan import Task
from .runs import Run, perform

# A cluster's worker outlives many studies, so it cannot keep all their problems.
_KEPT_BYTES = 256 * MEGABYTE
_SMALLEST_BYTES = 256 * KILOBYTE


class _Opened(NamedTuple):
    problem: Problem
    size: int


_opened = Cache[_Opened](_KEPT_BYTES, size=lambda opened: opened.size)
_data_edits = Counter[str]()  # by a parcel's label. It is part of the cache's key, so one more opens the parcel anew


class Parcel(NamedTuple):
    """A problem as bytes, so that what only passes it on, such as a Dask scheduler, runs none of the user's code."""

    label: str
    content: bytes

    @classmethod
    def of(cls, problem: Problem) -> Self:
        return cls(uuid4().hex, pickle.dumps(problem))

    def open(self) -> Problem:
        key = self.label, _data_edits[self.label]
        return _opened.get(key, self._unpack).problem

    def _unpack(self) -> _Opened:
        return _Opened(pickle.loads(self.content), size=max(len(self.content), _SMALLEST_BYTES))


def perform_sent(pickled_task: bytes, parcel: Parcel, exact_seconds: float) -> Run:
    """A class may read its data file at any time. After an edit, it is built again from a copy of the old one."""
    while True:
        problem = parcel.open()
        try:
            if _has_its_data(problem):
                run = _perform_with_own_modules(pickle.loads(pickled_task), problem, exact_seconds)
                if _has_its_data(problem):
                    return run
        except InputError:
            # If the data was edited meanwhile, that may be the cause, and the run gets another try.
            if _has_its_data(problem):
                raise
        _data_edits[parcel.label] += 1


def _has_its_data(problem: Problem) -> bool:
    data = storage_of(problem).data()
    return data is None or data.is_intact()


def _perform_with_own_modules(task: Task, problem: Problem, exact_seconds: float) -> Run:
    sources = _own_code(task, problem)
    with IMPORTER.lock:
        for source in sources:
            source.install()
        replacements = IMPORTER.replacements
    run = perform(task, problem, exact_seconds)
    if sources and IMPORTER.replacements != replacements:
        raise InputError(
            "Another study is using the same worker with other modules of the same names. "
            "The finished runs are kept; the same command resumes when that study is over."
        )
    return run


def _own_code(task: Task, problem: Problem) -> list[Source]:
    """The user's formula and class, as far as this run has them."""
    sources = []
    settings = task.variant.settings
    if settings and isinstance(settings.policy, Formula) and settings.policy.code:
        sources.append(settings.policy.code)
    if class_code := storage_of(problem).code():
        sources.append(class_code)
    return sources
