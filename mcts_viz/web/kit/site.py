"""The lessons as static files. Each view that a step leads to is drawn beforehand, by the live page's own code."""

import json
import math
from collections import deque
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
# The phases that can be stepped to from a step's own.
_BEHIND = 2
_AHEAD = 8
_MOST_VIEWS = 300  # for each way to interact with a step
_LEFT_OUT = ("tree-tools", "jumps", "instance-picker", "settings", "overview")
# A wide screen and a phone.
_SCREENS = (
    Screen(sizes={"tree": Size(540, 470), "solution": Size(430, 190), "timeline": Size(1200, 86)}),
    Screen(sizes={"tree": Size(356, 350), "solution": Size(366, 190), "timeline": Size(356, 86)}),
)
Sent = dict[str, Any]  # an action, as the page sends it
Moves = dict[str, View]  # where each action leads from one view, by the action's JSON
_FAR_OFF = 1_000_000_007  # added to the right answer, it is past any tolerance


def script_names(lessons: Iterable[str]) -> dict[str, list[str]]:
    """The file of each version of each lesson, the final test included."""
    versions = {TEST_NAME: TESTS} | dict.fromkeys(lessons, 1)
    names = {}
    for place, (name, count) in enumerate(versions.items()):
        names[name] = [script_name(place, seed) for seed in range(count)]
    return names


def site_files(state: ServerState) -> Iterator[tuple[str, bytes]]:
    """Each file's name and content. index.html comes last, so that it never names a file that is not there yet."""
    files = script_names(state.lessons)
    versions = {TEST_NAME: [final_test(seed) for seed in range(TESTS)]}
    versions |= {name: [lesson] for name, lesson in state.lessons.items()}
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
    pack = Pack()
    blank = Session(state, state.opening_view(), math.inf)
    steps = []
    for step, scene in enumerate(lesson.scenes):
        view = OpenLesson(name=lesson.name, step=step, seed=seed).perform(blank)
        steps.append(_step(pack, blank.showing(view), lesson, scene))
    return pack.packed(steps=steps)


def _step(pack: Pack, opened: Session, lesson: Lesson, scene: Scene) -> dict[str, object]:
    """View 0 is the step as it opens. With a question, view 1 is the one that an answer leads to."""
    question = stage(scene).question
    home = opened  # the view from which the student can use the step's controls
    if question:
        home = opened.showing(_after(opened, {"do": "answer", "value": question.key}))
    views: dict[View, Moves] = {opened.view: {}, home.view: {}}
    for actions, is_near in _interactions(scene, home.view):
        _explore(views, home, actions, is_near)

    numbers = {view: number for number, view in enumerate(views)}
    stored = []
    for view, moves in views.items():
        frames = [pack.add(lessons_frame(opened.showing(view), screen), without=_LEFT_OUT) for screen in _SCREENS]
        stored.append({"frames": frames, "moves": {action: numbers[after] for action, after in moves.items()}})
    step: dict[str, object] = {"views": stored}

    if question:
        wrong = _wrong_answer(question)
        outcomes = {
            "missed": opened.changed(missed=wrong),
            "right": home,
            "wrong": home.changed(answer=wrong, missed=wrong),
        }
        asides = {name: pack.add({"aside": lesson_text(session, lesson, scene)}) for name, session in outcomes.items()}
        step["question"] = _key(question) | {"asides": asides}
    return step


def _key(question: Question) -> dict[str, object]:
    """What assets/js/offline/judge.js needs to judge an answer."""
    return {
        "options": question.options,
        "correct": sorted(question.correct),
        "value": str(question.value),
        "multiple": question.multiple,
        "tolerance": question.tolerance,
        "hasHint": bool(question.hint),
    }


def _wrong_answer(question: Question) -> str:
    """Only the verdict depends on it. The page puts the student's own words in its place."""
    return "none" if question.options else str(question.value + _FAR_OFF)


def _interactions(scene: Scene, home: View) -> Iterator[tuple[list[Sent], Callable[[View], bool]]]:
    """Each set of actions, with how far it is followed. They are not followed in combination."""
    if "steps" in scene.controls:
        steps: list[Sent] = [{"do": "phase"}, {"do": "back"}, {"do": "iteration"}]
        yield steps, lambda view: -_BEHIND <= view.position - home.position <= _AHEAD
    problem = scene.problem
    if scene.step.hands_on and problem.width**problem.variables <= _MOST_VIEWS:
        yield [{"do": "choose", "depth": depth} for depth in range(problem.variables)], _anywhere
    if scene.stops:
        yield [{"do": "slide", "value": str(place)} for place in range(len(scene.stops))], _anywhere
    if "switches" in scene.controls:
        changes: list[tuple[str, bool | str]] = []
        for switch in PAPER_SWITCHES:
            changes += [(switch, True), (switch, False)]
        changes += [("preset", preset) for preset in PRESET_EXPLANATIONS]
        yield [{"do": "setting", "name": name, "value": value, "side": 0} for name, value in changes], _anywhere


def _anywhere(view: View) -> bool:
    return True


def _explore(views: dict[View, Moves], home: Session, actions: list[Sent], is_near: Callable[[View], bool]) -> None:
    """Add to `views` all that these actions lead to from home, the nearest first."""
    waiting = deque([home.view])
    reached = {home.view}
    while waiting:
        view = waiting.popleft()
        for action in actions:
            after = _after(home.showing(view), action)
            if after not in reached and is_near(after) and len(reached) < _MOST_VIEWS:
                waiting.append(after)
                reached.add(after)
                views.setdefault(after, {})
            if after in reached:
                # Written as the browser will write it, to look it up.
                sent = json.dumps(action, sort_keys=True, separators=(",", ":"))
                views[view][sent] = after


def _after(session: Session, action: Sent) -> View:
    return parse_action(action).perform(session)
