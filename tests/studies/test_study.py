import csv
import signal
import subprocess
import sys
import time
from collections import Counter

import pytest

from benchmarks.servers import Server
from mcts_viz import Search, load
from mcts_viz.studies.plan import PAPER_VARIANTS, make_variants
from tests.conftest import TOUR, command

# Long enough to be killed midway.
LONG = ["correlated", "--variants", "2,4,6,8", "--seeds", 12, "--iterations", 20_000]


def rows_in(folder):
    with (folder / "runs.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def without_times(folder):
    return sorted(tuple(value for name, value in row.items() if name != "seconds") for row in rows_in(folder))


def wait_for_rows(folder, count, process):
    while not (folder / "runs.csv").exists() or (folder / "runs.csv").read_text().count("\n") <= count:
        assert process.poll() is None
        time.sleep(0.005)


@pytest.fixture(scope="module")
def local_results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    subprocess.run(command("study", *LONG, "--out", folder), check=True, capture_output=True)
    return without_times(folder)


def test_the_papers_numbering():
    on = {
        number: "".join(name[0] for name, state in switches.items() if state)
        for number, switches in PAPER_VARIANTS.items()
    }
    assert list(on.values()) == [
        "hbdp",
        "hbd",
        "hbp",
        "hb",
        "hdp",
        "hd",
        "hp",
        "h",
        "bdp",
        "bd",
        "bp",
        "b",
        "dp",
        "d",
        "p",
        "",
    ]


def test_variants_cross_their_axes():
    variants = make_variants(
        ["1", "5", "tuned-restarts"], ["ebp"], beam_width=[1, 10], iterations=[50], policy=["rank"]
    )
    assert [name for name, _ in variants] == [
        "1 w=1",
        "1 w=10",
        "5",
        "tuned-restarts w=1",
        "tuned-restarts w=10",
        "ebp",
    ]
    assert variants[3].settings.randomised and not variants[3].settings.restarts


def test_a_preset_keeps_its_policy_unless_told_otherwise():
    def policies(**axes):
        return [(name, settings.policy) for name, settings in make_variants(["classic", "16"], **axes)]

    assert policies() == [("classic", "ucb1"), ("16", "rank")]
    assert policies(policy=["ocba"]) == [("classic ocba", "ocba"), ("16", "ocba")]


def test_command_writes_a_row_per_run(cli, tmp_path):
    status, output, _ = cli(
        "study", "camping", "feeder", "--variants", "all", "--seeds", 2, "--iterations", 80, "--out", tmp_path
    )
    rows = rows_in(tmp_path)
    assert (
        status == 0 and len(rows) == 64 and "Variant 1" in output and "<table" in (tmp_path / "report.html").read_text()
    )
    for row in rows:
        result = Search(
            load(row["instance"]), "paper", iterations=80, seed=int(row["seed"]), **PAPER_VARIANTS[row["variant"]]
        ).run()
        assert row["objective"] == ("" if result.objective is None else str(result.objective))


@pytest.mark.slow
def test_resumes_after_a_kill_with_nothing_lost_or_doubled(cli, tmp_path, local_results):
    process = subprocess.Popen(command("study", *LONG, "--out", tmp_path))
    wait_for_rows(tmp_path, 5, process)
    process.send_signal(signal.SIGSTOP)
    assert "Another study is writing" in cli("study", *LONG, "--out", tmp_path)[2]
    process.kill()
    process.wait()
    before = (tmp_path / "runs.csv").read_text()
    assert before.count("\n") <= 48
    (tmp_path / "runs.csv").write_text(before + "correlated,8,11,16")

    assert cli("study", *LONG, "--out", tmp_path)[0] == 0
    assert (tmp_path / "runs.csv").read_text().startswith(before) and without_times(tmp_path) == local_results


def test_a_folder_is_never_mixed_with_another_study(cli, tmp_path):
    small = ["study", "camping", "--variants", "1", "--out", tmp_path]
    cli(*small, "--seeds", 1, "--iterations", 10)
    status, _, errors = cli(*small, "--seeds", 1, "--iterations", 11)
    assert status == 2 and "variant '1' was different" in errors
    assert cli(*small, "--seeds", 3, "--iterations", 10)[0] == 0 and len(rows_in(tmp_path)) == 3


@pytest.mark.slow
def test_dask_cluster_that_loses_a_worker_gives_the_local_results(tmp_path, local_results):
    dask = [sys.executable, "-m", "dask"]
    with Server(
        command=[
            *dask,
            "scheduler",
            "--host",
            "127.0.0.1",
            "--port",
            "0",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
    ) as scheduler:
        address = scheduler.url.rstrip("/")
        worker = [*dask, "worker", address, "--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        with Server(command=worker) as doomed, Server(command=worker):
            while scheduler.output.count("Register worker") < 2:
                time.sleep(0.05)
            process = subprocess.Popen(command("study", *LONG, "--out", tmp_path, "--scheduler", address))
            wait_for_rows(tmp_path, 8, process)
            doomed.kill()
            assert len(rows_in(tmp_path)) < 48
            assert process.wait(timeout=180) == 0
    assert without_times(tmp_path) == local_results


@pytest.mark.slow
def test_own_problem_runs_in_worker_processes(cli, tmp_path):
    for name, workers in (("many", 2), ("one", 1)):
        arguments = ["--problem", TOUR, "--variants", "1,9", "--seeds", 2, "--iterations", 20, "--baselines", "greedy"]
        assert cli("study", *arguments, "--workers", workers, "--out", tmp_path / name)[0] == 0
    assert without_times(tmp_path / "many") == without_times(tmp_path / "one")
    assert Counter(row["variant"] for row in rows_in(tmp_path / "one")) == {"1": 2, "9": 2, "greedy": 1}
