"""Many frames in little room. assets/js/offline/frames.js unpacks them."""

import base64
import gzip
import json
from html import escape

from dash.development.base_component import Component

from ..parts import Frame


class Pack:
    """Stores each part once, and an element's parts side by side, where they compress best."""

    def __init__(self) -> None:
        self._parts: dict[str, dict[str, int]] = {}

    def add(self, frame: Frame) -> dict[str, int]:
        """The frame as the number of each element's part."""
        stored = ((element, self._parts.setdefault(element, {}), part.json) for element, part in frame.items())
        return {element: known.setdefault(text, len(known)) for element, known, text in stored}

    def packed(self, **index: object) -> str:
        parts = ",".join(f'"{element}":[{",".join(known)}]' for element, known in self._parts.items())
        text = f'{json.dumps(index, separators=(",", ":"))[:-1]},"parts":{{{parts}}}}}'
        return base64.b64encode(gzip.compress(text.encode(), mtime=0)).decode()


def as_html(component: object) -> str:
    """One of the shell's Dash layouts, which hold only plain HTML components."""
    if isinstance(component, list | tuple):
        return "".join(map(as_html, component))
    if not isinstance(component, Component):
        return escape(str(component)) if component is not None else ""
    described = component.to_plotly_json()
    properties, tag = dict(described["props"]), described["type"].lower()
    children = properties.pop("children", None)
    attributes = "".join(
        f' {"class" if name == "className" else name}="{escape(str(value))}"' for name, value in properties.items()
    )
    return f"<{tag}{attributes}>{as_html(children)}</{tag}>"
