"""Users' code that loops, blocks or is slow, on a server that others use too."""

import inspect
import os
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from mcts_viz import CustomProblem, InputError, Search, Settings
from mcts_viz.formats.documents import links
from mcts_viz.formats.documents.links import InstanceRef, View
from mcts_viz.registry.served import Served
from mcts_viz.search.formula import Formula
from mcts_viz.web import watch
from mcts_viz.web.state import ServerState
from mcts_viz.web.study.running import PageStudy
from tests.problems.states import Queue

from .test_frames import ask, link_to, text_of
from .test_shared_server import client_of

SETTINGS = Settings.preset("classic", iterations=60, seed=1)
END = {"do": "end"}


class Trap:
    """Keeps every call that comes to it while it is set."""

    def __init__(self):
        self.opened, self.is_set, self.caught = threading.Event(), False, 0

    def loops(self):
        while not self.opened.is_set(): pass  # fmt: skip  # noqa: E701 - so that there is one line to name

    def blocks(self):
        self.opened.wait()

    def catches(self):
        while not self.opened.is_set():
            try:  # noqa: SIM105
                self.loops()
            except Exception:
                pass

    def __call__(self):
        if self.is_set:
            self.caught += 1
            getattr(self, self.way)()


class Trapped(Queue):
    def __init__(self, trap, member, free_calls=0):
        self.trap, self.member, self.free_calls = trap, member, free_calls

    def reach(self, member):
        if member == self.member and self.trap.is_set:
            self.free_calls -= 1
            if self.free_calls < 0:
                self.trap()

    def play(self, state, move):
        self.reach("play")
        return super().play(state, move)

    def label(self, state, move):
        self.reach("label")
        return move

    def picture(self, state):
        self.reach("picture")
        return str(state)


@pytest.fixture
def trap(monkeypatch):
    monkeypatch.setenv("MCTS_VIZ_CALL_SECONDS", "inf")
    for name, seconds in (("SLOW_SECONDS", 0.05), ("GRACE_SECONDS", 0.5)):
        monkeypatch.setattr(watch, name, seconds)
    monkeypatch.setattr("mcts_viz.web.work_queue.NOTICE_SECONDS", 0.05)
    made = Trap()
    yield made
    made.opened.set()


def serving(trap, way, member, free_calls=0):
    def formula(child, parent):
        trap()
        return child.quality

    problems = [CustomProblem(Trapped(trap, member, free_calls)), CustomProblem(Queue())]
    Search(problems[1], SETTINGS).run()  # compiles
    trap.way, trap.is_set = way, True
    return ServerState(Served(problems, [Formula(formula)]))


def link_of(name="Trapped", position=0, **changes):
    instance = InstanceRef(served=name) if name[0].isupper() else InstanceRef(builtin=name)
    return links.encode(View(instance=instance, settings=SETTINGS.replace(**changes), position=position))


def place_in(way):
    function = Trap.blocks if way == "blocks" else Trap.loops
    return f"test_stuck_code.py, line {inspect.getsourcelines(function)[1] + 1}"


def post(state, route, link, **more):
    return client_of(state).post(f"/_api/{route}", json={"link": link, **more}).json


def study(state, link):
    form = {"instances": ["current"], "variants": ["classic"], "policies": [], "widths": "10", "budgets": "60"}
    return PageStudy(state, form | {"seeds": "1", "baselines": [], "current": {"link": link}}).work(0)


def until(get):
    while not (found := get()):
        pass
    return found


def assert_other_work_goes_on(state):
    client, best = client_of(state), Search(Queue(), SETTINGS).run().objective
    assert f" {best} " in f" {text_of(ask(client, link_of('Queue'), END), 'standing')} "
    assert "message" not in ask(client, link_to("feeder"), END)
    assert "<graphml" in post(state, "download", link_of("Queue", 40), kind="graphml")["content"]
    assert until(lambda: study(state, link_of("Queue"))["rows"]).startswith("Queue,classic,0,")


NOTES = {
    "frame": lambda state, link: post(state, "frame", link).get("pending", {}).get("note"),
    "export": lambda state, link: post(state, "download", link, kind="trace").get("pending", {}).get("note"),
    "study": lambda state, link: study(state, link).get("note"),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("asker", "way", "member", "free_calls"),
    [
        ("frame", "blocks", "play", 0),
        ("frame", "blocks", "play", 100),
        ("frame", "blocks", "label", 0),
        ("frame", "blocks", "formula", 0),
        ("export", "blocks", "play", 100),
        ("study", "blocks", "play", 100),
    ],
)
def test_a_slow_call_is_named_holds_up_no_other_work_and_may_finish(trap, asker, way, member, free_calls):
    state = serving(trap, way, member, free_calls)
    link = link_of("camping", 200, policy="formula()") if member == "formula" else link_of(position=200)
    note = until(lambda: NOTES[asker](state, link))
    assert place_in(way) in note and note.startswith(member if member == "formula" else f"Trapped.{member}")
    assert_other_work_goes_on(state)

    trap.opened.set()
    reply, unhindered = (ask(client_of(one), link) for one in (state, ServerState(state.served)))
    assert "message" not in reply and text_of(reply, "narration") == text_of(unhindered, "narration")


