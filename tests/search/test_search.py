"""The engine's rules, one test each, and the public API."""

import dataclasses
import math
import pickle
from collections import Counter
from decimal import Decimal
from itertools import product

import networkx
import pytest

import mcts_viz
from benchmarks.checks import checked_objective
from mcts_viz import Cranes, End, InputError, Knapsack, Phase, Reason, Search, SearchFinished, Settings, generate, load
from mcts_viz.formats.catalogue import catalogue
from mcts_viz.problems.toy.model import Toy
from mcts_viz.search.engine.codes import PHASES
from mcts_viz.search.engine.switches import PAPER_SWITCHES
from mcts_viz.search.replay import Pending, Replay
from mcts_viz.search.storage import bytes_per_node

from .test_properties import fingerprint

SHIP = load("small-ship")


def test_public_names():
    assert all(hasattr(mcts_viz, name) for name in mcts_viz.__all__)
    assert set(mcts_viz.__all__) == {
        *("Child", "Game", "Parent", "SelectionFormula", "StatesAndMoves", "VariablesAndDomains"),
        *("Cranes", "CustomProblem", "End", "InputError", "Knapsack", "Outcome", "Phase", "Reason", "Result"),
        *("Search", "SearchFinished", "Settings", "Snapshot", "TicTacToe", "Toy"),
        *("__version__", "baseline", "explore", "generate", "load", "load_all", "study", "views"),
    }


def test_presets():
    def on(settings):
        return {name for name, value in settings if value is True}, settings.policy

    assert on(Settings()) == ({*PAPER_SWITCHES}, "rank"), "stored runs rely on the defaults"
    assert on(Settings.preset("paper")) == ({*PAPER_SWITCHES, "relaxation"}, "rank")
    assert on(Settings.preset("plain")) == ({"relaxation"}, "rank")
    assert on(Settings.preset("classic")) == ({"domain_reduction", "relaxation", "forgiving", "untried_first"}, "ucb1")
    assert Search(SHIP).settings == Settings.preset("paper") and Settings.preset("tuned").forgiving


@pytest.mark.parametrize(("bays", "cranes", "seed"), [(16, 4, 0), (25, 5, 1), (50, 8, 2), (100, 8, 2), (100, 8, 6)])
def test_all_16_variants_find_a_schedule(bays, cranes, seed):
    ship = generate("ship", bays, cranes=cranes, seed=seed)
    for states in product((True, False), repeat=4):
        search = Search(ship, iterations=30_000, seed=seed, **dict(zip(PAPER_SWITCHES, states, strict=True)))
        result = search.run(stop=lambda search: search.best is not None)
        assert checked_objective(ship, result.solution) == result.objective is not None


@pytest.mark.parametrize("name", catalogue())
def test_classic_spends_its_budget_and_finds_a_solution(name):
    problem, budget = load(name), min(2000, catalogue()[name].settings.iterations)
    result = Search(problem, "classic", iterations=budget).run()
    assert (result.iterations, result.end) == (budget, End.BUDGET) and (problem.is_game or result.best_iteration)


@pytest.mark.parametrize("problem", [generate("ship", 8, cranes=2), load("camping")], ids=["ship", "knapsack"])
@pytest.mark.parametrize("states", list(product((True, False), repeat=4)))
def test_each_switch_alone_causes_its_own_closures(problem, states):
    switches = dict(zip(PAPER_SWITCHES, states, strict=True))
    results = [
        Search(problem, iterations=8 + 4 * seed, beam_width=1, seed=seed, **switches).run() for seed in range(30)
    ]
    reasons = {"beam": Reason.BEAM_DISCARDED, "domain_reduction": Reason.DOMINATED, "pruning": Reason.PRUNED}
    for switch, reason in reasons.items():
        assert any(result.closed[reason] for result in results) == switches[switch]
    assert all(checked_objective(problem, result.solution) == result.objective for result in results)


def test_phases_come_in_order_and_fill_the_snapshot():
    search = Search(SHIP)
    steps = [search.step_phase() for _ in range(5)]
    assert [(step.iteration, step.phase) for step in steps] == [*((1, phase) for phase in Phase), (2, Phase.SELECTION)]
    assert [bool(step.expansion) for step in steps[:4]] == [False, True, True, True]
    assert [bool(step.best) for step in steps[:4]] == [False, False, True, True]
    assert search.step().iteration == 2


