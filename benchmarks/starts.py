"""A first start, with no compiled engine in the cache, against a later one."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from .browsers import launch
from .servers import ROOT, Server
from .tables import show

Environment = dict[str, str]
Start = Callable[[Environment], float]

_REPEATS = 5
_COMMANDS = (
    "--help",
    "solve camping",
    "solve feeder",
    "solve --problem examples/tour.py:Tour",
    "solve tic-tac-toe",  # it spends its whole budget, and so waits for the compiler
)
_COMPILE_ALL = "from mcts_viz.registry.warmup import warm_up; warm_up()"


def _with_cache(folder: str) -> Environment:
    return os.environ | {"NUMBA_CACHE_DIR": folder}


def _command(arguments: list[str], environment: Environment) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "mcts_viz", *arguments]
    subprocess.run(command, check=True, capture_output=True, env=environment, cwd=ROOT)
    return time.perf_counter() - started


def _first_page(browser: Browser, environment: Environment) -> float:
    """From starting the server until the tree is drawn."""
    with browser.new_context() as context:
        page = context.new_page()
        started = time.perf_counter()
        with Server(env=environment) as server:
            page.goto(server.url)
            page.wait_for_selector("#page[data-busy=false]")
            page.wait_for_selector("#tree .main-svg")
            return time.perf_counter() - started


def _row(name: str, start: Start, full_cache: str) -> list[str]:
    """The two take turns, so that a busy moment of the machine falls on both."""
    firsts = []
    laters = []
    for _ in range(_REPEATS):
        with tempfile.TemporaryDirectory() as empty_cache:
            firsts.append(start(_with_cache(empty_cache)))
        laters.append(start(_with_cache(full_cache)))
    first = median(firsts)
    later = median(laters)
    return [name, f"{first:.2f}", f"{later:.2f}", f"{first / later:.2f}×"]


def main() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as full_cache:
        subprocess.run([sys.executable, "-c", _COMPILE_ALL], check=True, env=_with_cache(full_cache))
        starts: dict[str, Start] = {"`serve`, until the tree is drawn": partial(_first_page, launch(playwright))}
        for command in _COMMANDS:
            starts[f"`{command}`"] = partial(_command, command.split())
        rows = (_row(name, start, full_cache) for name, start in starts.items())
        show("First and later starts", ["command", "empty cache, s", "later, s", "ratio"], rows)


if __name__ == "__main__":
    main()
