"""Games and the classic preset now try every child first. What release 4a66cba stored must keep the paper's draw."""

import json
import math
import runpy
import shutil

import pytest

from mcts_viz import Search, Settings, load
from mcts_viz.formats.documents import links
from mcts_viz.lessons.model import read_lesson
from mcts_viz.lessons.scenes import load_lessons, moment_of, stage
from mcts_viz.registry.kind import load_user_problem
from mcts_viz.registry.served import Served
from mcts_viz.studies.record import stored_presets
from mcts_viz.web.explore.actions.lessons import OpenLesson
from mcts_viz.web.explore.lesson_frame import lessons_frame
from mcts_viz.web.explore.session import Session
from mcts_viz.web.parts import Screen
from mcts_viz.web.state import ServerState
from tests.conftest import FIXTURES

RELEASE = FIXTURES / "4a66cba"
FOLDER = RELEASE / "untried"
LINKS = json.loads((FOLDER / "links.json").read_text())
VISITS = json.loads((FOLDER / "visits.json").read_text())
LESSONS = load_lessons()


def visits_in(search):
    return [visits for _, visits in search.graph().nodes(data="visits")]


def opened(view):
    return Session(ServerState(lessons=LESSONS), view, math.inf)


def text_beside(session):
    return lessons_frame(session, Screen())["aside"].content["html"]


@pytest.mark.parametrize("name", LINKS)
def test_links_keep_their_runs(name):
    assert visits_in(opened(links.decode(LINKS[name])).moment.search) == VISITS[name]


@pytest.mark.parametrize("name", ["game", "ship"])
def test_saved_runs_and_scripts_keep_their_runs(name):
    view, _ = links.open_saved_run(links.as_saved_run((FOLDER / f"{name}-run.json").read_bytes()))
    assert visits_in(opened(view).moment.search) == VISITS[name]
    assert visits_in(runpy.run_path(str(FOLDER / f"{name}-script.txt"))["search"]) == VISITS[name]


def test_a_bare_search_keeps_its_run():
    search = Search(load("tic-tac-toe"), seed=1)
    search.run(30)
    assert visits_in(search) == VISITS["game"]


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_lesson_keeps_its_runs_until_it_is_given_version_4(tmp_path, version):
    path = tmp_path / "mine.toml"
    path.write_text((FOLDER / "lessons" / "mine.toml").read_text().replace("version = 3", f"version = {version}"))
    served = Served([load_user_problem(f"{RELEASE / 'mine.py'}:Nim")])
    for number, scene in enumerate(read_lesson(path, served).scenes, 1):
        is_as_stored = visits_in(moment_of(scene).search) == VISITS[f"step {number}"]
        assert is_as_stored == (version < 4)
        assert scene.settings.untried_first == (version == 4)


@pytest.mark.parametrize("study", [FIXTURES / "v1" / "study", RELEASE / "study"], ids=["version 1", "version 2"])
def test_classic_keeps_its_meaning_in_a_study_folder(study, tmp_path):
    folder = shutil.copytree(study, tmp_path / "study")
    search = Search(load("feeder"), Settings(**stored_presets(folder)["classic"]), seed=1)
    search.run(30)
    assert visits_in(search) == VISITS["ship"]


@pytest.mark.parametrize("name", ["question", "slider"])
def test_a_link_into_a_changed_step_shows_none_of_its_text_until_the_run_is_restored(name):
    session = opened(links.decode(LINKS[name]))
    place = session.view.lesson
    text = stage(LESSONS[place.name].scenes[place.step]).text
    beside = text_beside(session)
    assert "Restore them" in beside
    assert text not in beside
    assert 'class="question"' not in beside

    restored = session.showing(OpenLesson(name=place.name, step=place.step).perform(session))
    assert text in text_beside(restored)
    assert "Restore them" not in text_beside(restored)


def test_a_link_into_an_unchanged_step_keeps_its_text():
    beside = text_beside(opened(links.decode(LINKS["paper"])))
    assert "A score has two parts" in beside
    assert "Restore them" not in beside


def test_a_step_that_offers_switches_keeps_its_text_when_one_is_flipped():
    blank = opened(links.decode(LINKS["game"]))
    view = OpenLesson(name="9-study").perform(blank)
    flipped = view.replace(settings=view.settings.replace(beam=False))
    assert "Flip the switches" in text_beside(opened(flipped))
