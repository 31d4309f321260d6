"""The lessons as static files. Each view that a step leads to is drawn beforehand, by the live page's own code."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ...formats.documents.links import View
from ...lessons.exercises import TEST_NAME, final_test
from ...lessons.model import Lesson, Scene
from ...lessons.question import Question
from ...lessons.scenes import stage
from ...search.engine.switches import PAPER_SWITCHES
from ...search.settings import PRESET_EXPLANATIONS
from ...views.style import Size
from .. import shell
from ..explore.actions.action import parse_action
from ..explore.actions.lessons import OpenLesson
from ..explore.lesson_frame import lesson_text, lessons_frame
from ..explore.session import Session
from ..parts import Screen
from ..standalone import PLOTLY_JS, standalone_page
from ..state import ServerState
from .packing import Pack, as_html
from .site_folder import PAGE, lesson_script, script_name, sealed

TESTS = 8
_BEHIND, _AHEAD = 2, 8  # the phases that can be stepped to from a step's own
_MOST_VIEWS = 300  # for each way to interact with a step
_LEFT_OUT = ("tree-tools", "jumps", "instance-picker", "settings", "overview")
# A wide screen and a phone.
_SCREENS = (
    Screen(sizes={"tree": Size(540, 470), "solution": Size(430, 190), "timeline": Size(1200, 86)}),
    Screen(sizes={"tree": Size(356, 350), "solution": Size(366, 190), "timeline": Size(356, 86)}),
)
Sent = dict[str, Any]  # an action, as the page sends it


def script_names(lessons: Iterable[str]) -> dict[str, list[str]]:
    """The file of each version of each lesson, the final test included."""
    versions = {TEST_NAME: TESTS} | dict.fromkeys(lessons, 1)
    return {
        name: [script_name(place, seed) for seed in range(count)]
        for place, (name, count) in enumerate(versions.items())
    }


def site_files(state: ServerState) -> Iterator[tuple[str, bytes]]:
    """Each file's name and content. index.html comes last, so that it never names a file that is not there yet."""
    files = script_names(state.lessons)
    versions = {TEST_NAME: list(map(final_test, range(TESTS)))} | {name: [one] for name, one in state.lessons.items()}
    for name, lessons in versions.items():
        for seed, lesson in enumerate(lessons):
            yield files[name][seed], lesson_script(_packed(state, lesson, seed))
    yield PLOTLY_JS.name, PLOTLY_JS.read_bytes()
    menu = lessons_frame(Session(state, state.opening_view(), math.inf), _SCREENS[0])
    data = json.dumps({"files": files, "menu": {element: part.content for element, part in menu.items()}})
    page = standalone_page(
        "Lessons: Monte Carlo tree search",
        as_html(shell.static_lessons()),
        data,
        "offline/site.js",
        has_plotly_beside=True,
    )
    yield PAGE, sealed(page.encode())


def _packed(state: ServerState, lesson: Lesson, seed: int) -> str:
    pack, blank = Pack(), Session(state, state.opening_view(), math.inf)
    opened = (OpenLesson(name=lesson.name, step=step, seed=seed).perform(blank) for step in range(len(lesson.scenes)))
    steps = [_step(pack, blank.showing(view), lesson, scene) for view, scene in zip(opened, lesson.scenes, strict=True)]
    return pack.packed(steps=steps)


def _step(pack: Pack, opened: Session, lesson: Lesson, scene: Scene) -> dict[str, object]:
    """View 0 is the step as it opens. With a question, view 1 is the one that an answer leads to."""
    question = stage(scene).question
    home = opened.showing(_after(opened, {"do": "answer", "value": question.key})) if question else opened
    views: dict[View, dict[str, View]] = {opened.view: {}, home.view: {}}
    for actions, is_near in _interactions(scene, home.view):
        _explore(views, home, actions, is_near)
    numbers = {view: number for number, view in enumerate(views)}

    def stored(view: View) -> dict[str, object]:
        frames = (lessons_frame(opened.showing(view), screen) for screen in _SCREENS)
        shown = [pack.add({name: part for name, part in frame.items() if name not in _LEFT_OUT}) for frame in frames]
        return {"frames": shown, "moves": {action: numbers[after] for action, after in views[view].items()}}

    step: dict[str, object] = {"views": list(map(stored, views))}
    if question:
        wrong = _wrong_answer(question)
        texts = {
            "missed": opened.changed(missed=wrong),
            "right": home,
            "wrong": home.changed(answer=wrong, missed=wrong),
        }
        asides = {name: pack.add({"aside": lesson_text(session, lesson, scene)}) for name, session in texts.items()}
        key = {"options": question.options, "correct": sorted(question.correct), "value": str(question.value)}
        rules = {"multiple": question.multiple, "tolerance": question.tolerance, "hasHint": bool(question.hint)}
        step["question"] = key | rules | {"asides": asides}
    return step


def _wrong_answer(question: Question) -> str:
    """Only the verdict depends on it. The page puts the student's own words in its place."""
    return "none" if question.options else str(question.value + 1_000_000_007)


def _interactions(scene: Scene, home: View) -> Iterator[tuple[list[Sent], Callable[[View], bool]]]:
    """Each set of actions, with how far it is followed. They are not followed in combination."""
    if "steps" in scene.controls:
        steps: list[Sent] = [{"do": "phase"}, {"do": "back"}, {"do": "iteration"}]
        yield steps, lambda view: -_BEHIND <= view.position - home.position <= _AHEAD
    problem = scene.problem
    if scene.step.hands_on and problem.width**problem.variables <= _MOST_VIEWS:
        yield [{"do": "choose", "depth": depth} for depth in range(problem.variables)], bool
    if scene.stops:
        yield [{"do": "slide", "value": str(place)} for place in range(len(scene.stops))], bool
    if "switches" in scene.controls:
        changes = [
            *((name, on) for name in PAPER_SWITCHES for on in (True, False)),
            *(("preset", name) for name in PRESET_EXPLANATIONS),
        ]
        yield [{"do": "setting", "name": name, "value": value, "side": 0} for name, value in changes], bool


def _explore(
    views: dict[View, dict[str, View]], home: Session, actions: list[Sent], is_near: Callable[[View], bool]
) -> None:
    waiting, reached = [home.view], {home.view}
    for view in waiting:
        for action in actions:
            after = _after(home.showing(view), action)
            if after not in reached and is_near(after) and len(waiting) < _MOST_VIEWS:
                waiting.append(after)
                reached.add(after)
                views.setdefault(after, {})
            if after in reached:
                views[view][json.dumps(action, sort_keys=True, separators=(",", ":"))] = after


def _after(session: Session, action: Sent) -> View:
    return parse_action(action).perform(session)
