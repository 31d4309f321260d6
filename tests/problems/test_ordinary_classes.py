"""Classes as people write them work, or are told what is wrong."""

import json
import math
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import count
from xml.etree import ElementTree

import numpy as np
import pytest

from mcts_viz import CustomProblem, InputError, Search, load, views
from mcts_viz.formats.documents import exports
from mcts_viz.web.app import create_app
from tests.conftest import FIXTURES
from tests.fixtures.cases.code.classes import ArrayMoves, Draft
from tests.fixtures.released import problem_of
from tests.web.test_frames import ask

from .states import Queue, best_below

CASES = FIXTURES / "cases" / "code" / "classes.py"


def changed(base, **members):
    return type("Slip", (base,), members)()


def test_moves_may_be_arrays_in_json(cli):
    printed = json.loads(cli("solve", "--problem", f"{CASES}:ArrayMoves", "--json")[1])
    assert (printed["objective"], sorted(printed["solution"])) == (8 + 11, [[0, 1], [1, 1]])


@pytest.mark.parametrize("spelled", [np.array, tuple, list])
def test_a_heuristic_may_spell_an_array_move_in_any_way(spelled):
    last = changed(ArrayMoves, heuristic=lambda self, board, random: spelled(self.moves(board)[-1].tolist()))
    assert Search(last, iterations=1).run().objective == 11 + 5


def test_a_move_may_hold_an_array():
    def moves(self, board):
        return [("put", place) for place in ArrayMoves.moves(self, board)]

    problem = changed(
        ArrayMoves,
        moves=moves,
        play=lambda self, board, move: ArrayMoves.play(self, board, move[1]),
        heuristic=lambda self, board, random: moves(self, board)[-1],
    )
    assert Search(problem, iterations=1).run().objective == 11 + 5


@pytest.mark.parametrize("made", [ArrayMoves, Draft])
def test_they_are_shown_and_exported(made):
    client = create_app(problems=[CustomProblem(made())]).server.test_client()
    for position in range(14):
        assert "message" not in ask(
            client, "", {"do": "goto", "position": position}, {"do": "inspect", "node": "current"}
        )
    search = Search(made(), iterations=9)
    assert len([json.loads(line) for line in exports.trace_lines(search, 9)]) == 10
    assert ElementTree.fromstring(exports.graphml(search)) is not None and "<table>" in search._repr_html_()


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("as_number", [float, np.float32, Fraction, Decimal])
def test_a_game_may_end_in_any_share(first, as_number):
    game = changed(
        Draft,
        player=lambda self, taken: (len(taken) + first) % 2,
        objective=lambda self, taken: as_number(sum(taken[first::2]) / 20),
    )
    search = Search(game, "classic", iterations=2_000)
    for _ in range(3):
        rollout = search.step_phase().rollout
    share = sum(search.problem.solution(rollout.values)[::2]) / 20
    assert rollout.objective == pytest.approx(share) and share != 0.5
    assert f"Player {first} gets {share:g} out of 1" in views.narrate(search)
    search.step_phase()
    assert f"{share:g} where Player {first} moved last, {1 - share:g} where" in views.narrate(search)
    assert search.run().move == 9


@pytest.mark.parametrize("result", [1.01, -1, math.nan, None, "1", np.ones(2), 10**400])
def test_another_result_of_a_game_is_refused(result):
    with pytest.raises(InputError, match="it must be player 0's result, from 0"):
        Search(changed(Draft, objective=lambda self, taken: result)).run()


@pytest.mark.parametrize(
    "member", ["moves", "play", "objective", "heuristic", "allowed", "bound", "merge_key", "so_far"]
)
def test_an_exit_in_a_member_is_an_error(member):
    problem = problem_of("Jobs")
    setattr(problem, member, lambda *arguments: sys.exit())
    with pytest.raises(InputError, match=r"test_ordinary_classes\.py, line.*tries to end the program"):
        Search(problem, "tuned").run()


def test_an_exit_in_a_rollout_is_an_error_of_the_command(cli):
    status, _, errors = cli("solve", "--problem", f"{CASES}:Quits", "--preset", "classic")
    assert status == 2 and "in objective: it tries to end the program" in errors


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda: 10**400, "past 10\\^308"),
        (lambda: {"a": 10**400, "b": -(10**400)}, "past 10\\^308"),
        (lambda: Fraction(10**400, 3), "past 10\\^308"),
        (lambda: [10**5000], "must be a number"),
        (sys.exit, "tries to end the program"),
    ],
)
def test_a_formulas_odd_answer_gets_a_message(answer, message):
    with pytest.raises(InputError, match=message):
        Search(load("camping"), "classic", policy=lambda child, parent: answer()).run()


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"objective": lambda self, state: np.int64(2**53 + 1)}, "past 2\\^53"),
        ({"objective": lambda self, state: 10**5000}, "past 2\\^53"),
        ({"objective": lambda self, state: Decimal("1e400")}, "a finite number"),
        ({"objective": lambda self, state: Decimal("sNaN")}, "a finite number"),
        ({"objective": lambda self, state: np.ones(2)}, "a finite number"),
        ({"bound": lambda self, state: Fraction(-(10**400), 3)}, "must be a number"),
        ({"allowed": lambda self, state, move: np.ones(2)}, "allowed: ValueError"),
        ({"player": lambda self, state: np.ones(2)}, "must be 0 or 1"),
        ({"moves": lambda self, state: count()}, "more than 1,000 entries"),
        ({"heuristic": lambda self, state, random: np.ones(2)}, "not one of the moves"),
    ],
)
def test_a_members_odd_answer_gets_a_message(members, message):
    with pytest.raises(InputError, match=message):
        Search(changed(Queue, **members)).run()


def test_numpys_numbers_are_numbers():
    problem = changed(Queue, objective=lambda self, state: np.array(Queue.objective(self, state)))
    assert Search(problem, beam=False).run().objective == best_below(Queue(), ())


@pytest.mark.parametrize(
    ("game", "message"),
    [
        ("go(board_size=0)", "unsupported board size"),
        ("connect_four(rows=0)", "Check its parameters"),
        ("checkers(rows=1)", "over before its first move"),
    ],
)
def test_bad_parameters_of_openspiel_get_a_message(game, message):
    with pytest.raises(InputError, match=message):
        load(f"openspiel:{game}")
