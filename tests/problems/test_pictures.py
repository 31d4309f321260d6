"""Every length, place and number in the Gantt chart and the knapsack's fill."""

from collections import Counter
from itertools import accumulate, pairwise

import pytest
from pytest import approx

from mcts_viz import Cranes, Search, generate
from mcts_viz.views.moment import Moment
from mcts_viz.views.solutions import solution_figure
from mcts_viz.views.style import LIGHT, Size
from tests.claims.rules import Ship
from tests.claims.sweep import SHIP, phases, runs_of
from tests.claims.wording import check, exactly, plain

SIZE = Size(700, 320)


def drawn(moment, size=SIZE, inspected=None):
    figure = solution_figure(moment, size, LIGHT, inspected)
    return {(trace["name"], trace.get("yaxis")): trace for trace in figure["data"]}, figure["layout"]


def fate(books):
    if books.treatment == "dropped":
        return "does not count"
    if books.treatment == "relaxed":
        return f"counts as {exactly(books.result)}, not kept"
    return "counts as the worst" if books.result is None else f"counts as the worst, {exactly(books.result)}"


def check_jobs(trace, rules, values, bays, rows):
    spans = rules.spans(values)
    expected = sorted((values[bay], bay, *spans[bay]) for bay in bays)
    assert trace["y"] == approx([rows[crane] for crane, *_ in expected])
    assert trace["base"] == approx([float(start) for *_, start, _ in expected])
    assert trace["x"] == approx([float(end - start) for *_, start, end in expected])
    hovers = [
        f"bay {bay}, crane {crane}<br>from {exactly(start)} to {exactly(end)}" for crane, bay, start, end in expected
    ]
    check(trace["hovertext"], hovers)
    if expected:
        assert (trace["marker"]["line"]["color"] if trace["name"] == "best" else trace["marker"]["color"]) == [
            LIGHT.values[crane % 8] for crane, *_ in expected
        ]
    assert all(text in (f"bay {bay}", str(bay), "") for text, (_, bay, *_) in zip(trace["text"], expected, strict=True))


def waits(rules, values):
    for crane in range(rules.cranes):
        own = [(0, 0), *(span for span, worker in zip(rules.spans(values), values, strict=True) if worker == crane)]
        yield from ((crane, float(end), float(start)) for (_, end), (start, _) in pairwise(own) if start > end)


def check_clash(layout, rules, values):
    bays, spans = rules.clash(values), rules.spans(values)
    boxes = [shape for shape in layout["shapes"] if shape["type"] == "rect"]
    assert [[box["x0"], box["x1"], (box["y0"] + box["y1"]) / 2] for box in boxes] == [
        approx([*map(float, spans[bay]), values[bay]]) for bay in bays
    ]
    pointers = layout["annotations"][1:-1]
    assert [plain(note["text"]) for note in pointers] == [[], ["off the ship"], ["no room"]][len(bays)]
    for note in pointers:
        assert all(float(spans[bay][0]) < note["x"] < float(spans[bay][1]) for bay in bays)
        assert note["y"] == sum(values[bay] for bay in bays) / len(bays)
        assert (note["ax"] < 0) == (note["xanchor"] == "right") == (note["x"] > layout["xaxis"]["range"][1] / 2)
    links = [shape for shape in layout["shapes"] if shape["type"] == "line" and "yref" not in shape]
    assert [[link["x0"], link["x1"], link["y0"], link["y1"]] for link in links] == [
        [pointers[0]["x"], pointers[0]["x"], boxes[0]["y1"], boxes[1]["y0"]] for _ in bays[1:]
    ]


