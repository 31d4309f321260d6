"""Whatever a user calls things, the tree's GraphML can be read."""

import networkx
import pytest

from mcts_viz import Cranes, CustomProblem, Knapsack, Search
from mcts_viz.formats.documents.exports import graphml

NAME = "<&é𝑥" + "".join(map(chr, [*range(32), 0x7F, 0x85, 0xD800, 0xDFFF, 0xFFFE, 0xFFFF])) + "]]>"


class Variables:
    variables = (NAME,)

    def domain(self, variable):
        return (NAME, "plain")

    def objective(self, values):
        return len(values[0])


@pytest.mark.parametrize(
    "made",
    [
        lambda: CustomProblem(Variables()),
        lambda: Knapsack([1], [1], 1, names=[NAME], name=NAME),
        lambda: Cranes([1], 1, labels=[NAME], name=NAME),
    ],
)
def test_control_characters_become_spaces(made):
    search = Search(made(), "classic", iterations=3, compiled=False)
    search.run()
    labels = [label for *_, label in networkx.parse_graphml(graphml(search)).edges(data="label")]
    assert labels and all("<&é𝑥 ]]>" in " ".join(label.replace("\x7f", "").split()) for label in labels)
