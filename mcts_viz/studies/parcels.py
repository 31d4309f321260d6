"""Runs in other processes, which load each problem once and run the very code that the study read."""

import pickle
from collections import Counter
from typing import NamedTuple, Self
from uuid import uuid4

from ..caching import Cache
from ..errors import InputError
from ..registry.kind import storage_of
from ..search.formula import Formula
from ..search.problem import Problem
from ..sources.importer import IMPORTER
from .plan import Task
from .runs import Run, perform

# A cluster's worker outlives many studies, so it cannot keep all their problems.
_KEPT_BYTES = 2**28
_SMALLEST_BYTES = 2**18
_opened = Cache[tuple[Problem, int]](_KEPT_BYTES, lambda problem_and_size: problem_and_size[1])
_data_edits = Counter[str]()


class Parcel(NamedTuple):
    """A problem as bytes, so that what only passes it on, such as a Dask scheduler, runs none of the user's code."""

    label: str
    content: bytes

    @classmethod
    def of(cls, problem: Problem) -> Self:
        return cls(uuid4().hex, pickle.dumps(problem))

    def open(self) -> Problem:
        key = self.label, _data_edits[self.label]
        size = max(len(self.content), _SMALLEST_BYTES)
        return _opened.get(key, lambda: (pickle.loads(self.content), size))[0]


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
            if _has_its_data(problem):
                raise
        _data_edits[parcel.label] += 1


def _has_its_data(problem: Problem) -> bool:
    data = storage_of(problem).data()
    return data is None or data.is_intact()


def _perform_with_own_modules(task: Task, problem: Problem, exact_seconds: float) -> Run:
    policy = task.variant.settings and task.variant.settings.policy
    formula_code = policy.code if isinstance(policy, Formula) else None
    sources = [source for source in (formula_code, storage_of(problem).code()) if source]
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
