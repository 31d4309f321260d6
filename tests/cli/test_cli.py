import csv
import json
import runpy
import signal
import socket
import subprocess

import networkx
import psutil
import pytest

from benchmarks.checks import makespan_of, profit_of
from mcts_viz import Search, load
from mcts_viz.formats.documents import links
from tests.conftest import command
from tests.formats.test_links import STORED, outcome_of

CONTRACT = ["name", "problem", "objective", "bound", "proven_optimal", "iterations", "seconds", "solution"]


def test_solve_json_for_both_layouts(cli, tmp_path):
    (tmp_path / "ship.dat").write_text("5 2\n5\n9\n2\n1\n7\n")
    (tmp_path / "bag.in").write_text("3 0.7\n1.5 0.4\n9 0.5\n4.25 0.3\n")
    status, output, _ = cli("solve", tmp_path / "ship.dat", tmp_path / "bag.in", "--json")
    ship, bag = map(json.loads, output.splitlines())
    assert status == 0 and list(ship)[:9] == [*CONTRACT, "starts"] and list(bag)[:8] == CONTRACT
    assert makespan_of([5, 9, 2, 1, 7], 2, ship["solution"], ship["starts"]) == ship["objective"] == 14
    assert (bag["name"], bag["solution"], bag["objective"], bag["proven_optimal"]) == ("bag.in", [0, 1, 0], 9, True)


def test_flags_reach_the_engine(cli):
    flags = "--preset paper --iterations 70 --seed 4 --beam-width 2 --no-pruning --policy average --with spacing-aware"
    printed = json.loads(cli("solve", "feeder", "--json", *flags.split())[1])
    result = Search(
        load("feeder"), iterations=70, seed=4, beam_width=2, pruning=False, policy="average", spacing_aware=True
    ).run()
    assert (printed["solution"], printed["nodes"], printed["closed"]) == (
        list(result.solution),
        result.nodes,
        result.closed,
    )


def test_nothing_feasible_is_null(cli):
    printed = json.loads(cli("solve", "crowded-ship", "--preset", "paper", "--iterations", 1, "--json")[1])
    assert (printed["objective"], printed["solution"], printed["starts"]) == (None, None, None)


def test_summary_reads_well(cli):
    output = cli("solve", "camping")[1]
    assert "Profit 84 is proven optimal" in output and "map, tent, stove, blanket, camera" in output


@pytest.mark.parametrize("method", ["greedy", "ebp", "spa", "exact"])
def test_baselines(cli, method):
    ship, printed = load("small-ship"), json.loads(cli("solve", "small-ship", "--method", method, "--json")[1])
    assert makespan_of(ship.times, 3, printed["solution"], printed["starts"]) == printed["objective"]
    assert printed["proven_optimal"] == (method == "exact")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.txt", "missing.txt: It cannot be read"),
        ("solve camping missing.txt", "missing.txt"),
        ("solve feedr", "Did you mean the built-in instance feeder"),
        ("solve .", "cannot be read"),
        ("solve", "Name at least one"),
        ("solve camping --iterations 0", "iterations"),
        ("solve camping --iterations 5 --seconds 1", "not both"),
        ("solve camping --policy best", "policy"),
        ("solve camping --with magic", "no switch 'magic'"),
        ("solve camping --method spa", "does not apply"),
        ("solve small-ship --cranes 9", "more cranes"),
        ("solve camping --problem cranes", "layout of a knapsack"),
        ("generate boat", "no generator"),
        ("export camping -o tree.docx", "names no format"),
        ("export correlated --iterations 2000", "up to 300 iterations"),
        ("study camping --variants 17 --out unused", "no variant '17'"),
    ],
)
def test_unusable_input_exits_2_with_one_message(cli, arguments, message):
    status, output, errors = cli(*arguments.split())
    assert (status, output, errors.count("\n")) == (2, "", 1) and message in errors


