"""Numba's cache and switches in a bad state. Only the smallest compiled function is compiled anew."""

import json
import os
import subprocess
from functools import cache

import numba
import pytest

from mcts_viz import Search, load
from mcts_viz.registry.warmup import warm_up
from mcts_viz.search.engine.compiling import jit
from tests.cli.test_output import room_for
from tests.conftest import command

KNAPSACK = load("camping")


@pytest.fixture
def start(monkeypatch, tmp_path):
    """Calls compiled code as a new process would, with tmp_path as the only cache. Says whether it had to compile."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_LOCATOR_CLASSES", "UserProvidedCacheLocator")

    def call():
        monkeypatch.setattr(jit, "_dispatcher", cache(jit._dispatcher.__wrapped__))
        monkeypatch.setattr(jit, "uncached", set())
        compilations = []
        with jit.on_compiling(lambda: compilations.append(1)):
            state = KNAPSACK.state_after((1, 0, 1))
        assert state.tolist() == KNAPSACK.state_after((1, 0, 1), compile=False).tolist()
        return bool(compilations)

    return call


def test_a_damaged_cache_is_compiled_again_and_mended(start, tmp_path):
    assert (start(), start()) == (True, False)
    for pattern in ("*.nbi", "*.nbc"):
        for damage in (lambda data: b"", lambda data: data[: len(data) // 2], lambda data: bytes(len(data))):
            (file,) = tmp_path.rglob(pattern)
            file.write_bytes(damage(file.read_bytes()))
            assert (start(), start()) == (True, False) and not jit.uncached


def test_a_full_disk_costs_only_the_cache(start):
    with room_for(100):
        assert start() and jit.uncached
    assert (start(), start()) == (True, False)


def test_without_a_writable_folder_there_is_no_cache(start, monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert start() and jit.uncached


def test_the_user_is_told_once_how_to_get_a_cache(monkeypatch, capsys):
    monkeypatch.setattr(jit, "uncached", {"advance"})
    warm_up()
    assert capsys.readouterr().err.count("Set NUMBA_CACHE_DIR") == 1


def test_with_the_compiler_switched_off_the_run_is_the_same():
    arguments = command("solve", "feeder", "--iterations", 60, "--preset", "paper", "--json")
    ended = subprocess.run(arguments, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, check=True)
    printed, result = json.loads(ended.stdout), Search(load("feeder"), iterations=60).run()
    assert (printed["solution"], printed["nodes"], ended.stderr) == (list(result.solution), result.nodes, b"")