@pytest.mark.slow
@pytest.mark.parametrize(("member", "free_calls"), [("play", 0), ("play", 100), ("picture", 0)])
def test_more_requests_for_a_stuck_run_take_no_more_threads(trap, member, free_calls):
    state = serving(trap, "blocks", member, free_calls)
    until(lambda: NOTES["frame"](state, link_of(position=200)))
    with ThreadPoolExecutor(12) as pool:
        notes = pool.map(lambda at: until(lambda: NOTES["frame"](state, link_of(position=at))), range(200, 212))
        assert all(place_in("blocks") in note for note in notes)
    waiting = [turn for turn in threading.enumerate() if isinstance(turn, watch.Turn) and turn.holds]
    assert trap.caught == len(waiting) == 1


def test_a_loop_ends_the_run_where_it_is_and_the_steps_before_still_show(trap, monkeypatch):
    monkeypatch.setenv("MCTS_VIZ_CALL_SECONDS", "0.3")
    monkeypatch.setattr(watch, "GRACE_SECONDS", 60)
    state = serving(trap, "loops", "play", 100)
    trap.loops = lambda: (setattr(trap, "is_set", False), Trap.loops(trap))  # this one call, and no other
    reply = ask(client_of(state), link_of(), END)
    assert re.search(rf"{place_in('loops')}.*Trapped.play did not return within 0.3 s", text_of(reply, "narration"))
    assert "message" not in ask(client_of(state), reply["link"], {"do": "back"})


@pytest.mark.slow
@pytest.mark.parametrize("way", ["loops", "blocks", "catches"])
def test_an_endless_call_is_given_up_and_not_made_again(trap, monkeypatch, way):
    monkeypatch.setenv("MCTS_VIZ_CALL_SECONDS", "0.3")
    state = serving(trap, way, "label")
    message = ask(client_of(state), link_of(position=8))["message"]
    assert place_in(way) in message and "Trapped.label" in message
    if way != "blocks":
        until(lambda: not state.run_queue._turns)

    for job in list(state.run_queue._jobs.values()):
        job.wanted_until = 0  # as if it were long ago
    until(lambda: way == "blocks" or not state.run_queue._jobs)
    assert ask(client_of(state), link_of(position=8))["message"] == message and trap.caught == 1


@pytest.mark.slow
def test_a_blocked_survey_says_so_and_leaves_the_view_on_screen(trap, monkeypatch):
    monkeypatch.setenv("MCTS_VIZ_CALL_SECONDS", "0.3")
    monkeypatch.setattr("mcts_viz.web.explore.frames._FIRST_SURVEY_SECONDS", -1)
    state = serving(trap, "blocks", "play", 150)
    assert ask(client_of(state), link_of())["surveying"]
    reply = until(lambda: "message" in (sent := post(state, "frame", link_of(), survey=True)) and sent)
    assert place_in("blocks") in reply["message"] and not reply["broken"]
    assert "tree" in ask(client_of(state), link_of(), theme="dark")["parts"]
    assert place_in("blocks") in post(state, "download", link_of(position=240), kind="graphml")["message"]


@pytest.mark.parametrize("written", ["soon", "0", "nan"])
def test_a_limit_that_is_no_time_is_refused(monkeypatch, written):
    monkeypatch.setenv("MCTS_VIZ_CALL_SECONDS", written)
    with pytest.raises(InputError, match="MCTS_VIZ_CALL_SECONDS must be a number"):
        ServerState()


@pytest.mark.slow
def test_python_ends_though_a_study_is_in_an_endless_call():
    """As after Ctrl-C. Python waits at exit for the queue of studies."""
    script = """
from mcts_viz.search.formula import Formula
from mcts_viz.web.throttle import Throttle
from mcts_viz.web.work_queue import Unfinished, WorkQueue, patiently

def endless(child, parent):
    while True:
        pass

queue = WorkQueue(Throttle(), runs_a_solver=True)
try:
    patiently(lambda: queue.result("study", lambda job: Formula(endless).described()), float("inf"))
except Unfinished as unfinished:
    print(unfinished.note)
"""
    environment = os.environ | {"MCTS_VIZ_CALL_SECONDS": "inf"}
    ended = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, timeout=120)
    assert (ended.returncode, ended.stderr) == (0, "") and ended.stdout.startswith("endless has not returned")
