"""What a study's runs add up to.

A *case* is an instance and a seed. A *gap* is the distance from the instance's reference in percent,
so that instances of any size and direction can be pooled; without a feasible solution it is infinite.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import fmean
from typing import Literal, NamedTuple

import numpy as np

from ..caching import cached_property
from ..quantities import Number
from ..search.engine.switches import SWITCHES
from ..search.formula import policy_of
from ..search.problem import Problem
from ..search.settings import Settings
from .plan import Plan, Variant
from .runs import Run
from .significance import advantages, holm, one_sided_p

ALPHA = 0.05
Case = tuple[str, int]
NO_SOLUTION = math.inf  # as a gap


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
        made_feasible = self.infeasible_off - self.infeasible_on
        return made_feasible / self.pairs, self.gain or 0


class _Pair(NamedTuple):
    """The gaps on one case, with a switch on and off."""

    on: float
    off: float


class Analysis:
    def __init__(self, plan: Plan, runs: Sequence[Run]) -> None:
        self.plan = plan
        self.runs = sorted(_planned(runs, plan), key=lambda run: (run.instance, run.seed or 0))
        self.by_variant: dict[str, list[Run]] = {variant.name: [] for variant in plan.variants}
        by_instance: dict[str, list[Run]] = {}
        for run in self.runs:
            self.by_variant[run.variant].append(run)
            by_instance.setdefault(run.instance, []).append(run)
        self.references = {name: _reference(plan.instances[name], runs) for name, runs in by_instance.items()}
        self.switches: set[str] = set()
        for problem in plan.instances.values():
            self.switches.update(problem.switches)
        with_runs = [variant for variant in plan.variants if self.by_variant[variant.name]]
        self.variants, self.repeats = self._distinct(with_runs)

    def _distinct(self, variants: list[Variant]) -> tuple[list[Variant], list[str]]:
        """Variants are the same if they differ only in switches that no instance has, or that their policy fixes.

        Returns the variants with those switches as they act, and the names of those that repeat an earlier one.
        """
        idle_switches_off = dict.fromkeys(SWITCHES.keys() - self.switches, False)
        kept: list[Variant] = []
        repeats: list[str] = []
        first_given: dict[Settings, Settings] = {}
        for variant in variants:
            given = variant.settings
            if given is None:
                kept.append(variant)
                continue
            by_policy = {name: fixed.is_on for name, fixed in policy_of(given.policy).fixes.items()}
            acting = given.model_copy(update=by_policy | idle_switches_off)
            if acting not in first_given:
                first_given[acting] = given
            # Two names for the very same settings were asked for as such, and both stay.
            if given == first_given[acting]:
                kept.append(Variant(variant.name, acting))
            else:
                repeats.append(variant.name)
        return kept, repeats

    @property
    def has_one_objective(self) -> bool:
        """Whether a mean over the instances makes sense."""
        return len({(problem.kind, problem.maximise) for problem in self.plan.instances.values()}) == 1

    def gap(self, instance: str, objective: Number | None) -> float:
        if objective is None:
            return NO_SOLUTION
        reference = self.references[instance]
        return float(100 * abs(Fraction(objective) - reference.value) / reference.scale)

    @cached_property
    def objectives(self) -> dict[str, dict[Case, Number | None]]:
        """Per variant and case. A baseline's one result stands for every seed."""
        return {variant.name: self._objectives_of(variant) for variant in self.variants}

    def _objectives_of(self, variant: Variant) -> dict[Case, Number | None]:
        objectives = {}
        for run in self.by_variant[variant.name]:
            seeds = range(self.plan.seeds) if run.seed is None else [run.seed]
            for seed in seeds:
                objectives[run.instance, seed] = run.objective
        return objectives

    @cached_property
    def gaps(self) -> dict[str, dict[Case, float]]:
        """Per variant and case."""
        return {name: self._gaps_of(objectives) for name, objectives in self.objectives.items()}

    def _gaps_of(self, objectives: dict[Case, Number | None]) -> dict[Case, float]:
        return {(instance, seed): self.gap(instance, objective) for (instance, seed), objective in objectives.items()}

    @cached_property
    def _searches(self) -> list[dict[Case, float]]:
        """Each search's gaps. In a study of baselines alone, those take the searches' place."""
        searches = [self.gaps[variant.name] for variant in self.variants if variant.settings]
        if searches:
            return searches
        return list(self.gaps.values())

    @cached_property
    def common_cases(self) -> list[Case]:
        """Those that every search has run: all of them, unless the study was stopped."""
        if not self._searches:
            return []
        first, *others = self._searches
        return [case for case in first if all(case in other for other in others)]

    @cached_property
    def shared_cases(self) -> list[Case]:
        """Those that every search has solved."""
        return [case for case in self.common_cases if all(gaps[case] != NO_SOLUTION for gaps in self._searches)]

    def _mean_gap(self, variant: Variant, cases: Sequence[Case]) -> float | None:
        gaps = [self.gaps[variant.name].get(case, NO_SOLUTION) for case in cases]
        if not gaps or NO_SOLUTION in gaps:
            return None
        return fmean(gaps)

    @cached_property
    def sole_winners(self) -> dict[str, Variant]:
        """By instance: the search with a lower mean gap there than every other search, if there is one."""
        searches = [variant for variant in self.variants if variant.settings]
        cases_of: dict[str, list[Case]] = {}
        for case in self.common_cases:
            instance, _ = case
            cases_of.setdefault(instance, []).append(case)

        winners = {}
        for instance, cases in cases_of.items():
            gaps = [self._mean_gap(variant, cases) for variant in searches]
            lowest = min((gap for gap in gaps if gap is not None), default=None)
            if lowest is not None and gaps.count(lowest) == 1:
                winners[instance] = searches[gaps.index(lowest)]
        return winners

    def _mean_objective(self, variant: Variant, cases: Sequence[Case]) -> float | None:
        total = Fraction(0)
        for case in cases:
            objective = self.objectives[variant.name].get(case)
            if objective is None:
                return None
            total += Fraction(objective)
        return float(total / len(cases)) if cases else None

    @cached_property
    def rows(self) -> list[Row]:
        tests = self._tests()
        return [self._row(variant, tests.get(variant.name)) for variant in self.variants]

    def _row(self, variant: Variant, test: Test | None) -> Row:
        runs = self.by_variant[variant.name]
        return Row(
            variant=variant,
            instances=len({run.instance for run in runs}),
            runs=len(runs),
            infeasible=len([run for run in runs if run.objective is None]),
            proven=len([run for run in runs if run.proven_optimal]),
            mean=self._mean_objective(variant, self.common_cases),
            gap=self._mean_gap(variant, self.common_cases),
            shared_gap=self._mean_gap(variant, self.shared_cases),
            seconds=fmean(run.seconds for run in runs),
            test=test,
        )

    def _tests(self) -> dict[str, Test]:
        """Of the first variant against each other one, by that one's name."""
        uncorrected = {}
        for other in self.variants[1:]:
            test = self._uncorrected_test(self.variants[0], other)
            if test:
                uncorrected[other.name] = test
        corrected_ps = holm([test.p for test in uncorrected.values()])
        return {name: replace(uncorrected[name], p=p) for name, p in zip(uncorrected, corrected_ps, strict=True)}

    def _uncorrected_test(self, first: Variant, other: Variant) -> Test | None:
        ours = self.gaps[first.name]
        theirs = self.gaps[other.name]
        cases = [case for case in ours if case in theirs]
        if not cases:
            return None
        sample = advantages([(ours[case], theirs[case]) for case in cases])
        return Test(
            wins=len(sample[sample > 0]),
            ties=len(sample[sample == 0]),
            losses=len(sample[sample < 0]),
            p=one_sided_p(sample),
            gaps=(self._mean_gap(first, cases), self._mean_gap(other, cases)),
        )

    @cached_property
    def effects(self) -> list[Effect]:
        """The switch that helps most comes first."""
        effects = []
        for switch in SWITCHES:
            pairs = self._pairs_differing_in(switch)
            if pairs:
                effects.append(_effect(switch, pairs))
        return sorted(effects, key=lambda effect: effect.benefit, reverse=True)

    def _pairs_differing_in(self, switch: str) -> list[_Pair]:
        """For each two variants that differ in this switch alone, and each case on which it acts."""
        with_switch = []
        gaps_without = {}
        for name, settings in self.variants:
            if settings is None:
                continue
            rest = _apart_from(switch, settings)
            if settings.is_on(switch):
                with_switch.append((rest, self.gaps[name]))
            else:
                gaps_without[rest] = self.gaps[name]
        pairs = []
        for rest, gaps_on in with_switch:
            gaps_off = gaps_without.get(rest, {})
            for case in gaps_on:
                instance, _ = case
                if case in gaps_off and switch in self.plan.instances[instance].switches:
                    pairs.append(_Pair(on=gaps_on[case], off=gaps_off[case]))
        return pairs

    def convergence(self, variant: str, iterations: Sequence[int]) -> np.ndarray:
        """The lower quartile, median and upper quartile of the gap after each of these iterations."""
        curves = [self._gaps_after(run, iterations) for run in self.by_variant[variant]]
        return np.quantile(curves, [0.25, 0.5, 0.75], axis=0, method="inverted_cdf")

    def _gaps_after(self, run: Run, iterations: Sequence[int]) -> np.ndarray:
        found_at = []
        gaps = [NO_SOLUTION]  # after 0 improvements, then after 1, and so on
        for iteration, objective in run.improvements:
            found_at.append(iteration)
            gaps.append(self.gap(run.instance, objective))
        improvements_so_far = np.searchsorted(found_at, iterations, side="right")
        return np.array(gaps)[improvements_so_far]


