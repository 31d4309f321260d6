"""A saved run on a user's code is replayed as it ran, or refused."""

import json
import os
import shutil
import subprocess

import pytest

from mcts_viz.formats.documents import links
from mcts_viz.registry.kind import load_user_problem
from mcts_viz.web.app import create_app
from tests.conftest import command
from tests.fixtures.released import FOLDER
from tests.web.test_frames import ask

COMPASS = """
class Walk:
    def start(self):
        return ()

    def moves(self, way):
        return [side for side in {"north", "east", "south", "west"} if way.count(side) < 3]

    def play(self, way, side):
        return (*way, side)

    def objective(self, way):
        return sum(place * ord(side[0]) % 7 for place, side in enumerate(way))
"""


@pytest.mark.slow
def test_commands_repeat_a_run_whose_moves_come_from_a_set(tmp_path):
    (tmp_path / "walk.py").write_text(COMPASS)

    def run(hash_seed, *arguments):
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        line = command(*arguments, "--problem", "walk.py:Walk")
        return subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True).stdout

    solved = json.loads(run("1", "solve", "--iterations", 50, "--json", "--save", "run.json"))
    run("2", "export", "run.json", "-o", "trace.jsonl")
    last = json.loads((tmp_path / "trace.jsonl").read_text().splitlines()[-1])
    assert last["best"]["solution"] == solved["solution"]


@pytest.fixture
def saved(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("mine.py", "jobs.txt"):
        shutil.copy(FOLDER / name, tmp_path)
    own = "--problem", "mine.py:Jobs", "--policy", "mine.py:patient"
    assert not cli("solve", "jobs.txt", *own, "--iterations", 80, "--save", "run.json")[0]
    return own


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("mine.py", "sorted(state[0])", "sorted(state[0], reverse=True)"),
        ("mine.py", "(4 + 4 * child.visits)", "child.visits"),
        ("jobs.txt", "5 3", "3 5"),
    ],
)
@pytest.mark.parametrize("more", [("-o", "best.csv"), ("-o", "trace.jsonl", "--at", 2)])
def test_other_code_or_data_is_refused(cli, saved, tmp_path, file, old, new, more):
    assert not cli("export", "run.json", *saved, *more)[0]
    edit(tmp_path / file, old, new)
    status, _, errors = cli("export", "run.json", *saved, *more)
    assert status == 2 and "not the run that was saved" in errors


def test_an_edit_that_changes_nothing_or_another_seed_is_no_fault(cli, saved, tmp_path):
    edit(tmp_path / "mine.py", "least total wait", "least wait")
    assert not cli("export", "run.json", *saved, "-o", "best.csv")[0]
    assert not cli("export", "run.json", *saved, "--seed", 5, "-o", "best.csv")[0]


def test_the_page_saves_and_refuses_likewise(saved, tmp_path):
    def page():
        return create_app(problems=[load_user_problem("mine.py:Jobs", "jobs.txt")]).server.test_client()

    client = page()
    link = ask(client, "", {"do": "goto", "position": 61})["link"]
    content = client.post("/_api/download", json={"link": link, "kind": "run"}).json["content"]
    reopened = links.encode(links.open_saved_run(json.loads(content, parse_float=str))[0])
    assert "message" not in ask(page(), reopened)
    edit(tmp_path / "jobs.txt", "5 3", "50 3")
    assert "not the run that was saved" in ask(page(), reopened)["message"]


@pytest.mark.parametrize(
    "arguments", [("export", "ship.csv", "-o", "ship.csv"), ("solve", "ship.csv", "--save", "ship.csv")]
)
def test_no_command_replaces_its_own_input(cli, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ship.csv").write_text(content := "time,cranes\n5,2\n9,2\n2,2\n")
    status, _, errors = cli(*arguments)
    assert status == 2 and "would be lost" in errors and (tmp_path / "ship.csv").read_text() == content


def test_a_study_leaves_a_report_that_is_not_its_own(cli, tmp_path):
    (tmp_path / "report.html").write_text("mine")
    assert cli("study", "camping", "--out", tmp_path)[0] == 2
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]
