"""What Compare and the notes say of PUCT, estimates and depth-first search, against the ledger."""

import pytest

from mcts_viz import Cranes, CustomProblem, Search, TicTacToe, views
from mcts_viz.views.text import panels
from mcts_viz.views.text.difference import differ, explain_difference
from tests.claims.sweep import CAMPING, Hunches, phases
from tests.claims.wording import about, check, exactly, name, plain
from tests.problems.states import Sticks

GAME = TicTacToe("X...O....")


def parted(problem, preset, ours, theirs):
    """Compare's sentence at the first difference, and each side's books."""
    runs = [phases((problem, preset, changes)) for changes in (ours, theirs)]
    for (left, lefts_books), (right, rights_books) in zip(*runs, strict=False):
        if differ(left, right):
            return explain_difference(left, right), lefts_books, rights_books
    raise AssertionError("They never part.")


def first_difference(books, deeds, cause):
    return f"First difference, in iteration {books.iteration}: A {deeds[0]}, while B {deeds[1]}, because B has {cause}."


def test_an_estimate_against_a_rollout():
    told, ours, theirs = parted(GAME, "paper", {"seed": 1}, {"seed": 1, "estimate": True, "exploration": 2})
    deeds = f"rolls out to {exactly(ours.result)}", f"estimates {about(theirs.result)}"
    check(told, first_difference(ours, deeds, "value estimate on"))


def test_a_misleading_prior_against_the_rule():
    puct = {"policy": "puct", "estimate": True}
    told, *both = parted(GAME, "paper", puct, puct | {"misleading_prior": True})
    assert both[0].iteration == 2
    deeds = [f"selects {name(books, books.node)} (score {about(0.5 + books.pull(books.node))})" for books in both]
    check(told, first_difference(both[0], deeds, "misleading prior on"))


def test_branch_and_bound_against_the_paper():
    told, ours, theirs = parted(CAMPING, "paper", {"seed": 1}, {"seed": 1, "policy": "depth_first"})
    depth = next(depth for depth, pair in enumerate(zip(ours.node, theirs.node, strict=False), 1) if pair[0] != pair[1])
    assert ours.node[:depth] not in ours.visits
    deeds = (
        f"selects {name(ours, ours.node[:depth])} (untried)",
        f"selects {name(theirs, theirs.node[:depth])} (first in order)",
    )
    check(told, first_difference(ours, deeds, "policy depth_first (branch and bound)"))


def test_a_leaf_that_only_depth_first_search_closes():
    told, ours, theirs = parted(Cranes([3, 3], 2), "plain", {}, {"policy": "depth_first"})
    assert theirs.closed_for("exhausted")[0] == theirs.node and not ours.closed
    check(told, first_difference(ours, ("discards nothing", "closes the leaf"), "policy depth_first"))


@pytest.mark.parametrize(
    ("problem", "changes", "note"),
    [
        (GAME, {}, "not a network: a square weighs the number of lines through it, × 10 if it wins or × 5 if it"),
        (GAME, {"misleading_prior": True}, "weighs 1 / (the number of lines through it)², and half that if it wins"),
        (CustomProblem(Hunches()), {}, "The priors come from Hunches.prior()."),
        (CAMPING, {}, "This problem has no prior, so all children weigh the same."),
    ],
)
def test_the_score_table_says_where_the_priors_come_from(problem, changes, note):
    run = phases((problem, "classic", {"policy": "puct"} | changes))
    moment = next(moment for moment, books in run if books.iteration == 2)
    assert note in plain(panels.details(moment))


def test_a_classs_estimate_is_told_for_whoever_moves_first():
    class Guessed(Sticks):
        players = ("Left", "Right")

        def value(self, state):
            return 0.25

    search = Search(Guessed(first=1), estimate=True)
    assert views.narrate(search).endswith("Find the best move by estimating many positions.")
    for _ in range(3):
        search.step_phase()
    assert views.narrate(search) == (
        "No game is played out: an estimate puts Right's result at 0.75 out of 1. It comes from Guessed.value()."
    )
