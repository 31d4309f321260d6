"""What the Lessons page shows: the list of lessons, or one step of one. frames.py says what a frame is."""

from ...formats.documents.links import View
from ...lessons import exercises
from ...lessons.experiments import small_study
from ...lessons.model import Lesson, Scene
from ...lessons.question import Question
from ...lessons.scenes import stage
from ...registry.references import objective_of
from ...views.study.figures import effects_figure
from ..parts import Frame, Part, Screen, html
from .frames import asking_mode, shared_parts, single_run_parts
from .session import Session
from .teaching import current_scene, question_facts, shows_run_of


def lessons_frame(session: Session, screen: Screen) -> Frame:
    found = current_scene(session)
    if found is None:
        return {
            "page": Part(attributes={"data-lesson": "", "data-subject": "lessons"}),
            "lesson-list": html("lesson_list", lessons=session.state.lessons.values(), test=exercises),
        }
    lesson, scene = found
    view = session.view
    open_question = stage(scene).question if view.answer is None else None
    # A link from before the lesson was rewritten may hold another run, which the question does not fit.
    question_in_pictures = open_question if shows_run_of(view, scene) else None

    frame = shared_parts(session, screen) | single_run_parts(session, screen, question_in_pictures, scene.step)
    frame["tree-tools"] = html("tree_tools", view=view, moment=session.moment, has_view_menu=False)
    frame["aside"] = lesson_text(session, lesson, scene)
    if _layout(scene, open_question) == "study":
        study = small_study(scene.problem, scene.settings)
        frame["tree"] = Part(figure=effects_figure(study, screen.theme))
    frame["page"].content["attributes"] |= _page_flags(view, lesson, scene, open_question)
    return frame


def _layout(scene: Scene, open_question: Question | None) -> str:
    """A study's chart would give the answer away, so the search stands in for it while a question is open."""
    if open_question and scene.step.layout == "study":
        return "search"
    return scene.step.layout


def _page_flags(view: View, lesson: Lesson, scene: Scene, open_question: Question | None) -> dict[str, str]:
    """For the styles, which hide what the step does not use, and for the script that keeps the student's progress."""
    assert view.lesson is not None
    controls: list[str]
    if open_question:
        # Any other control could give the answer away.
        controls = ["legend"] if "legend" in scene.controls else []
        pointed_at = ""
    else:
        controls = list(scene.controls)
        pointed_at = scene.step.point or ""
    is_last_step = view.lesson.step == len(lesson.scenes) - 1
    return {
        "data-asking": asking_mode(open_question),
        "data-lesson": lesson.name,
        "data-step": str(view.lesson.step),
        "data-seed": str(view.lesson.seed),
        "data-finished": "true" if is_last_step and not open_question else "false",
        "data-outcome": outcome(view, stage(scene).question),
        "data-aside": "wide",
        "data-layout": _layout(scene, open_question),
        "data-show": " ".join(controls),
        "data-point": pointed_at,
    }


def outcome(view: View, question: Question | None) -> str:
    if question is None or view.answer is None:
        return ""
    if not question.is_right(view.answer):
        return "wrong"
    if view.missed is not None:
        return "second"  # right at the second try
    return "right"


def lesson_text(session: Session, lesson: Lesson, scene: Scene) -> Part:
    view = session.view
    assert view.lesson is not None
    staged = stage(scene)
    return html(
        "lesson",
        **question_facts(session, staged.question),
        lesson=lesson,
        scene=scene,
        place=view.lesson,
        staged=staged,
        attempt=_attempt_facts(session) if scene.step.hands_on else None,
        is_asking=staged.question is not None and view.answer is None,
        is_other_run=not shows_run_of(view, scene),
        following=_following_lesson(session, lesson),
        test_name=exercises.TEST_NAME,
        titles={name: other.title for name, other in session.state.lessons.items()},
    )


def _attempt_facts(session: Session) -> dict[str, object] | None:
    """What the student's own solution is worth, or else the rule that it breaks."""
    if session.mine is None:
        return None
    problem = session.problem
    own = objective_of(problem, session.mine)
    violation = problem.violation(problem.state_after(session.mine)) if own is None else ""
    return {"own": own, "violation": violation, "optimum": session.optimal_objective}


def _following_lesson(session: Session, lesson: Lesson) -> str | None:
    order = [*session.state.lessons, exercises.TEST_NAME]
    following = order.index(lesson.name) + 1
    return order[following] if following < len(order) else None
