"""The dialog for one's own instance, and one's own problem in the pages."""

import pytest
from playwright.sync_api import expect

from benchmarks.servers import Server
from mcts_viz import generate, limits, load
from tests.conftest import HOSTILE_NAMES, TOUR
from tests.formats.test_readers import PISINGER, SPREADSHEETS


def test_ambiguous_columns_are_asked_about(tab):
    tab.paste("10,19\n3,12\n4,7")
    expect(tab["#preview"]).to_contain_text("Say what each holds")
    assert tab["#use-instance"].is_disabled()
    tab.pick(tab[".role button"].nth(0), "weight")
    tab.pick(tab[".role button"].nth(1), "profit")
    expect(tab["#preview"]).to_contain_text("no capacity")
    tab.page.fill("#hint-capacity", "13")
    expect(tab["#preview"]).to_contain_text("Knapsack: 3 items, capacity 13")
    tab.use_instance()
    tab.click("#run-to-end")
    assert tab.text("#best") == "31"


def test_the_order_of_bare_columns_is_asked_about(tab):
    tab.paste("3 6\n10 19\n3 12\n4 7")
    expect(tab["#preview"]).to_contain_text("whether the profit or the weight comes first")
    expect(tab["#preview"]).to_contain_text("No item fits")
    tab.page.fill("#hint-capacity", "13")
    expect(tab["#preview"]).not_to_contain_text("No item fits")
    assert tab["#use-instance"].is_disabled() and "--" not in tab.text("#preview")
    tab.page.click("#answer-holder >> text=Profit, then weight")
    expect(tab["#preview tbody tr"].first).to_have_text("item 01019")
    expect(tab[".role button"].first).to_contain_text("profit")
    tab.page.click("#answer-holder >> text=Weight, then profit")
    expect(tab[".role button"].first).to_contain_text("weight")
    expect(tab["#preview tbody tr"].first).to_have_text("item 01910")
    tab.use_instance()
    tab.click("#run-to-end")
    assert tab.text("#best") == "31"


def test_an_answer_holds_for_one_file_and_titles_can_be_swapped(tab):
    tab.paste("6 3\n5 4 3\n3 2 6")
    tab.page.click("#answer-holder >> text=A ship")
    expect(tab["#preview"]).to_contain_text("6 bays, 3 cranes")
    tab.page.fill("#paste", "6 3\n5 4 3\n3 2 7")
    expect(tab["#preview"]).to_contain_text("Which is it?")
    assert tab["#use-instance"].is_disabled()
    tab.page.fill("#paste", "profit,weight\n10,19\ncapacity,20")
    expect(tab["#preview tbody tr"].first).to_have_text("item 01019")
    tab.page.click("#swap-roles")
    expect(tab["#preview tbody tr"].first).to_have_text("item 01910")


def test_an_upload_past_the_limit_gets_a_message_without_travelling(tab, tmp_path):
    (tmp_path / "trip.csv").write_text(SPREADSHEETS["plain"], "utf-8")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(20 * limits.MAX_FILE_BYTES)
    tab.page.click("#open-instance")
    for name, shown in 2 * [("huge.csv", "huge.csv: The file is larger than the limit"), ("trip.csv", "3 items")]:
        tab.page.set_input_files("#upload input", tmp_path / name)
        expect(tab["#preview"]).to_contain_text(shown)
        assert tab["#use-instance"].is_disabled() == (name == "huge.csv")


def test_bay_labels_stay_in_the_pictures_and_the_editor(tab):
    tab.paste("bay,time\nB9,14\nB2,16\nB3,13\ncranes,2")
    expect(tab["#preview"]).to_contain_text("Sorted the rows by bay")
    tab.use_instance()
    tab.click("#step-iteration")
    assert "bay B2" in tab["#tree"].text_content() and "bay B9" in tab["#solution"].text_content()
    tab.page.click("#open-instance")
    tab.page.click("text=Edit as a table")
    tab.page.click("#add-row")
    tab.page.click("[row-index='3'] [col-id=time]")
    tab.page.fill(".ag-cell-editor input", "7")
    tab.page.keyboard.press("Enter")
    expect(tab["#preview"]).to_contain_text("4 bays")
    assert load(tab.download("#download-csv", menu=None)).labels == ("B2", "B3", "B9", "B10")


