"""The picture of a problem that has none of its own: its variables and their values."""

from ..quantities import number
from ..search.problem import Problem
from .sketch import Sketch, bars
from .style import Figure, Json, axis, figure, key_line, link, literal, margin, shortened

_COLUMNS = 8


def assignment_figure(problem: Problem, sketch: Sketch) -> Figure:
    """The few variables around the last decision."""
    partial, best, theme = sketch.partial, sketch.best, sketch.theme
    everything = max(sketch.moment.depth, len(partial.values))
    first = max(0, min(partial.decided - _COLUMNS // 2, everything - _COLUMNS))
    shown = range(first, min(everything, first + _COLUMNS))

    def cells(part: str, values: tuple[int, ...], start: int, end: int, row: int) -> Json:
        depths = [depth for depth in shown if start <= depth < end]
        label_of = problem.along(values).value_label
        labels = [label_of(depth, values[depth]) if depth < len(values) else "?" for depth in depths]
        return bars(
            part,
            theme,
            y=[row] * len(depths),
            x=[0.9] * len(depths),
            base=[depth - 0.45 for depth in depths],
            width=0.7,
            text=[literal(shortened(label, 56 // len(shown))) for label in labels],
            hovertext=list(map(literal, labels)),
            meta=[link(depth, values[depth]) for depth in depths if row == 0 and depth < len(values)],
        )

    values = partial.values
    traces = [
        cells("decided", values, 0, partial.decided, 0),
        cells("rollout", values, partial.decided, len(values), 0),
        cells("open", values, len(values), everything if problem.is_fixed else 0, 0),
        cells("best", best.values if best else (), 0, len(best.values) if best else 0, 1),
    ]
    names = [literal(shortened(problem.variable_label(depth), 56 // len(shown))) for depth in shown]
    key = [(theme.best, f"<b>best {literal(problem.objective_name)} {number(best.objective if best else None)}</b>")]
    if problem.is_game:
        key = [(theme.muted, "The moves of this game")]
    if partial.fate:
        key.append((theme.alarm, f"<b>infeasible</b>: {partial.fate}"))
    if len(shown) < everything:
        key.append((theme.muted, f"{len(shown)} of {everything:,} {'variables' if problem.is_fixed else 'moves'}"))
    return figure(
        traces,
        theme,
        barmode="overlay",
        margin=margin(70, 8, 26, 26),
        annotations=[key_line(key, xshift=-62)],
        xaxis=axis(theme, range=[first - 0.5, shown[-1] + 0.5], tickvals=list(shown), ticktext=names),
        yaxis=axis(
            theme,
            range=[1.5, -0.5],
            tickvals=[0, 1],
            ticktext=[f"{partial.title} ", "" if problem.is_game else "best "],
        ),
    )
