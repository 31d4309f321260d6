"""Users' own classes: iterations a second against other Python UCTs, and a match against OpenSpiel's MCTS bot."""

import gc
import math
import random
import runpy
from collections.abc import Callable, Iterator
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import numpy as np
from mcts import mcts as general_mcts

from mcts_viz import Search
from mcts_viz.problems.custom.openspiel import Game

from .speed import timed
from .tables import show

EXAMPLES = Path(__file__).parent.parent / "examples"
Reward = Callable[[Any], float]


def example(name: str) -> Any:
    file, _, member = name.partition(":")
    return runpy.run_path(str(EXAMPLES / f"{file}.py"))[member]()


class TourOfVariables:
    """The towns of the TSPLIB example, in the protocol of variables and domains."""

    def __init__(self) -> None:
        self.road = example("tsplib:Salesman").road
        self.towns = self.variables = list(self.road)[1:]

    def domain(self, variable: int) -> list[int]:
        return self.towns

    def allowed(self, stops: tuple[int, ...], town: int) -> bool:
        return town not in stops

    def objective(self, stops: tuple[int, ...]) -> int | None:
        return sum(self.road[a][b] for a, b in pairwise((1, *stops, 1))) if len(set(stops)) == len(stops) else None


def _rules(problem: Any) -> tuple[Any, Callable[[Any], Any], Callable[[Any, Any], Any]]:
    """Start, moves and play, with the reduction in force, as it is under `classic`."""
    allowed = getattr(problem, "allowed", None)
    if hasattr(problem, "domain"):
        domains: list[Any] = [*map(problem.domain, problem.variables), []]
        return (), lambda p: [v for v in domains[len(p)] if allowed(p, v)], lambda p, v: (*p, v)  # type: ignore[misc]
    moves = problem.moves
    return problem.start(), (lambda s: [m for m in moves(s) if allowed(s, m)]) if allowed else moves, problem.play


class _Node:
    __slots__ = ("children", "state", "total", "untried", "visits")

    def __init__(self, state: Any, untried: list[Any]) -> None:
        self.state, self.untried, self.visits, self.total = state, untried, 0, 0.0
        self.children: list[_Node] = []


def textbook_uct(problem: Any, reward: Reward, iterations: int) -> None:
    """As a careful student would write it. In a game the players take turns."""
    (start, moves, play), is_game = _rules(problem), hasattr(problem, "player")
    root, choice, sqrt = _Node(start, list(moves(start))), random.choice, math.sqrt
    for _ in range(iterations):
        node, path = root, [root]
        while not node.untried and node.children:
            spread = 2 * math.log(node.visits)
            node = max(node.children, key=lambda child: child.total / child.visits + sqrt(spread / child.visits))
            path.append(node)
        state = node.state
        if node.untried:
            state = play(state, node.untried.pop(random.randrange(len(node.untried))))
            node.children.append(_Node(state, list(moves(state))))
            path.append(node.children[-1])
        while options := moves(state):
            state = play(state, choice(options))
        result = reward(state)
        for depth, node in enumerate(path):
            node.visits += 1
            node.total += 1 - result if is_game and depth % 2 == 0 else result


def pypi_uct(problem: Any, reward: Reward, iterations: int) -> None:
    start, moves, play = _rules(problem)

    class State:
        __slots__ = ("options", "state")

        def __init__(self, state: Any) -> None:
            self.state, self.options = state, moves(state)

        def getPossibleActions(self) -> Any:
            return self.options

        def takeAction(self, move: Any) -> "State":
            return State(play(self.state, move))

        def isTerminal(self) -> bool:
            return not self.options

        def getReward(self) -> float:
            return reward(self.state)

    general_mcts(iterationLimit=iterations).search(initialState=State(start))


def _timed_afresh(run: Callable[[], object]) -> float:
    gc.collect()  # so that nobody pays for another's garbage
    return timed(run)


def speed(iterations: int = 5_000, repeats: int = 15) -> None:
    # Each with a result that no solution is worse than, to scale rewards by.
    cases = [
        ("15-town tour, as variables", TourOfVariables(), 2_000),
        ("15-town tour, as states", example("tsplib:Salesman"), 2_000),
        ("graph colouring", example("colouring:Colouring"), 6),
        ("Connect Four", example("connect_four:ConnectFour"), 0),
    ]

    def row(name: str, problem: Any, worst: int) -> list[str]:
        objective = problem.objective
        reward = (lambda state: 1 - (objective(state) or worst) / worst) if worst else objective
        runs: list[Callable[[], object]] = [
            lambda: Search(problem, "classic", iterations=iterations).run(),
            lambda: textbook_uct(problem, reward, iterations),
            lambda: pypi_uct(problem, reward, iterations),
        ]
        # In turns, so that a slow spell of the machine hits all three.
        ours, *others = iterations / np.min([list(map(_timed_afresh, runs)) for _ in range(repeats)], axis=0)
        return [name, f"{ours:,.0f}", *(f"{rate:,.0f} ({ours / rate:.2f}×)" for rate in others)]

    Search(cases[0][1], iterations=1)
    show(
        f"Users' classes: iterations a second over {iterations:,}, best of {repeats} (and how much faster we are)",
        ["problem", "mcts-viz, classic", "textbook UCT", "mcts 1.0.4 (PyPI)"],
        (row(*case) for case in cases),
    )


def _plain_uct(node: Any, parent_visits: int, constant: float) -> float:
    """The bot gives a move that ends the game its result as a score, and no exploration term. This does."""
    if not node.explore_count:
        return math.inf
    return float(
        node.total_reward / node.explore_count + constant * math.sqrt(math.log(parent_visits) / node.explore_count)
    )


def play_openspiel(name: str, simulations: int, seed: int, is_plain: bool) -> float:
    """Our result in one game. We begin if the seed is even."""
    import pyspiel
    from open_spiel.python.algorithms import mcts

    game, draws = pyspiel.load_game(name), np.random.RandomState(seed)
    # Its returns span 2 where ours span 1, and its root has no 2 under it. So its 2√2 is our 1.
    rival = mcts.MCTSBot(
        game,
        2 * math.sqrt(2),
        simulations,
        mcts.RandomRolloutEvaluator(1, draws),
        solve=False,
        random_state=draws,
        child_selection_fn=_plain_uct if is_plain else mcts.SearchNode.uct_value,
    )
    state, us = game.new_initial_state(), seed % 2
    while not state.is_terminal():
        if state.current_player() == us:
            search = Search(Game(state.clone(), name), "classic", iterations=simulations, seed=draws.randint(2**31))
            state.apply_action(search.run().move)
        else:
            state.apply_action(rival.step(state))
    return float(state.returns()[us] + 1) / 2


def match(games: int = 200) -> None:
    def rows() -> Iterator[list[object]]:
        for simulations, is_plain in product((100, 400), (False, True)):
            results = [play_openspiel("connect_four", simulations, seed, is_plain) for seed in range(games)]
            score = f"{100 * np.mean(results):.1f} ± {196 * np.std(results) / math.sqrt(games):.1f} %"
            yield ["plain UCT" if is_plain else "its own", simulations, *map(results.count, (1, 0.5, 0)), score]

    headings = ["the bot's selection rule", "simulations a move", "wins", "draws", "losses", "score (95 % interval)"]
    show(f"classic against OpenSpiel's MCTS bot: {games} games of Connect Four", headings, rows())
