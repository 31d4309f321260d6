"""The numbers in the tree, the timeline and the tables."""

import re

import pytest

from mcts_viz import CustomProblem, Search, load
from mcts_viz.views.moment import Moment
from mcts_viz.views.solutions import solution_figure
from mcts_viz.views.style import LIGHT, Size
from mcts_viz.views.text import panels
from mcts_viz.views.text.inspector import inspector
from mcts_viz.views.timeline import timeline_figure
from mcts_viz.views.tree.drawing import tree_figures
from mcts_viz.views.tree.gutters import level_notes
from mcts_viz.views.tree.outline import TreeOptions
from tests.claims.sweep import every_run, phases, runs_of
from tests.claims.wording import about, check, exactly, plain, rows, says, several
from tests.problems.test_pictures import fate

from .test_narration import explained_depth, missing_visits

SIZE = Size(900, 640)


def marks(figure, books):
    """Each node that is drawn, with its trace and its place in it."""
    by_number = list(books.visits)
    for trace in figure["data"]:
        for index, data in enumerate(trace.get("customdata", ()) if "marker" in trace else ()):
            _, *place = map(int, data["node"].split("."))
            yield ((*by_number[place[0]], place[1]) if place else ()), trace, index


def style(trace, index, key):
    value = trace["marker"].get(key)
    return value[index] if isinstance(value, list) else value


@pytest.mark.slow
@every_run
def test_tree(run):
    for moment, books in phases(run):
        if books.phase not in ("simulation", "backpropagation") or books.iteration % 5 != 1:
            continue
        figure = tree_figures([moment], TreeOptions(), SIZE, LIGHT)[0]
        drawn = list(marks(figure, books))
        addresses = {node for node, *_ in drawn}
        assert books.node in addresses
        for node, trace, index in drawn:
            status = books.closed.get(node, "open" if node in books.visits else "untried")
            visits, facts = len(books.visits.get(node, ())), [status]
            assert trace["name"] == status and (status != "open" or trace["text"][index] in (str(visits), " "))
            if visits:
                word = "win rate" if books.problem.is_game else "average"
                facts.append(f"{several(visits, 'visit')}, {word} {about(books.average(node))}")
            if node and books.settings.policy == "puct":
                pull = f", pull {about(books.pull(node))}" if is_in_reach(books, node) else ""
                facts.append(f"prior {round(100 * books.prior(node))} %{pull}")
            if node in books.visits and books.rules.bound(node) is not None:
                facts.append(f"bound {exactly(books.rules.bound(node))}")
            if node in books.visits and books.holds_best(node):
                facts.append("holds the best solution")
                assert style(trace, index, "color") != LIGHT.alarm and style(trace, index, "symbol") != "x"
            elif status == "pruned":
                assert (style(trace, index, "color"), style(trace, index, "symbol")) == (LIGHT.alarm, "x")
            children = {(*node, value) for value in books.open.get(node, ())} | {
                n for n in books.closed if n and n[:-1] == node
            }
            if hidden := len(children - addresses):
                facts.append(f"{several(hidden, 'child', 'children')} not shown")
            if not node:
                facts.append(missing_visits(books))
            check(plain(trace["hovertext"][index].split("<br>", 1)[1]), " ".join(filter(None, facts)))

        outcome = books.rollout and f"{books.problem.objective_name} {exactly(books.result)}"
        if books.rollout is not None and books.is_estimate:
            outcome = f"estimate {about(books.result)} for {books.rules.players[0]}"
        if books.rollout and (books.violation or books.improved):
            outcome = f"infeasible: {fate(books)}" if books.violation else f"★ {outcome}"
        check([plain(note["text"]) for note in figure["layout"]["annotations"]], [outcome] if outcome else [])


def is_in_reach(books, node):
    return not any(node[:end] in books.closed for end in range(len(node) + 1))


@pytest.mark.parametrize("run", ["puct", "hunches"])
def test_each_child_shows_its_prior_and_a_halo_as_thick_as_its_pull(run):
    *_, (moment, books) = phases(run)
    figure = tree_figures([moment], TreeOptions(), SIZE, LIGHT)[0]
    (halos,) = (trace for trace in figure["data"] if trace.get("name") == "pull of the prior")
    (labels,) = (trace for trace in figure["data"] if trace.get("textposition") == "middle right")
    halo_at = dict(zip(zip(halos["x"], halos["y"], strict=True), halos["marker"]["size"], strict=True))
    children = [mark for mark in marks(figure, books) if mark[0]]
    thickness = {
        node: (halo_at.pop((trace["x"][index], trace["y"][index])) - style(trace, index, "size")) / 2
        for node, trace, index in children
        if is_in_reach(books, node)
    }
    assert len(thickness) > 5 and not halo_at
    pixels_a_pull = max(thickness.values()) / max(map(books.pull, thickness))
    assert thickness == pytest.approx({node: pixels_a_pull * books.pull(node) for node in thickness}, abs=0.11)
    assert sorted(map(plain, labels["text"])) == sorted(
        f"{books.problem.value_label(len(node) - 1, node[-1])} {round(100 * books.prior(node))}%"
        for node, *_ in children
    )


