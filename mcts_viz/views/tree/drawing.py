"""The search tree as a Plotly figure."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...quantities import counted
from ...search.snapshot import Phase
from ..moment import Moment
from ..pictures import pictures_of
from ..style import Figure, Json, Size, Theme, axis, figure, literal, margin, note
from ..text import words
from .canvas import ABOVE, BELOW, Canvas
from .choreography import choreography
from .gutters import level_names, level_notes
from .labels import badges, edge_labels, left_out
from .layout import folded_count, place
from .lines import edges
from .marks import marks
from .outline import Outline, TreeOptions
from .rings import pulls, rings
from .tail import rollout_tail

_FEWEST_ROWS, _MOST_ROWS = 5, 14
_MANY_SIBLINGS = 6

# In pixels.
_ROW_HEIGHT, _TALL_ROW_HEIGHT = 47, 62
_NAMES_WIDTH, _NOTES_WIDTH = 68, 104
_WIDTH_WITHOUT_NOTES = 6
_TOO_NARROW_FOR_NOTES = 480
_LETTER_WIDTH = 6.8


class _Gutters(NamedTuple):
    """The margins beside the tree. `names` are the rows' names, and the widths are in pixels."""

    names: list[str]
    left: int
    right: int
    has_notes: bool


class _Tick(NamedTuple):
    """What both gutters say at one height."""

    y: float
    name: str
    note: str


def tree_figures(moments: Sequence[Moment], options: TreeOptions, size: Size, theme: Theme) -> list[Figure]:
    """A figure per moment. They share rows, places, sizes and colours, so that they can be compared."""
    has_notes = len(moments) == 1 and size.width > _TOO_NARROW_FOR_NOTES
    right = _NOTES_WIDTH if has_notes else _WIDTH_WITHOUT_NOTES
    outline = Outline(moments, options, _rows_that_fit(moments[0], size), size.width - right - _NAMES_WIDTH)

    names = level_names(outline)
    longest_name = max(len(name) for name in names)
    left = max(_NAMES_WIDTH, 14 + round(_LETTER_WIDTH * longest_name))
    gutters = _Gutters(names, left, right, has_notes)

    plot = Size(max(60, size.width - left - right), size.height)
    placement = place(outline, plot.width)
    return [_figure(Canvas(outline, placement, side, plot, theme), gutters) for side in range(len(moments))]


def _rows_that_fit(moment: Moment, size: Size) -> int:
    # Many siblings fan out flat, and need taller rows to clear each other's labels.
    row_height = _TALL_ROW_HEIGHT if moment.problem.width >= _MANY_SIBLINGS else _ROW_HEIGHT
    rows = 1 + (size.height - ABOVE - BELOW) // row_height
    return max(_FEWEST_ROWS, min(_MOST_ROWS, rows))


def _figure(canvas: Canvas, gutters: _Gutters) -> Figure:
    theme, zoom = canvas.theme, canvas.zoom
    tail, result = rollout_tail(canvas)
    # Plotly draws no axis without a trace, and the notes are the ticks of the second one.
    on_notes_axis = {"type": "scatter", "x": [], "y": [], "yaxis": "y2", "showlegend": False}
    traces = [
        *edges(canvas),
        tail,
        *pulls(canvas),
        rings(canvas),
        *marks(canvas),
        edge_labels(canvas),
        badges(canvas),
        left_out(canvas),
        on_notes_axis,
    ]

    ticks = [*_row_ticks(canvas, gutters), *_gap_ticks(canvas, gutters)]
    shared = {"tickvals": [tick.y for tick in ticks], "range": [zoom.bottom, zoom.top], "fixedrange": False}
    names_axis = axis(theme, **shared, ticktext=[literal(tick.name) + " " for tick in ticks], showgrid=True)
    notes_axis = axis(
        theme,
        **shared,
        ticktext=[tick.note for tick in ticks],
        tickfont={"color": canvas.colour, "size": 12},
        overlaying="y",
        matches="y",
        side="right",
    )
    return figure(
        traces,
        theme,
        xaxis=axis(theme, visible=False, range=[zoom.left, zoom.right], fixedrange=False),
        yaxis=names_axis,
        yaxis2=notes_axis,
        margin=margin(gutters.left, gutters.right, 0, 0),
        annotations=[*result, *_invitation(canvas)],
        dragmode="pan",
        meta=choreography(canvas, tail),
    )


def _row_ticks(canvas: Canvas, gutters: _Gutters) -> Iterator[_Tick]:
    depths = canvas.outline.depths
    shows_notes = gutters.has_notes and canvas.phase is not None
    notes = level_notes(canvas.moment, depths) if shows_notes else [""] * len(depths)
    for row, depth in enumerate(depths):
        yield _Tick(canvas.y(row), gutters.names[row], _styled(canvas, depth, notes[row]))


def _styled(canvas: Canvas, depth: int, text: str) -> str:
    """In simulation a row's note is the rollout's value there, which may have a colour of its own."""
    rollout = canvas.moment.rollout if canvas.phase is Phase.SIMULATION else None
    if text and rollout and pictures_of(canvas.problem).colours_values:
        colour = canvas.theme.value(rollout.values[depth - 1])
        return f'<span style="color:{colour}">{literal(text)}</span>'
    return literal(text)


def _gap_ticks(canvas: Canvas, gutters: _Gutters) -> Iterator[_Tick]:
    """Wherever levels are skipped, between two rows or below the last, how much is left out."""
    depths = canvas.outline.depths
    for row, (upper, lower) in enumerate(pairwise(depths)):
        if skipped := lower - upper - 1:
            nodes = counted(_nodes_in_gap(canvas, upper), "node")
            hidden = f"⋮ {nodes}" if gutters.has_notes else ""
            yield _Tick(canvas.y(row + 0.5), f"⋮ {words.brief(skipped)} more", hidden)

    if below := canvas.outline.bottom - depths[-1]:
        name = f"⋮ {words.brief(below)} more" if canvas.problem.is_fixed else "⋮ more"
        # Below the last row there is only a margin.
        down = min(0.5, 24 / canvas.row_height)
        yield _Tick(canvas.y(len(depths) - 1 + down), name, note="")


def _nodes_in_gap(canvas: Canvas, depth_above: int) -> int:
    turns = canvas.placement.turns
    crossing = [item for item in canvas.nodes if item.depth == depth_above and item.shown(turns)]
    return sum(folded_count(item, canvas.side, turns) for item in crossing)


def _invitation(canvas: Canvas) -> list[Json]:
    if canvas.moment.search.iteration:
        return []
    text = "The search tree will grow here,<br>one decision to a level."
    font = {"size": 15, "color": canvas.theme.muted}
    return [note(0.5, 0.5, text, "", xref="paper", yref="paper", font=font, bgcolor=canvas.theme.paper, borderpad=8)]