def test_snapshots_are_immutable_values():
    search = Search(SHIP, seed=1)
    search.run(20)
    snapshot = search.step()
    before = repr(snapshot)
    search.run()
    assert repr(snapshot) == before and pickle.loads(pickle.dumps(snapshot)) == snapshot
    with pytest.raises(dataclasses.FrozenInstanceError):
        snapshot.iteration = 0
    with pytest.raises(SearchFinished):
        search.step()


def test_seeds_repeat_and_differ():
    first, again, other = (list(Search(SHIP, iterations=40, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_untried_children_are_drawn_with_their_share():
    ship, drawn = Cranes([3] * 8, 3), Counter()
    for seed in range(900):
        search = Search(ship, "plain", seed=seed, relaxation=False, heuristic=True, choices=[(2, 0, 0)])
        search.run(2)
        drawn[search.step().values[0]] += 1
    assert sorted(drawn) == [0, 1, 2] and all(250 < count < 350 for count in drawn.values())


def test_equality_prunes_and_the_iteration_ends_there():
    snapshots = list(Search(SHIP, seed=1, iterations=60, beam_width=3))
    pruned = [(snapshot, c) for snapshot in snapshots for c in snapshot.closed if c.reason is Reason.PRUNED]
    assert any(c.bound == c.best for _, c in pruned) and all(c.bound >= c.best for _, c in pruned)
    assert any(snapshot.expansion is None for snapshot, _ in pruned), "a stored bound prunes at a later pass"
    assert not any(snapshot.rollout or snapshot.backpropagation for snapshot, _ in pruned)


def test_without_pruning_leaves_are_visited_again():
    result = Search(load("tiny-knapsack"), pruning=False, beam=False, iterations=500).run()
    assert (result.iterations, result.end) == (500, End.BUDGET) and result.nodes <= 31


@pytest.mark.parametrize("instance", ["coaster", "correlated"])
def test_beam_keeps_the_best_averages_on_schedule(instance):
    problem = load(instance)
    search, cuts = Search(problem, iterations=1000, beam_width=3, pruning=False), 0
    for snapshot in search:
        if cut := snapshot.beam_cut:
            cuts += 1
            assert cut.depth == cuts and snapshot.iteration >= cuts * 1000 / problem.variables
            averages = [ranked.average for ranked in cut.ranked]
            assert averages == sorted(averages, reverse=problem.maximise)
            assert [ranked.kept for ranked in cut.ranked] == [place < 3 for place in range(len(averages))]
            assert cut.untried_kept <= max(0, 3 - len(averages))
            assert not cut.untried_discarded or cut.untried_kept == max(0, 3 - len(averages))
    assert cuts == problem.variables - 1


def test_budget_smaller_than_the_depth_is_used():
    result = Search(generate("correlated", 2000), iterations=400).run()
    assert (result.iterations, result.end) == (400, End.BUDGET)


def test_beam_spares_the_best_path_if_told_to():
    def discards_best(**changes):
        search = Search(load("correlated"), iterations=200, beam_width=1, randomised=True, **changes)
        for snapshot in search:
            way = set(zip(search._tree().follow(snapshot.best.values), snapshot.best.values, strict=False))
            if any(c.reason is Reason.BEAM_DISCARDED and (c.parent, c.value) in way for c in snapshot.closed):
                return True
        return False

    assert discards_best() and not discards_best(keep_best_path=True)


def test_restarts_keep_the_best_and_use_the_budget():
    snapshots = list(Search(load("feeder"), iterations=400, beam_width=1, restarts=True))
    bests = [snapshot.best.objective for snapshot in snapshots]
    assert any(snapshot.restarted for snapshot in snapshots) and bests == sorted(bests, reverse=True)
    assert all(snapshot.expansion.node == 0 for snapshot in snapshots if snapshot.restarted)


def test_every_restart_is_counted():
    search = Search(load("feeder"), iterations=400, beam_width=1, restarts=True)
    seen = sum(snapshot.restarted for snapshot in search)
    assert search.run().restarts == seen > 1


def test_short_rounds_restart_sooner():
    runs = (Search(load("spanner"), "tuned", iterations=60_000, short_rounds=on).run() for on in (True, False))
    assert next(runs).restarts > next(runs).restarts


def test_exact_fill_reaches_the_bound_on_long_ships():
    ship = generate("ship", 400, cranes=8, seed=5)
    assert Search(ship, "tuned", iterations=200).run().proven_optimal
    assert not Search(ship, "tuned", iterations=200, exact_fill=False).run().proven_optimal


def test_randomised_knapsack_rollouts_are_never_worse_than_greedy_and_sometimes_better():
    knapsack, gains = load("exponential"), []
    for snapshot in Search(knapsack, randomised=True, iterations=300):
        if rollout := snapshot.rollout:
            assert checked_objective(knapsack, knapsack.solution(rollout.values)) == rollout.objective
            room, profit = knapsack.state_after(snapshot.values).tolist()
            for item in knapsack.order[rollout.depth :]:
                if knapsack.weights[item] <= room:
                    room, profit = room - knapsack.weights[item], profit + knapsack.profits[item]
            gains.append(rollout.objective - profit)
    assert min(gains) == 0 < max(gains)


def test_average_policy_scores_the_raw_average():
    for problem, sign in ((SHIP, -1), (load("camping"), 1)):
        rows = [c for s in Search(problem, policy="average", iterations=30) for d in s.selection for c in d.candidates]
        assert [c.exploitation for c in rows if c.visits] == pytest.approx([sign * c.average for c in rows if c.visits])


def test_ocba_follows_the_standard_allocation():
    results, checked = {}, 0
    for snapshot in Search(load("feeder"), policy="ocba", iterations=300, pruning=False, beam=False):
        for decision in snapshot.selection:
            rows = [c for c in decision.candidates if c.visits]
            if len(rows) < 2 or min(c.visits for c in rows) < 2:
                assert len(rows) < 2 or [c.score for c in rows] == [2 - c.visits for c in rows]
                continue
            variances = [
                sum((x - c.average) ** 2 for x in results[c.node]) / (c.visits - 1) + 100 / c.visits for c in rows
            ]
            best = min(range(len(rows)), key=lambda i: rows[i].average)
            weights = [v / max(c.average - rows[best].average, 1e-6) ** 2 for c, v in zip(rows, variances, strict=True)]
            weights[best] = math.sqrt(
                variances[best] * sum(weights[i] ** 2 / variances[i] for i in range(len(rows)) if i != best)
            )
            total = sum(c.visits for c in rows) + 1
            owed = [total * weight / sum(weights) - c.visits for weight, c in zip(weights, rows, strict=True)]
            assert [c.score for c in rows] == pytest.approx(owed, abs=1e-6)
            checked += 1
        for update in snapshot.backpropagation:
            results.setdefault(update.node, []).append(snapshot.rollout.result)
    assert checked > 100


def test_steering_is_marked_and_changes_only_what_follows():
    own = list(Search(SHIP, seed=1, iterations=20))
    other = 1 - own[6].values[1]
    steered = list(Search(SHIP, seed=1, iterations=20, choices=[(7, 1, other)]))
    assert steered[:6] == own[:6]
    assert (steered[6].selection[1].value, steered[6].selection[1].steered) == (other, True)
    at_once = Search(SHIP, seed=1, iterations=20, choices=[(7, 1, other)])
    at_once.run(19)
    assert at_once.step() == steered[19]


def test_a_run_in_seconds_replays_from_its_clock(ticking):
    problem = load("exponential")
    timed = Search(problem, "tuned", endgame=False, seconds=1)
    assert timed.run().end is End.BUDGET and timed.iteration > 50
    replayed = Search(problem, "tuned", endgame=False, seconds=1, clock=timed.clock)
    replayed.run(5)
    replayed.step()
    replayed.run()
    assert fingerprint(replayed) == fingerprint(timed)


def test_memory_limit_stops_with_the_best_solution():
    search = Search(load("exponential"), beam=False, memory_limit=100_000)
    result = search.run()
    assert result.end is End.MEMORY and result.objective > 0
    assert result.nodes == 100_000 // bytes_per_node(search._engine)


def test_graph_at_any_iteration():
    search, early = Search(SHIP, seed=1), Search(SHIP, seed=1)
    search.run()
    early.run(25)
    graph = search.graph(25)
    assert networkx.is_arborescence(graph) and networkx.utils.graphs_equal(graph, early.graph())
    for node, facts in graph.nodes(data=True):
        closed_above = [above for above in networkx.ancestors(graph, node) if graph.nodes[above]["status"] != "open"]
        assert facts.get("closed_ancestor") == max(closed_above, default=None)
    with pytest.raises(InputError, match="no iteration 99999"):
        search.graph(99_999)


def test_history_lists_each_new_best():
    search = Search(SHIP, seed=1, iterations=60, beam_width=3, record=True)
    improved = [(s.iteration, s.rollout.objective) for s in search if s.rollout and s.rollout.improved]
    assert search.history() == improved and len(improved) > 2


def test_replay_rebuilds_any_position_in_any_order():
    def make(**options):
        return Search(load("long-ship"), "tuned", iterations=4000, exact_fill=False, **options)

    replay, search = Replay(make(record=True)), make()
    wanted = {}
    for iteration in (1, 700, 701, 3999):
        search.run(iteration - 1)
        wanted |= {PHASES * (iteration - 1) + phase: search.step_phase() for phase in range(1, 5)}
    with pytest.raises(Pending):
        replay.at(15_000, deadline=0)
    for position in sorted(wanted, key=lambda position: position * 7 % 11):
        assert replay.at(position, math.inf).snapshot == wanted[position]


def test_replay_finds_every_visit_to_a_node_across_restarts():
    def make(**options):
        return Search(load("feeder"), iterations=300, beam_width=1, restarts=True, **options)

    replay, found, position = Replay(make(record=True)), [], 0
    while position := replay.next_visit((0, 1, 0), position, math.inf):
        found.append(position // PHASES + 1)
    assert found == [snapshot.iteration for snapshot in make() if snapshot.values[:3] == (0, 1, 0)]
    assert make().run().restarts > 1 and len(found) > 5


def test_an_interrupted_run_in_seconds_replays_to_where_it_stopped():
    timed = Search(load("exponential"), seconds=1000)
    timed.run(50)
    assert Search(load("exponential"), seconds=1000, clock=timed.clock).run().iterations == 51


@pytest.mark.parametrize(
    ("profits", "weights", "capacity", "objective", "solution"),
    [
        ([5, 6], [9, 9], 3, 0, (0, 0)),
        ([5, 6], [1, 2], 50, 11, (1, 1)),
        ([5, 6, 0], [0, 2, 4], 0, 5, (1, 0, 0)),
        (["0.1", "0.20", "0.25"], [0.1, 0.2, 0.3], 0.3, Decimal("0.30"), (1, 1, 0)),
        ([10**17 + 1, 10**17], [10**17, 10**17], 10**17, 10**17 + 1, (1, 0)),
    ],
)
def test_awkward_knapsacks(profits, weights, capacity, objective, solution):
    result = Search(Knapsack(profits, weights, capacity)).run()
    assert (result.objective, result.solution, result.proven_optimal) == (objective, solution, True)


def test_items_go_by_exact_ratio_then_larger_profit():
    assert Knapsack([2, 6, 4, 9], [1, 3, 2, 1], 3).order.tolist() == [3, 1, 2, 0]
    assert Knapsack([10**17 + 2, 10**17], [10**17 + 1, 10**17 - 1], 1).order.tolist() == [1, 0]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Cranes([1, 2], 3), "more cranes"),
        (lambda: Cranes([1, -2], 1), "bay 1 is -2"),
        (lambda: Knapsack([1], ["x"], 1), "not a number"),
        (lambda: Knapsack([1, 2], [1], 1), "2 profits but 1 weight"),
        (lambda: Knapsack([10**18] * 3, [1] * 3, 1), "64-bit"),
        (lambda: SHIP.starts([0, 7]), "no values"),
        (lambda: Search(SHIP, "best"), "no preset"),
        (lambda: Search(SHIP, beam_width=0), "beam_width"),
        (lambda: Search(SHIP, policy="uct"), "for games"),
    ],
)
def test_unusable_input_names_its_cause(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Search(Toy), r"such as Toy\(...\), and not the class"),
        (lambda: Search("camping"), r"pass load\('camping'\)"),
        (lambda: Search([5, 9, 2]), "list is no problem"),
        (lambda: Search(None), "NoneType is no problem"),
        (lambda: Search(Toy(), 100), "a preset's name or a Settings, not '100'"),
        (lambda: Search(Toy(), iteration=100), "iteration: extra inputs"),
        (lambda: Search(Toy(), choices=(1, 0, 0)), "A choice must be 3 whole numbers, not '1'"),
        (lambda: Search(Toy(), choices=[(1, 0)]), "A choice must be 3 whole numbers"),
        (lambda: Search(Toy(), choices=None), "A choice must be"),
        (lambda: Search(Toy(), seconds=1, clock=1.5), "The clock must be whole numbers"),
        (lambda: Search(Toy(), memory_limit="2 GB"), "The memory limit must be a number"),
        (lambda: Search(Toy()).run("10"), "The last iteration must be a number"),
        (lambda: Search(Toy()).run(stop=True), "`stop` must be a function"),
    ],
)
def test_wrong_arguments_are_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_running_until_an_iteration_that_has_passed_does_nothing():
    assert Search(Toy()).run(-1).iterations == 0
