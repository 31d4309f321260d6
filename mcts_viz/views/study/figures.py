"""A study's charts."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ... import rounding
from ...quantities import number
from ...registry.baselines import all_methods
from ...search.engine.switches import SWITCHES
from ...studies.plan import Variant
from ...studies.runs import Run
from ...studies.statistics import Analysis, Effect, Row
from ..style import Figure, Json, Theme, axis, figure, literal, margin, note, translucent
from .summary import effect_in_words, is_partial, label

_MOST_CURVES = 6
# Of the paper's variants: all switches on, each of the four off alone, and all off.
_TELLING_VARIANTS = ("1", "2", "3", "5", "9", "16")
_CURVE_DASHES = ("solid", "dash", "dot")
_BASELINE_DASHES = ("solid", "dash", "dot", "dashdot")
_HIDDEN = "legendonly"  # to Plotly: until its name in the legend is clicked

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
    if is_partial(analysis, row):
        return f"{name} (on {row.instances:,} of {len(analysis.references):,})"
    return name


def _finite(values: Iterable[float]) -> list[float | None]:
    """The gap of a run without a solution is infinite. Plotly leaves a hole for None."""
    return [float(value) if value < math.inf else None for value in values]


def _gap_axis(theme: Theme, largest: float) -> Json:
    """Gaps are drawn by their square root, which keeps 1 % and 2 % apart beside 80 %, and still has a zero."""
    ticks = _round_gaps(largest or 1.0)
    return axis(
        theme,
        title={"text": _GAP},
        showgrid=True,
        rangemode="tozero",
        fixedrange=False,
        tickvals=[math.sqrt(tick) for tick in ticks],
        ticktext=[f"{tick:g}" for tick in ticks],
    )


def _round_gaps(top: float) -> list[float]:
    """0, and numbers such as 1, 2, 5, 10 and 20 that are a tenth of the axis or more apart."""
    least_distance = math.sqrt(top) / 10
    magnitude = math.log10(top)
    ticks = [0.0]
    for power in range(math.floor(magnitude) - 3, math.ceil(magnitude) + 1):
        for digit in (1, 2, 5):
            gap = digit * 10.0**power
            if gap <= top and math.sqrt(gap) - math.sqrt(ticks[-1]) > least_distance:
                ticks.append(gap)
    return ticks


def _largest_gap(analysis: Analysis) -> float:
    finite = []
    for gaps in analysis.gaps.values():
        finite += [gap for gap in gaps.values() if gap < math.inf]
    return max(finite, default=0.0)


def _convergence(analysis: Analysis, theme: Theme) -> Figure:
    longest = max((run.iterations for run in analysis.runs), default=1)
    evenly_on_log_axis = np.geomspace(1, max(2, longest), 60)
    iterations = np.unique(evenly_on_log_axis.round().astype(int)).tolist()

    searches = [variant for variant in analysis.variants if variant.settings]
    shown = _shown_at_first(searches)
    hidden = [variant for variant in searches if variant not in shown]
    traces: list[Json] = []
    for index, variant in enumerate(shown + hidden):
        colour = theme.series[index % len(theme.series)]
        dash = _CURVE_DASHES[index % len(_CURVE_DASHES)]
        traces += _band_and_median(analysis, variant, iterations, colour, dash, is_shown=variant in shown)
    for row in analysis.rows:
        if row.variant.settings is None:
            traces.append(_baseline(analysis, row, iterations[-1], theme))

    heights = []
    for trace in traces:
        heights += [y for y in trace["y"] if y is not None]
    largest_gap = max(heights, default=0.0) ** 2
    return figure(
        traces,
        theme,
        showlegend=True,
        margin=margin(54, 10, 8, 42) | {"autoexpand": True},
        legend={"tracegroupgap": 0, "font": {"size": 11}},
        xaxis=axis(theme, type="log", dtick=1, title={"text": "iteration"}, showline=True, fixedrange=False),
        yaxis=_gap_axis(theme, largest_gap),
    )


def _shown_at_first(searches: list[Variant]) -> list[Variant]:
    """Sixteen bands would hide each other."""
    telling = [variant for variant in searches if variant.name in _TELLING_VARIANTS]
    if len(searches) > _MOST_CURVES and telling:
        return telling[:_MOST_CURVES]
    return searches[:_MOST_CURVES]


def _band_and_median(
    analysis: Analysis, variant: Variant, iterations: list[int], colour: str, dash: str, *, is_shown: bool
) -> list[Json]:
    lower, median, upper = analysis.convergence(variant.name, iterations)
    has_band = np.isfinite(upper)
    xs = np.array(iterations)[has_band].tolist()
    top_edge = np.sqrt(upper[has_band]).tolist()
    bottom_edge = np.sqrt(lower[has_band]).tolist()
    shared = {"type": "scatter", "mode": "lines", "legendgroup": variant.name, "visible": True if is_shown else _HIDDEN}
    band = {
        **shared,
        # Out along the top, and back along the bottom.
        "x": [*xs, *reversed(xs)],
        "y": [*top_edge, *reversed(bottom_edge)],
        "fill": "toself",
        "fillcolor": translucent(colour, 0.13),
        "line": {"width": 0},
        "hoverinfo": "skip",
        "showlegend": False,
    }
    curve = {
        **shared,
        "x": iterations,
        "y": _finite(np.sqrt(median)),
        "name": literal(label(variant)),
        "customdata": _finite(median),
        "hovertemplate": "%{customdata:.3g} % at %{x}",
        "line": {"color": colour, "width": 2.2, "dash": dash},
    }
    return [band, curve]


def _baseline(analysis: Analysis, row: Row, last_iteration: int, theme: Theme) -> Json:
    """A level line at its median gap."""
    name = row.variant.name
    median = np.quantile(list(analysis.gaps[name].values()), 0.5, method="inverted_cdf")
    height = np.sqrt(median)
    dash = _BASELINE_DASHES[list(all_methods()).index(name)]
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [1, last_iteration],
        "y": _finite([height, height]),
        "name": _name(analysis, row),
        # A median over other instances cannot be read against the curves.
        "visible": _HIDDEN if is_partial(analysis, row) else True,
        "hoverinfo": "name",
        "legendrank": 1,
        "line": {"color": theme.muted, "width": 1, "dash": dash},
    }


class _Dot(NamedTuple):
    """A run in the chart of all runs. Without a solution, the root of its gap is infinite."""

    run: Run
    row: int
    y: float
    root_of_gap: float


def _distribution(analysis: Analysis, theme: Theme, link_to: Callable[[Run], object] | None) -> Figure:
    largest_gap = _largest_gap(analysis)
    # Runs without a solution stand a little beyond all others.
    shelf = 1.12 * math.sqrt(largest_gap) if largest_gap else 1.0
    dots = _dots(analysis)
    warnings = []
    if any(dot.run.objective is None for dot in dots):
        text = "no feasible solution ▲"
        warnings.append(note(shelf, 1, text, theme.alarm, yref="paper", xanchor="right", yanchor="bottom"))
    names = [f"{_name(analysis, row)} " for row in analysis.rows]
    return figure(
        [_boxes(dots, theme), _dots_trace(dots, shelf, theme, link_to)],
        theme,
        margin=margin(54, 10, 18, 42) | {"autoexpand": True},
        annotations=warnings,
        xaxis=_gap_axis(theme, largest_gap),
        yaxis=axis(
            theme,
            tickvals=list(range(len(names))),
            ticktext=names,
            range=[len(names) - 0.4, -0.6],
            automargin=True,
            tickfont={"size": 11},
        ),
    )


def _dots(analysis: Analysis) -> list[_Dot]:
    dots = []
    for row, variant in enumerate(analysis.variants):
        runs = analysis.by_variant[variant.name]
        for index, run in enumerate(runs):
            # Spread over the row, so that equal gaps do not cover each other.
            share = (index + 0.5) / len(runs)
            y = round(row + 0.6 * (share - 0.5), 3)
            dots.append(_Dot(run, row, y, math.sqrt(analysis.gap(run.instance, run.objective))))
    return dots


def _boxes(dots: list[_Dot], theme: Theme) -> Json:
    solved = [dot for dot in dots if dot.root_of_gap < math.inf]
    return {
        "type": "box",
        "orientation": "h",
        "x": [dot.root_of_gap for dot in solved],
        "y": [dot.row for dot in solved],
        "boxpoints": False,
        "width": 0.75,
        "line": {"color": theme.muted, "width": 1},
        "fillcolor": theme.faint,
        "hoverinfo": "skip",
    }


def _dots_trace(dots: list[_Dot], shelf: float, theme: Theme, link_to: Callable[[Run], object] | None) -> Json:
    runs = [dot.run for dot in dots]
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [min(dot.root_of_gap, shelf) for dot in dots],
        "y": [dot.y for dot in dots],
        "marker": {
            "size": 6,
            "opacity": 0.7,
            "color": [theme.alarm if run.objective is None else theme.series[0] for run in runs],
            "symbol": ["triangle-up" if run.objective is None else "circle" for run in runs],
        },
        "hoverinfo": "text",
        "hovertext": [_hover(run) for run in runs],
        "customdata": [link_to(run) if link_to else None for run in runs],
    }


def _hover(run: Run) -> str:
    name = f"{literal(run.instance)}, {literal(run.variant)}"
    if run.seed is not None:
        name += f", seed {run.seed}"
    result = "no feasible solution" if run.objective is None else number(run.objective)
    return f"{name}<br>{result}"


def _effect_label(effect: Effect) -> str:
    if effect.infeasible_on == effect.infeasible_off:
        return f" {rounding.rounded(effect.gain)}"
    return f" {rounding.rounded(effect.gain)} (no solution: {effect.infeasible_off} off, {effect.infeasible_on} on)"


def _gain_range(gains: list[float]) -> list[float]:
    """With room for the labels beyond the ends of the bars."""
    longest = max(abs(gain) for gain in gains)
    if longest == 0:
        return [0, 1]
    left = min(gains) - 0.9 * longest if min(gains) < 0 else 0
    right = max(gains) + 0.5 * longest if max(gains) > 0 else longest
    return [left, right]


def effects_figure(analysis: Analysis, theme: Theme) -> Figure:
    effects = analysis.effects
    if not effects:
        hint = note(0.5, 0.5, "No two variants differ in just one switch.", theme.muted, xref="paper", yref="paper")
        return figure(
            [], theme, annotations=[hint], xaxis={"visible": False}, yaxis={"visible": False}, margin=margin(0, 0, 0, 0)
        )
    gains = [effect.gain or 0 for effect in effects]
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [SWITCHES[effect.switch].label + " " for effect in effects],
        "x": gains,
        "width": 0.6,
        "text": [_effect_label(effect) for effect in effects],
        "textposition": "outside",
        "cliponaxis": False,
        "textangle": 0,
        "hoverinfo": "text",
        "hovertext": [effect_in_words(effect) for effect in effects],
        "marker": {"color": [theme.series[0] if gain >= 0 else theme.alarm for gain in gains]},
    }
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
            range=_gain_range(gains),
        ),
        yaxis=axis(theme, autorange="reversed", tickfont={"color": theme.ink}),
    )
