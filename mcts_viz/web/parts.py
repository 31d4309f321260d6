"""What a frame is made of."""

import json
import zlib
from typing import Any

from ..caching import cached_property
from ..views.markup import template_environment

_templates = template_environment("mcts_viz.web")


class Part:
    """The content of one element: its `figure`, `html`, `text` or `attributes`."""

    def __init__(self, **content: Any) -> None:
        self.content = content

    @cached_property
    def json(self) -> str:
        return json.dumps(self.content, separators=(",", ":"))

    @cached_property
    def checksum(self) -> int:
        return zlib.crc32(self.json.encode())


Frame = dict[str, Part]


def html(template: str, **facts: Any) -> Part:
    return Part(html=_templates.get_template(f"{template}.html").render(facts))
