"""The best objective so far over a whole run, against the bound and the baselines, with its events."""

from collections.abc import Mapping, Sequence

import numpy as np

from .. import rounding
from ..quantities import Number, number
from ..search.engine import codes
from ..search.engine.arrays import Array
from ..search.problem import Problem
from ..search.snapshot import Phase
from .style import Figure, Json, Size, Theme, axis, axis_unit, figure, key_line, literal, margin
from .text import words

# assets/css/2-layout.css insets the slider by the same amounts.
_LEFT, _RIGHT = 64, 12
_MOST_MARKS = 120
_MOST_STEPS = 400
_STRIP = 0.2  # of the height, for the marks


def timeline_figure(
    problem: Problem,
    histories: Sequence[Array],
    length: int,
    references: Mapping[str, Number],
    steered: Sequence[int],
    size: Size,
    theme: Theme,
) -> Figure:
    """One curve per history. `references` are horizontal lines, the bound among them."""
    curves = [(_win_rate if problem.is_game else _curve)(problem, history) for history in histories]
    # The empty knapsack and a far-off baseline would flatten everything else.
    near = [float(value) for name, value in references.items() if name in ("bound", "optimum")]
    levels = [
        *near,
        *(level for iterations, levels in curves for at, level in zip(iterations, levels, strict=True) if at),
    ]
    low, high = min(levels, default=0.0), max(levels, default=1.0)
    pad = 0.14 * (high - low) or 0.5

    single = len(histories) == 1
    colours = [theme.best] if single else list(theme.series[: len(histories)])
    title = (
        f"{literal(problem.player(0))}'s win rate in all games"
        if problem.is_game
        else f"best {literal(problem.objective_name)} so far"
    )
    star, star_size = ("", 0) if problem.is_game else ("★", 10)
    traces, key = [], []
    for side, ((iterations, levels), colour) in enumerate(zip(curves, colours, strict=True)):
        name = title if single else f"{title}, {'AB'[side]}"
        line = {"color": colour, "width": 2.5, "shape": "hv", "dash": "solid" if side == 0 else "6px,3px"}
        marker = {
            "symbol": "star",
            "size": [star_size] * (len(iterations) - 1) + [0],
            "color": colour,
            "line": {"width": 0},
            "opacity": 1,
        }
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers",
                "x": iterations,
                "y": levels,
                "line": line,
                "marker": marker,
                "name": name,
            }
        )
        key.append((colour, f"<b>{'━╍'[side]}{star} {name}</b>"))

    events = {
        "beam cut": ("diamond", "◆", _where(histories, codes.CUT_DISCARDED)),
        "restart": ("circle-open", "○", _where(histories, codes.RESTARTED)),
        "your choice": ("arrow-right", "▶", np.array(steered, int)),
    }
    for name, (symbol, sign, marked) in events.items():
        traces.append(_marks(name, symbol, marked if single else marked[:0], length, theme))
        if len(marked) and single:
            key.append((theme.muted, f"{sign} {name}"))

    # A line is drawn only if it is on the scale and the key has room to name it.
    looks = {"bound": (theme.phase(Phase.EXPANSION), "dot"), "optimum": (theme.ink, "dash")}
    for value in dict.fromkeys(references.values()):
        names = [name for name, level in references.items() if level == value]
        colour, dash = looks.get(names[0], (theme.muted, "dot"))
        entry = (colour, f"{'╌' if dash == 'dash' else '┈'} {' = '.join(names)} {number(value)}")
        if low - pad < value < high + pad and sum(len(text) + 3 for _, text in [*key, entry]) * 6.1 <= size.width:
            line = {"color": colour, "width": 1.5 if names[0] in looks else 1, "dash": dash}
            ends: Json = {"x": [0, length], "y": [float(value)] * 2}
            traces.insert(0, {"type": "scatter", "mode": "lines", **ends, "line": line, "name": names[0]})
            key.append(entry)

    return figure(
        traces,
        theme,
        margin=margin(_LEFT, _RIGHT, 19, 17),
        hovermode=False,
        annotations=[key_line(key, xshift=4 - _LEFT), axis_unit("iteration", theme)],
        xaxis=axis(
            theme,
            range=[0, max(1, length)],
            showline=True,
            anchor="y2",
            tickformat=",d",
            **({"dtick": 1} if length < 12 else {}),
        ),
        yaxis=axis(theme, domain=[_STRIP, 1], range=[low - pad, high + pad], **_ticks(low, high)),
        yaxis2=axis(theme, visible=False, domain=[0, _STRIP], range=[-1, 1]),
    )


def _ticks(low: float, high: float) -> Json:
    """The two ends of the scale. Long numbers have no room there, but their distance has."""
    texts = [rounding.rounded(low), rounding.rounded(high)]
    if max(map(len, texts)) > 8:
        texts = ["lowest", f"+{words.tiny(high - low)}"]
    ticks = dict(reversed(list(zip((low, high), texts, strict=True))))
    return {"tickvals": list(ticks), "ticktext": [f"{text}  " for text in ticks.values()]}


def _curve(problem: Problem, history: Array) -> tuple[list[int], list[float]]:
    """The iterations with a new best and their objectives, and a last point at the end."""
    improved = np.flatnonzero(history["events"] & codes.IMPROVED)
    costs = history["best"]
    # Thinned from the end, so that the last improvement stays.
    iterations = improved[:: -max(1, len(improved) // _MOST_STEPS)][::-1].tolist()
    if abs(costs[0]) < np.iinfo(np.int64).max:
        iterations.insert(0, 0)
    if iterations:
        iterations.append(len(history) - 1)
    sense = -1 if problem.maximise else 1
    return iterations, [float(problem.number(sense * costs[iteration])) for iteration in iterations]


def _win_rate(problem: Problem, history: Array) -> tuple[list[int], list[float]]:
    rates = -np.cumsum(history["cost"][1:]) / np.arange(1, len(history))
    step = max(1, len(rates) // _MOST_STEPS)
    return list(range(1, len(history), step)), [round(problem.average(rate), 4) for rate in rates[::step]]


def _where(histories: Sequence[Array], event: int) -> Array:
    return np.flatnonzero(histories[0]["events"] & event)


def _marks(name: str, symbol: str, iterations: Array, length: int, theme: Theme) -> Json:
    _, firsts = np.unique(iterations * _MOST_MARKS // max(1, length), return_index=True)
    marker = {"symbol": symbol, "size": 7, "color": theme.ink}
    places = {"x": iterations[firsts].tolist(), "y": [0] * len(firsts), "yaxis": "y2"}
    return {"type": "scatter", "mode": "markers", **places, "marker": marker, "name": name, "cliponaxis": False}
