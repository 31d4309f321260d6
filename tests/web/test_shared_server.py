"""Many people on one server: equal work is done once, heavy work waits apart, and no progress is lost."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import flask
import pytest

from mcts_viz import InputError, Search, Settings, generate, load
from mcts_viz.caching import Cache
from mcts_viz.formats.documents import links
from mcts_viz.formats.documents.links import InstanceRef, View
from mcts_viz.search.engine.codes import PHASES
from mcts_viz.search.replay import Pending, Replay
from mcts_viz.web import state, work_queue
from mcts_viz.web.explore import api, frames
from mcts_viz.web.state import ServerState
from mcts_viz.web.throttle import Throttle
from mcts_viz.web.work_queue import Unfinished, WorkQueue, patiently
from tests import oracles

from .test_frames import ask, link_to, text_of

LONG = Settings(iterations=60_000, pruning=False, beam=False)
# Flask builds its routes with ast.parse, which Python 3.11 cannot run in several threads at once.
ONE_AT_A_TIME = threading.Lock()


@pytest.fixture(autouse=True)
def slow_askers_are_not_taken_for_gone(monkeypatch):
    monkeypatch.setattr(work_queue, "ABANDONED_SECONDS", 60)


def client_of(served):
    with ONE_AT_A_TIME:
        server = flask.Flask(__name__)
        server.register_blueprint(api.blueprint(served), url_prefix="/_api")
    return server.test_client()


def long_link(seed=0, iteration=0):
    view = View(instance=InstanceRef(builtin="container-ship"), settings=LONG.replace(seed=seed))
    return links.encode(view.replace(position=PHASES * iteration))


def together(count, work):
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(work, range(count)))


def calls_of(monkeypatch, owner, name):
    calls, real = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **more: (calls.append(given), real(*given, **more))[1])
    return calls


def test_clicks_on_find_the_optimum_share_one_solver_and_hold_up_no_step(monkeypatch):
    knapsack, may_finish, solved = generate("uncorrelated", 10, seed=3), threading.Event(), []
    link = links.encode(View(instance=links.reference_to(links.instance_text(knapsack)), settings=Settings()))

    def slow_solver(*given, solve=state.optimal_values):
        solved.append(may_finish.wait(60))
        return solve(*given)

    monkeypatch.setattr(state, "optimal_values", slow_solver)
    served, request = ServerState(), {"link": link, "actions": [{"do": "find_optimum"}]}
    replies = together(8, lambda _: client_of(served).post("/_api/frame", json=request).json)
    assert all(reply["done"] == 0 and "pending" in reply for reply in replies)
    assert ask(client_of(served), "", {"do": "phase"})["parts"]["phase"]["text"] == "Selection"

    may_finish.set()
    for reply in together(8, lambda _: ask(client_of(served), link, {"do": "find_optimum"})):
        assert f"known optimum {oracles.optimum(knapsack):,}" in text_of(reply, "standing")
    assert solved == [True]


def test_a_class_on_one_long_link_shares_the_run_and_each_picture(monkeypatch):
    served = ServerState()
    runs, pictures = calls_of(monkeypatch, served.runs, "_start"), calls_of(monkeypatch, frames, "tree_figures")
    ask(client_of(served), long_link(), {"do": "end"})
    pictures.clear()
    replies = together(30, lambda _: ask(client_of(served), long_link(iteration=50_000), {"do": "phase"}))
    assert all(reply["parts"] == replies[0]["parts"] for reply in replies) and (len(runs), len(pictures)) == (1, 1)
    assert replies[0]["parts"]["position"]["text"] == "Iteration 50,001 of 60,000, phase 1"

    other = ask(client_of(served), replies[0]["link"], theme="dark")
    assert other["parts"]["tree"] != replies[0]["parts"]["tree"]


@pytest.mark.slow
def test_long_runs_all_finish_though_the_cache_holds_none_of_them(monkeypatch):
    monkeypatch.setattr(state, "_RUN_BYTES", 1)
    monkeypatch.setattr(work_queue, "TURN_SECONDS", 0.005)
    monkeypatch.setattr(api, "patiently", lambda ask: patiently(ask, 0.01))
    served = ServerState()

    def follow(seed):
        client, request, reached = client_of(served), {"link": long_link(seed, 60_000)}, 0
        while "pending" in (reply := client.post("/_api/frame", json=request).json):
            assert reply["pending"]["reached"] >= reached
            reached = reply["pending"]["reached"]
        return reply

    replies = together(5, follow)
    for seed, reply in enumerate(replies):
        best = Search(load("container-ship"), LONG, seed=seed).run().objective
        assert reply["parts"]["position"]["text"].startswith("Iteration 60,000")
        assert f" {best:,} " in f" {text_of(reply, 'standing')} "


def test_a_survey_completes_the_timeline_in_the_background():
    client = client_of(ServerState())
    reply = ask(client, long_link(iteration=1))
    while reply["surveying"]:
        reply = ask(client, reply["link"], survey=True)
    curve = next(
        trace for trace in reply["parts"]["timeline"]["figure"]["data"] if trace["name"] == "best makespan so far"
    )
    history = Search(load("container-ship"), LONG, record=True)
    history.run()
    assert curve["x"] == [iteration for iteration, _ in history.history()] + [60_000]


def test_a_step_behind_the_scout_does_not_wait_for_it():
    served = ServerState()
    ask(client_of(served), link_to("feeder", position=40))
    with served.runs.replay(links.decode(link_to("feeder")))._lock:
        assert "phase 1" in ask(client_of(served), link_to("feeder"), {"do": "phase"})["parts"]["position"]["text"]


def test_a_shrunk_replay_is_smaller_and_gives_the_same_positions():
    replay, search = Replay(Search(load("container-ship"), LONG, record=True)), Search(load("container-ship"), LONG)
    for iteration in (50_000, 60_000):
        replay.at(PHASES * iteration, math.inf)
    before, rebuilt = replay.size_in_bytes(), {}
    replay.shrink()
    assert replay.size_in_bytes() < before

    search.run(29_999)
    reached = []
    while len(reached) < 10_000:
        try:
            assert replay.at(PHASES * 30_000, 0, rebuilt).snapshot == search.step()
            break
        except Pending as pending:
            reached.append(pending.reached)
    assert reached and reached == sorted(set(reached))


def test_a_cache_makes_an_entry_once_for_all_who_ask(monkeypatch):
    cache, made = Cache(10, len), []
    looks = calls_of(monkeypatch, cache, "find")

    def make():
        made.append(True)
        while len(looks) < 8:  # until all have found the entry missing
            time.sleep(0.001)
        return "value"

    assert together(8, lambda _: cache.get("key", make)) == ["value"] * 8 and len(made) == 1
    with pytest.raises(ZeroDivisionError):
        cache.get("other", lambda: 1 / 0)
    assert cache.get("other", make) == "value"


def test_a_cache_shrinks_old_entries_before_it_drops_any():
    cache = Cache(10, len, lambda value: value.__delitem__(slice(1, None)))
    for key in "abcd":
        cache.get(key, lambda: [0] * 4)
    assert [len(cache.find(key)) for key in "abcd"] == [1, 1, 4, 4]


def counting_to(wanted, log, name):
    """Work of one iteration a turn, whose progress lives only in `kept`."""

    def work(job):
        job.kept["reached"] = job.kept.get("reached", 0) + 1
        log.append(name)
        time.sleep(0.0005)
        if job.kept["reached"] < wanted():
            raise Pending(job.kept["reached"], wanted())
        return name

    return work


def test_two_long_jobs_run_at_a_time_and_a_short_one_passes_them():
    queue, log, goal = WorkQueue(Throttle()), [], 10**9

    def ask_for(name):
        return queue.result(name, counting_to(lambda: 3 if name == "short" else goal, log, name))

    def places():
        found = []
        for name in "abcd":
            with pytest.raises(Unfinished) as unfinished:
                ask_for(name)
            found.append(unfinished.value.ahead)
        return found

    while places() != [0, 0, 2, 3] or min(log.count("c"), log.count("d")) < 2:
        time.sleep(0.001)
    log.clear()
    assert patiently(lambda: ask_for("short"), 60) == "short"
    assert set(log) == {"a", "b", "short"}
    goal = 0
    assert [patiently(lambda name=name: ask_for(name), 60) for name in "abcd"] == list("abcd")


def test_work_that_nobody_asks_for_stops_and_its_result_reaches_nobody():
    queue, stopped = WorkQueue(Throttle()), threading.Event()

    def until_stopped(job):
        job.wanted_until = 0  # as if the tab were closed long ago
        assert job.should_stop()
        stopped.set()
        return "cut short"

    with pytest.raises(Unfinished):
        queue.result("key", until_stopped)
    assert stopped.wait(60)
    assert patiently(lambda: queue.result("key", lambda job: "whole"), 60) == "whole"


def test_a_refusal_is_shared_but_a_crash_is_tried_again():
    queue = WorkQueue(Throttle())

    def refuse(job):
        raise InputError("No proof.")

    for work in (refuse, lambda job: "unused"):
        with pytest.raises(InputError, match="No proof"):
            patiently(lambda work=work: queue.result("refused", work), 60)
    with pytest.raises(ZeroDivisionError):
        patiently(lambda: queue.result("crashed", lambda job: 1 / 0), 60)
    assert patiently(lambda: queue.result("crashed", lambda job: "fine"), 60) == "fine"
