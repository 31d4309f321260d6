"""Where things go in a tree's drawing. Axes run from 0 to 1, so that a zoom means the same at any size."""

import math
from collections.abc import Sequence
from typing import Any

from ...search.readout.treeview import Node
from ...search.snapshot import Phase
from ..style import Json, Size, Theme
from .layout import Placement
from .outline import Item, Outline

STEM = 23  # pixels of upright edge above a node
ABOVE, BELOW = 20, 40  # pixels: room for the root, and for the rollout's result
Point = tuple[float, float]


class Canvas:
    """One side's part of a placed outline."""

    def __init__(self, outline: Outline, placement: Placement, side: int, plot: Size, theme: Theme) -> None:
        self.outline, self.placement, self.side, self.plot, self.theme = outline, placement, side, plot, theme
        self.moment = outline.moments[side]
        self.problem = self.moment.problem
        self.phase = None if self.moment.after_end else self.moment.phase
        self.colour = theme.phase(self.phase or Phase.SELECTION)
        self.nodes = {item: node for item in placement.items if (node := item.nodes[side])}
        self.left_out = [item for item in placement.items if item.left_out and item.left_out[side]]
        self.path = [item for item in self.nodes if f"path{side}" in item.tracks]
        self.out_of_reach: set[Item] = set()
        for item in self.nodes:
            if item.parent in self.out_of_reach or (item.parent and self.nodes[item.parent].reason):
                self.out_of_reach.add(item)
        self.row_height = min(84.0, (plot.height - ABOVE - BELOW) / max(1, len(outline.depths) - 1))
        self.row = {depth: row for row, depth in enumerate(outline.depths)}

        zoom = outline.options.zoom
        self.zoom_y = 1 / max(1e-3, abs(zoom[3] - zoom[2])) if zoom else 1.0
        self.room = placement.stretch / max(1e-3, abs(zoom[1] - zoom[0])) if zoom else placement.stretch
        self.scale = max(0.35, min(self.room, 1.3, max(1.0, self.row_height * self.zoom_y / 50)))
        everyone = [node for item in placement.items for node in item.nodes if node and node.visits]
        self.most_visits = max((node.visits for node in everyone), default=1)
        averages = [node.average for node in everyone if node.average is not None]
        self.average_range = min(averages, default=0.0), max(averages, default=0.0)
        self.closed_now = (
            {(c.parent, c.value) for c in self.moment.snapshot.closed if c.phase is self.phase}
            if self.phase and self.moment.snapshot
            else set()
        )

    def y(self, row: float) -> float:
        return round((ABOVE + row * self.row_height) / self.plot.height, 5)

    def at(self, item: Item, down: float = 0.0) -> Point:
        """`down` is in screen pixels, whatever the zoom."""
        y = self.y(self.row[item.depth]) + down / self.plot.height / self.zoom_y
        return round(item.x / self.plot.width, 5), round(y, 5)

    def size(self, node: Node) -> float:
        if node.number is None:
            return 9 * self.scale
        if node.reason:
            return 12 * self.scale
        if self.outline.options.node_label != "visits":
            return 25 * self.scale
        return (15 + 8 * math.sqrt(node.visits / max(8, self.most_visits))) * self.scale

    def has_label(self, item: Item) -> bool:
        return self.room >= 0.9 or item in self.path

    def elbow(self, item: Item) -> Point:
        """Edges come in upright, so that a label can stand beside them."""
        return self.at(item, -STEM * self.scale)


def node_key(side: int, node: Node) -> str:
    """How a click names a node: its side, its parent's number and its value."""
    return child_key(node.parent, node.value, side)


def child_key(parent: int | None, value: int | None, side: int = 0) -> str:
    return f"{side}" if parent is None else f"{side}.{parent}.{value}"


def scatter(points: Sequence[Any], **settings: object) -> Json:
    return {"type": "scatter", "x": [x for x, _ in points], "y": [y for _, y in points], **settings}
