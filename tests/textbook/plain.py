"""Plain classes for textbook.py: generated problems, and the built-in ones written again."""

from fractions import Fraction
from functools import cache
from random import Random


class Maze:
    """A random tree with all that is awkward: dead ends, ties, solutions of unequal length, states in which nothing is
    allowed, a loose bound, and a heuristic that draws random numbers and gets stuck. A state is the moves so far."""

    def __init__(self, seed):
        self.seed = seed
        shape = Random(seed)
        self.maximise = seed % 2 == 1
        self.longest = shape.randint(3, 7)
        self.dead_ends = shape.choice([0, 0.2, 0.7])
        self.refusals = shape.choice([0.1, 0.3])
        self.spread = shape.choice([3, 50])
        self.chance = cache(self.chance)
        self.best_below = cache(self.best_below)

    def chance(self, *about):
        """From 0 to 1, and always the same for one question."""
        return Random(repr((self.seed, about))).random()

    def start(self):
        return ""

    def moves(self, state):
        ends_early = len(state) > 1 and self.chance("end", state) < 0.15
        if ends_early or len(state) == self.longest:
            return []
        fewest = 1 if state else 3
        return list("dacb"[: fewest + int(self.chance("width", state) * (5 - fewest))])

    def play(self, state, move):
        return state + move

    def worth(self, state):
        return int(self.chance("worth", state) * self.spread) - 2

    def objective(self, state):
        return None if self.chance("dead", state) < self.dead_ends else self.worth(state)

    def allowed(self, state, move):
        return self.chance("allowed", state, move) > self.refusals

    def heuristic(self, state, random):
        if self.chance("stuck", state) < 0.1:
            return None
        allowed = [move for move in self.moves(state) if self.allowed(state, move)]
        return random.choice(allowed or self.moves(state))

    def best_below(self, state):
        results = [self.best_below(state + move) for move in self.moves(state)] or [self.worth(state)]
        return max(results) if self.maximise else min(results)

    def bound(self, state):
        slack = int(self.chance("slack", state) * self.spread / 2)
        return self.best_below(state) + (slack if self.maximise else -slack)


class Duel(Maze):
    """The same as a game. Chance says whose turn it is, also at the start."""

    def __init__(self, seed):
        super().__init__(seed)
        self.maximise = True

    def player(self, state):
        return int(self.chance("player", state) < 0.5)

    def objective(self, state):
        return int(self.chance("worth", state) * 3) / 2


class Noughts:
    """Tic-tac-toe. A state is the board as text, and player 0 is whoever moves on the given one."""

    LINES = ("012", "345", "678", "036", "147", "258", "048", "246")

    def __init__(self, board):
        self.board = board
        self.marks = "XO" if board.count("X") == board.count("O") else "OX"

    def start(self):
        return self.board

    def player(self, board):
        return (self.board.count(".") - board.count(".")) % 2

    def moves(self, board):
        if self.objective(board) != 0.5:
            return []
        return [square for square in range(9) if board[square] == "."]

    def play(self, board, square):
        return board[:square] + self.marks[self.player(board)] + board[square + 1 :]

    def objective(self, board):
        lines = {"".join(board[int(square)] for square in line) for line in self.LINES}
        if self.marks[0] * 3 in lines:
            return 1
        return 0 if self.marks[1] * 3 in lines else 0.5


class Packing:
    """A knapsack. A state is the next item, the room that is left and the profit so far. Move 1 takes the item."""

    maximise = True

    def __init__(self, knapsack):
        items = zip(knapsack.profits, knapsack.weights, strict=True)
        self.items = sorted(items, key=lambda item: (Fraction(*item), item[0]), reverse=True)
        self.capacity = knapsack.capacity

    def start(self):
        return 0, self.capacity, 0

    def moves(self, state):
        item, _, _ = state
        return [0, 1] if item < len(self.items) else []

    def play(self, state, take):
        item, room, earned = state
        profit, weight = self.items[item]
        return item + 1, room - take * weight, earned + take * profit

    def objective(self, state):
        _, room, earned = state
        return earned if room >= 0 else None

    def allowed(self, state, take):
        _, room, _ = self.play(state, take)
        return not take or room >= 0

    def heuristic(self, state, random):
        return 1 if self.allowed(state, 1) else 0

    def bound(self, state):
        item, room, earned = state
        if room < 0:
            return earned
        for profit, weight in self.items[item:]:
            if weight > room:
                return earned + profit * room // weight
            room -= weight
            earned += profit
        return earned
