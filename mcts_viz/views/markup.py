"""HTML from templates. Everything put into them is escaped."""

import json
from collections.abc import Callable
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from .. import rounding
from ..quantities import counted, number
from ..registry.kind import wording_of
from ..search.problem import Problem
from .pictures import pictures_of
from .sketch import Offer
from .style import LIGHT, MARKS, link
from .text import words
from .tree.canvas import child_key


def _sends(trigger: str) -> Callable[..., Markup]:
    """For templates: the attribute by which a click ('action') or a new value ('change') sends an action."""

    def attribute(action: str, /, **arguments: object) -> Markup:
        return Markup('data-{}="{}"').format(trigger, json.dumps(arguments | {"do": action}, sort_keys=True))

    return attribute


def offered(offer: Offer | None) -> Markup:
    """For templates: the attributes of a button that answers a question."""
    if not offer:
        return Markup()
    on_click = _sends("action")
    return Markup("data-offered ") + on_click(offer.action["do"], value=offer.value)


def colour_of(problem: Problem, value: int | None) -> Markup:
    """For templates: the attribute that gives an element the colour of this value, if values have any."""
    if value is None or not pictures_of(problem).colours_values:
        return Markup()
    return Markup('data-colour="{}"').format(value % len(LIGHT.values))


@cache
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
        "number": number,
        "score": rounding.score,
        "percent": rounding.percent,
        "rounded": rounding.rounded,
        "counted": counted,
    }
    environment.globals |= {
        "marks": MARKS,
        "link": link,
        "child_key": child_key,
        "colour": colour_of,
        "words": words,
        "wording": wording_of,
        "action": _sends("action"),
        "offered": offered,
        "change": _sends("change"),
    }
    return environment


def render(template: str, package: str = "mcts_viz.views", /, **facts: object) -> str:
    return template_environment(package).get_template(f"{template}.html").render(facts)
