import re
import shutil

import pytest

from mcts_viz import InputError
from mcts_viz.lessons.prose import glossary, to_html
from mcts_viz.lessons.scenes import load_lessons, verify
from tests.conftest import FIXTURES, ROOT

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
        ("picnic.csv", "lunch.csv", "step 1: .*lunch.csv' is no file"),
        ('title = "', "title = ", "line 2"),
        ("version = 1", "version = 3", "newer mcts-viz"),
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
