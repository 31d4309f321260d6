"""The quay, trying it by hand, motion, and what lights up together."""

import re

import pytest
from playwright.sync_api import expect

from mcts_viz import Search
from mcts_viz.formats.catalogue import entry
from tests.claims.rules import Ship

from .driver import address

SHIP = entry("small-ship")
_CENTRES = "all => all.map(one => one.getBoundingClientRect()).map(box => box.left + box.width / 2)"
_BOX = "one => one.getBoundingClientRect().toJSON()"
_LEFT = """all => all.map(one => parseFloat(getComputedStyle(one, "::before").height) / one.clientHeight)"""
_STEP_AND_FREEZE = """async (milliseconds) => {
  document.getElementById("step-phase").click();
  while (page.dataset.busy !== "false") await new Promise((resolve) => setTimeout(resolve));
  const animations = document.getElementById("tree").getAnimations({ subtree: true });
  for (const animation of animations) Object.assign(animation, { playbackRate: 0, currentTime: milliseconds });
  return animations.length;
}"""


def centres(tab, selector):
    return tab.page.eval_on_selector_all(selector, _CENTRES)


def check_scene(tab, values):
    spans = Ship(SHIP.problem, SHIP.settings).spans(values)
    bays, bars = centres(tab, "#ship .bay"), tab["#solution .barlayer path"].first.evaluate(_BOX)
    for time in range(0, int(max(end for _, end in spans)), 3):
        tab.page.fill("#scene-time", str(time))
        cranes, left = centres(tab, "#ship .crane"), tab.page.eval_on_selector_all("#ship .stack", _LEFT)
        assert cranes == sorted(cranes)
        for bay, (start, end) in enumerate(spans):
            if start <= time < end:
                assert cranes[values[bay]] == pytest.approx(bays[bay], abs=1)
            assert left[bay] == pytest.approx(float(min(1, max(0, (end - time) / (end - start)))), abs=0.12)
        # The first bar is bay 0, from time 0.
        assert centres(tab, ".cursor") == pytest.approx(
            [bars["x"] + bars["width"] * time / SHIP.problem.times[0]], abs=1
        )


def test_the_scene_plays_the_current_and_the_best_schedule(new_tab, server):
    search = Search(SHIP.problem, SHIP.settings)
    search.run(14)
    tab = new_tab(address(server, "small-ship", position=4 * 14 + 3))
    assert tab.text(".happening") == "crane 1 has no room"
    check_scene(tab, search.step().rollout.values)
    tab.click("#option-shows_best")
    check_scene(tab, search.best.values)
    tab.page.fill("#scene-time", "9")
    assert "crane 0 waits for crane 2" in tab.text(".happening")

    bar = tab["#solution .barlayer .point"].first.bounding_box()
    tab.page.mouse.click(bar["x"] + bar["width"] * 0.55, bar["y"] + 4)
    assert tab.text("#ship output") == "4"
    tab.page.click("#play-scene")
    expect(tab["#ship output"]).not_to_have_text("4")
    tab.page.click("#play-scene")
    assert int(tab.text("#ship output")) > 4


def test_a_ship_is_scheduled_by_pointer_and_keyboard(explorer_at, server):
    tab = explorer_at(server.url)
    tab.click("#try")
    tab.click("#ship .bay >> nth=2")
    tab.page.focus("#ship .bay >> nth=5")
    tab.press("Enter")
    mine = (0, 0, 1, 1, 1, 2, 2, 2)
    assert int(tab.text("#own")) == Ship(SHIP.problem, SHIP.settings).objective(mine)
    check_scene(tab, mine)
    tab.click("#show-mine")
    assert re.search(r"first \d of your 8 choices\. “bay \d → crane \d” was", tab.text("#fate"))
    assert tab.marks("inspected path")["x"]


def test_a_game_against_the_search(new_tab, server):
    tab = new_tab(address(server, "tic-tac-toe"))
    tab.click("#try")
    tab.click("#board button >> nth=0")
    assert "O on b2" in tab.text("#fate") and tab["#board [aria-label='b2: O']"].count()
    tab.page.go_back()
    expect(tab["#board [aria-label$=free]"]).to_have_count(9)


