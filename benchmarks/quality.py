"""Solution quality: reference values, the search at a fixed time, and what each extra switch adds."""

import csv
import warnings
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import Any

from scipy.stats import wilcoxon

from mcts_viz import InputError, Result, Search, Settings, baseline, load, load_all
from mcts_viz.search.engine.switches import Group, switches_in

from .checks import checked_objective
from .tables import mean, show

Sets = dict[str, list[Any]]


def solved(problem: Any, preset: str, **changes: Any) -> Result:
    result = Search(problem, preset, **changes).run()
    if checked_objective(problem, result.solution) != result.objective:
        raise AssertionError(f"{problem.name}: the solution does not check out.")
    return result


def baseline_objective(problem: Any, method: str, seconds: float = 1.0) -> Any:
    try:
        outcome = baseline(problem, method, seconds=seconds)
    except InputError:  # too large for the exact model
        return None
    if checked_objective(problem, outcome.solution, outcome.starts) != outcome.objective:
        raise AssertionError(f"{problem.name}: the {method} solution does not check out.")
    return outcome.objective


def reference_values(sets: Sets) -> None:
    def rows() -> Iterator[list[str]]:
        for name, problems in sets.items():
            methods = ("greedy", "ebp", "spa") if problems[0].kind == "cranes" else ("greedy",)
            means = [mean([baseline_objective(problem, method) for problem in problems]) for method in methods]
            yield [
                name,
                mean([Search(problem).result.bound for problem in problems]),
                *means,
                *["–"] * (3 - len(means)),
            ]

    show("Bounds and heuristics (means)", ["set", "root bound", "greedy", "EBP", "SPA"], rows())


def search_quality(sets: Sets, seconds: float, seeds: int) -> None:
    def rows() -> Iterator[list[str]]:
        for name, problems in sets.items():
            tuned = [
                solved(problem, "tuned", seconds=seconds, seed=seed) for problem in problems for seed in range(seeds)
            ]
            paper = [solved(problem, "paper", seconds=seconds).objective for problem in problems]
            proven = f"{sum(result.proven_optimal for result in tuned)} of {len(tuned)}"
            used = f"{sum(result.seconds for result in tuned) / len(tuned):.4f}"
            yield [name, mean([result.objective for result in tuned]), proven, used, mean(paper)]

    headings = ["set", f"tuned, {seeds} seeds", "proven optimal", "seconds used", "paper preset, 1 seed"]
    show(f"The search at {seconds:g} s an instance (means)", headings, rows())


def switch_effects(sets: Sets, seconds: float) -> None:
    """At equal time, since a switch also changes what an iteration costs."""
    usual = {
        name: [solved(problem, "tuned", seconds=seconds) for problem in problems] for name, problems in sets.items()
    }

    def change(name: str, switch: str) -> str:
        problems = sets[name]
        if switch not in problems[0].switches:
            return "–"
        flipped = {switch: not Settings.preset("tuned").is_on(switch)}
        results = [solved(problem, "tuned", seconds=seconds, **flipped) for problem in problems]
        sign = -1 if problems[0].maximise else 1
        pairs: Iterator[Any] = zip(results, usual[name], strict=True)
        loss = mean(
            [None if one.objective is None else sign * (one.objective - other.objective) for one, other in pairs]
        )
        proofs = sum(result.proven_optimal for result in results) - sum(result.proven_optimal for result in usual[name])
        return f"{loss} ({proofs:+} proofs)" if proofs else loss

    signs = {
        **dict.fromkeys(("beam", *switches_in(Group.EXTRAS)), "without"),
        **dict.fromkeys(switches_in(Group.SHELVED), "with"),
    }
    rows = ([f"{word} {switch}", *(change(name, switch) for name in sets)] for switch, word in signs.items())
    show(f"How much worse the mean of tuned gets ({seconds:g} s, one seed)", ["change", *sets], rows)
    untried_first_effect(sets)


def untried_first_effect(sets: Sets, iterations: int = 20_000, seeds: int = 3) -> None:
    """At equal iterations, which repeat exactly. This switch hardly changes what one costs."""

    def row(name: str) -> list[object]:
        losses = []
        proofs = 0
        for problem, seed in product(sets[name], range(seeds)):
            off: Any = solved(problem, "tuned", iterations=iterations, seed=seed)
            on: Any = solved(problem, "tuned", iterations=iterations, seed=seed, untried_first=True)
            sign = -1 if problem.maximise else 1
            losses.append(sign * (on.objective - off.objective))
            proofs += on.proven_optimal - off.proven_optimal
        better = sum(loss < 0 for loss in losses)
        worse = sum(loss > 0 for loss in losses)
        p = f"{wilcoxon(losses).pvalue:.2f}" if better or worse else "–"
        return [name, mean(losses), f"{better}, {losses.count(0)}, {worse}", p, f"{proofs:+}"]

    headings = ["set", "how much worse", "better, level, worse", "p", "proofs"]
    show(f"tuned with untried_first ({iterations:,} iterations, {seeds} seeds)", headings, map(row, sets))


def published_optima(data: Path) -> None:
    """No result may exceed a published optimum, and a proven one must equal it."""
    folder = data / "formats"
    with (folder / "optima.csv").open() as table, warnings.catch_warnings(action="ignore"):
        known = [(load(folder / row["file"]), Decimal(row["optimum"])) for row in csv.DictReader(table)]
    for path in sorted((folder / "pisinger").iterdir()):
        optima = [Decimal(line.split()[1]) for line in path.read_text().splitlines() if line.startswith("z ")]
        known += zip(load_all(path), optima, strict=True)
    results: list[tuple[Any, Decimal]] = [(solved(problem, "tuned"), optimum) for problem, optimum in known]
    wrong = sum(
        result.objective > optimum or (result.proven_optimal and result.objective != optimum)
        for result, optimum in results
    )
    counts = [
        len(results),
        sum(result.objective == optimum for result, optimum in results),
        sum(result.proven_optimal for result, _ in results),
        wrong,
    ]
    show("Published knapsack optima, default settings", ["instances", "optimum found", "proven", "wrong"], [counts])
    if wrong:
        raise AssertionError("A result contradicts a published optimum.")
