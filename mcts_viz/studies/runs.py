"""One run of a study: doing it, and its row in runs.csv."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from decimal import Decimal

from ..errors import InputError
from ..formats.spreadsheet import csv_text, unguarded
from ..limits import TREE_BYTES
from ..quantities import Number
from ..registry.baselines import baseline
from ..registry.outcome import Outcome
from ..search.problem import Problem
from ..search.result import Result
from ..search.search import Search
from ..stopping import Stop, never
from .plan import Key, Task

# Past this, a row per iteration takes too much memory, and improvements are sampled as the run goes.
_MOST_RECORDED = 1_000_000
_FIRST_ROW_LINE = 2  # the header is line 1
HOW_TO_RESUME = "The finished runs are kept; the same command resumes."


@dataclass(frozen=True)
class Run:
    """`objective` is None if nothing feasible was found. `improvements` are (iteration, objective) pairs."""

    instance: str
    variant: str
    seed: int | None
    objective: Number | None
    bound: Number | None
    proven_optimal: bool
    iterations: int
    nodes: int
    seconds: float
    improvements: tuple[tuple[int, Number], ...]

    @property
    def key(self) -> Key:
        return self.instance, self.variant, self.seed


HEADER = csv_text([[field.name for field in fields(Run)]])


def perform(
    task: Task,
    problem: Problem,
    exact_seconds: float,
    cancelled: Stop = never,
    memory_limit: int = TREE_BYTES,
) -> Run:
    settings = task.variant.settings
    if settings is None:
        return _row(task, baseline(problem, task.variant.name, seconds=exact_seconds, stop=cancelled))

    record = settings.seconds is None and settings.iterations <= _MOST_RECORDED
    search = Search(problem, settings.updated({"seed": task.seed}), record=record, memory_limit=memory_limit)
    sampled: dict[int, Number] = {}

    def look(search: Search) -> bool:
        if not record:
            best = search.best
            if best:
                sampled[best.iteration] = best.objective
        return cancelled()

    result = search.run(stop=look)
    improvements = tuple(search.history() if record else sampled.items())
    return replace(_row(task, result), iterations=result.iterations, nodes=result.nodes, improvements=improvements)


def _row(task: Task, found: Result | Outcome) -> Run:
    return Run(
        instance=task.instance,
        variant=task.variant.name,
        seed=task.seed,
        objective=found.objective,
        bound=found.bound,
        proven_optimal=found.proven_optimal,
        iterations=0,
        nodes=0,
        seconds=round(found.seconds, 6),
        improvements=(),
    )


def to_csv(runs: Iterable[Run]) -> str:
    """Rows without the header."""
    return csv_text(_cells(run) for run in runs)


def _cells(run: Run) -> Iterable[object]:
    cells = dict(vars(run))
    cells["improvements"] = " ".join(f"{iteration}={objective}" for iteration, objective in run.improvements)
    return cells.values()


def from_csv(text: str) -> list[Run]:
    if not text.startswith(HEADER):
        raise InputError("Line 1: this is not the header of a study's runs.csv.")
    headings, *rows = csv.reader(io.StringIO(text))
    runs = []
    for line, cells in enumerate(rows, _FIRST_ROW_LINE):
        try:
            row = dict(zip(headings, cells, strict=True))
            runs.append(_run_in(row))
        except (ValueError, ArithmeticError):
            raise InputError(
                f"Line {line}: this row of runs.csv is damaged. Delete it, and its run is repeated."
            ) from None
    return runs


def _run_in(row: dict[str, str]) -> Run:
    points = (point.split("=") for point in row["improvements"].split())
    return Run(
        instance=unguarded(row["instance"]),
        variant=unguarded(row["variant"]),
        seed=int(row["seed"]) if row["seed"] else None,
        objective=_number(row["objective"]) if row["objective"] else None,
        bound=_number(row["bound"]) if row["bound"] else None,
        proven_optimal=row["proven_optimal"] == "true",
        iterations=int(row["iterations"]),
        nodes=int(row["nodes"]),
        seconds=float(row["seconds"]),
        improvements=tuple((int(iteration), _number(value)) for iteration, value in points),
    )


def _number(text: str) -> Number:
    return int(text) if text.lstrip("-").isdigit() else Decimal(text)
