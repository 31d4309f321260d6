"""A study from Python."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from decimal import Decimal
from numbers import Integral
from typing import Any

from ..errors import InputError, excerpt
from ..limits import EXACT_SECONDS
from ..protocols import OwnProblem, SelectionFormula
from ..registry.kind import as_problem
from ..registry.warmup import warm_up
from ..search.formula import Formula
from ..search.problem import Problem
from ..studies.executors import calls_python, run_locally
from ..studies.plan import Plan, make_variants, named
from ..studies.runs import Run, perform
from ..studies.statistics import Analysis


def study(
    problems: Problem | OwnProblem | Sequence[Problem | OwnProblem] | Mapping[Any, Problem | OwnProblem],
    variants: str | Iterable[str] = ("classic", "paper", "tuned"),
    *,
    seeds: int = 10,
    iterations: int | Iterable[int] = 2_000,
    seconds: float | Iterable[float] = (),
    beam_widths: int | Iterable[int] = 10,
    policies: str | SelectionFormula | Iterable[str | SelectionFormula] = (),
    baselines: str | Iterable[str] = (),
    exact_seconds: float = EXACT_SECONDS,
) -> list[dict[str, Any]]:
    """Run each variant on each problem and seed, as `mcts-viz study` does. `pandas.DataFrame` takes the rows.

    `problems` is one problem, a list, or a dict by name. All that may be a list may also be a single value. A row
    has instance, variant, seed, objective, gap (in percent), bound, proven_optimal, iterations, nodes and seconds.
    """
    if not isinstance(seeds, Integral):
        raise InputError(f"`seeds` must be their number, not {excerpt(seeds)}.")
    if isinstance(problems, Mapping):
        instances = {str(name): as_problem(problem) for name, problem in problems.items()}
    else:
        instances = named(list(map(as_problem, _several(problems) if type(problems) in (list, tuple) else [problems])))
    chosen = make_variants(
        _words(variants),
        _words(baselines),
        beam_width=_several(beam_widths),
        policy=[Formula(policy) if callable(policy) else policy for policy in _several(policies)],
        iterations=[] if _several(seconds) else _several(iterations),
        seconds=_several(seconds),
    )
    plan = Plan(instances, chosen, int(seeds), exact_seconds)
    warm_up(list(instances.values()))
    if calls_python(plan):
        # Other processes could not import what a cell defines, and Stop reaches only this thread.
        runs = {task.key: perform(task, instances[task.instance], exact_seconds) for task in plan.tasks()}
    else:
        with closing(run_locally(plan, plan.tasks())) as finished:
            runs = {run.key: run for run in finished}
    analysis = Analysis(plan, list(runs.values()))

    def row(run: Run) -> dict[str, Any]:
        gap = analysis.gap(run.instance, run.objective)
        facts = {name: float(fact) if isinstance(fact, Decimal) else fact for name, fact in vars(run).items()}
        del facts["improvements"]
        return facts | {"gap": gap if gap < math.inf else None}

    return [row(runs[task.key]) for task in plan.tasks()]


def _several(given: object) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _words(given: object) -> list[str]:
    return [word for part in _several(given) for word in str(part).replace(",", " ").split()]
