"""What a command imports before it works, and Ctrl-C meanwhile."""

import dataclasses
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import get_args

import pytest

from mcts_viz.cli.front import names
from mcts_viz.cli.front.commands import PhaseName
from mcts_viz.cli.front.options import ReadingFlags
from mcts_viz.formats.reading.report import Hints
from mcts_viz.formats.tables import table_formats
from mcts_viz.registry.baselines import all_methods
from mcts_viz.registry.generators import generators
from mcts_viz.search.engine.policies import GAME_POLICIES, OPTIMISATION_POLICIES
from mcts_viz.search.settings import current_presets
from mcts_viz.search.snapshot import Phase
from tests.conftest import ROOT, TOUR

PAGES = {"dash", "flask", "plotly"}
HEAVY = {"numpy", "numba", "scipy", "jinja2", *PAGES}
COMMANDS = ["serve", "solve", "study", "export", "generate", "check", "site", "worksheet"]

_AS_A_COMMAND = 'import runpy; runpy.run_module("mcts_viz", run_name="__main__")'
_AS_APP_PY = 'import runpy; runpy.run_path("app.py", run_name="__main__")'
_LIST_MODULES_AT_EXIT = """
import atexit, json, sys
atexit.register(lambda: print(json.dumps(list(sys.modules))))
"""
_LIST_MODULES_AT_RESTART = """
import json, os, sys
def restart(*details):
    print("restart", json.dumps(list(sys.modules)), sep="\\n")
    sys.exit(0)
os.execve = restart
"""
# As NumPy does when it is interrupted while its compiled part loads.
_PRESS_CTRL_C_IN_AN_IMPORT = """
import signal, sys
signal.signal(signal.SIGINT, signal.{handler})
class Presser:
    def find_spec(self, name, *details):
        if name == {module!r}:
            sys.meta_path.remove(self)
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("the installation is broken") from None
sys.meta_path.insert(0, Presser())
"""


def python(code, *arguments):
    environment = os.environ | {"PYTHONHASHSEED": "random", "NUMBA_DISABLE_JIT": "1"}
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=100)


def output_and_modules(code, *arguments):
    ended = python(code, *arguments)
    assert ended.returncode == 0, ended.stderr
    *output, modules = ended.stdout.splitlines()
    return "\n".join(output), set(json.loads(modules))


@pytest.mark.parametrize(
    ("program", "arguments", "expected"),
    [
        (_AS_A_COMMAND, "--version", "mcts-viz "),
        (_AS_A_COMMAND, "--help", "worksheet"),
        (_AS_APP_PY, "--version", "mcts-viz "),
        (_AS_APP_PY, "--help", "--port"),
    ],
    ids=["version", "help", "app.py version", "app.py help"],
)
def test_help_and_version_import_nothing_heavy(program, arguments, expected):
    output, modules = output_and_modules(_LIST_MODULES_AT_EXIT + program, arguments)
    assert expected in output
    assert modules & HEAVY == set()


def test_no_commands_help_imports_anything_heavy():
    each_help = f"""
from contextlib import suppress
from mcts_viz.cli import main
for name in {COMMANDS}:
    with suppress(SystemExit):
        main([name, "--help"])
"""
    output, modules = output_and_modules(_LIST_MODULES_AT_EXIT + each_help)
    assert [name for name in COMMANDS if f"mcts-viz {name} " not in output] == []
    assert modules & HEAVY == set()


@pytest.mark.slow
def test_solve_imports_nothing_of_the_pages():
    output, modules = output_and_modules(_LIST_MODULES_AT_EXIT + _AS_A_COMMAND, "solve", "camping", "--iterations", "5")
    assert "nodes" in output
    assert modules & {"mcts_viz.web", *PAGES} == set()


def test_the_restart_for_a_users_code_comes_before_the_imports():
    output, modules = output_and_modules(_LIST_MODULES_AT_RESTART + _AS_A_COMMAND, "check", TOUR)
    assert output == "restart"
    assert modules & {"typer", *HEAVY} == set()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "arguments"),
    [("typer", "--help"), ("pydantic", "solve camping"), ("numpy", "solve camping"), ("dash", "serve --port 0")],
)
def test_ctrl_c_during_the_imports_ends_quietly(module, arguments):
    pressing = _PRESS_CTRL_C_IN_AN_IMPORT.format(module=module, handler="default_int_handler")
    ended = python(pressing + _AS_A_COMMAND, *arguments.split())
    assert (ended.returncode, ended.stdout, ended.stderr) == (130, "", "")


def test_a_command_that_was_told_to_ignore_ctrl_c_does_so_during_the_imports():
    pressing = _PRESS_CTRL_C_IN_AN_IMPORT.format(module="typer", handler="SIG_IGN")
    ended = python(pressing + _AS_A_COMMAND, "--version")
    assert (ended.returncode, ended.stdout.split()[0]) == (0, "mcts-viz")


def test_a_command_runs_in_a_thread_which_cannot_hear_ctrl_c(cli):
    with ThreadPoolExecutor() as threads:
        status, output, _ = threads.submit(cli, "generate", "ship").result()
    assert status == 0
    assert "cranes" in json.loads(output)


def test_the_help_lists_the_names_that_there_are():
    assert list(names.PRESETS) == list(current_presets())
    assert list(names.OPTIMISATION_POLICIES) == list(OPTIMISATION_POLICIES)
    assert list(names.GAME_POLICIES) == GAME_POLICIES
    assert list(names.BASELINES) == list(all_methods())
    assert list(names.GENERATORS) == list(generators())
    assert list(names.TABLE_FORMATS) == list(table_formats())
    assert list(get_args(PhaseName)) == list(Phase)


def test_every_hint_is_a_flag():
    assert dataclasses.asdict(ReadingFlags()) == dataclasses.asdict(Hints())
