"""Choosing the bounded part of a tree to draw. With two trees, one outline serves both."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...search.problem import Problem
from ...search.readout.treeview import Address, Node
from ...search.snapshot import Reason
from ..moment import Moment
from ..sketch import Offer

NODE_WIDTH, SLOT_WIDTH = 28, 16  # pixels
MOST_SIBLINGS = 12
_MOST_OPTIONAL = 150
_MOST_UNFOLDED = 60


@dataclass(frozen=True)
class TreeOptions:
    inspected: Address | None = None
    focus: Address = ()
    folded: tuple[Address, ...] = ()
    unfolded: tuple[Address, ...] = ()
    hidden: tuple[Reason, ...] = ()
    follow: bool = True
    zoom: tuple[float, float, float, float] | None = None
    node_label: str = "visits"
    offers: tuple[tuple[Address, Offer | None], ...] = ()  # the nodes that a question is about


@dataclass(eq=False)
class Item:
    """A place in the drawing. `nodes` has the node there in each tree, or None."""

    nodes: tuple[Node | None, ...]
    depth: int
    value: int | None
    parent: "Item | None" = None
    tracks: frozenset[str] = frozenset()  # the named paths that run through here
    left_out: tuple[int, ...] = ()  # set if this item stands for the siblings that find no room: how many, per tree
    children: list["Item"] = field(default_factory=list)
    turn: int = 0  # children are drawn if this many optional expansions fit
    x: float = 0.0
    extent: tuple[float, float] | None = None  # to the left and right of x, label included

    @property
    def visits(self) -> int:
        return max(node.visits for node in self.nodes if node)

    @property
    def is_built(self) -> bool:
        return any(node and node.number is not None for node in self.nodes)

    def walk(self, turns: int) -> Iterator["Item"]:
        yield self
        for child in self.shown(turns):
            yield from child.walk(turns)

    def shown(self, turns: int) -> list["Item"]:
        return self.children if self.turn <= turns else []


class Outline:
    """Unfolds the current, best and inspected paths, then other nodes in turn, the most visited first.

    `depths` are the rows. If the path is too deep for them, levels are skipped, but none that is being explained.
    """

    def __init__(self, moments: Sequence[Moment], options: TreeOptions, rows: int, width: float) -> None:
        self.moments, self.options, self.problem = moments, options, moments[0].problem
        self.bottom = max(moment.depth for moment in moments)
        self.widest = max(moment.tree.width for moment in moments)
        self.focus = options.focus if any(self._is_node(moment, options.focus) for moment in moments) else ()
        self.tracks = self._tracks()
        self.depths = self._depths(rows)
        self.turns = 0
        top = tuple(moment.tree.find(self.focus) for moment in moments)
        nodes = tuple(node or (None if self.focus else Node(None, None, 0, None)) for node in top)
        self.root = Item(nodes, len(self.focus), self.focus[-1] if self.focus else None, None, frozenset(self.tracks))
        self._grow(width)

    @staticmethod
    def _is_node(moment: Moment, address: Address) -> bool:
        return len(moment.tree.follow(address)) > len(address)

    def _tracks(self) -> dict[str, Address]:
        tracks: dict[str, Address] = {}
        for side, moment in enumerate(self.moments):
            if moment.snapshot and not moment.after_end:
                tracks[f"path{side}"] = moment.values
            if moment.search.best and moment.search.best.iteration:
                tracks[f"best{side}"] = moment.search.best.values
        if self.options.inspected is not None:
            tracks["inspected"] = self.options.inspected
        for side, moment in enumerate(self.moments):
            at_hand = moment.tree.find(tracks.get("inspected", moment.values))
            if twin := at_hand and moment.tree.twin(at_hand):
                tracks[f"offered twin{side}"] = moment.tree.address(twin)
        tracks |= {f"offered{index}": address for index, (address, _) in enumerate(self.options.offers)}
        tracks |= {f"folded{index}": address for index, address in enumerate(self.options.folded)}
        tracks |= {f"unfolded{index}": address for index, address in enumerate(self.options.unfolded[-_MOST_UNFOLDED:])}
        return {name: values for name, values in tracks.items() if values[: len(self.focus)] == self.focus}

    def _depths(self, rows: int) -> list[int]:
        top, bottom = len(self.focus), self.bottom
        followed = [
            len(values) for name, values in self.tracks.items() if name.startswith("path") and self.options.follow
        ]
        anchor = len(self.tracks["inspected"]) if "inspected" in self.tracks else max(followed, default=top)
        offered = [len(address) for address, _ in self.options.offers]
        last = min(bottom, max(anchor + 1, top + rows - 1, *offered))
        # One row too many is better squeezed in than skipped.
        if bottom == top + rows:
            last = bottom
        if last <= top + rows:
            return list(range(top, last + 1))
        explained = self.moments[0].explained_depths if len(self.moments) == 1 and self.options.follow else []
        needed = {top, min(anchor, last), last, *(depth for depth in (*explained, *offered) if depth >= top)}
        spare = [depth for depth in (top + 1, *range(last, top, -1)) if depth not in needed]
        return sorted([*needed, *spare[: max(0, rows - len(needed))]])

    def naming(self, item: Item) -> Problem:
        """The problem, with the labels that hold on the way to this item."""
        if self.problem.is_fixed:
            return self.problem
        return next(moment.tree.naming(node) for moment, node in zip(self.moments, item.nodes, strict=True) if node)

    def ends_here(self, item: Item, kind: str) -> bool:
        return any(name.startswith(kind) and len(self.tracks[name]) == item.depth for name in item.tracks)

    def _must_unfold(self, item: Item) -> bool:
        kinds = ("path", "best", "inspected", "unfolded") if self.options.follow else ("best", "inspected", "unfolded")
        is_above_offer = any(name.startswith("offered") and len(self.tracks[name]) > item.depth for name in item.tracks)
        return item is self.root or is_above_offer or any(name.startswith(kinds) for name in item.tracks)

    def offer_at(self, item: Item) -> Offer | None:
        offers = enumerate(self.options.offers)
        return next(
            (offer for index, (way, offer) in offers if f"offered{index}" in item.tracks and len(way) == item.depth),
            None,
        )

    def _grow(self, width: float) -> None:
        waiting: list[tuple[tuple[bool, bool, int, int], int, Item]] = []
        offered = 0
        row_widths: Counter[int] = Counter()

        def offer(item: Item) -> None:
            nonlocal offered
            if item.depth == self.depths[-1] or self.ends_here(item, "folded"):
                return
            if item.is_built:
                is_closed = all(node.reason for node in item.nodes if node)
                # Visits count by order of magnitude, so that one more visit seldom refolds the picture.
                priority = (not self._must_unfold(item), is_closed, -item.visits.bit_length(), item.depth)
                offered += 1
                heapq.heappush(waiting, (priority, offered, item))

        offer(self.root)
        while waiting and self.turns < _MOST_OPTIONAL:
            (optional, *_), _, item = heapq.heappop(waiting)
            item.children = self._children(item) if item.depth + 1 in self.depths else self._across_gap(item)
            for child in item.children:
                row_widths[child.depth] += NODE_WIDTH if child.is_built else SLOT_WIDTH
            if optional and item.children:
                # No layout could fit this row, so the rest need not be looked at.
                if row_widths[item.children[0].depth] > width:
                    item.children = []
                    return
                self.turns += 1
                item.turn = self.turns
            for child in item.children:
                offer(child)

    def _onward(self, item: Item, depth: int, values: Address) -> frozenset[str]:
        return frozenset(name for name in item.tracks if self.tracks[name][item.depth : depth] == values)

    def _children(self, item: Item) -> list[Item]:
        children = []
        for value in range(self.widest):
            pairs = zip(self.moments, item.nodes, strict=True)
            nodes = tuple(node and moment.tree.child(node, value) for moment, node in pairs)
            if any(nodes):
                child = Item(nodes, item.depth + 1, value, item, self._onward(item, item.depth + 1, (value,)))
                if self._is_wanted(child, item):
                    children.append(child)
        if len(children) > MOST_SIBLINGS:
            kept = sorted(children, key=lambda child: (not child.tracks, -child.visits))[:MOST_SIBLINGS]
            rest = [child for child in children if child not in kept]
            counts = tuple(sum(bool(child.nodes[side]) for child in rest) for side in range(len(self.moments)))
            mark = Item((None,) * len(counts), item.depth + 1, None, item, left_out=counts)
            children = [*(child for child in children if child in kept), mark]
        return children

    def _is_wanted(self, child: Item, parent: Item) -> bool:
        nodes = [node for node in child.nodes if node]
        if any(name.startswith(("path", "inspected", "offered")) for name in child.tracks):
            return True
        if all(node.reason in self.options.hidden for node in nodes):
            return False
        if child.is_built:
            return True
        # Values that never became nodes are drawn where they are few, or where the user is looking.
        is_looked_at = any(name.startswith(("path", "inspected")) for name in parent.tracks)
        under_closed = all(node.reason for node in parent.nodes if node) and not any(node.reason for node in nodes)
        if self.widest <= 3:
            return not under_closed or self.ends_here(parent, "inspected")
        is_tip = self.ends_here(parent, "inspected") or self.ends_here(parent, "path")
        is_above_tip = any(len(self.tracks[name]) == child.depth for name in parent.tracks if name.startswith("path"))
        return is_looked_at and (is_tip or is_above_tip or not any(node.reason for node in nodes))

    def _across_gap(self, item: Item) -> list[Item]:
        """Only the named paths cross the skipped levels."""
        depth = self.depths[self.depths.index(item.depth) + 1]
        crossing = {self.tracks[name][:depth] for name in item.tracks if not name.startswith("folded")}
        children = []
        for address in sorted(address for address in crossing if len(address) == depth):
            nodes = tuple(moment.tree.find(address) for moment in self.moments)
            if any(nodes):
                children.append(Item(nodes, depth, address[-1], item, self._onward(item, depth, address[item.depth :])))
        return children
