import csv
import shutil

from playwright.sync_api import expect

from benchmarks.servers import Server, free_port
from mcts_viz import Search
from mcts_viz.formats.catalogue import entry


def test_compare_is_one_click_away_and_runs_in_lockstep(tab, new_tab):
    tab.enter("#jump", 5)
    tab.page.hover("#switch-pruning")
    tab.page.get_by_role("button", name="Compare with pruning off").click()
    expect(tab["#narration"]).to_have_text("B has pruning off. So far the two runs are the same.")
    tab.click("#first-difference")
    assert tab.text("#position") == "Iteration 9 of 60, phase 2" and "A prunes" in tab.text("#narration")

    tab.enter("#jump", 25)
    ship = entry("small-ship")
    results = [Search(ship.problem, ship.settings, pruning=on).run(25) for on in (True, False)]
    counts = {name: values for name, *values in tab.rows("#counts")}
    assert counts["nodes"] == [str(result.nodes) for result in results]
    assert counts["found in iteration"] == [str(result.best_iteration) for result in results]
    assert counts["✖ pruned"] == [str(results[0].closed["pruned"]), "0"]
    roots = [
        next((t["x"][0], t["y"][0]) for t in tab.traces(tree) if t.get("name") == "open") for tree in ("tree", "tree-b")
    ]
    assert roots[0] == roots[1]
    assert any(
        "square" in trace.get("marker", {}).get("symbol", []) for trace in tab.traces("tree-b") if "name" not in trace
    )
    assert {"best makespan so far, A", "best makespan so far, B", "greedy", "optimum"} <= {
        trace["name"] for trace in tab.traces("timeline")
    }

    other = new_tab(tab.page.url)
    assert (other.text("#counts"), other.traces("tree-b")) == (tab.text("#counts"), tab.traces("tree-b"))
    other.click("#switch-pruning-b")
    assert "same settings" in other.text("#narration")


def start_study(tab, budget, seeds):
    tab.page.fill("#study-budgets", str(budget))
    tab.page.fill("#study-seeds", str(seeds))
    tab.page.click("#study-run")


def test_study_shows_downloads_and_opens_its_runs(new_tab, server, cli, tmp_path):
    tab = new_tab(server.url + "study")
    start_study(tab, 200, 4)
    expect(tab["#study-conclusion"]).to_contain_text("helps most is heuristic rollouts")
    expect(tab["table.study tbody tr"]).to_have_count(18)

    cli("study", "container-ship", "--seeds", 4, "--iterations", 200, "--baselines", "greedy,ebp", "--out", tmp_path)
    page_rows, command_rows = (
        sorted((row["variant"], row["seed"], row["objective"]) for row in csv.DictReader(path.read_text().splitlines()))
        for path in (tab.download("#study-csv", menu=None), tmp_path / "runs.csv")
    )
    assert page_rows == command_rows and len(page_rows) == 66
    report = new_tab(
        shutil.copy(tab.download("#study-report", menu=None), tmp_path / "page.html").as_uri(), offline=True
    )
    assert report.text("#study-conclusion") == tab.text("#study-conclusion") and report[".js-plotly-plot"].count() == 3

    dot = tab["#study-distribution .scatterlayer .point"].first
    dot.hover(force=True)
    expect(tab["#study-distribution .hovertext"]).to_contain_text("container-ship, 1, seed")
    objective = tab["#study-distribution .hovertext tspan.line"].last.text_content()
    dot.click(force=True)
    expect(tab["#best"]).to_have_text(objective)
    tab.page.go_back()
    expect(tab["table.study tbody tr"]).to_have_count(18)


def test_study_refuses_too_much_and_can_be_cancelled(new_tab, server):
    tab = new_tab(server.url + "study")
    start_study(tab, 2000, 9999)
    expect(tab["#study-status"]).to_contain_text("Use mcts-viz study")
    start_study(tab, 100_000, 300)
    expect(tab["#study-status"]).to_contain_text("of 4,802 runs")
    explorer = new_tab(server.url)
    explorer.click("#step-phase")
    assert explorer.text("#phase") == "Selection"
    tab.page.click("#study-cancel")
    expect(tab["#study-status"]).to_contain_text("Cancelled after")
    expect(tab["#study-conclusion"]).to_contain_text("of 4,802 runs:")


def test_study_carries_on_after_a_server_restart(new_tab):
    port = free_port()
    with Server(port=port) as server:
        tab = new_tab(server.url + "study")
        tab.loses_its_server = True
        start_study(tab, 15_000, 6)
        expect(tab["#study-status"]).to_contain_text("of 98 runs")
    assert "Done" not in tab.text("#study-status")
    with Server(port=port):
        expect(tab["#study-status"]).to_have_text("Done: 98 runs.", timeout=120_000)
        expect(tab["table.study tbody tr"]).to_have_count(18)