def _planned(runs: Sequence[Run], plan: Plan) -> Iterator[Run]:
    """A folder may also hold the runs of an earlier, larger plan."""
    names = {variant.name for variant in plan.variants}
    for run in runs:
        is_seed_planned = run.seed is None or run.seed < plan.seeds
        if run.instance in plan.instances and run.variant in names and is_seed_planned:
            yield run


def _reference(problem: Problem, runs: list[Run]) -> Reference:
    """A declared or proven optimum, else the tightest bound, else the best solution of the study."""
    if problem.optimum is not None:
        declared = Fraction(problem.optimum)
        return Reference("declared", declared, _scale(declared, runs))
    objectives = [Fraction(run.objective) for run in runs if run.objective is not None]
    bounds = [Fraction(run.bound) for run in runs if run.bound is not None]
    if problem.maximise:
        best = max(objectives, default=Fraction(0))
        bound = min(bounds, default=None)
    else:
        best = min(objectives, default=Fraction(0))
        bound = max(bounds, default=None)
    if any(run.proven_optimal for run in runs):
        return Reference("optimum", best, _scale(best, runs))
    # A percentage of a bound that is far from every solution, as 0 can be, would describe only the bound.
    if bound is not None and bound != 0 and abs(best - bound) <= abs(bound):
        return Reference("bound", bound, abs(bound))
    return Reference("best", best, _scale(best, runs))


def _scale(reference: Fraction, runs: list[Run]) -> Fraction:
    """There is no percentage of 0. The largest objective that any run ever had then takes its place, or else 1."""
    if reference != 0:
        return abs(reference)
    seen = [run.objective for run in runs if run.objective is not None]
    for run in runs:
        seen += [objective for _, objective in run.improvements]
    largest = max((abs(Fraction(objective)) for objective in seen), default=Fraction(0))
    return largest if largest != 0 else Fraction(1)


def _apart_from(switch: str, settings: Settings) -> Settings:
    """Equal for two settings that differ in this switch alone."""
    ignored: dict[str, object] = {switch: False}
    if switch == "beam":
        ignored["beam_width"] = 1  # a search without a beam is the counterpart of every width
    return settings.model_copy(update=ignored)


def _effect(switch: str, pairs: list[_Pair]) -> Effect:
    gains = [pair.off - pair.on for pair in pairs if NO_SOLUTION not in pair]
    return Effect(
        switch=switch,
        pairs=len(pairs),
        gain=fmean(gains) if gains else None,
        infeasible_on=len([pair for pair in pairs if pair.on == NO_SOLUTION]),
        infeasible_off=len([pair for pair in pairs if pair.off == NO_SOLUTION]),
    )
