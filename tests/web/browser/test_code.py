"""The code panel: what only a browser can show. tests/textbook/ checks what it says."""

from pathlib import Path

from playwright.sync_api import expect

from mcts_viz import textbook

from .driver import address


def test_the_lit_line_stays_in_view_also_when_presenting_and_the_file_can_be_saved(new_tab, server):
    tab = new_tab(address(server, "camping", position=20, pseudocode=False, practice=True))
    tab.click("#option-pseudocode")
    assert tab.download("#download-code", menu=None).read_text("utf-8") == Path(textbook.__file__).read_text("utf-8")
    tab.click("#present")
    for function in ("select", "expand", "simulate", "backpropagate"):
        tab.press("PageDown")
        expect(tab["#code .lit"]).to_be_in_viewport(ratio=0.99)
        expect(tab[f"#code [data-function={function}]"].first).to_be_in_viewport(ratio=0.99)
    assert tab["#tree"].bounding_box()["width"] > tab["#code"].bounding_box()["width"]
    assert tab["#listing"].evaluate("one => one.scrollWidth <= one.clientWidth")
