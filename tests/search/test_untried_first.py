"""The textbooks' rule, that every child is tried before any is visited again."""

from collections import Counter

import pytest

from mcts_viz import CustomProblem, Search, TicTacToe, load
from tests.claims.sweep import Prizes


def revisits_beside_an_untried_child(problem, **changes):
    search = Search(problem, "plain", iterations=150, seed=1, domain_reduction=True, **changes)
    decisions = [decision for snapshot in search for decision in snapshot.selection]
    with_untried = [one for one in decisions if any(child.node is None for child in one.candidates)]
    return sum(decision.chosen.node is not None for decision in with_untried)


@pytest.mark.parametrize("problem", [TicTacToe(), load("small-ship"), load("camping"), CustomProblem(Prizes())])
def test_no_child_is_visited_again_while_another_is_untried(problem):
    assert revisits_beside_an_untried_child(problem, untried_first=True) == 0
    assert revisits_beside_an_untried_child(problem) > 0


def test_the_children_are_tried_in_a_uniformly_random_order():
    orders = Counter()
    for seed in range(300):
        search = Search(TicTacToe("XOXOXO..."), iterations=4, seed=seed, untried_first=True)
        search.run()
        orders[tuple(label for _, _, label in search.graph().edges(0, "label"))] += 1
    assert len(orders) == 6
    assert all(30 <= count <= 70 for count in orders.values())
