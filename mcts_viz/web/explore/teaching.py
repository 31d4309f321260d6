"""Where a view stands in a lesson or in practice: its step, and the question that is open."""

from ...errors import InputError, excerpt
from ...formats.documents.links import LessonPlace, View
from ...lessons.exercises import TEST_NAME, final_test
from ...lessons.model import Lesson, Scene
from ...lessons.question import Question
from ...lessons.questions import practice_question
from ...lessons.scenes import flipped_switch, stage
from ...views.pictures import pictures_of
from .session import Session


def current_scene(session: Session) -> tuple[Lesson, Scene] | None:
    """With its slider where the view has it."""
    place = session.view.lesson
    if place is None:
        return None
    lesson = session.state.lessons.get(place.name) or (final_test(place.seed) if place.name == TEST_NAME else None)
    if lesson is None or place.step >= len(lesson.scenes):
        raise InputError(f"This server has no lesson {excerpt(place.name)} with {place.step + 1} steps.")
    scene = lesson.scenes[place.step]
    return lesson, next((stop for stop in scene.stops if stop.settings == session.view.settings), scene)


def view_of(scene: Scene, place: LessonPlace, answer: str | None = None) -> View:
    """Until its question is answered, a scene stands just before the answer."""
    (_, _, question, position), step = stage(scene), scene.step
    view = View(
        instance=scene.instance,
        settings=scene.settings,
        position=position,
        lesson=place,
        answer=answer,
        node_label=step.nodes,
        shows_bounds=scene.shows_bounds,
    )
    if question is None or answer is not None:
        start = pictures_of(scene.problem).first_attempt
        mine = start(scene.problem) if start and step.hands_on and step.solution is None else step.solution
        return view.replace(level=step.level, inspected=step.inspect, mine=mine)
    if switch := flipped_switch(scene):
        settings = scene.settings.updated({switch: not getattr(scene.settings, switch)})
        return view.replace(settings=settings, position=scene.position)
    if question.level is not None:
        return view.replace(level=question.level)
    return (
        view
        if question.is_prediction and not question.spots
        else view.replace(position=0 if question.is_prediction else position - 1)
    )


def shows_run_of(view: View, scene: Scene) -> bool:
    """False after a change of settings, and for a link from before the lesson was rewritten."""
    assert view.lesson is not None
    own, problem = view_of(scene, view.lesson, view.answer), scene.problem
    return view.instance == own.instance and problem.effective(view.settings) == problem.effective(own.settings)


def question_in(session: Session) -> Question | None:
    """A lesson's. In practice, the one about the next phase, or once that is answered, about this one."""
    if found := current_scene(session):
        return stage(found[1]).question
    if session.view.answer is not None:
        return practice_question(session.moment_at(session.position))
    return None if session.is_at_end else practice_question(session.moment_at(session.position + 1))
