"""The example notebook, and what it uses."""

import html
import json
import re
from itertools import accumulate, permutations

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

import mcts_viz
from mcts_viz import InputError, Knapsack, Search, Settings, load
from mcts_viz.formats.documents import links

from .conftest import HOSTILE_NAMES, ROOT
from .problems.states import Change, Queue, best_below
from .test_project import fetch


def frame_of(url, *actions):
    address, _, link = url.partition("#")
    reply = {"pending": True}
    while "pending" in reply:
        reply = json.loads(fetch(address + "_api/frame", {"link": link, "actions": actions}))
    return reply["parts"]


@pytest.mark.slow
def test_the_example_notebook_runs_and_its_explorer_answers():
    notebook = nbformat.read(ROOT / "examples" / "notebook.ipynb", 4)
    least = min(sum(accumulate(order)) for order in permutations((7, 2, 5, 3, 9)))
    standings = []

    def visit(cell, **more):
        for output in cell.outputs:
            if frame := re.search(r'<iframe src="(.*?)"', output.get("data", {}).get("text/html", "")):
                standings.append(frame_of(html.unescape(frame[1]), {"do": "end"})["standing"]["html"])

    NotebookClient(notebook, timeout=200, on_cell_executed=visit).execute()
    assert len(standings) == 1 and f'id="best">{least}<' in standings[0] and 'id="gap">0<' in standings[0]
    _, _, snapshot, search, result, table = (cell.outputs for cell in notebook.cells if cell.cell_type == "code")
    assert "Iteration 21" in snapshot[0].data["text/html"]
    assert ["application/vnd.plotly.v1+json" in output.data for output in search[-2:]] == [True, True]
    assert "drill, glue, sand, saw, paint" in result[0].data["text/html"]
    assert "never_explore()" in table[0].data["text/plain"]


def test_what_a_cell_defines_again_replaces_the_old():
    for sign in (1, -1):
        made = type("Edited", (Queue,), {"maximise": sign < 0, "bound": None})()
        explorer = mcts_viz.explore(
            made, "classic", policy=lambda child, parent, sign=sign: {f"t{sign}": -child.visits}
        )
        assert (
            f'id="best">{best_below(made, ())}<'
            in frame_of(explorer.url, {"do": "setting", "name": "iterations", "value": "900"}, {"do": "end"})[
                "standing"
            ]["html"]
        )
        assert f"t{sign}<" in frame_of(explorer.url, {"do": "goto", "position": 401})["details"]["html"]
    assert "capacity" in frame_of(mcts_viz.explore(load("camping")).url)["narration"]["html"]


def test_a_formula_whose_helper_has_changed_is_run_anew():
    cell = {}
    exec("def mine(child, parent): return helper(child)", cell)
    for term in ("before", "after"):
        exec(f"def helper(child): return {{{term!r}: -child.visits}}", cell)
        explorer = mcts_viz.explore(load("camping"), "classic", policy=cell["mine"])
        assert f"{term}<" in frame_of(explorer.url, {"do": "goto", "position": 41})["details"]["html"]


@pytest.mark.parametrize("problem", [Queue(), load("camping")], ids=type)
@pytest.mark.parametrize(("preset", "changes"), [("paper", {}), ("classic", {"seed": 4}), ("tuned", {"iterations": 9})])
def test_explore_takes_its_arguments_as_search_does(problem, preset, changes):
    link = mcts_viz.explore(problem, preset, **changes).url.partition("#")[2]
    assert links.decode(link).settings == Settings.preset(preset, **changes)


@pytest.mark.parametrize("arguments", [(Queue,), (Queue(), "best"), (Queue(), 3), ([],)])
def test_explore_refuses_what_search_does(arguments):
    with pytest.raises(InputError):
        mcts_viz.explore(*arguments)


def test_a_study_gives_the_rows_of_single_searches():
    problems = {"coins": Change(), "ship": load("small-ship")}
    table = pd.DataFrame(mcts_viz.study(problems, "classic, paper", seeds=3, iterations=7, baselines="ebp"))
    assert len(table) == 13 and table.gap.dtype == float
    for row in table[table.variant != "ebp"].itertuples():
        result = Search(problems[row.instance], row.variant, iterations=7, seed=int(row.seed)).run()
        assert (None if pd.isna(row.objective) else row.objective, row.nodes) == (result.objective, result.nodes)


def test_users_text_stays_text_in_displays():
    search = Search(Knapsack([5, 4, 3, 2], [4, 3, 2, 2], 6, names=HOSTILE_NAMES, name=HOSTILE_NAMES[0]), "classic")
    search.run(9)
    shown = search.step()._repr_html_() + search._repr_html_()
    assert "<img" not in shown and "</script>" not in shown and "&lt;img" in shown
