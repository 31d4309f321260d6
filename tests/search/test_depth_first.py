"""Depth-first search, against a recursive branch and bound."""

from statistics import median

import pytest
from hypothesis import given, settings

from mcts_viz import InputError, Search, TicTacToe, load
from mcts_viz.formats.catalogue import entry
from tests import oracles
from tests.problems.states import Change, Queue, best_below


def branch_and_bound(problem, incumbents):
    """The nodes in the order of their making. `incumbents` has the best objective as each is added."""
    made = []

    def visit(state, way):
        best = incumbents[len(made)]
        made.append(way)
        moves = list(problem.moves(state))
        for value, move in enumerate(moves):
            if best is not None and problem.bound(state) >= best:
                return
            visit(problem.play(state, move), (*way, value))
            best = incumbents[len(made)]

    visit(problem.start(), ())
    return made


@pytest.mark.parametrize("problem", [Queue(), Change()], ids=type)
@pytest.mark.parametrize("preset", ["plain", "classic", "paper"])
def test_with_pruning_it_is_branch_and_bound(problem, preset):
    search = Search(problem, preset, policy="depth_first", pruning=True, seed=2)
    made, incumbents = [], [None]
    for snapshot in search:
        if snapshot.expansion:
            made.append(snapshot.values)
            incumbents.append(snapshot.best and snapshot.best.objective)
    assert made == branch_and_bound(problem, incumbents)
    assert (search.result.objective, search.result.proven_optimal) == (best_below(problem, problem.start()), True)


def test_without_pruning_it_visits_every_node_once():
    result = Search(Queue(), "plain", policy="depth_first").run()
    assert result.iterations == result.nodes == 1 + 5 + 20 + 60 + 120 + 120
    assert result.proven_optimal


@settings(max_examples=25)
@given(oracles.knapsacks())
def test_it_proves_any_knapsack_under_any_preset(problem):
    for preset in ("plain", "paper", "tuned"):
        result = Search(problem, preset, policy="depth_first", pruning=True, beam_width=1, iterations=1_100).run()
        assert (result.objective, result.proven_optimal) == (oracles.optimum(problem), True)


def test_it_takes_an_item_before_it_leaves_it():
    search = Search(load("camping"), policy="depth_first")
    assert [search.step().values for _ in range(4)] == [(), (1,), (1, 1), (1, 1, 1)]


def test_a_game_is_refused():
    with pytest.raises(InputError, match="Use uct or puct"):
        Search(TicTacToe(), policy="depth_first")


def both_on(name):
    """Branch and bound's snapshots, and the objectives of MCTS for five seeds."""
    built_in = entry(name)
    ordered = list(Search(built_in.problem, built_in.settings, policy=built_in.rival_policy))
    return ordered, [Search(built_in.problem, built_in.settings, seed=seed).run().objective for seed in range(1, 6)]


def test_branch_and_bound_wins_where_the_optimum_shares_greedys_first_choices():
    ordered, sampled = both_on("depth-first-wins")
    greedy, optimum = ordered[0].rollout, entry("depth-first-wins").optimum
    assert ordered[-1].best.objective == optimum.objective > median(sampled) and len(ordered) < 100
    assert greedy.values[:10] == optimum.values[:10] and greedy.objective < optimum.objective


def test_mcts_wins_where_branch_and_bound_clings_to_its_first_choices():
    ordered, sampled = both_on("mcts-wins")
    assert max(sampled) < ordered[-1].best.objective
    assert len({snapshot.values[:4] for snapshot in ordered[4:]}) == 1
    longer = Search(load("mcts-wins"), policy="depth_first", iterations=100_000).run()
    assert max(sampled) < longer.objective
