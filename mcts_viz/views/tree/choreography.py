"""What the page needs to know to set a tree in motion. assets/js/stage/motion.js plays it."""

from dataclasses import replace

from ...search.snapshot import Phase
from ..style import Json
from .canvas import Canvas, Point
from .marks import node_text
from .outline import Item


def choreography(canvas: Canvas, tail: Json) -> Json:
    """`places` knows a node by its values from the top, which mean the same in every step and every run."""
    moment = canvas.moment
    names: dict[Item | None, str] = {None: ""}
    places = {}
    for item, node in canvas.nodes.items():
        names[item] = f"{names[item.parent]}/{item.value}"
        x, y = canvas.at(item)
        is_closed = node.reason is not None or item in canvas.out_of_reach
        places[names[item]] = [x, y, int(is_closed)]
    return {
        "step": f"{moment.search.iteration} {canvas.phase} {len(moment.values)}",
        "phase": canvas.phase,
        "colour": canvas.colour,
        "places": places,
        "route": _route(canvas, tail),
        "counted": _counted(canvas),
    }


def _route(canvas: Canvas, tail: Json) -> list[Point]:
    """The way that this phase's marker goes."""
    snapshot = canvas.moment.snapshot
    path = canvas.path
    if snapshot is None or not path:
        return []
    if canvas.phase is Phase.SELECTION:
        is_level_by_level = canvas.moment.level is not None
        return _way_down(canvas, path[-2:] if is_level_by_level else path)
    if canvas.phase is Phase.EXPANSION:
        return [canvas.at(path[-1])] if snapshot.expansion else []
    rollout = list(zip(tail["x"], tail["y"], strict=True))
    if canvas.phase is Phase.SIMULATION:
        return rollout
    if not snapshot.backpropagation:
        return []
    # The rollout's first point is the path's last.
    to_the_result = _way_down(canvas, path) + rollout[1:]
    return list(reversed(to_the_result))


def _way_down(canvas: Canvas, path: list[Item]) -> list[Point]:
    points = [canvas.at(path[0])]
    for item in path[1:]:
        points += [canvas.elbow(item), canvas.at(item)]
    return points


def _counted(canvas: Canvas) -> list[tuple[float, float, str]]:
    """Where backpropagation changes a node, and what the node said before."""
    snapshot = canvas.moment.snapshot
    if canvas.phase is not Phase.BACKPROPAGATION or snapshot is None:
        return []
    counted = []
    for item in canvas.path:
        node = canvas.nodes[item]
        if item.depth < len(snapshot.backpropagation) and not node.reason:
            update = snapshot.backpropagation[item.depth]
            before = replace(node, visits=update.visits_before, average=update.average_before)
            counted.append((*canvas.at(item), node_text(canvas, before)))
    return counted
