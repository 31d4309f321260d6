"""Every lesson as a student takes it, live and from the static folder."""

import json
import os
import re

import pytest
from filelock import FileLock
from playwright.sync_api import expect

from benchmarks.servers import Server
from mcts_viz import Search, load
from tests.conftest import FIXTURES, run_command
from tests.lessons.student import work_out
from tests.lessons.test_lessons import LESSONS

from .driver import address

_TABLE = "rows => rows.map(row => [...row.cells].map(cell => cell.innerText.trim()))"


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Built once for all workers."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "site"
    with FileLock(f"{folder}.lock"):
        if not (folder / "index.html").exists():
            assert run_command("site", "--out", folder, "--lessons", FIXTURES / "v1" / "lessons").returncode == 0
    return folder


@pytest.fixture(params=["live", "static"])
def lessons(request, new_tab):
    """A tab on the list of lessons."""
    if request.param == "live":
        return new_tab(request.getfixturevalue("server").url + "lessons")
    tab = new_tab((request.getfixturevalue("site") / "index.html").as_uri()).settle()
    tab.page.evaluate("localStorage.clear()")
    tab.page.reload()
    return tab.settle()


def go_to(tab, name, step=1):
    tab.click(f"[data-lesson-name='{name}']")
    tab.click("#lesson-next", step - 1)


def right_answer(tab):
    """From what is on screen: the words of the right options, a number, or None for a prediction."""
    table = tab.page.eval_on_selector_all(".question tr", _TABLE)
    if tab["#bag [data-offered]"].count():
        cards = (
            re.match(r"(.*) weight (\S+) profit (\S+)", " ".join(text.split()))
            for text in tab["#bag [data-offered]"].all_inner_texts()
        )
        table = [[], *([card[1], card[3], card[2]] for card in cards)]
    elif tab["#ship [data-offered]"].count():
        table = [
            ["", *(text.split()[-1] for text in tab[f".bay {part}"].all_inner_texts())] for part in ("span", "b", "em")
        ]
    return work_out(tab.text(".prompt"), table, options_in(tab))


def options_in(tab):
    return [text.strip() for text in tab[".options :is(label, button:not(.primary))"].all_inner_texts()]


def give(tab, answer):
    """On the picture, where the question can be answered there."""
    if not isinstance(answer, list):
        return tab.enter("[name=answer]", float(answer))
    is_multiple, options = tab[".options label"].count(), options_in(tab)
    for place in map(options.index, answer):
        control = tab[".options :is(label, button)"].nth(place)
        if tab["#scene [data-offered]"].count():
            tab["#scene [data-offered]"].nth(place).click()
        elif control.get_attribute("data-link"):
            value = (
                control.locator("input").input_value()
                if is_multiple
                else json.loads(control.get_attribute("data-action"))["value"]
            )
            tab.page.mouse.click(*tab.point_at_mark(value=value))
            tab.page.mouse.move(0, 0)
        else:
            control.click()
        if is_multiple:
            expect(control.locator("input")).to_be_checked()
    if is_multiple:
        assert tab[".picked"].count() in (0, len(answer))
        tab.click(".options .primary")
    expect(tab["#verdict, #hint"]).to_be_visible()
    tab.settle()


def wrong_answer(tab, right):
    return [next(option for option in options_in(tab) if option not in right)] if isinstance(right, list) else right + 1


def test_every_lesson_plays_to_its_end(lessons):
    tab = lessons
    tab.click("[data-lesson-name='1-four-phases']")
    for name, lesson in LESSONS.items():
        for scene in lesson.scenes:
            assert tab.text(".lesson-body h2") == lesson.title and not tab["#other-run"].count()
            if scene.step.ask:
                assert not tab["#step-phase"].is_visible() and not tab["#verdict"].count()
                right = right_answer(tab)
                give(tab, options_in(tab)[-1:] if right is None else right)
                assert tab.text("#verdict").startswith("Your prediction" if right is None else "✓ Right"), name
                assert "✗" not in tab.text("#verdict")
            fits = tab.page.eval_on_selector(".lesson-body", "body => body.scrollHeight <= body.clientHeight")
            assert fits and not tab.text("#message")
            assert tab["#tree .plot"].is_visible() == (scene.step.layout != "problem")
            tab.click("#lesson-next")
    tab.click("text=‹ All lessons")
    assert [tab.text(f"[data-lesson-name='{name}'] .done") for name in LESSONS] == ["✓ done"] * 9


