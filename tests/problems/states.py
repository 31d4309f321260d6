"""Problems in the state protocol, and brute force on them."""

from functools import cache

from tests.conftest import ROOT

EXAMPLES = ROOT / "examples"
SALESMAN = f"{EXAMPLES / 'tsplib.py'}:Salesman"
COLOURING = f"{EXAMPLES / 'colouring.py'}:Colouring"
CONNECT_FOUR = f"{EXAMPLES / 'connect_four.py'}:ConnectFour"
FORMULA = f"{EXAMPLES / 'formula.py'}:ucb1_tuned"


class Queue:
    """A permutation: serve named jobs so that the total wait is least."""

    TIMES = (("ash", 7), ("birch", 2), ("cedar", 5), ("dogwood", 3), ("elm", 9))

    def start(self):
        return ()

    def moves(self, state):
        return [name for name, _ in self.TIMES if name not in state]

    def play(self, state, move):
        return (*state, move)

    def objective(self, state):
        return sum(dict(self.TIMES)[name] * (5 - place) for place, name in enumerate(state))

    def bound(self, state):
        return self.objective(state)


class Change:
    """Solutions of any length, and dead ends: pay 23 with the fewest coins."""

    def start(self):
        return 23, 0

    def moves(self, state):
        return (coin for coin in (9, 5, 4) if coin <= state[0])

    def play(self, state, coin):
        return state[0] - coin, state[1] + 1

    def objective(self, state):
        return None if state[0] else state[1]

    def bound(self, state):
        return state[1] + state[0] // 9

    def merge_key(self, state):
        return state[0]

    def heuristic(self, state, random):
        return 9 if state[0] >= 9 else None


class Needle:
    """Random moves stop early. The best solution lies deep, behind a state with far more moves than any other."""

    maximise = True

    def start(self):
        return 0, None

    def moves(self, state):
        depth, prize = state
        return [] if prize is not None else range(100, 140) if depth == 25 else ["stop", "on"]

    def play(self, state, move):
        return (state[0] + 1, None) if move == "on" else (state[0], state[0] if move == "stop" else move)

    def objective(self, state):
        return state[1]


class Sticks:
    """Take one to three sticks; whoever takes the last wins. Taking two earns another turn."""

    def __init__(self, sticks=7, first=0):
        self.opening = sticks, first, None

    def start(self):
        return self.opening

    def player(self, state):
        return state[1]

    def moves(self, state):
        return [count for count in (1, 2, 3) if count <= state[0]]

    def play(self, state, count):
        return state[0] - count, state[1] if count == 2 else 1 - state[1], state[1]

    def objective(self, state):
        return 1 - state[2]


def state_after(problem, moves):
    state = problem.start()
    for move in moves:
        assert move in list(problem.moves(state))
        state = problem.play(state, move)
    return state


def moves_of(problem, values):
    """The moves that these values number."""
    moves = []
    for value in values:
        moves.append(list(problem.moves(state_after(problem, moves)))[value])
    return moves


def best_below(problem, state):
    """The optimum, or in a game the result of best play."""

    @cache
    def value(state):
        moves = list(problem.moves(state))
        if not moves:
            return problem.objective(state)
        results = [result for move in moves if (result := value(problem.play(state, move))) is not None]
        wants_high = problem.player(state) == 0 if hasattr(problem, "player") else getattr(problem, "maximise", False)
        return (max if wants_high else min)(results, default=None)

    return value(state)
