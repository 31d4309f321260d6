"""The recipes of docs/architecture.md, followed in a copy of the package."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from .conftest import ROOT

# Inside the copy. A real server would first compile the kernels of all other kinds.
_PAGES = """
from mcts_viz.formats.documents import links
from mcts_viz.web.app import create_app
from mcts_viz.web.state import ServerState

client = create_app().server.test_client()
link = links.encode(ServerState().view_of(links.InstanceRef(builtin="five-stones")))

def frame(page, *actions):
    reply = {"pending": True}
    while "pending" in reply:
        reply = client.post("/_api/frame", json={"page": page, "link": link, "actions": actions}).json
    assert "message" not in reply
    return {element: part.get("html", part.get("figure")) for element, part in reply["parts"].items()}

policy = {"do": "setting", "name": "policy", "value": "leader"}
parts = frame("explore", policy, {"do": "goto", "position": 13})
assert "builtin:five-stones" in parts["instance-picker"].partition('<optgroup label="Piles">')[2]
assert "One-sided rollouts" in parts["settings"] and "Spacing-aware" not in parts["settings"]
assert "1 for the best average, else 0" in parts["details"] and "stone" in parts["narration"]
assert parts["tree"]["data"] and parts["solution"]["data"]
assert "best heavier pile" in frame("compare", {"do": "end"})["counts"]

call = {"output": "content.children", "outputs": {"id": "content", "property": "children"}}
call["inputs"] = [{"id": "location", "property": "pathname", "value": "/study"}]
study_page = client.post("/_dash-update-component", json=call).text
assert all(offer in study_page for offer in ('"five-stones"', '"paper+one_sided"', '"leader"'))
"""
_COMMANDS = """
import sys
from mcts_viz.cli import main

for line in sys.argv[1:]:
    try:
        main(line.split())
    except SystemExit as end:
        assert not end.code, line
"""
_SWITCH = """\
    one_sided: Annotated[bool, Switch("One-sided rollouts", "They use the left pile.", Group.EXTRAS)] = False
"""


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    home = tmp_path_factory.mktemp("extended")
    for folder in ("mcts_viz", "assets", "instances"):
        shutil.copytree(ROOT / folder, home / folder)
    shutil.copytree(ROOT / "tests" / "fixtures" / "piles", home / "mcts_viz" / "problems" / "piles")
    scorer, row = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text("utf-8"), re.DOTALL)[
        :2
    ]
    policies = home / "mcts_viz" / "search" / "engine" / "policies.py"
    policies.write_text(
        policies.read_text("utf-8").replace("POLICIES = {\n", f"{scorer}\nPOLICIES = {{\n{row}", 1), "utf-8"
    )
    switches = policies.with_name("switches.py")
    switches.write_text(switches.read_text("utf-8").replace("    endgame: ", f"{_SWITCH}    endgame: ", 1), "utf-8")
    return home


def commands(copy, *lines):
    """In one process. Returns what they print."""
    run = subprocess.run([sys.executable, "-c", _COMMANDS, *lines], cwd=copy, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.mark.slow
def test_a_new_folder_and_a_new_row_reach_every_command_and_page(copy, monkeypatch):
    monkeypatch.setenv("NUMBA_OPT", "0")  # the study compiles the changed engine, for two iterations
    result = json.loads(commands(copy, "solve five-stones --policy leader --json"))
    assert (result["objective"], result["proven_optimal"]) == (6, True)

    flags = "--variants paper,paper+one_sided --policies leader --iterations 1 --seeds 1 --workers 1"
    commands(copy, "generate stairs --size 4 -o stairs.json", f"study stairs.json {flags} --out study")
    runs = [line.split(",") for line in (copy / "study" / "runs.csv").read_text().splitlines()[1:]]
    # The first rollout starts at the root: 1 + 3 against 2 + 4, or all on one side.
    assert sorted(("one_sided" in run[1], run[3]) for run in runs) == [(False, "6"), (True, "10")]

    names = ("best.csv", "run.json", "again.py", "tree.graphml", "replay.html")
    commands(copy, *(f"export five-stones -o {name}" for name in names))
    assert (copy / "best.csv").read_text("utf-8-sig").splitlines()[1].startswith("stone 0,")
    again = subprocess.run([sys.executable, "again.py"], cwd=copy, capture_output=True, text=True, check=True)
    assert "6" in again.stdout

    subprocess.run([sys.executable, "-c", _PAGES], cwd=copy, check=True)
