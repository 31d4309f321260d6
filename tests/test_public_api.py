"""The public API as an editor or a type checker sees it."""

import ast
import dataclasses
import enum
import inspect
import subprocess
import sys
from typing import SupportsFloat, SupportsIndex, get_args, get_type_hints

import numpy as np
import pytest

import mcts_viz
from mcts_viz import Game, InputError, Search, SelectionFormula, Settings, StatesAndMoves, VariablesAndDomains
from mcts_viz.formats.loading import HintKeywords
from mcts_viz.formats.reading.report import Hints
from mcts_viz.search.engine.switches import SWITCHES
from mcts_viz.search.settings import Changes

from .conftest import FIXTURES, ROOT

# For each type of a field of Settings, the types that its keyword may have.
KEYWORD_TYPES = {
    bool: [bool | np.bool_],
    int: [SupportsIndex, SupportsIndex | float],
    float: [SupportsFloat],
    float | None: [SupportsFloat | None],
    str: [str | SelectionFormula],
}


def test_the_three_lists_of_public_names_agree():
    tree = ast.parse((ROOT / "mcts_viz" / "__init__.py").read_text("utf-8"))
    for_editors = next(node for node in tree.body if isinstance(node, ast.If))
    imported = {}
    for statement in for_editors.body:
        for alias in statement.names:
            imported[alias.name] = f".{statement.module or alias.name}"

    assert imported == mcts_viz._HOMES | {"views": ".views"}
    assert sorted(mcts_viz.__all__) == sorted([*imported, "__version__"])
    assert [name for name in mcts_viz.__all__ if not hasattr(mcts_viz, name)] == []


def public_things():
    things = {name: getattr(mcts_viz, name) for name in mcts_viz.__all__ if name != "__version__"}
    things |= {name: getattr(mcts_viz.views, name) for name in mcts_viz.views.__all__}
    for owner in (Search, Settings):
        for name, method in inspect.getmembers(owner, inspect.isroutine):
            if not name.startswith("_") and method.__module__.startswith("mcts_viz"):
                things[f"{owner.__name__}.{name}"] = method
    return things


def arguments_of(thing):
    if inspect.isclass(thing) and issubclass(thing, enum.Enum | Exception):
        return []
    if inspect.ismodule(thing):
        return []
    # A class's own signature may be that of its __new__, which takes anything.
    is_wrapper = thing is mcts_viz.CustomProblem
    parameters = inspect.signature(thing.__init__ if is_wrapper else thing).parameters
    return [name for name in parameters if name not in ("self", "args", "kwargs")]


def test_every_public_name_has_a_docstring_that_names_its_arguments():
    things = public_things()
    assert {"Knapsack", "Search.run", "Settings.preset", "tree_figure"} <= set(things)
    assert set(SWITCHES) < set(arguments_of(Settings))
    for name, thing in things.items():
        assert thing.__doc__, name
        assert [argument for argument in arguments_of(thing) if f"`{argument}`" not in thing.__doc__] == [], name


def test_the_keywords_of_a_search_are_the_fields_of_its_settings():
    keywords = get_type_hints(Changes)
    assert set(keywords) == set(Settings.model_fields) > set(SWITCHES)
    assert not Changes.__required_keys__
    for name, field in Settings.model_fields.items():
        assert keywords[name] in KEYWORD_TYPES[field.annotation], name


def test_the_keywords_of_load_are_the_hints():
    keywords = get_type_hints(HintKeywords)
    hints = dataclasses.fields(Hints)
    assert set(keywords) == {hint.name for hint in hints}
    assert not HintKeywords.__required_keys__
    for hint in hints:
        assert set(get_args(hint.type)) <= set(get_args(keywords[hint.name])), hint.name


def test_mypy_passes_a_good_program_and_finds_each_mistake_in_a_bad_one():
    programs = [FIXTURES / "typed" / "good.py", FIXTURES / "typed" / "bad.py"]
    command = [sys.executable, "-m", "mypy", "--warn-unused-ignores", *programs]
    checked = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert checked.stdout == "Success: no issues found in 2 source files\n"


class TakeAway(Game[tuple[int, int], int]):
    """Take one or two of five sticks, and win with the last. Leaving three wins."""

    def start(self):
        return 5, 0

    def player(self, state):
        return state[1]

    def moves(self, state):
        return [taken for taken in (1, 2) if taken <= state[0]]

    def play(self, state, move):
        return state[0] - move, 1 - state[1]

    def objective(self, state):
        return state[1]


class Digits(VariablesAndDomains[str, int]):
    variables = ("tens", "ones")

    def domain(self, variable):
        return [7, 3, 5]

    def objective(self, solution):
        return 10 * solution[0] + solution[1]


def test_a_class_may_inherit_from_its_protocol():
    assert Search(TakeAway(), iterations=300, compiled=False).run().move == 2
    assert Search(Digits(), "classic", iterations=50, compiled=False).run().objective == 33


def test_a_method_that_is_only_inherited_from_the_protocol_is_named():
    class Unfinished(StatesAndMoves):
        def start(self):
            return 0

        def mooves(self, state):
            return []

    with pytest.raises(InputError, match=r"Unfinished has no `moves`\. Is `mooves` misspelt"):
        Search(Unfinished())
