"""The parts of a frame that show the problem itself: its scene, its chart, and what the user has made by hand."""

from ...errors import InputError
from ...lessons.model import Step
from ...lessons.question import Question
from ...quantities import counted
from ...registry.kind import kind_of
from ...registry.references import objective_of
from ...search.readout.treeview import Address
from ...views.attempts import compared, game_report, what_became_of
from ...views.moment import Moment
from ...views.move_table import move_summary, move_table
from ...views.pictures import can_be_tried, pictures_of
from ...views.sketch import Offer, Partial, Sketch
from ...views.solutions import draw, shown_solution
from ..parts import Frame, Part, Screen, html, markup
from .session import LAST_POSITION, Session


def problem_parts(session: Session, screen: Screen, open_question: Question | None, step: Step | None) -> Frame:
    """The scene is the problem as things, such as a quay or a bag. The chart under it is the element "solution".

    `open_question` is one that the user has yet to answer. `step` is the step of the lesson, and None in Explore.
    """
    view = session.view
    problem = session.problem
    pictures = pictures_of(problem)
    current = _current(session, session.moment)
    if open_question and open_question.staged is not None and view.inspected is None:
        current = _whole(open_question.staged)
    in_scene = _solution_in_scene(session, current, open_question, step)

    # The usual chart has the best solution in it already, and a game's shows what the search thinks.
    other_chart = view.other_chart and bool(pictures.other_chart)
    has_own_solution = session.mine is not None and not problem.is_game
    in_chart = in_scene if other_chart or has_own_solution else current

    weighs_moves = _weighs_moves(session)
    sketch = Sketch(
        session.moment,
        in_scene,
        screen.size("solution"),
        screen.theme,
        other_chart=other_chart,
        offers=_offers(session, open_question),
        is_locked=step is not None,
        is_alone=step is not None and step.layout == "problem",
        shows_exact=weighs_moves,
    )
    scene = pictures.scene(problem, sketch) if pictures.scene else ""
    moves = _moves_html(session) if weighs_moves else ""
    return {
        "scene": Part(html=scene.strip() or moves),
        "solution": _chart(sketch._replace(partial=in_chart)),
        "problem-tools": html(
            "problem_tools",
            view=view,
            moment=session.moment,
            has_scene=bool(scene),
            pictures=pictures,
            is_trying=in_scene.is_yours,
            can_try=can_be_tried(problem) and not view.lesson,
            weighs_moves=weighs_moves,
            has_solver=kind_of(problem).solver is not None,
        ),
    }


def _weighs_moves(session: Session) -> bool:
    """Whether to tell how good a game's moves are. That would spoil a question, or a game against the search."""
    view = session.view
    return session.problem.is_game and not view.lesson and not view.practice and session.mine is None


def _moves_html(session: Session) -> str:
    """A game's other chart is the table of its moves, which takes the picture's place."""
    if session.view.other_chart:
        return move_table(session.moment)
    return move_summary(session.moment)


def solution_part(session: Session, moment: Moment, screen: Screen) -> Part:
    """The chart alone, for one side of Compare."""
    return _chart(Sketch(moment, _current(session, moment), screen.size("solution"), screen.theme))


def _current(session: Session, moment: Moment) -> Partial:
    """The solution of the inspected node if this tree has that node, and otherwise that of the iteration."""
    inspected = session.view.inspected
    if inspected is not None and moment.tree.find(inspected):
        return shown_solution(moment, inspected)
    return shown_solution(moment, None)


def _whole(values: Address) -> Partial:
    """Values that are shown by themselves: all of them as decided, and with no bound."""
    return Partial(values, decided=len(values), shows_bound=False)


def _solution_in_scene(
    session: Session, current: Partial, open_question: Question | None, step: Step | None
) -> Partial:
    """One made by hand comes first. Then the best, if the user has asked for it and nothing else needs the scene."""
    mine = session.mine
    if mine is not None:
        is_feasible = session.problem.is_game or objective_of(session.problem, mine) is not None
        fate = "" if is_feasible else "infeasible"
        # A lesson may also show a solution of its own this way, which the user cannot change.
        is_yours = step is None or step.hands_on
        return _whole(mine)._replace(fate=fate, is_yours=is_yours)
    best = session.moment.search.best
    if session.view.shows_best and best and not current.is_inspected and not open_question:
        return _whole(best.values)
    return current


def _offers(session: Session, open_question: Question | None) -> dict[int, Offer]:
    """The answer that a click on each bay, item or square gives."""
    if open_question is None or session.mine is not None:
        return {}
    is_one_of_many = open_question.multiple
    return {spot: Offer(option, is_one_of_many) for option, spot in open_question.spots.items()}


def _chart(sketch: Sketch) -> Part:
    try:
        return Part(figure=draw(sketch))
    except InputError as error:  # in a user's picture()
        return html("failure", message=str(error))


def attempt_html(session: Session, mine: Address) -> str:
    """How what the user has made by hand compares with greedy, the search and the optimum."""
    problem = session.problem
    view = session.view
    if problem.is_game:
        return markup("game", report=game_report(session.moment, mine, view.playing_as or ""))
    result = session.moment_at(LAST_POSITION).result
    rivals = {
        "greedy": session.state.references(view.instance).get("greedy"),
        f"the search, after {counted(result.iterations, 'iteration')}": result.objective,
    }
    if session.optimum:
        rivals["the optimum"] = session.optimum.objective
    elif result.proven_optimal:
        rivals["the optimum"] = result.objective
    # The user follows their solution into the tree by inspecting a node on its way.
    is_followed = view.inspected is not None and mine[: len(view.inspected)] == view.inspected
    fate = what_became_of(session.moment, mine, session.moment_of_closing) if is_followed else ""
    facts = compared(problem, mine, rivals)
    return markup("attempt", problem=problem, fate=fate, lacks_optimum="the optimum" not in rivals, **facts)
