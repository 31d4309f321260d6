"""Users' states, games and formulas on the pages."""

import html
import random
import re

import pytest

from mcts_viz import CustomProblem
from mcts_viz.formats.documents import links
from mcts_viz.problems.custom.model import load_class
from mcts_viz.search.formula import Formula, load_formula
from mcts_viz.web.app import create_app
from tests.conftest import HOSTILE_NAMES
from tests.problems.states import (
    COLOURING,
    CONNECT_FOUR,
    FORMULA,
    SALESMAN,
    Change,
    Needle,
    Queue,
    Sticks,
    moves_of,
    state_after,
)

from .test_frames import ask, text_of


def client_of(problem, **more):
    return create_app(
        problems=[problem if isinstance(problem, CustomProblem) else CustomProblem(problem)], **more
    ).server.test_client()


def setting(name, value):
    return {"do": "setting", "name": name, "value": value}


def nodes_in(reply):
    """The click and the hover text of each mark in the tree."""
    for trace in reply["parts"]["tree"]["figure"]["data"]:
        for action, hover in zip(trace.get("customdata", ()), trace.get("hovertext", ()), strict=False):
            if hover.startswith("<b>"):
                yield action, hover


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["classic", "paper", "tuned"])
@pytest.mark.parametrize(
    "source", [Change, Needle, Sticks, SALESMAN, COLOURING, CONNECT_FOUR, "openspiel:mancala"], ids=str
)
def test_every_page_shows_every_phase(source, preset):
    client, draw = client_of(load_class(source) if isinstance(source, str) else source()), random.Random(0)
    link = ask(client, "", setting("preset", preset), setting("iterations", "60"), setting("beam_width", "2"))["link"]
    for position in [*range(9), *draw.sample(range(9, 240), 6), 240]:
        practising = {"do": "option", "name": "practice", "value": True}
        reply = ask(client, link, {"do": "goto", "position": position}, practising)
        assert "message" not in reply and "figure" in reply["parts"]["solution"]
        assert "?" not in text_of(reply, "narration") + text_of(reply, "details")
        inspected = ask(
            client, reply["link"], draw.choice(list(nodes_in(reply)))[0], {"do": "label_nodes", "value": "average"}
        )
        assert "message" not in inspected and "message" not in ask(client, inspected["link"], page="compare")


@pytest.mark.slow
@pytest.mark.parametrize("made", [Queue, Sticks])
def test_each_node_is_named_by_its_own_move_and_judged_by_who_made_it(made):
    problem, client = made(), client_of(made())
    reply = ask(client, "", setting("preset", "classic"), {"do": "goto", "position": 4 * 70 + 3})
    marks = list(nodes_in(reply))[1:]
    assert len(marks) > 15
    for action, hover in marks:
        inspected = ask(client, reply["link"], action)
        *earlier, move = moves_of(problem, links.decode(inspected["link"]).inspected) or [None]
        state = state_after(problem, earlier)
        name = f"Player {problem.player(state)} plays {move}" if made is Sticks else f"move {len(earlier) + 1} → {move}"
        assert move is None or (hover.startswith(f"<b>{name}</b>") and name in text_of(inspected, "details"))
        # Whoever takes the last stick has won, whether or not it was the other's turn before.
        if made is Sticks and move == state[0] and "visit" in hover:
            assert re.search(r"win rate 1($|<)", hover)


def test_a_formulas_terms_stand_in_the_table_the_sentence_and_compare():
    client = client_of(Queue(), formulas=[load_formula(FORMULA)])
    reply = ask(client, "", setting("pruning", False), setting("beam", False), {"do": "goto", "position": 4 * 40 + 1})
    assert links.decode(reply["link"]).settings.policy == "ucb1_tuned()"
    assert re.search(r"quality\s+bonus\s+total", text_of(reply, "details")) and "hardly vary" in text_of(
        reply, "details"
    )
    assert re.search(r"\(quality\) \+ [\d.]+ \(bonus\)", text_of(reply, "narration"))

    other = {**setting("policy", "ucb1"), "side": 1}, {**setting("pruning", False), "side": 1}
    parted = ask(client, reply["link"], *other, {"do": "first_difference"}, page="compare")
    assert re.search(r"A selects .*\(bonus\).*because B has policy ucb1", text_of(parted, "narration"))
    assert "needs the formula ucb1_tuned()" in ask(client_of(Queue()), reply["link"])["message"]


@pytest.mark.parametrize("policy", [FORMULA, "other()"])
def test_a_page_cannot_load_a_formula(policy):
    assert "message" in ask(client_of(Queue()), "", setting("policy", policy))


@pytest.mark.parametrize("name", HOSTILE_NAMES[::3])
def test_names_from_users_code_stay_text(name):
    game = type(
        "Game",
        (Sticks,),
        {"players": (name, "B"), "label": lambda self, s, move: name, "picture": lambda self, s: name},
    )
    client = client_of(game(), formulas=[Formula(lambda child, parent: {name: child.quality, "more": float("inf")})])
    for position in (121, 122, 123, 124):
        reply = ask(client, "", {"do": "goto", "position": position})
        assert (
            name not in str(reply["parts"])
            and "NaN" not in str(reply["parts"])
            and "nan" not in text_of(reply, "details")
        )
    assert name in html.unescape(reply["parts"]["details"]["html"])


@pytest.mark.filterwarnings("ignore:Slip.heuristic")
def test_unseeded_randomness_stops_the_page_until_its_switch_is_off():
    random.seed(0)
    client = client_of(type("Slip", (Queue,), {"heuristic": lambda self, state, _: random.choice(self.moves(state))})())
    assert "unseeded randomness" in text_of(ask(client, "", {"do": "end"}), "narration")
    assert "Ended after" in text_of(ask(client, "", setting("heuristic", False), {"do": "end"}), "narration")


def test_a_replay_that_comes_out_differently_is_not_shown():
    class Drifting(Queue):
        drift = 0

        def objective(self, state):
            return super().objective(state) + self.drift

    client = client_of(problem := Drifting())
    link = ask(client, "", setting("preset", "classic"), {"do": "end"})["link"]
    problem.drift = 1
    assert "came out differently" in ask(client, link, {"do": "goto", "position": 9})["message"]


def test_a_declared_optimum_is_on_screen():
    reply = ask(client_of(load_class(COLOURING)), "", setting("preset", "classic"), {"do": "goto", "position": 4})
    assert re.search(r"known optimum\s+4", text_of(reply, "standing"))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Graph colouring", "Colouring", "colouring.py:Colouring"])
def test_a_lesson_can_use_a_served_class_and_formula(tmp_path, name):
    (tmp_path / "mine.toml").write_text(
        f'version = 2\ntitle = "Mine"\n[run]\ninstance = "{name}"\nsettings = {{ policy = "ucb1_tuned()" }}\n'
        '[[steps]]\ntext = "The best has {{best}} colours."\niteration = "end"\nexpect = ["optimum-found"]\n'
    )
    client = client_of(load_class(COLOURING), formulas=[load_formula(FORMULA)], lessons=tmp_path)
    shown = text_of(ask(client, "", {"do": "lesson", "name": "mine"}, page="lessons"), "aside")
    assert "The best has 4 colours." in shown and "other settings" not in shown
