"""Stepping, time travel and steering on the Explore page."""

import re

import pytest
from playwright.sync_api import expect

from mcts_viz import Phase, Search
from mcts_viz.formats.catalogue import entry
from mcts_viz.views import narrate

from .driver import address

OPENING = entry("small-ship")


@pytest.mark.parametrize("instance", ["small-ship", "camping"])
def test_all_four_phases_look_and_read_differently(explorer_at, server, instance):
    tab = explorer_at(server.url)
    tab.choose("#instance", f"builtin:{instance}")
    tab.click("#option-pseudocode")
    search, seen = Search(entry(instance).problem, entry(instance).settings), []
    for phase in [*Phase] * 2:
        tab.click("#step-phase")
        search.step_phase()
        assert (tab.text("#phase"), tab.text("#narration")) == (phase.capitalize(), narrate(search))
        assert tab["#code .lit"].count() == tab[f"#code .lit.{phase}"].count() == 1
        assert tab["#tree .point"].count() and tab["#solution .xtick"].count()
        seen.append((tab.text("#position"), str(tab.traces())))
    assert all(len(set(column)) == 8 for column in zip(*seen, strict=True))


@pytest.mark.parametrize("size", [[1366, 768], [1280, 720], [1024, 768]])
def test_everything_fits_on_a_projector(explorer_at, server, size):
    tab = explorer_at(server.url, viewport={"width": size[0], "height": size[1]})
    tab.click("#option-pseudocode")
    for iteration in (1, 23, 50):
        tab.enter("#jump", iteration)
        assert (
            tab.page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == size
        )
        for part in (
            "#tree",
            "#solution",
            "#narration",
            "#timeline",
            "#step-phase",
            "#switch-pruning",
            "#legend",
            "#ship",
            "#code .lit",
        ):
            expect(tab[part]).to_be_in_viewport(ratio=0.99)


def test_fast_clicking_loses_and_reorders_nothing(explorer_at, server):
    tab = explorer_at(server.url)
    clicks = ["step-back", *["step-phase"] * 37, "step-iteration", *["step-back"] * 6, "step-iteration", "step-phase"]
    tab.page.evaluate(
        (
            "async ids => { for (const id of ids) { document.getElementById(id).click(); "
            "await new Promise(r => setTimeout(r, 3)); } }"
        ),
        clicks,
    )
    assert tab.settle().text("#position") == "Iteration 10 of 60, phase 1"


def test_two_tabs_never_disturb_each_other(explorer_at, new_tab, server):
    tab = explorer_at(server.url)
    other = new_tab(server.url)
    tab.click("#step-iteration", 3)
    before = tab.picture()
    other.click("#switch-heuristic")
    other.click("#run-to-end")
    tab.click("#step-phase")
    tab.click("#step-back")
    assert tab.picture() == before and "Ended" in other.text("#narration")


def test_play_pause_end_and_reset(new_tab, server):
    tab = new_tab(server.url, locale="en-GB")  # a profile of its own, because the clock belongs to the profile
    tab.page.clock.install()
    tab.choose("#speed", "fast")
    tab.page.click("#play")
    expect(tab["#position"]).to_contain_text("Iteration 2 ")
    tab.click("#play")
    paused = tab.text("#position")
    tab.page.clock.run_for(10_000)
    tab.settle()
    assert (tab.text("#position"), tab.text("#play")) == (paused, "Play")

    tab.choose("#speed", "leaps")
    tab.page.click("#play")
    expect(tab[".ending"]).to_contain_text("Ended after 50 iterations: the root is closed. Nothing is left open")
    expect(tab["#play"]).to_have_text("Play")
    tab.click("#reset")
    assert tab.text("#position") == "Iteration 0 of 60"


def test_a_switch_replays_to_the_same_iteration(explorer_at, server):
    tab = explorer_at(server.url)
    tab.click("#option-pseudocode")
    tab.enter("#jump", 30)
    before = tab.picture()
    tab.click("#switch-pruning")
    assert tab.text("#position") == "Iteration 30 of 60, phase 4" and not tab.marks("pruned")["x"]
    assert tab["#code .off"].filter(has_text='node.close("pruned")').count() == 1
    for switch in ("pruning", "heuristic", "domain_reduction", "heuristic", "domain_reduction"):
        tab.click(f"#switch-{switch}")
    assert tab.picture() == before


def test_settings_and_their_errors(explorer_at, server):
    tab = explorer_at(server.url)
    tab.click("#settings-menu summary")
    for name, value in (("iterations", "1,000"), ("seed", 7), ("beam_width", 2), ("exploration", "0,5")):
        tab.enter(f"#setting-{name}", value)
    tab.enter("#setting-beam_width", "wide")
    assert "must be a whole number" in tab.text("#message") and tab["#setting-beam_width"].input_value() == "2"
    tab.click("#run-to-end")
    result = Search(OPENING.problem, iterations=1000, seed=7, beam_width=2, exploration=0.5).run()
    assert tab.text("#position") == f"Iteration {result.iterations} of 1,000, phase 4"


