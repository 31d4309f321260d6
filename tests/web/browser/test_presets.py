"""Presets, the four switches, and the way out of a dead end."""

from mcts_viz.formats.documents import links
from mcts_viz.search.engine.switches import PAPER_SWITCHES

from .driver import address


def pressed(tab, group="#presets"):
    return tab[f"{group} [aria-pressed=true]"].all_inner_texts()


def view_of(tab):
    return links.decode(tab.link())


def test_every_toggle_on_the_opening_ship_shows_a_live_search(explorer_at, server):
    tab = explorer_at(server.url)
    tab.enter("#jump", 40)
    states, seen = dict.fromkeys(PAPER_SWITCHES, True), set()
    # In this order each click leads to a new combination, and the last leads back to the first.
    for place in 2 * (0, 1, 0, 2, 0, 1, 0, 3):
        switch = list(PAPER_SWITCHES)[place]
        states[switch] = not states[switch]
        tab.page.set_checked(f"#switch-{switch}", states[switch])
        tab.settle()
        seen.add(tuple(states.values()))
        assert tab.text("#position").startswith("Iteration 40 of 60") and tab.text("#best").isdigit()
        assert pressed(tab) == (["Paper"] if all(states.values()) else [])
    assert len(seen) == 2 ** len(PAPER_SWITCHES)


def test_presets_are_one_choice_in_explore_and_on_each_side_of_compare(explorer_at, new_tab, server):
    tab = explorer_at(address(server, "small-ship", position=41))
    tab.click("#preset-classic")
    assert pressed(tab) == ["Classic"] and not tab["#switch-heuristic"].is_checked()
    assert "scaled from the worst result" in tab.text("#details")

    tab = new_tab(address(server, "small-ship", "compare"))
    tab.click("#preset-classic")
    tab.click("#preset-tuned-b")
    assert (pressed(tab), pressed(tab, "#presets-b")) == (["Classic"], ["Tuned"])
    assert (view_of(tab).settings.policy, view_of(tab).other.restarts) == ("ucb1", True)


def test_a_rollout_that_counts_but_is_not_kept_says_so_everywhere(explorer_at, server):
    tab = explorer_at(address(server, "crowded-ship", position=3))
    assert "counts as 12, not kept" in tab["#tree"].text_content() and tab.text("#best") == "–"
    assert "counts as 12, not kept" in tab["#solution"].text_content()
    assert "12, counts all the same, but the schedule cannot be kept" in tab.text("#narration")


def test_a_dead_end_is_mended_in_one_click(explorer_at, new_tab, server):
    plain = dict.fromkeys(PAPER_SWITCHES, False)
    tab = explorer_at(address(server, "mixed-cargo", settings=plain))
    tab.click("#run-to-end")
    assert "an infeasible rollout closed its node" in tab.text(".ending")
    tab.click("#mend-forgiving")
    assert not tab[".ending"].count()
    tab.click("#run-to-end")
    assert "after 300 iterations: the budget is spent" in tab.text(".ending") and not tab[".mend"].count()

    tab = new_tab(
        address(server, "mixed-cargo", "compare", position=40, other=view_of(tab).settings.replace(forgiving=False))
    )
    tab.click("#mend-forgiving-b")
    assert view_of(tab).other.forgiving and not view_of(tab).settings.forgiving and not tab[".mend"].count()
