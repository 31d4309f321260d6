"""The targets on hard knapsacks and ships of real size, and how much of each result is owed to the tree."""

import time
from collections.abc import Iterator
from fractions import Fraction
from statistics import fmean
from typing import Any

from mcts_viz import Search
from mcts_viz.search.engine.arrays import Engine
from mcts_viz.search.engine.compiling.machine_code import machine_code
from mcts_viz.search.engine.kernel import Kernel
from mcts_viz.search.engine.phases import is_allowed, keep_as_best, rule_for
from mcts_viz.search.engine.random import random_below

from .checks import checked_objective
from .quality import Sets, baseline_objective, solved
from .tables import mean, show


def _roll_out(engine: Engine, kernel: Kernel, times: int) -> None:
    """Each from a random child of the root, because a rollout from the root itself is never varied."""
    progress = engine.progress
    engine.options.detailed = False
    for _ in range(times):
        kernel.start(engine.state)
        value = random_below(engine.random, len(engine.domain))
        while not is_allowed(rule_for(engine, kernel, 0, value), True):
            value = random_below(engine.random, len(engine.domain))
        kernel.apply(engine.state, 0, value)
        engine.values[0] = value
        progress.rollout_depth = kernel.complete(engine, 1)
        progress.cost = engine.options.sense * kernel.objective(engine.state)
        progress.iteration += 1
        if kernel.is_feasible(engine.state) and progress.cost < progress.best:
            keep_as_best(engine)


def without_tree(problem: Any, seconds: float) -> Any:
    """The best of tuned's own rollouts in this time, their tables included."""
    search = Search(problem, "tuned")
    engine, kernel = search._engine, search._prepared.kernel
    code = machine_code(_roll_out, kernel, engine, kernel, 0)
    roll_out = code.wait() if code else _roll_out
    roll_out(engine, kernel, 0)
    search.run(until=1)
    engine, deadline = search._engine, time.perf_counter() + seconds - search._seconds
    while time.perf_counter() < deadline and engine.progress.best > engine.options.root_bound:
        roll_out(engine, kernel, 100)
    return search.best and checked_objective(problem, search.best.solution)


def shares(sets: Sets, seconds: float) -> None:
    def row(name: str, problems: list[Any]) -> list[str]:
        # The paper's greedy rule, kept to feasible cranes so that every instance has a result.
        greedy: list[Any] = [
            solved(one, "paper", iterations=1, spacing_aware=True, block_start=True).objective for one in problems
        ]
        flat = [without_tree(problem, seconds) for problem in problems]
        tuned: list[Any] = [solved(problem, "tuned", seconds=seconds).objective for problem in problems]
        sums = [sum(map(Fraction, results)) for results in (greedy, flat, tuned)]
        sign = 1 if problems[0].maximise else -1
        signs = [
            (sign * ours > sign * theirs) - (sign * ours < sign * theirs)
            for ours, theirs in zip(tuned, flat, strict=True)
        ]
        share = f"{float(100 * (sums[2] - sums[1]) / (sums[2] - sums[0])):.3g} %"
        return [name, *map(mean, (greedy, flat, tuned)), share, ", ".join(str(signs.count(one)) for one in (1, 0, -1))]

    headings = [
        "set",
        "greedy",
        "rollouts alone",
        "tuned",
        "the tree's share of the gain",
        "the tree wins, ties, loses",
    ]
    show(
        f"With and without the tree, {seconds:g} s, one seed (means)", headings, (row(*entry) for entry in sets.items())
    )


def hard_knapsacks(known: list[tuple[Any, int]], seconds: float, seeds: int) -> None:
    def rows() -> Iterator[list[object]]:
        for preset, count in (("tuned", seeds), ("paper", 1)):
            runs: list[tuple[Any, int]] = [
                (solved(one, preset, seconds=seconds, seed=seed), best) for one, best in known for seed in range(count)
            ]
            gaps = [float((best - result.objective) / best) for result, best in runs]
            if min(gaps) < 0 or any(gap and result.proven_optimal for gap, (result, _) in zip(gaps, runs, strict=True)):
                raise AssertionError("A result contradicts a published optimum.")
            yield [preset, len(runs), f"{fmean(gaps):.1e}", f"{max(gaps):.1e}", gaps.count(0)]

    show(f"Hard knapsacks, {seconds:g} s", ["preset", "runs", "mean gap", "worst gap", "optimum found"], rows())


def real_ships(ships: list[Any], seconds: float) -> None:
    """`exact` cannot beat a proven optimum, so it runs on the others, and on every tenth ship as a check."""

    def rows() -> Iterator[list[object]]:
        for preset in ("tuned", "paper"):
            results = [solved(ship, preset, seconds=seconds) for ship in ships]
            losses: object = "–"
            if preset == "tuned":
                pairs = enumerate(zip(ships, results, strict=True))
                tried = [
                    (ship, result) for place, (ship, result) in pairs if place % 10 == 0 or not result.proven_optimal
                ]
                lost = [
                    result
                    for ship, result in tried
                    if baseline_objective(ship, "exact", 3 * seconds) < result.objective
                ]
                if any(result.proven_optimal for result in lost):
                    raise AssertionError("The exact model contradicts a proof.")
                losses = len(lost)
            used = f"{fmean(result.seconds for result in results):.3f}"
            yield [
                preset,
                sum(one.proven_optimal for one in results),
                used,
                mean([one.objective for one in results]),
                losses,
            ]

    headings = ["preset", "proven", "seconds used", "mean makespan", f"worse than exact at {3 * seconds:g} s"]
    show(f"{len(ships)} ships of 16 to 25 bays, {seconds:g} s", headings, rows())
