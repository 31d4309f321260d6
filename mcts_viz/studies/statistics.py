"""What a study's runs add up to.

A *case* is an instance and a seed. A *gap* is the distance from the instance's reference in percent,
so that instances of any size and direction can be pooled; without a feasible solution it is infinite.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean
from typing import Literal

import numpy as np

from ..caching import cached_property
from ..quantities import Number
from ..search.engine.switches import SWITCHES
from ..search.settings import Settings
from .plan import Plan, Variant
from .runs import Run
from .significance import advantages, holm, one_sided_p

ALPHA = 0.05
Case = tuple[str, int]


@dataclass(frozen=True)
class Reference:
    """What an instance's gaps are measured from. A distance of `scale` is 100 %."""

    source: Literal["declared", "optimum", "bound", "best"]
    value: Fraction
    scale: Fraction


@dataclass(frozen=True)
class Test:
    """One-sided paired Wilcoxon test that the first variant beats this one. `p` has Holm's correction.

    `gaps` are the first variant's mean and this one's, over the cases that both have.
    """

    wins: int
    ties: int
    losses: int
    p: float
    gaps: tuple[float | None, float | None]


@dataclass(frozen=True)
class Row:
    """Means are over the same cases in every row, and None for a variant that lacks a solution to one of them.

    `mean` and `gap` cover the cases that every search has run; `shared_gap` those that every search has solved.
    """

    variant: Variant
    instances: int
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

    @property
    def benefit(self) -> tuple[float, float]:
        """For sorting: the share of runs that it makes feasible, then the gain."""
        return (self.infeasible_off - self.infeasible_on) / self.pairs, self.gain or 0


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
        self.references = {name: self._reference(name, runs) for name, runs in by_instance.items()}
        self.switches = {name for problem in plan.instances.values() for name in problem.switches}
        self.variants, self.repeats = self._distinct([one for one in plan.variants if self.by_variant[one.name]])

    def _distinct(self, variants: list[Variant]) -> tuple[list[Variant], list[str]]:
        """With the switches off that no instance has; and the names of those that then repeat an earlier one."""
        lacking = dict.fromkeys(SWITCHES.keys() - self.switches, False)
        kept: list[Variant] = []
        repeats: list[str] = []
        first_given: dict[Settings, Settings] = {}
        for name, given in variants:
            acting = given and given.model_copy(update=lacking)
            if given and acting and first_given.setdefault(acting, given) != given:
                repeats.append(name)
            else:
                kept.append(Variant(name, acting))
        return kept, repeats

    def _reference(self, instance: str, runs: list[Run]) -> Reference:
        """A declared or proven optimum, else the tightest bound, else the best solution of the study."""
        tightest, best_of = (min, max) if self.plan.instances[instance].maximise else (max, min)
        found = [Fraction(run.objective) for run in runs if run.objective is not None]
        best = best_of(found, default=Fraction(0))
        bound = tightest((Fraction(run.bound) for run in runs if run.bound is not None), default=None)
        is_proven = any(run.proven_optimal for run in runs)
        earlier = (Fraction(objective) for run in runs for _, objective in run.improvements)
        widest = max(map(abs, (*found, *earlier)), default=Fraction(0)) or Fraction(1)
        if (declared := self.plan.instances[instance].optimum) is not None:
            return Reference("declared", Fraction(declared), abs(Fraction(declared)) or widest)
        # A percentage of a bound that is far from every solution, as 0 can be, would describe only the bound.
        if not is_proven and bound and abs(best - bound) <= abs(bound):
            return Reference("bound", bound, abs(bound))
        return Reference("optimum" if is_proven else "best", best, abs(best) or widest)

    @property
    def has_one_objective(self) -> bool:
        """Whether a mean over the instances makes sense."""
        return len({(problem.kind, problem.maximise) for problem in self.plan.instances.values()}) == 1

    def gap(self, instance: str, objective: Number | None) -> float:
        if objective is None:
            return math.inf
        reference = self.references[instance]
        return float(100 * abs(Fraction(objective) - reference.value) / reference.scale)

    @cached_property
    def objectives(self) -> dict[str, dict[Case, Number | None]]:
        """Per variant and case. A baseline's one result stands for every seed."""
        return {
            variant.name: {
                (run.instance, seed): run.objective
                for run in self.by_variant[variant.name]
                for seed in (range(self.plan.seeds) if run.seed is None else [run.seed])
            }
            for variant in self.variants
        }

    @cached_property
    def gaps(self) -> dict[str, dict[Case, float]]:
        return {
            name: {case: self.gap(case[0], objective) for case, objective in objectives.items()}
            for name, objectives in self.objectives.items()
        }

    @cached_property
    def _searches(self) -> list[dict[Case, float]]:
        return [self.gaps[name] for name, settings in self.variants if settings] or list(self.gaps.values())

    @cached_property
    def common_cases(self) -> list[Case]:
        """Those that every search has run: all of them, unless the study was stopped."""
        return [case for gaps in self._searches[:1] for case in gaps if all(case in one for one in self._searches)]

    @cached_property
    def shared_cases(self) -> list[Case]:
        """Those that every search has solved."""
        return [case for case in self.common_cases if all(gaps[case] < math.inf for gaps in self._searches)]

    def _mean_gap(self, variant: Variant, cases: Sequence[Case]) -> float | None:
        gaps = [self.gaps[variant.name].get(case, math.inf) for case in cases]
        return fmean(gaps) if gaps and math.inf not in gaps else None

    @cached_property
    def rows(self) -> list[Row]:
        tests = self._tests()
        return [self._row(variant, tests.get(variant.name)) for variant in self.variants]

    def _row(self, variant: Variant, test: Test | None) -> Row:
        runs, gap = self.by_variant[variant.name], self._mean_gap(variant, self.common_cases)
        objectives = (Fraction(self.objectives[variant.name][case] or 0) for case in self.common_cases)
        return Row(
            variant=variant,
            instances=len({run.instance for run in runs}),
            runs=len(runs),
            infeasible=sum(run.objective is None for run in runs),
            proven=sum(run.proven_optimal for run in runs),
            mean=None if gap is None else float(sum(objectives) / len(self.common_cases)),
            gap=gap,
            shared_gap=self._mean_gap(variant, self.shared_cases),
            seconds=fmean(run.seconds for run in runs),
            test=test,
        )

    def _tests(self) -> dict[str, Test]:
        samples = {}
        for other in self.variants[1:]:
            ours, theirs = self.gaps[self.variants[0].name], self.gaps[other.name]
            if cases := [case for case in ours if case in theirs]:
                means = self._mean_gap(self.variants[0], cases), self._mean_gap(other, cases)
                samples[other.name] = advantages([(ours[case], theirs[case]) for case in cases]), means
        corrected = holm([one_sided_p(sample) for sample, _ in samples.values()])
        return {
            name: Test(int((sample > 0).sum()), int((sample == 0).sum()), int((sample < 0).sum()), p, means)
            for (name, (sample, means)), p in zip(samples.items(), corrected, strict=True)
        }

    @cached_property
    def effects(self) -> list[Effect]:
        """The switch that helps most comes first."""
        found = [effect for switch in SWITCHES if (effect := self._effect(switch))]
        return sorted(found, key=lambda effect: effect.benefit, reverse=True)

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
