"""The search tree as a Plotly figure. Axes run from 0 to 1, so a zoom means the same at any size."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ..problems.quantities import counted
from ..search.snapshot import Phase, Reason
from ..search.treeview import Node
from . import words
from .moment import Moment
from .style import MARKS, Figure, Size, Theme, axis, figure, literal, margin, note, shortened, translucent
from .tree_gutters import level_names, level_notes
from .tree_layout import Placement, edge_label, folded_count, place
from .tree_outline import Item, Outline, TreeOptions

_ROW_HEIGHT = 42
_ABOVE, _BELOW = 26, 40  # pixels: the root's label; the rollout's result
Point = tuple[float, float]


def tree_figures(moments: Sequence[Moment], options: TreeOptions, size: Size, theme: Theme) -> list[Figure]:
    """A figure per moment. They share rows, places, sizes and colours, so that they can be compared."""
    rows = max(5, min(14, (size.height - _ABOVE - _BELOW) // _ROW_HEIGHT + 1))
    outline = Outline(moments, options, rows)
    names = level_names(outline)
    left = 14 + round(6.8 * max(map(len, names)))
    right = 104 if len(moments) == 1 and size.width > 480 else 6
    plot = Size(max(60, size.width - left - right), size.height)
    placement = place(outline, plot.width)
    drawings = (_Drawing(outline, placement, side, plot, theme) for side in range(len(moments)))
    return [drawing.figure(names, left, right) for drawing in drawings]


def node_key(side: int, node: Node) -> str:
    """How a click names a node: its side, its parent's number and its value."""
    return f"{side}.{node.parent}.{node.value}" if node.parent is not None else f"{side}"