def test_beside_a_depth_first_tree_a_wide_one_is_drawn_too():
    searches = [Search(load("mcts-wins"), "paper", beam=False, policy=policy) for policy in ("rank", "depth_first")]
    for search in searches:
        search.run(60), search.step()
    figures = tree_figures([Moment(search) for search in searches], TreeOptions(), Size(500, 340), LIGHT)
    for search, figure in zip(searches, figures, strict=True):
        drawn = [
            data["node"]
            for trace in figure["data"]
            if trace.get("name") in ("open", "pruned")
            for data in trace["customdata"]
        ]
        *_, parent, _ = search.snapshot.path
        assert any(key.endswith(f".{parent}.{search.snapshot.values[-1]}") for key in drawn)


def test_the_gold_path_ends_in_a_star_where_its_node_is_pruned():
    *_, (moment, books) = phases("opening")
    (holder,) = (node for node, reason in books.closed.items() if reason == "pruned" and books.holds_best(node))
    figure = tree_figures([moment], TreeOptions(inspected=holder), SIZE, LIGHT)[0]
    stars = [node for node, trace, index in marks(figure, books) if style(trace, index, "symbol") == "star"]
    assert stars == [holder]
    assert "The best solution so far lies in this branch" in inspector(moment, holder, None, is_folded=False)


class Wide:
    variables = ("x", "y")

    def __init__(self, width):
        self.width = width

    def domain(self, variable):
        return range(self.width)

    def objective(self, values):
        return (values[0] * 7 + values[1] * 3) % 23


@pytest.mark.parametrize("width", [12, 13, 50])
def test_children_that_find_no_room_are_counted(width):
    for moment, books in phases((CustomProblem(Wide(width)), "classic", {"iterations": 40})):
        if books.phase != "selection" or books.iteration % 8:
            continue
        figure = tree_figures([moment], TreeOptions(), SIZE, LIGHT)[0]
        (more,) = (trace for trace in figure["data"] if trace.get("name") == "left out")
        under_root = [text for text, data in zip(more["text"], more["customdata"], strict=True) if data["node"] == "0"]
        assert sum(len(node) == 1 for node, *_ in marks(figure, books)) == 12
        assert under_root == ([f"{width - 12}<br>more"] if width > 12 else [])

        table = panels.details(Moment(moment.search, 1))
        assert str(books.node[0]) in [row[0] for row in rows(table, "scores")]
        assert ("And 10 children with no higher chance" in table) == (width == 50)
        assert inspector(moment, (), None, is_folded=False).count("&#34;node&#34;: &#34;0.0.") == width


@pytest.mark.slow
@every_run
def test_tables(run):
    for moment, books in phases(run):
        if books.iteration % 4 != 3:
            continue
        html = panels.details(moment, steerable=False)
        if books.phase == "selection" and books.node:
            check_scores(html, books, books.node[: explained_depth(books)])
        if books.phase == "simulation" and books.rollout and books.is_estimate:
            shares = re.findall(r"<span><b>(.*?)</b> for (.)</span>", html)
            check(shares, list(zip((about(books.result), about(1 - books.result)), books.rules.players, strict=True)))
            assert f"width:{round(100 * float(books.result), 1)}%" in html
        if books.phase == "backpropagation" and books.is_counted:
            changes = [
                [
                    f"{books.before[node][0]} → {len(books.visits[node])}",
                    about(books.before[node][1]),
                    about(books.average(node)),
                ]
                for node in reversed(books.path)
            ]
            check([row[1:] for row in rows(html, "updates")], changes)
            assert missing_visits(books) in plain(html)
        if books.visits:
            told = re.search(r"The root has.*?\.", plain(inspector(moment, (), None, is_folded=False)))
            assert (told[0] if told else "") == missing_visits(books)


def check_scores(html, books, parent):
    table, policy = {row.value: row for row in books.table(parent)}, books.settings.policy
    for value, cells in zip(books.open[parent], rows(html, "scores"), strict=True):
        if policy in ("puct", "depth_first"):
            node = (*parent, value)
            visits = len(books.visits.get(node, ()))
            expected = [str(visits), about(books.average(node)) if visits else "untried"]
            if policy == "puct":
                terms = table[value].exploitation, table[value].exploration, table[value].score
                expected += [f"{round(100 * books.prior(node))} %", *map(about, terms)]
            check(cells[1:], expected)
            continue
        chance = f"{round(100 * books.chance(parent, value))} %"
        if (row := table.get(value)) is None:
            assert cells[1:] == ["0", "untried", chance]
            continue
        check(cells[1:3], [str(row.visits), about(row.average)])
        second = abs(row.exploration) if policy == "ocba" else row.exploration
        check(cells[-4:], [about(row.exploitation), about(second), about(row.score), chance])
        assert policy != "rank" or cells[3] == str(row.rank)
    if policy == "puct":
        factor = "2 × " if books.settings.exploration == 2 else ""
        assert f"quality + {factor}prior × √{len(books.visits[parent])} / (1 + visits)" in plain(html)
    if table and policy in ("ucb1", "puct") and not books.problem.is_game and books.worst() != books.best_result():
        assert f"from the worst result, {books.worst()} (0), to the best, {books.best_result()} (1)" in plain(html)