@pytest.mark.slow
@runs_of("cranes")
def test_gantt_chart(run):
    for moment, books in phases(run):
        rules, node, values = books.rules, books.node, books.rollout or books.node
        if (
            books.phase == "backpropagation"
            or (books.iteration > 25 and books.iteration % 9)
            or not (values or books.best)
        ):
            continue
        traces, layout = drawn(moment)
        ticks, names = layout["yaxis"]["tickvals"], layout["yaxis"]["ticktext"]
        assert [plain(name) for name in names[:-1]] == [f"crane {row}" for row in ticks[:-1]] and ticks[0] == 0
        check_jobs(traces["decided", None], rules, values, range(len(node)), range(rules.cranes))
        check_jobs(traces["rollout", None], rules, values, range(len(node), len(values)), range(rules.cranes))
        best, rows = traces["best", None], sorted(set(traces["best", None]["y"]))
        check_jobs(best, rules, books.best_values or (), range(rules.depth if books.best else 0), rows)
        if rows:
            bottom, top = layout["yaxis"]["range"]
            assert (
                top < -0.4
                and rules.cranes - 0.6 < rows[0] - best["width"] / 2
                and rows[-1] + best["width"] / 2 < bottom
            )
            assert ticks[-1] == approx((rows[0] + rows[-1]) / 2) and all(
                b - a > best["width"] for a, b in pairwise(rows)
            )
        waiting = traces["waiting", None]
        assert [[y, *waiting["x"][at : at + 2]] for at, y in list(enumerate(waiting["y"]))[::3]] == [
            approx(list(wait)) for wait in waits(rules, values)
        ]
        assert waiting["y"][::3] == waiting["y"][1::3]

        lines = {}
        if books.rollout and books.violation:
            lines[f"│ {fate(books)}"] = rules.objective(values)
        elif len(values) == rules.depth:
            lines[f"│ makespan {exactly(rules.objective(values))}"] = rules.objective(values)
        if books.phase != "selection":
            lines[f"┊ node's bound {exactly(rules.bound(node))}"] = rules.bound(node)
        if books.best:
            lines[f"╎ best {exactly(books.best)}"] = books.best
        uprights = [shape for shape in layout["shapes"] if shape.get("yref") == "paper"]
        assert (
            [shape["x0"] for shape in uprights]
            == [shape["x1"] for shape in uprights]
            == approx(list(map(float, lines.values())))
        )
        check(plain(layout["annotations"][0]["text"]), " ".join(lines))
        longest = float(max([*lines.values(), rules.bound(node)]))
        assert layout["xaxis"]["range"][0] == 0 and longest < layout["xaxis"]["range"][1] < 1.5 * longest
        check_clash(layout, rules, values)


def test_bars_are_labelled_where_the_label_fits():
    search = Search(Cranes([100, 4, 1, 95], 2))
    search.step()
    assert sorted(drawn(Moment(search))[0]["rollout", None]["text"]) == ["", "1", "bay 0", "bay 3"]
    assert set(drawn(Moment(search), Size(700, 80))[0]["rollout", None]["text"]) == {""}


def test_an_inspected_node_is_drawn_in_place_of_the_rollout():
    *_, (moment, books) = phases("opening")
    traces, _ = drawn(moment, inspected=(0, 1, 0))
    check_jobs(traces["decided", None], books.rules, (0, 1, 0), range(3), range(3))
    assert not traces["rollout", None]["x"]


@pytest.mark.parametrize("preset", ["paper", "classic"])
def test_merged_bars_of_a_long_ship_cover_every_bay_once(preset):
    ship = generate("ship", 400, cranes=5, seed=1)
    search = Search(ship, preset)
    values = search.step().rollout.values
    spans, trace, covered = (
        Ship(ship, search.settings).spans(values),
        drawn(Moment(search))[0]["rollout", None],
        Counter(),
    )
    for crane, start, length, hover, text in zip(
        *(trace[key] for key in ("y", "base", "x", "hovertext", "text")), strict=True
    ):
        bays = [bay for bay in range(400) if values[bay] == crane and start <= spans[bay][0] < start + length]
        assert (spans[bays[0]][0], spans[bays[-1]][1]) == (start, start + length)
        assert all(spans[after][0] - spans[before][1] < max(map(max, spans)) / 100 for before, after in pairwise(bays))
        what = f"{len(bays)} of bays {bays[0]} to {bays[-1]}" if len(bays) > 1 else f"bay {bays[0]}"
        assert hover == f"{what}, crane {crane}<br>from {start:,.0f} to {start + length:,.0f}"
        assert len(bays) == 1 or text in ("", f"{len(bays)} bays")
        covered.update(bays)
    assert covered == Counter(range(400)) and len(trace["x"]) < 200