class _Drawing:
    def __init__(self, outline: Outline, placement: Placement, side: int, plot: Size, theme: Theme) -> None:
        self.outline, self.placement, self.side, self.plot, self.theme = outline, placement, side, plot, theme
        self.moment = outline.moments[side]
        self.problem = self.moment.problem
        self.phase = None if self.moment.after_end else self.moment.phase
        self.colour = theme.phase(self.phase or Phase.SELECTION)
        self.nodes = {item: node for item in placement.items if (node := item.nodes[side])}
        self.path = [item for item in self.nodes if f"path{side}" in item.tracks]
        self.row_height = min(84.0, (plot.height - _ABOVE - _BELOW) / max(1, len(outline.depths) - 1))
        self.row = {depth: row for row, depth in enumerate(outline.depths)}

        zoom = outline.options.zoom
        self.zoom_y = 1 / max(1e-3, abs(zoom[3] - zoom[2])) if zoom else 1.0
        self.room = placement.stretch / max(1e-3, abs(zoom[1] - zoom[0])) if zoom else placement.stretch
        self.scale = max(0.35, min(self.room, 1.3, self.row_height * self.zoom_y / _ROW_HEIGHT))
        everyone = [node for item in placement.items for node in item.nodes if node and node.visits]
        self.most_visits = max((node.visits for node in everyone), default=1)
        averages = [node.average for node in everyone if node.average is not None]
        self.average_range = min(averages, default=0.0), max(averages, default=0.0)
        self.closed_now = {(c.parent, c.value) for c in self.moment.snapshot.closed if c.phase is self.phase} if self.phase and self.moment.snapshot else set()

    def figure(self, names: list[str], left: int, right: int) -> Figure:
        theme, zoom = self.theme, self.outline.options.zoom or (0, 1, 0, 1)
        tail, result = self._rollout()
        traces = [*self._edges(), tail, self._rings(), *self._marks(), self._labels(), self._badges()]
        rows = [self._y(row) for row in range(len(names))]
        ticks = {"tickvals": rows, "range": [zoom[3], zoom[2]], "fixedrange": False}
        notes = level_notes(self.moment, self.outline.depths) if right > 50 and self.phase else [""] * len(rows)
        return figure(
            [*traces, {"type": "scatter", "x": [], "y": [], "yaxis": "y2", "showlegend": False}],
            theme,
            xaxis=axis(theme, visible=False, range=[zoom[0], zoom[1]], fixedrange=False),
            yaxis=axis(theme, **ticks, ticktext=[literal(name) + " " for name in names], showgrid=True),
            yaxis2=axis(theme, **ticks, ticktext=[literal(text) for text in notes], overlaying="y", matches="y", side="right")
            | {"tickfont": {"color": self.colour, "size": 12}},
            margin=margin(left, right, 0, 0),
            annotations=[*result, *self._gap_notes()],
            dragmode="pan",
        )

    def _y(self, row: float) -> float:
        return round((_ABOVE + row * self.row_height) / self.plot.height, 5)

    def _at(self, item: Item, down: float = 0.0) -> Point:
        """`down` is in screen pixels, whatever the zoom."""
        y = self._y(self.row[item.depth]) + down / self.plot.height / self.zoom_y
        return round(item.x / self.plot.width, 5), round(y, 5)

    def _size(self, node: Node) -> float:
        if node.number is None:
            return 9 * self.scale
        if node.reason:
            return 12 * self.scale
        return (15 + 8 * math.sqrt(node.visits / max(8, self.most_visits))) * self.scale

    def _has_label(self, item: Item) -> bool:
        return self.room >= 0.9 or item in self.path

    def _lines(self, name: str, items: list[Item], **line: Any) -> dict[str, Any]:
        points: list[Any] = []
        for item in items:
            if item.parent:
                # The edge ends above the label, which then reads as the edge's own.
                gap = self._size(self.nodes[item]) / 2 + (13 if self._has_label(item) else 0)
                points += [self._at(item.parent), self._at(item, -gap), (None, None)]
        return _scatter(points, mode="lines", line=line, name=name, hoverinfo="skip", showlegend=bool(name and points))

    def _edges(self) -> list[dict[str, Any]]:
        theme = self.theme
        built = [item for item, node in self.nodes.items() if node.number is not None]
        slots = [item for item, node in self.nodes.items() if node.number is None]
        best = [item for item in built if f"best{self.side}" in item.tracks]
        is_walking = self.phase in (Phase.SELECTION, Phase.BACKPROPAGATION)
        dim = translucent(theme.phase(Phase.SELECTION), 0.55)
        return [
            self._lines("way to the best", best, color=translucent(theme.best, 0.38), width=9),
            self._lines("", built, color=theme.line, width=1.5),
            self._lines("", slots, color=theme.line, width=1, dash="dot"),
            self._lines("current path", self.path, color=self.colour if is_walking else dim, width=3.5),
            self._lines("new edge", self.path[-1:] if self.phase is Phase.EXPANSION else [], color=self.colour, width=4),
            self._arrows(),
        ]

    def _arrows(self) -> dict[str, Any]:
        """Down the path in selection, up it in backpropagation."""
        snapshot = self.moment.snapshot
        going_up = self.phase is Phase.BACKPROPAGATION and bool(snapshot and snapshot.backpropagation)
        points, angles = [], []
        for upper, lower in pairwise(self.path if going_up or self.phase is Phase.SELECTION else ()):
            start, end = self._at(upper), self._at(lower, -self._size(self.nodes[lower]) / 2 - 13)
            points.append((0.25 * start[0] + 0.75 * end[0], 0.25 * start[1] + 0.75 * end[1]))
            across, down = (end[0] - start[0]) * self.plot.width, (end[1] - start[1]) * self.plot.height
            angles.append(round(math.degrees(math.atan2(-across, down))) + (0 if going_up else 180))
        marker = {"symbol": "triangle-up", "size": 13, "angle": angles, "color": self.colour}
        return _scatter(points, mode="markers", marker=marker, hoverinfo="skip", showlegend=False)

    def _rings(self) -> dict[str, Any]:
        """Halos: on what this phase touches, on the inspected node, and on nodes that only this side built."""
        theme, snapshot = self.theme, self.moment.snapshot
        rings: list[tuple[Item, str, str, str]] = []
        touched = self.path if self.phase is Phase.BACKPROPAGATION and snapshot and snapshot.backpropagation else self.path[-1:]
        for item, node in self.nodes.items():
            if item in touched or (node.parent, node.value) in self.closed_now:
                rings.append((item, "circle", translucent(self.colour, 0.2), self.colour))
            if len(item.nodes) > 1 and node.number is not None and not all(n and n.number is not None for n in item.nodes):
                rings.append((item, "square", translucent(theme.best, 0.25), theme.best))
            if self.outline.ends_here(item, "inspected"):
                rings.append((item, "square", "rgba(0,0,0,0)", theme.ink))
        marker = {
            "size": [self._size(self.nodes[item]) + 8 for item, *_ in rings],
            "symbol": [ring[1] for ring in rings],
            "color": [ring[2] for ring in rings],
            "line": {"color": [ring[3] for ring in rings], "width": 2},
            "opacity": 1,
        }
        return _scatter([self._at(item) for item, *_ in rings], mode="markers", marker=marker, hoverinfo="skip", showlegend=False)

    def _marks(self) -> list[dict[str, Any]]:
        theme = self.theme
        groups: dict[str, list[Item]] = {kind: [] for kind in ("untried", *Reason, "open")}
        under_closed = set()
        for item, node in self.nodes.items():
            groups[node.reason or ("untried" if node.number is None else "open")].append(item)
            if item.parent in under_closed or (item.parent and self.nodes[item.parent].reason):
                under_closed.add(item)

        traces = []
        for kind, items in groups.items():
            nodes = [self.nodes[item] for item in items]
            marker: dict[str, Any] = {
                "size": [round(self._size(node), 1) for node in nodes],
                "opacity": [0.4 if item in under_closed and not node.reason else 1 for item, node in zip(items, nodes, strict=True)],
                "line": {"color": theme.muted, "width": 1},
            }
            text: dict[str, Any] = {"mode": "markers"}
            if kind == "open":
                shares = [self._quality(node) for node in nodes]
                marker["color"] = [theme.paper if share is None else theme.quality(share) for share in shares]
                text = {
                    "mode": "markers+text",
                    "text": [words.brief(node.visits) if self.scale > 0.8 else "" for node in nodes],
                    "textfont": {
                        "size": [11 if len(words.brief(node.visits)) < 3 else 9 for node in nodes],
                        "color": [theme.paper if (share or 0) > 0.55 else theme.ink for share in shares],
                    },
                }
            elif kind == "untried":
                marker["color"] = theme.paper
            else:
                reason = Reason(kind)
                marker |= {"symbol": MARKS[reason].symbol, "color": theme.reason(reason), "line": {"width": 1 if reason is Reason.DOMINATED else 0}}
            traces.append(
                _scatter(
                    [self._at(item) for item in items], **text, marker=marker, name=str(kind), showlegend=bool(items),
                    hoverinfo="text", hovertext=[self._hover(node) for node in nodes],
                    customdata=[{"do": "inspect", "node": node_key(self.side, node)} for node in nodes],
                )
            )  # fmt: skip
        return traces

    def _quality(self, node: Node) -> float | None:
        if node.average is None or self.problem.is_game:
            return words.shown_average(self.problem, node.depth, node.average)
        low, high = self.average_range
        share = (node.average - low) / (high - low) if high > low else 0.5
        return share if self.problem.maximise else 1 - share

    def _hover(self, node: Node) -> str:
        problem = self.problem
        facts = [str(node.reason or ("untried" if node.number is None else "open"))]
        if node.visits:
            average = words.average_text(problem, node.depth, node.average)
            facts.append(f"{counted(node.visits, 'visit')}, {words.average_name(problem)} {average}")
        if node.bound is not None:
            facts.append(f"bound {words.number(node.bound)}")
        name = "root" if node.value is None else problem.choice_label(node.depth - 1, node.value)
        return f"<b>{literal(shortened(name, 60))}</b><br>" + "<br>".join(facts)

    def _labels(self) -> dict[str, Any]:
        items = [item for item in self.nodes if self._has_label(item)]
        steered = {depth + 1 for iteration, depth, _ in self.moment.search.choices if iteration == self.moment.search.iteration}
        text = [literal(edge_label(self.outline, item)) for item in items]
        return _scatter(
            [self._at(item, -self._size(self.nodes[item]) / 2 - 8 - 2 * (item in self.path)) for item in items],
            mode="text",
            text=[f"<b>{'☞' * (item.depth in steered)}{label}</b>" if item in self.path else label for item, label in zip(items, text, strict=True)],
            textfont={"size": 11.5, "color": [self.theme.ink if item in self.path else self.theme.muted for item in items]},
            hoverinfo="skip",
            showlegend=False,
        )

    def _badges(self) -> dict[str, Any]:
        turns = self.placement.turns
        counts = {item: folded_count(item, self.side, turns) for item in self.nodes if not item.shown(turns) and self._has_label(item)}
        items = [item for item, count in counts.items() if count]
        return _scatter(
            [self._at(item, self._size(self.nodes[item]) / 2 + 8) for item in items],
            mode="text",
            text=[f"+{words.brief(counts[item])}" for item in items],
            textfont={"size": 11, "color": self.theme.phase(Phase.SELECTION)},
            hoverinfo="text",
            hovertext=[f"{counted(counts[item], 'node')} folded. Click to unfold." for item in items],
            customdata=[{"do": "unfold", "node": node_key(self.side, self.nodes[item])} for item in items],
            showlegend=False,
        )

    def _gap_notes(self) -> list[dict[str, Any]]:
        depths = self.outline.depths
        if len(depths) < 3 or depths[2] == depths[1] + 1:
            return []
        above = (item for item in self.nodes if item.depth == depths[1] and item.shown(self.placement.turns))
        nodes = sum(folded_count(item, self.side, self.placement.turns) for item in above)
        text = f"⋮ {counted(depths[2] - depths[1] - 1, 'level')} skipped, {counted(nodes, 'node')}"
        return [note(0, self._y(1.5), text, self.theme.muted, xref="paper", xanchor="left", bgcolor=self.theme.paper)]

    def _rollout(self) -> tuple[dict[str, Any], list[dict[str, Any]]]:
        """A dashed tail from the new node, threaded between the nodes of each row, and its result."""
        snapshot = self.moment.snapshot
        rollout = snapshot.rollout if snapshot and self.phase else None
        colour = self.theme.phase(Phase.SIMULATION)
        if rollout is None or not self.path or self.path[-1].depth != rollout.depth:
            return _scatter([], mode="lines", showlegend=False), []

        start = self.path[-1]
        points, x = [self._at(start)], start.x
        rows = [depth for depth in self.outline.depths if rollout.depth < depth <= len(rollout.values)]
        for depth in rows:
            first = (child for child in start.shown(self.placement.turns) if depth == start.depth + 1 and child.value == rollout.values[start.depth])
            x = next((child.x for child in first), None) or self._free_spot(depth, x)
            points.append((x / self.plot.width, self._y(self.row[depth])))
        end = (points[-1][0], points[-1][1] + 17 / self.plot.height)
        is_live = self.phase is Phase.SIMULATION
        tail = _scatter(
            [*points, end], mode="lines+markers", name="rollout", hoverinfo="skip", opacity=1 if is_live else 0.45,
            line={"color": colour, "width": 2.5, "dash": "5px,4px"},
            marker={"color": colour, "size": [0, *[7] * len(rows), 0], "line": {"width": 0}, "opacity": 1},
        )  # fmt: skip

        outcome = f"{shortened(self.problem.objective_name, 16)} {words.number(rollout.objective)}" if rollout.feasible else "infeasible"
        side = "left" if end[0] < 0.18 else "right" if end[0] > 0.82 else "center"
        ink = self.theme.paper if is_live else colour
        label = note(*end, f"<b>{'★ ' * rollout.improved}{literal(outcome)}</b>", ink, yanchor="top", xanchor=side)
        return tail, [label | {"bgcolor": colour if is_live else self.theme.paper, "bordercolor": colour, "borderpad": 2}]

    def _free_spot(self, depth: int, wanted: float) -> float:
        taken = sorted(item.x for item in self.nodes if item.depth == depth)
        if all(abs(x - wanted) >= 16 for x in taken):
            return wanted
        spots = [taken[0] - 18, taken[-1] + 18]
        for left, right in pairwise(taken):
            spots += [left + 18, right - 18] if right - left > 36 else [(left + right) / 2]
        return min((spot for spot in spots if 0 < spot < self.plot.width), key=lambda spot: abs(spot - wanted), default=wanted)


def _scatter(points: Sequence[Any], **settings: Any) -> dict[str, Any]:
    return {"type": "scatter", "x": [x for x, _ in points], "y": [y for _, y in points], **settings}
