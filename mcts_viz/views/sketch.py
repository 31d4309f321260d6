"""A solution in the making, and the look of its parts."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from ..search.snapshot import Phase, Solution
from .moment import Moment
from .style import Json, Size, Theme, translucent

# In pixels.
_LETTER_WIDTH = 6.8
_LABEL_PADDING = 3


class Partial(NamedTuple):
    """The first `decided` values come from the tree, the rest from a rollout. `fate` is set if that is infeasible."""

    values: tuple[int, ...]
    decided: int
    shows_bound: bool = True
    fate: str = ""
    is_inspected: bool = False
    is_yours: bool = False  # made by hand, so that a scene offers to change it

    @property
    def title(self) -> str:
        if self.is_yours:
            return "yours"
        return "this node" if self.is_inspected else "now"

    def part(self, depth: int) -> str:
        if depth < self.decided:
            return "decided"
        return "rollout" if depth < len(self.values) else "open"


class Offer(NamedTuple):
    """An answer that a click on the picture gives. Where several are needed, a click picks one."""

    value: str
    is_one_of_many: bool

    @property
    def action(self) -> dict[str, str]:
        return {"do": "pick" if self.is_one_of_many else "answer", "value": self.value}


class Sketch(NamedTuple):
    """All that a problem's picture is drawn from."""

    moment: Moment
    partial: Partial
    size: Size
    theme: Theme
    other_chart: bool = False  # for a kind that has two
    offers: Mapping[int, Offer] = MappingProxyType({})  # by bay, item or square
    is_locked: bool = False  # in a lesson, whose text is about this very instance
    is_alone: bool = False  # without the tree
    shows_exact: bool = False  # a game's minimax values, which would give away the answer to a question

    @property
    def best(self) -> Solution | None:
        return self.moment.search.best


def bars(part: str, theme: Theme, *, colours: list[str] | None = None, **data: object) -> Json:
    """Decided is solid, the rollout hatched, the best pale, and what is still open an outline.

    Without `colours`, one for each bar, they have the colour of their phase.
    """
    return {
        "type": "bar",
        "orientation": "h",
        "name": part,
        "hoverinfo": "text",
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "constraintext": "none",
        "marker": _marker(part, theme, colours or _usual_colour(part, theme)),
        "textfont": {"color": theme.paper if part == "decided" else theme.ink},
        **data,
    }


def _usual_colour(part: str, theme: Theme) -> str:
    colours = {"decided": theme.phase(Phase.SELECTION), "rollout": theme.phase(Phase.SIMULATION), "best": theme.best}
    return colours.get(part, theme.muted)


def _marker(part: str, theme: Theme, colour: str | list[str]) -> Json:
    if part == "decided":
        return {"color": colour, "line": {"color": theme.paper, "width": 1}}
    outline = {"color": colour, "width": 1}
    if part == "rollout":
        hatching = {"shape": "/", "size": 7, "solidity": 0.25, "fgopacity": 0.5, "bgcolor": theme.paper}
        return {"color": colour, "line": outline, "pattern": hatching}
    opacity = 0.3 if part == "best" else 0.1
    if isinstance(colour, str):
        return {"color": translucent(colour, opacity), "line": outline}
    return {"color": [translucent(one, opacity) for one in colour], "line": outline}


def fitting(options: list[str], pixels: float) -> str:
    """The first of these labels that fits a bar this wide, or else none."""
    for label in options:
        if _LETTER_WIDTH * len(label) + _LABEL_PADDING <= pixels:
            return label
    return ""


def upright(x: float, colour: str, dash: str) -> Json:
    """A line from the bottom of a figure to its top."""
    line = {"color": colour, "width": 2, "dash": dash}
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": line}


def window(middle: int, size: int, total: int) -> range:
    """Up to `size` of the numbers below `total`, with `middle` as near to their middle as the two ends allow."""
    first = max(0, min(middle - size // 2, total - size))
    return range(first, min(total, first + size))
