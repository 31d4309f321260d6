"""Placing an outline: a tidy tree, with as much unfolded as fits the width without any label touching."""

from dataclasses import dataclass

from ...rounding import percent
from ..style import shortened
from ..text.words import brief
from .outline import NODE_WIDTH, SLOT_WIDTH, Item, Outline
from .tracks import Role

LETTER_WIDTH = 6.6
LONGEST_LABEL = 8
LEFT_OUT_WIDTH = 40
# A small tree is spread out, but in a few steps only, so that nodes seldom move.
_STRETCHES = (2.2, 1.6, 1.25, 1.0)

Contour = list[tuple[float, float]]  # for each row of a subtree, how far it reaches left and right of its top


@dataclass(frozen=True)
class Placement:
    items: list[Item]
    turns: int
    stretch: float  # below 1 if what must be shown is wider than the panel


def edge_label(outline: Outline, item: Item) -> str:
    if item.value is None:
        return ""
    return shortened(outline.naming(item).edge_label(item.depth - 1, item.value), LONGEST_LABEL)


def prior_label(outline: Outline, item: Item, side: int) -> str:
    """It stands under the edge's label. Empty unless this side's policy uses priors."""
    node = item.nodes[side]
    prior = outline.moments[side].tree.prior(node) if node else None
    return "" if prior is None else percent(prior).replace(" ", "")


def folded_count(item: Item, side: int, turns: int) -> int:
    """The nodes below this one that are not drawn."""
    node = item.nodes[side]
    if node is None:
        return 0
    folded = node.descendants
    for shown in item.shown(turns):
        child = shown.nodes[side]
        if child and child.number is not None:
            folded -= 1 + child.descendants
    return folded


def place(outline: Outline, width: float) -> Placement:
    """Sets each item's x, from 0 to `width`."""
    turns = _turns_that_fit(outline, width)
    left, right = _extent(_arrange(outline, outline.root, turns))
    stretch = _stretch(right - left, width)
    # The root is in the middle, unless that would push one side of the tree out.
    root_x = min(max(width / 2, -left * stretch), width - right * stretch)
    items = list(outline.root.walk(turns))
    for item in items:
        if item.parent is None:
            item.x = root_x
        else:
            item.x = item.parent.x + item.x * stretch
    return Placement(items, turns, stretch)


def _turns_that_fit(outline: Outline, width: float) -> int:
    """All of them, as in most small trees, or else as many as bisection finds."""

    def fits(turns: int) -> bool:
        left, right = _extent(_arrange(outline, outline.root, turns))
        return right - left <= width

    if outline.turns == 0 or fits(outline.turns):
        return outline.turns
    low, high = 0, outline.turns - 1
    while low < high:
        middle = (low + high + 1) // 2
        if fits(middle):
            low = middle
        else:
            high = middle - 1
    return low


def _stretch(tree_width: float, width: float) -> float:
    for factor in _STRETCHES:
        if factor * tree_width <= width:
            return factor
    return width / tree_width


def _extent(contour: Contour) -> tuple[float, float]:
    return min(left for left, _ in contour), max(right for _, right in contour)


def _arrange(outline: Outline, item: Item, turns: int) -> Contour:
    """Push the subtrees together as far as their contours allow. Leaves each child's x relative to its parent."""
    below: Contour = []
    children = item.shown(turns)
    for child in children:
        contour = _arrange(outline, child, turns)
        child.x = _shift_to_clear(below, contour)
        _extend(below, contour, child.x)

    # The parent stands midway between its first child and its last.
    middle = (children[0].x + children[-1].x) / 2 if children else 0.0
    for child in children:
        child.x -= middle
    if item.extent is None:
        item.extent = _own_extent(outline, item)
    centred = [(left - middle, right - middle) for left, right in below]
    return [item.extent, *centred]


def _shift_to_clear(placed: Contour, new: Contour) -> float:
    """How far right the new subtree must go to touch the placed ones in no row."""
    overlaps = [placed_right - new_left for (_, placed_right), (new_left, _) in zip(placed, new, strict=False)]
    return max(overlaps, default=0.0)


def _extend(placed: Contour, new: Contour, shift: float) -> None:
    for row, (left, right) in enumerate(new):
        if row < len(placed):
            placed_left, _ = placed[row]
            placed[row] = (placed_left, right + shift)
        else:
            placed.append((left + shift, right + shift))


def _own_extent(outline: Outline, item: Item) -> tuple[float, float]:
    if item.left_out:
        return -LEFT_OUT_WIDTH / 2, LEFT_OUT_WIDTH / 2
    # An untried value on the current path is about to become a node, so it gets a node's room already.
    is_large = item.is_built or item.is_on(Role.CURRENT)
    mark_width = NODE_WIDTH if is_large else SLOT_WIDTH
    most_below = max((node.descendants for node in item.built_nodes), default=0)
    badge = f"+{brief(most_below)}" if most_below else ""
    badge_width = LETTER_WIDTH * len(badge) + 4
    half = max(mark_width, badge_width) / 2
    # The label stands to the right of the edge, and may reach up to the next one.
    priors = [prior_label(outline, item, side) for side in range(len(item.nodes))]
    prior_letters = max(len(label.replace("%", "%%")) for label in priors)  # that sign is about two letters wide
    letters = max(len(edge_label(outline, item)), prior_letters)
    label_reach = LETTER_WIDTH * letters + 8 - SLOT_WIDTH / 2
    return -half, max(half, label_reach)