def check_items(trace, items, start):
    weights = [float(weight) for _, weight in items]
    starts = list(accumulate(weights, initial=float(start)))[:-1]
    if trace["orientation"] == "h":
        assert (trace["base"], trace["x"]) == (approx(starts), approx(weights))
    else:
        assert trace["width"] == approx(weights) and trace["y"] == approx([float(p / w) for p, w in items])
        assert trace["x"] == approx([left + weight / 2 for left, weight in zip(starts, weights, strict=True)])
    check(
        [text.split("<br>")[1] for text in trace["hovertext"]],
        [f"profit {exactly(p)}, weight {exactly(w)}" for p, w in items],
    )


@pytest.mark.slow
@runs_of("knapsack")
def test_knapsack_fill(run):
    for moment, books in phases(run):
        rules, node, values = books.rules, books.node, books.rollout or books.node
        traces, layout = drawn(moment)

        def taken(chosen, first=0, rules=rules):
            return [item for item, value in list(zip(rules.items, chosen, strict=False))[first:] if value]

        check_items(traces["decided", None], taken(node), 0)
        check_items(traces["decided", "y2"], taken(node), 0)
        check_items(traces["rollout", None], taken(values, len(node)), rules.load(node))
        check_items(traces["best", None], taken(books.best_values or ()), 0)
        assert layout["shapes"][0]["x0"] == approx(float(rules.problem.capacity))

        green = traces["in the bound", "y2"]
        area = sum(width * height for width, height in zip(green["width"], green["y"], strict=True))
        area += sum((box["x1"] - box["x0"]) * box["y1"] for box in layout["shapes"][1:])
        assert -1e-9 < area - float(rules.bound(node)) + float(rules.objective(node)) < rules.step

        first = f"profit {exactly(rules.objective(values))}"
        if rules.room(values) < 0:
            first = f"too heavy : {fate(books)}" if books.rollout else "too heavy"
        bound = "" if books.phase == "selection" else f" node's bound {exactly(rules.bound(node))}"
        check(plain(layout["annotations"][0]["text"]), f"{first}{bound} best {exactly(books.best)}")


@runs_of("custom")
def test_an_assignment_says_what_becomes_of_an_infeasible_rollout(run):
    for moment, books in phases(run):
        key = f"best {books.problem.objective_name} {exactly(books.best)}"
        if books.rollout and books.violation:
            key += f" infeasible : {fate(books)}"
        check(plain(drawn(moment)[1]["annotations"][0]["text"]), key)


def test_the_charts_frame_hides_nothing():
    search = Search(Cranes([1, 1, 1, 1, 2, 1], 3), heuristic=False, seed=3)
    while not (rollout := search.step().rollout) or not rollout.feasible:
        pass
    traces, layout = drawn(Moment(search))
    assert (
        layout["barmode"] == "overlay"
        and layout["margin"]["l"] > 50
        and min(layout["margin"][side] for side in "tb") > 20
    )
    lines = [shape for shape in layout["shapes"] if shape.get("yref") == "paper"]
    assert {(line["y0"], line["y1"]) for line in lines} == {(0, 1)}
    assert [line["line"]["dash"] for line in lines] == ["solid", "dot", "dash"], "colour never stands alone"
    assert all(line["line"]["color"] in layout["annotations"][0]["text"] for line in lines)
    rows = sorted(set(traces["best", None]["y"]))
    assert 3 <= rows[0] < 3.5 and 0 < layout["yaxis"]["range"][0] - rows[-1] < 0.6


def test_a_wait_of_one_unit_at_the_start_is_drawn():
    search = Search(Cranes([1, 1, 1, 1], 2), "plain", relaxation=False)
    traces, _ = drawn(Moment(search), inspected=(1, 0))
    assert traces["waiting", None]["x"] == [0, 1, None] and traces["waiting", None]["line"]["dash"] == "dot"


def test_of_many_cranes_as_many_are_named_as_have_room():
    search = Search(generate("ship", 100, cranes=40))
    search.step()
    named = drawn(Moment(search))[1]["yaxis"]["tickvals"][:-1]
    assert named == list(range(0, 40, 3))  # a row has a little over 4 pixels, and a name needs 13


def test_the_time_axis_holds_still_while_a_short_schedule_grows():
    search = Search(SHIP)
    ranges = {tuple(drawn(Moment(search), inspected=(0, 1, 2)[:depth])[1]["xaxis"]["range"]) for depth in (1, 2)}
    assert len(ranges) == 1 and 27 * 1.3 < ranges.pop()[1] < 27 * 1.5
