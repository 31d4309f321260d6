"""Budgets in seconds and the memory limit hold, whatever comes before the search or lies outside its arrays."""

import time
import tracemalloc
from types import SimpleNamespace

import pytest

from mcts_viz import CustomProblem, Knapsack, Search, generate, views
from mcts_viz.problems.knapsack import tabling
from tests.fixtures.cases.code.classes import Digits
from tests.problems.test_ordinary_classes import changed


class Stopwatch:
    """Stands in for the clock, and only moves when something takes its time."""

    def __init__(self):
        self.now = 0.0

    def slow(self, function, seconds):
        def slowed(*arguments):
            self.now += seconds
            return function(*arguments)

        return slowed


@pytest.fixture
def watch(monkeypatch):
    stopwatch = Stopwatch()
    monkeypatch.setattr(time, "perf_counter", lambda: stopwatch.now)
    return stopwatch


class Long(Digits):
    def moves(self, digits):
        return range(2) if len(digits) < 200 else []

    def bound(self, digits):
        return 0

    def heuristic(self, digits):
        return 1

    def allowed(self, digits, digit):
        return True


def slow_problem(watch, member, seconds):
    problem = Long()
    problem.play = watch.slow(problem.play, 1e-5)
    setattr(problem, member, watch.slow(getattr(problem, member), seconds))
    return problem


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["classic", "paper"])
@pytest.mark.parametrize("member", ["bound", "play", "moves", "heuristic", "allowed", "objective"])
def test_the_trials_before_a_search_are_short(watch, member, preset):
    Search(slow_problem(watch, member, 0.02), preset, seconds=1)
    # Three looks at the class of 0.2 s each, nine tenths of the budget, and the calls under way when time runs out.
    assert watch.now < 0.6 + 0.9 + 0.3


def test_a_search_without_its_trials_says_so_and_can_be_replayed(watch):
    problem = CustomProblem(slow_problem(watch, "play", 0.002))
    search = Search(problem, "paper", seconds=1)
    result = search.run()
    assert (result.left_out, search.settings.beam) == ("beam", False) and result.iterations > 1
    assert "too short to prepare the beam" in views.narrate(search)

    quick = Search(Long(), "paper", seconds=1, clock=search.clock)
    assert (quick.run().iterations, quick.result.left_out) == (result.iterations, "beam")
    assert dict(quick.graph().nodes(data=True)) == dict(search.graph().nodes(data=True))


def test_a_budget_in_iterations_gives_one_run_however_slow_the_class(watch):
    slow, quick = (
        Search(problem, iterations=300, beam_width=1) for problem in (slow_problem(watch, "play", 1), Long())
    )
    assert slow.run().closed == quick.run().closed and slow.result.closed["beam-discarded"]


@pytest.fixture
def slow_table(watch, monkeypatch):
    """Each of its 100 stretches takes 0.03 s."""
    real = tabling.machine_code

    def slowed(*arguments):
        build = watch.slow(real(*arguments).wait(), 0.03)
        return SimpleNamespace(wait=lambda: build, if_ready=lambda: build)

    monkeypatch.setattr(tabling, "machine_code", slowed)


def knapsack():
    made = generate("correlated", 100, seed=1)
    return Knapsack(made.profits, made.weights, made.capacity)


def test_a_table_that_does_not_fit_the_budget_is_given_up_early(watch, slow_table):
    search = Search(knapsack(), "tuned", seconds=1)
    assert watch.now < 0.2 and search.result.seconds == pytest.approx(watch.now)
    assert (search.result.left_out, search.settings.endgame) == ("endgame", False)
    assert not search.step().rollout.from_table
    replay = Search(knapsack(), "tuned", seconds=1, clock=search.clock)
    assert not replay.settings.endgame


def test_every_search_pays_for_the_table(watch, slow_table):
    problem = knapsack()
    for _ in range(2):
        search = Search(problem, "tuned", seconds=4)
        assert search.settings.endgame and search.result.seconds == pytest.approx(3)
        search.step()
        assert sum(reading == 1 for reading in search.clock) == pytest.approx(750, abs=1)
    assert watch.now == pytest.approx(3)
    assert Search(problem, "tuned", seconds=1).result.left_out == "endgame"


def test_a_replay_waits_for_the_table_that_its_run_had(watch, slow_table):
    assert Search(knapsack(), "tuned", seconds=1, clock=[1] * 1_000).settings.endgame


def peak_bytes(search):
    tracemalloc.start()
    try:
        search.run()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


LIMIT = 2_000_000


def with_large_keys():
    return changed(Digits, merge_key=lambda self, digits: (digits, repr(digits) * 500, bytes(5_000)))


def test_merge_keys_count_against_the_memory_limit():
    search = Search(with_large_keys(), "classic", iterations=2_000, merging=True, memory_limit=LIMIT)
    assert LIMIT / 2 < peak_bytes(search) < 1.25 * LIMIT and search.result.end == "memory"
    stepped = Search(with_large_keys(), "classic", iterations=2_000, merging=True, memory_limit=LIMIT)
    assert len(list(stepped)) == search.iteration


def test_the_keys_of_an_earlier_tree_are_let_go():
    search = Search(
        with_large_keys(), "tuned", iterations=1_500, beam_width=1, short_rounds=True, memory_limit=10 * LIMIT
    )
    assert search.run().end == "budget" and search.result.restarts


@pytest.mark.parametrize("heavy", ["moves", "states"])
def test_moves_and_states_count_against_the_memory_limit(heavy):
    def moves(self, state):
        return [(digit, bytes(5_000 if heavy == "moves" else 0)) for digit in Digits.moves(self, state[0])]

    def play(self, state, move):
        return (*state[0], move[0]), bytes(20_000 if heavy == "states" else 0)

    problem = changed(Digits, start=lambda self: ((), b""), moves=moves, play=play, objective=lambda self, state: 0)
    search = Search(problem, "classic", iterations=1_500, memory_limit=LIMIT)
    assert peak_bytes(search) < LIMIT and search.iteration == 1_500


@pytest.mark.filterwarnings("ignore:.*answered otherwise")
@pytest.mark.parametrize("untried_first", [False, True])
def test_a_late_wide_node_widens_only_the_nodes_that_exist_and_ends_the_search(untried_first):
    def moves(self, digits):
        return range(1_000) if self.is_wide and len(digits) == 6 else Digits.moves(self, digits)

    problem = changed(Digits, moves=moves, is_wide=False)
    search = Search(problem, "classic", iterations=12_000, memory_limit=LIMIT, untried_first=untried_first)
    search.run(800)
    problem.is_wide = True
    peak = peak_bytes(search)
    wide_rows = search.result.nodes * 1_250 * 4  # room for a quarter more moves, at 4 bytes each
    assert peak < wide_rows + LIMIT and search.result.end == "memory"
    assert untried_first or peak < 3 * LIMIT
