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

STUDY_SEEDS, GAME_SEEDS = 10, 20


@lru_cache(maxsize=64)
def outcome(problem: Problem, settings: Settings) -> Result:
    return Search(problem, settings).run()


def what_if(problem: Problem, settings: Settings, switch: str) -> Question:
    """`settings` are the run's after the switch was flipped."""
    state = "on" if getattr(settings, switch) else "off"
    before, after = outcome(problem, settings.updated({switch: state == "off"})), outcome(problem, settings)

    def cost(result: Result) -> Number:
        if result.objective is None:
            return math.inf
        return -result.objective if problem.maximise else result.objective

    def told(result: Result) -> str:
        found = (
            "no feasible solution"
            if result.objective is None
            else f"{problem.objective_name} {number(result.objective)}"
        )
        proof = ", proven optimal" if result.proven_optimal else ""
        return f"{found}, {counted(result.nodes, 'node')}{proof}"

    change = "same" if cost(after) == cost(before) else "better" if cost(after) < cost(before) else "worse"
    return Question(
        prompt=(
            f"This run ends with {told(before)}. "
            f"What will its {problem.objective_name} be with {SWITCHES[switch].label.lower()} {state}?"
        ),
        options={"better": "Better", "same": "The same", "worse": "Worse"},
        correct=frozenset({change}),
        explanation=[f"Before: {told(before)}.", f"Now: {told(after)}."],
        is_prediction=True,
    )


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
    gaps, counts = small_study(problem, settings).gaps, Counter[str]()
    numbers = {tuple(switches.items()): number for number, switches in PAPER_VARIANTS.items()}
    for name, switches in PAPER_VARIANTS.items():
        other = numbers[tuple((switches | {switch: False}).items())]
        for case, gap in gaps.get(name, {}).items() if switches[switch] and other in gaps else ():
            counts["same" if gap == gaps[other][case] else "better" if gap < gaps[other][case] else "worse"] += 1
    return counts


def seeds_recommending(game: Problem, settings: Settings, moves: Collection[str]) -> int:
    return sum(str(Search(game, settings, seed=seed).run().move) in moves for seed in range(1, GAME_SEEDS + 1))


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
