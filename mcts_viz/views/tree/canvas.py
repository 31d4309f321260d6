"""Where things go in a tree's drawing. Axes run from 0 to 1, so that a zoom means the same at any size."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...search.readout.treeview import Node
from ...search.snapshot import Phase
from ..style import Json, Size, Theme
from .layout import Placement
from .outline import Item, Outline
from .tracks import Role

STEM = 23  # pixels of upright edge above a node
ABOVE, BELOW = 20, 40  # pixels: room for the root, and for the rollout's result
_TALLEST_ROW = 84.0  # pixels
_SMALLEST_SCALE, _LARGEST_SCALE = 0.35, 1.3
_ROOM_FOR_LABELS = 0.9
Point = tuple[float, float]


class Zoom(NamedTuple):
    """The part of the axes that is in view."""

    left: float = 0
    right: float = 1
    top: float = 0
    bottom: float = 1

    @property
    def width(self) -> float:
        return max(1e-3, abs(self.right - self.left))

    @property
    def height(self) -> float:
        return max(1e-3, abs(self.bottom - self.top))


class Canvas:
    """One side's part of a placed outline."""

    def __init__(self, outline: Outline, placement: Placement, side: int, plot: Size, theme: Theme) -> None:
        self.outline = outline
        self.placement = placement
        self.side = side
        self.plot = plot
        self.theme = theme
        self.moment = outline.moments[side]
        self.problem = self.moment.problem
        self.phase = None if self.moment.after_end else self.moment.phase
        self.colour = theme.phase(self.phase or Phase.SELECTION)

        self.nodes = _nodes_of_side(placement.items, side)
        self.left_out = [item for item in placement.items if item.left_out and item.left_out[side]]
        self.path = [item for item in self.nodes if self.is_on_own(item, Role.CURRENT)]
        self.out_of_reach = _below_closed(self.nodes)
        self.closed_now = self._closed_in_this_phase()

        self.row = {depth: row for row, depth in enumerate(outline.depths)}
        gaps_between_rows = max(1, len(outline.depths) - 1)
        self.row_height = min(_TALLEST_ROW, (plot.height - ABOVE - BELOW) / gaps_between_rows)
        self.zoom = Zoom(*outline.options.zoom) if outline.options.zoom else Zoom()
        self.zoom_y = 1 / self.zoom.height
        self.room = placement.stretch / self.zoom.width  # 1 if neighbours just fit side by side
        self.scale = self._scale()

        # Over both sides, so that equal sizes and colours mean the same in both.
        visited = _visited_nodes(placement.items)
        self.most_visits = max((node.visits for node in visited), default=1)
        averages = [node.average for node in visited if node.average is not None]
        self.average_range = min(averages, default=0.0), max(averages, default=0.0)

    def _closed_in_this_phase(self) -> set[tuple[int | None, int | None]]:
        """Each as its parent's number and its value."""
        snapshot = self.moment.snapshot
        if snapshot is None:
            return set()
        return {(closure.parent, closure.value) for closure in snapshot.closed if closure.phase is self.phase}

    def _scale(self) -> float:
        """Of the marks. They shrink in a crowded row, and grow where there is room both ways."""
        by_height = max(1.0, self.row_height * self.zoom_y / 50)
        return max(_SMALLEST_SCALE, min(self.room, _LARGEST_SCALE, by_height))

    def is_on_own(self, item: Item, role: Role) -> bool:
        """Whether this side's current or best path runs through the item."""
        return any(track.role is role and track.side == self.side for track in item.tracks)

    @property
    def is_backing_up(self) -> bool:
        """Whether a result is on its way up the path. In some iterations there is none to count."""
        snapshot = self.moment.snapshot
        return self.phase is Phase.BACKPROPAGATION and snapshot is not None and bool(snapshot.backpropagation)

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
        share_of_visits = node.visits / max(8, self.most_visits)
        return (15 + 8 * math.sqrt(share_of_visits)) * self.scale

    def has_label(self, item: Item) -> bool:
        return self.room >= _ROOM_FOR_LABELS or item in self.path

    def elbow(self, item: Item) -> Point:
        """Edges come in upright, so that a label can stand beside them."""
        return self.at(item, down=-STEM * self.scale)

    def key(self, item: Item) -> str:
        return node_key(self.side, self.nodes[item])


def _nodes_of_side(items: list[Item], side: int) -> dict[Item, Node]:
    nodes = {}
    for item in items:
        if node := item.nodes[side]:
            nodes[item] = node
    return nodes


def _below_closed(nodes: dict[Item, Node]) -> set[Item]:
    """One pass will do, since a parent comes before its children."""
    below: set[Item] = set()
    for item in nodes:
        if item.parent is None:
            continue
        if item.parent in below or nodes[item.parent].reason:
            below.add(item)
    return below


def _visited_nodes(items: list[Item]) -> list[Node]:
    visited = []
    for item in items:
        visited += [node for node in item.nodes if node and node.visits]
    return visited


def node_key(side: int, node: Node) -> str:
    """How a click names a node: its side, its parent's number and its value."""
    return child_key(node.parent, node.value, side)


def child_key(parent: int | None, value: int | None, side: int = 0) -> str:
    return f"{side}" if parent is None else f"{side}.{parent}.{value}"


def scatter(points: Sequence[Any], **settings: object) -> Json:
    return {"type": "scatter", "x": [x for x, _ in points], "y": [y for _, y in points], **settings}
