"""A study's table and conclusion."""

from ... import rounding
from ...quantities import counted, listed
from ...registry.baselines import all_methods
from ...search.engine.switches import PAPER_SWITCHES, SWITCHES
from ...search.formula import policy_of
from ...studies.plan import PAPER_VARIANTS, Variant
from ...studies.statistics import ALPHA, Analysis, Effect, Row, Test
from ..markup import render
from ..text import words

_MOST_WINNERS = 3


def label(variant: Variant) -> str:
    """The paper's variants have their number, and what is off in them."""
    if variant.settings is None:
        return all_methods()[variant.name]
    base, _, rest = variant.name.partition(" ")
    if base not in PAPER_VARIANTS:
        return variant.name
    # A switch goes by its last word here, such as "reduction".
    fixed_off = policy_of(variant.settings.policy).fixes
    off = [switch.split("_")[-1] for switch, on in PAPER_VARIANTS[base].items() if not on or switch in fixed_off]
    if not off:
        meaning = "all on"
    elif len(off) == len(PAPER_SWITCHES):
        meaning = "all off"
    else:
        meaning = "no " + listed(off).replace(" and ", " or ")
    return f"{base} ({meaning}) {rest}".strip()


def _spoken(variant: Variant) -> str:
    return f"variant {label(variant)}" if variant.name[0].isdigit() else label(variant)


def is_partial(analysis: Analysis, row: Row) -> bool:
    """Whether this is a baseline that does not apply to some of the instances."""
    if row.variant.settings is not None:
        return False
    instances = {instance for instance, _ in analysis.common_cases}
    return row.instances < len(instances)


def conclusion(analysis: Analysis) -> str:
    """What the data support, and no more."""
    if not analysis.rows:
        return "No run has finished yet."
    partial = (_on_its_instances(analysis, row) for row in analysis.rows if is_partial(analysis, row))
    overall = [_lowest_gap(analysis), *partial, _significance(analysis)]
    return words.sentences([*overall, _who_wins_where(analysis), _most_helpful(analysis), _repeats(analysis)])


def _lowest_gap(analysis: Analysis) -> str:
    lowest = min((row.gap for row in analysis.rows if row.gap is not None), default=None)
    if lowest is None:
        return "No variant has a solution in every case, so none has a mean."
    level = [_spoken(row.variant) for row in analysis.rows if row.gap == lowest]
    verb = "has" if len(level) == 1 else "share"
    return f"{words.capitalised(listed(level))} {verb} the lowest mean gap, {gap_text(lowest)} %."


def _who_wins_where(analysis: Analysis) -> str:
    """A mean over all instances would hide that they favour different searches."""
    won: dict[str, list[str]] = {}
    for instance, variant in analysis.sole_winners.items():
        won.setdefault(_spoken(variant), []).append(instance)
    if len(won) < 2:
        return ""
    most_wins_first = sorted(won, key=lambda name: len(won[name]), reverse=True)
    parts = [f"{name} on {listed(won[name], 3)}" for name in most_wins_first[:_MOST_WINNERS]]
    if len(won) > _MOST_WINNERS:
        parts.append(f"{counted(len(won) - _MOST_WINNERS, 'other')} elsewhere")
    return f"The search with the lowest mean gap depends on the instance: {'; '.join(parts)}."


def _on_its_instances(analysis: Analysis, row: Row) -> str:
    name = words.capitalised(label(row.variant))
    sentence = f"{name} applies to only {row.instances:,} of the {len(analysis.references):,} instances"
    if row.test is None or None in row.test.gaps:
        return f"{sentence}, so it has no mean."
    first, own = map(gap_text, row.test.gaps)
    return f"{sentence}; there its mean gap is {own} %, against {first} % for {_spoken(analysis.variants[0])}."


def _is_all_tied(test: Test) -> bool:
    return test.wins == 0 and test.losses == 0


