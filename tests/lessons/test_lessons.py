import json
import math
import re
import shutil
from collections import Counter
from functools import cache
from itertools import product

import pytest

from mcts_viz import InputError, Search
from mcts_viz.lessons.prose import glossary, to_html
from mcts_viz.lessons.scenes import load_lessons, moment_of, stage, verify
from mcts_viz.problems.tictactoe.model import winning_line
from mcts_viz.web.explore.actions.attempts import NewGame, PlayMove
from mcts_viz.web.explore.actions.lessons import Answer, OpenLesson
from mcts_viz.web.explore.actions.run import ClickSquare, TypeBoard
from mcts_viz.web.explore.lesson_frame import lessons_frame
from mcts_viz.web.explore.session import Session
from mcts_viz.web.parts import Screen
from mcts_viz.web.state import ServerState
from tests.conftest import FIXTURES, ROOT

LESSONS = load_lessons()


@pytest.mark.parametrize("name", LESSONS)
def test_events_happen_where_the_lesson_says(name):
    verify(LESSONS[name])
    assert any(scene.step.ask for scene in LESSONS[name].scenes)


def opened(state, name, step):
    """The step as it opens, and after an answer."""
    session = Session(state, state.opening_view(), math.inf)
    for action in (OpenLesson(name=name, step=step), Answer(value="0"), Answer(value="0")):
        session = session.showing(action.perform(session))
        yield session


def on_screen(session):
    frame = lessons_frame(session, Screen())
    flags = frame["page"].content["attributes"]
    shown = {"search": ["tree", "narration", "solution", "scene"], "problem": ["solution", "scene"], "study": ["tree"]}
    names = ["aside", *shown[flags["data-layout"]], *({*flags["data-show"].split()} & frame.keys())]
    names += ["standing"] * bool({"legend", "timeline"} & {*flags["data-show"].split()})
    # Of a figure, only what is written in it.
    parts = [frame[name].content for name in names]
    written = [
        part.get("html") or re.findall(r'"(?:hover|tick)?text": (\[.*?\]|".*?")', json.dumps(part)) for part in parts
    ]
    return re.sub("<[^>]*>", " ", str(written)).lower()


@pytest.mark.slow
def test_no_term_is_on_screen_before_a_lesson_has_explained_it():
    stems = {
        term: term.lower()
        for term in ("bound", "beam", "makespan", "greedy", "heuristic", "infeasible", "rank", "EBP", "SPA")
    }
    stems |= {
        term: term
        for term in ("exhausted", "dominated", "domain reduction", "break item", "rollout", "win rate", "gap", "open")
    }
    stems |= {"pruning": "prun", "relaxation": "relax"}
    state = ServerState(lessons=LESSONS)
    for name, lesson in LESSONS.items():
        for step, scene in enumerate(lesson.scenes):
            taught = {term.lower() for term in re.findall(r"\[\[([^]|]+)", scene.step.text + scene.step.after)}
            stems = {term: stem for term, stem in stems.items() if term.lower() not in taught}
            words = " ".join(map(on_screen, opened(state, name, step))).replace(lesson.title.lower(), "")
            assert not [term for term, stem in stems.items() if re.search(rf"\b{stem}(?!ce|re|n)", words)], (
                name,
                step + 1,
            )
    assert not stems


def test_draw_only_ever_means_a_tied_game():
    state = ServerState(lessons=LESSONS)
    for name, lesson in LESSONS.items():
        for step, scene in enumerate(lesson.scenes):
            found = re.findall(r"\w* ?\bdraw\w*", on_screen(list(opened(state, name, step))[-1]))
            assert set(found) <= ({"a draw", "the draw"} if scene.problem.is_game else set())


def test_the_exploration_lessons_other_moves_really_lose():
    @cache
    def worth(board, mover):
        if winning_line(board) or "." not in board:
            return -bool(winning_line(board))
        boards = (board[:square] + mover + board[square + 1 :] for square in range(9) if board[square] == ".")
        return max(-worth(after, "XO"[mover == "X"]) for after in boards)

    *_, none, much, slider = LESSONS["3-exploration"].scenes
    board = slider.problem.board
    safe = [
        square
        for square in range(9)
        if board[square] == "." and worth(board[:square] + "O" + board[square + 1 :], "X") < 1
    ]
    assert safe == [7] and [moment_of(scene).recommended.value in safe for scene in (none, much, slider)] == [
        False,
        False,
        True,
    ]
    found = [
        sum(Search(slider.problem, stop.settings, seed=seed).run().move == "b3" for seed in range(1, 21))
        for stop in slider.stops
    ]
    assert all(f"{count} of 20" in stage(stop).text for count, stop in zip(found, slider.stops, strict=True))
    assert found == [10, 20, 20, 20, 20, 3, 1]  # too little fails, and so does too much


