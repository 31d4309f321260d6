"""Given the same draws, textbook.py and the engine build the same tree. They share no code."""

from collections import Counter
from random import Random

import pytest

from mcts_viz import Knapsack, Search, TicTacToe, textbook
from mcts_viz.problems.custom.model import load_class
from tests.problems.states import COLOURING, CONNECT_FOUR, SALESMAN, Change, Needle, Sticks

from .plain import Duel, Maze, Noughts, Packing
from .twin import CLASSIC, VARIANTS, address_of, nodes_of, twin_of


def engines_tree(search):
    """Every node and every value that is not a node yet, by address."""
    tree = search._tree()
    nodes = [tree.node(0)]
    for node in nodes:
        nodes += tree.children(node)
    return {tree.address(node): node for node in nodes}


def assert_same_run(problem, plain, settings, module=textbook):
    """Returns how many nodes were closed for each reason."""
    search = Search(problem, settings, compiled=False)
    twin = twin_of(search, plain, module)
    expanded = []
    expand = twin.expand
    twin.expand = lambda node: (expanded.append(node), expand(node))
    root = twin.run(settings.iterations)
    result = search.run()

    theirs = engines_tree(search)
    ours = {address_of(search, node): node for node in nodes_of(root)}
    assert ours.keys() == theirs.keys()
    assert len(expanded) == result.iterations
    is_player_one = twin.is_game and plain.player(root.state) == 1  # the engine counts for whoever moves first
    for address, node in ours.items():
        other = theirs[address]
        created = expanded.index(node) + 1 if node in expanded else None
        assert (created, node.visits, node.closed) == (other.created, other.visits, other.reason or ""), address
        if other.average is not None:
            average = 1 - node.average() if is_player_one else node.average()
            assert average == pytest.approx(other.average, rel=1e-12, abs=1e-12), address

    assert twin.best == result.objective
    is_own = search.problem.kind == "custom"
    if twin.is_game:
        move = twin.final_move()
        assert result.move == (move if is_own else search.problem.value_label(0, move))
    elif search.best:
        assert tuple(twin.solution) == (search.best.solution if is_own else search.best.values)
    return Counter(node.closed for node in ours.values())


def mixed_settings(seed):
    """Any mixture of what the file has."""
    random = Random(seed)
    switches = ("untried_first", "forgiving", "domain_reduction", "heuristic", "pruning", "beam")
    changes = {switch: random.random() < 0.5 for switch in switches}
    changes["policy"] = random.choice(["rank", "ucb1"])
    changes["exploration"] = random.choice([0, 0.3, 1])
    changes["beam_width"] = random.randint(1, 4)
    changes["iterations"] = random.choice([4, 30, 60])
    return CLASSIC.replace(seed=seed).updated(changes)


def random_knapsack(seed):
    random = Random(seed)
    weights = [random.randint(1, 20) for _ in range(random.randint(3, 9))]
    profits = [weight + random.randint(0, 6) for weight in weights]
    return Knapsack(profits, weights, sum(weights) * random.randint(1, 3) // 4)


@pytest.mark.slow
def test_generated_problems_under_classic_and_the_sixteen_variants():
    closed = Counter()
    for seed, settings in enumerate([*VARIANTS.values()] * 2):
        maze = Maze(seed)
        closed += assert_same_run(maze, maze, settings.replace(seed=seed, iterations=50, beam_width=1 + seed % 3))
    assert set(closed) == {"", "dominated", "pruned", "beam-discarded", "infeasible", "exhausted"}


@pytest.mark.slow
def test_generated_problems_under_any_mixture_of_switches():
    for seed in range(100, 160):
        maze = Maze(seed)
        assert_same_run(maze, maze, mixed_settings(seed))


@pytest.mark.slow
def test_generated_games():
    first_players = set()
    for seed, settings in enumerate([*VARIANTS.values(), *map(mixed_settings, range(6))]):
        duel = Duel(seed)
        first_players.add(duel.player(duel.start()))
        assert_same_run(duel, duel, settings.replace(seed=seed, iterations=40))
    assert first_players == {0, 1}


def test_knapsacks():
    for seed, settings in enumerate([*VARIANTS.values()] * 2):
        knapsack = random_knapsack(seed)
        assert_same_run(knapsack, Packing(knapsack), settings.replace(seed=seed, iterations=40, beam_width=2))


@pytest.mark.parametrize("board", [".........", "X...O...X", "XX.OO...."])
@pytest.mark.parametrize("variant", ["classic", "1"])
def test_tic_tac_toe(board, variant):
    assert_same_run(TicTacToe(board), Noughts(board), VARIANTS[variant].replace(iterations=80))


@pytest.mark.slow
@pytest.mark.parametrize("example", [COLOURING, CONNECT_FOUR, SALESMAN], ids=["colouring", "four", "salesman"])
def test_the_examples(example):
    problem = load_class(example)
    for variant in ("classic", "1", "16"):
        assert_same_run(problem, problem.definition, VARIANTS[variant].replace(iterations=50, beam_width=3))


@pytest.mark.parametrize("plain", [Change(), Needle(), Sticks(first=1)], ids=lambda plain: type(plain).__name__)
def test_generators_for_moves_trees_deeper_than_expected_and_extra_turns(plain):
    for variant in ("classic", "1", "9"):
        assert_same_run(plain, plain, VARIANTS[variant].replace(iterations=60, beam_width=2))
