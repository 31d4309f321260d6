"""Solutions made by hand, and games against the search."""

import gzip
import html
import math
import re
from itertools import product

import pytest

from mcts_viz import Search
from mcts_viz.formats.catalogue import entry
from mcts_viz.formats.documents.links import InstanceRef
from mcts_viz.web.app import create_app
from mcts_viz.web.explore.actions.action import parse_action
from mcts_viz.web.explore.frames import explore_frame
from mcts_viz.web.explore.session import Session
from mcts_viz.web.parts import Screen
from mcts_viz.web.state import ServerState
from tests.claims.rules import Ship

STATE = ServerState()


def after(instance, *actions, **view):
    session = Session(STATE, STATE.view_of(InstanceRef(builtin=instance)).replace(**view), math.inf)
    for action in actions:
        session = session.showing(parse_action(action).perform(session))
    return session


def details(session):
    shown = explore_frame(session, Screen())["details"].content["html"].partition('<div class="inspector-head')[0]
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", shown)).split())


@pytest.mark.slow
def test_every_schedule_is_scored_and_its_fate_is_what_the_trace_says():
    known = entry("lost-optimum")
    search, closures, built = Search(known.problem, known.settings), {}, set()
    addresses = {}
    for snapshot in search:
        if snapshot.expansion:
            addresses[snapshot.expansion.node] = snapshot.values
            built.add(snapshot.values)
        for closure in snapshot.closed:
            address = () if closure.parent is None else (*addresses[closure.parent], closure.value)
            closures[address] = closure
    rules, kinds = Ship(known.problem, known.settings), set()
    for mine in list(product(range(3), repeat=5))[::2]:
        said = details(after("lost-optimum", {"do": "show_mine"}, mine=mine))
        if rules.clash(mine):
            assert "Yours is infeasible" in said and "your makespan –" in said
        else:
            own, behind = rules.objective(mine), rules.objective(mine) - 14
            assert (
                f"your makespan {own} " in said
                and f"the optimum 14 yours is {f'{behind} worse' if behind else 'level'}" in said
            )
        depth = max(len(address) for address in built if mine[: len(address)] == address)
        ended = (closures.get(mine[:length]) for length in range(depth + 2))
        closed = next((closure for closure in ended if closure and closure.reason != "exhausted"), None)
        if mine == search.best.values:
            assert f"this very schedule in iteration {search.best.iteration}" in said
            continue
        assert ("all of your" if depth == 5 else f"the first {depth} of" if depth else "none of") in said
        if closed:
            name = f"“bay {closed.depth - 1} → crane {closed.value}”"
            assert re.search(rf"{name} was .*{closed.reason} in iteration {closed.iteration}:", said)
        else:
            assert f"“bay {depth} → crane {mine[depth]}” is never offered" in said and "off the" in said
        kinds.add(closed and closed.reason)
    assert {None, "pruned", "dominated"} <= kinds


def test_clicks_add_up_and_a_packing_is_compared():
    session = after("camping", {"do": "try_it"}, *({"do": "choose", "depth": depth} for depth in (0, 1, 2, 2)))
    assert session.mine == (1, 1, 0, 0, 0, 0, 0, 0)
    assert "your profit 31 " in details(session) and "greedy 78 yours is 47 worse" in details(session)


@pytest.mark.parametrize("mine", [(0,), (9,) * 8, (0,) * 30])
def test_a_link_with_a_solution_that_does_not_fit_shows_the_search(mine):
    assert "four phases" in details(after("small-ship", {"do": "choose", "depth": 0}, mine=mine))


def test_the_search_blocks_wins_and_ignores_clicks_on_taken_squares():
    def board(session):
        return session.problem.board_after(session.mine)

    moves = [{"do": "try_it"}, *({"do": "play_move", "move": square} for square in (0, 0, 4, 1))]
    blocked = after("tic-tac-toe", *moves)
    assert board(blocked) == "XXO.O...." and "played O on c1, its most visited move" in details(blocked)
    lost = after("tic-tac-toe", *moves, {"do": "play_move", "move": 8}, {"do": "play_move", "move": 7})
    assert board(lost) == "XXO.O.O.X" and "on a3, which wins at once. The search wins." in details(lost)
    assert board(after("tic-tac-toe", *moves, {"do": "new_game"})) == "." * 9


@pytest.mark.parametrize(
    ("position", "move", "verdict"), [("XX.OO....", 2, "You win."), ("XOXXOOOX.", 8, "It is a draw.")]
)
def test_the_user_can_end_a_game(position, move, verdict):
    session = after(
        "tic-tac-toe", {"do": "board", "value": position}, {"do": "try_it"}, {"do": "play_move", "move": move}
    )
    assert details(session) == f"{verdict} New game"


def test_replies_are_packed_for_browsers_that_ask():
    client = create_app().server.test_client()
    for ask in (
        lambda **how: client.get("/assets/js/client.js", **how),
        lambda **how: client.post("/_api/frame", json={}, **how),
    ):
        packed = ask(headers={"Accept-Encoding": "gzip, br"})
        assert packed.content_encoding == "gzip" and gzip.decompress(packed.data) == ask().data
