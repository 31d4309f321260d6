"""A study's table and conclusion."""

import math

from ..baselines import METHODS
from ..search.settings import PAPER_SWITCHES, SWITCHES
from ..study.plan import Variant
from ..study.statistics import ALPHA, Analysis, Effect, Test
from . import words
from .markup import render


def label(variant: Variant) -> str:
    return variant.name if variant.settings else METHODS[variant.name]


def _spoken(variant: Variant) -> str:
    return f"variant {variant.name}" if variant.name[0].isdigit() else label(variant)


def conclusion(analysis: Analysis) -> str:
    """What the data support, and no more."""
    if not analysis.rows:
        return "No run has finished yet."
    first, *others = analysis.rows
    leader = min(
        analysis.rows,
        key=lambda row: (
            row.infeasible / row.runs,
            *(math.inf if gap is None else gap for gap in (row.gap, row.shared_gap)),
        ),
    )
    level = [
        row
        for row in analysis.rows
        if (row.infeasible, row.gap, row.shared_gap) == (leader.infeasible, leader.gap, leader.shared_gap)
    ]
    if leader.gap is None:
        sentences = ["Every variant has runs without a feasible solution, so none has a mean."]
    else:
        names = words.capitalised(words.listed([_spoken(row.variant) for row in level]))
        sentences = [f"{names} {'has' if len(level) == 1 else 'share'} the lowest mean gap, {gap_text(leader.gap)} %."]

    beaten = [row for row in others if row.test and row.test.p < ALPHA]
    rest = [label(row.variant) for row in others if row not in beaten]
    name = words.capitalised(_spoken(first.variant))
    if others and all(row.test and row.test.wins == row.test.losses == 0 for row in others):
        sentences.append("All variants tie in every run, so the data show no difference.")
    elif beaten:
        share = "every other variant" if not rest else f"{len(beaten)} of the {len(others)} others"
        sentences.append(
            f"{name} beats {share} at the 5 % level"
            + (f"; the data do not show that it beats {words.listed(rest, 6)}." if rest else ".")
        )
    elif others:
        sentences.append(f"The data do not show, at the 5 % level, that {_spoken(first.variant)} beats any other.")
    if (
        len(analysis.effects) > 1
        and (top := analysis.effects[0])
        and ((top.gain or 0) > 0 or top.infeasible_off > top.infeasible_on)
    ):
        sentences.append(f"The largest effect is that of {SWITCHES[top.switch].label.lower()}: {effect_in_words(top)}.")
    return " ".join(sentences)


def effect_in_words(effect: Effect) -> str:
    parts = []
    if effect.gain is not None:
        parts.append(
            f"the gap is {words.rounded(abs(effect.gain))} points {'smaller' if effect.gain >= 0 else 'larger'} with it"
            if effect.gain
            else "the gap is the same with it"
        )
    if effect.infeasible_on != effect.infeasible_off or not parts:
        parts.append(f"runs with no solution go from {effect.infeasible_off:,} to {effect.infeasible_on:,}")
    return ", and ".join(parts)


def gap_text(gap: float | None) -> str:
    return "–" if gap is None else f"{gap:.2g}" if 0 < gap < 0.01 else f"{gap:.3f}"


def p_text(test: Test | None) -> str:
    if test is None:
        return ""
    return "all tied" if not (test.wins or test.losses) else "< 0.001" if test.p < 0.001 else f"{test.p:.3f}"


def table(analysis: Analysis) -> str:
    return render(
        "study_table",
        rows=analysis.rows,
        label=label,
        switches=PAPER_SWITCHES,
        alpha=ALPHA,
        shared=len(analysis.shared_cases) if any(row.infeasible for row in analysis.rows) else None,
        one_problem=analysis.has_one_objective,
        p_text=p_text,
        gap_text=gap_text,
    )
