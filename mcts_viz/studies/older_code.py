"""Formats 1 and 2 have only a hash of a class's or formula's file. Their runs can tell more, by being repeated."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace

from ..errors import InputError, excerpt
from ..formats.documents.stamps import Document
from ..quantities import listed
from ..search.formula import is_formula
from ..search.settings import Settings
from .executors import run_locally
from .identity import Code
from .plan import Plan, Task, Variant
from .runs import HEADER, Run, from_csv, to_csv

_OTHER_HASH_SEEDS = ("1", "2", "3")


class OlderRuns:
    """Those of a folder's runs whose code is not on record, though the plan has code of that name."""

    def __init__(self, plan: Plan, now: Code, recorded: Code, variants: Document, runs: list[Run]) -> None:
        self._plan = plan
        self._settings = _settings_by_variant(plan, variants)
        self._groups: dict[str, list[Run]] = {}  # by the words that name their code
        for name, identity in now.instances.items():
            if name not in recorded.instances:
                self._add_class(identity.name, name, runs)
        for name in now.formulas:
            if name not in recorded.formulas:
                self._add_formula(name, runs)

    def _add_class(self, class_name: str, instance: str, runs: list[Run]) -> None:
        on_it = [run for run in runs if run.instance == instance]
        label = class_name if instance == class_name else f"{class_name} on {excerpt(instance)}"
        if on_it:
            self._groups[label] = on_it

    def _add_formula(self, formula: str, runs: list[Run]) -> None:
        variants = [variant for variant, settings in self._settings.items() if settings.policy == formula]
        with_it = [run for run in runs if run.variant in variants]
        if with_it:
            self._groups[formula] = with_it

    def change(self, tell: Callable[[str], None]) -> str | None:
        """What shows that they were made with other code. If nothing does, `tell`s what cannot be known."""
        if not self._groups:
            return None
        quickest = [self._quickest(runs) for runs in self._groups.values()]
        stored = {run.key: run for run in quickest if run}
        repeated = self._repeat(list(stored.values()))
        differing = [run for run in repeated if run != _untimed(stored[run.key])]
        for run in differing:
            old_objective = stored[run.key].objective
            if run.objective != old_objective and self._is_repeatable(run):
                return (
                    "the class, the formula or a module that they import was different: "
                    f"variant {excerpt(run.variant)} with seed {run.seed} on {excerpt(run.instance)} "
                    f"gave {old_objective}, and now gives {run.objective}"
                )
        if differing:
            evidence = "A stored run now goes otherwise, which other code or the order of a set can cause."
        elif repeated:
            evidence = "A stored run was repeated, with the same result."
        else:
            evidence = "No stored run can be repeated to test it."
        tell(
            "Note: This folder was begun by an earlier mcts-viz, which recorded only a hash of the file. "
            "The file is the same, but it cannot be known whether the runs used the same class in it "
            f"and the same imported modules. {evidence} From now on they count as runs of {listed(list(self._groups))}."
        )
        return None

    def _quickest(self, runs: list[Run]) -> Run | None:
        """Of those that can be repeated. A run with a budget in seconds goes otherwise each time."""
        known = [run for run in runs if run.instance in self._plan.instances and run.variant in self._settings]
        by_iterations = [run for run in known if self._settings[run.variant].seconds is None]
        return min(by_iterations, key=lambda run: run.seconds, default=None)

    def _repeat(self, runs: list[Run]) -> list[Run]:
        """As runs.csv would hold them, but without their times."""
        tasks = [Task(run.instance, Variant(run.variant, self._settings[run.variant]), run.seed) for run in runs]
        with closing(run_locally(self._plan, tasks, workers=1)) as finished:
            rows = to_csv(_untimed(run) for run in finished)
        return from_csv(HEADER + rows)

    def _is_repeatable(self, run: Run) -> bool:
        """The same code gives other runs if it is random, or uses a set, whose order follows the hash seed."""
        for seed in _OTHER_HASH_SEEDS:
            with _hash_seed_of_workers(seed):
                if self._repeat([run]) != [run]:
                    return False
        return True


def _untimed(run: Run) -> Run:
    return replace(run, seconds=0)


def _settings_by_variant(plan: Plan, stored: Document) -> dict[str, Settings]:
    """A formula's variant can run only if the plan has it."""
    found = {}
    for name, fields in stored.items():
        with suppress(InputError, TypeError):
            settings = Settings().replace(**fields)
            if not is_formula(settings.policy):
                found[name] = settings
    return found | {name: settings for name, settings in plan.variants if settings}


@contextmanager
def _hash_seed_of_workers(seed: str) -> Iterator[None]:
    usual = os.environ.get("PYTHONHASHSEED")
    os.environ["PYTHONHASHSEED"] = seed
    try:
        yield
    finally:
        if usual is None:
            del os.environ["PYTHONHASHSEED"]
        else:
            os.environ["PYTHONHASHSEED"] = usual
