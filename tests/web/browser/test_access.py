"""Keys, screen readers, themes, motion and touch."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from .driver import address

# Only the faults come back, because the whole report is slow to send.
_SERIOUS_FAULTS = """async () => {
  const { violations } = await axe.run({ resultTypes: ["violations"], selectors: false });
  const serious = violations.filter((fault) => ["serious", "critical"].includes(fault.impact));
  return serious.flatMap((fault) => fault.nodes.map((node) => [fault.id, node.html.slice(0, 150)]));
}"""


def serious_faults(tab):
    if tab.page.evaluate("!window.axe"):
        tab.page.add_script_tag(content=Axe().axe_script)
    return tab.page.evaluate(_SERIOUS_FAULTS)


def test_keys(tab):
    presses = [
        ("ArrowRight", "1 of 60, phase 1"),
        ("Shift+ArrowRight", "1 of 60, phase 4"),
        ("ArrowLeft", "phase 3"),
        ("End", "50 of 60"),
        ("Shift+ArrowLeft", "49 of 60"),
        ("Home", "Iteration 0"),
    ]
    for key, position in presses:
        tab.press(key)
        assert position in tab.text("#position")
    tab.click("#step-iteration")
    tab.press("Space")
    assert tab.text("#play") == "Pause"
    tab.press("Space")
    assert tab.text("#play") == "Play"
    tab.press("i")
    assert tab[".inspector-head"].is_visible()
    tab.press("Escape")
    assert not tab[".inspector-head"].count()
    tab.press("?")
    assert "Play or pause" in tab.text("#help")


def test_focus_is_visible_and_survives_a_frame(explorer_at, server):
    tab = explorer_at(server.url)
    tab.page.focus("#switch-heuristic")
    tab.press("Tab")
    tab.press("Tab")
    tab.press("Space")
    assert not tab["#switch-beam"].is_checked()
    assert tab.page.evaluate("[document.activeElement.id, getComputedStyle(document.activeElement).outlineStyle]") == [
        "switch-beam",
        "solid",
    ]
    assert tab["#narration"].get_attribute("aria-live") == "polite"


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious_on_any_page(new_tab, server, theme):
    tab = new_tab(server.url)
    if theme == "dark":
        tab.click("#theme")
    faults = serious_faults(tab)
    tab.enter("#jump", 20)
    for control in ("#option-pseudocode", "#step-phase", "#settings-menu summary"):
        tab.click(control)
    faults += serious_faults(tab)
    tab.press("Escape")
    tab.choose("#instance", "builtin:camping")
    for control in ("#try", ".item >> nth=1", "#show-mine"):
        tab.click(control)
    faults += serious_faults(tab)
    tab.paste("profit,weight\n5,4\n6,5\ncapacity: 5")
    expect(tab["#use-instance"]).to_be_enabled()
    faults += serious_faults(tab)
    faults += serious_faults(tab.open(address(server, "small-ship", "compare", position=83)))
    faults += serious_faults(tab.open(server.url + "lessons"))
    tab.click(".card >> nth=5")
    faults += serious_faults(tab)
    tab.open(server.url + "study").page.fill("#study-budgets", "20")
    tab.page.click("#study-run")
    expect(tab["#study-effects .point"].first).to_be_attached()
    assert faults + serious_faults(tab) == []


def test_dark_follows_the_system_and_can_be_switched(new_tab, server):
    tab = new_tab(server.url, media={"color_scheme": "dark"})

    def colours():
        return tab.page.evaluate(
            "[getComputedStyle(aside).backgroundColor, document.querySelector('#tree .plot').layout.paper_bgcolor]"
        )

    assert colours() == ["rgb(24, 33, 43)", "#18212b"]
    tab.click("#theme")
    tab.page.reload()
    tab.settle()
    assert colours() == ["rgb(255, 255, 255)", "#ffffff"]


@pytest.mark.parametrize("size", [(820, 1180), (1180, 820)])
def test_tablet(new_tab, server, size):
    tab = new_tab(server.url, viewport={"width": size[0], "height": size[1]}, has_touch=True, is_mobile=True)
    tab.page.tap("#step-iteration")
    assert "phase 4" in tab.settle().text("#position") and tab["#step-phase"].bounding_box()["height"] >= 40
    assert tab.page.evaluate("document.documentElement.scrollWidth") == size[0]
    root = tab["#tree .point.plotly-customdata"].last.bounding_box()
    tab.page.touchscreen.tap(root["x"] + root["width"] / 2, root["y"] + root["height"] / 2)
    expect(tab[".inspector-head"]).to_contain_text("Root")
