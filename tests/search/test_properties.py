"""The search against brute force, on small random instances and any settings."""

import math
from collections import Counter, defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.checks import checked_objective
from mcts_viz import Cranes, End, Reason, Search
from mcts_viz.problems.knapsack.kernel import fraction_of
from tests import oracles
from tests.oracles import any_settings, knapsacks, problems, ships


@given(problems)
def test_bounds_never_cut_off_a_solution(problem):
    best_below = {}
    pick = max if problem.maximise else min
    for values, objective in oracles.solutions(problem):
        for depth in range(len(values) + 1):
            best_below[values[:depth]] = pick(objective, best_below.get(values[:depth], objective))
    for values, best in best_below.items():
        bound = problem.kernel.bound(problem.state_after(values), len(values))
        assert pick(bound, best) == bound


@given(knapsacks())
def test_knapsack_bound_is_dantzigs(knapsack):
    items = [(knapsack.profits[item], knapsack.weights[item]) for item in knapsack.order]
    assert Search(knapsack, pruning=False).step().expansion.bound == oracles.dantzig(items, knapsack.capacity)


@given(st.integers(0, 2 * 10**18), st.integers(1, 2 * 10**18), st.integers(0, 2 * 10**18))
def test_fraction_is_exact(profit, whole, part):
    assert fraction_of(profit, part % whole, whole) == profit * (part % whole) // whole


@settings(max_examples=200)
@given(st.lists(st.integers(0, 40), min_size=6, max_size=24), st.integers(1, 6))
def test_first_iteration_is_the_papers_greedy_schedule(times, cranes):
    ship = Cranes(times, cranes)
    rollout = Search(ship).step().rollout
    assert rollout.values == oracles.greedy_cranes(times, cranes)
    assert rollout.objective == oracles.feasible_makespan(ship, rollout.values)


@pytest.mark.slow
@settings(max_examples=600)
@given(problems, any_settings)
def test_results_are_feasible_and_proofs_are_right(problem, chosen):
    result = Search(problem, chosen).run()
    starts = problem.starts(result.solution) if problem.kind == "cranes" and result.solution else None
    assert checked_objective(problem, result.solution, starts) == result.objective
    assert not result.proven_optimal or result.objective == oracles.optimum(problem)


@given(knapsacks(), st.booleans())
def test_pruning_without_a_beam_proves_the_knapsack_optimum(knapsack, reduction):
    result = Search(knapsack, beam=False, domain_reduction=reduction).run()
    assert (result.objective, result.proven_optimal, result.end) == (oracles.optimum(knapsack), True, End.ROOT_CLOSED)


@pytest.mark.slow
@given(st.lists(st.integers(0, 300), min_size=6, max_size=90), st.integers(1, 6), st.integers(1, 40))
def test_tuned_always_returns_a_schedule_and_judges_rollouts_rightly(times, cranes, iterations):
    ship = Cranes(times, cranes)
    search = Search(ship, "tuned", iterations=iterations)
    for snapshot in search:
        assert not snapshot.rollout or snapshot.rollout.objective == oracles.feasible_makespan(
            ship, snapshot.rollout.values
        )
    assert checked_objective(ship, search.result.solution) == search.result.objective is not None


@given(ships())
def test_reduction_keeps_the_relaxed_optimum(ship):
    def is_kept(values):
        return all(
            ship.kernel.rule(ship.state_after(values[:bay]), bay, values[bay]) == 0 for bay in range(len(values))
        )

    best = oracles.optimum(ship)
    assert any(is_kept(values) for values, makespan in oracles.solutions(ship) if makespan == best)


@pytest.mark.slow
@settings(max_examples=200)
@given(problems, any_settings)
def test_snapshots_add_up_to_the_tree(problem, chosen):
    search, counts, made = Search(problem, chosen), Counter(), 0
    results, status, first = defaultdict(list), {}, None
    for snapshot in search:
        if snapshot.restarted:
            results, status = defaultdict(list), {}
        if snapshot.expansion:
            status[snapshot.expansion.node] = "open"
            made += 1
        if snapshot.rollout and snapshot.rollout.feasible:
            assert checked_objective(problem, problem.solution(snapshot.rollout.values)) == snapshot.rollout.objective
            assert [update.node for update in snapshot.backpropagation] == list(snapshot.path)
        for update in snapshot.backpropagation:
            assert update.visits_before == len(results[update.node]) == update.visits_after - 1
            results[update.node].append(snapshot.rollout.result)
            first = snapshot.rollout.result if first is None else first
        for closure in snapshot.closed:
            key = f"{closure.parent}.{closure.value}" if closure.node is None else closure.node
            assert status.get(key, "open") == "open"
            status[key] = closure.reason
            counts[closure.reason] += 1

    graph = search.graph(dropped_values=True)
    assert dict(graph.nodes(data="status")) == status
    for node, counted in results.items():
        assert graph.nodes[node]["visits"] == len(counted)
        if first is None:
            assert "average" not in graph.nodes[node]
            continue
        objectives = [first if result is None else result for result in counted]
        assert math.isclose(
            graph.nodes[node]["average"], sum(objectives) / len(objectives), abs_tol=1e-14 * search.result.bound + 1e-9
        )
    assert (search.result.nodes, search.result.closed) == (made, {reason: counts[reason] for reason in Reason})


@pytest.mark.slow
@given(ships(), any_settings)
def test_every_score_table_follows_the_formula(ship, chosen):
    for snapshot in Search(ship, chosen, policy="rank"):
        for decision in snapshot.selection:
            visited = [c for c in decision.candidates if c.visits]
            untried = len(decision.candidates) - len(visited)
            expected = oracles.rank_table(decision.visits, [(c.visits, c.average or 0) for c in visited], untried)
            if chosen.untried_first and untried:
                expected = [[*row[:-1], 0] for row in expected]  # no visited child has a chance yet
            shown = [[c.rank, c.exploitation, c.exploration, c.score, c.probability] for c in visited]
            assert shown == [pytest.approx(row) for row in expected]
            assert sum(c.probability for c in decision.candidates) == pytest.approx(1)
            assert decision.chosen.probability > 0


def fingerprint(search):
    graph = search.graph(dropped_values=True)
    result = vars(search.result) | {"seconds": 0}
    return result, list(graph.nodes(data=True)), list(graph.edges(data=True))


@pytest.mark.slow
@given(problems, any_settings)
def test_every_way_of_running_gives_the_same_search(problem, chosen):
    stepped, uncompiled = Search(problem, chosen), Search(problem, chosen, compiled=False)
    assert list(stepped) == list(uncompiled)

    by_phase = Search(problem, chosen)
    while not by_phase.finished:
        by_phase.step_phase()
    others = [Search(problem, chosen), Search(problem, chosen, record=True), Search(problem, chosen, compiled=False)]
    for search in others:
        search.run()
    assert all(fingerprint(search) == fingerprint(stepped) for search in (uncompiled, by_phase, *others))
