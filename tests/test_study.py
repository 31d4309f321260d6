import csv
import signal
import subprocess
import sys
import time
from collections import Counter

import numpy as np
import pytest
from scipy.stats import wilcoxon

from benchmarks.servers import Server
from mcts_viz import Search, load
from mcts_viz.study.plan import PAPER_VARIANTS, Plan, make_variants
from mcts_viz.study.runs import Run
from mcts_viz.study.statistics import Analysis, holm, one_sided_p
from mcts_viz.views.study import conclusion

from .conftest import TOUR, command

# Long enough to be killed midway.
LONG = ["correlated", "--variants", "2,4,6,8", "--seeds", 12, "--iterations", 60_000]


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
            load(row["instance"]), iterations=80, seed=int(row["seed"]), **PAPER_VARIANTS[row["variant"]]
        ).run()
        assert row["objective"] == ("" if result.objective is None else str(result.objective))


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


def test_own_problem_runs_in_worker_processes(cli, tmp_path):
    for name, workers in (("many", 2), ("one", 1)):
        arguments = ["--problem", TOUR, "--variants", "1,9", "--seeds", 2, "--iterations", 20, "--baselines", "greedy"]
        assert cli("study", *arguments, "--workers", workers, "--out", tmp_path / name)[0] == 0
    assert without_times(tmp_path / "many") == without_times(tmp_path / "one")
    assert Counter(row["variant"] for row in rows_in(tmp_path / "one")) == {"1": 2, "9": 2, "greedy": 1}


def analysis_of(**objectives):
    """Makespans per seed, against a bound of 100."""
    names = [name.removeprefix("v") for name in objectives]
    plan = Plan({"ship": load("small-ship")}, make_variants(names), len(next(iter(objectives.values()))))
    runs = [
        Run("ship", name, seed, value, 100, False, 9, 9, 0.0, ((3, value),) if value else ())
        for name, values in zip(names, objectives.values(), strict=True)
        for seed, value in enumerate(values)
    ]
    return Analysis(plan, runs)


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.5]) == pytest.approx([0.04, 0.09, 0.09, 0.5])


def test_tests_are_paired_one_sided_and_corrected():
    first, worse, better = [101, 105, 103, 108, 102, 104, 107, 106], [103, 109, 104, 115, 107, 110, 110, 114], [100] * 8
    analysis = analysis_of(v1=first, v2=worse, v3=better)
    rows = analysis.rows
    assert (
        rows[1].test.p == pytest.approx(2 * wilcoxon(first, worse, alternative="less").pvalue)
        and rows[1].test.wins == 8
    )
    assert rows[2].test.p == 1 and (rows[0].mean, rows[0].gap) == (104.5, 4.5)
    assert "Variant 3 has the lowest mean gap" in conclusion(analysis) and "do not show that it beats 3" in conclusion(
        analysis
    )


def test_all_tied_samples():
    assert one_sided_p(np.zeros(6)) == 1
    assert "tie in every run" in conclusion(analysis_of(v1=[110] * 5, v2=[110] * 5))


def test_runs_without_a_solution_are_counted_not_averaged_away():
    analysis = analysis_of(v1=[150, 150, 150], v9=[101, None, None])
    row, (effect,) = analysis.rows[1], analysis.effects
    assert (row.infeasible, row.mean, row.gap, row.shared_gap) == (2, None, None, 1)
    assert (row.test.wins, row.test.losses) == (2, 1)
    assert (effect.switch, effect.gain, effect.infeasible_on, effect.infeasible_off) == ("heuristic", -49, 0, 2)
    assert analysis.convergence("9", [1, 5]).tolist() == [[np.inf, 1], [np.inf, np.inf], [np.inf, np.inf]]
