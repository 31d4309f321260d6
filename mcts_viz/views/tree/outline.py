"""Choosing the bounded part of a tree to draw. With two trees, one outline serves both."""

import heapq
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...search.formula import policy_of
from ...search.problem import Problem
from ...search.readout.treeview import Address, Node
from ...search.snapshot import Reason
from ..moment import Moment
from ..sketch import Offer
from .tracks import POINTED_OUT, Role, Track

NODE_WIDTH, SLOT_WIDTH = 28, 16  # pixels; a slot is a value that has not become a node
MOST_SIBLINGS = 12
_MOST_TURNS = 150
_MOST_UNFOLDED = 60
_FEW_VALUES = 3


@dataclass(frozen=True)
class TreeOptions:
    inspected: Address | None = None  # the node whose details are shown
    focus: Address = ()  # the root of the part that is drawn
    folded: tuple[Address, ...] = ()  # by the user, whatever the drawing would choose
    unfolded: tuple[Address, ...] = ()  # likewise
    hidden: tuple[Reason, ...] = ()  # nodes closed for these reasons are left out
    follow: bool = True  # keep the current path in view
    zoom: tuple[float, float, float, float] | None = None  # left, right, top, bottom
    node_label: str = "visits"
    offers: tuple[tuple[Address, Offer | None], ...] = ()  # the nodes that a question is about


@dataclass(eq=False)
class Item:
    """A place in the drawing. `nodes` has the node there in each tree, or None."""

    nodes: tuple[Node | None, ...]
    depth: int
    value: int | None
    parent: "Item | None" = None
    tracks: tuple[Track, ...] = ()  # those that run through here
    left_out: tuple[int, ...] = ()  # set if this item stands for the siblings that find no room: how many, per tree
    children: list["Item"] = field(default_factory=list)
    turn: int = 0  # the children are drawn if this many turns fit; see `Outline`
    x: float = 0.0
    extent: tuple[float, float] | None = None  # to the left and right of x, label included

    @property
    def visits(self) -> int:
        return max(node.visits for node in self.nodes if node)

    @property
    def built_nodes(self) -> list[Node]:
        return [node for node in self.nodes if node and node.number is not None]

    @property
    def is_built(self) -> bool:
        return bool(self.built_nodes)

    @property
    def is_closed_everywhere(self) -> bool:
        return all(node.reason for node in self.nodes if node)

    @property
    def is_open_everywhere(self) -> bool:
        return not any(node.reason for node in self.nodes if node)

    def is_on(self, *roles: Role) -> bool:
        """Whether a track with one of these roles runs through here."""
        return any(track.role in roles for track in self.tracks)

    def is_end_of(self, *roles: Role) -> bool:
        return any(track.role in roles and track.depth == self.depth for track in self.tracks)

    @property
    def offer(self) -> Offer | None:
        """The answer that a click here gives to an open question."""
        for track in self.tracks:
            if track.role is Role.OFFERED and track.depth == self.depth:
                return track.offer
        return None

    def tracks_on_to(self, values: Address) -> tuple[Track, ...]:
        """Those of its tracks that go on from here with these values."""
        end = self.depth + len(values)
        return tuple(track for track in self.tracks if track.values[self.depth : end] == values)

    def walk(self, turns: int) -> Iterator["Item"]:
        yield self
        for child in self.shown(turns):
            yield from child.walk(turns)

    def shown(self, turns: int) -> list["Item"]:
        return self.children if self.turn <= turns else []


class _Priority(NamedTuple):
    """The item with the lowest is unfolded first."""

    is_optional: bool
    is_closed: bool
    fewer_visits: int
    depth: int
    arrival: int


