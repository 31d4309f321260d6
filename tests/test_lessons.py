import re
import shutil

import pytest

from mcts_viz import InputError, Search
from mcts_viz.formats.catalogue import entry
from mcts_viz.lessons.prose import glossary, to_html
from mcts_viz.lessons.questions import KINDS
from mcts_viz.lessons.scenes import load_lessons, verify
from mcts_viz.views.moment import Moment

from . import oracles
from .conftest import FIXTURES, ROOT

LESSONS = load_lessons()


@pytest.mark.parametrize("name", LESSONS)
def test_events_happen_where_the_lesson_says(name):
    verify(LESSONS[name])
    assert any(scene.step.ask for scene in LESSONS[name].scenes)


def test_nine_lessons_take_about_half_an_hour():
    assert len(LESSONS) == 9 and 25 <= sum(lesson.minutes for lesson in LESSONS.values()) <= 35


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
        ("picnic.csv", "lunch.csv", "step 1: .*lunch.csv: It cannot be read"),
        ('title = "', "title = ", "line 2"),
        ("version = 1", "version = 2", "newer mcts-viz"),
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


def moments(instance):
    search = Search(entry(instance).problem, entry(instance).settings)
    while not search.finished:
        search.step_phase()
        yield Moment(search)


def test_answers_agree_with_independent_arithmetic():
    ship, asked = entry("small-ship").problem, set()
    for moment in moments("small-ship"):
        snapshot = moment.snapshot
        questions = {kind: question for kind, ask in KINDS.items() if (question := ask(moment))}
        asked |= set(questions)
        bound = max(oracles.crane_bounds(ship.times, 3, snapshot.values))
        if question := questions.get("bound"):
            assert question.is_right(str(bound)) and not question.is_right(str(bound + 1))
        if question := questions.get("pruned"):
            assert question.is_right("yes") == (bound >= snapshot.best.objective) != question.is_right("no")
        if question := questions.get("earliest"):
            assert question.is_right(str(oracles.sweep(ship.times, 3, snapshot.values)[1][0]))
        if question := questions.get("average"):
            visits, before, result = map(
                float, re.search(r"(\d+) visits? and average ([\d.]+\d)\. .* counts (\d+)", question.prompt).groups()
            )
            mean = (visits * before + result) / (visits + 1)
            assert question.is_right(f"{mean:.2f}".replace(".", ",")) and not question.is_right(f"{mean + 0.1}")
        if question := questions.get("child"):
            children = [(c.visits, c.average) for c in moment.decision.candidates if c.visits]
            table = oracles.rank_table(moment.decision.visits, children, 0)
            assert [question.is_right(option) for option in question.options] == [row[4] == 1 for row in table]
        if question := questions.get("beam"):
            by_average = sorted(question.options, key=lambda node: float(question.options[node].split()[-1][:-1]))
            assert question.is_right(",".join(by_average[:3])) and not question.is_right(",".join(by_average))
    assert asked == set(KINDS) - {"rollout"}
