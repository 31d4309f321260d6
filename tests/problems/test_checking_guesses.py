"""What `check` says of a class's `prior` and `value`."""

import random

import pytest

from examples.connect_four import ConnectFour
from mcts_viz import CustomProblem
from mcts_viz.problems.custom.examining.check import check_report
from mcts_viz.problems.custom.examining.guesses import check_guesses
from tests.problems.states import Queue, Sticks


def with_members(base, **members):
    return CustomProblem(type("Own", (base,), members)())


@pytest.mark.parametrize(
    ("members", "complaint"),
    [
        ({"prior": lambda self, state: [1, 1, 1]}, "There are 2"),  # right until few sticks are left
        ({"prior": lambda self, state: [random.random() for _ in self.moves(state)]}, "prior gave two different"),
        ({"value": lambda self, state: 0.5 if state[0] > 1 else 2}, "from 0 for a loss to 1 for a win"),
        ({"value": lambda self, state: random.random()}, "value gave two different"),
        ({"value": lambda self, state: 1 / (state[0] - 1)}, "ZeroDivisionError"),
    ],
)
def test_a_faulty_guess_fails_the_check(members, complaint):
    lines, is_sound = check_report(with_members(Sticks, **members))
    assert not is_sound and complaint in lines[-2].replace("There is 1", "There are 2")
    assert lines[-1].endswith("give it another name.")


def test_a_helper_that_the_class_calls_itself_may_mean_something_else():
    class Signed(Sticks):
        def value(self, state):
            return -1 if state[2] else 1

        def objective(self, state):
            return max(self.value(one) for one in [state]) / 2 + 0.5

    lines, is_sound = check_report(CustomProblem(Signed()))
    assert is_sound and lines[-1].startswith("value() seems to be the class's own helper, so the switch estimate")


def test_sound_guesses_are_approved():
    problem = with_members(Sticks, prior=lambda self, state: self.moves(state), value=lambda self, state: 0.6)
    lines, is_sound = check_report(problem)
    assert is_sound and [line.split(" shows no fault")[0] for line in lines[1:]] == ["prior()", "value()"]


@pytest.mark.slow
def test_a_value_for_the_player_to_move_is_pointed_out():
    def movers_result(self, state):
        reds = ConnectFour.value(self, state)
        return 1 - reds if state.turn else reds

    assert len(check_guesses(CustomProblem(ConnectFour())).lines) == 2
    lines, is_sound = check_guesses(with_members(ConnectFour, value=movers_result))
    assert is_sound and "It must give player 0's result" in lines[-1]


def test_a_method_that_may_be_meant_is_named_and_other_uses_are_not():
    meant = check_guesses(with_members(Queue, priors=lambda self, state: []))
    assert meant == (["The search does not use `priors`. If it is meant to, write it as prior(self, state)."], True)
    assert check_guesses(with_members(Queue, prior=(1, 2), value=lambda self, job: 7)) == ([], True)
