"""The exact baseline when it is cut short: by its time limit, by its caller, or by Ctrl-C."""

import json
import signal
import subprocess
import threading
import time
from contextlib import suppress
from http.client import HTTPException

import psutil
import pytest

from benchmarks.checks import checked_objective, makespan_of
from benchmarks.servers import Server
from mcts_viz import Settings, baseline, generate, load
from mcts_viz.formats.documents import links
from tests.conftest import command
from tests.test_project import fetch

HARD_SHIP = generate("ship", 40, seed=1, cranes=7)


@pytest.mark.parametrize(("name", "quick"), [("long-ship", "spa"), ("exponential", "greedy"), ("spanner", "greedy")])
@pytest.mark.parametrize("seconds", [1e-6, 0.05])
def test_out_of_time_it_is_no_worse_than_the_solution_it_was_given(name, quick, seconds):
    problem = load(name)
    outcome, other = baseline(problem, "exact", seconds=seconds), baseline(problem, quick)
    assert checked_objective(problem, outcome.solution, outcome.starts) == outcome.objective
    sense = -1 if problem.maximise else 1
    assert sense * outcome.bound <= sense * outcome.objective <= sense * other.objective
    assert outcome.proven_optimal == (outcome.bound == outcome.objective)


def test_stop_is_heard_while_the_model_is_built_and_while_it_is_solved():
    usual = set(threading.enumerate())
    for stop in (lambda: True, lambda: bool(set(threading.enumerate()) - usual)):
        outcome = baseline(HARD_SHIP, "exact", seconds=3_600, stop=stop)
        assert checked_objective(HARD_SHIP, outcome.solution, outcome.starts) == outcome.objective > outcome.bound


def interrupt_the_solver(process):
    """Sends Ctrl-C once a thread that is newer than the loading of OR-Tools has been at work for a while."""
    watched = psutil.Process(process.pid)
    older = set()
    while True:
        # In this order, or a late look would count the solver's thread among the older ones.
        threads = {thread.id for thread in watched.threads()}
        if any("libortools" in region.path for region in watched.memory_maps()):
            break
        older = threads
        assert process.poll() is None
        time.sleep(0.02)
    while not any(thread.id not in older and thread.user_time > 0.2 for thread in watched.threads()):
        assert process.poll() is None
        time.sleep(0.02)
    process.send_signal(signal.SIGINT)
    try:
        return process.communicate(timeout=60)
    finally:
        process.kill()


@pytest.fixture
def ship_file(tmp_path):
    (tmp_path / "ship.json").write_text(links.instance_text(HARD_SHIP))
    return tmp_path / "ship.json"


@pytest.mark.slow
def test_ctrl_c_ends_solve_with_the_best_so_far(ship_file):
    arguments = ["solve", ship_file, "camping", "--method", "exact", "--seconds", 3_600, "--json"]
    process = subprocess.Popen(command(*arguments), stdout=subprocess.PIPE)
    (printed,) = map(json.loads, interrupt_the_solver(process)[0].splitlines())
    assert process.returncode == 130 and not printed["proven_optimal"]
    assert makespan_of(HARD_SHIP.times, 7, printed["solution"], printed["starts"]) == printed["objective"]


@pytest.mark.slow
def test_ctrl_c_ends_a_study_without_a_row_for_the_cut_run(ship_file, tmp_path):
    arguments = ["study", ship_file, "--variants", 1, "--seeds", 1, "--baselines", "exact", "--exact-seconds", 3_600]
    process = subprocess.Popen(command(*arguments, "--out", tmp_path), stderr=subprocess.PIPE, text=True)
    errors = interrupt_the_solver(process)[1]
    assert process.returncode == 130 and errors.startswith("Stopped with") and errors.count("\n") == 1
    assert "exact" not in (tmp_path / "runs.csv").read_text()


@pytest.mark.slow
def test_ctrl_c_ends_a_server_that_is_solving():
    view = links.View(instance=links.reference_to(links.instance_text(HARD_SHIP)), settings=Settings())
    request = {"link": links.encode(view), "actions": [{"do": "find_optimum"}]}
    replies = []

    def keep_asking(url):
        """As a page does. The server drops work that nobody asks for."""
        with suppress(OSError, HTTPException, ValueError):  # when the server has ended
            while True:
                replies.append(json.loads(fetch(url + "_api/frame", request)))

    with Server() as server:
        page = threading.Thread(target=keep_asking, args=[server.url])
        page.start()
        interrupt_the_solver(server.process)
        page.join()
        assert "pending" in replies[0]
        assert server.process.returncode == 0 and server.output.endswith("(Ctrl-C stops it)\n")
