"""A tree's nodes: their shapes and colours, the number inside, and what hovering and clicking do."""

from ...quantities import Number, counted, number
from ...rounding import percent, score
from ...search.readout.treeview import Node
from ...search.snapshot import Reason
from ..moment import Moment
from ..style import MARKS, Json, link, literal, shortened
from ..text import words
from ..text.visits import missing_visits
from .canvas import Canvas, scatter
from .outline import Item
from .tracks import Role

_TOO_SMALL_FOR_TEXT = 0.8  # the canvas's scale
_DARK_FILL = 0.55  # the quality above which a node's text is written in the paper's colour
_STAR_GROWTH = 1.6
_LONG_NUMBER = 10_000


def marks(canvas: Canvas) -> list[Json]:
    """A trace for each status, with the open nodes on top."""
    groups: dict[str, list[Item]] = {status: [] for status in ("untried", *Reason, "open")}
    for item, node in canvas.nodes.items():
        groups[_status(node)].append(item)
    return [_trace(canvas, status, items) for status, items in groups.items()]


def _status(node: Node) -> str:
    if node.reason:
        return node.reason
    return "untried" if node.number is None else "open"


def _trace(canvas: Canvas, status: str, items: list[Item]) -> Json:
    nodes = [canvas.nodes[item] for item in items]
    marker: Json = {
        "size": [round(canvas.size(node), 1) for node in nodes],
        "opacity": [_opacity(canvas, item) for item in items],
        "line": {"color": canvas.theme.muted, "width": 1},
    }
    writing: Json = {"mode": "markers"}
    if status == "open":
        qualities = [_quality(canvas, node) for node in nodes]
        marker["color"] = [_fill(canvas, quality) for quality in qualities]
        writing = _writing_inside(canvas, nodes, qualities)
    elif status == "untried":
        marker["color"] = canvas.theme.paper
    else:
        marker |= _closed_look(canvas, items, Reason(status))
    return scatter(
        [canvas.at(item) for item in items],
        **writing,
        marker=marker,
        name=str(status),
        showlegend=bool(items),
        hoverinfo="text",
        hovertext=[_hover(canvas, item) for item in items],
        customdata=[_click(canvas, item) for item in items],
        meta=[_link(canvas, item) for item in items],
    )


def _opacity(canvas: Canvas, item: Item) -> float:
    is_stranded = item in canvas.out_of_reach and not canvas.nodes[item].reason
    return 0.4 if is_stranded else 1


def _quality(canvas: Canvas, node: Node) -> float | None:
    """From 0 to 1: a game's win rate, or else the average's place between the worst and the best that are drawn."""
    if node.average is None:
        return None
    if canvas.problem.is_game:
        return _shown_average(canvas, node)
    low, high = canvas.average_range
    share = (node.average - low) / (high - low) if high > low else 0.5
    return share if canvas.problem.maximise else 1 - share


def _shown_average(canvas: Canvas, node: Node) -> float | None:
    return words.shown_average(canvas.moment.tree.naming(node), node.depth, node.average)


def _fill(canvas: Canvas, quality: float | None) -> str:
    return canvas.theme.paper if quality is None else canvas.theme.quality(quality)


def _writing_inside(canvas: Canvas, nodes: list[Node], qualities: list[float | None]) -> Json:
    texts = [node_text(canvas, node) for node in nodes]
    sizes = [11 if len(text) < 3 else 9 for text in texts]
    colours = [_ink_on(canvas, quality) for quality in qualities]
    return {"mode": "markers+text", "text": texts, "textfont": {"size": sizes, "color": colours}}


def _ink_on(canvas: Canvas, quality: float | None) -> str:
    is_dark = quality is not None and quality > _DARK_FILL
    return canvas.theme.paper if is_dark else canvas.theme.ink


def node_text(canvas: Canvas, node: Node) -> str:
    if canvas.scale <= _TOO_SMALL_FOR_TEXT:
        return ""
    label = canvas.outline.options.node_label
    if label == "visits":
        return words.brief(node.visits)
    shown = node.bound if label == "bound" else _shown_average(canvas, node)
    if shown is None:
        return "–"
    origin = label_origin(canvas.moment)
    if origin is None:
        return words.tiny(float(shown))
    return words.tiny(abs(float(shown) - float(origin)))


