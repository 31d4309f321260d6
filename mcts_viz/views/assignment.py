"""The picture of a problem that has none of its own: its variables and their values."""

from ..quantities import number
from ..search.problem import Problem
from .sketch import Sketch, bars, window
from .style import Figure, Json, axis, figure, key_line, link, literal, margin, shortened

_COLUMNS = 8
_LETTERS = 56  # the room across all columns
_CURRENT_ROW, _BEST_ROW = 0, 1


def assignment_figure(problem: Problem, sketch: Sketch) -> Figure:
    """The few variables around the last decision."""
    partial = sketch.partial
    theme = sketch.theme
    levels = max(sketch.moment.depth, len(partial.values))
    shown = window(partial.decided, size=_COLUMNS, total=levels)

    def fitted(label: str) -> str:
        return literal(shortened(label, _LETTERS // len(shown)))

    def cells(part: str, values: tuple[int, ...], span: range, row: int) -> Json:
        depths = [depth for depth in shown if depth in span]
        label_of = problem.along(values).value_label
        labels = ["?" if part == "open" else label_of(depth, values[depth]) for depth in depths]
        is_linked = part in ("decided", "rollout")
        return bars(
            part,
            theme,
            y=[row] * len(depths),
            x=[0.9] * len(depths),
            base=[depth - 0.45 for depth in depths],
            width=0.7,
            text=[fitted(label) for label in labels],
            hovertext=[literal(label) for label in labels],
            meta=[link(depth, values[depth]) for depth in depths] if is_linked else [],
        )

    values = partial.values
    best_values = sketch.best.values if sketch.best else ()
    # In a problem of states, nobody knows how many moves are still to come.
    still_open = range(len(values), levels) if problem.is_fixed else range(0)
    traces = [
        cells("decided", values, range(partial.decided), _CURRENT_ROW),
        cells("rollout", values, range(partial.decided, len(values)), _CURRENT_ROW),
        cells("open", values, still_open, _CURRENT_ROW),
        cells("best", best_values, range(len(best_values)), _BEST_ROW),
    ]
    names = [fitted(problem.variable_label(depth)) for depth in shown]
    return figure(
        traces,
        theme,
        barmode="overlay",
        margin=margin(70, 8, 26, 26),
        annotations=[_key(problem, sketch, len(shown), levels)],
        xaxis=axis(theme, range=[shown[0] - 0.5, shown[-1] + 0.5], tickvals=list(shown), ticktext=names),
        yaxis=axis(
            theme,
            range=[1.5, -0.5],
            tickvals=[_CURRENT_ROW, _BEST_ROW],
            ticktext=[f"{partial.title} ", "" if problem.is_game else "best "],
        ),
    )


def _key(problem: Problem, sketch: Sketch, shown: int, levels: int) -> Json:
    theme = sketch.theme
    if problem.is_game:
        entries = [(theme.muted, "The moves of this game")]
    else:
        best = number(sketch.best.objective if sketch.best else None)
        entries = [(theme.best, f"<b>best {literal(problem.objective_name)} {best}</b>")]
    if sketch.partial.fate:
        entries.append((theme.alarm, f"<b>infeasible</b>: {sketch.partial.fate}"))
    if shown < levels:
        noun = "variables" if problem.is_fixed else "moves"
        entries.append((theme.muted, f"{shown} of {levels:,} {noun}"))
    return key_line(entries, xshift=-62)
