"""Worksheets, the final test, packed replays and pictures for slides."""

import csv
import html
import re
import shutil
from fractions import Fraction

import pytest
from playwright.sync_api import sync_playwright

from benchmarks.browsers import system_chromium
from mcts_viz import Search, load
from mcts_viz.formats.catalogue import entry
from mcts_viz.lessons.exercises import final_test

from .student import work_out
from .test_lessons import LESSONS


def plain(markup):
    return " ".join(html.unescape(re.sub("<.*?>", " ", markup)).split())


def exercises_on(path):
    for section in re.findall("<section>(.*?)</section>", path.read_text("utf-8"), re.DOTALL):
        rows = re.findall("<tr>(.*?)</tr>", section, re.DOTALL)
        table = [list(map(plain, re.findall("<t[hd].*?>(.*?)</t[hd]>", row, re.DOTALL))) for row in rows]
        options = {plain(words): letter for letter, words in re.findall("<span><b>(.)</b>(.*?)</span>", section)}
        yield plain(re.search('class="prompt">(.*?)</p>', section, re.DOTALL)[1]), table, options


@pytest.mark.slow
def test_worksheets_can_be_answered_from_the_sheet_and_match_their_key(cli, tmp_path):
    assert not cli("worksheet", "--students", 12, "--seed", 5, "--out", tmp_path / "all")[0]
    sheets = [list(exercises_on(path)) for path in sorted((tmp_path / "all").glob("student*.html"))]
    key = list(csv.DictReader((tmp_path / "all" / "key.csv").open(encoding="ascii")))
    exercises = [exercise for sheet in sheets for exercise in sheet]
    assert len(sheets) == 12 and len(exercises) == len(key) == len(set(map(repr, exercises))) == 12 * 9
    for (prompt, table, options), row in zip(exercises, key, strict=True):
        right = work_out(prompt, table, list(options))
        assert (
            " ".join(options[words] for words in right) == row["answer"]
            if options
            else right == Fraction(row["answer"])
        )
    assert len({tuple((len(table), len(options)) for _, table, options in sheet) for sheet in sheets}) == 1
    solutions = (tmp_path / "all" / "solutions.html").read_text("utf-8")
    assert re.findall('class="solution"><p><b>(.*?)</b>', solutions) == [row["answer"] for row in key]
    assert 'class="solution"' not in (tmp_path / "all" / "student001.html").read_text("utf-8")

    for seed in (5, 6):
        cli("worksheet", "--students", 2, "--seed", seed, "--out", tmp_path / str(seed))
        assert (list(exercises_on(tmp_path / str(seed) / "student002.html")) == sheets[1]) == (seed == 5)


def test_each_final_test_is_new_and_points_to_real_lessons():
    papers = [final_test(seed).scenes[:-1] for seed in range(3)]
    assert len({scene.instance for paper in papers for scene in paper}) == 27
    assert len({tuple(scene.topic for scene in paper) for paper in papers}) == 3
    assert {scene.revisit for scene in papers[0]} <= LESSONS.keys()


def test_an_offline_replay_takes_little_room_an_iteration(cli, tmp_path):
    for iterations in (1, 21):
        cli("export", "container-ship", "--iterations", iterations, "-o", tmp_path / f"{iterations}.html")
    assert 0 < (tmp_path / "21.html").stat().st_size - (tmp_path / "1.html").stat().st_size < 20 * 15_000


@pytest.fixture
def chromium(monkeypatch):
    if not (path := system_chromium()):
        with sync_playwright() as playwright:
            path = playwright.chromium.executable_path
    if path != shutil.which("chromium-headless-shell"):  # that one must be found without help
        monkeypatch.setenv("BROWSER_PATH", path)


@pytest.mark.slow
@pytest.mark.browser
def test_export_draws_a_figure_of_a_position(cli, tmp_path, chromium):
    search = Search(load("camping"), entry("camping").settings)
    search.run(11)
    assert not cli("export", "camping", "--at", 12, "--phase", "simulation", "-o", tmp_path / "tree.svg")[0]
    assert f"profit {search.step().rollout.objective}" in (tmp_path / "tree.svg").read_text("utf-8")
    cli(
        "export", "small-ship", "--figure", "other-chart", "--width", 400, "--height", 200, "-o", tmp_path / "chart.png"
    )
    picture = (tmp_path / "chart.png").read_bytes()
    assert (picture[1:4], int.from_bytes(picture[16:20]), int.from_bytes(picture[20:24])) == (b"PNG", 1200, 600)
    cli("export", "small-ship", "--figure", "timeline", "-o", tmp_path / "curve.pdf")
    assert (tmp_path / "curve.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--at", 900), "There is no iteration 900: this run has 22"),
        (("--phase", "selection"), "--phase needs --at"),
        (("--figure", "bag"), "There is no figure 'bag'"),
        (("--figure", "other-chart"), "only one chart"),
    ],
)
def test_export_names_what_it_cannot_draw(cli, tmp_path, arguments, message):
    status, _, errors = cli("export", "camping", *arguments, "-o", tmp_path / "a.png")
    assert status == 2 and message in errors and not list(tmp_path.iterdir())
