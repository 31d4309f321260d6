"""The tables by which results and snapshots show themselves in a notebook."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..quantities import counted, number
from ..rounding import percent, rounded

_MOST_ROWS = 12


def as_table(template: str, **facts: object) -> str:
    return _environment().get_template(f"{template}.html").render(facts, most=_MOST_ROWS)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("mcts_viz.search"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "counted": counted, "percent": percent, "rounded": rounded}
    return environment