def test_busy_port(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, errors = cli("serve", "--port", taken.getsockname()[1])
    assert status == 2 and "already in use" in errors


@pytest.mark.slow
def test_ctrl_c_prints_the_best_so_far():
    process = subprocess.Popen(
        command("solve", "camping", "exponential", "--seconds", 600, "--json"), stdout=subprocess.PIPE, text=True
    )
    process.stdout.readline()
    busy_from = sum(psutil.Process(process.pid).cpu_times()[:2])
    while sum(psutil.Process(process.pid).cpu_times()[:2]) < busy_from + 0.2:
        pass
    process.send_signal(signal.SIGINT)
    printed, knapsack = json.loads(process.communicate(timeout=60)[0]), load("exponential")
    assert (process.returncode, printed["end"]) == (130, "interrupted")
    assert (
        profit_of(knapsack.profits, knapsack.weights, knapsack.capacity, printed["solution"])
        == printed["objective"]
        > 0
    )


@pytest.mark.parametrize(("bays", "most"), [(200, 1_000_000), (2_000, 250_000)])
def test_a_run_too_long_for_the_explorer_is_not_saved(cli, tmp_path, bays, most):
    ship, run = tmp_path / "ship.dat", tmp_path / "run.json"
    # Equal bays, so that the search proves its first schedule and stops.
    ship.write_text(f"{bays} 100\n" + "1\n" * bays)
    status, output, message = cli("solve", ship, "--iterations", most + 1, "--save", run)
    assert status and output and f"up to {most:,} iterations" in message and not run.exists()
    assert cli("solve", ship, "--iterations", most, "--save", run)[0] == 0 and run.exists()


def test_a_timed_run_is_saved_and_replays(cli, tmp_path, ticking):
    printed = json.loads(cli("solve", "spanner", "--seconds", 1, "--json", "--save", tmp_path / "run.json")[1])
    view, _ = links.open_saved_run(links.as_saved_run((tmp_path / "run.json").read_bytes()))
    assert outcome_of(view)[:4] == [
        printed["iterations"],
        "backpropagation",
        printed["nodes"],
        str(printed["objective"]),
    ]


@pytest.mark.parametrize("kind", ["ship", "uncorrelated", "correlated", "spanner", "exponential"])
def test_generate(cli, tmp_path, kind):
    assert cli("generate", kind, "--size", 30, "--seed", 2, "-o", tmp_path / "made.csv")[0] == 0
    (tmp_path / "made.json").write_text(cli("generate", kind, "--size", 30, "--seed", 2)[1])
    results = [Search(load(tmp_path / name), "tuned", iterations=50).run() for name in ("made.csv", "made.json")]
    assert results[0].solution == results[1].solution and len(results[0].solution) == 30


def test_exports(cli, tmp_path):
    for name in ("tree.graphml", "trace.jsonl", "best.csv"):
        assert cli("export", "paper-ship", "-o", tmp_path / name)[0] == 0
    graph = networkx.read_graphml(tmp_path / "tree.graphml")
    assert (
        networkx.is_arborescence(graph) and graph.nodes["0"]["bound"] == 9 and graph.nodes["0"]["status"] == "exhausted"
    )
    cli("export", "small-ship", "-o", tmp_path / "larger.graphml")
    statuses = networkx.read_graphml(tmp_path / "larger.graphml").nodes(data="status")
    assert {status for node, status in statuses if "." in node} == {"dominated", "beam-discarded"}
    head, *snapshots = map(json.loads, (tmp_path / "trace.jsonl").read_text().splitlines())
    assert (head["format"], head["version"]) == ("mcts-viz trace", 1)
    assert [snapshot["iteration"] for snapshot in snapshots] == [1, 2, 3, 4] and snapshots[0]["rollout"][
        "objective"
    ] == 11
    rows = list(csv.DictReader((tmp_path / "best.csv").read_text().splitlines()))
    assert [(row["crane"], row["start"]) for row in rows] == [("0", "0"), ("1", "0"), ("0", "9"), ("1", "9")]


@pytest.mark.parametrize("case", STORED, ids=range(len(STORED)))
def test_python_lines_repeat_the_run(cli, tmp_path, case):
    cli("export", f"http://localhost:8050/#{case['link']}", "-o", tmp_path / "again.py")
    made = runpy.run_path(str(tmp_path / "again.py"))
    result = made["search"].result
    assert [result.iterations, made["snapshot"].phase, result.nodes, str(result.objective)] == case["outcome"][:4]
