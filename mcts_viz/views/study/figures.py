"""A study's charts."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import rounding
from ...quantities import number
from ...registry.baselines import all_methods
from ...search.engine.switches import SWITCHES
from ...studies.runs import Run
from ...studies.statistics import Analysis, Effect, Row
from ..style import Figure, Json, Theme, axis, figure, literal, margin, note, translucent
from .summary import effect_in_words, is_partial, label

_MOST_CURVES = 6

_GAP = "gap (%), root scale"


TITLES = {
    "convergence": "Convergence: median gap, with the middle half as a band",
    "distribution": "Every run",
    "effects": "Each enhancement's effect",
}


def study_figures(
    analysis: Analysis, theme: Theme, link_to: Callable[[Run], object] | None = None
) -> dict[str, Figure]:
    """`link_to` gives each run's dot the data that opens it."""
    return {
        "convergence": _convergence(analysis, theme),
        "distribution": _distribution(analysis, theme, link_to),
        "effects": effects_figure(analysis, theme),
    }


def _name(analysis: Analysis, row: Row) -> str:
    name = literal(label(row.variant))
    return f"{name} (on {row.instances:,} of {len(analysis.references):,})" if is_partial(analysis, row) else name


def _finite(values: Any) -> list[float | None]:
    return [float(value) if value < math.inf else None for value in values]


def _gap_axis(theme: Theme, largest: float) -> Json:
    """Gaps are drawn by their square root, which keeps 1 % and 2 % apart beside 80 %, and still has a zero."""
    top = largest or 1.0
    steps = [
        digit * 10.0**power
        for power in range(math.floor(math.log10(top)) - 3, math.ceil(math.log10(top)) + 1)
        for digit in (1, 2, 5)
    ]
    ticks = [0.0]
    for step in steps:
        if step <= top and math.sqrt(step) - math.sqrt(ticks[-1]) > math.sqrt(top) / 10:
            ticks.append(step)
    labels = {"tickvals": list(map(math.sqrt, ticks)), "ticktext": [f"{tick:g}" for tick in ticks]}
    return axis(theme, title={"text": _GAP}, showgrid=True, rangemode="tozero", fixedrange=False, **labels)


def _largest_gap(analysis: Analysis) -> float:
    return max((gap for gaps in analysis.gaps.values() for gap in gaps.values() if gap < math.inf), default=0.0)


def _convergence(analysis: Analysis, theme: Theme) -> Figure:
    searches = [variant for variant in analysis.variants if variant.settings]
    longest = max((run.iterations for run in analysis.runs), default=1)
    iterations = np.unique(np.geomspace(1, max(2, longest), 60).round().astype(int)).tolist()
    # Sixteen bands would hide each other. The paper's variants with one switch off, and with none on, start visible.
    telling = [variant for variant in searches if variant.name in ("1", "2", "3", "5", "9", "16")]
    shown = (telling if len(searches) > _MOST_CURVES and telling else searches)[:_MOST_CURVES]
    traces: list[Json] = []
    for index, variant in enumerate([*shown, *(variant for variant in searches if variant not in shown)]):
        gaps = analysis.convergence(variant.name, iterations)
        low, middle, high = np.sqrt(gaps)
        colour, banded = theme.series[index % len(theme.series)], np.isfinite(high)
        shared = {
            "type": "scatter",
            "mode": "lines",
            "legendgroup": variant.name,
            "visible": variant in shown or "legendonly",
        }
        xs = np.array(iterations)[banded].tolist()
        traces += [
            {
                **shared,
                "x": xs + xs[::-1],
                "y": [*high[banded].tolist(), *low[banded][::-1].tolist()],
                "fill": "toself",
                "fillcolor": translucent(colour, 0.13),
                "line": {"width": 0},
                "hoverinfo": "skip",
                "showlegend": False,
            },
            {
                **shared,
                "x": iterations,
                "y": _finite(middle),
                "name": literal(label(variant)),
                "customdata": _finite(gaps[1]),
                "hovertemplate": "%{customdata:.3g} % at %{x}",
                "line": {"color": colour, "width": 2.2, "dash": ("solid", "dash", "dot")[index % 3]},
            },
        ]
    for row in analysis.rows:
        if (variant := row.variant).settings is None:
            level = (
                _finite([np.sqrt(np.quantile(list(analysis.gaps[variant.name].values()), 0.5, method="inverted_cdf"))])
                * 2
            )
            line = {
                "color": theme.muted,
                "width": 1,
                "dash": ("solid", "dash", "dot", "dashdot")[list(all_methods()).index(variant.name)],
            }
            traces.append(
                {
                    "type": "scatter",
                    "mode": "lines",
                    "x": [1, iterations[-1]],
                    "y": level,
                    "name": _name(analysis, row),
                    # A median over other instances cannot be read against the curves.
                    "visible": "legendonly" if is_partial(analysis, row) else True,
                    "hoverinfo": "name",
                    "legendrank": 1,
                    "line": line,
                }
            )
    return figure(
        traces,
        theme,
        showlegend=True,
        margin=margin(54, 10, 8, 42) | {"autoexpand": True},
        legend={"tracegroupgap": 0, "font": {"size": 11}},
        xaxis=axis(theme, type="log", dtick=1, title={"text": "iteration"}, showline=True, fixedrange=False),
        yaxis=_gap_axis(theme, max((y for trace in traces for y in trace["y"] if y), default=0.0) ** 2),
    )


