"""Questions about whole runs: what a switch changes, and which switch matters most."""

import math
from collections import Counter
from collections.abc import Collection
from functools import lru_cache

from ..quantities import Number, counted, number
from ..search.engine.switches import PAPER_SWITCHES, SWITCHES
from ..search.problem import Problem
from ..search.result import Result
from ..search.search import Search
from ..search.settings import Settings, current_presets
from ..studies.plan import PAPER_VARIANTS, Plan, make_variants
from ..studies.runs import perform
from ..studies.statistics import Analysis
from ..views.study.summary import effect_in_words
from .question import Question

STUDY_SEEDS = 10
GAME_SEEDS = 20


@lru_cache(maxsize=64)
def outcome(problem: Problem, settings: Settings) -> Result:
    return Search(problem, settings).run()


def what_if(problem: Problem, settings: Settings, switch: str) -> Question:
    """`settings` are the run's after the switch was flipped."""
    is_on = getattr(settings, switch)
    before = outcome(problem, settings.updated({switch: not is_on}))
    after = outcome(problem, settings)
    label = SWITCHES[switch].label.lower()
    state = "on" if is_on else "off"
    if problem.is_game:
        return _same_move_or_not(before, after, f"{label} {state}")
    return Question(
        prompt=(
            f"This run ends with {_in_words(problem, before)}. "
            f"What will its {problem.objective_name} be with {label} {state}?"
        ),
        options={"better": "Better", "same": "The same", "worse": "Worse"},
        correct=frozenset({_change(before=_cost(problem, before), after=_cost(problem, after))}),
        explanation=[f"Before: {_in_words(problem, before)}.", f"Now: {_in_words(problem, after)}."],
        is_prediction=True,
    )


def _same_move_or_not(before: Result, after: Result, change: str) -> Question:
    """A game's search ends with a move, and has no objective to compare."""
    return Question(
        prompt=f"This run recommends {before.move}. Which move will it recommend with {change}?",
        options={"same": "The same", "other": "Another"},
        correct=frozenset({"same" if after.move == before.move else "other"}),
        explanation=[f"Before: {before.move}.", f"Now: {after.move}."],
        is_prediction=True,
    )


def _cost(problem: Problem, result: Result) -> Number:
    """The objective, turned so that lower is better."""
    if result.objective is None:
        return math.inf
    return -result.objective if problem.maximise else result.objective


def _change(*, before: Number, after: Number) -> str:
    """Of something that is better when it is lower."""
    if after == before:
        return "same"
    return "better" if after < before else "worse"


def _in_words(problem: Problem, result: Result) -> str:
    if result.objective is None:
        found = "no feasible solution"
    else:
        found = f"{problem.objective_name} {number(result.objective)}"
    proof = ", proven optimal" if result.proven_optimal else ""
    return f"{found}, {counted(result.nodes, 'node')}{proof}"


@lru_cache(maxsize=8)
def small_study(problem: Problem, settings: Settings) -> Analysis:
    """The paper's 16 variants, with this budget and beam width."""
    paper = current_presets()["paper"] | {"relaxation": settings.relaxation}
    variants = make_variants(
        ["all"], (), {"paper": paper}, iterations=[settings.iterations], beam_width=[settings.beam_width]
    )
    plan = Plan({problem.name: problem}, variants, STUDY_SEEDS)
    return Analysis(plan, [perform(task, problem, 0) for task in plan.tasks()])


def pairs_by_outcome(problem: Problem, settings: Settings, switch: str) -> Counter[str]:
    """Of that study's pairs of runs that differ in this switch alone: in how many it is better, the same or worse."""
    gaps = small_study(problem, settings).gaps
    counts: Counter[str] = Counter()
    for variant, switches in PAPER_VARIANTS.items():
        without = _variant_with(switches | {switch: False})
        if switches[switch] and variant in gaps and without in gaps:
            for case, gap in gaps[variant].items():
                counts[_change(before=gaps[without][case], after=gap)] += 1
    return counts


def _variant_with(switches: dict[str, bool]) -> str:
    return next(variant for variant, its_switches in PAPER_VARIANTS.items() if its_switches == switches)


def seeds_recommending(game: Problem, settings: Settings, moves: Collection[str]) -> int:
    results = [Search(game, settings, seed=seed).run() for seed in range(1, GAME_SEEDS + 1)]
    return sum(1 for result in results if str(result.move) in moves)


def which_enhancement(problem: Problem, settings: Settings) -> Question:
    effects = small_study(problem, settings).effects
    return Question(
        prompt=(
            f"All {len(PAPER_VARIANTS)} combinations run with {STUDY_SEEDS} seeds each. "
            "Which enhancement improves the result most?"
        ),
        options={name: switch.label for name, switch in PAPER_SWITCHES.items() if name in problem.switches},
        correct=frozenset(effect.switch for effect in effects if effect.benefit == effects[0].benefit),
        explanation=[f"{SWITCHES[effect.switch].label}: {effect_in_words(effect)}." for effect in effects],
        is_prediction=True,
    )
