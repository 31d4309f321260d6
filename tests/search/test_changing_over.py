"""A search begins uncompiled, and changes over or waits when it should. The compiler is a stand-in."""

import itertools
import pickle
import time

import pytest

from mcts_viz import Search, generate, load
from mcts_viz.formats.documents.exports import plain
from mcts_viz.search import runner
from tests.fixtures.released import problem_of

from .test_interruptions import everything_about


class Compiler:
    """Has the real machine code ready when it is told to, or after it has been waited for three times."""

    def __init__(self):
        self.is_done, self.is_ordered, self.waits, self.compiled_calls = False, False, 0, 0

    def stand_in(self, real):
        def counted(*arguments):
            self.compiled_calls += 1
            return real.wait()(*arguments)

        self._ready = counted
        return self

    def order(self):
        self.is_ordered = True

    def if_ready(self):
        return self._ready if self.is_done else None

    def wait_a_moment(self):
        self.waits += 1
        self.is_done = self.waits >= 3
        return self.if_ready()

    def wait(self):
        while not self.is_done:
            self.wait_a_moment()
        return self._ready

    def seconds_to_go(self):
        return 10.0


@pytest.fixture
def compiler(monkeypatch):
    slow, real = Compiler(), runner.machine_code
    monkeypatch.setattr(runner, "machine_code", lambda *arguments: slow.stand_in(real(*arguments)))
    return slow


@pytest.mark.parametrize("phases", [0, 1, 2, 3])
@pytest.mark.parametrize("name", ["coaster", "correlated", "tic-tac-toe", "Jobs", "Ladder"])
def test_a_run_that_changes_over_halfway_equals_one_that_does_not(compiler, monkeypatch, name, phases):
    monkeypatch.setattr(runner, "_TRIAL_SECONDS", 1e9)

    def begin():
        search = Search(problem_of(name), "tuned", iterations=80, beam_width=2, endgame=False, record=True)
        search.run(20)
        for _ in range(phases):
            search.step_phase()
        return search

    changing = begin()
    assert compiler.is_ordered and not compiler.compiled_calls
    compiler.is_done = True
    snapshot = changing.step()
    assert compiler.compiled_calls
    compiled = begin()
    assert plain(snapshot) == plain(compiled.step())
    changing.run(), compiled.run()
    assert everything_about(changing) == everything_about(compiled) and not compiler.waits


@pytest.fixture
def slow_clock(monkeypatch):
    """Each burst seems to take a tenth of a second, and so is one iteration."""
    ticks = itertools.count()
    monkeypatch.setattr(time, "perf_counter", lambda: next(ticks) / 10)


@pytest.mark.parametrize(("iterations", "waits"), [(40, 0), (400, 3)])
def test_only_a_run_that_would_be_slower_uncompiled_waits(compiler, slow_clock, iterations, waits):
    seen = []
    Search(load("coaster"), "classic", iterations=iterations).run(stop=lambda search: seen.append(search.iteration))
    assert compiler.waits == waits and seen[-1] == iterations
    # It can be stopped while it waits.
    assert len(seen) - len(set(seen)) == max(0, waits - 1)


def test_a_run_that_ends_early_does_not_wait_for_its_budgets_sake(compiler, slow_clock):
    assert Search(load("paper-ship"), iterations=10**6).run().proven_optimal and not compiler.waits


def test_a_class_that_is_slow_itself_gains_nothing_by_waiting(compiler, slow_clock):
    assert Search(problem_of("Nim"), iterations=400).run().iterations == 400 and not compiler.waits


def test_a_budget_in_seconds_always_waits_but_its_replay_need_not(compiler, ticking):
    search = Search(load("paper-ship"), seconds=1)
    assert compiler.is_done and search.result.seconds == 0
    search.run()
    compiler.is_done = False
    assert Search(load("paper-ship"), seconds=1, clock=search.clock).run().nodes == search.result.nodes
    assert not compiler.is_done


def test_one_step_on_a_huge_instance_waits(compiler):
    Search(generate("ship", 5_000, cranes=20)).step_phase()
    assert compiler.compiled_calls == 1


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("name", ["coaster", "correlated"])
def test_a_pickled_search_goes_on_as_the_original_does(name, compiled):
    search = Search(load(name), "paper", iterations=60, compiled=compiled)
    search.run(20)
    twin = pickle.loads(pickle.dumps(search))
    assert [plain(twin.step()) for _ in range(5)] == [plain(search.step()) for _ in range(5)]
    assert twin.run().nodes == search.run().nodes