def test_the_final_test_gives_a_second_try_and_says_what_to_revisit(lessons):
    tab = lessons
    go_to(tab, "final-test")
    for question in range(9):
        right = right_answer(tab)
        if question < 2:
            give(tab, wrong_answer(tab, right))
            assert "Try once more" in tab.text("#hint") and not tab["#verdict"].count()
        if question != 2:
            give(tab, wrong_answer(tab, right) if question == 1 else right)
            assert tab.text("#verdict").startswith("✗ Not quite: you said" if question == 1 else "✓ Right")
        tab.click("#lesson-next")
    assert tab.text("#test-score").startswith("6 of 9 right")
    assert [text.split()[0] for text in tab["#test-report .outcome"].all_inner_texts()] == list("↻✗–✓✓✓✓✓✓")
    revisits = tab["#test-report button:visible"].all_inner_texts()
    tab.click("#test-report button >> nth=0")
    assert len(revisits) == 3 and revisits[0] == f"Revisit “{tab.text('.lesson-body h2')}”"


def test_hands_on_steps_sliders_switches_and_linked_words(lessons):
    tab = lessons
    go_to(tab, "4-heuristic")
    for item in ("tent", "chair", "blanket"):
        tab.click(f".item:has-text('{item}')")
    assert "the items weigh 35" in tab.text("#own-result")
    tab.click(".item:has-text('chair')")
    assert tab.text("#own-result") == "Your profit is 38. The best possible is 84."
    tab.click("#lesson-next", 2)
    tab[".lesson-body [data-link]"].hover()
    expect(tab[".item.pointed"]).to_contain_text("camera")
    tab["dfn"].first.hover()
    expect(tab["#meaning"]).to_contain_text("quick completion")
    tab.click("#step-phase")
    assert tab.text("#phase") == "Backpropagation"

    tab.click("text=‹ All lessons")
    assert tab.text("[data-lesson-name='4-heuristic'] .done") == "at step 3"
    go_to(tab, "9-study")
    before = tab.text("#narration")
    tab.click("#switch-heuristic")
    assert tab.text("#narration") != before
    tab.click("#preset-classic")
    assert "Ended after 500 iterations" in tab.text("#narration")
    tab.click("#lesson-next")
    tab["#lesson-slider"].fill("1")
    expect(tab[".lesson-body"]).to_contain_text(
        f"With seed 2 the run ends at {Search(load('coaster'), iterations=500, seed=2).run().objective}"
    )
    assert not tab["#other-run"].count()


def test_the_static_folder_is_small_takes_a_teachers_lesson_and_says_what_it_cannot_do(site, new_tab):
    assert sum(path.stat().st_size for path in site.rglob("*") if path.is_file()) < 15 * 10**6
    tab = new_tab((site / "index.html").as_uri() + "#picnic/2")
    tab.page.wait_for_selector(".prompt")
    tab.enter("[name=answer]", "many")
    assert "Answer with a number" in tab.text("#message")
    tab.enter("[name=answer]", "28/2")
    assert tab.text("#verdict").startswith("✓ Right: you said 28/2.")
    tab.click("#step-iteration", 4)
    assert "needs the live engine" in tab.text("#message")


def test_practice_on_any_run(new_tab, server):
    tab = new_tab(address(server, "small-ship", position=4 * 23 - 1))
    tab.click("#option-practice")
    right = right_answer(tab)
    give(tab, right[:1])
    assert "Exactly 3 nodes stay" in tab.text("#hint") and not tab[".picked"].count()
    give(tab, right)
    assert "Right" in tab.text("#verdict") and "Beam cut" in tab.text("#narration")
    tab.click("#step-phase")
    assert not tab["#verdict"].count()


def test_a_link_with_other_settings_says_so_and_can_be_restored(new_tab, server):
    place = {"name": "8-beam", "step": 4}
    tab = new_tab(address(server, "small-ship", "lessons", {"relaxation": False, "beam_width": 1}, lesson=place))
    tab.click("#other-run button")
    assert not tab["#other-run"].count() and "the run ends at 33" in tab.text(".lesson-body")


def test_a_teachers_lesson(new_tab):
    with Server("--lessons", str(FIXTURES / "v1" / "lessons")) as server:
        tab = new_tab(server.url + "lessons")
        tab.click("text=A picnic")
        assert "There are 3 items, capacity 7" in tab.text(".lesson-body")
        tab.click("#lesson-next")
        tab.enter("[name=answer]", 14)
        assert tab.text("#verdict").startswith("✓ Right")
