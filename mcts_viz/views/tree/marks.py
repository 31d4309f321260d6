"""A tree's nodes, with their halos, labels and counts."""

from ...quantities import Number, counted, number
from ...search.readout.treeview import Node
from ...search.snapshot import Phase, Reason
from ..moment import Moment
from ..pictures import pictures_of
from ..style import MARKS, Json, link, literal, shortened, translucent
from ..text import words
from ..text.visits import missing_visits
from .canvas import STEM, Canvas, node_key, scatter
from .layout import edge_label, folded_count
from .outline import Item

_SKY = "#56b4e9"


def rings(canvas: Canvas) -> Json:
    """Halos: on what this phase touches, on nodes of special interest, and on those that only this side built."""
    theme, snapshot = canvas.theme, canvas.moment.snapshot
    found: list[tuple[Item, str, str, str]] = []
    touched = (
        canvas.path
        if canvas.phase is Phase.BACKPROPAGATION and snapshot and snapshot.backpropagation
        else canvas.path[-1:]
    )
    for item, node in canvas.nodes.items():
        if item in touched or (node.parent, node.value) in canvas.closed_now:
            found.append((item, "circle", translucent(canvas.colour, 0.2), canvas.colour))
        if len(item.nodes) > 1 and node.number is not None and not all(n and n.number is not None for n in item.nodes):
            found.insert(0, (item, "square", translucent(_SKY, 0.45), "rgba(0,0,0,0)"))
        if canvas.outline.ends_here(item, "offered"):
            found.append((item, "square", translucent(theme.best, 0.25), theme.best))
        if canvas.outline.ends_here(item, "inspected"):
            found.append((item, "square", "rgba(0,0,0,0)", theme.ink))
    marker = {
        "size": [canvas.size(canvas.nodes[item]) + 7 for item, *_ in found],
        "symbol": [ring[1] for ring in found],
        "color": [ring[2] for ring in found],
        "line": {"color": [ring[3] for ring in found], "width": 2},
        "opacity": 1,
    }
    return scatter(
        [canvas.at(item) for item, *_ in found], mode="markers", marker=marker, hoverinfo="skip", showlegend=False
    )


def marks(canvas: Canvas) -> list[Json]:
    theme = canvas.theme
    groups: dict[str, list[Item]] = {kind: [] for kind in ("untried", *Reason, "open")}
    for item, node in canvas.nodes.items():
        groups[node.reason or ("untried" if node.number is None else "open")].append(item)

    traces = []
    for kind, items in groups.items():
        nodes = [canvas.nodes[item] for item in items]
        marker: Json = {
            "size": [round(canvas.size(node), 1) for node in nodes],
            "opacity": [0.4 if item in canvas.out_of_reach and not canvas.nodes[item].reason else 1 for item in items],
            "line": {"color": theme.muted, "width": 1},
        }
        text: Json = {"mode": "markers"}
        if kind == "open":
            shares = [_quality(canvas, node) for node in nodes]
            marker["color"] = [theme.paper if share is None else theme.quality(share) for share in shares]
            inside = [node_text(canvas, node) for node in nodes]
            text = {
                "mode": "markers+text",
                "text": inside,
                "textfont": {
                    "size": [11 if len(written) < 3 else 9 for written in inside],
                    "color": [theme.paper if (share or 0) > 0.55 else theme.ink for share in shares],
                },
            }
        elif kind == "untried":
            marker["color"] = theme.paper
        else:
            reason = Reason(kind)
            marker |= {"symbol": MARKS[reason].symbol, "color": theme.reason(reason), "line": {"width": 0}}
            if reason is Reason.DOMINATED:
                marker |= {"color": theme.paper, "line": {"width": 1, "color": theme.muted}}
            elif reason is not Reason.EXHAUSTED and any(_holds_best(canvas, item) for item in items):
                marker |= _gilded(canvas, items, reason)
        traces.append(
            scatter(
                [canvas.at(item) for item in items],
                **text,
                marker=marker,
                name=str(kind),
                showlegend=bool(items),
                hoverinfo="text",
                hovertext=[_hover(canvas, item) for item in items],
                customdata=[_click(canvas, item) for item in items],
                meta=[_link(canvas, item) for item in items],
            )
        )
    return traces


def _click(canvas: Canvas, item: Item) -> dict[str, str]:
    offer = canvas.outline.offer_at(item)
    return offer.action if offer else {"do": "inspect", "node": node_key(canvas.side, canvas.nodes[item])}


def node_text(canvas: Canvas, node: Node) -> str:
    label = canvas.outline.options.node_label
    if canvas.scale <= 0.8:
        return ""
    if label == "visits":
        return words.brief(node.visits)
    shown = (
        node.bound
        if label == "bound"
        else words.shown_average(canvas.moment.tree.naming(node), node.depth, node.average)
    )
    if shown is None:
        return "–"
    origin = label_origin(canvas.moment)
    return words.tiny(float(shown) if origin is None else abs(float(shown) - float(origin)))


def label_origin(moment: Moment) -> Number | None:
    """Long averages and bounds would all look alike in a node, so it shows their distance from the root's bound."""
    bound = moment.result.bound
    return bound if bound is not None and abs(float(bound)) >= 10_000 else None


def _link(canvas: Canvas, item: Item) -> str:
    """Only the nodes on the way to the solution on show have a bar in it."""
    track = "inspected" if "inspected" in canvas.outline.tracks else f"path{canvas.side}"
    return link(item.depth - 1, item.value if track in item.tracks else None, node_key(canvas.side, canvas.nodes[item]))


