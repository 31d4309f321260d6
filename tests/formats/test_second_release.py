"""What release 4a66cba wrote must open whole, and its runs must repeat."""

import json
import math
import runpy
import shutil

import pytest

from mcts_viz import generate, load
from mcts_viz.formats.documents import links
from mcts_viz.lessons.scenes import load_lessons, stage
from mcts_viz.registry.kind import load_user_problem
from mcts_viz.registry.served import Served
from mcts_viz.search.formula import load_formula
from mcts_viz.web.explore.session import Session
from mcts_viz.web.state import ServerState
from tests.fixtures.released import FOLDER, digest

from .test_links import outcome_of


def stored(name):
    return json.loads((FOLDER / name).read_text("utf-8"))


@pytest.fixture
def state():
    problem = load_user_problem(f"{FOLDER / 'mine.py'}:Jobs", str(FOLDER / "jobs.txt"))
    return ServerState(Served([problem], [load_formula(f"{FOLDER / 'mine.py'}:patient")]))


@pytest.mark.slow
@pytest.mark.parametrize("case", stored("digests.json"), ids=lambda case: str(case["settings"]["seed"]))
def test_runs_repeat(case):
    assert digest(case["problem"], case["settings"]) == case["digest"]


@pytest.mark.parametrize("case", stored("links.json"), ids=range(len(stored("links.json"))))
def test_links_open_whole(case, state):
    view = links.decode(case["link"])
    fields = view.model_dump(mode="json")
    for name, value in case["view"].items():
        assert fields[name] == (fields[name] | value if isinstance(value, dict) else value)
    assert outcome_of(view, state) == case["outcome"]


@pytest.mark.parametrize(("name", "outcome"), stored("run-outcomes.json").items())
def test_saved_runs_open(name, outcome, state):
    view, text = links.open_saved_run(links.as_saved_run((FOLDER / name).read_bytes()))
    if text:
        state.add(text)
    assert outcome_of(view, state) == outcome


def test_instances_open():
    ship, bag = load(FOLDER / "ship.json"), load(FOLDER / "bag.csv")
    assert (list(ship.times), ship.cranes) == (stored("ship.json")["times"], 3)
    generated = generate("correlated", 9, seed=4)
    assert (bag.profits, bag.weights, bag.capacity) == (generated.profits, generated.weights, generated.capacity)


def test_a_trace_is_written_as_it_was(cli, tmp_path):
    header, *steps = map(json.loads, (FOLDER / "trace.jsonl").read_text("utf-8").splitlines())
    view = links.View(instance=links.InstanceRef(builtin="coaster"), settings=header["settings"], position=4 * 6)
    assert cli("export", links.encode(view), "-o", tmp_path / "trace.jsonl")[0] == 0
    assert list(map(json.loads, (tmp_path / "trace.jsonl").read_text("utf-8").splitlines()))[1:] == steps


def test_an_exported_script_runs():
    scope = runpy.run_path(str(FOLDER / "script.txt"))
    view = links.View(instance=links.InstanceRef(builtin="coaster"), settings=scope["settings"], position=4 * 30)
    assert scope["snapshot"] == Session(ServerState(), view, math.inf).moment.snapshot


STUDIES = {
    "study": "feeder camping --variants classic,paper,tuned --baselines greedy",
    "own-study": "--problem mine.py:Jobs jobs.txt --variants classic,tuned --policies ucb1,mine.py:patient",
}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "arguments"), STUDIES.items())
def test_studies_go_on(cli, tmp_path, monkeypatch, name, arguments):
    def rows_without_seconds(folder):
        lines = [line.split(",") for line in (folder / "runs.csv").read_text().splitlines()]
        return sorted(line[:8] + line[9:] for line in lines)

    monkeypatch.chdir(FOLDER)
    folder = shutil.copytree(FOLDER / name, tmp_path / name)
    first_rows = (folder / "runs.csv").read_text().splitlines(keepends=True)[:4]
    (folder / "runs.csv").write_text("".join(first_rows))
    status, _, errors = cli(
        "study", *arguments.split(), "--seeds", 2, "--iterations", 40, "--workers", 1, "--out", folder
    )
    assert status == 0 and "Resuming: 3 of" in errors
    assert rows_without_seconds(folder) == rows_without_seconds(FOLDER / name)


@pytest.mark.parametrize(("name", "steps"), stored("lessons-shown.json").items(), ids=["format 2", "format 3"])
def test_lessons_show_what_they_showed(name, steps):
    staged = map(stage, load_lessons(FOLDER / "lessons")[name].scenes)
    shown = [[step.text, step.position, step.question and step.question.explanation] for step in staged]
    assert json.loads(json.dumps(shown)) == steps
