"""Many frames in little room. assets/js/offline/frames.js unpacks them."""

import base64
import gzip
from collections.abc import Collection
from html import escape

from dash.development.base_component import Component

from ..parts import Frame, json_array, json_members, json_object


class Pack:
    """Stores each part once, and an element's parts side by side, where they compress best."""

    def __init__(self) -> None:
        # For each element, the JSON of each of its parts and that part's number, in the order of the numbers.
        self._numbers: dict[str, dict[str, int]] = {}

    def add(self, frame: Frame, *, without: Collection[str] = ()) -> dict[str, int]:
        """Store the frame, but for the elements in `without`. Returns the number of each element's part."""
        return {element: self._number(element, part.json) for element, part in frame.items() if element not in without}

    def _number(self, element: str, part: str) -> int:
        numbers = self._numbers.setdefault(element, {})
        if part not in numbers:
            numbers[part] = len(numbers)
        return numbers[part]

    def packed(self, **index: object) -> str:
        """A JSON object, gzipped and in base64. It has the parts, and an `index` that refers to them by number."""
        parts = {element: json_array(numbers.keys()) for element, numbers in self._numbers.items()}
        members = json_members(index)
        members["parts"] = json_object(parts)
        compressed = gzip.compress(json_object(members).encode(), mtime=0)
        return base64.b64encode(compressed).decode()


def as_html(component: object) -> str:
    """One of the shell's Dash layouts, which hold only plain HTML components."""
    if component is None:
        return ""
    if isinstance(component, list | tuple):
        return "".join(map(as_html, component))
    if not isinstance(component, Component):
        return escape(str(component))
    described = component.to_plotly_json()
    tag = described["type"].lower()
    properties = dict(described["props"])
    children = properties.pop("children", None)
    attributes = "".join(_attribute(name, value) for name, value in properties.items())
    return f"<{tag}{attributes}>{as_html(children)}</{tag}>"


def _attribute(name: str, value: object) -> str:
    if name == "className":
        name = "class"
    return f' {name}="{escape(str(value))}"'
