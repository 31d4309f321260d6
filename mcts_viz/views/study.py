"""A study's figures, table and conclusion."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..baselines import METHODS
from ..problems.quantities import counted
from ..search.settings import PAPER_SWITCHES, SWITCHES
from ..study.plan import Variant
from ..study.runs import Run
from ..study.statistics import ALPHA, Analysis, Effect, Test
from . import words
from .markup import render
from .style import Figure, Theme, axis, figure, literal, margin, note, translucent

_MOST_CURVES = 6
_GAP = "gap (%), lower is better"


def label(variant: Variant) -> str:
    return variant.name if variant.settings else METHODS[variant.name]


def _spoken(variant: Variant) -> str:
    return f"variant {variant.name}" if variant.name[0].isdigit() else label(variant)


def conclusion(analysis: Analysis) -> str:
    """What the data support, and no more."""
    if not analysis.rows:
        return "No run has finished yet."
    first, *others = analysis.rows
    leader = min(analysis.rows, key=lambda row: (row.infeasible / row.runs, *(math.inf if gap is None else gap for gap in (row.gap, row.shared_gap))))
    level = [row for row in analysis.rows if (row.infeasible, row.gap, row.shared_gap) == (leader.infeasible, leader.gap, leader.shared_gap)]
    if leader.gap is None:
        sentences = ["Every variant has runs without a feasible solution, so none has a mean."]
    else:
        names = words.capitalised(words.listed([_spoken(row.variant) for row in level]))
        sentences = [f"{names} {'has' if len(level) == 1 else 'share'} the lowest mean gap, {words.rounded(leader.gap, 3)} %."]

    beaten = [row for row in others if row.test and row.test.p < ALPHA]
    rest = [label(row.variant) for row in others if row not in beaten]
    name = words.capitalised(_spoken(first.variant))
    if others and all(row.test and row.test.wins == row.test.losses == 0 for row in others):
        sentences.append("All variants tie in every run, so the data show no difference.")
    elif beaten:
        share = "every other variant" if not rest else f"{len(beaten)} of the {len(others)} others"
        sentences.append(f"{name} beats {share} at the 5 % level" + (f"; the data do not show that it beats {words.listed(rest, 6)}." if rest else "."))
    elif others:
        sentences.append(f"The data do not show, at the 5 % level, that {_spoken(first.variant)} beats any other.")
    if len(analysis.effects) > 1 and (top := analysis.effects[0]) and ((top.gain or 0) > 0 or top.infeasible_off > top.infeasible_on):
        sentences.append(f"The largest effect is that of {SWITCHES[top.switch].label.lower()}: {effect_in_words(top)}.")
    return " ".join(sentences)


def effect_in_words(effect: Effect) -> str:
    parts = []
    if effect.gain is not None:
        parts.append(f"the gap is {words.rounded(abs(effect.gain), 3)} points {'smaller' if effect.gain >= 0 else 'larger'} with it" if effect.gain else "the gap is the same with it")
    if effect.infeasible_on or effect.infeasible_off:
        parts.append(f"{counted(effect.infeasible_on, 'run')} find no solution with it and {effect.infeasible_off:,} without")
    return ", and ".join(parts)


def p_text(test: Test | None) -> str:
    if test is None:
        return ""
    return "all tied" if not (test.wins or test.losses) else "< 0.001" if test.p < 0.001 else f"{test.p:.3f}"


def table(analysis: Analysis) -> str:
    return render(
        "study_table", rows=analysis.rows, label=label, switches=PAPER_SWITCHES, alpha=ALPHA,
        shared=len(analysis.shared_cases) if any(row.infeasible for row in analysis.rows) else None,
        one_problem=analysis.has_one_objective, p_text=p_text,
    )  # fmt: skip


def figures(analysis: Analysis, theme: Theme, link_to: Callable[[Run], Any] | None = None) -> dict[str, Figure]:
    """`link_to` gives each run's dot the data that opens it."""
    return {
        "convergence": _convergence(analysis, theme),
        "distribution": _distribution(analysis, theme, link_to),
        "effects": _effects(analysis, theme),
    }


def _finite(values: Any) -> list[float | None]:
    return [float(value) if value < math.inf else None for value in values]


def _convergence(analysis: Analysis, theme: Theme) -> Figure:
    searches = [variant for variant in analysis.variants if variant.settings]
    longest = max((run.iterations for run in analysis.runs), default=1)
    iterations = np.unique(np.geomspace(1, max(2, longest), 60).round().astype(int)).tolist()
    # Sixteen bands would hide each other. The paper's variants with one switch off, and with none on, start visible.
    telling = [variant for variant in searches if variant.name in ("1", "2", "3", "5", "9", "16")]
    shown = (telling if len(searches) > _MOST_CURVES and telling else searches)[:_MOST_CURVES]
    traces: list[dict[str, Any]] = []
    for index, variant in enumerate([*shown, *(variant for variant in searches if variant not in shown)]):
        low, middle, high = analysis.convergence(variant.name, iterations)
        colour, banded = theme.series[index % len(theme.series)], np.isfinite(high)
        shared = {"type": "scatter", "mode": "lines", "legendgroup": variant.name, "visible": variant in shown or "legendonly"}
        xs = np.array(iterations)[banded].tolist()
        traces += [
            {**shared, "x": xs + xs[::-1], "y": [*high[banded].tolist(), *low[banded][::-1].tolist()], "fill": "toself",
             "fillcolor": translucent(colour, 0.13), "line": {"width": 0}, "hoverinfo": "skip", "showlegend": False},
            {**shared, "x": iterations, "y": _finite(middle), "name": literal(variant.name),
             "line": {"color": colour, "width": 2.2, "dash": ("solid", "dash", "dot")[index % 3]}},
        ]  # fmt: skip
    for variant in analysis.variants:
        if variant.settings is None:
            level = _finite([np.quantile(list(analysis.gaps[variant.name].values()), 0.5, method="inverted_cdf")]) * 2
            traces.append({"type": "scatter", "mode": "lines+text", "x": [1, iterations[-1]], "y": level, "name": label(variant), "text": ["", label(variant)],
                           "textposition": "top left", "showlegend": False, "line": {"color": theme.muted, "width": 1, "dash": "dashdot"}})  # fmt: skip
    return figure(
        traces, theme, showlegend=True, margin=margin(54, 110, 8, 42), legend={"tracegroupgap": 0, "font": {"size": 11}},
        xaxis=axis(theme, type="log", dtick=1, title={"text": "iteration"}, showline=True, fixedrange=False),
        yaxis=axis(theme, title={"text": _GAP}, showgrid=True, rangemode="tozero", fixedrange=False),
    )  # fmt: skip


