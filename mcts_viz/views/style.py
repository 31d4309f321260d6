"""One colour per phase and one shape per closing reason, the same everywhere.

Hues follow Okabe and Ito's colour-blind-safe set. assets/css/1-theme.css repeats them for the page.
"""

from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple

from ..search.snapshot import Phase, Reason

Json = dict[str, Any]  # a part of a Plotly figure, whose shape only Plotly knows
Figure = Json
# Not system-ui, which on some systems is too wide for the room that labels are given.
FONT = "'Segoe UI', Roboto, 'Helvetica Neue', Arial, 'Liberation Sans', sans-serif"
SKY_BLUE = "#56b4e9"  # in both themes


class Size(NamedTuple):
    width: int
    height: int


@dataclass(frozen=True)
class Theme:
    paper: str
    ink: str
    muted: str
    faint: str
    line: str
    best: str
    alarm: str
    worst_quality: tuple[int, int, int]
    best_quality: tuple[int, int, int]
    phases: tuple[str, str, str, str]
    values: tuple[str, ...]  # for values that stand for things, such as cranes

    def value(self, value: int) -> str:
        return self.values[value % len(self.values)]

    def phase(self, phase: Phase) -> str:
        return self.phases[list(Phase).index(phase)]

    def reason(self, reason: Reason | None) -> str:
        if reason in (Reason.PRUNED, Reason.INFEASIBLE):
            return self.alarm
        if reason is Reason.BEAM_DISCARDED:
            return self.ink
        return self.muted

    def quality(self, share: float) -> str:
        """The colour this far on the way from the worst quality's to the best's."""
        channels = zip(self.worst_quality, self.best_quality, strict=True)
        red, green, blue = (round(worst + share * (best - worst)) for worst, best in channels)
        return f"rgb({red},{green},{blue})"

    @property
    def series(self) -> tuple[str, ...]:
        """For curves that are compared."""
        blue, green, orange, purple = self.phases
        return blue, orange, green, purple, self.best, self.ink, SKY_BLUE, self.muted


LIGHT = Theme(
    paper="#ffffff",
    ink="#1b2733",
    muted="#5d6b79",
    faint="#eef2f6",
    line="#b9c4cf",
    best="#b98200",
    alarm="#b3261e",
    worst_quality=(226, 236, 243),
    best_quality=(28, 62, 90),
    phases=("#0068a5", "#007a59", "#b85000", "#a03f84"),
    values=("#076b78", "#7250c7", "#5c690b", "#b82e57", "#3558c0", "#87562b", "#2b7638", "#5f6672"),
)
DARK = Theme(
    paper="#18212b",
    ink="#e8eef4",
    muted="#9eadbb",
    faint="#222d39",
    line="#4a5a6a",
    best="#f0c441",
    alarm="#ff8a7d",
    worst_quality=(46, 62, 79),
    best_quality=(205, 229, 247),
    phases=("#5cb8f0", "#3fcf9f", "#f5a04a", "#e593c8"),
    values=("#45c8d6", "#b9a0fa", "#bccc54", "#fa8fac", "#8fadff", "#d9a877", "#77cf86", "#aeb7c4"),
)
THEMES = {"light": LIGHT, "dark": DARK}


class Mark(NamedTuple):
    symbol: str  # Plotly's name
    sign: str  # the nearest character
    meaning: str


MARKS = {
    Reason.DOMINATED: Mark("triangle-down", "▽", "removed by domain reduction"),
    Reason.PRUNED: Mark("x", "✖", "its bound cannot beat the best solution"),
    Reason.BEAM_DISCARDED: Mark("diamond", "◆", "the beam had no place for it at its depth"),
    Reason.INFEASIBLE: Mark("triangle-up", "▲", "closed because it, or its rollout, broke a constraint"),
    Reason.EXHAUSTED: Mark("square", "■", "no open child is left"),
    Reason.MERGED: Mark("bowtie", "⋈", "another node at its depth is in the same state, or a better one"),
}


def literal(text: object) -> str:
    """Text that Plotly shows as it is, instead of reading tags in it."""
    return escape(str(text), quote=False)


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def figure(traces: list[Json], theme: Theme, **layout: object) -> Figure:
    """A plain dict: building through `go.Figure` would take longer than the rest of a step."""
    for trace in traces:
        # Once a point's text has been empty, Plotly.react never draws one there again.
        if trace.get("type", "scatter") == "scatter" and isinstance(trace.get("text"), list):
            trace["text"] = [" " if text in ("", None) else text for text in trace["text"]]
    base = {
        "paper_bgcolor": theme.paper,
        "plot_bgcolor": theme.paper,
        "font": {"family": FONT, "size": 12, "color": theme.ink},
        "hoverlabel": {
            "bgcolor": theme.paper,
            "bordercolor": theme.muted,
            "font": {"color": theme.ink, "size": 13},
            "align": "left",
        },
        "hovermode": "closest",
        "showlegend": False,
        "dragmode": False,  # or a swipe over the figure would not scroll the page
    }
    return {"data": traces, "layout": base | layout}


def axis(theme: Theme, **settings: object) -> Json:
    base = {
        "showgrid": False,
        "zeroline": False,
        "showline": False,
        "fixedrange": True,
        "gridcolor": theme.faint,
        "linecolor": theme.line,
        # Or Plotly measures every label, which forces a layout each time.
        "ticklabeloverflow": "allow",
        "tickangle": 0,
        "tickfont": {"color": theme.muted},
    }
    return base | settings


def margin(left: int, right: int, top: int, bottom: int) -> Json:
    return {"l": left, "r": right, "t": top, "b": bottom, "autoexpand": False}


def note(x: float, y: float, text: str, colour: str, **settings: object) -> Json:
    return {"x": x, "y": y, "text": text, "showarrow": False, "font": {"color": colour, "size": 12}} | settings


def axis_unit(name: str, theme: Theme) -> Json:
    """Left of the x axis's first tick, where it takes no height."""
    return note(0, 0, f"{name} ", theme.muted, xref="paper", yref="paper", xanchor="right", yanchor="top", xshift=-6)


def key_line(entries: list[tuple[str, str]], **settings: object) -> Json:
    """A one-line legend above a figure, from (colour, text) pairs."""
    spans = "   ".join(f'<span style="color:{colour}">{text}</span>' for colour, text in entries)
    place = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    return {"x": 0, "y": 1, "text": spans, "showarrow": False, **place} | settings


def link(depth: int | None, value: int | None, node: str = "") -> str:
    """What a mark or a name stands for: a choice, a node by its key, or both. Equal ones light up together."""
    choice = "" if depth is None or value is None else f"{depth}.{value}"
    return f"{choice}|{node}"
