"""The server's side of the pages, without a browser."""

import json
import math
import re
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcts_viz import Knapsack, Search, Settings, generate, load, views
from mcts_viz.formats.catalogue import catalogue
from mcts_viz.formats.documents import links
from mcts_viz.formats.documents.links import InstanceRef, View
from mcts_viz.views.moment import Moment
from mcts_viz.views.tree.layout import place
from mcts_viz.views.tree.outline import Outline, TreeOptions
from mcts_viz.views.tree.tracks import Role
from mcts_viz.web.app import create_app
from tests import oracles
from tests.formats.test_links import tampered


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


def ask(client, link="", *actions, page="explore", **more):
    """As the browser does: repeats the request while the server reports progress."""
    waiting = list(actions)
    while True:
        response = client.post("/_api/frame", json={"link": link, "actions": waiting, "page": page, **more})
        assert response.status_code == 200
        reply = json.loads(response.text, parse_constant=lambda name: pytest.fail(f"{name} is no JSON"))
        link, waiting = reply.get("link", link), waiting[reply["done"] :]
        if "pending" not in reply:
            return reply | {"link": link}


def text_of(reply, element):
    return " ".join(re.sub(r"<[^>]*>", " ", reply["parts"][element]["html"]).split())


def link_to(instance, **changes):
    return links.encode(
        View(instance=InstanceRef(builtin=instance), settings=catalogue()[instance].settings).replace(**changes)
    )


@pytest.mark.slow
@pytest.mark.parametrize("page", ["explore", "compare"])
@pytest.mark.parametrize("instance", catalogue())
def test_every_instance_draws_from_start_to_end(client, instance, page):
    for position in (0, 1, 2, 3, 4, 29, 30, 31, 32, 4_000_000):
        reply = ask(client, link_to(instance, position=position, practice=position % 2 == 0), page=page)
        assert "message" not in reply and len(text_of(reply, "narration")) > 20
        assert reply["parts"]["tree"]["figure"]["data"] and reply["parts"]["solution"]["figure"]["data"]


node_keys = (
    st.just("0")
    | st.just("current")
    | st.builds("{}.{}.{}".format, st.integers(0, 1), st.integers(0, 9), st.integers(0, 3))
)
SETTINGS = [
    ("pruning", False),
    ("beam", False),
    ("heuristic", False),
    ("domain_reduction", False),
    ("preset", "tuned"),
    ("policy", "ocba"),
    ("policy", "average"),
    ("beam_width", "1"),
    ("seed", "x"),
    ("iterations", "3"),
    ("exploration", "0"),
]
actions = st.one_of(
    st.sampled_from(
        [
            {"do": name}
            for name in ("phase", "phase", "back", "iteration", "end", "reset", "first_difference", "nonsense")
        ]
    ),
    st.builds(dict, do=st.just("goto"), position=st.integers(-1, 200)),
    st.builds(dict, do=st.sampled_from(["inspect", "inspect", "fold", "unfold", "focus"]), node=node_keys),
    st.builds(dict, do=st.just("steer"), depth=st.integers(0, 2), value=st.integers(0, 2)),
    st.builds(dict, do=st.just("level"), level=st.integers(0, 5)),
    st.builds(dict, do=st.just("next_event"), value=st.sampled_from(["pruning", "beam cut", "restart", "?"])),
    st.builds(
        dict, do=st.just("option"), name=st.sampled_from(["follow", "by_level", "practice"]), value=st.booleans()
    ),
    st.builds(dict, do=st.just("toggle_reason"), reason=st.sampled_from(["pruned", "exhausted", "?"])),
    st.builds(dict, do=st.just("answer"), value=st.sampled_from(["1", "yes", ""])),
    st.builds(dict, do=st.just("square"), square=st.integers(0, 9)),
    st.sampled_from([{"do": "setting", "name": name, "value": value} for name, value in SETTINGS]),
)


