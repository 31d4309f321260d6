"""The examples, OpenSpiel and formulas on the command line."""

import json
import math
import runpy
import shutil
import subprocess
import sys
from functools import cache
from itertools import pairwise

import pyspiel
import pytest

from benchmarks.servers import Server
from mcts_viz import Search, load
from mcts_viz.formats.documents import links
from mcts_viz.problems.custom.examining import brute_force
from tests.conftest import command, run_command
from tests.problems.states import COLOURING, CONNECT_FOUR, EXAMPLES, FORMULA, SALESMAN
from tests.test_project import fetch

TOWNS = EXAMPLES / "towns.tsp"


def solved(cli, *arguments):
    status, output, errors = cli("solve", *arguments, "--json")
    assert not status, errors
    return json.loads(output)


def altered(tmp_path, target, old, new):
    file, _, name = target.rpartition(":")
    source = (EXAMPLES / file).read_text("utf-8")
    assert old in source
    (tmp_path / "mine.py").write_text(source.replace(old, new), "utf-8")
    return f"{tmp_path / 'mine.py'}:{name}"


def test_the_tsplib_example_finds_the_shortest_tour(cli, tmp_path):
    (towns := tmp_path / "towns.tsp").write_text("".join(TOWNS.read_text().splitlines(keepends=True)[:16]))
    at = [tuple(map(int, line.split()[1:])) for line in towns.read_text().splitlines() if line[0].isdigit()]
    road = [[round(math.dist(a, b)) for b in at] for a in at]

    @cache
    def rest(here, left):
        return min((road[here][town] + rest(town, left - {town}) for town in left), default=road[here][0])

    printed = solved(cli, "--problem", SALESMAN, towns)
    stops = [town - 1 for town in printed["solution"]]
    assert sorted(stops) == list(range(1, 10)) and printed["proven_optimal"] and printed["closed"]["merged"]
    assert printed["objective"] == sum(road[a][b] for a, b in pairwise([0, *stops, 0])) == rest(0, frozenset(stops))


def test_the_colouring_example_proves_its_four_colours(cli):
    printed, edges = solved(cli, "--problem", COLOURING), runpy.run_path(str(EXAMPLES / "colouring.py"))["EDGES"]
    assert len(set(map(frozenset, edges))) == 20 and all(
        printed["solution"][a] != printed["solution"][b] for a, b in edges
    )
    assert (len(set(printed["solution"])), printed["proven_optimal"], printed["gap"]) == (4, True, 0)


def test_connect_four_has_openspiels_rules_and_blocks_a_threat():
    made = runpy.run_path(CONNECT_FOUR.rpartition(":")[0])["ConnectFour"]
    game = made()
    for snapshot in Search(game, iterations=150):
        ours, theirs = game.start(), pyspiel.load_game("connect_four").new_initial_state()
        for value in snapshot.rollout.values:
            assert game.moves(ours) == [action + 1 for action in theirs.legal_actions()]
            ours, theirs = game.play(ours, game.moves(ours)[value]), theirs.child(theirs.legal_actions()[value])
        assert theirs.is_terminal() and snapshot.rollout.objective == (theirs.returns()[0] + 1) / 2
    threatened = game.start()
    for move in (2, 7, 2, 7, 2):
        threatened = game.play(threatened, move)
    game.start = lambda: threatened
    assert Search(game, iterations=3_000).run().move == 2


def test_openspiel_games_open_by_name(cli):
    assert solved(cli, "--problem", "openspiel:nim(pile_sizes=1;3,is_misere=false)", "--iterations", 2000)["move"] == 3
    assert Search(load("openspiel:cliff_walking(width=3,height=2)"), "classic").run().objective == -4


@pytest.mark.parametrize(
    ("game", "message"),
    [
        ("backgammon", "backgammon has chance moves"),
        ("phantom_ttt", "phantom_ttt hides information"),
        ("oshi_zumo", "oshi_zumo is not played in turns"),
        ("quoridor(players=4)", "quoridor has 4 players"),
        ("conect_four", "no game 'conect_four'. Did you mean connect_four?"),
        ("go(size=3)", "cannot load 'go(size=3)': Unknown parameter"),
    ],
)
def test_other_openspiel_games_are_refused_by_name(cli, game, message):
    status, _, errors = cli("solve", "--problem", f"openspiel:{game}")
    assert status == 2 and message in errors and errors.count("\n") == 1