def test_timeline_jumps_and_comes_back_to_the_same_picture(explorer_at, server):
    tab = explorer_at(server.url)
    assert tab.marks("best makespan so far", "timeline")["x"][:-1] == [1, 10, 21, 34]
    assert tab.marks("beam cut", "timeline")["x"] == [23, 30, 38, 45]
    tab.enter("#jump", 26)
    before, box = tab.picture(), tab["#scrub"].bounding_box()
    tab.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 20)
    tab.page.mouse.down()
    tab.page.mouse.move(box["x"] + box["width"] - 1, box["y"] + 20, steps=12)
    tab.page.mouse.up()
    assert "Iteration 50 " in tab.settle().text("#position")
    tab.enter("#jump", 25)
    tab.click("#step-phase", 4)
    assert tab.picture() == before


def test_restarts_are_marked_and_narrated(explorer_at, server):
    tab = explorer_at(address(server, "feeder", settings={"restarts": True, "beam_width": 1}))
    first = tab.marks("restart", "timeline")["x"][0]
    tab.choose("#run-to", "restart")
    assert f"Iteration {first} " in tab.text("#position") and "restarts from an empty one" in tab.text("#narration")


def test_run_to_the_next_event(explorer_at, server):
    tab = explorer_at(server.url)
    stops = [
        ("pruning", 9, "pruned"),
        ("new best", 10, "a new best"),
        ("infeasible rollout", 15, "no room"),
        ("beam cut", 23, "Beam cut"),
    ]
    for event, iteration, words in stops:
        tab.choose("#run-to", event)
        assert f"Iteration {iteration} " in tab.text("#position") and words in tab.text("#narration")
    tab.choose("#run-to", "restart")
    assert tab.text("#message").startswith("There is no later restart") and "Iteration 23 " in tab.text("#position")


def test_selection_level_by_level(explorer_at, server):
    tab = explorer_at(server.url)
    tab.enter("#jump", 20)
    tab.click("#option-by_level")
    for level in range(1, 6):
        tab.click("#step-phase")
        assert (
            tab.text("#position").endswith(f"level {level} of 5") and len(tab.marks("current path")["x"]) == 4 * level
        )
    tab.click("#step-phase")
    assert tab.text("#phase") == "Expansion"
    tab.click("#step-back", 2)
    assert tab.text("#position").endswith("level 4 of 5")


def test_steering_is_marked_recorded_and_undone(new_tab, server):
    tab = new_tab(address(server, "small-ship", position=4 * 6 + 1))
    own = tab.picture()
    tab.click("#details >> text=steer")
    assert re.match("You chose .* by hand", tab.text("#narration")) and "☞" in tab["#tree"].text_content()
    assert tab.marks("your choice", "timeline")["x"] == [7]
    steered = tab.picture()
    tab.page.reload()
    assert tab.settle().picture() == steered != own
    tab.click("#step-back")
    tab.click("#step-phase")
    assert tab.picture() == own


def test_a_long_run_shows_progress_and_can_be_stopped(explorer_at, server):
    tab = explorer_at(
        address(
            server, "long-ship", settings={"iterations": 1_000_000, "pruning": False, "beam": False, "policy": "ocba"}
        )
    )
    tab.page.keyboard.press("End")
    expect(tab["#progress"]).to_contain_text("Running: iteration")
    tab.click("#stop")
    assert (
        re.match(r"Iteration \d{1,3},\d{3} of 1,000,000", tab.text("#position")) and not tab["#progress"].is_visible()
    )


def test_tic_tac_toe_position_and_recommendation(explorer_at, server):
    tab = explorer_at(server.url)
    tab.choose("#instance", "builtin:tic-tac-toe")
    for square in (0, 4, 1):
        tab.click_mark("solution", square=square)
    tab.click("#run-to-end")
    assert tab.text("#recommended") == "O on c1"
    assert "Value estimate" in tab.text("#switches") and "Pruning" not in tab.text("#switches")


@pytest.mark.parametrize("instance", ["tic-tac-toe", "small-ship", "camping"])
def test_stepping_draws_the_same_text_as_opening_the_link(explorer_at, new_tab, server, instance):
    tab = explorer_at(server.url)

    def texts(shown):
        return sorted(text for text in shown[".figure svg text"].all_text_contents() if text.strip())

    tab.choose("#instance", f"builtin:{instance}")
    tab.click("#step-phase", 11)
    assert texts(tab) == texts(new_tab(f"{server.url}#{tab.link()}"))
