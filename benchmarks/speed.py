"""Iterations a second, memory, reading and a study's wall time."""

import multiprocessing
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import psutil

from mcts_viz import Search, generate, load
from mcts_viz.formats.documents.instances import to_csv
from mcts_viz.formats.documents.links import instance_text
from mcts_viz.search.storage import bytes_per_node
from mcts_viz.web.explore.frames import explore_frame
from mcts_viz.web.explore.session import Session
from mcts_viz.web.parts import Screen
from mcts_viz.web.state import ServerState

from .tables import show


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def _rate(problem: Any, iterations: int, preset: str = "paper", **options: Any) -> float:
    """By the wall clock, the best of three."""
    searches = [Search(problem, preset, iterations=iterations, **options) for _ in range(3)]
    rates = []
    for search in searches:
        seconds = timed(search.run)
        rates.append(search.iteration / seconds)
    return max(rates)


def _memory(problem: Any, iterations: int) -> str:
    search = Search(problem, iterations=iterations)
    before = psutil.Process().memory_info().rss
    nodes = search.run().nodes
    return f"{bytes_per_node(search._engine)} ({(psutil.Process().memory_info().rss - before) / nodes:.0f})"


def throughput() -> None:
    cases = [
        ("ship", 200, 100_000),
        ("ship", 2_000, 100_000),
        ("exponential", 300, 300_000),
        ("exponential", 3_000, 300_000),
    ]

    def rows() -> Iterator[list[str]]:
        for kind, size, iterations in cases:
            # The first instance on which the paper's search gets anywhere.
            problems = (generate(kind, size, cranes=10, seed=seed) for seed in range(100))
            problem = next(problem for problem in problems if Search(problem, iterations=1).step().rollout.feasible)  # type: ignore[union-attr]
            plain, recorded = _rate(problem, iterations), _rate(problem, iterations, record=True)
            # In a fresh process, where no freed memory is there to be reused.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                memory = pool.submit(_memory, problem, iterations).result()
            uncompiled = _rate(problem, 30, compiled=False)
            yield [
                problem.size_label().partition(", capacity")[0],
                f"{plain:,.0f}",
                f"{plain / recorded:.2f}×",
                f"{uncompiled:,.0f}",
                memory,
            ]

    headings = [
        "instance",
        "iterations/s",
        "time when recording",
        "uncompiled, first 30",
        "bytes a node (growth of the process)",
    ]
    show("Throughput of the paper preset", headings, rows())


def growth() -> None:
    def rows() -> Iterator[list[str]]:
        for kind, size in (("ship", 3_000), ("ship", 30_000), ("spanner", 50_000), ("spanner", 500_000)):
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "instance.csv")
                path.write_text(to_csv(generate(kind, size, cranes=4, seed=1)))
                reading, problem = timed(lambda: load(path)), load(path)  # noqa: B023
                megabytes = path.stat().st_size / 1e6
            yield [
                problem.size_label().partition(", capacity")[0],
                f"{megabytes:.2f}",
                f"{reading:.3f}",
                f"{1000 * _step_seconds(problem):.0f}",
            ]

    show(
        "At the paper's largest sizes, and at ten times those",
        ["instance", "CSV, MB", "reading, s", "a step on the server, ms"],
        rows(),
    )


def _step_seconds(problem: Any) -> float:
    state = ServerState()
    view = state.view_of(state.add(instance_text(problem), problem))
    frames = [Session(state, view.replace(position=position), float("inf")) for position in range(80, 101)]
    return sum([timed(lambda: explore_frame(session, Screen())) for session in frames][1:]) / 20  # noqa: B023


def study() -> None:
    arguments = ["study", "container-ship", "--variants", "all", "--seeds", "25", "--iterations", "2000"]
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "mcts_viz", *arguments, "--out", f"{folder}/study"]
        seconds = timed(lambda: subprocess.run(command, check=True, capture_output=True))
    row = ["16 variants × 25 seeds × 2,000 iterations, 23 bays", f"{seconds:.1f}"]
    show("A study, start to finish", ["study", "seconds"], [row])
