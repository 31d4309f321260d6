"""The text around a tree's nodes: each edge's value, and counts of what is not drawn."""

from ...quantities import counted
from ...search.snapshot import Phase
from ..pictures import pictures_of
from ..style import Json, literal
from ..text import words
from .canvas import STEM, Canvas, scatter
from .layout import edge_label, folded_count, prior_label
from .outline import Item

_HALF_A_LINE = 8  # pixels


def edge_labels(canvas: Canvas) -> Json:
    items = [item for item in canvas.nodes if item.parent and canvas.has_label(item)]
    search = canvas.moment.search
    # A choice is made at the parent, one level above the edge's lower end.
    steered_depths = {depth + 1 for iteration, depth, _ in search.choices if iteration == search.iteration}
    second_line = _HALF_A_LINE if canvas.moment.tree.uses_priors else 0
    return scatter(
        [canvas.at(item, down=-(STEM - 6) * canvas.scale - second_line) for item in items],
        mode="markers+text",
        # An invisible marker keeps the text off the edge, which is thicker on a track.
        marker={"opacity": 0, "size": [6 if item.tracks else 2 for item in items]},
        textposition="middle right",
        cliponaxis=False,  # the last label of a row may reach into the margin
        text=[_label_text(canvas, item, steered_depths) for item in items],
        textfont={"size": 11.5, "color": [_label_colour(canvas, item) for item in items]},
        hoverinfo="skip",
        showlegend=False,
    )


def _label_text(canvas: Canvas, item: Item, steered_depths: set[int]) -> str:
    label = literal(edge_label(canvas.outline, item))
    if prior := prior_label(canvas.outline, item, canvas.side):
        label += f"<br>{prior}"
    if item not in canvas.path:
        return label
    if item.depth in steered_depths:
        return f"<b>☞{label}</b>"
    return f"<b>{label}</b>"


def _label_colour(canvas: Canvas, item: Item) -> str:
    if pictures_of(canvas.problem).colours_values:
        return canvas.theme.value(item.value or 0)
    return canvas.theme.ink if item in canvas.path else canvas.theme.muted


def badges(canvas: Canvas) -> Json:
    """Below a folded node, how many nodes it hides."""
    turns = canvas.placement.turns
    counts = {}
    for item in canvas.nodes:
        if item.shown(turns) or not canvas.has_label(item):
            continue
        if count := folded_count(item, canvas.side, turns):
            counts[item] = count
    return scatter(
        [canvas.at(item, down=canvas.size(canvas.nodes[item]) / 2 + 8) for item in counts],
        mode="text",
        text=[f"+{words.brief(count)}" for count in counts.values()],
        textfont={"size": 11, "color": canvas.theme.phase(Phase.SELECTION)},
        hoverinfo="text",
        hovertext=[f"{counted(count, 'node')} folded. Click to unfold." for count in counts.values()],
        customdata=[_badge_click(canvas, item) for item in counts],
        showlegend=False,
    )


def _badge_click(canvas: Canvas, item: Item) -> dict[str, str]:
    # Where the next level has no row, inspecting the node brings it into view.
    has_next_row = item.depth + 1 in canvas.row
    return {"do": "unfold" if has_next_row else "inspect", "node": canvas.key(item)}


def left_out(canvas: Canvas) -> Json:
    """Where a node has more children than a row takes, the last place says how many more."""
    parents = [item.parent for item in canvas.left_out if item.parent]
    counts = [item.left_out[canvas.side] for item in canvas.left_out]
    return scatter(
        [canvas.at(item, down=6) for item in canvas.left_out],
        mode="text",
        name="left out",
        text=[f"{count:,}<br>more" for count in counts],
        textfont={"size": 11, "color": canvas.theme.phase(Phase.SELECTION)},
        hoverinfo="text",
        hovertext=[f"{counted(count, 'more child', 'more children')}. Click to list them all." for count in counts],
        customdata=[{"do": "inspect", "node": canvas.key(parent)} for parent in parents],
        showlegend=False,
    )
