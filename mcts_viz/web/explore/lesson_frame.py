"""What the Lessons page shows."""

from ...formats.documents.links import View
from ...lessons import exercises
from ...lessons.experiments import small_study
from ...lessons.model import Lesson, Scene
from ...lessons.question import Question
from ...lessons.scenes import stage
from ...registry.references import objective_of
from ...views.study.figures import effects_figure
from ..parts import Frame, Part, html
from .frames import Screen, asking_flags, question_facts, shared_parts, single_run_parts
from .session import Session
from .teaching import current_scene, shows_run_of


def lessons_frame(session: Session, screen: Screen) -> Frame:
    view, found = session.view, current_scene(session)
    if found is None or view.lesson is None:
        return {
            "page": Part(attributes={"data-lesson": "", "data-subject": "lessons"}),
            "lesson-list": html("lesson_list", lessons=session.state.lessons.values(), test=exercises),
        }
    (lesson, scene), place = found, view.lesson
    question, is_own_run = stage(scene).question, shows_run_of(view, scene)
    asked = question if view.answer is None else None
    # A link from before the lesson was rewritten may hold another run, which the question does not fit.
    frame = shared_parts(session, screen) | single_run_parts(session, screen, asked if is_own_run else None, scene.step)
    frame["tree-tools"] = html("tree_tools", view=view, moment=session.moment, options=False)
    frame["aside"] = lesson_text(session, lesson, scene)
    layout = "search" if asked and scene.step.layout == "study" else scene.step.layout
    if layout == "study":
        frame["tree"] = Part(figure=effects_figure(small_study(scene.problem, scene.settings), screen.theme))
    controls = [control for control in scene.controls if not asked or control == "legend"]
    frame["page"].content["attributes"] |= asking_flags(asked) | {
        "data-lesson": lesson.name,
        "data-step": str(place.step),
        "data-seed": str(place.seed),
        "data-finished": str(place.step == len(lesson.scenes) - 1 and not asked).lower(),
        "data-outcome": outcome(view, question),
        "data-aside": "wide",
        "data-layout": layout,
        "data-show": " ".join(controls),
        "data-point": "" if asked else scene.step.point or "",
    }
    return frame


def outcome(view: View, question: Question | None) -> str:
    if question is None or view.answer is None:
        return ""
    return "wrong" if not question.is_right(view.answer) else "right" if view.missed is None else "second"


def lesson_text(session: Session, lesson: Lesson, scene: Scene) -> Part:
    view, staged, mine = session.view, stage(scene), session.mine
    assert view.lesson is not None
    order = [*session.state.lessons, exercises.TEST_NAME]
    attempt = None
    if scene.step.hands_on and mine is not None:
        own = objective_of(session.problem, mine)
        violation = session.problem.violation(session.problem.state_after(mine)) if own is None else ""
        attempt = {"own": own, "violation": violation, "optimum": session.optimum and session.optimum.objective}
    return html(
        "lesson",
        **question_facts(session, staged.question),
        lesson=lesson,
        scene=scene,
        place=view.lesson,
        staged=staged,
        attempt=attempt,
        is_asking=staged.question is not None and view.answer is None,
        is_other_run=not shows_run_of(view, scene),
        following=next(iter(order[order.index(lesson.name) + 1 :]), None),
        test_name=exercises.TEST_NAME,
        titles={name: one.title for name, one in session.state.lessons.items()},
    )
