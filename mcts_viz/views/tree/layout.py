"""Placing an outline: a tidy tree, with as much unfolded as fits the width without any label touching."""

from dataclasses import dataclass

from ..style import shortened
from ..text.words import brief
from .outline import NODE_WIDTH, SLOT_WIDTH, Item, Outline

LETTER_WIDTH = 6.6
LONGEST_LABEL = 8
LEFT_OUT_WIDTH = 40
# A small tree is spread out, but in a few steps only, so that nodes seldom move.
_STRETCHES = (2.2, 1.6, 1.25, 1.0)

Contour = list[tuple[float, float]]


@dataclass(frozen=True)
class Placement:
    items: list[Item]
    turns: int
    stretch: float  # below 1 if what must be shown is wider than the panel


def edge_label(outline: Outline, item: Item) -> str:
    if item.value is None:
        return ""
    return shortened(outline.naming(item).edge_label(item.depth - 1, item.value), LONGEST_LABEL)


def folded_count(item: Item, side: int, turns: int) -> int:
    """The nodes below this one that are not drawn."""
    node = item.nodes[side]
    drawn = (child.nodes[side] for child in item.shown(turns))
    return (
        node.descendants - sum(child.descendants + 1 for child in drawn if child and child.number is not None)
        if node
        else 0
    )


def place(outline: Outline, width: float) -> Placement:
    """Sets each item's x, from 0 to `width`."""
    low, high = 0, outline.turns
    while low < high:
        middle = high if high == outline.turns else (low + high + 1) // 2
        left, right = _extent(_arrange(outline, outline.root, middle))
        low, high = (middle, high) if right - left <= width else (low, middle - 1)

    left, right = _extent(_arrange(outline, outline.root, low))
    stretch = next((factor for factor in _STRETCHES if factor * (right - left) <= width), width / (right - left))
    items = list(outline.root.walk(low))
    for item in items:
        centred = min(max(width / 2, -left * stretch), width - right * stretch)
        item.x = item.parent.x + item.x * stretch if item.parent else centred
    return Placement(items, low, stretch)


def _extent(contour: Contour) -> tuple[float, float]:
    return min(left for left, _ in contour), max(right for _, right in contour)


def _arrange(outline: Outline, item: Item, turns: int) -> Contour:
    """Push the subtrees together as far as their contours allow. Leaves each child's x relative to its parent."""
    below: Contour = []
    children = item.shown(turns)
    for child in children:
        contour = _arrange(outline, child, turns)
        child.x = max((ours[1] - theirs[0] for ours, theirs in zip(below, contour, strict=False)), default=0.0)
        for row, (left, right) in enumerate(contour):
            if row < len(below):
                below[row] = (below[row][0], right + child.x)
            else:
                below.append((left + child.x, right + child.x))
    middle = (children[0].x + children[-1].x) / 2 if children else 0.0
    for child in children:
        child.x -= middle
    item.extent = item.extent or _own_extent(outline, item)
    return [item.extent, *((left - middle, right - middle) for left, right in below)]


def _own_extent(outline: Outline, item: Item) -> tuple[float, float]:
    if item.left_out:
        return -LEFT_OUT_WIDTH / 2, LEFT_OUT_WIDTH / 2
    built = [node for node in item.nodes if node and node.number is not None]
    most_below = max((node.descendants for node in built), default=0)
    letters = len(brief(most_below)) + 1 if most_below else 0
    # An untried value on the current path is about to become a node, so it gets a node's room already.
    is_large = built or any(name.startswith("path") for name in item.tracks)
    half = max(NODE_WIDTH if is_large else SLOT_WIDTH, LETTER_WIDTH * letters + 4) / 2
    # The label stands to the right of the edge, and may reach up to the next one.
    return -half, max(half, LETTER_WIDTH * len(edge_label(outline, item)) + 8 - SLOT_WIDTH / 2)
