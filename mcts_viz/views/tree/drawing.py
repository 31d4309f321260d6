"""The search tree as a Plotly figure."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...quantities import counted
from ...search.snapshot import Phase
from ..moment import Moment
from ..pictures import pictures_of
from ..style import Figure, Json, Size, Theme, axis, figure, literal, margin, note
from ..text import words
from .canvas import ABOVE, BELOW, Canvas
from .choreography import choreography
from .gutters import level_names, level_notes
from .layout import folded_count, place
from .lines import edges, rollout_tail
from .marks import badges, labels, left_out, marks, rings
from .outline import Outline, TreeOptions

_ROW_HEIGHT = 47
_NAMES_WIDTH, _NOTES_WIDTH = 68, 104


def tree_figures(moments: Sequence[Moment], options: TreeOptions, size: Size, theme: Theme) -> list[Figure]:
    """A figure per moment. They share rows, places, sizes and colours, so that they can be compared."""
    # Many siblings fan out flat, and need taller rows to clear each other's labels.
    row_height = _ROW_HEIGHT if moments[0].problem.width <= 5 else 4 * _ROW_HEIGHT // 3
    rows = max(5, min(14, (size.height - ABOVE - BELOW) // row_height + 1))
    right = _NOTES_WIDTH if len(moments) == 1 and size.width > 480 else 6
    outline = Outline(moments, options, rows, size.width - right - _NAMES_WIDTH)
    names = level_names(outline)
    left = max(_NAMES_WIDTH, 14 + round(6.8 * max(map(len, names))))
    plot = Size(max(60, size.width - left - right), size.height)
    placement = place(outline, plot.width)
    canvases = (Canvas(outline, placement, side, plot, theme) for side in range(len(moments)))
    return [_figure(canvas, names, left, right) for canvas in canvases]


def _figure(canvas: Canvas, names: list[str], left: int, right: int) -> Figure:
    theme, zoom = canvas.theme, canvas.outline.options.zoom or (0, 1, 0, 1)
    tail, result = rollout_tail(canvas)
    traces = [*edges(canvas), tail, rings(canvas), *marks(canvas), labels(canvas), badges(canvas), left_out(canvas)]
    rows = [canvas.y(row) for row in range(len(names))]
    notes = level_notes(canvas.moment, canvas.outline.depths) if right > 50 and canvas.phase else [""] * len(rows)
    notes = [_styled(canvas, depth, text) for depth, text in zip(canvas.outline.depths, notes, strict=True)]
    for row, skipped, folded in _gaps(canvas):
        # Below the last row there is only a margin.
        down = 0.5 if row + 1 < len(canvas.outline.depths) else min(0.5, 24 / canvas.row_height)
        rows, names, notes = [*rows, canvas.y(row + down)], [*names, skipped], [*notes, folded if right > 50 else ""]
    ticks = {"tickvals": rows, "range": [zoom[3], zoom[2]], "fixedrange": False}
    return figure(
        [*traces, {"type": "scatter", "x": [], "y": [], "yaxis": "y2", "showlegend": False}],
        theme,
        xaxis=axis(theme, visible=False, range=[zoom[0], zoom[1]], fixedrange=False),
        yaxis=axis(theme, **ticks, ticktext=[literal(name) + " " for name in names], showgrid=True),
        yaxis2=axis(theme, **ticks, ticktext=notes, overlaying="y", matches="y", side="right")
        | {"tickfont": {"color": canvas.colour, "size": 12}},
        margin=margin(left, right, 0, 0),
        annotations=[*result, *_invitation(canvas)],
        dragmode="pan",
        meta=choreography(canvas, tail),
    )


def _styled(canvas: Canvas, depth: int, text: str) -> str:
    """In simulation a row's note is the rollout's value there, which may have a colour of its own."""
    snapshot = canvas.moment.snapshot
    rollout = snapshot.rollout if snapshot and canvas.phase is Phase.SIMULATION else None
    if not (text and rollout and pictures_of(canvas.problem).colours_values):
        return literal(text)
    return f'<span style="color:{canvas.theme.value(rollout.values[depth - 1])}">{literal(text)}</span>'


def _invitation(canvas: Canvas) -> list[Json]:
    if canvas.moment.search.iteration:
        return []
    text = "The search tree will grow here,<br>one decision to a level."
    font = {"size": 15, "color": canvas.theme.muted}
    return [note(0.5, 0.5, text, "", xref="paper", yref="paper", font=font, bgcolor=canvas.theme.paper, borderpad=8)]


def _gaps(canvas: Canvas) -> Iterator[tuple[int, str, str]]:
    """The rows below which levels are skipped, with a text for each gutter."""
    turns = canvas.placement.turns
    for row, (upper, lower) in enumerate(pairwise(canvas.outline.depths)):
        if lower > upper + 1:
            crossing = (item for item in canvas.nodes if item.depth == upper and item.shown(turns))
            nodes = sum(folded_count(item, canvas.side, turns) for item in crossing)
            yield row, f"⋮ {words.brief(lower - upper - 1)} more", f"⋮ {counted(nodes, 'node')}"
    if below := canvas.outline.bottom - canvas.outline.depths[-1]:
        yield (
            len(canvas.outline.depths) - 1,
            f"⋮ {words.brief(below)} more" if canvas.problem.is_fixed else "⋮ more",
            "",
        )
