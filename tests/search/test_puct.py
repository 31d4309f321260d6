"""PUCT and value estimates, against a search that shares no code with the engine."""

import math
import pickle
from random import Random

import numpy as np
import pytest

from examples.connect_four import ConnectFour
from mcts_viz import CustomProblem, InputError, Search, Settings, TicTacToe, load
from tests.problems.states import Needle, Queue, Sticks


def alphazero(game, iterations, c):
    """Visits by the moves that lead there. Each edge keeps its own sums, for the player who takes it."""
    edges = {}

    def visit(state, way):
        """Returns player 0's result."""
        moves = list(game.moves(state))
        if not moves:
            return game.objective(state)
        if way not in edges:
            weights = list(game.prior(state)) if hasattr(game, "prior") else [1] * len(moves)
            edges[way] = [
                {"move": m, "p": w / sum(weights), "n": 0, "w": 0} for m, w in zip(moves, weights, strict=True)
            ]
            return game.value(state)
        total = 1 + sum(edge["n"] for edge in edges[way])

        def score(edge):
            return (edge["w"] / edge["n"] if edge["n"] else 0.5) + c * edge["p"] * math.sqrt(total) / (1 + edge["n"])

        edge = max(edges[way], key=score)
        result = visit(game.play(state, edge["move"]), (*way, edge["move"]))
        edge["n"] += 1
        edge["w"] += result if game.player(state) == 0 else 1 - result
        return result

    for _ in range(iterations):
        visit(game.start(), ())
    return {(*way, edge["move"]): edge["n"] for way, taken in edges.items() for edge in taken if edge["n"]}


def visits_by_moves(search):
    graph, ways = search.graph(), {0: ()}
    for parent, child, value in sorted(graph.edges(data="value"), key=lambda edge: edge[1]):
        ways[child] = (*ways[parent], value)
    return {search.problem.solution(way): graph.nodes[node]["visits"] for node, way in ways.items() if way}


class RandomGame:
    """Any player may move next, and nodes have any number of moves. A state is the moves so far."""

    def __init__(self, seed):
        self.seed = seed

    def dice(self, state, about):
        return Random(f"{self.seed} {state} {about}")

    def start(self):
        return ()

    def player(self, state):
        return self.dice(state, "player").randrange(2)

    def moves(self, state):
        count = self.dice(state, "moves").randint(1, 3 + 2 * len(state))
        return [] if len(state) >= self.dice(state, "end").randint(2, 6) else list("abcdefghijklmnop"[:count])

    def play(self, state, move):
        return (*state, move)

    def objective(self, state):
        return self.dice(state, "result").choice([0, 0.5, 1])

    def prior(self, state):
        dice = self.dice(state, "prior")
        return [0.01 + dice.random(), *(dice.choice([0, 7 * dice.random()]) for _ in self.moves(state)[1:])]

    def value(self, state):
        return self.dice(state, "value").random()


class GuessedSticks(Sticks):
    def value(self, state):
        return state[0] / 16


@pytest.mark.slow
@pytest.mark.parametrize("game", [*map(RandomGame, range(8)), GuessedSticks(9, 1), ConnectFour()], ids=type)
@pytest.mark.parametrize("c", [0.7, 3])
def test_it_matches_an_independent_puct_visit_for_visit(game, c):
    search = Search(game, policy="puct", estimate=True, exploration=c, iterations=150)
    search.run()
    assert visits_by_moves(search) == alphazero(game, 150, c)


def test_stepping_running_pickling_and_any_seed_give_one_tree():
    settings = Settings.preset("classic", policy="puct", estimate=True, iterations=60)
    stepped, paused = Search(TicTacToe(), settings), Search(TicTacToe(), settings, seed=5, compiled=False)
    assert all(snapshot.rollout.estimated for snapshot in list(stepped)[:20])
    paused.run(30)
    resumed = pickle.loads(pickle.dumps(paused))
    resumed.run()
    assert visits_by_moves(resumed) == visits_by_moves(stepped)


def test_the_search_overrules_a_misleading_prior():
    # O loses unless it blocks on b3.
    search = Search(TicTacToe("OX..X...."), policy="puct", misleading_prior=True, iterations=300, seed=1)
    assert search.run(10).move != "b3"
    assert search.run().move == "b3"
    graph = search.graph()
    priors = {label: graph.nodes[node]["prior"] for _, node, label in graph.edges(0, "label")}
    assert priors["O on b3"] == max(priors.values()) / 2


def test_priors_follow_a_node_that_outgrows_the_arrays():
    class Guided(Needle):
        def prior(self, state):
            return np.array([move in ("on", 139) for move in self.moves(state)], np.float32)

    search = Search(Guided(), "classic", policy="puct", exploration=1000, iterations=27)
    assert search.run().objective == 139


@pytest.mark.parametrize(
    ("answer", "complaint"),
    [
        (None, "a weight for each move"),
        ([1, 2], "There are 5"),
        (dict.fromkeys(range(5), 1), "a weight for each move"),
        (iter(int, 1), "There are 5"),
        ([1, 1, 1, 1, -0.2], "0 or more"),
        ([1, 1, 1, 1, math.nan], "0 or more"),
        ([1, 1, 1, 1, "1"], "0 or more"),
        ([0] * 5, "sum is above 0"),
    ],
)
def test_a_prior_of_the_wrong_form_is_named(answer, complaint):
    class Wrong(Queue):
        def prior(self, state):
            return answer

    with pytest.raises(InputError, match=rf"prior\(\(\)\) returned .*{complaint}"):
        Search(Wrong(), policy="puct").run()


def test_a_value_out_of_range_is_named_and_loses_nothing():
    class Signed(Sticks):
        is_mended = False

        def value(self, state):
            return 0.25 if self.is_mended or state[0] > 4 else -1

    game, mended = Signed(), Signed()
    mended.is_mended = True
    search, expected = (Search(one, policy="puct", estimate=True, iterations=40) for one in (game, mended))
    with pytest.raises(InputError, match=r"value\(.*\) returned .*-1.*player 0's result, from 0"):
        search.run()
    game.is_mended = True
    search.run(), expected.run()
    assert visits_by_moves(search) == visits_by_moves(expected)


def test_members_of_those_names_with_another_meaning_are_left_alone():
    class Tables(Sticks):
        value, prior = (3, 1, 2), (0, 0, 1)

    class Methods(Queue):
        def prior(self, job):
            raise AssertionError("it lists the jobs that come before this one")

        def value(self, job):
            raise AssertionError("it is a job's worth")

    assert not Search(Tables(), estimate=True).settings.estimate
    assert Search(Tables(), policy="puct", iterations=50).run().iterations == 50
    search = Search(Methods(), "classic", policy=lambda child, parent: child.quality, estimate=True, iterations=50)
    assert len(list(search)) == 50


def test_a_policy_fixes_the_switches_that_it_has_no_use_for():
    assert not Search(load("camping"), "classic", policy="puct").settings.untried_first
    assert not Search(TicTacToe(), misleading_prior=True).settings.misleading_prior
    assert "no value() method" in CustomProblem(Sticks()).missing_switches()["estimate"]
