"""Small screens, the projector, and the browser's history."""

import pytest
from playwright.sync_api import expect

from .driver import address

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
_UNCOVERED = """one => {
  const { left, right, top, bottom } = one.getBoundingClientRect(), x = (left + right) / 2;
  return [top + 3, bottom - 3].every((y) => one.parentElement.contains(document.elementFromPoint(x, y)));
}"""


@pytest.mark.parametrize("size", [(390, 844), (911, 512), (1024, 640)])
def test_step_tree_and_sentence_are_in_view_together(new_tab, server, size):
    tab = new_tab(server.url, **(PHONE if size[0] < 700 else {"viewport": {"width": size[0], "height": size[1]}}))
    for key in ("Home", "ArrowRight", "End", "Shift+ArrowLeft", "ArrowRight"):
        tab.press(key)
        for part in ("#step-phase", "#tree", "#narration"):
            expect(tab[part]).to_be_in_viewport(ratio=0.99)
            assert tab[part].evaluate(_UNCOVERED)
        assert tab["#tree"].bounding_box()["height"] >= 0.35 * size[1]
        assert tab["#narration"].evaluate("one => one.scrollHeight <= one.clientHeight + 1")
        assert tab.page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [0, size[0]]


def test_a_swipe_over_the_tree_scrolls_the_page(new_tab, server):
    tab = new_tab(address(server, "small-ship", position=81), **PHONE)
    touch = tab.page.context.new_cdp_session(tab.page)
    touch.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [{"x": 250, "y": 420}]})
    for y in range(400, 200, -20):
        touch.send("Input.dispatchTouchEvent", {"type": "touchMove", "touchPoints": [{"x": 250, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    tab.page.wait_for_function("scrollY > 100")
    assert not tab.settle()["text=Reset zoom"].count()


def test_presenting_and_enlarging(new_tab, server):
    tab = new_tab(address(server, "small-ship", position=81, pseudocode=False))
    usual = tab["#tree .ytick text"].first.bounding_box()["height"]
    tab.click("#present")
    for key in ("PageDown", "PageDown", "PageUp"):
        tab.press(key)
    assert tab.text("#position") == "Iteration 21 of 60, phase 2"
    parts = ("tree", "solution", "narration", "switch-beam", "details", "timeline", "instance")
    assert [tab[f"#{part}"].is_visible() for part in parts] == [True] * 4 + [False] * 3
    assert tab["#tree .ytick text"].first.bounding_box()["height"] > 1.25 * usual
    tab.click_mark(do="inspect", node="0.1.1")
    tab.press("Escape")
    assert tab.text(".inspector-head h2") == "bay 1 → crane 1"

    for panel, figure in ((".tree-panel", "tree"), (".solution-panel", "solution"), (".timeline", "timeline")):
        tab.click(f"{panel} > .enlarge")
        tab.page.wait_for_function(
            f"document.querySelector('#{figure} .main-svg').getBoundingClientRect().width > 1300"
        )
        tab.click("#step-phase")
        tab.press("Escape")
        assert not tab[".enlarged"].count()


def test_back_undoes_a_change_of_instance_or_lesson(tab, new_tab, server):
    tab.click("#step-phase", 2)
    tab.page.focus("#instance")
    tab.choose("#instance", "builtin:camping")
    tab.press("ArrowRight")
    assert (tab["#instance"].input_value(), tab.text("#phase")) == ("builtin:camping", "Selection")
    tab.page.go_back()
    expect(tab["#instance"]).to_have_value("builtin:small-ship")
    assert tab.settle().text("#phase") == "Expansion"
    tab.page.go_forward()
    expect(tab["#instance"]).to_have_value("builtin:camping")

    tab.page.goto(server.url)
    tab.page.click("#welcome a")
    tab.click(".card >> nth=2")
    tab.click("#lesson-next")
    tab.page.go_back()
    expect(tab["#lesson-list"]).to_be_visible()


def test_compare_shows_only_rows_that_apply(new_tab, server):
    tab = new_tab(address(server, "tic-tac-toe", "compare", position=80))
    names = [row[0] for row in tab.rows("#counts")]
    assert names == ["recommended move", "most visited", "best win rate", "minimax approves", "nodes"]
    tab = new_tab(address(server, "camping", "compare", settings={"beam": False}, position=8))
    assert "pruned" in tab.text("#counts") and "beam" not in tab.text("#counts")