@pytest.mark.slow
@every_run
def test_timeline(run):
    *_, (moment, books) = phases(run, record=True)
    figure = timeline_figure(books.problem, [moment.search._history()], books.iteration, {}, [], Size(900, 90), LIGHT)
    curve = figure["data"][0]
    if books.problem.is_game:
        rates = [float(sum(books.results[:games]) / games) for games in range(1, books.iteration + 1)]
        assert curve["y"] == pytest.approx(rates, abs=1e-4) and curve["name"].startswith(f"{books.rules.players[0]}'s")
        return
    start = Search(books.problem, books.settings).best
    points = [*([(0, start.objective)] if start else []), *books.improvements]
    points += [(books.iteration, books.best)] if points else []
    assert list(zip(curve["x"], curve["y"], strict=True)) == [(at, float(level)) for at, level in points]


def gutter(books, depth):
    """The note beside a row of the tree, in each length that may be chosen."""
    node, above = books.node[:depth], books.node[: depth - 1]
    if books.phase == "selection" and 0 < depth <= len(books.node):
        if len(books.open[above]) == 1:
            return ["only choice"]
        if books.settings.policy == "depth_first":
            return ["first in order"]
        if node not in books.visits and books.settings.policy != "puct":
            return [f"untried, {round(100 * books.chance(above, node[-1]))} %"]
        return [f"score {about(max(row.score for row in books.table(above)))}", "top score"]
    if books.phase == "expansion" and depth == len(books.node):
        bound = books.rules.bound(node)
        return [f"bound {exactly(bound)}"] if bound is not None else ["new node" if books.is_new else "seen before"]
    if books.phase == "simulation" and books.rollout and len(books.node) < depth <= len(books.rollout):
        return [books.problem.value_label(depth - 1, books.rollout[depth - 1])]
    if books.phase == "backpropagation" and books.cut and depth == books.cut["depth"]:
        return ["◆ beam cut"]
    if books.phase == "backpropagation" and books.is_counted and depth <= len(books.node):
        before, after = books.before[node][1], books.average(node)
        if after is None:
            return ["+1 visit"]
        return [
            f"{about(before)} → {about(after)}" if before is not None else f"new: {about(after)}",
            f"→ {about(after)}",
        ]
    return [""]


@pytest.mark.slow
@every_run
def test_notes_beside_the_rows(run):
    for moment, books in phases(run):
        depths = list(range(min(books.rules.depth, 8) + 1)) if books.iteration < 25 else []
        for depth, note in zip(depths, level_notes(moment, depths), strict=True):
            assert any(says(note, wording) for wording in gutter(books, depth)), (note, gutter(books, depth))


def why_closed(books, node, reason):
    if reason == "pruned":
        rules = books.rules
        return f"{rules.promise} {exactly(rules.bound(node))}, and a {rules.solution} of {exactly(books.best)} is known"
    if reason == "beam-discarded":
        beam = f"a beam of width {books.settings.beam_width}"
        if node not in books.visits:
            return f"it was still untried, and {beam} had no place left"
        if not node:
            return "the time for its round was up"
        return f"its average, {about(books.average(node))}, won it no place in {beam}"
    if reason == "infeasible":
        return f"in its rollout, {books.violation}"
    if reason == "exhausted" and books.rules.is_complete(node):
        return "depth-first search visits a complete solution only once"
    return books.removed[node[-1]] if reason == "dominated" else "no open child is left"


@pytest.mark.slow
@every_run
def test_the_inspector_says_why_a_node_closed(run):
    for moment, books in phases(run):
        for node, reason in books.closed_now[:3]:
            html = inspector(moment, node, moment, is_folded=False)
            told = re.search(r"iteration (\d+)</button>: (.*)\.\n", html)
            assert int(told[1]) == books.iteration and f" {reason.capitalize()}</b>" in html
            check(plain(told[2]), why_closed(books, node, reason))
            if reason == "beam-discarded" and books.cut:
                ranked, kept = books.cut["ranked"], books.settings.beam_width
                fates = [
                    "kept" if place < kept else "spared: best path" if n in books.cut["spared"] else "◆ discarded"
                    for place, n in enumerate(ranked)
                ]
                expected = [
                    [str(len(books.visits[n])), about(books.average(n)), fate]
                    for n, fate in zip(ranked, fates, strict=True)
                ]
                check([row[2:] for row in rows(html, "beam")], expected)


@runs_of("tictactoe")
def test_the_board_shows_each_moves_win_rate(run):
    *_, (moment, books) = phases(run)
    played, root = solution_figure(moment, Size(440, 220), LIGHT)["data"]
    assert "".join(plain(text)[:1] or "." for text in played["text"]) == books.rules.board(books.rollout)
    for square in books.rules.domain(()):
        assert root["text"][square] == f"{round(100 * books.average((square,)))} %<br>{len(books.visits[square,])}×"
