"""textbook.py keeps what its first lines promise."""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest

from mcts_viz import textbook
from tests.conftest import ROOT
from tests.problems.states import Change, Queue, best_below

from .plain import Duel, Maze
from .test_same_tree import assert_same_run
from .twin import CLASSIC, nodes_of

SOURCE = Path(textbook.__file__).read_text("utf-8")
MARKS = ("heuristic", "domain_reduction", "pruning", "beam", "rank", "lottery", "strict")
PLAIN_UCT = {"domain_reduction": False}


def without(*marks):
    """The module as a student reads it who skips each line with such a mark, and its block."""
    kept = []
    skipping_below = None
    for line in SOURCE.splitlines():
        indent = len(line) - len(line.lstrip())
        if skipping_below is not None and (not line or indent > skipping_below):
            continue
        skipping_below = indent if line.endswith(tuple(f"  # {mark}" for mark in marks)) else None
        if skipping_below is None:
            kept.append(line)
    names = {"__name__": "shortened"}
    exec("\n".join(kept), names)
    return SimpleNamespace(**names)


def trees(module, **keywords):
    grown = []
    for problem in (Maze(0), Maze(5), Maze(7), Duel(1)):
        root = module.MCTS(problem, random=Random(1), beam_width=2, **keywords).run(40)
        grown.append([(node.state, node.visits, node.total, node.closed) for node in nodes_of(root)])
    return grown


@pytest.mark.parametrize("mark", MARKS)
def test_the_lines_with_a_mark_are_just_what_its_switch_adds(mark):
    switched_on = PLAIN_UCT | {mark: True}
    assert trees(without(mark), **switched_on) == trees(textbook, **PLAIN_UCT) != trees(textbook, **switched_on)


def test_without_any_marked_line_it_builds_the_engines_classic_tree_and_gives_up_no_solution():
    unmarked = without(*MARKS)
    for problem in (Change(), Maze(5), Maze(7), Duel(1)):
        assert_same_run(problem, problem, CLASSIC.replace(domain_reduction=False, iterations=40), unmarked)

    change = Change()
    root = unmarked.MCTS(change, random=Random(1)).run(100)
    closed = [node for node in nodes_of(root) if node.closed]
    assert closed and not any(has_solution(change, node.state) for node in closed)


def has_solution(problem, state):
    moves = list(problem.moves(state))
    if not moves:
        return problem.objective(state) is not None
    return any(has_solution(problem, problem.play(state, move)) for move in moves)


class Dice:
    """Pick 1, 2 or 3, twice. The result is the sum."""

    def __init__(self, **members):
        vars(self).update(members)

    def start(self):
        return ()

    def moves(self, picks):
        return [1, 2, 3] if len(picks) < 2 else []

    def play(self, picks, pick):
        return (*picks, pick)

    def objective(self, picks):
        return sum(picks)


@pytest.mark.parametrize(("spelling", "best"), [("maximise", 6), ("maximize", 6), ("neither", 2)])
def test_maximise_may_be_spelt_either_way(spelling, best):
    search = textbook.MCTS(Dice(**{spelling: True}), random=Random(1))
    search.run(200)
    assert search.best == best


def test_a_game_with_other_players_or_with_none_for_a_draw_is_told_so():
    with pytest.raises(AssertionError, match="players are 0 and 1"):
        textbook.MCTS(Dice(player=lambda picks: 2)).run(10)
    with pytest.raises(AssertionError, match=r"a draw is 0\.5"):
        textbook.MCTS(Dice(player=len, objective=lambda picks: None)).run(10)


def test_copied_alone_it_runs_without_any_package_and_finds_the_winning_move(tmp_path):
    shutil.copy(textbook.__file__, tmp_path)
    command = [sys.executable, "-I", "-S", "textbook.py"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    game = textbook.Sticks()
    [winning] = [take for take in (1, 2, 3) if best_below(game, game.play(game.start(), take)) == 1]
    assert printed.endswith(f"It would take {winning}.\n")


def test_the_lines_in_its_docstring_search_a_class(monkeypatch):
    monkeypatch.setitem(sys.modules, "textbook", textbook)
    monkeypatch.setattr(textbook, "Random", lambda: Random(1))
    lines = re.search(r"    from textbook.*?\n\n", ast.get_docstring(ast.parse(SOURCE)), re.DOTALL)[0]
    names = {"MyProblem": Queue}
    exec(lines.replace("    ", ""), names)
    assert names["search"].best == best_below(Queue(), ())
    assert names["search"].solution == sorted(dict(Queue.TIMES), key=dict(Queue.TIMES).get)
    assert names["root"].visits == 1000


def test_its_lines_fit_a_side_panel():
    unmarked = re.sub(f"  # ({'|'.join(MARKS)})\n", "\n", SOURCE)  # the panel sets a mark apart
    assert [line for line in unmarked.splitlines() if len(line) > 64] == []


def test_the_example_in_the_docs_prints_what_it_says(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "textbook", textbook)
    [example] = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "textbook.md").read_text("utf-8"), re.DOTALL)
    names = {}
    exec(example, names)
    assert example.endswith(f"  # {capsys.readouterr().out}")
    assert names["search"].best == best_below(names["Change"](), ())
