"""Wherever a game starts afresh, every move is tried before any is tried again."""

import json
import math

import pytest

import mcts_viz
from mcts_viz import Search, TicTacToe, load
from mcts_viz.formats.documents import links
from mcts_viz.lessons.scenes import load_lessons
from mcts_viz.registry.kind import load_user_problem
from mcts_viz.web.explore.actions.attempts import NewGame, PlayMove
from mcts_viz.web.explore.actions.run import ChangeSetting, ChooseInstance, ClickSquare, TypeBoard
from mcts_viz.web.explore.session import Session
from mcts_viz.web.state import ServerState
from tests.conftest import ROOT

CONNECT_FOUR = f"{ROOT / 'examples' / 'connect_four.py'}:ConnectFour"
BUILT_IN = ChooseInstance(value="builtin:tic-tac-toe")


def tries_every_child_first(problem, settings):
    search = Search(problem, settings)
    for _ in range(25):
        for decision in search.step().selection:
            has_untried = any(child.node is None for child in decision.candidates)
            if has_untried and decision.chosen.node is not None:
                return False
    return True


def after(*actions, paired=False):
    state = ServerState()
    session = Session(state, state.opening_view(), math.inf, paired=paired)
    for action in actions:
        session = session.showing(action.perform(session))
    return session


@pytest.mark.parametrize(
    "actions",
    [[], [TypeBoard(value="X...O....")], [ClickSquare(square=4)], [NewGame(), PlayMove(move=4)]],
    ids=["built in", "typed", "clicked", "played"],
)
def test_on_the_page(actions):
    session = after(BUILT_IN, *actions)
    assert tries_every_child_first(session.problem, session.view.settings)


def test_on_both_sides_of_compare():
    session = after(BUILT_IN, paired=True)
    assert [tries_every_child_first(session.problem, side.settings) for side in session.sides] == [True, True]


def test_a_new_board_keeps_the_rule_that_the_user_chose():
    session = after(BUILT_IN, ChangeSetting(name="untried_first", value=False), ClickSquare(square=4))
    assert not tries_every_child_first(session.problem, session.view.settings)


@pytest.mark.parametrize("make", [lambda: TicTacToe("X........"), lambda: load_user_problem(CONNECT_FOUR)])
def test_uploaded_and_served_games(make):
    game, state = make(), ServerState()
    assert tries_every_child_first(game, state.view_of(state.take_in(game)).settings)


def test_other_problems_still_open_with_the_papers_draw():
    ship, state = load("feeder"), ServerState()
    assert not tries_every_child_first(ship, state.view_of(state.take_in(ship)).settings)


@pytest.mark.slow
def test_in_a_notebook_unless_settings_are_named():
    game = TicTacToe()
    assert tries_every_child_first(game, links.decode(mcts_viz.explore(game).url).settings)
    assert not tries_every_child_first(game, links.decode(mcts_viz.explore(game, "paper").url).settings)


@pytest.mark.parametrize(("command", "out_flag"), [("solve", "--save"), ("export", "--out")])
@pytest.mark.parametrize(
    ("flags", "expected"), [([], True), (["--without", "untried_first"], False), (["--preset", "paper"], False)]
)
def test_in_commands_unless_flags_say_otherwise(cli, tmp_path, command, out_flag, flags, expected):
    path = tmp_path / "run.json"
    assert cli(command, "tic-tac-toe", "--iterations", 30, *flags, out_flag, path)[0] == 0
    view, _ = links.open_saved_run(json.loads(path.read_text()))
    assert tries_every_child_first(TicTacToe(), view.settings) == expected


def test_in_the_built_in_lessons():
    games = [scene for lesson in load_lessons().values() for scene in lesson.scenes if scene.problem.is_game]
    assert {tries_every_child_first(scene.problem, scene.settings) for scene in games} == {True}


def test_classic_has_the_rule_on_any_problem():
    assert tries_every_child_first(load("feeder"), "classic")
