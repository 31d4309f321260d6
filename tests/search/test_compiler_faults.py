"""Compiling in the background, and a cache in a bad state. Only the smallest compiled function is compiled anew."""

import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numba
import numpy as np
import psutil
import pytest

from mcts_viz import Search, load
from mcts_viz.search import runner
from mcts_viz.search.engine.compiling import cache, machine_code
from mcts_viz.search.engine.kernel import walk
from mcts_viz.web.state import ServerState
from tests.cli.test_output import room_for
from tests.conftest import command
from tests.web.test_frames import link_to
from tests.web.test_shared_server import client_of

KNAPSACK = load("camping")


def arguments():
    return KNAPSACK.kernel, KNAPSACK.new_state(), np.array([1, 0, 1], np.int16)


def as_in_a_new_process():
    signature = tuple(map(numba.typeof, arguments()))
    return machine_code.MachineCode(walk, signature, type(KNAPSACK.kernel), calls_python=False)


def assert_walks(function):
    kernel, state, values = arguments()
    function(kernel, state, values)
    assert state.tolist() == [kernel.capacity - kernel.weights[[0, 2]].sum(), kernel.profits[[0, 2]].sum()]


@pytest.fixture
def folder(monkeypatch, tmp_path):
    """An empty cache."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    machine_code._say_once.cache_clear()
    return tmp_path / "mcts-viz"


@pytest.fixture
def no_other_process(monkeypatch):
    monkeypatch.setattr(sys, "executable", "")


@pytest.mark.slow
def test_parallel_starts_compile_once_and_elsewhere(folder, capsys):
    starts = [as_in_a_new_process() for _ in range(2)]
    assert starts[0].if_ready() is None
    for code in starts:
        code.order(is_urgent=True)
    processes = [code._compiler._process for code in starts]
    files_seen = set()
    while any(process.poll() is None for process in processes):
        files_seen |= {path.stat().st_ino for path in folder.glob("*.machine")}
        starts[0]._compiler.wait(0.01)
        starts[1]._compiler.wait(0.01)
    files_seen |= {path.stat().st_ino for path in folder.glob("*.machine")}
    assert len(files_seen) == 1 and [process.returncode for process in processes] == [0, 0]
    for code in starts:
        assert_walks(code.if_ready())
        assert not code.if_ready().stats.cache_misses
    assert capsys.readouterr().err == ""


def test_a_damaged_cache_is_compiled_again_and_mended(folder, no_other_process, capsys):
    as_in_a_new_process().wait()
    (file,) = folder.glob("*.machine")
    for damage in (lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[:-9] + bytes(9)):
        file.write_bytes(damage(file.read_bytes()))
        assert as_in_a_new_process().if_ready() is None
        assert_walks(as_in_a_new_process().wait())
        assert_walks(as_in_a_new_process().if_ready())
    assert capsys.readouterr().err == machine_code.WAITING_NOTE + "\n"


def test_starts_that_ended_before_the_compiler_make_later_ones_readier_to_wait(folder, no_other_process, monkeypatch):
    now = 0
    at_exit = []
    monkeypatch.setattr(machine_code, "time", SimpleNamespace(monotonic=lambda: now))
    monkeypatch.setattr(machine_code, "atexit", SimpleNamespace(register=at_exit.append))
    guesses = []
    for _ in range(4):
        code = as_in_a_new_process()
        code.order()
        guesses.append(code.seconds_to_go())
        now += 5
        at_exit.pop()()
    assert guesses == [12, 7, 2, 0]


def test_a_page_whose_run_waits_for_the_compiler_is_told_so(monkeypatch):
    class Busy:
        is_running = True

        def wait(self, seconds):
            time.sleep(seconds)

    code = as_in_a_new_process()
    code._compiler = Busy()
    monkeypatch.setattr(code, "if_ready", lambda: None)
    monkeypatch.setattr(machine_code, "_known", {"only": code})
    monkeypatch.setattr(runner, "machine_code", lambda *arguments: code)
    monkeypatch.setattr(runner.Runner, "_uncompiled_seconds", lambda self, last: math.inf)
    request = {"link": link_to("camping"), "actions": [{"do": "end"}]}
    reply = client_of(ServerState()).post("/_api/frame", json=request).json
    assert reply["pending"]["note"].startswith("Compiling the search engine.")


def test_a_full_disk_costs_only_the_cache(folder, no_other_process):
    with room_for(100):
        assert_walks(as_in_a_new_process().wait())
    assert as_in_a_new_process().if_ready() is None and not list(folder.iterdir())
    as_in_a_new_process().wait()
    assert as_in_a_new_process().if_ready()


def test_without_a_writable_folder_all_works_and_the_user_is_told_once(folder, monkeypatch, tmp_path, capsys):
    (tmp_path / "file").touch()
    monkeypatch.setattr(cache, "cache_folders", lambda: [tmp_path / "file" / "cache"])
    for _ in range(2):
        code = as_in_a_new_process()
        code.order()
        assert code._compiler is None
        assert_walks(code.wait())
    assert capsys.readouterr().err.count("Set NUMBA_CACHE_DIR") == 1


def test_a_cache_that_can_only_be_read_is_used(folder, no_other_process, monkeypatch):
    as_in_a_new_process().wait()
    monkeypatch.setattr(cache, "_is_writable", lambda folder: False)
    assert_walks(as_in_a_new_process().if_ready())


def test_an_edit_to_any_compiled_source_gives_another_file(monkeypatch):
    before, read = as_in_a_new_process().file.name, Path.read_bytes
    for edited in ("tree.py", "endgame.py"):
        monkeypatch.setattr(Path, "read_bytes", lambda path, edited=edited: read(path) + b"#" * (path.name == edited))
        monkeypatch.setattr(cache, "_source_digest", cache._source_digest.__wrapped__)
        assert as_in_a_new_process().file.name != before
        monkeypatch.undo()


_FIRST_START = """
import os, sys, psutil
from mcts_viz import Search, load
result = Search(load("camping"), "tuned").run()
print(result.objective, *(child.pid for child in psutil.Process().children()), flush=True)
if sys.argv[1] == "dies":
    os._exit(1)
"""


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["ends", "dies"])
def test_a_first_start_does_not_wait_and_leaves_no_process(folder, ending):
    ended = subprocess.run([sys.executable, "-c", _FIRST_START, ending], capture_output=True, text=True)
    objective, *compilers = map(int, ended.stdout.split())
    assert (objective, len(compilers), ended.stderr) == (84, 1, "")

    def is_running():
        try:
            return psutil.Process(compilers[0]).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    assert ending == "dies" or not is_running()
    while is_running():
        time.sleep(0.02)
    assert not list(folder.glob("*.machine"))  # it was ended, and did not just finish


@pytest.mark.slow
def test_with_the_compiler_switched_off_the_run_is_the_same():
    arguments = command("solve", "feeder", "--iterations", 60, "--preset", "paper", "--json")
    ended = subprocess.run(arguments, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, check=True)
    printed, result = json.loads(ended.stdout), Search(load("feeder"), iterations=60).run()
    assert (printed["solution"], printed["nodes"], ended.stderr) == (list(result.solution), result.nodes, b"")
