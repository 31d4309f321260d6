"""Going to another address while the page still has work for the one before."""

import json

import pytest
from playwright.sync_api import expect

from mcts_viz.formats.documents import links

from .driver import address

GO = """link => new Promise((resolve) => {
  addEventListener("hashchange", resolve, { once: true });
  location.hash = link;
})"""


def hold(tab, action):
    """Requests with this action get no reply until the test gives one."""
    held = []

    def route(one):
        if {"do": action} in json.loads(one.request.post_data)["actions"]:
            held.append(one)
        else:
            one.fallback()

    tab.page.route("**/_api/frame", route)
    return held


def wait_for(tab, held):
    while not held:
        tab.page.evaluate("new Promise(requestAnimationFrame)")


def go(tab, url):
    tab.page.evaluate(GO, url.partition("#")[2])


def assert_shows(tab, url, position):
    tab.settle()
    assert tab.text("#position").startswith(position)
    assert links.decode(tab.page.url.partition("#")[2]) == links.decode(url.partition("#")[2])


@pytest.mark.parametrize("returns", [False, True], ids=["elsewhere", "there and back"])
def test_actions_and_replies_for_the_old_address_are_dropped(new_tab, server, returns):
    first, second = address(server, "camping"), address(server, "feeder", position=8)
    tab = new_tab(first)
    held = hold(tab, "end")
    for key in ("End", "ArrowRight", "ArrowRight"):
        tab.page.keyboard.press(key)
    wait_for(tab, held)
    go(tab, second)
    if returns:
        go(tab, first)
    held[0].continue_()
    assert_shows(tab, *((first, "Iteration 0 ") if returns else (second, "Iteration 2 ")))


@pytest.mark.parametrize("action", ["end", "phase"], ids=["asked for", "fetched ahead"])
def test_a_new_address_waits_for_no_old_reply_and_keeps_its_own_actions(new_tab, server, action):
    tab = new_tab(address(server, "feeder"))
    held = hold(tab, action)
    go(tab, address(server, "camping", position=40))
    tab.settle()
    if action == "phase":
        wait_for(tab, held)
    tab.page.keyboard.press("End" if action == "end" else "ArrowRight")
    wait_for(tab, held)
    go(tab, address(server, "feeder", position=8))
    tab.page.keyboard.press("ArrowLeft")
    expect(tab["#position"]).to_contain_text("Iteration 2 ")
    assert_shows(tab, address(server, "feeder", position=7), "Iteration 2 ")
    held[0].continue_()


def test_playing_stops_at_a_new_address(new_tab, server):
    tab = new_tab(address(server, "camping"))
    tab.click("#play")
    go(tab, address(server, "feeder", position=8))
    assert tab.text("#play") == "Play"
    assert_shows(tab, address(server, "feeder", position=8), "Iteration 2 ")
