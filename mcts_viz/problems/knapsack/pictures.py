"""A knapsack's fill against its capacity, above the picture of Dantzig's bound on the same weight axis.

Below, each item is as wide as its weight and as high as its profit per weight, so its area is its
profit, and the area left of the capacity is the bound.
"""

from typing import NamedTuple

import numpy as np

from ... import rounding
from ...quantities import number
from ...search.engine.arrays import Array
from ...search.snapshot import Phase
from ...views.sketch import Sketch, bars, fitting, upright
from ...views.style import Figure, Json, axis, figure, key_line, link, literal, margin, note, translucent
from .kernel import TAKE
from .model import Knapsack, dantzig

_SEPARATE_ITEMS = 60
_LEFT = 62


class _Block(NamedTuple):
    first: int
    items: int
    start: int
    weight: int
    profit: int


def picture(knapsack: Knapsack, sketch: Sketch) -> Figure:
    partial, best, size, theme = sketch.partial, sketch.best, sketch.size, sketch.theme
    kernel, unit = knapsack.kernel, 10**knapsack.weight_decimals
    taken = np.flatnonzero(partial.values)
    decided, rollout = taken[taken < partial.decided], taken[taken >= partial.decided]
    packed, load = int(kernel.weights[decided].sum()), int(kernel.weights[taken].sum())
    horizon = max(1.0, kernel.capacity * 1.25, load * 1.03)
    scale = (size.width - _LEFT) / horizon
    terms = dantzig(knapsack, partial.values[: partial.decided])

    def labelled(blocks: list[_Block]) -> Json:
        visible = (min(block.weight, horizon - block.start) for block in blocks)
        return {
            "text": [
                literal(fitting(_labels(knapsack, block), width * scale))
                for block, width in zip(blocks, visible, strict=True)
            ],
            "hovertext": [_hover(knapsack, block) for block in blocks],
        }

    def fill(part: str, items: Array, start: int, row: int) -> Json:
        blocks = _blocks(knapsack, items, start, horizon)
        spans = {"base": [block.start / unit for block in blocks], "x": [block.weight / unit for block in blocks]}
        links = [link(block.first, TAKE) for block in blocks if part != "best"]
        return bars(part, theme, y=[row] * len(blocks), width=0.8, meta=links, **spans, **labelled(blocks))

    def ratio(block: _Block) -> float:
        return block.profit / 10**knapsack.decimals / (block.weight / unit) if block.weight else 0.0

    def areas(part: str, blocks: list[_Block], **style: object) -> Json:
        places = {
            "x": [(block.start + block.weight / 2) / unit for block in blocks],
            "width": [block.weight / unit for block in blocks],
        }
        return (
            bars(part, theme, **places, y=list(map(ratio, blocks)), **labelled(blocks), yaxis="y2")
            | {"orientation": "v"}
            | style
        )

    end = partial.decided + terms.whole_items
    inside = _blocks(knapsack, decided, 0, horizon)
    whole = _blocks(knapsack, np.arange(partial.decided, end), packed, horizon)
    broken = _blocks(
        knapsack, np.arange(end, min(end + 1, knapsack.variables)), kernel.capacity - terms.room_left, horizon
    )
    beyond = _blocks(knapsack, np.arange(end + 1, knapsack.variables), sum(b.start + b.weight for b in broken), horizon)
    green = theme.phase(Phase.EXPANSION)
    counts = {"marker": {"color": translucent(green, 0.25), "line": {"color": green, "width": 1}}}
    traces = [
        fill("decided", decided, 0, 0),
        fill("rollout", rollout, packed, 0),
        fill("best", np.flatnonzero(best.values if best else ()), 0, 1),
        areas("decided", inside),
        areas("in the bound", whole, **counts),
        areas("open", [*broken, *beyond]),
    ]

    tallest = (
        max((ratio(block) for block in (*inside, *whole, *broken, *beyond) if block.weight * scale >= 2), default=1.0)
        or 1.0
    )
    shapes = [upright(kernel.capacity / unit, 0, 1, theme.ink, "solid")]
    notes = [
        note(
            kernel.capacity / unit,
            1,
            "capacity",
            theme.ink,
            yref="paper",
            xanchor="left",
            yanchor="top",
            bgcolor=translucent(theme.paper, 0.85),
            xshift=2,
        )
    ]
    if terms.break_item is not None and knapsack.has_bound:
        corner = {
            "x0": broken[0].start / unit,
            "x1": kernel.capacity / unit,
            "y0": 0,
            "y1": ratio(broken[0]),
            "yref": "y2",
        }
        shapes.append(
            {"type": "rect", **corner, "fillcolor": translucent(green, 0.55), "line": {"width": 0}, "layer": "below"}
        )
        share = rounding.percent(terms.room_left / broken[0].weight)
        notes.append(
            note(
                kernel.capacity / unit,
                0.56,
                f"break item:<br>{share} fits",
                green,
                yref="paper",
                xanchor="left",
                yanchor="top",
                align="left",
                bgcolor=translucent(theme.paper, 0.85),
                xshift=2,
            )
        )

    profit = number(knapsack.number(kernel.profits[taken].sum()))
    if load > kernel.capacity:
        key = [(theme.alarm, f"<b>too heavy</b>: {partial.fate}" if partial.fate else "<b>too heavy</b>")]
    else:
        phase = Phase.SIMULATION if len(partial.values) > partial.decided else Phase.SELECTION
        key = [(theme.phase(phase), f"<b>profit {profit}</b>")]
    if partial.shows_bound and knapsack.has_bound:
        key.append((green, f"<b>node's bound {number(knapsack.number(terms.bound))}</b>"))
    key.append((theme.best, f"<b>best {number(best.objective if best else None)}</b>"))
    font = {"size": 12 if len(profit) < 14 else 10}
    return figure(
        traces if knapsack.has_bound else traces[:3],
        theme,
        barmode="overlay",
        margin=margin(_LEFT, 8, 26, 22),
        xaxis=axis(theme, range=[0, horizon / unit], showline=True, anchor="y2" if knapsack.has_bound else "y"),
        yaxis=axis(
            theme,
            domain=[0.62 if knapsack.has_bound else 0, 1],
            range=[1.5, -0.5],
            tickvals=[0, 1],
            ticktext=[f"{partial.title} ", "best "],
        ),
        yaxis2=axis(
            theme,
            domain=[0, 0.56],
            range=[0, tallest * 1.08],
            tickvals=[tallest / 2],
            ticktext=["profit <br>per <br>weight "],
        ),
        shapes=shapes,
        annotations=[key_line(key, xshift=8 - _LEFT, yshift=3, font=font), *notes],
    )