@pytest.mark.slow
def test_check_tries_a_small_case_whole_and_samples_a_large_one(cli):
    assert cli("check", "openspiel:nim(pile_sizes=1;2)")[:2] == (0, "nim(pile_sizes=1;2): tried all 5 games.\n")
    status, output, _ = cli("check", SALESMAN, TOWNS)
    assert not status and "this is a sample" in output and "bound() shows no fault in this sample" in output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "old", "new", "fault"),
    [
        (
            SALESMAN,
            "return at_least",
            "return at_least + 300 * (len(state.unvisited) == 12)",
            "Unsound bound at node move 1",
        ),
        (SALESMAN, "if random.random() < CHANCE_OF_DETOUR", "if Random().random() < 0.5", "unseeded randomness"),
        (COLOURING, "optimum = 4", "optimum = 5", "The declared optimum, 5, is beaten by 4"),
        (COLOURING, " if self.allowed(state, colour)]", "]", "where allowed refuses it"),
        (
            COLOURING,
            "if colour in state:",
            "if colour in state and len(set(state)) < 5:\n            return False\n        if colour in state:",
            "Unsound reduction",
        ),
    ],
)
def test_check_finds_faults_in_a_sample(cli, tmp_path, monkeypatch, target, old, new, fault):
    # The whole sample begins with the same ways, so it finds whatever its first tenth does.
    monkeypatch.setattr(brute_force, "_MOST_SAMPLED", brute_force._MOST_SAMPLED // 10)
    status, output, _ = cli("check", altered(tmp_path, target, old, new), *[TOWNS] * (target == SALESMAN))
    assert status == 1 and fault in output


def test_solve_notes_unseeded_randomness_once(cli, tmp_path):
    target = altered(tmp_path, SALESMAN, "if random.random() < CHANCE_OF_DETOUR", "if Random().random() < 0.5")
    status, _, errors = cli("solve", "--problem", target, TOWNS, "--iterations", 5)
    assert not status and errors.startswith("Note: Salesman.heuristic gave two") and errors.count("Salesman") == 1


@pytest.mark.slow
def test_a_run_with_a_data_file_and_a_formula_reopens(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("data", "runs"):
        (tmp_path / folder).mkdir()
    (tmp_path / "data" / "mine.tsp").write_text(TOWNS.read_text().replace("\n3 ", "\n3 1"))
    own = "--problem", SALESMAN, "--policy", FORMULA
    printed = solved(cli, *own, "data/mine.tsp", "--iterations", 300, "--save", "runs/run.json")

    assert not cli("export", "runs/run.json", *own, "-o", "best.csv")[0]
    assert [int(row.split(",")[1]) for row in (tmp_path / "best.csv").read_text().split("\n")[1:-1]] == printed[
        "solution"
    ]
    assert "needs the formula ucb1_tuned()" in cli("export", "runs/run.json", *own[:2], "-o", "best.csv")[2]

    (tmp_path / "data" / "mine.tsp").rename("moved.tsp")
    assert "any data file" in cli("export", "runs/run.json", *own, "-o", "best.csv")[2]
    assert not cli("export", "runs/run.json", *own, "--data", "moved.tsp", "-o", "again.py")[0]
    for name in ("tsplib.py", "formula.py"):
        shutil.copy(EXAMPLES / name, tmp_path)
    again = subprocess.run([sys.executable, "again.py"], capture_output=True, text=True, check=True)
    assert f"objective={printed['objective']}, solution={tuple(printed['solution'])}" in again.stdout

    (tmp_path / "moved.tsp").rename("mine.tsp")
    link = links.encode(links.open_saved_run(json.loads((tmp_path / "runs" / "run.json").read_text()))[0])
    with Server(command=command("serve", "--port", 0, *own, tmp_path / "mine.tsp")) as server:
        # A busy machine first answers with its progress, and a page then asks again.
        replies = (json.loads(fetch(server.url + "_api/frame", {"link": link})) for _ in range(300))
        parts = next(reply["parts"] for reply in replies if "standing" in reply.get("parts", {}))
        assert f"{printed['objective']:,}" in parts["standing"]["html"]


@pytest.mark.slow
def test_a_study_compares_a_formula_and_notices_an_edit(tmp_path):
    formula = altered(tmp_path, FORMULA, "0.25", "1 / 4")
    study = "study", "--problem", COLOURING, "--variants", "classic", "--policies", f"ucb1,{formula}", "--seeds", 2
    first = run_command(*study, "--iterations", 50, "--workers", 2, "--out", tmp_path / "out")
    assert "ucb1_tuned() scores a child by quality + bonus" in first.stdout and "the declared optimum" in first.stdout
    assert "classic ucb1_tuned()" in (tmp_path / "out" / "runs.csv").read_text()
    altered(tmp_path, FORMULA, "0.25", "0.5")
    assert (
        "the formula ucb1_tuned() was different"
        in run_command(*study, "--iterations", 50, "--out", tmp_path / "out").stderr
    )
