"""The code panel: what only a browser can show. tests/textbook/ checks what it says."""

from pathlib import Path

from playwright.sync_api import expect

from mcts_viz import textbook

from .driver import address


def expect_in_view(lines):
    expect(lines.first).to_be_in_viewport(ratio=0.99)
    expect(lines.last).to_be_in_viewport(ratio=0.99)


def test_what_ran_or_was_flipped_is_in_view_also_when_presenting_and_the_file_can_be_saved(new_tab, server):
    tab = new_tab(address(server, "camping", position=24, pseudocode=False, practice=True))
    tab.click("#option-pseudocode")
    assert tab.download("#download-code", menu=None).read_text("utf-8") == Path(textbook.__file__).read_text("utf-8")
    tab.click("#present")
    wanted = {
        "selection": "[data-function=score]",
        "expansion": ".ran[data-function=expand]",
        "simulation": ".ran[data-function=guided_rollout]",
        "backpropagation": "[data-function=backpropagate]",
    }
    for phase, lines in wanted.items():
        tab.press("PageDown")
        expect_in_view(tab["#code .lit"])
        expect_in_view(tab[f"#code {lines}"])
        expect_in_view(tab["#loop li"])
        expect(tab[f"#loop .{phase}"]).not_to_have_css("background-color", "rgba(0, 0, 0, 0)")
        if phase == "selection":
            expect(tab["#code [data-function=score]"].last).to_contain_text("exploit + explore = ")
    assert tab["#tree"].bounding_box()["width"] > tab["#code"].bounding_box()["width"]
    assert tab["#listing"].evaluate("one => one.scrollWidth <= one.clientWidth")

    tab.click("#switches label:has-text('Pruning')")
    expect_in_view(tab["#code .off[data-function=is_beaten]"])
    expect_in_view(tab["#code .lit"])
    tab.click("#code .lit")
    expect(tab["#code .line:visible"]).to_have_count(tab["#code .line"].count())
