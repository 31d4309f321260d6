"""What a frame is made of: a part for each element of the page that the server fills."""

import json
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict, Unpack

from ..caching import cached_property
from ..views.markup import render
from ..views.style import LIGHT, Figure, Size, Theme

_USUAL_SIZES = {"tree": Size(680, 450), "solution": Size(440, 220), "timeline": Size(860, 86)}


class Content(TypedDict, total=False):
    figure: Figure
    html: str
    text: str
    attributes: dict[str, str]


class SentPart(NamedTuple):
    """A part as the browser gets it. The browser hands back the checksum, to be spared a part that it has already."""

    checksum: int
    json: str


class Part:
    """The content of one element: a Plotly figure, HTML, plain text, or attributes to set on it."""

    def __init__(self, **content: Unpack[Content]) -> None:
        self.content = content

    @cached_property
    def _members(self) -> dict[str, str]:
        """Writing a figure as JSON is slow, so it is done once, and all longer texts are put together from this."""
        return json_members(self.content)

    @property
    def json(self) -> str:
        return json_object(self._members)

    def as_sent(self) -> SentPart:
        checksum = zlib.crc32(self.json.encode())
        members = self._members | {"checksum": to_json(checksum)}
        return SentPart(checksum, json_object(members))


Frame = dict[str, Part]  # by the element's id


@dataclass(frozen=True)
class Screen:
    """What a frame is drawn for. `sizes` has the figures that the browser has measured, by their elements' ids."""

    theme: Theme = LIGHT
    sizes: dict[str, Size] = field(default_factory=dict)

    def size(self, element: str) -> Size:
        """Compare draws both its sides at one size. If the user has enlarged a side, that one decides."""
        side_a = self.sizes.get(element, _USUAL_SIZES[element])
        side_b = self.sizes.get(f"{element}-b", Size(0, 0))
        return max(side_a, side_b)


def markup(template: str, **facts: object) -> str:
    return render(template, "mcts_viz.web", **facts)


def html(template: str, **facts: object) -> Part:
    return Part(html=markup(template, **facts))


def to_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def json_members(values: Mapping[str, object]) -> dict[str, str]:
    """Each value as JSON, ready for `json_object`."""
    return {name: to_json(value) for name, value in values.items()}


def json_object(members: Mapping[str, str]) -> str:
    """An object whose values are JSON already. `json.dumps` would quote them as strings."""
    pairs = [f"{to_json(name)}:{value}" for name, value in members.items()]
    return "{" + ",".join(pairs) + "}"


def json_array(items: Iterable[str]) -> str:
    """An array whose items are JSON already."""
    return "[" + ",".join(items) + "]"