def test_a_bad_file_leaves_the_run_on_screen(tab):
    tab.enter("#jump", 12)
    before = tab.picture()
    tab.paste("2 10\n5 4\n6 -1")
    expect(tab["#preview"]).to_contain_text("Line 3: the weight is -1")
    tab.press("Escape")
    assert tab.picture() == before


def test_upload_a_workbook_and_pick_from_many(tab, tmp_path):
    (tmp_path / "trip.xlsx").write_bytes(SPREADSHEETS["xlsx"])
    (tmp_path / "many.csv").write_text(PISINGER + PISINGER.replace("first", "second").replace("c 12", "c 5"))
    tab.upload(tmp_path / "trip.xlsx")
    expect(tab["#preview"]).to_contain_text("café")
    tab.page.set_input_files("#upload input", tmp_path / "many.csv")
    tab.pick(tab["#pick-holder button"], "second")
    expect(tab["#preview"]).to_contain_text("capacity 5")
    tab.use_instance()
    assert tab.text("#instance option[value=own]").startswith("second")


def test_edit_the_open_instance_as_a_table(tab):
    tab.choose("#instance", "builtin:paper-ship")
    tab.page.click("#open-instance")
    tab.page.click("text=Edit as a table")
    expect(tab["#preview"]).to_contain_text("4 bays, 2 cranes")
    tab.page.click("#add-row")
    for row, time in ((4, "77"), (0, "6")):
        tab.page.click(f"[row-index='{row}'] [col-id=time]")
        tab.page.fill(".ag-cell-editor input", time)
        tab.page.keyboard.press("Enter")
        expect(tab["#preview"]).to_contain_text("5 bays")
    tab.page.click("[row-index='1'] input[type=checkbox]")
    tab.page.click("#remove-rows")
    tab.page.fill("#grid-setting", "3")
    expect(tab["#preview"]).to_contain_text("4 bays, 3 cranes")
    ship = load(tab.download("#download-json", menu=None))
    assert (ship.times, ship.cranes) == ((6, 2, 1, 77), 3)


def test_generate_and_download(tab):
    tab.page.click("#open-instance")
    tab.page.click("#instance-mode >> text=Generate")
    tab.pick(tab["#generator"], "Spanner knapsack")
    tab.page.fill("#generator-size", "40")
    expect(tab["#preview"]).to_contain_text("40 items")
    for button in ("#download-csv", "#download-json"):
        assert load(tab.download(button, menu=None)).profits == generate("spanner", 40, seed=1).profits


@pytest.mark.parametrize("name", HOSTILE_NAMES[:3])
def test_names_stay_text(tab, name):
    tab.paste(f'name,profit,weight\n"{name}",90,7\nb,5,4\nc,4,4\ncapacity,10')
    expect(tab["#preview"]).to_contain_text(name)
    tab.use_instance()
    tab.click("#step-phase", 6)
    assert name in tab.text("#narration") and name[:8] in tab["#tree"].text_content()
    assert name in tab["#solution"].text_content()
    tab["#solution .point path"].first.hover(force=True)
    expect(tab["#solution .hovertext"]).to_contain_text(name)
    assert not tab["img, main a:not(#welcome a, #download-code)"].count()
    assert (
        tab.download("[data-download=solution]")
        .read_text("utf-8")
        .splitlines()[1]
        .startswith("'" * (name[0] == "=") + name)
    )


def test_own_problem_gets_explore_compare_and_study(new_tab):
    with Server("--problem", TOUR) as server:
        tab = new_tab(server.url)
        tab.loses_its_server = True
        tab.click("#step-iteration", 2)
        assert "Cedar" in tab["#solution"].text_content() and "stop 1" in tab["#tree"].text_content()
        tab.page.hover("#switch-heuristic")
        tab.page.click("#compare-heuristic")
        tab.page.click("#first-difference")
        expect(tab["#narration"]).to_contain_text("heuristic rollouts off")
        tab.page.click("nav >> text=Study")
        tab.page.fill("#study-budgets", "15")
        tab.page.fill("#study-seeds", "2")
        tab.page.click("#study-run")
        expect(tab["#study-status"]).to_have_text("Done: 33 runs.")
        expect(tab["table.study"]).to_contain_text("greedy")
