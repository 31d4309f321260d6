"""A knapsack's fill against its capacity, above the picture of Dantzig's bound on the same weight axis.

Below, each item is as wide as its weight and as high as its profit per weight, so its area is its
profit, and the area left of the capacity is the bound.
"""

from itertools import pairwise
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

_MOST_SEPARATE_ITEMS = 60
_MERGED_BLOCKS = 40  # across the axis, where there are more items than that

# In pixels.
_LEFT = 62
_THINNEST_VISIBLE = 2

# In shares of the height.
_BOUND_TOP = 0.56
_FILL_BOTTOM = 0.62

_CURRENT_ROW, _BEST_ROW = 0, 1


class _Block(NamedTuple):
    """One item, or several neighbours. `start` is its place on the weight axis. All is in the kernel's units."""

    first: int
    items: int
    start: int
    weight: int
    profit: int


class _BoundBlocks(NamedTuple):
    """The lower picture, from left to right."""

    packed: list[_Block]
    whole: list[_Block]  # the next items, for as long as they fit
    rest: list[_Block]  # from the break item on


def picture(knapsack: Knapsack, sketch: Sketch) -> Figure:
    return _Chart(knapsack, sketch).figure()


class _Chart:
    """Weights are in the kernel's whole numbers, and dividing by `unit` gives the user's."""

    def __init__(self, knapsack: Knapsack, sketch: Sketch) -> None:
        self.knapsack = knapsack
        self.kernel = knapsack.kernel
        self.partial = sketch.partial
        self.best = sketch.best
        self.theme = sketch.theme
        self.bound_colour = sketch.theme.phase(Phase.EXPANSION)
        self.unit = 10**knapsack.weight_decimals

        self.taken = np.flatnonzero(self.partial.values)
        self.taken_in_tree = self.taken[self.taken < self.partial.decided]
        self.taken_in_rollout = self.taken[self.taken >= self.partial.decided]
        self.load = int(self.kernel.weights[self.taken].sum())
        self.load_in_tree = int(self.kernel.weights[self.taken_in_tree].sum())
        self.dantzig = dantzig(knapsack, self.partial.values[: self.partial.decided])

        self.horizon = max(1.0, self.kernel.capacity * 1.25, self.load * 1.03)
        self.pixels_per_weight = (sketch.size.width - _LEFT) / self.horizon
        self.capacity_x = self.kernel.capacity / self.unit

    def figure(self) -> Figure:
        theme = self.theme
        has_bound = self.knapsack.has_bound
        blocks = self._bound_blocks()
        traces = self._fills()
        shapes = [upright(self.capacity_x, theme.ink, "solid")]
        notes = [self._key(), self._beside_capacity("capacity", theme.ink, height=1)]
        if has_bound:
            traces += self._bound_areas(blocks)
        if has_bound and self.dantzig.break_item is not None:
            break_item = blocks.rest[0]
            share = rounding.percent(self.dantzig.room_left / break_item.weight)
            text = f"break item:<br>{share} fits"
            shapes.append(self._part_that_fits(break_item))
            notes.append(self._beside_capacity(text, self.bound_colour, height=_BOUND_TOP, align="left"))

        tallest = self._tallest(blocks)
        return figure(
            traces,
            theme,
            barmode="overlay",
            margin=margin(_LEFT, 8, 26, 22),
            xaxis=axis(theme, range=[0, self.horizon / self.unit], showline=True, anchor="y2" if has_bound else "y"),
            yaxis=axis(
                theme,
                domain=[_FILL_BOTTOM if has_bound else 0, 1],
                range=[1.5, -0.5],
                tickvals=[_CURRENT_ROW, _BEST_ROW],
                ticktext=[f"{self.partial.title} ", "best "],
            ),
            yaxis2=axis(
                theme,
                domain=[0, _BOUND_TOP],
                range=[0, tallest * 1.08],
                tickvals=[tallest / 2],
                ticktext=["profit <br>per <br>weight "],
            ),
            shapes=shapes,
            annotations=notes,
        )

    def _fills(self) -> list[Json]:
        """The upper picture: the current packing, and the best one."""
        taken_in_best = np.flatnonzero(self.best.values if self.best else ())
        return [
            self._fill("decided", self._blocks(self.taken_in_tree, start=0), _CURRENT_ROW),
            self._fill("rollout", self._blocks(self.taken_in_rollout, start=self.load_in_tree), _CURRENT_ROW),
            self._fill("best", self._blocks(taken_in_best, start=0), _BEST_ROW),
        ]

    def _fill(self, part: str, blocks: list[_Block], row: int) -> Json:
        return bars(
            part,
            self.theme,
            y=[row] * len(blocks),
            width=0.8,
            base=[block.start / self.unit for block in blocks],
            x=[block.weight / self.unit for block in blocks],
            text=[self._label(block) for block in blocks],
            hovertext=[_hover(self.knapsack, block) for block in blocks],
            meta=[] if part == "best" else [link(block.first, TAKE) for block in blocks],
        )

    def _bound_blocks(self) -> _BoundBlocks:
        decided = self.partial.decided
        after_whole = decided + self.dantzig.whole_items
        others = np.arange(after_whole, self.knapsack.variables)
        # The break item is laid out alone, so that it never merges with a neighbour.
        rest = self._blocks(others[:1], start=self.kernel.capacity - self.dantzig.room_left)
        if rest:
            rest += self._blocks(others[1:], start=rest[0].start + rest[0].weight)
        return _BoundBlocks(
            packed=self._blocks(self.taken_in_tree, start=0),
            whole=self._blocks(np.arange(decided, after_whole), start=self.load_in_tree),
            rest=rest,
        )

    def _bound_areas(self, blocks: _BoundBlocks) -> list[Json]:
        tinted = {"color": translucent(self.bound_colour, 0.25), "line": {"color": self.bound_colour, "width": 1}}
        return [
            self._areas("decided", blocks.packed),
            self._areas("in the bound", blocks.whole) | {"marker": tinted},
            self._areas("open", blocks.rest),
        ]

    def _areas(self, part: str, blocks: list[_Block]) -> Json:
        return bars(
            part,
            self.theme,
            orientation="v",
            yaxis="y2",
            x=[(block.start + block.weight / 2) / self.unit for block in blocks],
            width=[block.weight / self.unit for block in blocks],
            y=[self._ratio(block) for block in blocks],
            text=[self._label(block) for block in blocks],
            hovertext=[_hover(self.knapsack, block) for block in blocks],
        )

    def _part_that_fits(self, break_item: _Block) -> Json:
        return {
            "type": "rect",
            "x0": break_item.start / self.unit,
            "x1": self.capacity_x,
            "y0": 0,
            "y1": self._ratio(break_item),
            "yref": "y2",
            "fillcolor": translucent(self.bound_colour, 0.55),
            "line": {"width": 0},
            "layer": "below",
        }

    def _ratio(self, block: _Block) -> float:
        """Profit per weight, in the user's units."""
        if block.weight == 0:
            return 0.0
        profit = block.profit / 10**self.knapsack.decimals
        return profit / (block.weight / self.unit)

    def _tallest(self, blocks: _BoundBlocks) -> float:
        """A block that is too thin to see may be very tall, so it does not set the scale."""
        tallest = 0.0
        for block in [*blocks.packed, *blocks.whole, *blocks.rest]:
            if block.weight * self.pixels_per_weight >= _THINNEST_VISIBLE:
                tallest = max(tallest, self._ratio(block))
        return tallest or 1.0

    def _label(self, block: _Block) -> str:
        visible_weight = min(block.weight, self.horizon - block.start)
        return literal(fitting(_label_options(self.knapsack, block), visible_weight * self.pixels_per_weight))

    def _beside_capacity(self, text: str, colour: str, *, height: float, **settings: object) -> Json:
        return note(
            self.capacity_x,
            height,
            text,
            colour,
            yref="paper",
            xanchor="left",
            yanchor="top",
            bgcolor=translucent(self.theme.paper, 0.85),
            xshift=2,
            **settings,
        )

    def _key(self) -> Json:
        knapsack, partial, theme = self.knapsack, self.partial, self.theme
        profit = number(knapsack.number(self.kernel.profits[self.taken].sum()))
        entries = []
        if self.load > self.kernel.capacity:
            warning = "<b>too heavy</b>"
            if partial.fate:
                warning += f": {partial.fate}"
            entries.append((theme.alarm, warning))
        else:
            has_rollout = len(partial.values) > partial.decided
            phase = Phase.SIMULATION if has_rollout else Phase.SELECTION
            entries.append((theme.phase(phase), f"<b>profit {profit}</b>"))
        if partial.shows_bound and knapsack.has_bound:
            bound = number(knapsack.number(self.dantzig.bound))
            entries.append((self.bound_colour, f"<b>node's bound {bound}</b>"))
        best = number(self.best.objective if self.best else None)
        entries.append((theme.best, f"<b>best {best}</b>"))
        # Three long numbers fit on the line only in smaller type.
        font_size = 12 if len(profit) < 14 else 10
        return key_line(entries, xshift=8 - _LEFT, yshift=3, font={"size": font_size})

    def _blocks(self, items: Array, *, start: int) -> list[_Block]:
        """These items end to end, as far as the axis goes. Where they are many, neighbours merge."""
        weights = self.kernel.weights[items]
        profits = self.kernel.profits[items]
        starts = start + np.cumsum(weights) - weights
        on_axis = int(np.searchsorted(starts, self.horizon))

        opens_block = np.ones(on_axis, bool)
        if on_axis > _MOST_SEPARATE_ITEMS:
            # The axis is cut into equal stretches, and the items whose middles share one merge.
            middles = starts[:on_axis] + weights[:on_axis] / 2
            stretches = middles // (self.horizon / _MERGED_BLOCKS)
            opens_block[1:] = stretches[1:] != stretches[:-1]
        borders = [*np.flatnonzero(opens_block).tolist(), on_axis]

        return [
            _Block(
                first=int(items[first]),
                items=end - first,
                start=int(starts[first]),
                weight=int(weights[first:end].sum()),
                profit=int(profits[first:end].sum()),
            )
            for first, end in pairwise(borders)
        ]


def _label_options(knapsack: Knapsack, block: _Block) -> list[str]:
    """The longest first."""
    if block.items > 1:
        return [f"{block.items:,} items"]
    name = knapsack.variable_label(block.first)
    if not knapsack.names:
        return [name, name.removeprefix("item ")]
    beginnings = [name[:length] + "…" for length in (16, 8, 4, 2) if length < len(name)]
    return [name, *beginnings]


def _hover(knapsack: Knapsack, block: _Block) -> str:
    name = literal(_label_options(knapsack, block)[0])
    profit = number(knapsack.number(block.profit))
    weight = number(knapsack.weight(block.weight))
    return f"<b>{name}</b><br>profit {profit}, weight {weight}"
