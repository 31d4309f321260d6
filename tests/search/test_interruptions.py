"""Whatever interrupts a search, and wherever, the finished run equals the uninterrupted one."""

import sys
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import wraps
from itertools import cycle, islice
from math import sqrt
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcts_viz import InputError, Search, load, views
from mcts_viz.formats.documents.exports import plain
from tests.fixtures.released import problem_of

MEMBERS = ("moves", "play", "objective", "heuristic", "allowed", "bound", "merge_key", "so_far", "player")
SWITCHES = ("heuristic", "beam", "domain_reduction", "pruning", "forgiving", "restarts", "merging")


class Alarm:
    """Raises at the calls with these numbers, once it is armed."""

    def __init__(self, at_calls=(), error=KeyboardInterrupt):
        self.at_calls, self.error = set(at_calls), error
        self.is_armed, self.calls, self.raised = False, 0, 0

    def count(self):
        self.calls += self.is_armed
        if self.is_armed and self.calls in self.at_calls:
            self.raised += 1
            raise self.error

    def watching(self, function):
        @wraps(function)
        def watched(*arguments):
            answer = function(*arguments)  # first, so that a heuristic has drawn its numbers
            self.count()
            return answer

        return watched


def patient(child, parent):
    return {"quality": child.quality, "bonus": sqrt(parent.visits) / (4 + 4 * child.visits)}


def watched_search(name, alarm, members, **changes):
    problem = problem_of(name)
    for member in members:
        if member != "formula" and hasattr(problem, member):
            setattr(problem, member, alarm.watching(getattr(problem, member)))
    if "formula" in members:
        changes["policy"] = alarm.watching(patient)
    search = Search(problem, "paper", iterations=60, beam_width=1, record=True, **changes)
    alarm.is_armed = True
    return search


def everything_about(search):
    graph = search.graph(dropped_values=True)
    tree = search._tree()
    descendants = [tree.node(number).descendants for number in range(tree.size)]
    facts = dict(graph.nodes(data=True)), list(graph.edges(data=True)), descendants, tree.tally()
    return replace(search.result, seconds=0), facts, search._history().tolist()


def finish(search, ways):
    """Takes turns among these ways of going on. Returns the snapshots by iteration and phase."""
    snapshots = {}
    for way in islice(cycle(ways), 1_000):
        if search.finished:
            return snapshots
        with suppress(KeyboardInterrupt, InputError):
            if way == "run":
                search.run(search.iteration + 7)
            else:
                snapshot = getattr(search, way)()
                snapshots[snapshot.iteration, snapshot.phase] = snapshot
    pytest.fail("The search gets nowhere.")


@pytest.mark.slow
@settings(max_examples=80)
@given(
    name=st.sampled_from(["Jobs", "Jobs", "Ladder", "Nim", "camping"]),
    members=st.sets(st.sampled_from([*MEMBERS, "formula"]), min_size=1),
    at_calls=st.sets(st.integers(1, 400), min_size=5, max_size=40),
    error=st.sampled_from([KeyboardInterrupt, ValueError]),
    switches=st.fixed_dictionaries(dict.fromkeys(SWITCHES, st.booleans())),
    ways=st.lists(st.sampled_from(["run", "step", "step_phase"]), min_size=1, max_size=3),
    compiled=st.booleans(),
)
def test_any_member_may_raise_at_any_call(name, members, at_calls, error, switches, ways, compiled):
    whole = watched_search(name, Alarm(), members, **switches)
    expected = finish(whole, ["step_phase"])

    alarm = Alarm(at_calls, error)
    search = watched_search(name, alarm, members, compiled=compiled, **switches)
    snapshots = finish(search, ways)
    alarm.is_armed = False

    assert everything_about(search) == everything_about(whole)
    for moment, snapshot in snapshots.items():
        assert plain(snapshot) == plain(expected[moment])


@pytest.mark.slow
@pytest.mark.parametrize("way", ["run", "step_phase"])
@pytest.mark.parametrize("member", [*MEMBERS[:-1], "formula"])
def test_each_member_is_interrupted_often_and_the_search_can_be_shown_meanwhile(member, way):
    switches = dict.fromkeys(SWITCHES, True)
    whole = watched_search("Jobs", Alarm(), [member], **switches)
    expected = finish(whole, ["step_phase"])
    assert whole.result.restarts and whole.result.closed["merged"]

    # The gaps grow, so that each try gets further.
    alarm = Alarm(number * (number + 1) // 2 for number in range(1, 200))
    search = watched_search("Jobs", alarm, [member], **switches)
    shown = []
    while not search.finished:
        try:
            shown.append(getattr(search, way)())
        except KeyboardInterrupt:
            alarm.is_armed = False
            assert views.narrate(search)
            assert alarm.raised > 3 or views.tree_figure(search).layout.xaxis.range
            alarm.is_armed = True
    alarm.is_armed = False

    assert alarm.raised >= 4
    assert everything_about(search) == everything_about(whole)
    if way == "step_phase":
        assert list(map(plain, shown)) == list(map(plain, expected.values()))


@contextmanager
def ctrl_c_at_call(number):
    """Python looks for a signal when a function begins, and when a built-in one returns."""
    alarm = Alarm([number])
    alarm.is_armed = True

    def profile(frame, event, argument):
        if event in ("call", "c_return") and "mcts_viz" in frame.f_code.co_filename:
            alarm.count()

    sys.setprofile(profile)
    try:
        yield
    finally:
        sys.setprofile(None)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["run", "step"])
@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize("name", ["Jobs", "Ladder", "camping"])
def test_ctrl_c_may_land_in_our_own_code(name, compiled, way):
    def begin():
        return Search(problem_of(name), "tuned", iterations=30, beam_width=1, record=True, compiled=compiled)

    whole = begin()
    whole.run()
    draw, interruptions = Random(name), 0
    while interruptions < 25:
        search = begin()
        while not search.finished:
            try:
                with ctrl_c_at_call(int(2 ** draw.uniform(0, 12))):
                    getattr(search, way)()
            except KeyboardInterrupt:
                interruptions += 1
        assert everything_about(search) == everything_about(whole)


def test_an_interrupted_budget_in_seconds_can_be_replayed(ticking):
    alarm = Alarm(range(50, 2_000, 50))
    search = watched_search("Nim", alarm, ["play"], seconds=1)
    while not search.finished:
        with suppress(KeyboardInterrupt):
            search.run()
    alarm.is_armed = False
    again = watched_search("Nim", Alarm(), [], seconds=1, clock=search.clock)
    again.run()
    assert everything_about(search) == everything_about(again)


def test_a_search_refuses_to_run_inside_itself():
    def meddling(child, parent):
        search.run()

    search = Search(load("small-ship"), "classic", policy=meddling)
    with pytest.raises(InputError, match="running already"):
        search.run()
