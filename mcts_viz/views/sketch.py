"""A solution in the making, and the look of its parts."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from ..search.snapshot import Phase, Solution
from .moment import Moment
from .style import Json, Size, Theme, translucent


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
        return "yours" if self.is_yours else "this node" if self.is_inspected else "now"

    def part(self, depth: int) -> str:
        return "decided" if depth < self.decided else "rollout" if depth < len(self.values) else "open"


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

    @property
    def best(self) -> Solution | None:
        return self.moment.search.best


def bars(part: str, theme: Theme, colours: list[str] | None = None, **data: object) -> Json:
    """Decided is solid, the rollout hatched, the best pale, and what is still open an outline.

    Without `colours`, one for each bar, they have the colour of their phase.
    """
    usual = {"decided": theme.phase(Phase.SELECTION), "rollout": theme.phase(Phase.SIMULATION), "best": theme.best}
    own = usual.get(part, theme.muted)
    colour, tint = colours or own, 0.3 if part == "best" else 0.1
    marker: Json = {"color": colour, "line": {"color": theme.paper, "width": 1}}
    if part != "decided":
        pale = [translucent(one, tint) for one in colours] if colours else translucent(own, tint)
        marker = {"color": pale, "line": {"color": colour, "width": 1}}
    if part == "rollout":
        hatching = {"shape": "/", "size": 7, "solidity": 0.25, "fgopacity": 0.5}
        marker |= {"color": colour, "pattern": hatching | {"bgcolor": theme.paper}}
    text = {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0, "constraintext": "none"}
    look = {"marker": marker, "textfont": {"color": theme.paper if part == "decided" else theme.ink}}
    return {"type": "bar", "orientation": "h", "name": part, "hoverinfo": "text", **text, **look, **data}


def fitting(options: list[str], pixels: float) -> str:
    """The first of these labels that fits a bar this wide."""
    return next((label for label in options if 6.8 * len(label) + 3 <= pixels), "")


def upright(x: float, low: float, high: float, colour: str, dash: str) -> Json:
    line = {"color": colour, "width": 2, "dash": dash}
    return {"type": "line", "x0": x, "x1": x, "y0": low, "y1": high, "yref": "paper", "line": line}
