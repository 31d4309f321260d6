"""What a study's runs add up to.

A *case* is an instance and a seed. A *gap* is the distance from the instance's reference in percent,
so that instances of any size and direction can be pooled; without a feasible solution it is infinite.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean

import numpy as np

from ..caching import cached_property
from ..search.problem import Number
from ..search.settings import SWITCHES, Settings
from .plan import Plan, Variant
from .runs import Run

ALPHA = 0.05
Case = tuple[str, int]


@dataclass(frozen=True)
class Test:
    """One-sided paired Wilcoxon test that the first variant beats this one. `p` has Holm's correction."""

    wins: int
    ties: int
    losses: int
    p: float


@dataclass(frozen=True)
class Row:
    """`mean` and `gap` are None unless every run was feasible; `shared_gap` is over cases where all were."""

    variant: Variant
    runs: int
    infeasible: int
    proven: int
    mean: float | None
    gap: float | None
    shared_gap: float | None
    seconds: float
    test: Test | None


@dataclass(frozen=True)
class Effect:
    """Over pairs of runs that differ in this switch alone. `gain` is in points of gap, where both were feasible."""

    switch: str
    pairs: int
    gain: float | None
    infeasible_on: int
    infeasible_off: int


class Analysis:
    def __init__(self, plan: Plan, runs: Sequence[Run]) -> None:
        self.plan = plan
        names = {variant.name for variant in plan.variants}
        wanted = (
            run
            for run in runs
            if run.instance in plan.instances and run.variant in names and (run.seed or 0) < plan.seeds
        )
        self.runs = sorted(wanted, key=lambda run: (run.instance, run.seed or 0))
        self.by_variant: dict[str, list[Run]] = {variant.name: [] for variant in plan.variants}
        by_instance: dict[str, list[Run]] = {}
        for run in self.runs:
            self.by_variant[run.variant].append(run)
            by_instance.setdefault(run.instance, []).append(run)
        self.variants = [variant for variant in plan.variants if self.by_variant[variant.name]]
        self.references = {name: self._reference(name, runs) for name, runs in by_instance.items()}

    def _reference(self, instance: str, runs: list[Run]) -> Fraction:
        """A proven optimum, else the tightest bound, else the best solution of the study."""
        tightest, best = (min, max) if self.plan.instances[instance].maximise else (max, min)
        bounds = [run.objective if run.proven_optimal else run.bound for run in runs]
        found = [Fraction(run.objective) for run in runs if run.objective is not None]
        return tightest(
            (Fraction(bound) for bound in bounds if bound is not None),
            default=best(found, default=Fraction(0)),
        )

    @property
    def has_one_objective(self) -> bool:
        """Whether a mean over the instances makes sense."""
        return len({(problem.kind, problem.maximise) for problem in self.plan.instances.values()}) == 1

    def gap(self, instance: str, objective: Number | None) -> float:
        if objective is None:
            return math.inf
        reference = self.references[instance]
        return float(100 * abs(Fraction(objective) - reference) / (abs(reference) or 1))

    @cached_property
    def gaps(self) -> dict[str, dict[Case, float]]:
        """Per variant and case. A baseline's one result stands for every seed."""
        return {
            variant.name: {
                (run.instance, seed): self.gap(run.instance, run.objective)
                for run in self.by_variant[variant.name]
                for seed in (range(self.plan.seeds) if run.seed is None else [run.seed])
            }
            for variant in self.variants
        }

    @cached_property
    def shared_cases(self) -> set[Case]:
        searches = [self.gaps[variant.name] for variant in self.variants if variant.settings] or list(
            self.gaps.values()
        )
        feasible = [{case for case, gap in gaps.items() if gap < math.inf} for gaps in searches]
        return set.intersection(*feasible) if feasible else set()

    @cached_property
    def rows(self) -> list[Row]:
        tests = self._tests()
        return [self._row(variant, tests.get(variant.name)) for variant in self.variants]

    def _row(self, variant: Variant, test: Test | None) -> Row:
        runs, gaps = self.by_variant[variant.name], self.gaps[variant.name]
        objectives = [Fraction(run.objective) for run in runs if run.objective is not None]
        is_whole = len(objectives) == len(runs)
        shared = [gaps.get(case, math.inf) for case in self.shared_cases]
        return Row(
            variant=variant,
            runs=len(runs),
            infeasible=len(runs) - len(objectives),
            proven=sum(run.proven_optimal for run in runs),
            mean=float(sum(objectives) / len(runs)) if is_whole else None,
            gap=fmean(gaps.values()) if is_whole else None,
            shared_gap=fmean(shared) if shared and math.inf not in shared else None,
            seconds=fmean(run.seconds for run in runs),
            test=test,
        )

    def _tests(self) -> dict[str, Test]:
        if len(self.variants) < 2:
            return {}
        first, *others = (self.gaps[variant.name] for variant in self.variants)
        samples = [advantages([(first[case], gaps[case]) for case in first if case in gaps]) for gaps in others]
        corrected = holm([one_sided_p(sample) for sample in samples])
        return {
            variant.name: Test(int((sample > 0).sum()), int((sample == 0).sum()), int((sample < 0).sum()), p)
            for variant, sample, p in zip(self.variants[1:], samples, corrected, strict=True)
        }

    @cached_property
    def effects(self) -> list[Effect]:
        """The switch that matters most comes first: by runs made feasible, then by gain."""
        found = [effect for switch in SWITCHES if (effect := self._effect(switch))]
        return sorted(
            found,
            key=lambda effect: (
                (effect.infeasible_on - effect.infeasible_off) / effect.pairs,
                -(effect.gain or 0),
            ),
        )

    def _effect(self, switch: str) -> Effect | None:
        def rest(settings: Settings) -> Settings:
            return settings.model_copy(update={switch: False} | ({"beam_width": 1} if switch == "beam" else {}))

        searches = [(name, settings) for name, settings in self.variants if settings]
        off = {rest(settings): self.gaps[name] for name, settings in searches if not getattr(settings, switch)}
        pairs = [
            (gap, without[case])
            for name, settings in searches
            if getattr(settings, switch) and (without := off.get(rest(settings)))
            for case, gap in self.gaps[name].items()
            if case in without and switch in self.plan.instances[case[0]].switches
        ]
        if not pairs:
            return None
        gains = [off_gap - on_gap for on_gap, off_gap in pairs if max(on_gap, off_gap) < math.inf]
        infeasible_on, infeasible_off = (sum(pair[side] == math.inf for pair in pairs) for side in (0, 1))
        return Effect(switch, len(pairs), fmean(gains) if gains else None, infeasible_on, infeasible_off)

    def convergence(self, variant: str, iterations: Sequence[int]) -> np.ndarray:
        """The lower quartile, median and upper quartile of the gap after each of these iterations."""
        curves = []
        for run in self.by_variant[variant]:
            gaps = np.array([math.inf, *(self.gap(run.instance, objective) for _, objective in run.improvements)])
            curves.append(gaps[np.searchsorted([at for at, _ in run.improvements], iterations, side="right")])
        return np.quantile(curves, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")


def advantages(pairs: Sequence[tuple[float, float]]) -> np.ndarray:
    """By how much the first of each pair is better. No solution loses by more than any solution does."""
    largest = 2 * max((gap for pair in pairs for gap in pair if gap < math.inf), default=0.0) + 1
    differences = [
        0.0
        if ours == theirs
        else math.copysign(largest, theirs - ours)
        if math.inf in (ours, theirs)
        else theirs - ours
        for ours, theirs in pairs
    ]
    # Equal differences must rank as ties, whatever the last bits of the subtraction.
    return np.array([float(f"{difference:.9e}") for difference in differences])


def one_sided_p(differences: np.ndarray) -> float:
    from scipy.stats import wilcoxon

    untied = differences[differences != 0]
    return float(wilcoxon(untied, alternative="greater").pvalue) if len(untied) else 1.0


def holm(p_values: Sequence[float]) -> list[float]:
    corrected, floor = [0.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        corrected[index] = floor = max(floor, min(1.0, (len(p_values) - rank) * p_values[index]))
    return corrected