def test_the_study_lesson_counts_its_pairs():
    scene, signs = LESSONS["9-study"].scenes[3], Counter()
    for seed, heuristic, reduction, pruning in product(range(10), *[(True, False)] * 3):
        others = {"seed": seed, "heuristic": heuristic, "domain_reduction": reduction, "pruning": pruning}
        on, off = (Search(scene.problem, scene.settings, beam=beam, **others).run().objective for beam in (True, False))
        signs[(on > off) - (on < off)] += 1
    words = " ".join(re.sub("<.*?>", "", stage(scene).text).split())
    assert f"better in {signs[-1]}, worse in {signs[1]} and level in {signs[0]}" in words


@pytest.mark.parametrize("action", [ClickSquare(square=2), TypeBoard(value="X........"), PlayMove(move=2), NewGame()])
def test_nothing_changes_the_board_under_a_lessons_text(action):
    for step in (0, 1):
        session = list(opened(ServerState(lessons=LESSONS), "1-four-phases", step))[-1]
        assert action.perform(session).instance == session.view.instance


def test_links_to_the_steps_of_the_first_release_still_open():
    state = ServerState(lessons=LESSONS)
    for (name, lesson), steps in zip(LESSONS.items(), (8, 4, 5, 4, 7, 6, 4, 4, 3), strict=True):
        for step, answer in product(range(steps), (None, "yes")):
            view = state.opening_view().replace(lesson={"name": name, "step": step}, position=30, answer=answer)
            assert lesson.title in lessons_frame(Session(state, view, math.inf), Screen())["aside"].content["html"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'expect = ["new-best"]',
            'expect = ["pruned"]',
            "step 2: It expects 'pruned', but that does not happen at iteration 1, simulation",
        ),
        ('ask = "rollout"', 'ask = "beam"', "step 2: The question 'beam' does not arise"),
        ("iteration = 1\n", "iteration = 150\n", "step 2: The run ends after iteration"),
        ("iteration = 1\n", "iteraton = 1\n", "step 2, iteraton: there is no such field"),
        ('"simulation"', '"simulate"', "step 2, phase: input should be"),
        ("[[greedy]]", "[[greed]]", "step 1: The glossary has no term 'greed'"),
        ("{{size}}", "{{sise}}", "step 1: There is no number {{sise}}"),
        ("$p / w$", r"$\\frac{p}{w$", "step 1: The formula"),
        ("picnic.csv", "lunch.csv", "step 1: .*lunch.csv' is no file"),
        ('title = "', "title = ", "line 2"),
        ("version = 1", "version = 5", "newer mcts-viz"),
        ("{{size}}", "[this](node:0,0)", "step 1: There is no node:0,0 to link to"),
        ('ask = "rollout"', "solution = [1]", "step 2: The solution needs 3 values"),
        ('ask = "rollout"', "run = { bounds = false }", "step 2: Pruning needs bounds"),
        ('ask = "rollout"', 'slider = { setting = "seed", values = [7, 8] }', "step 2: The slider's values must"),
    ],
)
def test_a_teachers_mistake_is_reported_with_its_place(tmp_path, old, new, message):
    path = shutil.copytree(FIXTURES / "v1" / "lessons", tmp_path / "mine") / "picnic.toml"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=f"picnic.toml.*{message}"):
        load_lessons(path.parent)


def test_the_manuals_lesson_loads(tmp_path):
    (tmp_path / "mine.toml").write_text(
        re.search(r"```toml\n(.*?)```", (ROOT / "docs" / "teaching.md").read_text("utf-8"), re.DOTALL)[1], "utf-8"
    )
    assert list(load_lessons(tmp_path))[-1] == "mine"


def test_prose():
    html = to_html(r"**a** <b> ![x](y) [[rank|ranks]] $\sqrt{n}$ {{best}}", lambda name: "<7>")
    assert "<strong>a</strong> &lt;b&gt;" in html and "<img" not in html and "&lt;7&gt;" in html
    assert "<msqrt>" in html and glossary()["rank"][:1] in html and ">ranks</dfn>" in html
