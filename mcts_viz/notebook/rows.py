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
    variants: str | int | Iterable[str | int] = ("classic", "paper", "tuned"),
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

    - `problems`: one problem, a list, or a dict by name.
    - `variants`: presets, each with any switches added or taken away, such as "paper-beam+restarts", or the
      numbers of the paper's 16 variants.
    - `seeds`: how many runs each variant gets on each problem.
    - `iterations`: the budget of a run.
    - `seconds`: if given, this is the budget instead.
    - `beam_widths`: how many nodes the beam keeps at each depth.
    - `policies`: names or functions that replace each variant's selection policy.
    - `baselines`: other methods to compare with, such as "greedy" or "exact".
    - `exact_seconds`: the time limit of the "exact" baseline.

    Budgets, widths, policies and baselines may each be one value or a list, and every combination is run. A row has
    instance, variant, seed, objective, gap (in percent), bound, proven_optimal, iterations, nodes and seconds.
    """
    if not isinstance(seeds, Integral):
        raise InputError(f"`seeds` must be their number, not {excerpt(seeds)}.")
    instances = _by_name(problems)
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
    return [_row(runs[task.key], analysis) for task in plan.tasks()]


def _by_name(problems: Any) -> dict[str, Problem]:
    if isinstance(problems, Mapping):
        return {str(name): as_problem(problem) for name, problem in problems.items()}
    # Not isinstance: a user's own class may be a NamedTuple.
    if type(problems) not in (list, tuple):
        problems = [problems]
    return named([as_problem(problem) for problem in problems])


def _row(run: Run, analysis: Analysis) -> dict[str, Any]:
    row = dict(vars(run))
    del row["improvements"]
    for name, fact in row.items():
        if isinstance(fact, Decimal):
            row[name] = float(fact)  # pandas would not take a column of decimals for numbers
    gap = analysis.gap(run.instance, run.objective)
    row["gap"] = gap if gap < math.inf else None
    return row


def _several(given: object) -> list[Any]:
    if given is None:
        return []
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    return list(given)


def _words(given: object) -> list[str]:
    """From a list, or from one text with commas or spaces."""
    text = " ".join(str(part) for part in _several(given))
    return text.replace(",", " ").split()
