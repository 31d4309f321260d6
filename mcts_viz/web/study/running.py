"""A study in a page. The browser holds its form and its finished runs, and asks for a slice of work at a time."""

import time
from functools import partial
from itertools import islice
from typing import TypedDict

from ...errors import InputError
from ...formats.documents import links
from ...formats.documents.links import InstanceRef, View
from ...limits import MAX_PAGE_STUDY_RUNS, MAX_PAGE_STUDY_WORK, PAGE_TREE_BYTES
from ...search.problem import Problem
from ...search.snapshot import position_of
from ...studies.plan import Plan, listed_numbers, make_variants, named
from ...studies.runs import HEADER, from_csv, perform, to_csv
from ...studies.statistics import Analysis
from ..state import Held, ServerState
from ..work_queue import Job, Unfinished, patiently

CURRENT = "current"
_SLICE_SECONDS = 0.35
_LONGEST_RUN_SECONDS = 20.0
_EXACT_SECONDS = 3.0
_PATIENCE_SECONDS = 2.0  # less than the browser's
_LONGEST_NAME = 300  # that a link can hold
_MOST_SEEDS = 10**9  # far past what a page does, but the runs can still be counted for the refusal


class Fields(TypedDict):
    """Each of these is the value of the control `study-<name>`, and None if that is empty."""

    instances: list[str] | None
    variants: list[str] | None
    policies: list[str] | None
    widths: str | None
    budgets: str | None
    seeds: str | None
    baselines: list[str] | None


class Form(Fields):
    current: Held | None  # the instance that Explore had open


def _source(state: ServerState, form: Form, name: str) -> InstanceRef:
    if name == CURRENT:
        return state.view_held(form["current"]).instance
    return InstanceRef(builtin=name[:_LONGEST_NAME])


class PageStudy:
    def __init__(self, state: ServerState, form: Form) -> None:
        self._state = state
        self._sources = [_source(state, form, name) for name in form["instances"] or ()]
        problems = [state.problem(source) for source in self._sources]
        budgets = listed_numbers(form["budgets"] or "", "budgets", int)
        seeds = listed_numbers(form["seeds"] or "", "seeds", int)
        if not budgets or len(seeds) != 1:
            raise InputError("Give at least one budget, and one number of seeds.")
        widths = listed_numbers(form["widths"] or "", "beam widths", int)
        variants = make_variants(
            form["variants"] or (),
            form["baselines"] or (),
            beam_width=widths,
            iterations=budgets,
            policy=[state.served.formulas.get(name, name) for name in form["policies"] or ()],
        )
        self.plan = Plan(named(problems), variants, min(seeds[0], _MOST_SEEDS), _EXACT_SECONDS)
        self.key = (*self._sources, *variants, self.plan.seeds)
        self._refuse_if_too_much(problems, max(budgets))

    def _refuse_if_too_much(self, problems: list[Problem], budget: int) -> None:
        advice = "Use mcts-viz study for that."
        if len(self.plan) > MAX_PAGE_STUDY_RUNS:
            raise InputError(
                f"That is {len(self.plan):,} runs, and a page does up to {MAX_PAGE_STUDY_RUNS:,}. {advice}"
            )
        for problem in problems:
            most = links.most_iterations(problem, MAX_PAGE_STUDY_WORK)
            if budget > most:
                raise InputError(f"On {problem.name}, a page's study takes a budget of up to {most:,}. {advice}")

    def work(self, done: int) -> dict[str, object]:
        """Rows for the next few runs, and their count. While those are still to come, there may be a note on why."""
        state = self._state
        key = (self.key, done)

        def from_queue() -> tuple[str, int]:
            return state.study_queue.result(key, partial(self._next_runs, done))

        try:
            rows, count = patiently(lambda: state.study_rows.get(key, from_queue), _PATIENCE_SECONDS)
        except Unfinished as unfinished:
            return {"rows": "", "count": 0, "note": unfinished.explanation()}
        return {"rows": rows, "count": count}

    def _next_runs(self, done: int, queued: Job) -> tuple[str, int]:
        started = time.monotonic()
        resumed = started
        worked = 0.0  # seconds, without those in which it gave way to other people's steps
        runs = []

        def should_stop() -> bool:
            nonlocal resumed, worked
            worked += time.monotonic() - resumed
            is_abandoned = queued.should_stop()
            resumed = time.monotonic()
            return is_abandoned or worked > _LONGEST_RUN_SECONDS

        for task in islice(self.plan.tasks(), done, None):
            runs.append(perform(task, self.plan.instances[task.instance], _EXACT_SECONDS, should_stop, PAGE_TREE_BYTES))
            if worked > _LONGEST_RUN_SECONDS:
                raise InputError(
                    f"One run takes over {_LONGEST_RUN_SECONDS:g} s. Lower the budget, or use mcts-viz study."
                )
            if time.monotonic() - started > _SLICE_SECONDS:
                break
        return to_csv(runs), len(runs)

    def analysis(self, rows: str) -> Analysis:
        return Analysis(self.plan, from_csv(HEADER + rows))

    def link_to(self, instance: str, variant: str, seed: int) -> str:
        """To the end of one of the runs, in Explore."""
        reference = dict(zip(self.plan.instances, self._sources, strict=True))[instance]
        settings = dict(self.plan.variants)[variant]
        assert settings is not None
        return links.encode(
            View(
                instance=reference,
                settings=settings.replace(seed=seed),
                position=position_of(settings.iterations),
                pseudocode=False,
            )
        )
