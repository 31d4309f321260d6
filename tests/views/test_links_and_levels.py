"""What ties the sentence to the tree, and what the tree and the timeline must not leave out."""

import html
import re

import pytest

from mcts_viz import Phase, Search, load
from mcts_viz.views.moment import Moment
from mcts_viz.views.style import LIGHT, Size
from mcts_viz.views.text.mentions import with_mentions
from mcts_viz.views.text.narration import narrate
from mcts_viz.views.timeline import timeline_figure
from mcts_viz.views.tree.drawing import tree_figures
from mcts_viz.views.tree.outline import TreeOptions


def moments(name, first, count, **settings):
    search = Search(load(name), **settings)
    search.run(first)
    for _ in range(4 * count):
        if not search.finished:
            search.step_phase()
            yield Moment(search)


def points(figure):
    return [(trace, index, link) for trace in figure["data"] for index, link in enumerate(trace.get("meta", ()))]


@pytest.mark.slow
@pytest.mark.parametrize("size", [Size(360, 200), Size(830, 400)])
@pytest.mark.parametrize(
    ("name", "first", "settings"),
    [
        ("small-ship", 0, {"iterations": 60, "beam_width": 3}),
        ("tic-tac-toe", 200, {}),
        ("container-ship", 600, {"iterations": 1000, "pruning": False}),
        ("mixed-cargo", 20, {"iterations": 100, "pruning": False}),
    ],
)
def test_each_node_that_the_sentence_names_is_drawn_and_linked(name, first, settings, size):
    linked = 0
    for moment in moments(name, first, 45, **settings):
        sentence = narrate(moment)
        marked = str(with_mentions(sentence, moment))
        assert html.unescape(re.sub("<[^>]+>", "", marked)) == sentence
        assert "“" not in re.sub("<span.*?</span>", "", marked)
        figure = tree_figures([moment], TreeOptions(), size, LIGHT)[0]
        drawn = {link.partition("|")[2]: trace["hovertext"][index] for trace, index, link in points(figure)}
        for key, words in re.findall(r'data-link="[^|]*\|([^"]+)">([^<]+)', marked):
            title = re.match("<b>(.*?)</b>", drawn[key])[1]
            assert words.strip("“”").lower().removeprefix("the ") in title.lower()
            linked += 1
        if cut := re.search(r"Beam cut at (.*?):", sentence):
            assert f"{cut[1]} " in figure["layout"]["yaxis"]["ticktext"]
    assert linked > 30


def test_every_level_is_drawn_or_counted():
    for moment in moments("container-ship", 900, 10, iterations=1000):
        names = tree_figures([moment], TreeOptions(), Size(600, 260), LIGHT)[0]["layout"]["yaxis"]["ticktext"]
        assert sum(int(name.split()[1]) if "⋮" in name else 1 for name in names) == 1 + 23


@pytest.mark.parametrize("label", ["average", "bound"])
def test_nodes_show_what_was_chosen(label):
    *_, moment = moments("small-ship", 12, 1)
    figure = tree_figures([moment], TreeOptions(node_label=label), Size(830, 400), LIGHT)[0]
    nodes = next(trace for trace in figure["data"] if trace.get("name") == "open")
    graph = moment.search.graph()
    expected = sorted(round(float(facts[label]), 1) for facts in graph.nodes.values() if facts["status"] == "open")
    assert sorted(map(float, nodes["text"])) == expected and len(set(expected)) > 2


def test_the_result_travels_up_past_the_numbers_as_they_were():
    before = {}
    for moment in moments("small-ship", 3, 8, pruning=False, beam=False):
        figure = tree_figures([moment], TreeOptions(), Size(830, 400), LIGHT)[0]
        script, nodes = figure["layout"]["meta"], next(one for one in figure["data"] if one.get("name") == "open")
        now = {(x, y): text for x, y, text in zip(nodes["x"], nodes["y"], nodes["text"], strict=True)}
        heights = [y for _, y in script["route"]]
        assert heights == sorted(heights, reverse=moment.phase is Phase.BACKPROPAGATION)
        if moment.phase is Phase.BACKPROPAGATION:
            assert {(x, y): text for x, y, text in script["counted"]} == {
                at: before[at] for at in now if now[at] != before[at]
            }
        before = now


@pytest.mark.parametrize(
    ("width", "named"), [(900, ["bound 27", "optimum = EBP 31", "greedy 36"]), (330, ["bound 27"])]
)
def test_the_timeline_names_the_lines_that_it_draws_and_no_others(width, named):
    search = Search(load("small-ship"), iterations=20, beam=False, record=True)
    search.run()
    references = {"bound": 27, "optimum": 31, "greedy": 36, "EBP": 31, "SPA": 90}
    figure = timeline_figure(search.problem, [search._history()[:21]], 20, references, [], Size(width, 84), LIGHT)
    key, unit = (note["text"] for note in figure["layout"]["annotations"])
    assert re.findall(r"[╌┈] ([^<]+)", key) == named and unit.strip() == "iteration"
    levels = [trace["y"][0] for trace in figure["data"] if trace["mode"] == "lines"]
    assert sorted(levels) == [int(name.split()[-1]) for name in named]
    assert sorted(figure["layout"]["yaxis"]["tickvals"]) == [27, 36]


def test_the_margin_names_each_crane_in_its_colour():
    simulation = next(moment for moment in moments("small-ship", 0, 1) if moment.phase is Phase.SIMULATION)
    notes = tree_figures([simulation], TreeOptions(), Size(830, 500), LIGHT)[0]["layout"]["yaxis2"]["ticktext"]
    named = re.findall(r'color:(#\w+)">crane (\d)', "".join(notes))
    assert named == [(LIGHT.values[crane], str(crane)) for crane in simulation.snapshot.rollout.values]
