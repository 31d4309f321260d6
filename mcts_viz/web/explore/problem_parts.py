"""The parts of a frame that show the problem itself: its scene, its chart, and what the user has made by hand."""

from ...errors import InputError
from ...lessons.model import Step
from ...lessons.question import Question
from ...quantities import counted
from ...registry.references import objective_of
from ...search.readout.treeview import Address
from ...views.attempts import compared, game_report, what_became_of
from ...views.moment import Moment
from ...views.pictures import can_be_tried, pictures_of
from ...views.sketch import Offer, Partial, Sketch
from ...views.solutions import draw, shown_solution
from ...views.style import Size, Theme
from ..parts import Frame, Part, html, markup
from .session import LAST_POSITION, Session


def problem_parts(session: Session, size: Size, theme: Theme, asked: Question | None, step: Step | None) -> Frame:
    """`asked` is a question that is open, and `step` the lesson's."""
    view, moment, pictures = session.view, session.moment, pictures_of(session.problem)
    current, best, mine = _current(session, moment), moment.search.best, session.mine
    if asked and asked.staged is not None and view.inspected is None:
        current = Partial(asked.staged, len(asked.staged), shows_bound=False)
    staged = current
    if mine is not None:
        is_feasible = session.problem.is_game or objective_of(session.problem, mine) is not None
        staged = Partial(
            mine, len(mine), False, "" if is_feasible else "infeasible", is_yours=not step or step.hands_on
        )
    elif view.shows_best and best and not current.is_inspected and not asked:
        staged = Partial(best.values, len(best.values), shows_bound=False)
    # The usual chart has the best solution in it already, and a game's shows what the search thinks.
    other_chart = view.other_chart and bool(pictures.other_chart)
    charted = staged if other_chart or (mine is not None and not session.problem.is_game) else current

    offers = (
        {spot: Offer(option, asked.multiple) for option, spot in asked.spots.items()} if asked and mine is None else {}
    )
    sketch = Sketch(
        moment, staged, size, theme, other_chart, offers, bool(step), bool(step and step.layout == "problem")
    )
    scene = pictures.scene(session.problem, sketch) if pictures.scene else ""
    tools = {
        "pictures": pictures,
        "is_trying": staged.is_yours,
        "can_try": can_be_tried(session.problem) and not view.lesson,
    }
    return {
        "scene": Part(html=scene.strip()),
        "solution": _chart(sketch._replace(partial=charted)),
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
