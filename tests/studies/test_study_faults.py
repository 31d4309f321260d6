"""A study whose disk, lock, time limit or cluster lets it down."""

import errno
import fcntl
import json
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from benchmarks.servers import Server
from mcts_viz import InputError, load
from mcts_viz.studies import folder
from mcts_viz.studies.plan import Plan, make_variants
from tests.cli.test_output import room_for
from tests.conftest import command

from .test_study import rows_in, without_times


def exact_rows(path):
    return [row for row in rows_in(path) if row["variant"] == "exact"]


def test_more_time_repeats_only_the_unproven_exact_runs(cli, tmp_path):
    def study(seconds, *instances):
        flags = ["--variants", 1, "--seeds", 1, "--iterations", 5, "--baselines", "exact", "--exact-seconds", seconds]
        assert cli("study", *instances, *flags, "--out", tmp_path)[0] == 0
        return {(row["instance"], row["variant"]): row for row in rows_in(tmp_path)}

    first = study(0.001, "feeder", "coaster")
    assert [row["proven_optimal"] for row in exact_rows(tmp_path)] == ["false", "false"]
    assert study(0.001, "feeder", "coaster") == first

    second = study(100, "coaster")
    assert len(rows_in(tmp_path)) == 4 and [key for key in first if second[key] != first[key]] == [("coaster", "exact")]
    assert second["coaster", "exact"]["proven_optimal"] == "true"
    assert json.loads((tmp_path / "study.json").read_text())["exact_seconds"] == {"feeder": 0.001, "coaster": 100}
    assert study(200, "coaster") == second

    # The longer limit for one instance says nothing about the other.
    assert study(0.01, "feeder")["feeder", "exact"] != first["feeder", "exact"]


@pytest.mark.parametrize(
    ("objective", "seconds", "is_repeated"), [("", 10, True), ("78", 0.5, True), ("78", 10.01, False)]
)
def test_an_older_folder_without_the_limit_resumes(cli, tmp_path, objective, seconds, is_repeated):
    arguments = ["study", "camping", "--variants", 1, "--seeds", 1, "--out", tmp_path]
    cli(*arguments)
    with (tmp_path / "runs.csv").open("a") as file:
        file.write(f"camping,exact,,{objective},87,false,0,0,{seconds},\n")
    assert cli(*arguments, "--baselines", "exact")[0] == 0
    assert [row["objective"] for row in exact_rows(tmp_path)] == ["84" if is_repeated else objective]


def test_a_full_disk_keeps_whole_rows_and_the_study_resumes(cli, tmp_path):
    arguments = ["study", "camping", "--variants", 1, "--seeds", 120, "--iterations", 20, "--out"]
    cli(*arguments, tmp_path / "roomy")
    with room_for(4_000):
        status, _, errors = cli(*arguments, tmp_path / "tight")
    assert (status, errors.count("\n")) == (2, 1) and "runs.csv cannot be written: file too large" in errors
    kept = without_times(tmp_path / "tight")
    assert 10 < len(kept) < 120 and set(kept) < set(without_times(tmp_path / "roomy"))
    assert cli(*arguments, tmp_path / "tight")[0] == 0
    assert without_times(tmp_path / "tight") == without_times(tmp_path / "roomy")


def test_the_lock_on_windows(monkeypatch, tmp_path):
    """The stand-in acts as msvcrt is documented to: a lock belongs to a handle, and a second gets EACCES."""

    def locking(handle, mode, length):
        assert (mode, length, os.lseek(handle, 0, os.SEEK_CUR)) == (2, 1, 0)
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise PermissionError(errno.EACCES, "Permission denied") from None

    monkeypatch.setattr(folder, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setitem(sys.modules, "fcntl", None)
    plan = Plan({"camping": load("camping")}, make_variants(["1"]), 1)
    for _ in range(2):
        with (
            folder.open_folder(tmp_path, plan),
            pytest.raises(InputError, match="Another study is writing"),
            folder.open_folder(tmp_path, plan),
        ):
            pass


@pytest.mark.slow
def test_a_scheduler_without_workers_is_reported_and_so_is_its_loss(tmp_path):
    flags = "scheduler --host 127.0.0.1 --port 0 --no-dashboard --dashboard-address 127.0.0.1:0"
    with Server(command=[sys.executable, "-m", "dask", *flags.split()]) as scheduler:
        address = scheduler.url.rstrip("/")
        arguments = command("study", "camping", "--out", tmp_path, "--scheduler", address)
        process = subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True)
        assert f"no workers. Waiting for one: start it with `dask worker {address}`" in process.stderr.readline()
    errors = process.communicate(timeout=120)[1]
    assert (process.returncode, errors.count("\n")) == (2, 1) and f"at {address} no longer answers" in errors