def _significance(analysis: Analysis) -> str:
    first, *others = analysis.rows
    if not others:
        return ""
    if all(row.test and _is_all_tied(row.test) for row in others):
        return "All variants tie in every run, so the data show no difference."
    rest = [label(row.variant) for row in others if row.test is None or row.test.p >= ALPHA]
    if len(rest) == len(others):
        return f"The data do not show, at the 5 % level, that {_spoken(first.variant)} beats any other."
    name = words.capitalised(_spoken(first.variant))
    if not rest:
        return f"{name} beats every other variant at the 5 % level."
    return (
        f"{name} beats {len(others) - len(rest)} of the {len(others)} others at the 5 % level; "
        f"the data do not show that it beats {listed(rest, 6)}."
    )


def most_helpful(effects: list[Effect]) -> list[Effect]:
    """Of effects with the best first: several if they are level, and none if no switch helps."""
    no_benefit = (0, 0)
    if not effects or effects[0].benefit <= no_benefit:
        return []
    return [effect for effect in effects if effect.benefit == effects[0].benefit]


def _most_helpful(analysis: Analysis) -> str:
    top = most_helpful(analysis.effects)
    if len(analysis.effects) < 2 or not top:
        return ""
    names = listed([SWITCHES[effect.switch].label.lower() for effect in top])
    if len(top) > 1:
        return f"The switches that help most are {names}, equally."
    return f"The switch that helps most is {names}: {effect_in_words(top[0])}."


def _repeats(analysis: Analysis) -> str:
    if not analysis.repeats:
        return ""
    return (
        f"Left out, as the same search as an earlier variant: {listed(analysis.repeats, 6)}. "
        "The switches in which they differ do not apply here."
    )


def notes(analysis: Analysis) -> list[str]:
    """What a reader of the table has to know about its instances."""
    found = []
    for switch, about in PAPER_SWITCHES.items():
        lacking = [name for name, problem in analysis.plan.instances.items() if switch not in problem.switches]
        if lacking:
            found.append(f"{about.label}: not available on {listed(lacking)}.")
    found += [f"{formula.described()}." for formula in analysis.plan.formulas]
    if any(variant.settings and policy_of(variant.settings.policy).is_depth_first for variant in analysis.variants):
        found.append("With pruning, depth_first is branch and bound. It never has a beam.")
    sources = {
        "declared": "the declared optimum",
        "optimum": "a proven optimum",
        "bound": "the bound",
        "best": "the best solution of the study",
    }
    for source, wording in sources.items():
        names = [name for name, reference in analysis.references.items() if reference.source == source]
        if names:
            found.append(f"On {listed(names)}, the gap is to {wording}.")
    at_zero = [name for name, reference in analysis.references.items() if reference.value == 0]
    if at_zero:
        found.append(f"That is 0 on {listed(at_zero)}, so there the worst result stands for 100 %.")
    if any(row.infeasible for row in analysis.rows):
        shared = counted(len(analysis.shared_cases), "case")
        found.append("A variant with a run that found no solution has no mean.")
        found.append(f"The shared gap covers the {shared} (instance and seed) in which every search found one.")
    return found


def effect_in_words(effect: Effect) -> str:
    parts = []
    if effect.gain == 0:
        parts.append("the gap is the same with it")
    elif effect.gain is not None:
        direction = "smaller" if effect.gain > 0 else "larger"
        parts.append(f"the gap is {rounding.rounded(abs(effect.gain))} points {direction} with it")
    if effect.infeasible_on != effect.infeasible_off or not parts:
        parts.append(f"runs with no solution go from {effect.infeasible_off:,} to {effect.infeasible_on:,}")
    return ", and ".join(parts)


def gap_text(gap: float | None) -> str:
    if gap is None:
        return "–"
    if 0 < gap < 0.01:
        return f"{gap:.2g}"
    return f"{gap:.3f}"


def p_text(test: Test | None) -> str:
    if test is None:
        return ""
    if _is_all_tied(test):
        return "all tied"
    if test.p < 0.001:
        return "< 0.001"
    return f"{test.p:.3f}"


def table(analysis: Analysis) -> str:
    return render(
        "study_table",
        rows=analysis.rows,
        label=label,
        switches=PAPER_SWITCHES,
        alpha=ALPHA,
        available=analysis.switches,
        shared=any(row.infeasible for row in analysis.rows),
        notes=notes(analysis),
        one_problem=analysis.has_one_objective,
        p_text=p_text,
        gap_text=gap_text,
    )