@pytest.mark.slow
@settings(max_examples=250)
@given(
    st.sampled_from(list(catalogue())[:12]) | oracles.problems,
    st.integers(0, 150),
    st.lists(actions, max_size=8),
    st.sampled_from(["explore", "explore", "compare"]),
)
def test_any_clicks_leave_a_view_that_its_link_restores(client, instance, position, clicks, page):
    if isinstance(instance, str):
        link = link_to(instance, position=position)
    else:
        link = links.encode(
            View(
                instance=links.reference_to(links.instance_text(instance)),
                settings=Settings(iterations=50, beam_width=2),
                position=position,
            )
        )
    at_once, one_by_one = ask(client, link, *clicks, page=page), ask(client, link, page=page)
    for click in clicks:
        one_by_one = ask(client, one_by_one["link"], click, page=page)
    restored = ask(client, at_once["link"], page=page)
    assert "broken" not in restored and at_once["link"] == one_by_one["link"]
    for element in ("tree", "solution", "narration", "position"):
        assert restored["parts"][element] == at_once["parts"][element] == one_by_one["parts"][element]


paths = st.lists(st.integers(0, 3), max_size=9).map(tuple)
odd_views = st.fixed_dictionaries(
    {},
    optional={
        "inspected": paths,
        "focus": paths,
        "optimum": paths,
        "level": st.integers(0, 9),
        "answer": st.text(max_size=3),
        "position": st.integers(0, 99),
        "practice": st.booleans(),
        "zoom": st.tuples(*[st.integers(0, 1)] * 4),
        "choices": st.lists(st.tuples(*[st.integers(0, 9)] * 3), max_size=2),
    },
)


@pytest.mark.slow
@settings(max_examples=300)
@given(
    tampered
    | st.builds(
        lambda name, changes: link_to(name, **changes),
        st.sampled_from(["camping", "small-ship", "tic-tac-toe"]),
        odd_views,
    ),
    st.sampled_from(["explore", "compare", "lessons"]),
)
def test_a_tampered_link_gives_a_page_or_a_message(client, link, page):
    reply = ask(client, link, page=page)
    assert reply["parts"] or reply["message"]


def test_unchanged_parts_are_not_sent_again(client):
    first = ask(client)
    second = ask(client, "", {"do": "phase"}, have={name: part["checksum"] for name, part in first["parts"].items()})
    assert "narration" in second["parts"] and not {"timeline", "settings", "switches"} & set(second["parts"])


def test_end_of_a_run_says_why_and_whether_it_is_proven(client):
    assert "the root is closed. Profit 84 is proven optimal" in text_of(
        ask(client, link_to("camping"), {"do": "end"}), "narration"
    )
    ship = ask(client, "", {"do": "setting", "name": "iterations", "value": "5"}, {"do": "end"})
    assert re.search(
        "budget is spent.*not proven optimal; the gap to the bound 27 is 9.*optimum, 31, by 5",
        text_of(ship, "narration"),
    )


def test_says_when_the_beam_discards_the_known_optimum(client):
    narrow = ask(
        client, "", {"do": "setting", "name": "beam_width", "value": "1"}, {"do": "next_event", "value": "beam cut"}
    )
    assert "discards the way to the known optimal solution, 31" in text_of(narrow, "narration")
    assert "known optimal" not in text_of(ask(client, "", {"do": "next_event", "value": "beam cut"}), "narration")