def test_a_name_its_node_and_its_bar_light_up_together(explorer_at, server):
    tab = explorer_at(address(server, "small-ship", position=81))
    name = tab["#narration [data-link]"].first
    assert name.inner_text() == "“bay 2 → crane 0”"
    name.hover()
    node, bar = tab["#tree .point.pointed"].bounding_box(), tab["#solution .point.pointed"]
    assert bar.text_content() == "bay 2" and tab.text(".scores .pointed th") == "crane 0"
    assert tab["#ship .pointed"].get_attribute("title").startswith("bay 2")
    for box in (node, bar.bounding_box()):
        tab.page.mouse.move(0, 0)
        expect(tab[".pointed"]).to_have_count(0)
        tab.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=2)
        expect(tab["#narration .pointed"]).to_have_text("“bay 2 → crane 0”")
        expect(tab["#tree .point.pointed"]).to_have_count(1)


def test_motion_shows_each_phase_and_never_holds_up_the_next(explorer_at, new_tab, server):
    calm = explorer_at(address(server, "small-ship", position=80))
    assert calm.page.evaluate(_STEP_AND_FREEZE, 0) == 0
    tab = new_tab(address(server, "small-ship", position=80), media={"reduced_motion": "no-preference"})
    tab.page.evaluate(_STEP_AND_FREEZE, 0)
    root = tab["#tree .point.plotly-customdata"].evaluate_all(
        "all => Math.min(...all.map(one => one.getBoundingClientRect().y))"
    )
    assert tab["#tree .marker"].bounding_box()["y"] == pytest.approx(root, abs=8)
    for phase in ("Expansion", "Simulation", "Backpropagation"):
        assert tab.page.evaluate(_STEP_AND_FREEZE, 0) > 0 and tab.text("#phase") == phase
    assert tab["#tree .moving.number"].all_inner_texts() == ["18", "17", "5", "2", "1", "0"]
    assert tab["#tree .marker"].bounding_box()["y"] > root + 250


_NOTE_DRAWING_AHEAD = """() => {
  const react = Plotly.react;
  window.firstHash = location.hash;
  Plotly.react = (plot, ...rest) => {
    if (!plot.isConnected) window.drawnAheadAt = location.hash;
    return react(plot, ...rest);
  };
}"""


def test_a_figure_drawn_ahead_is_the_figure_drawn_on_the_spot(new_tab, server):
    tab, drawings = new_tab(address(server, "small-ship", position=56)), []
    tab.page.evaluate(_NOTE_DRAWING_AHEAD)
    tab.click("#step-phase")
    tab.page.wait_for_function("window.drawnAheadAt === location.hash && location.hash !== window.firstHash")
    tab.page.evaluate("window.first = document.querySelector('#tree .plot')")
    tab.page.route(
        "**/_api/frame", lambda route: drawings.append(route.request.post_data_json["link"]) or route.continue_()
    )
    asked_from = tab.page.url.partition("#")[2]
    tab.click("#step-phase")
    assert asked_from not in drawings and not tab.page.evaluate("first.isConnected")
    boxes = """all => all.map(one => one.getBoundingClientRect())
        .map(box => [box.x, box.y, box.width].map(Math.round)).sort()"""
    fresh = new_tab(tab.page.url)
    assert tab[".figure :is(.point, text)"].evaluate_all(boxes) == fresh[".figure :is(.point, text)"].evaluate_all(
        boxes
    )


_NOTE_DRAWINGS = """() => {
  const react = Plotly.react;
  window.drawings = [];
  Plotly.react = (plot, ...rest) => {
    if (plot.isConnected) drawings.push(plot.parentElement.id);
    return react(plot, ...rest);
  };
}"""


def test_a_frame_that_changes_the_room_draws_each_changed_figure_once(new_tab, server):
    tab = new_tab(server.url)
    first_width = tab["#tree"].evaluate("tree => tree.clientWidth")
    tab.page.evaluate(_NOTE_DRAWINGS)
    tab.go(address(server, "small-ship", position=80, pseudocode=True))
    width = tab["#tree"].evaluate("tree => tree.clientWidth")
    assert tab["#tree .plot"].evaluate("plot => plot.layout.width") == width != first_width
    assert sorted(tab.page.evaluate("drawings")) == ["solution", "tree"]


def test_sliders_replay_the_run(explorer_at, server):
    tab = explorer_at(address(server, "small-ship", position=4 * 30))
    tab.click("#settings-menu summary")
    tab.page.fill("#slider-exploration", "0.1")
    tab.page.fill("#slider-beam_width", "1")
    search = Search(SHIP.problem, SHIP.settings, exploration=0.1, beam_width=1)
    assert tab.settle().text("#count-nodes") == str(search.run(30).nodes)
    assert tab["#setting-exploration"].input_value() == "0.1"
