"""The worked examples of the paper and of docs/algorithm.md."""

import numpy as np
import pytest

from mcts_viz import Cranes, End, Knapsack, Reason, Search, Toy, baseline
from mcts_viz.registry.kind import wording_of
from mcts_viz.search.engine import arrays, codes
from mcts_viz.search.engine.selection import score_table
from mcts_viz.search.readout.capture import TableReader
from mcts_viz.search.readout.units import Units
from tests import oracles


def test_selection_table():
    ship = Cranes([0] * 5, 5)
    engine = Search(ship)._engine
    table = arrays.records(arrays.CandidateRecord, 3)
    table["value"], table["visits"], table["average"] = [0, 1, 2], [3, 3, 1], [751.3, 759.3, 753.0]
    favourite = score_table(engine, table, 7, False)
    children = np.array([1, 2, 3, codes.UNTRIED, codes.UNTRIED])
    rows = TableReader(ship, Units(ship, engine), engine).candidates((), 0, 7, table, children, favourite)
    assert [row.rank for row in rows[:3]] == [3, 1, 2]
    assert [round(row.score, 2) for row in rows[:3]] == [1.64, 1.31, 2.31]
    assert [row.probability for row in rows] == [0, 0, 0.6, 0.2, 0.2]


@pytest.mark.parametrize("preset", ["paper", "tuned"])
def test_toy_optimum(preset):
    result = Search(Toy(), preset, iterations=50).run()
    assert (result.objective, result.solution, result.proven_optimal) == (-10, (1, 3), True)


def test_four_bay_ship():
    ship = Cranes([5, 9, 2, 1], 2)
    rows = wording_of(ship).state_table((0, 1, 0, 1)).rows.values()
    assert [[time for time, _ in row] for row in rows] == [["5", "9", "11", "11"], ["0", "9", "9", "10"]]
    result = Search(ship).run()
    assert (result.objective, result.solution, result.proven_optimal) == (11, (0, 1, 0, 1), True)


def test_theorem_one_spares_a_crane_whose_neighbour_is_off_the_edge():
    ship = Cranes([11, 12, 5], 2)
    assert ship.kernel.rule(ship.state_after((0, 1)), 2, 1) == codes.ALLOWED
    for heuristic in (True, False):
        assert Search(ship, heuristic=heuristic).run().objective == 17


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("rollouts", [{"spacing_aware": True}, {"heuristic": False}, {}])
def test_reduction_that_loses_the_optimum_claims_no_proof(rollouts, seed):
    result = Search(Cranes([7, 8, 6, 9, 2], 3), beam=False, seed=seed, **rollouts).run()
    assert result.end is End.ROOT_CLOSED
    assert (result.objective, result.proven_optimal) == (15, False)


def test_without_reduction_that_optimum_is_found():
    ship = Cranes([7, 8, 6, 9, 2], 3)
    assert Search(ship, domain_reduction=False).run().objective == 14
    assert Search(ship, "tuned", domain_reduction=False).run().objective == 14
    assert baseline(ship, "exact").objective == 14


def test_the_search_corrects_an_infeasible_greedy_schedule():
    ship = Cranes([6, 4, 4, 9, 3], 3)
    search = Search(ship)
    first = search.step()
    assert (first.rollout.values, first.rollout.feasible, first.rollout.result) == ((0, 1, 0, 2, 2), False, 12)
    assert (first.best, first.closed, first.backpropagation[0].average_after) == (None, (), 12)
    assert search.run().objective == oracles.feasible_makespan(ship, search.best.values) == 12


def test_without_relaxation_an_infeasible_rollout_closes_its_node_but_never_the_root():
    search = Search(Cranes([6, 4, 4, 9, 3], 3), relaxation=False)
    first, second = search.step(), search.step()
    assert first.rollout.values == (0, 1, 0, 2, 2)
    assert "bays 2 and 3" in first.rollout.violation and "crane 1 no room" in first.rollout.violation
    assert {closure.reason for closure in first.closed} == {Reason.DOMINATED}
    assert (second.expansion.node, Reason.INFEASIBLE) in [(c.node, c.reason) for c in second.closed]
    assert not first.backpropagation and not second.backpropagation
    assert search.result.objective is None and search.finished


def test_spacing_aware_rollout_mends_that_ship():
    ship = Cranes([6, 4, 4, 9, 3], 3)
    rollout = Search(ship, spacing_aware=True).step().rollout
    assert rollout.objective == oracles.feasible_makespan(ship, rollout.values) is not None


def test_dantzig_bound_past_64_bit_products():
    profits, weights, capacity = [5_001_000_038, 5_001_000_130], [5_001_000_064, 5_001_000_276], 10**10
    expected = profits[0] + (capacity - weights[0]) * profits[1] // weights[1]
    for compiled in (True, False):
        assert Search(Knapsack(profits, weights, capacity), compiled=compiled).step().expansion.bound == expected