def label_origin(moment: Moment) -> Number | None:
    """Long averages and bounds would all look alike in a node, so it shows their distance from the root's bound."""
    bound = moment.result.bound
    if bound is not None and abs(float(bound)) >= _LONG_NUMBER:
        return bound
    return None


def _closed_look(canvas: Canvas, items: list[Item], reason: Reason) -> Json:
    symbol = MARKS[reason].symbol
    if reason is Reason.DOMINATED:
        return {"symbol": symbol, "color": canvas.theme.paper}
    look = {"symbol": symbol, "color": canvas.theme.reason(reason), "line": {"width": 0}}
    if reason is not Reason.EXHAUSTED and any(_holds_best(canvas, item) for item in items):
        look |= _gilded(canvas, items, reason)
    return look


def _holds_best(canvas: Canvas, item: Item) -> bool:
    return canvas.is_on_own(item, Role.BEST) and canvas.nodes[item].number is not None


def _gilded(canvas: Canvas, items: list[Item], reason: Reason) -> Json:
    """A closed node on the way to the best solution is no reject. If it is pruned, the best is all it has to give."""
    symbols, colours, sizes = [], [], []
    for item in items:
        symbol = MARKS[reason].symbol
        colour = canvas.theme.reason(reason)
        size = canvas.size(canvas.nodes[item])
        if _holds_best(canvas, item):
            colour = canvas.theme.best
            if reason is Reason.PRUNED:
                symbol = "star"
                size *= _STAR_GROWTH
        symbols.append(symbol)
        colours.append(colour)
        sizes.append(round(size, 1))
    return {"symbol": symbols, "color": colours, "size": sizes}


def _hover(canvas: Canvas, item: Item) -> str:
    problem = canvas.outline.naming(item)
    node = canvas.nodes[item]
    name = "root" if node.value is None else problem.choice_label(node.depth - 1, node.value)
    lines = [f"<b>{literal(shortened(name, 60))}</b>", _status(node)]
    if node.visits:
        average = words.average_text(problem, node.depth, node.average)
        lines.append(f"{counted(node.visits, 'visit')}, {words.average_name(problem)} {average}")
    if (prior := canvas.moment.tree.prior(node)) is not None:
        pull = None if item in canvas.out_of_reach else canvas.moment.tree.pull(node)
        lines.append(f"prior {percent(prior)}" if pull is None else f"prior {percent(prior)}, pull {score(pull)}")
    if node.bound is not None:
        lines.append(f"bound {number(node.bound)}")
    if _holds_best(canvas, item):
        lines.append("holds the best solution")
    if hidden := _children_not_drawn(canvas, item):
        lines.append(f"{counted(hidden, 'child', 'children')} not shown")
    shortfall = missing_visits(canvas.moment) if node.depth == 0 else ""
    if shortfall:
        lines.append(shortfall.replace(": ", ":<br>"))
    return "<br>".join(lines)


def _children_not_drawn(canvas: Canvas, item: Item) -> int:
    node = canvas.nodes[item]
    if node.number is None:
        return 0
    # What is shown below an item may also be the other side's, or lie beyond skipped levels.
    below = item.shown(canvas.placement.turns)
    drawn = [child for child in below if child in canvas.nodes and child.depth == item.depth + 1]
    return canvas.moment.tree.child_count(node) - len(drawn)


def _click(canvas: Canvas, item: Item) -> dict[str, str]:
    if offer := item.offer:
        return offer.action
    return {"do": "inspect", "node": canvas.key(item)}


def _link(canvas: Canvas, item: Item) -> str:
    """Only the nodes on the way to the solution on show have a bar in it."""
    is_inspecting = canvas.outline.root.is_on(Role.INSPECTED)
    has_bar = item.is_on(Role.INSPECTED) if is_inspecting else canvas.is_on_own(item, Role.CURRENT)
    return link(item.depth - 1, item.value if has_bar else None, canvas.key(item))
