"""What a study runs: variants × instances × seeds."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, TypeVar

from ..errors import InputError, excerpt
from ..limits import EXACT_SECONDS
from ..registry.baselines import all_methods, methods_for
from ..registry.served import free_name
from ..search.engine.switches import PAPER_SWITCHES, SWITCHES, Group, switches_in
from ..search.formula import Formula, is_formula
from ..search.problem import Problem
from ..search.settings import Preset, Settings, current_presets

# The paper's numbering: 1 has all four enhancements, 16 none, and pruning alternates fastest.
_ON_OR_OFF = product((True, False), repeat=len(PAPER_SWITCHES))
PAPER_VARIANTS = {
    str(number): dict(zip(PAPER_SWITCHES, states, strict=True)) for number, states in enumerate(_ON_OR_OFF, start=1)
}
_GROUPS = {
    "all": list(PAPER_VARIANTS),
    "extras": ["tuned", *(f"tuned-{switch}" for switch in switches_in(Group.EXTRAS))],
}
_AXIS_LABELS = {"beam_width": "w={}", "iterations": "N={}", "seconds": "{}s", "policy": "{}"}
_MOST_VARIANTS = 1_000
Entry = TypeVar("Entry")
Listed = TypeVar("Listed", int, float)
Key = tuple[str, str, int | None]  # what tells runs apart: instance, variant and seed
_BEFORE_A_SIGN = re.compile(r"(?=[+-])")


class Variant(NamedTuple):
    """A setting of the search, or with `settings` None the baseline of this name."""

    name: str
    settings: Settings | None


class Task(NamedTuple):
    """One run. A baseline has no seed."""

    instance: str
    variant: Variant
    seed: int | None

    @property
    def key(self) -> Key:
        return self.instance, self.variant.name, self.seed


@dataclass(frozen=True)
class Plan:
    instances: dict[str, Problem]
    variants: list[Variant]
    seeds: int
    exact_seconds: float = EXACT_SECONDS

    def __post_init__(self) -> None:
        if not self.instances or not self.variants:
            raise InputError("A study needs at least one instance and one variant.")
        if self.seeds < 1:
            raise InputError("A study needs at least one seed.")
        for problem in self.instances.values():
            if problem.is_game:
                raise InputError(f"{problem.name} is a game, which has no best solution to study.")
            for variant in self.variants:
                if variant.settings:
                    problem.effective(variant.settings)  # raises if they do not suit this problem

    @property
    def searches(self) -> list[Variant]:
        return [variant for variant in self.variants if variant.settings]

    @property
    def formulas(self) -> list[Formula]:
        policies = dict.fromkeys(variant.settings.policy for variant in self.variants if variant.settings)
        return [policy for policy in policies if isinstance(policy, Formula)]

    def __len__(self) -> int:
        search_runs = self.seeds * len(self.instances) * len(self.searches)
        baseline_runs = len(list(self._baseline_tasks()))
        return search_runs + baseline_runs

    def tasks(self) -> Iterator[Task]:
        """Seed by seed, so that a study stopped early has compared everything on the seeds it reached."""
        yield from self._baseline_tasks()
        for seed in range(self.seeds):
            for instance, variant in product(self.instances, self.searches):
                yield Task(instance, variant, seed)

    def _baseline_tasks(self) -> Iterator[Task]:
        for instance, problem in self.instances.items():
            for variant in self.variants:
                if variant.settings is None and variant.name in methods_for(problem):
                    yield Task(instance, variant, seed=None)


def named(problems: Sequence[Problem]) -> dict[str, Problem]:
    """By name, with a number added where two share one."""
    instances: dict[str, Problem] = {}
    for problem in problems:
        name = free_name(problem.name or "instance", instances)
        instances[name] = problem
    return instances


def make_variants(
    names: Sequence[str],
    baselines: Sequence[str] = (),
    presets: dict[str, Preset] | None = None,
    **axes: Sequence[object],
) -> list[Variant]:
    """Every named set of switches with every value on each axis: beam_width, iterations, seconds, policy.

    A name is `all`, `extras`, a number from 1 to 16 or a preset, with any `+switch` or `-switch` after it.
    The numbers are the `paper` preset with some of its four enhancements off.
    """
    values = {axis: _without_repeats(options) for axis, options in axes.items() if options}
    varied = [axis for axis in values if len(values[axis]) > 1]
    searches: dict[str, Settings] = {}
    for name in _expanded(names):
        own = _meaning(name, presets or current_presets())
        for combination in product(*values.values()):
            point = dict(zip(values, combination, strict=True))
            settings = Settings().updated(own | point)
            label = _label(name, own, settings, {axis: point[axis] for axis in varied})
            if label not in searches:
                searches[label] = settings
            elif searches[label].policy != settings.policy:
                raise InputError(f"Two formulas are called {settings.policy}. Give each function a name of its own.")
            if len(searches) > _MOST_VARIANTS:
                raise InputError(f"That makes more than {_MOST_VARIANTS:,} variants.")
    variants = [Variant(label, settings) for label, settings in searches.items()]
    return variants + _baseline_variants(baselines)


def _without_repeats(entries: Iterable[Entry]) -> list[Entry]:
    return list(dict.fromkeys(entries))


def _expanded(names: Sequence[str]) -> list[str]:
    """With each group's members in its place."""
    expanded = []
    for name in names:
        expanded += _GROUPS.get(name, [name])
    return _without_repeats(expanded)


def _label(name: str, own: Preset, settings: Settings, varied: dict[str, object]) -> str:
    """Such as 'paper w=10 N=500': the name, and this variant's value on each axis that has several."""
    shown = dict(varied)
    if not settings.beam:
        shown.pop("beam_width", None)  # all widths are then the same search
    # A preset that is known for its policy must not go by its bare name with another.
    usual_policy = Settings().policy
    own_policy = own.get("policy", usual_policy)
    has_lost_own_policy = own_policy not in (usual_policy, settings.policy)
    if "policy" in shown or has_lost_own_policy or is_formula(settings.policy):
        shown["policy"] = settings.policy
    marks = [_AXIS_LABELS[axis].format(value) for axis, value in shown.items()]
    return " ".join([name, *marks])


def _baseline_variants(methods: Sequence[str]) -> list[Variant]:
    for method in methods:
        if method not in all_methods():
            raise InputError(f"There is no baseline {excerpt(method)}. Choose from {', '.join(all_methods())}.")
    return [Variant(method, settings=None) for method in _without_repeats(methods)]


def _meaning(name: str, presets: dict[str, Preset]) -> Preset:
    """The switches and policy that a name such as 'paper+restarts-beam' stands for."""
    base, *changes = _BEFORE_A_SIGN.split(name)
    if base in presets:
        meaning = dict(presets[base])
    elif base in PAPER_VARIANTS:
        meaning = presets["paper"] | PAPER_VARIANTS[base]
    else:
        raise InputError(
            f"There is no variant {excerpt(name)}. Use all, extras, 1 to 16, or {', '.join(current_presets())}."
        )
    for change in changes:
        switch = change[1:]
        if switch not in SWITCHES:
            raise InputError(f"There is no switch {excerpt(switch)}. There are: {', '.join(SWITCHES)}.")
        meaning[switch] = change.startswith("+")
    return meaning


def listed_numbers(text: str, what: str, kind: type[Listed]) -> list[Listed]:
    """From '1, 10, 100'."""
    try:
        return [kind(part) for part in re.split(r"[,;\s]+", text.strip()) if part]
    except ValueError:
        wanted = "whole numbers" if kind is int else "numbers"
        raise InputError(f"The {what} must be {wanted} with commas between, not {excerpt(text)}.") from None
