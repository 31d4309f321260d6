"""The picture that a user's class draws of itself."""

import json

from ...errors import InputError
from ...views.assignment import assignment_figure
from ...views.sketch import Sketch
from ...views.style import Figure, figure, key_line, literal, margin, note
from .model import CustomProblem

# As multiples of the font's size.
_LINE_HEIGHT = 1.3
_LETTER_WIDTH = 0.62

_SMALLEST_FONT, _LARGEST_FONT = 5, 26
_NO_BREAK_SPACE = "\u00a0"


def picture(problem: CustomProblem, sketch: Sketch) -> Figure:
    if not problem.has("picture"):
        return assignment_figure(problem, sketch)
    state = problem.rules.way(sketch.partial.values)[-1].state
    drawn = problem.rules.definition.call("picture", state)
    if isinstance(drawn, str):
        drawn = _as_text(drawn, sketch)
    try:
        return _in_our_theme(drawn, sketch)
    except (TypeError, ValueError, KeyError, AttributeError):
        raise InputError("picture() must return a text, a Plotly figure, or a dict with 'data' and 'layout'.") from None


def _in_our_theme(drawn: object, sketch: Sketch) -> Figure:
    from plotly.io.json import to_json_plotly

    # Through JSON, a Plotly figure and any arrays in it become plain dicts and lists.
    own = json.loads(to_json_plotly(drawn))
    layout = {"margin": margin(30, 10, 10, 24), **own.get("layout", {})}
    layout.pop("template", None)
    layout["meta"] = {"isUsers": True}
    if sketch.partial.fate:
        warning = key_line([(sketch.theme.alarm, f"<b>infeasible</b>: {sketch.partial.fate}")], yanchor="top")
        layout["annotations"] = [*layout.get("annotations", ()), warning]
    return figure(own["data"], sketch.theme, **layout)


def _as_text(text: str, sketch: Sketch) -> Figure:
    """In letters of equal width, as large as fits."""
    lines = text.strip("\n").splitlines() or [""]
    longest = max(len(line) for line in lines)
    size_by_height = sketch.size.height / (_LINE_HEIGHT * len(lines) + 1)
    size_by_width = sketch.size.width / (_LETTER_WIDTH * longest + 2)
    size = max(_SMALLEST_FONT, min(_LARGEST_FONT, size_by_height, size_by_width))

    written = "<br>".join(literal(line).replace(" ", _NO_BREAK_SPACE) for line in lines)
    font = {"family": "ui-monospace, Consolas, monospace", "size": size, "color": sketch.theme.ink}
    block = note(0.5, 0.5, written, "", xref="paper", yref="paper", align="left", font=font)
    hidden = {"visible": False}
    return {
        "data": [],
        "layout": {"annotations": [block], "xaxis": hidden, "yaxis": hidden, "margin": margin(4, 4, 4, 4)},
    }
