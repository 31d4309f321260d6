"""The best objective so far over a whole run, against the bound and the baselines, with its events."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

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
_LETTER_WIDTH = 6.1  # pixels
_LONGEST_TICK = 8  # letters
_SHORT_RUN = 12  # iterations
_NO_BEST = np.iinfo(np.int64).max  # a history's cost is at least this until there is a solution

Entry = tuple[str, str]  # of the key: a colour and a text


class _Curve(NamedTuple):
    iterations: list[int]
    levels: list[float]


class _Side(NamedTuple):
    """How to tell compared runs apart without colour."""

    letter: str
    dash: str
    sign: str


_SIDES = (_Side("A", "solid", "━"), _Side("B", "6px,3px", "╍"))


class _Event(NamedTuple):
    name: str
    symbol: str  # Plotly's name
    sign: str  # the nearest character
    iterations: Array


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
    curve_of = _win_rate if problem.is_game else _best_so_far
    curves = [curve_of(problem, history) for history in histories]
    low, high = _scale(curves, references)
    pad = 0.14 * (high - low) if high > low else 0.5

    traces, key = _drawn_curves(problem, _title(problem, histories), curves, theme)
    for event in _events(histories, steered):
        traces.append(_marks(event, length, theme))
        if len(event.iterations):
            key.append((theme.muted, f"{event.sign} {event.name}"))

    # A line is drawn only if it is on the scale and the key has room to name it.
    for value, names in _names_by_value(references).items():
        line, entry = _reference(value, names, length, theme)
        is_on_scale = low - pad < value < high + pad
        if is_on_scale and _width([*key, entry]) <= size.width:
            traces.insert(0, line)  # behind the curves
            key.append(entry)

    x_axis = axis(theme, range=[0, max(1, length)], showline=True, anchor="y2", tickformat=",d")
    if length < _SHORT_RUN:
        x_axis["dtick"] = 1  # or Plotly puts ticks between the iterations
    return figure(
        traces,
        theme,
        margin=margin(_LEFT, _RIGHT, 19, 17),
        hovermode=False,
        annotations=[key_line(key, xshift=4 - _LEFT), axis_unit("iteration", theme)],
        xaxis=x_axis,
        yaxis=axis(theme, domain=[_STRIP, 1], range=[low - pad, high + pad], **_ticks(low, high)),
        yaxis2=axis(theme, visible=False, domain=[0, _STRIP], range=[-1, 1]),
    )


def _best_so_far(problem: Problem, history: Array) -> _Curve:
    """The iterations with a new best and their objectives, and a last point at the end."""
    improved = np.flatnonzero(history["events"] & codes.IMPROVED)
    step = max(1, len(improved) // _MOST_STEPS)
    # Thinned so that the last improvement stays.
    first = (len(improved) - 1) % step
    iterations = improved[first::step].tolist()
    costs = history["best"]
    starts_with_solution = abs(costs[0]) < _NO_BEST
    if starts_with_solution:
        iterations.insert(0, 0)
    if iterations:
        iterations.append(len(history) - 1)

    levels = []
    for cost in costs[iterations]:
        # The engine always minimises, so to maximise it negates the objective.
        objective = -cost if problem.maximise else cost
        levels.append(float(problem.number(objective)))
    return _Curve(iterations, levels)


def _win_rate(problem: Problem, history: Array) -> _Curve:
    # Row 0 is from before the first game, and a cost is a negated result.
    results = -history["cost"][1:]
    games = np.arange(1, len(history))
    rates = np.cumsum(results) / games
    step = max(1, len(rates) // _MOST_STEPS)
    return _Curve(games[::step].tolist(), [round(problem.average(rate), 4) for rate in rates[::step]])


def _scale(curves: list[_Curve], references: Mapping[str, Number]) -> tuple[float, float]:
    """Without the start and the baselines, since the empty knapsack or a far-off one would flatten all else."""
    levels = [float(value) for name, value in references.items() if name in ("bound", "optimum")]
    for curve in curves:
        points = zip(curve.iterations, curve.levels, strict=True)
        levels += [level for iteration, level in points if iteration > 0]
    return min(levels, default=0.0), max(levels, default=1.0)


def _title(problem: Problem, histories: Sequence[Array]) -> str:
    if not problem.is_game:
        return f"best {literal(problem.objective_name)} so far"
    # The first iteration is about the root, which is never finished.
    has_estimates = any((history["events"][:2] & codes.ESTIMATED).any() for history in histories)
    return f"{literal(problem.player(0))}'s win rate in all {'iterations' if has_estimates else 'games'}"


def _drawn_curves(problem: Problem, title: str, curves: list[_Curve], theme: Theme) -> tuple[list[Json], list[Entry]]:
    has_stars = not problem.is_game
    is_compared = len(curves) > 1

    traces, key = [], []
    for index, curve in enumerate(curves):
        side = _SIDES[index]
        colour = theme.series[index] if is_compared else theme.best
        name = f"{title}, {side.letter}" if is_compared else title
        star = "★" if has_stars else ""
        traces.append(_curve_trace(curve, name, colour, side.dash, has_stars=has_stars))
        key.append((colour, f"<b>{side.sign}{star} {name}</b>"))
    return traces, key


def _curve_trace(curve: _Curve, name: str, colour: str, dash: str, *, has_stars: bool) -> Json:
    star_size = 10 if has_stars else 0
    # The last point is the end of the run, and no improvement.
    sizes = [star_size] * (len(curve.iterations) - 1) + [0]
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": name,
        "x": curve.iterations,
        "y": curve.levels,
        "line": {"color": colour, "width": 2.5, "shape": "hv", "dash": dash},
        "marker": {"symbol": "star", "size": sizes, "color": colour, "line": {"width": 0}, "opacity": 1},
    }


def _events(histories: Sequence[Array], steered: Sequence[int]) -> list[_Event]:
    happened = histories[0]["events"]
    events = [
        _Event("beam cut", "diamond", "◆", np.flatnonzero(happened & codes.CUT_DISCARDED)),
        _Event("restart", "circle-open", "○", np.flatnonzero(happened & codes.RESTARTED)),
        _Event("your choice", "arrow-right", "▶", np.array(steered, int)),
    ]
    if len(histories) > 1:
        # A mark would not say whose it is.
        return [event._replace(iterations=np.array([], int)) for event in events]
    return events


def _marks(event: _Event, length: int, theme: Theme) -> Json:
    """The run is cut into equal stretches, and only the first event in each is marked."""
    stretches = event.iterations * _MOST_MARKS // max(1, length)
    _, firsts = np.unique(stretches, return_index=True)
    return {
        "type": "scatter",
        "mode": "markers",
        "name": event.name,
        "x": event.iterations[firsts].tolist(),
        "y": [0] * len(firsts),
        "yaxis": "y2",
        "marker": {"symbol": event.symbol, "size": 7, "color": theme.ink},
        "cliponaxis": False,
    }


def _names_by_value(references: Mapping[str, Number]) -> dict[Number, list[str]]:
    names: dict[Number, list[str]] = {}
    for name, value in references.items():
        names.setdefault(value, []).append(name)
    return names


def _reference(value: Number, names: list[str], length: int, theme: Theme) -> tuple[Json, Entry]:
    """One line for all the references at this level. The first of them gives it its look."""
    if names[0] == "bound":
        look: Json = {"color": theme.phase(Phase.EXPANSION), "width": 1.5, "dash": "dot"}
    elif names[0] == "optimum":
        look = {"color": theme.ink, "width": 1.5, "dash": "dash"}
    else:
        look = {"color": theme.muted, "width": 1, "dash": "dot"}
    level = float(value)
    line = {"type": "scatter", "mode": "lines", "name": names[0], "x": [0, length], "y": [level, level], "line": look}
    sign = "╌" if look["dash"] == "dash" else "┈"
    name = " = ".join(names)
    return line, (look["color"], f"{sign} {name} {number(value)}")


def _width(key: list[Entry]) -> float:
    """In pixels, with the three spaces that follow each entry."""
    letters = sum(len(text) + 3 for _, text in key)
    return letters * _LETTER_WIDTH


def _ticks(low: float, high: float) -> Json:
    """The two ends of the scale. Long numbers have no room there, but their distance has."""
    low_text, high_text = rounding.rounded(low), rounding.rounded(high)
    if max(len(low_text), len(high_text)) > _LONGEST_TICK:
        low_text, high_text = "lowest", f"+{words.tiny(high - low)}"
    if low == high:
        return {"tickvals": [high], "ticktext": [f"{low_text}  "]}
    return {"tickvals": [high, low], "ticktext": [f"{high_text}  ", f"{low_text}  "]}