def _holds_best(canvas: Canvas, item: Item) -> bool:
    return f"best{canvas.side}" in item.tracks and canvas.nodes[item].number is not None


def _gilded(canvas: Canvas, items: list[Item], reason: Reason) -> Json:
    """A closed node on the way to the best solution is no reject. If it is pruned, the best is all it has to give."""
    usual = MARKS[reason].symbol, canvas.theme.reason(reason), 1.0
    gold = ("star", canvas.theme.best, 1.6) if reason is Reason.PRUNED else (usual[0], canvas.theme.best, 1.0)
    symbols, colours, factors = zip(*(gold if _holds_best(canvas, item) else usual for item in items), strict=True)
    sizes = [round(canvas.size(canvas.nodes[item]) * factor, 1) for item, factor in zip(items, factors, strict=True)]
    return {"symbol": list(symbols), "color": list(colours), "size": sizes}


def _quality(canvas: Canvas, node: Node) -> float | None:
    if node.average is None or canvas.problem.is_game:
        return words.shown_average(canvas.moment.tree.naming(node), node.depth, node.average)
    low, high = canvas.average_range
    share = (node.average - low) / (high - low) if high > low else 0.5
    return share if canvas.problem.maximise else 1 - share


def _hover(canvas: Canvas, item: Item) -> str:
    problem, node = canvas.outline.naming(item), canvas.nodes[item]
    facts = [str(node.reason or ("untried" if node.number is None else "open"))]
    if node.visits:
        average = words.average_text(problem, node.depth, node.average)
        facts.append(f"{counted(node.visits, 'visit')}, {words.average_name(problem)} {average}")
    if node.bound is not None:
        facts.append(f"bound {number(node.bound)}")
    if _holds_best(canvas, item):
        facts.append("holds the best solution")
    if node.number is not None and (hidden := _children_not_drawn(canvas, item)):
        facts.append(f"{counted(hidden, 'child', 'children')} not shown")
    if node.depth == 0 and (shortfall := missing_visits(canvas.moment)):
        facts.append(shortfall.replace(": ", ":<br>"))
    name = "root" if node.value is None else problem.choice_label(node.depth - 1, node.value)
    return f"<b>{literal(shortened(name, 60))}</b><br>" + "<br>".join(facts)


def _children_not_drawn(canvas: Canvas, item: Item) -> int:
    shown = item.shown(canvas.placement.turns)
    drawn = sum(child in canvas.nodes and child.depth == item.depth + 1 for child in shown)
    return canvas.moment.tree.child_count(canvas.nodes[item]) - drawn


def left_out(canvas: Canvas) -> Json:
    """Where a node has more children than a row takes, the last place says how many more."""
    parents = [canvas.nodes[item.parent] for item in canvas.left_out if item.parent]
    counts = [item.left_out[canvas.side] for item in canvas.left_out]
    return scatter(
        [canvas.at(item, 6) for item in canvas.left_out],
        mode="text",
        name="left out",
        text=[f"{count:,}<br>more" for count in counts],
        textfont={"size": 11, "color": canvas.theme.phase(Phase.SELECTION)},
        hoverinfo="text",
        hovertext=[f"{counted(count, 'more child', 'more children')}. Click to list them all." for count in counts],
        customdata=[{"do": "inspect", "node": node_key(canvas.side, parent)} for parent in parents],
        showlegend=False,
    )


def labels(canvas: Canvas) -> Json:
    items = [item for item in canvas.nodes if item.parent and canvas.has_label(item)]
    steered = {
        depth + 1 for iteration, depth, _ in canvas.moment.search.choices if iteration == canvas.moment.search.iteration
    }
    text = [literal(edge_label(canvas.outline, item)) for item in items]
    return scatter(
        [canvas.at(item, -(STEM - 6) * canvas.scale) for item in items],
        mode="markers+text",
        marker={"opacity": 0, "size": [6 if item.tracks else 2 for item in items]},
        textposition="middle right",
        text=[
            f"<b>{'☞' if item.depth in steered else ''}{label}</b>" if item in canvas.path else label
            for item, label in zip(items, text, strict=True)
        ],
        textfont={
            "size": 11.5,
            "color": [_label_colour(canvas, item) for item in items],
        },
        hoverinfo="skip",
        showlegend=False,
    )


def _label_colour(canvas: Canvas, item: Item) -> str:
    if pictures_of(canvas.problem).colours_values:
        return canvas.theme.value(item.value or 0)
    return canvas.theme.ink if item in canvas.path else canvas.theme.muted


def badges(canvas: Canvas) -> Json:
    turns = canvas.placement.turns
    counts = {
        item: folded_count(item, canvas.side, turns)
        for item in canvas.nodes
        if not item.shown(turns) and canvas.has_label(item)
    }
    items = [item for item, count in counts.items() if count]
    return scatter(
        [canvas.at(item, canvas.size(canvas.nodes[item]) / 2 + 8) for item in items],
        mode="text",
        text=[f"+{words.brief(counts[item])}" for item in items],
        textfont={"size": 11, "color": canvas.theme.phase(Phase.SELECTION)},
        hoverinfo="text",
        hovertext=[f"{counted(counts[item], 'node')} folded. Click to unfold." for item in items],
        customdata=[
            # Where the next level has no row, inspecting the node brings it into view.
            {
                "do": "unfold" if item.depth + 1 in canvas.row else "inspect",
                "node": node_key(canvas.side, canvas.nodes[item]),
            }
            for item in items
        ],
        showlegend=False,
    )
