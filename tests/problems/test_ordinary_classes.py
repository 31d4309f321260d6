"""Classes as people write them work, or are told what is wrong."""

import json
import math
import sys
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import count, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from mcts_viz import CustomProblem, InputError, Search, load, views
from mcts_viz.errors import Unrepeatable
from mcts_viz.formats.documents import exports
from mcts_viz.problems.custom.contents import bytes_in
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
        ({"objective": lambda self, state: Decimal("1e400")}, "past 2\\^53"),
        ({"objective": lambda self, state: Decimal("sNaN")}, "a finite number"),
        ({"objective": lambda self, state: np.ones(2)}, "a finite number"),
        ({"bound": lambda self, state: Fraction(-(10**400), 3)}, "past 2\\^53"),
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


@dataclass
class Put:
    place: np.ndarray


@pytest.mark.parametrize(
    ("wrapped", "unwrapped"),
    [
        (Put, lambda move: move.place),
        (lambda place: {"at": place}, lambda move: move["at"]),
        (lambda place: np.append(place, np.nan), lambda move: move[:2].astype(int)),
    ],
)
def test_a_heuristic_may_return_a_new_move_that_holds_an_array(wrapped, unwrapped):
    def moves(self, board):
        return [wrapped(place) for place in ArrayMoves.moves(self, board)]

    problem = changed(
        ArrayMoves,
        moves=moves,
        play=lambda self, board, move: ArrayMoves.play(self, board, unwrapped(move)),
        heuristic=lambda self, board, random: moves(self, board)[-1],
    )
    assert Search(problem, iterations=1).run().objective == 11 + 5


class Town:
    def __init__(self, position):
        self.position = position


class Visits:
    """Eight towns on a line, from the first. The shortest way passes them in order."""

    def __init__(self):
        self.towns = [Town(position) for position in range(8)]

    def start(self):
        return (self.towns[0],)

    def moves(self, route):
        return [town for town in self.towns if town not in route]

    def play(self, route, town):
        return *route, town

    def objective(self, route):
        return sum(abs(one.position - other.position) for one, other in pairwise(route))


def test_moves_may_fill_one_list_again_and_again():
    def moves(self, route):
        self.left[:] = Visits.moves(self, route)
        return self.left

    result = Search(changed(Visits, moves=moves, left=[]), "classic", iterations=200).run()
    plain = Search(Visits(), "classic", iterations=200).run()
    assert [town.position for town in result.solution] == [town.position for town in plain.solution]


@pytest.mark.parametrize(
    "moves",
    [
        lambda self, route: set(self.towns) - set(route),
        lambda self, route: list(set(self.towns) - set(route)),
        lambda self, route: {frozenset(pair) for pair in ("ab", "cd", "ef")} if len(route) == 1 else [],
    ],
)
def test_moves_in_an_order_that_no_sorting_fixes_are_warned_of(moves):
    problem = changed(Visits, moves=moves, objective=lambda self, route: 0)
    problem.towns = [Town(position) for position in range(40)]
    with pytest.warns(Unrepeatable, match="order of a set"):
        CustomProblem(problem)


@pytest.mark.filterwarnings("error")
def test_a_list_of_plain_objects_is_not_warned_of():
    assert CustomProblem(Visits()).width == 7


@pytest.mark.parametrize("large", [Decimal(10**17), Fraction(10**17), np.array([10**17])])
def test_an_exact_objective_that_a_float_would_round_is_refused(large):
    with pytest.raises(InputError, match="past 2"):
        Search(changed(Visits, objective=lambda self, route: large + 1), iterations=1).run()


def test_an_optimum_that_is_too_large_is_named():
    with pytest.raises(InputError, match="optimum must be a number"):
        CustomProblem(changed(Visits, optimum=10**400))


_ONE_OF_TWO = """
import sys

class Move(int):
    {move}

class Start(tuple):
    {start}

class Pick:
    maximise = True
    def start(self):
        return Start()
    def moves(self, picks):
        return [] if len(picks) == 2 else [Move(0), Move(1)]
    def play(self, picks, move):
        return *picks, move
    def objective(self, picks):
        return 50_000_000 + 0.01 * sum(picks)
    bound = objective
"""


@pytest.mark.parametrize(
    ("move", "start", "message"),
    [
        ("def __str__(self): sys.exit()", "pass", "line 5, in __str__: it tries to end the program"),
        ("pass", "def __repr__(self): return self.nope", "line 8, in __repr__: AttributeError"),
    ],
)
def test_a_fault_in_how_an_object_prints_is_located(cli, tmp_path, move, start, message):
    (tmp_path / "pick.py").write_text(_ONE_OF_TWO.format(move=move, start=start))
    status, _, errors = cli("solve", "--problem", f"{tmp_path / 'pick.py'}:Pick")
    assert status == 2 and message in errors


def test_check_sees_a_bound_that_is_wrong_by_cents_in_millions(cli, tmp_path):
    (tmp_path / "pick.py").write_text(_ONE_OF_TWO.format(move="pass", start="pass"))
    status, printed, _ = cli("check", "--problem", f"{tmp_path / 'pick.py'}:Pick")
    assert status == 1 and "bound() says 50,000,000, but 50,000,000.02" in printed


def test_the_rows_of_an_array_weigh_what_they_keep_alive():
    rows = list(np.zeros((3, 1_000)))
    assert bytes_in(rows, frozenset()) > 3 * 1_000 * 8
