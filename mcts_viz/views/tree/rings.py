"""The halos and frames that draw the eye to some of a tree's nodes."""

from typing import NamedTuple

from ...search.snapshot import Phase
from ..style import SKY_BLUE, Json, translucent
from .canvas import Canvas, scatter
from .outline import Item
from .tracks import POINTED_OUT, Role

_CLEAR = "rgba(0,0,0,0)"
_WIDER = 7  # pixels, than the node
_THICKEST = 8  # pixels, of a prior's halo


class _Ring(NamedTuple):
    item: Item
    symbol: str
    fill: str
    edge: str


def rings(canvas: Canvas) -> Json:
    # Later ones are drawn on top.
    found = [*_only_on_this_side(canvas), *_highlights(canvas)]
    marker = {
        "size": [canvas.size(canvas.nodes[ring.item]) + _WIDER for ring in found],
        "symbol": [ring.symbol for ring in found],
        "color": [ring.fill for ring in found],
        "line": {"color": [ring.edge for ring in found], "width": 2},
        "opacity": 1,
    }
    points = [canvas.at(ring.item) for ring in found]
    return scatter(points, mode="markers", marker=marker, hoverinfo="skip", showlegend=False)


def _only_on_this_side(canvas: Canvas) -> list[_Ring]:
    """Where two runs are compared, the nodes that the other one has not built."""
    found = []
    for item, node in reversed(canvas.nodes.items()):
        is_built_by_all = len(item.built_nodes) == len(item.nodes)
        if node.number is not None and not is_built_by_all:
            found.append(_Ring(item, "square", fill=translucent(SKY_BLUE, 0.45), edge=_CLEAR))
    return found


def _highlights(canvas: Canvas) -> list[_Ring]:
    """What this phase touches, what is pointed out, and what the user inspects."""
    theme = canvas.theme
    touched = canvas.path if canvas.is_backing_up else canvas.path[-1:]
    found = []
    for item, node in canvas.nodes.items():
        if item in touched or (node.parent, node.value) in canvas.closed_now:
            found.append(_Ring(item, "circle", fill=translucent(canvas.colour, 0.2), edge=canvas.colour))
        if item.is_end_of(*POINTED_OUT):
            found.append(_Ring(item, "square", fill=translucent(theme.best, 0.25), edge=theme.best))
        if item.is_end_of(Role.INSPECTED):
            found.append(_Ring(item, "square", fill=_CLEAR, edge=theme.ink))
    return found


def pulls(canvas: Canvas) -> list[Json]:
    """Under PUCT, a halo around each child that selection scores, as thick as the pull of its prior."""
    tree = canvas.moment.tree
    if not tree.uses_priors:
        return []
    pull_of = {}
    for item, node in canvas.nodes.items():
        pull = tree.pull(node)
        if pull and item not in canvas.out_of_reach:
            pull_of[item] = pull

    # The scale is the same from step to step, so that a halo is seen to fade, unless a pull would not fit it.
    strongest = max([0.5, *pull_of.values()])
    sizes = []
    for item, pull in pull_of.items():
        thickness = _THICKEST * canvas.scale * pull / strongest
        sizes.append(round(canvas.size(canvas.nodes[item]) + 2 * thickness, 1))

    colour = translucent(canvas.theme.phase(Phase.SIMULATION), 0.4)  # that of the pull in the score table
    marker = {"size": sizes, "color": colour, "line": {"width": 0}, "opacity": 1}
    points = [canvas.at(item) for item in pull_of]
    return [scatter(points, mode="markers", marker=marker, name="pull of the prior", hoverinfo="skip")]
