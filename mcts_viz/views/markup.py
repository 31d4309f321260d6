"""HTML from templates. Everything put into them is escaped."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..problems.quantities import counted
from . import words
from .style import MARKS


def template_environment(package: str) -> Environment:
    """For the `templates` folder of this package."""
    environment = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {
        "number": words.number,
        "score": words.score,
        "percent": words.percent,
        "rounded": words.rounded,
        "counted": counted,
    }
    environment.globals |= {"marks": MARKS, "words": words}
    return environment


_templates = template_environment("mcts_viz.views")


def render(template: str, **facts: Any) -> str:
    return _templates.get_template(f"{template}.html").render(facts)
