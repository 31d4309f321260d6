"""Files, pipes and terminals that refuse, and what the command says about itself."""

import errno
import io
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import pytest

from mcts_viz import InputError, load
from mcts_viz.files import replace_file
from tests.conftest import ROOT, command

NOBODY = 65534


@contextmanager
def room_for(size):
    """No file can grow past this size, as on a disk that fills up."""
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        # Python would keep a cut-off .pyc of any module that it first imports meanwhile.
        with mock.patch.object(sys, "dont_write_bytecode", True):
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@contextmanager
def without_privileges():
    """Root may write anywhere."""
    user = os.geteuid()
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)


@pytest.fixture
def read_only_folder():
    """With one file that may be written and one that may not. Not in tmp_path, which only its owner can enter."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, mode in (("open.json", 0o666), ("shut.json", 0o444)):
            (folder / file).write_text("precious")
            (folder / file).chmod(mode)
        folder.chmod(0o555)
        yield folder


@pytest.mark.parametrize("arguments", ["generate ship -o", "solve camping --save", "export camping -o"])
def test_a_failed_write_leaves_the_old_file(cli, tmp_path, arguments):
    assert cli(*arguments.split(), tmp_path / "kept.json")[0] == 0
    before = (tmp_path / "kept.json").read_bytes()
    with room_for(100):
        status, _, errors = cli(*arguments.split(), tmp_path / "kept.json", "--seed", 7)
    assert (status, errors) == (2, f"Error: {tmp_path / 'kept.json'} cannot be written: file too large.\n")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"kept.json": before}


def test_replacing_keeps_links_and_modes(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    replace_file(link, b"new")
    assert link.is_symlink() and real.read_text() == "new" and real.stat().st_mode & 0o777 == 0o640


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        replace_file(tmp_path / "pipe", b"through")
        assert reader.read() == b"through" and (tmp_path / "pipe").is_fifo()


def test_a_writable_file_in_a_read_only_folder(read_only_folder):
    path = read_only_folder / "open.json"
    with without_privileges():
        with room_for(20), pytest.raises(InputError, match="file too large"):
            replace_file(path, b"x" * 30)
        assert path.read_text() == "precious"
        for content in (b"longer than before", b"short"):
            replace_file(path, content)
            assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ("solve camping --save", "new.json"),
        ("solve camping --save", "shut.json"),
        ("generate ship -o", "new.json"),
        ("study camping --variants 1 --seeds 1 --out", "."),
    ],
)
def test_a_read_only_place_is_refused_before_the_work(cli, tmp_path, monkeypatch, read_only_folder, arguments, name):
    # The checkout itself may be out of that user's reach.
    cli(*arguments.split(), tmp_path / "modules-are-loaded")
    problems = [load("camping")]
    monkeypatch.setattr("mcts_viz.cli.shared.load_problems", lambda files, hints: problems)
    with without_privileges():
        status, output, errors = cli(*arguments.split(), read_only_folder / name)
    assert (status, output) == (2, "")
    assert errors == f"Error: {read_only_folder / name} cannot be written: permission denied.\n"
    assert (read_only_folder / "shut.json").read_text() == "precious"


@pytest.mark.slow
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk():
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run(command("check", f"{ROOT}/examples/tour.py:Tour"), stdout=full, stderr=subprocess.PIPE)
    assert (ended.returncode, ended.stderr) == (2, b"Error: The output cannot be written: no space left on device.\n")


@pytest.mark.slow
@pytest.mark.parametrize("arguments", ["--version", "solve camping --save run.json"])
def test_a_closed_pipe_ends_quietly_and_the_run_is_still_saved(tmp_path, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [tmp_path / word if word == "run.json" else word for word in arguments.split()]
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    ended = subprocess.run(command(*arguments), stdout=writer, stderr=subprocess.PIPE, env=buffered)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (1, b"")
    assert (tmp_path / "run.json").exists() == ("--save" in arguments)


def test_a_closed_pipe_as_windows_reports_it(cli, monkeypatch):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Closed())
        patch.setattr(sys, "platform", "win32")
        assert cli("--version") == (1, "", "")


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932", "ascii", "utf-8"])
def test_redirected_json_is_utf_8_under_any_code_page(cli, monkeypatch, tmp_path, encoding):
    name = "café 表 🎒.in"
    (tmp_path / name).write_text("3 5\n1 2\n3 4\n2 2\n")
    redirected = io.TextIOWrapper(io.BytesIO(), encoding)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", redirected)
        assert cli("solve", tmp_path / name, "--json")[0] == 0
    assert json.loads(redirected.buffer.getvalue().decode("utf-8"))["name"] == name


@pytest.mark.parametrize("name", ["", "serve", "solve", "study", "export", "generate", "check"])
def test_help_shows_no_python_types(cli, name):
    status, output, _ = cli(*name.split(), "--help")
    assert status == 0 and "--help" in output and re.findall(r"<\w[^>]*>|\[[^\]]*[<>]=", output) == []


def test_help_names_what_an_option_takes(cli):
    assert re.search(r"--port +PORT ", cli("serve", "--help")[1])


def test_version_is_the_one_that_the_build_reads(cli):
    from hatchling.builders.wheel import WheelBuilder

    assert cli("--version") == (0, f"mcts-viz {WheelBuilder(str(ROOT)).metadata.version}\n", "")
