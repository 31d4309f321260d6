"""The inspector's numbers against independent arithmetic, and large trees."""

import json

import pytest

from benchmarks.checks import sweep
from mcts_viz import Search
from mcts_viz.formats.catalogue import entry
from tests import oracles

from .driver import address

SHIP = entry("small-ship")


def number(text):
    return float(text.replace(",", "").replace("−", "-").removesuffix(" %"))


def test_children_bounds_and_earliest_time(explorer_at, server):
    tab = explorer_at(address(server, "small-ship", position=4 * 20))
    search, results = Search(SHIP.problem, SHIP.settings), {}
    for snapshot in (search.step() for _ in range(20)):
        for depth in range(len(snapshot.values) + 1) if snapshot.backpropagation else ():
            results.setdefault(snapshot.values[:depth], []).append(snapshot.rollout.result)
    tab.click_mark(do="inspect", node="0.1.1")

    children = [(len(found), sum(found) / len(found)) for found in (results[0, 1, 0], results[0, 1, 1])]
    table = oracles.rank_table(len(results[0, 1]), children, untried=0)
    for row, child, (rank, first, second, total, chance) in zip(tab.rows(".scores"), children, table, strict=True):
        assert list(map(number, row[1:])) == pytest.approx(
            [*child, rank, first, second, total, 100 * chance], abs=0.005
        )
    widths = tab.page.eval_on_selector_all(".scores .bar i", "bars => bars.map(bar => parseFloat(bar.style.width))")
    assert widths == pytest.approx(
        [100 * term / max(row[3] for row in table) for row in table for term in row[1:3]], abs=0.1
    )

    assert [number(row[2]) for row in tab.rows(".terms")] == list(oracles.crane_bounds(SHIP.problem.times, 3, (0, 1)))
    columns = [sweep(SHIP.problem.times, 3, (0, 1)[: bay + 1])[1] for bay in range(2)]
    assert [list(map(int, row[1:])) for row in tab.rows(".earliest")] == [
        list(row) for row in zip(*columns, strict=True)
    ]
    assert tab.marks("decided", "solution")["x"] == list(SHIP.problem.times[:2])


def test_knapsack_bound_terms(explorer_at, server):
    knapsack = entry("camping").problem
    tab = explorer_at(address(server, "camping", position=40, inspected=(1, 0)))
    items = sorted(zip(knapsack.profits, knapsack.weights, strict=True), key=lambda item: -item[0] / item[1])
    *terms, bound = (number(row[2]) for row in tab.rows(".terms"))
    assert sum(terms) == bound == items[0][0] + oracles.dantzig(items[2:], knapsack.capacity - items[0][1])


def test_a_closed_node_says_when_and_why_and_jumps_there(explorer_at, server):
    tab = explorer_at(address(server, "small-ship", position=4 * 20))
    tab.click_mark(do="inspect", node="0.2.2")
    assert "Pruned in iteration 11: nothing below can finish before 35, and a schedule of 35 is known" in tab.text(
        ".facts"
    )
    tab.click(".facts >> text=iteration 11")
    assert tab.text("#position") == "Iteration 11 of 60, phase 2"
    tab.click(".facts >> text=iteration 10")
    assert tab.text("#position") == "Iteration 10 of 60, phase 2" and "Pruned" not in tab.text(".facts")
    tab.click_mark(do="inspect", node="0.3.2")
    assert "Dominated in iteration 4: cranes 1 and 2 are both free at 0" in tab.text(".facts")


def test_a_beam_cut_shows_its_ranking_also_from_below(explorer_at, server):
    tab = explorer_at(address(server, "small-ship", position=4 * 28, inspected=(0, 1, 1, 2)))
    assert "above it was ◆ beam-discarded in iteration 23" in tab.text(".facts")
    tab.click("text=Parent")
    rows = tab.rows(".beam")
    assert [row[4] for row in rows] == ["kept"] * 3 + ["◆ discarded"] and tab.text(".last-kept th") == "3"
    assert [number(row[3]) for row in rows] == sorted(number(row[3]) for row in rows)


