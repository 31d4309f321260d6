"""Who wins a race, and how worker processes end."""

import os
import signal
import subprocess
import time
from contextlib import suppress

import psutil
import pytest

from mcts_viz import Search, Settings, load
from mcts_viz.studies.race import race
from mcts_viz.studies.workers import WorkerDied, Workers
from tests.conftest import command

LOOPING = """
import multiprocessing, pathlib

class Loop:
    variables = "ab"
    def domain(self, variable):
        return range(2)
    def objective(self, solution):
        if multiprocessing.parent_process():
            pathlib.Path("looping").touch()
            while True:
                pass
        return 0
"""


@pytest.mark.parametrize(("name", "best"), [("correlated", max), ("feeder", min)])
def test_the_best_objective_wins_the_race(name, best):
    problem, settings = load(name), Settings.preset("classic", iterations=5)
    alone = [Search(problem, settings, seed=seed).run().objective for seed in range(6)]
    assert len(set(alone)) > 2
    winner = race(problem, settings, 6, 2**30, lambda search: search.settings.seed, lambda: False)
    assert winner == alone.index(best(objective for objective in alone if objective is not None))


@pytest.mark.parametrize(
    ("job", "cause"), [((os._exit, 3), "exit status 3"), ((signal.raise_signal, signal.SIGKILL), "signal 9")]
)
def test_a_death_is_named_and_not_blamed_on_memory(job, cause):
    with Workers(1) as pool, pytest.raises(WorkerDied, match=cause) as death:
        pool.submit(*job).result()
    assert "memory" not in str(death.value)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "is_starting"), [("solve --workers 2", True), ("study --workers 1 --out out", False)]
)
def test_ctrl_c_ends_a_looping_class_and_leaves_no_process(tmp_path, arguments, is_starting):
    (tmp_path / "loop.py").write_text(LOOPING)
    line = command(*arguments.split(), "--problem", "loop.py:Loop")
    process = psutil.Popen(line, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True)

    def wait_for(condition):
        while not condition():
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.01)

    try:
        if is_starting:
            wait_for(lambda: len(process.children()) == 3)  # with Python's resource tracker
            os.killpg(process.pid, signal.SIGINT)
        wait_for((tmp_path / "looping").exists)
        os.killpg(process.pid, signal.SIGINT)
        # The pipe ends only when every process that shares it has ended.
        errors = process.communicate(timeout=60)[1]
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == 130 and "Traceback" not in errors and "memory" not in errors


def test_enough_ctrl_cs_end_a_class_that_swallows_them(tmp_path):
    (tmp_path / "deaf.py").write_text("""
class Deaf:
    def __init__(self):
        while True:
            try:
                print("listening", flush=True)
                while True:
                    pass
            except BaseException:
                pass
""")
    line = command("solve", "--problem", "deaf.py:Deaf")
    with subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE) as process:
        for _ in range(5):
            if process.stdout.readline():
                process.send_signal(signal.SIGINT)
        process.kill()
    assert process.returncode == 130
