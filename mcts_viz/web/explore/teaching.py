"""Where a view stands in a lesson or in practice: its step, and the question that is open."""

from ...errors import InputError, excerpt
from ...formats.documents.links import LessonPlace, View
from ...lessons.exercises import TEST_NAME, final_test
from ...lessons.model import Lesson, Scene
from ...lessons.question import Question
from ...lessons.questions import practice_question
from ...lessons.scenes import flipped_switch, stage
from ...search.readout.treeview import Address
from ...views.pictures import pictures_of
from ...views.style import link
from ...views.tree.canvas import node_key
from .session import Session


def current_scene(session: Session) -> tuple[Lesson, Scene] | None:
    """The view's lesson and step, with the step's slider where the view has it. None outside a lesson."""
    place = session.view.lesson
    if place is None:
        return None
    lesson = session.state.lessons.get(place.name)
    if lesson is None and place.name == TEST_NAME:
        lesson = final_test(place.seed)
    if lesson is None or place.step >= len(lesson.scenes):
        raise InputError(f"This server has no lesson {excerpt(place.name)} with {place.step + 1} steps.")
    scene = lesson.scenes[place.step]
    for stop in scene.stops:
        if stop.settings == session.view.settings:
            return lesson, stop
    if not _suits_text(session.view, scene):
        return lesson, scene.without_text
    return lesson, scene


def _suits_text(view: View, scene: Scene) -> bool:
    """A step that offers switches or settings is written for a student who changes them. Others are about one run."""
    invites_changes = "switches" in scene.controls or "settings" in scene.controls
    if invites_changes:
        return view.instance == scene.instance
    return shows_run_of(view, scene)


def view_of(scene: Scene, place: LessonPlace, answer: str | None = None) -> View:
    """The view that a lesson's step shows, before or after its `answer`."""
    staged = stage(scene)
    view = View(
        instance=scene.instance,
        settings=scene.settings,
        position=staged.position,
        lesson=place,
        answer=answer,
        node_label=scene.step.nodes,
        shows_bounds=scene.shows_bounds,
    )
    if staged.question is not None and answer is None:
        return _before_the_answer(view, scene, staged.question)
    return view.replace(level=scene.step.level, inspected=scene.step.inspect, mine=_solution_by_hand(scene))


def _before_the_answer(view: View, scene: Scene, question: Question) -> View:
    """`view` shows the answer. This goes back from it as far as is needed to give nothing away."""
    if switch := flipped_switch(scene):
        # The question is what that switch will change, so the run is shown with it the other way.
        settings = scene.settings.updated({switch: not getattr(scene.settings, switch)})
        return view.replace(settings=settings, position=scene.position)
    if question.level is not None:
        return view.replace(level=question.level)
    if not question.is_prediction:
        return view.replace(position=view.position - 1)
    if question.spots:
        # It is a guess at what the run will pick in the scene, so the run has not begun.
        return view.replace(position=0)
    return view


def _solution_by_hand(scene: Scene) -> Address | None:
    """The step's own, or one for the student to start from."""
    step = scene.step
    first_attempt = pictures_of(scene.problem).first_attempt
    if step.solution is None and step.hands_on and first_attempt:
        return tuple(first_attempt(scene.problem))
    return step.solution


def shows_run_of(view: View, scene: Scene) -> bool:
    """False after a change of settings, and for a link from before the lesson was rewritten."""
    assert view.lesson is not None
    own = view_of(scene, view.lesson, view.answer)
    problem = scene.problem
    return view.instance == own.instance and problem.effective(view.settings) == problem.effective(own.settings)


def question_in(session: Session) -> Question | None:
    """A lesson's. In practice, the one about the next phase, or once that is answered, about this one."""
    if found := current_scene(session):
        _, scene = found
        return stage(scene).question
    if session.view.answer is not None:
        return practice_question(session.moment_at(session.position))
    if session.is_at_end:
        return None
    return practice_question(session.moment_at(session.position + 1))


def question_facts(session: Session, question: Question | None) -> dict[str, object]:
    """What a template needs to show a question. While that is open, an option lights up the node that it stands for."""
    links = {}
    if question is not None and session.view.answer is None:
        for option, address in question.nodes.items():
            if node := session.moment.tree.find(address):
                links[option] = link(depth=None, value=None, node=node_key(side=0, node=node))
    return {"question": question, "view": session.view, "links": links}
