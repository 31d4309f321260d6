"""The parts of a frame that show the problem itself: its scene, its chart, and what the user has made by hand."""

from ...errors import InputError
from ...problems.kind import kind_of
from ...problems.references import objective_of
from ...quantities import counted
from ...search.readout.treeview import Address
from ...views.attempts import compared, game_report, what_became_of
from ...views.moment import Moment
from ...views.sketch import Partial, Sketch
from ...views.solutions import draw, shown_solution
from ...views.style import Size, Theme
from ..parts import Frame, Part, html, markup
from .session import LAST_POSITION, Session, can_be_tried


def problem_parts(session: Session, size: Size, theme: Theme) -> Frame:
    view, moment, kind = session.view, session.moment, kind_of(session.problem)
    current, best = _current(session, moment), moment.search.best
    staged = current
    if session.mine is not None:
        is_feasible = session.problem.is_game or objective_of(session.problem, session.mine) is not None
        staged = Partial(session.mine, len(session.mine), False, "" if is_feasible else "infeasible", is_yours=True)
    elif view.shows_best and best and not current.is_inspected:
        staged = Partial(best.values, len(best.values), shows_bound=False)
    # The usual chart has the best solution in it already, and a game's shows what the search thinks.
    other_chart = view.other_chart and bool(kind.other_chart)
    charted = staged if other_chart or (staged.is_yours and not session.problem.is_game) else current
    scene = kind.scene(session.problem, Sketch(moment, staged, size, theme)) if kind.scene else ""
    tools = {"kind": kind, "is_trying": staged.is_yours, "can_try": can_be_tried(session.problem) and not view.lesson}
    return {
        "scene": Part(html=scene.strip()),
        "solution": _chart(Sketch(moment, charted, size, theme, other_chart)),
        "problem-tools": html("problem_tools", view=view, moment=moment, has_scene=bool(scene), **tools),
    }


def solution_part(session: Session, moment: Moment, size: Size, theme: Theme) -> Part:
    return _chart(Sketch(moment, _current(session, moment), size, theme))


def _current(session: Session, moment: Moment) -> Partial:
    inspected = session.view.inspected
    return shown_solution(moment, inspected if inspected is not None and moment.tree.find(inspected) else None)


def _chart(sketch: Sketch) -> Part:
    try:
        return Part(figure=draw(sketch))
    except InputError as error:  # in a user's picture()
        return html("failure", message=str(error))


def attempt_html(session: Session, mine: Address) -> str:
    problem, view = session.problem, session.view
    if problem.is_game:
        return markup("game", report=game_report(session.moment, mine, view.playing_as or ""))
    result = session.moment_at(LAST_POSITION).result
    rivals = {
        "greedy": session.state.references(view.instance).get("greedy"),
        f"the search, after {counted(result.iterations, 'iteration')}": result.objective,
    }
    if session.optimum or result.proven_optimal:
        rivals["the optimum"] = session.optimum.objective if session.optimum else result.objective
    is_followed = view.inspected is not None and mine[: len(view.inspected)] == view.inspected
    fate = what_became_of(session.moment, mine, session.moment_of_closing) if is_followed else ""
    facts = compared(problem, mine, rivals)
    return markup("attempt", problem=problem, fate=fate, lacks_optimum="the optimum" not in rivals, **facts)