def _distribution(analysis: Analysis, theme: Theme, link_to: Callable[[Run], Any] | None) -> Figure:
    blue = theme.series[0]
    feasible = [gap for gaps in analysis.gaps.values() for gap in gaps.values() if gap < math.inf]
    shelf = 1.12 * max(feasible, default=0) or 1.0
    boxes: dict[str, list[float]] = {"x": [], "y": []}
    dots: list[tuple[float, float, Run]] = []
    for column, variant in enumerate(analysis.variants):
        runs = analysis.by_variant[variant.name]
        for index, run in enumerate(runs):
            gap = analysis.gap(run.instance, run.objective)
            dots.append((round(column + 0.6 * ((index + 0.5) / len(runs) - 0.5), 3), min(gap, shelf), run))
            if gap < math.inf:
                boxes["x"].append(column)
                boxes["y"].append(gap)
    missing = [run.objective is None for *_, run in dots]
    traces = [
        {"type": "box", **boxes, "boxpoints": False, "width": 0.75, "line": {"color": theme.muted, "width": 1}, "fillcolor": theme.faint, "hoverinfo": "skip"},
        {
            "type": "scatter", "mode": "markers", "x": [x for x, *_ in dots], "y": [y for _, y, _ in dots], "hoverinfo": "text",
            "marker": {"size": 6, "opacity": 0.7, "color": [theme.alarm if gone else blue for gone in missing], "symbol": ["triangle-up" if gone else "circle" for gone in missing]},
            "hovertext": [
                f"{literal(run.instance)}, {literal(run.variant)}{'' if run.seed is None else f', seed {run.seed}'}<br>"
                f"{'no feasible solution' if run.objective is None else words.number(run.objective)}"
                for *_, run in dots
            ],
            "customdata": [link_to and link_to(run) for *_, run in dots],
        },
    ]  # fmt: skip
    names = [literal(label(variant)) for variant in analysis.variants]
    notes = [note(0, shelf, "▲ no feasible solution", theme.alarm, xref="paper", xanchor="left", yanchor="bottom", yshift=4)] * any(missing)
    return figure(
        traces, theme, margin=margin(54, 10, 22, 42) | {"autoexpand": True}, annotations=notes,
        xaxis=axis(theme, tickvals=list(range(len(names))), ticktext=names, range=[-0.6, len(names) - 0.4], showline=True, automargin=True, title={"text": "variant"}),
        yaxis=axis(theme, title={"text": _GAP}, showgrid=True, rangemode="tozero", fixedrange=False),
    )  # fmt: skip


def _effects(analysis: Analysis, theme: Theme) -> Figure:
    effects = analysis.effects
    if not effects:
        hint = note(0.5, 0.5, "No two variants differ in just one switch.", theme.muted, xref="paper", yref="paper")
        return figure([], theme, annotations=[hint], xaxis={"visible": False}, yaxis={"visible": False}, margin=margin(0, 0, 0, 0))
    gains = [effect.gain or 0 for effect in effects]
    texts = [
        words.rounded(effect.gain, 3) + (f"<br>no solution: {effect.infeasible_on} on, {effect.infeasible_off} off" if effect.infeasible_on or effect.infeasible_off else "")
        for effect in effects
    ]
    bars = {
        "type": "bar", "orientation": "h", "y": [SWITCHES[effect.switch].label + " " for effect in effects], "x": gains, "width": 0.6,
        "text": texts, "textposition": "auto", "textangle": 0, "hoverinfo": "text", "hovertext": list(map(effect_in_words, effects)),
        "marker": {"color": [theme.series[0] if gain >= 0 else theme.alarm for gain in gains]},
    }  # fmt: skip
    reach = max(map(abs, gains)) or 1
    return figure(
        [bars], theme, margin=margin(150, 10, 8, 42),
        xaxis=axis(theme, title={"text": "points of gap saved by switching it on"}, zeroline=True, zerolinecolor=theme.line, showgrid=True,
                   range=[min(0, min(gains) - 0.9 * reach * (min(gains) < 0)), max(gains) + 0.25 * reach if max(gains) > 0 else reach]),
        yaxis=axis(theme, autorange="reversed", tickfont={"color": theme.ink}),
    )  # fmt: skip
