"""The exact baseline when it is cut short: by its time limit, by its caller, or by Ctrl-C."""

import json
import signal
import subprocess
import threading
import time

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
    """Sends Ctrl-C once OR-Tools is loaded and the solver's thread has been at work for a while."""
    watched = psutil.Process(process.pid)
    while not any("libortools" in region.path for region in watched.memory_maps()):
        assert process.poll() is None
        time.sleep(0.02)
    when_loaded = {thread.id: thread.user_time for thread in watched.threads()}

    def is_solving():
        for thread in watched.threads():
            if thread.id not in when_loaded and thread.user_time > 0.1:
                return True
            # If we saw the library late, the solver had begun. Loading and building take far less than this.
            if thread.user_time - when_loaded.get(thread.id, 0) > 3:
                return True
        return False

    while not is_solving():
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
    with Server() as server:
        assert "pending" in json.loads(fetch(server.url + "_api/frame", request))
        interrupt_the_solver(server.process)
        assert server.process.returncode == 0 and server.output.endswith("(Ctrl-C stops it)\n")
