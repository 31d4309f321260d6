"""The quay, the bay-against-time chart and the bag, against schedules worked out apart from them."""

import html
import json
import re
from itertools import pairwise, product
from random import Random

import pytest
from pytest import approx

from mcts_viz import Cranes, Knapsack, Search, generate
from mcts_viz.views.moment import Moment
from mcts_viz.views.pictures import pictures_of
from mcts_viz.views.sketch import Partial, Sketch
from mcts_viz.views.style import LIGHT, Size
from tests.claims.rules import Ship


def sketch_of(problem, values, decided=None, other_chart=False):
    partial = Partial(tuple(values), len(values) if decided is None else decided)
    return Sketch(Moment(Search(problem)), partial, Size(600, 300), LIGHT, other_chart)


def scene_of(problem, values, decided=None):
    return pictures_of(problem).scene(problem, sketch_of(problem, values, decided))


def attributes(scene, name):
    return [json.loads(found) for found in re.findall(rf"data-{name}='([^']*)'", scene)]


def stands_at(scene, time):
    return [[stand for at, stand in track if at <= time][-1] for track in attributes(scene, "track")]


def rules_of(ship):
    return Ship(ship, Search(ship).settings)


@pytest.mark.slow
@pytest.mark.parametrize("times", [(3, 1, 4, 2, 5), (2, 2, 2, 2, 2), ("0.5", "1.25", 3, "0.75", 1)])
def test_every_schedule_of_a_small_ship_is_played_as_it_runs(times):
    ship = Cranes(times, 3)
    for values in (*product(range(3), repeat=5), *product(range(3), repeat=2)):
        scene = scene_of(ship, values)
        spans = [tuple(map(float, span)) for span in rules_of(ship).spans(values)]
        assert attributes(scene, "ramp")[: len(values)] == [[[start, 1], [end, 0]] for start, end in spans]
        squeezed = False
        for time in {moment for span in spans for moment in span}:
            stands = stands_at(scene, time)
            assert all(left[0] < right[0] for left, right in pairwise(stands))
            working = {values[bay]: bay for bay, (start, end) in enumerate(spans) if start <= time < end}
            for crane, (place, state, note) in enumerate(stands):
                assert (state == "works") == (crane in working) and place == working.get(crane, place)
                to_come = [bay for bay, (start, _) in enumerate(spans) if values[bay] == crane and start > time]
                if state in ("waits", "idle"):
                    assert (state == "waits") == bool(to_come) and place in range(5)
                if state == "waits":
                    assert working[int(note.removeprefix("waits for crane "))] < to_come[0]
                squeezed |= state == "squeezed"
        assert squeezed == bool(rules_of(ship).clash(values))
        opening = float(re.search(r'data-opening="([^"]+)"', scene)[1])
        assert squeezed == any(state == "squeezed" for _, state, _ in stands_at(scene, opening))


@pytest.mark.parametrize(("bays", "cranes"), [(8, 3), (23, 5), (1000, 6)])
def test_crane_paths_never_cross_and_pass_through_their_work(bays, cranes):
    ship, random = generate("ship", bays, cranes=cranes, seed=1), Random(bays)
    for values in (Search(ship).step().rollout.values, [random.randrange(cranes) for _ in range(bays)]):
        figure = pictures_of(ship).picture(ship, sketch_of(ship, values, other_chart=True))
        paths, spans = figure["data"][:cranes], rules_of(ship).spans(values)
        assert all(a < b for left, right in pairwise(paths) for a, b in zip(left["y"], right["y"], strict=True))
        assert paths[0]["x"] == sorted(paths[0]["x"]) and paths[0]["x"][-1] == max(end for _, end in spans)
        for index, time in enumerate(paths[0]["x"]):
            busy = [bay for bay, (start, end) in enumerate(spans) if start <= time < end]
            assert index % 2 or [paths[values[bay]]["y"][index] for bay in busy] == busy


def test_a_long_ship_is_drawn_in_few_stacks_that_hold_all_its_work():
    ship = generate("ship", 5_000, cranes=10, seed=2)
    scene = scene_of(ship, Search(ship).step().rollout.values)
    stacks = re.findall(r'title="bay (\d+) to (\d+): time ([\d,]+)', scene)
    assert [int(time.replace(",", "")) for *_, time in stacks] == [
        sum(ship.times[at : at + 125]) for at in range(0, 5_000, 125)
    ]
    assert "125 bays to a stack" in scene and len(scene) < 150_000


def test_the_bag_shows_each_item_and_what_is_left_out():
    knapsack = Knapsack([6, 20, 9, 1], [3, 4, 9, 5], 10, names=["map", "<b>tent", "stove", "rock"])
    scene = scene_of(knapsack, (1, 0, 1), decided=2)
    cards = [
        " ".join(html.unescape(re.sub("<[^>]+>", "", card)).split())
        for card in re.findall(r'class="item [^>]*>(.*?)</div>', scene, re.DOTALL)
    ]
    assert cards == [
        "✓ <b>tent weight 4 profit 20",
        "✕ map weight 3 profit 6",
        "✓ stove weight 9 profit 9",
        "rock weight 5 profit 1",
    ]
    assert "Weight 13 of 10</b>, profit 29. 2 in (✓), 1 left out (✕), 1 undecided." in " ".join(scene.split())
    shares = [float(share) for share in re.findall(r"--(?:brim|share): ([-\d.]+)", scene)]
    assert shares == approx([10 / 13, 0, 4 / 13, 9 / 13], abs=1e-3) and "bursting" in scene


def test_of_many_items_the_bag_counts_those_that_it_does_not_show():
    scene = " ".join(scene_of(generate("uncorrelated", 500), [1, 0, 0] * 100).split())
    assert "100 in (✓), 200 left out (✕), 200 undecided. 8 of 500 are shown." in scene