def _distribution(analysis: Analysis, theme: Theme, link_to: Callable[[Run], object] | None) -> Figure:
    blue = theme.series[0]
    shelf = 1.12 * math.sqrt(_largest_gap(analysis)) or 1.0
    boxes: dict[str, list[float]] = {"x": [], "y": []}
    dots: list[tuple[float, float, Run]] = []
    for row, variant in enumerate(analysis.variants):
        runs = analysis.by_variant[variant.name]
        for index, run in enumerate(runs):
            gap = math.sqrt(analysis.gap(run.instance, run.objective))
            dots.append((round(row + 0.6 * ((index + 0.5) / len(runs) - 0.5), 3), min(gap, shelf), run))
            if gap < math.inf:
                boxes["y"].append(row)
                boxes["x"].append(gap)
    missing = [run.objective is None for *_, run in dots]
    traces: list[Json] = [
        {
            "type": "box",
            "orientation": "h",
            **boxes,
            "boxpoints": False,
            "width": 0.75,
            "line": {"color": theme.muted, "width": 1},
            "fillcolor": theme.faint,
            "hoverinfo": "skip",
        },
        {
            "type": "scatter",
            "mode": "markers",
            "y": [place for place, *_ in dots],
            "x": [gap for _, gap, _ in dots],
            "hoverinfo": "text",
            "marker": {
                "size": 6,
                "opacity": 0.7,
                "color": [theme.alarm if gone else blue for gone in missing],
                "symbol": ["triangle-up" if gone else "circle" for gone in missing],
            },
            "hovertext": [
                f"{literal(run.instance)}, {literal(run.variant)}{'' if run.seed is None else f', seed {run.seed}'}<br>"
                f"{'no feasible solution' if run.objective is None else number(run.objective)}"
                for *_, run in dots
            ],
            "customdata": [link_to and link_to(run) for *_, run in dots],
        },
    ]
    names = [_name(analysis, row) for row in analysis.rows]
    warning = note(shelf, 1, "no feasible solution ▲", theme.alarm, yref="paper", xanchor="right", yanchor="bottom")
    rows = {"tickvals": list(range(len(names))), "ticktext": [f"{name} " for name in names]}
    return figure(
        traces,
        theme,
        margin=margin(54, 10, 18, 42) | {"autoexpand": True},
        annotations=[warning] if any(missing) else [],
        xaxis=_gap_axis(theme, _largest_gap(analysis)),
        yaxis=axis(theme, **rows, range=[len(names) - 0.4, -0.6], automargin=True, tickfont={"size": 11}),
    )


def _effect_label(effect: Effect) -> str:
    if effect.infeasible_on == effect.infeasible_off:
        return f" {rounding.rounded(effect.gain)}"
    return f" {rounding.rounded(effect.gain)} (no solution: {effect.infeasible_off} off, {effect.infeasible_on} on)"


def effects_figure(analysis: Analysis, theme: Theme) -> Figure:
    effects = analysis.effects
    if not effects:
        hint = note(0.5, 0.5, "No two variants differ in just one switch.", theme.muted, xref="paper", yref="paper")
        return figure(
            [], theme, annotations=[hint], xaxis={"visible": False}, yaxis={"visible": False}, margin=margin(0, 0, 0, 0)
        )
    gains = [effect.gain or 0 for effect in effects]
    texts = list(map(_effect_label, effects))
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [SWITCHES[effect.switch].label + " " for effect in effects],
        "x": gains,
        "width": 0.6,
        "text": texts,
        "textposition": "outside",
        "cliponaxis": False,
        "textangle": 0,
        "hoverinfo": "text",
        "hovertext": list(map(effect_in_words, effects)),
        "marker": {"color": [theme.series[0] if gain >= 0 else theme.alarm for gain in gains]},
    }
    reach = max(map(abs, gains)) or 1
    return figure(
        [bars],
        theme,
        margin=margin(150, 10, 8, 42),
        xaxis=axis(
            theme,
            title={"text": "points of gap saved by switching it on"},
            zeroline=True,
            zerolinecolor=theme.line,
            showgrid=True,
            range=[
                min(0, min(gains) - 0.9 * reach * (min(gains) < 0)),
                max(gains) + 0.5 * reach if max(gains) > 0 else reach,
            ],
        ),
        yaxis=axis(theme, autorange="reversed", tickfont={"color": theme.ink}),
    )
