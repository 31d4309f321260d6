"""The picture that a user's class draws of itself."""

import json

from ...errors import InputError
from ...views.assignment import assignment_figure
from ...views.sketch import Sketch
from ...views.style import Figure, figure, key_line, literal, margin, note
from .model import CustomProblem


def picture(problem: CustomProblem, sketch: Sketch) -> Figure:
    if not problem.has("picture"):
        return assignment_figure(problem, sketch)
    from plotly.io.json import to_json_plotly

    partial, theme = sketch.partial, sketch.theme
    drawn = problem.rules.definition.call("picture", problem.rules.way(partial.values)[-1].state)
    if isinstance(drawn, str):
        drawn = _as_text(drawn, sketch)
    try:
        own = json.loads(to_json_plotly(drawn))
        layout = {key: value for key, value in own.get("layout", {}).items() if key != "template"}
        if partial.fate:
            warning = key_line([(theme.alarm, f"<b>infeasible</b>: {partial.fate}")], yanchor="top")
            layout["annotations"] = [*layout.get("annotations", ()), warning]
        return figure(own["data"], theme, **({"margin": margin(30, 10, 10, 24)} | layout | {"meta": {"isUsers": True}}))
    except (TypeError, ValueError, KeyError, AttributeError):
        raise InputError("picture() must return a text, a Plotly figure, or a dict with 'data' and 'layout'.") from None


def _as_text(text: str, sketch: Sketch) -> Figure:
    """In letters of equal width, as large as fits."""
    lines = text.strip("\n").splitlines() or [""]
    fitting = min(sketch.size.height / (1.3 * len(lines) + 1), sketch.size.width / (0.62 * max(map(len, lines)) + 2))
    written = "<br>".join(literal(line).replace(" ", "\u00a0") for line in lines)
    font = {"family": "ui-monospace, Consolas, monospace", "size": max(5, min(26, fitting)), "color": sketch.theme.ink}
    block = note(0.5, 0.5, written, "", xref="paper", yref="paper", align="left", font=font)
    hidden = {"visible": False}
    return {
        "data": [],
        "layout": {"annotations": [block], "xaxis": hidden, "yaxis": hidden, "margin": margin(4, 4, 4, 4)},
    }
