"""What a study runs: variants × instances × seeds."""

import re
from collections.abc import Iterator, Sequence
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
PAPER_VARIANTS = {
    str(number): dict(zip(PAPER_SWITCHES, states, strict=True))
    for number, states in enumerate(product((True, False), repeat=len(PAPER_SWITCHES)), 1)
}
_GROUPS = {
    "all": list(PAPER_VARIANTS),
    "extras": ["tuned", *(f"tuned-{switch}" for switch in switches_in(Group.EXTRAS))],
}
_AXIS_LABELS = {"beam_width": "w={}", "iterations": "N={}", "seconds": "{}s", "policy": "{}"}
_MOST_VARIANTS = 1_000
Listed = TypeVar("Listed", int, float)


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
    def key(self) -> tuple[str, str, int | None]:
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
            for variant in self.searches:
                problem.effective(variant.settings or Settings())

    @property
    def searches(self) -> list[Variant]:
        return [variant for variant in self.variants if variant.settings]

    @property
    def formulas(self) -> list[Formula]:
        policies = dict.fromkeys(variant.settings.policy for variant in self.variants if variant.settings)
        return [policy for policy in policies if isinstance(policy, Formula)]

    def __len__(self) -> int:
        return self.seeds * len(self.instances) * len(self.searches) + sum(1 for _ in self._baseline_tasks())

    def tasks(self) -> Iterator[Task]:
        """Seed by seed, so that a study stopped early has compared everything on the seeds it reached."""
        yield from self._baseline_tasks()
        for seed in range(self.seeds):
            for instance, variant in product(self.instances, self.searches):
                yield Task(instance, variant, seed)

    def _baseline_tasks(self) -> Iterator[Task]:
        for (instance, problem), variant in product(self.instances.items(), self.variants):
            if variant.settings is None and variant.name in methods_for(problem):
                yield Task(instance, variant, None)


def named(problems: Sequence[Problem]) -> dict[str, Problem]:
    """By name, with a number added where two share one."""
    instances: dict[str, Problem] = {}
    for problem in problems:
        instances[free_name(problem.name or "instance", instances)] = problem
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
    expanded = dict.fromkeys(name for given in names for name in _GROUPS.get(given, [given]))
    values = {axis: list(dict.fromkeys(options)) for axis, options in axes.items() if options}
    variants: dict[str, Variant] = {}
    usual = Settings().policy
    for name, *chosen in product(expanded, *values.values()):
        point = dict(zip(values, chosen, strict=True))
        own = _meaning(name, presets or current_presets())
        settings = Settings().updated(own | point)
        varied = [axis for axis in values if len(values[axis]) > 1 and (settings.beam or axis != "beam_width")]
        # A preset that is known for its policy must not go by its bare name with another.
        is_known_otherwise = own.get("policy", usual) not in (usual, settings.policy) or is_formula(settings.policy)
        if "policy" not in varied and is_known_otherwise:
            varied.append("policy")
        label = " ".join(
            [
                name,
                *(_AXIS_LABELS[axis].format(settings.policy if axis == "policy" else point[axis]) for axis in varied),
            ]
        )
        if variants.setdefault(label, Variant(label, settings)).settings.policy != settings.policy:  # type: ignore[union-attr]
            raise InputError(f"Two formulas are called {settings.policy}. Give each function a name of its own.")
        if len(variants) > _MOST_VARIANTS:
            raise InputError(f"That makes more than {_MOST_VARIANTS:,} variants.")
    if unknown := [method for method in baselines if method not in all_methods()]:
        raise InputError(f"There is no baseline {excerpt(unknown[0])}. Choose from {', '.join(all_methods())}.")
    return [*variants.values(), *(Variant(method, None) for method in dict.fromkeys(baselines))]


def _meaning(name: str, presets: dict[str, Preset]) -> Preset:
    base, *changes = re.split(r"(?=[+-])", name)
    known = {number: presets["paper"] | switches for number, switches in PAPER_VARIANTS.items()} | presets
    if base not in known:
        raise InputError(
            f"There is no variant {excerpt(name)}. Use all, extras, 1 to 16, or {', '.join(current_presets())}."
        )
    for change in changes:
        if change[1:] not in SWITCHES:
            raise InputError(f"There is no switch {excerpt(change[1:])}. There are: {', '.join(SWITCHES)}.")
    return known[base] | {change[1:]: change[0] == "+" for change in changes}


def listed_numbers(text: str, what: str, kind: type[Listed]) -> list[Listed]:
    """From '1, 10, 100'."""
    try:
        return [kind(part) for part in re.split(r"[,;\s]+", text.strip()) if part]
    except ValueError:
        wanted = "whole numbers" if kind is int else "numbers"
        raise InputError(f"The {what} must be {wanted} with commas between, not {excerpt(text)}.") from None