def _blocks(knapsack: Knapsack, items: Array, start: int, horizon: float) -> list[_Block]:
    """These items end to end, as far as the axis goes. Where they are many, neighbours merge."""
    weights = knapsack.kernel.weights[items]
    starts = start + np.cumsum(weights) - weights
    count = int(np.searchsorted(starts, horizon))
    if count == 0:
        return []
    items, weights, starts = items[:count], weights[:count], starts[:count]
    heads = np.arange(count)
    if count > _SEPARATE_ITEMS:
        bins = (starts + weights / 2) // (horizon / 40)
        heads = np.flatnonzero(np.concatenate([[True], bins[1:] != bins[:-1]]))
    sums = (np.add.reduceat(column, heads) for column in (weights, knapsack.kernel.profits[items]))
    columns = (items[heads], np.diff(heads, append=count), starts[heads], *sums)
    return [_Block(*block) for block in zip(*(column.tolist() for column in columns), strict=True)]


def _labels(knapsack: Knapsack, block: _Block) -> list[str]:
    if block.items > 1:
        return [f"{block.items:,} items"]
    name = knapsack.variable_label(block.first)
    if not knapsack.names:
        return [name, name.removeprefix("item ")]
    return [name, *(name[:length] + "…" for length in (16, 8, 4, 2) if length < len(name))]


def _hover(knapsack: Knapsack, block: _Block) -> str:
    name = literal(_labels(knapsack, block)[0])
    return (
        f"<b>{name}</b><br>profit {number(knapsack.number(block.profit))}, "
        f"weight {number(knapsack.weight(block.weight))}"
    )