class Outline:
    """Unfolds the items that the tracks need. The others then take turns, the most visited first.

    Only the layout can tell how many of those turns fit the width, so each item remembers its own.
    `depths` are the rows. If the path is too deep for them, levels are skipped, but none that is being explained.
    """

    def __init__(self, moments: Sequence[Moment], options: TreeOptions, rows: int, width: float) -> None:
        self.moments = moments
        self.options = options
        self.problem = moments[0].problem
        self.bottom = max(moment.depth for moment in moments)
        self.widest = max(moment.tree.width for moment in moments)
        has_focus = any(_is_node(moment, options.focus) for moment in moments)
        self.focus = options.focus if has_focus else ()
        self.tracks = tuple(track for track in self._all_tracks() if track.values[: len(self.focus)] == self.focus)
        self.depths = self._depths(rows)
        self.root = self._root()
        self.turns = 0
        self._grow(width)

    def naming(self, item: Item) -> Problem:
        """The problem, with the labels that hold on the way to this item."""
        if self.problem.is_fixed:
            return self.problem
        return next(moment.tree.naming(node) for moment, node in zip(self.moments, item.nodes, strict=True) if node)

    def _all_tracks(self) -> Iterator[Track]:
        options = self.options
        for side, moment in enumerate(self.moments):
            if moment.snapshot and not moment.after_end:
                yield Track(Role.CURRENT, moment.values, side)
            if moment.found_best:
                yield Track(Role.BEST, moment.found_best.values, side)
            at_hand = moment.tree.find(moment.values if options.inspected is None else options.inspected)
            twin = moment.tree.twin(at_hand) if at_hand else None
            if twin:
                yield Track(Role.TWIN, moment.tree.address(twin), side)
        if options.inspected is not None:
            yield Track(Role.INSPECTED, options.inspected)
        for address, offer in options.offers:
            yield Track(Role.OFFERED, address, offer=offer)
        for address in options.folded:
            yield Track(Role.FOLDED, address)
        for address in options.unfolded[-_MOST_UNFOLDED:]:
            yield Track(Role.UNFOLDED, address)

    def _depths(self, rows: int) -> list[int]:
        top = len(self.focus)
        # One row too many is better squeezed in than skipped.
        deepest_without_gap = top + rows
        if self.bottom <= deepest_without_gap:
            return list(range(top, self.bottom + 1))

        looked_at = self._depth_looked_at()
        offered = [len(address) for address, _ in self.options.offers]
        last = min(self.bottom, max(looked_at + 1, top + rows - 1, *offered))
        if last <= deepest_without_gap:
            return list(range(top, last + 1))

        needed = {top, min(looked_at, last), last}
        is_following_one_run = self.options.follow and len(self.moments) == 1
        explained = self.moments[0].explained_depths if is_following_one_run else []
        needed.update(depth for depth in explained + offered if depth >= top)
        if self._sets_depth_against_breadth():
            # The deepest rows would be empty on one side. So each side gets its own, and the rest go to the top.
            for moment in self.moments:
                own = len(moment.values)
                needed.update(depth for depth in (own - 1, own) if top <= depth <= last)
            wished = list(range(top + 1, last))
        else:
            # The rows that are left go to the first level, and then to the deepest ones.
            wished = [top + 1, *range(last, top, -1)]
        spare = [depth for depth in wished if depth not in needed]
        rows_left = max(0, rows - len(needed))
        return sorted([*needed, *spare[:rows_left]])

    def _sets_depth_against_breadth(self) -> bool:
        kinds = {policy_of(moment.search.settings.policy).is_depth_first for moment in self.moments}
        return len(kinds) > 1 and self.options.inspected is None

    def _depth_looked_at(self) -> int:
        """Of the inspected node, else of the current one if the drawing follows it, else of the top."""
        inspected = [track.depth for track in self.tracks if track.role is Role.INSPECTED]
        current = [track.depth for track in self.tracks if track.role is Role.CURRENT]
        if inspected:
            return inspected[0]
        if current and self.options.follow:
            return max(current)
        return len(self.focus)

    def _root(self) -> Item:
        nodes = tuple(moment.tree.find(self.focus) for moment in self.moments)
        if self.focus:
            return Item(nodes, depth=len(self.focus), value=self.focus[-1], tracks=self.tracks)
        # An empty tree is drawn as a root that is still untried.
        untried = Node(number=None, parent=None, depth=0, value=None)
        return Item(tuple(node or untried for node in nodes), depth=0, value=None, tracks=self.tracks)

    def _grow(self, width: float) -> None:
        waiting: list[tuple[_Priority, Item]] = []
        arrivals = itertools.count()
        row_widths: Counter[int] = Counter()

        def queue_up(item: Item) -> None:
            if self._can_unfold(item):
                heapq.heappush(waiting, (self._priority(item, next(arrivals)), item))

        queue_up(self.root)
        while waiting and self.turns < _MOST_TURNS:
            priority, item = heapq.heappop(waiting)
            has_next_row = item.depth + 1 in self.depths
            children = self._children(item) if has_next_row else self._across_gap(item)
            if not children:
                continue
            row = children[0].depth
            row_widths[row] += sum(NODE_WIDTH if child.is_built else SLOT_WIDTH for child in children)
            if priority.is_optional:
                # No layout could fit this row, so the rest need not be looked at.
                if row_widths[row] > width:
                    return
                self.turns += 1
                item.turn = self.turns
            item.children = children
            for child in children:
                queue_up(child)

    def _can_unfold(self, item: Item) -> bool:
        is_in_last_row = item.depth == self.depths[-1]
        return item.is_built and not is_in_last_row and not item.is_end_of(Role.FOLDED)

    def _must_unfold(self, item: Item) -> bool:
        if item is self.root or item.is_on(Role.BEST, Role.INSPECTED, Role.UNFOLDED):
            return True
        if self.options.follow and item.is_on(Role.CURRENT):
            return True
        return any(track.role in POINTED_OUT and track.depth > item.depth for track in item.tracks)

    def _priority(self, item: Item, arrival: int) -> _Priority:
        # Visits count by order of magnitude, so that one more visit seldom refolds the picture.
        magnitude = item.visits.bit_length()
        return _Priority(
            is_optional=not self._must_unfold(item),
            is_closed=item.is_closed_everywhere,
            fewer_visits=-magnitude,
            depth=item.depth,
            arrival=arrival,
        )

    def _children(self, item: Item) -> list[Item]:
        children = []
        for value in range(self.widest):
            pairs = zip(self.moments, item.nodes, strict=True)
            nodes = tuple(moment.tree.child(node, value) if node else None for moment, node in pairs)
            if any(nodes):
                child = Item(nodes, item.depth + 1, value, parent=item, tracks=item.tracks_on_to((value,)))
                if self._is_wanted(child, item):
                    children.append(child)
        if len(children) > MOST_SIBLINGS:
            return self._thinned(children, item)
        return children

    def _thinned(self, children: list[Item], parent: Item) -> list[Item]:
        """Those on a track and the most visited, and then one item that stands for the rest."""
        by_interest = sorted(children, key=lambda child: (bool(child.tracks), child.visits), reverse=True)
        rest = by_interest[MOST_SIBLINGS:]
        kept = [child for child in children if child in by_interest[:MOST_SIBLINGS]]
        counts = []
        for side in range(len(self.moments)):
            counts.append(sum(1 for child in rest if child.nodes[side]))
        no_nodes = (None,) * len(self.moments)
        return [*kept, Item(no_nodes, parent.depth + 1, value=None, parent=parent, left_out=tuple(counts))]

    def _is_wanted(self, child: Item, parent: Item) -> bool:
        if child.is_on(Role.CURRENT, Role.INSPECTED, *POINTED_OUT):
            return True
        if all(node.reason in self.options.hidden for node in child.nodes if node):
            return False
        return child.is_built or self._is_slot_wanted(child, parent)

    def _is_slot_wanted(self, slot: Item, parent: Item) -> bool:
        """Values that never became nodes are drawn where they are few, or where the user is looking."""
        if parent.is_end_of(Role.INSPECTED):
            return True
        if self.widest <= _FEW_VALUES:
            is_out_of_reach = parent.is_closed_everywhere and slot.is_open_everywhere
            return not is_out_of_reach
        for track in parent.tracks:
            # Just below the current node, or beside it.
            if track.role is Role.CURRENT and track.depth in (parent.depth, slot.depth):
                return True
        return parent.is_on(Role.CURRENT, Role.INSPECTED) and slot.is_open_everywhere

    def _across_gap(self, item: Item) -> list[Item]:
        """Only the tracks cross the skipped levels."""
        depth = self.depths[self.depths.index(item.depth) + 1]
        crossing = [track for track in item.tracks if track.role is not Role.FOLDED and track.depth >= depth]
        children = []
        for address in sorted({track.values[:depth] for track in crossing}):
            nodes = tuple(moment.tree.find(address) for moment in self.moments)
            if any(nodes):
                tracks = item.tracks_on_to(address[item.depth :])
                children.append(Item(nodes, depth, address[-1], parent=item, tracks=tracks))
        return children


def _is_node(moment: Moment, address: Address) -> bool:
    # The way there has the root, and then a node for each value.
    return len(moment.tree.follow(address)) == len(address) + 1
