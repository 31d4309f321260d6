import gc
import os
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
TOUR = f"{ROOT / 'examples' / 'tour.py'}:Tour"
HOSTILE_NAMES = ["<img src=x onerror=alert(1)>", "[a](b)", "=1+1", "</script><b>x</b>"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    if item.path.is_relative_to(ROOT / "tests" / "web" / "browser"):
        item.add_marker("browser")


def pytest_collection_finish():
    # Or each full collection would walk all that the tests have imported.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def quick_starts():
    """For the processes that tests begin."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT / "tests" / "quick_start"), prepend=os.pathsep)
        patch.setenv("OPENBLAS_NUM_THREADS", "1")  # NumPy's idle threads would spin for a while
        yield


def command(*arguments):
    return [sys.executable, "-m", "mcts_viz", *map(str, arguments)]


@pytest.fixture
def cli(capsys):
    """Runs the command in this process; returns its exit status, output and errors."""
    from mcts_viz.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return ended.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def ticking(monkeypatch):
    """Stands in for the clock. Each look moves it on by a seeded, uneven step, so a second is about 100 looks."""
    steps = random.Random(1)
    now = 0.0

    def look():
        nonlocal now
        now += steps.uniform(0.001, 0.02)
        return now

    monkeypatch.setattr(time, "perf_counter", look)


def run_command(*arguments, **options):
    return subprocess.run(command(*arguments), capture_output=True, text=True, timeout=200, env=os.environ, **options)