def test_optimum_of_an_own_instance_can_be_found(client):
    knapsack = generate("uncorrelated", 10, seed=3)
    link = links.encode(View(instance=links.reference_to(links.instance_text(knapsack)), settings=Settings()))
    assert f"known optimum {oracles.optimum(knapsack):,}" in text_of(
        ask(client, link, {"do": "find_optimum"}), "standing"
    )


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({"pruning": False}, "iteration 9: A prunes .* while B keeps it open, because B has pruning off"),
        (
            {"domain_reduction": False},
            "iteration 4: A removes .* while B keeps every value, because B has domain reduction off",
        ),
        (
            {"heuristic": False},
            "iteration 1: A rolls out to 36, while B rolls out to .* because B has heuristic rollouts off",
        ),
        ({"beam": False}, "iteration 23: A discards 1 branch in a beam cut, while B discards nothing, because"),
        ({"policy": "ocba"}, "A selects .* while B selects .* because B has policy ocba"),
        ({"block_start": True}, "differ from the start"),
    ],
)
def test_first_difference_says_what_and_why(client, changes, sentence):
    link = link_to("small-ship", other=catalogue()["small-ship"].settings.replace(**changes))
    assert re.search(sentence, text_of(ask(client, link, {"do": "first_difference"}, page="compare"), "narration"))


def test_share_ruled_out_counts_assignments():
    search = Search(load("camping"), seed=1, beam_width=2, iterations=40)
    for _ in search:
        tree = search._tree()
        lost = sum(
            any((node := tree.find(values[:depth])) and node.reason for depth in range(9))
            for values in oracles.product((0, 1), repeat=8)
        )
        assert tree.share_ruled_out() == pytest.approx(lost / 256)


@pytest.mark.parametrize("instance", ["container-ship", "correlated", "tic-tac-toe", "long-ship"])
def test_large_trees_draw_a_bounded_part_that_never_overlaps(instance):
    search = Search(load(instance), iterations=30_000, pruning=False)
    for iteration in (50, 3_000, 29_000):
        search.run(iteration)
        search.step()
        outline = Outline([Moment(search)], TreeOptions(), 9, 520)
        placement = place(outline, 520)
        assert len(placement.items) < 300 and any(item.is_end_of(Role.CURRENT) for item in placement.items)
        for depth in outline.depths:
            row = sorted((item for item in placement.items if item.depth == depth), key=lambda item: item.x)
            assert all(0 <= item.x <= 520 for item in row)
            assert all(
                b.x - a.x >= (a.extent[1] - b.extent[0]) * min(1, placement.stretch) - 1e-6 for a, b in pairwise(row)
            )


@pytest.mark.parametrize(
    "problem", [generate("ship", 3000, cranes=10), generate("spanner", 50_000)], ids=["ship", "knapsack"]
)
def test_the_papers_largest_sizes_are_drawn_aggregated(problem):
    search = Search(problem, spacing_aware=True)
    search.step()
    bars = [trace for trace in views.solution_figure(search).data if trace.type == "bar"]
    assert 0 < sum(len(trace.x) for trace in bars) < 700


def test_gantt_bars_are_the_schedule():
    ship = load("paper-ship")
    search = Search(ship)
    search.step()
    (rollout,) = (trace for trace in views.solution_figure(search).data if trace.name == "rollout")
    assert sorted(zip(rollout.y, rollout.base, rollout.x, strict=True)) == [(0, 0, 5), (0, 9, 2), (1, 0, 9), (1, 9, 1)]


def test_notebook_views_and_numbers_past_2_to_the_53():
    search = Search(Knapsack([2**60 + 1, 3], [2, 2], 3))
    assert "2 items" in views.narrate(search)
    for _ in range(3):
        search.step_phase()
    assert f"{2**60 + 1:,}" in views.narrate(search) and views.tree_figure(search).data
    assert math.isfinite(search.step().backpropagation[0].average_after)


@pytest.mark.parametrize(
    "action", [{"do": "setting", "name": "seed", "value": "9"}, {"do": "steer", "depth": 1, "value": 1}]
)
def test_a_practice_answer_is_not_judged_against_a_changed_run(client, action):
    answered = link_to("small-ship", position=13, practice=True, answer="0")
    assert links.decode(ask(client, answered)["link"]).answer == "0"
    reply = ask(client, answered, action)
    changed = links.decode(reply["link"])
    assert "message" not in reply and (changed.position, changed.answer) == (13, None)