@pytest.mark.parametrize(
    ("policy", "heading", "formula"), [("average", "exploit", "−average"), ("ocba", "owed", "variance")]
)
def test_other_policies_show_their_own_arithmetic(explorer_at, server, policy, heading, formula):
    tab = explorer_at(
        address(
            server,
            "small-ship",
            settings={"policy": policy, "pruning": False, "beam": False},
            position=80,
            inspected=(0,),
        )
    )
    assert heading in tab.text(".scores thead") and formula in tab.text(".formula")
    for row in tab.rows(".scores"):
        first, second, total = map(number, row[-4:-1])
        assert total == pytest.approx(first - second if policy == "ocba" else first + second, abs=0.011)


def test_a_large_tree_is_bounded_foldable_and_counted_like_the_command_line(explorer_at, server, cli):
    tab = explorer_at(
        address(server, "container-ship", settings={"iterations": 20_000}, position=4 * 10**6, pseudocode=False)
    )
    printed = json.loads(
        cli("solve", "container-ship", "--preset", "paper", "--iterations", 20_000, "--seed", 1, "--json")[1]
    )
    counts = {"nodes": printed["nodes"]} | {reason: count for reason, count in printed["closed"].items() if count}
    assert {name: number(tab.text(f"#count-{name}")) for name in counts} == counts
    overview = tab.page.eval_on_selector_all("#overview title", "titles => titles.map(title => title.textContent)")
    assert sum(number(title.split()[0]) for title in overview) == printed["nodes"]
    assert tab["#tree .point"].count() < 700 and "more" in tab["#tree"].text_content()

    def drawn():
        return {
            data["node"] for trace in tab.traces() for data in trace.get("customdata", []) if data["do"] == "inspect"
        }

    following = drawn()
    tab.click("#option-follow")
    top = drawn()
    assert top != following and tab["#tree"].text_content().count("more") == 1
    tab.click_mark(do="unfold")
    assert drawn() - top

    pruned = len(tab.marks("pruned")["x"])
    tab.click("#legend .pruned")
    assert len(tab.marks("pruned")["x"]) <= 1 < pruned

    tab.click_mark(do="inspect", node="0.1.1")
    tab.click("text=Focus")
    assert "0" not in drawn() and "0.1.1" in drawn()
    tab.click(".inspector-head >> text=Fold")
    assert drawn() == {"0.1.1"}
    tab.click(".inspector-head >> text=Unfold")
    tab.click("text=Whole tree")
    assert "0" in drawn()


@pytest.mark.parametrize("instance", ["small-ship", "camping", "tic-tac-toe", "container-ship"])
def test_labels_never_overlap(explorer_at, server, instance):
    tab = explorer_at(address(server, instance, pseudocode=False))
    boxes = """texts => texts.filter(text => text.textContent.trim()).map(text => text.getBoundingClientRect())
        .map(({ left, right, top, bottom }) => [left, right, top + 2, bottom - 2])"""
    for iteration, shows_code in ((12, False), (30, False), (500, False), (500, True)):
        if shows_code:  # the tree is narrower then
            tab.click("#option-pseudocode")
        else:
            tab.enter("#jump", iteration)
        labels = tab.page.eval_on_selector_all("#tree .textpoint text", boxes)
        assert len(labels) > (5 if shows_code else 10)
        for index, (left, right, top, bottom) in enumerate(labels):
            assert not any(left < b[1] and b[0] < right and top < b[3] and b[2] < bottom for b in labels[:index])


def test_one_branch_can_be_replayed(explorer_at, server):
    changes = {"restarts": True, "beam_width": 2, "iterations": 90}
    tab = explorer_at(address(server, "small-ship", settings=changes, position=12, inspected=(0, 1)))
    through = [s.iteration for s in Search(SHIP.problem, SHIP.settings, **changes) if s.values[:2] == (0, 1)]
    for iteration in [iteration for iteration in through if iteration > 3][:6]:
        tab.click("#next-visit")
        assert tab.text("#position") == f"Iteration {iteration} of 90, phase 1"
