"""Each problem's rules, written again from their definitions. A node is the tuple of its values."""

from fractions import Fraction
from functools import cache

from benchmarks.checks import sweep
from tests import oracles

from .wording import exactly


class Rules:
    noun, solution, sign, first_best = "variable", "solution", 1, None

    def __init__(self, problem, settings):
        self.problem, self.settings, self.depth = problem, settings, problem.variables
        self.bound = cache(self.bound)

    def is_complete(self, node):
        return len(node) == self.depth

    def bound(self, node):
        return None

    def weights(self, node):
        """For the priors, by value."""
        return dict.fromkeys(self.domain(node), 1)

    def reduction(self, node, value):
        """Why reduction removes this value, if it does."""

    def is_broken(self, node):
        return self.is_complete(node) and self.violation(node) is not None

    def violation(self, node):
        return None


class Ship(Rules):
    noun, solution, promise = "bay", "schedule", "nothing below can finish before"

    def __init__(self, ship, settings):
        super().__init__(ship, settings)
        self.times, self.cranes = ship.times, ship.cranes
        self.step = Fraction(1, 10**ship.decimals)

    def free(self, node):
        return sweep(self.times, self.cranes, node)[1]

    def spans(self, node):
        starts = sweep(self.times, self.cranes, node)[0]
        return [(start, start + time) for start, time in zip(starts, self.times, strict=False)]

    def off_the_edge(self, bay, crane):
        if crane > bay:
            return f"crane {crane} on bay {bay} pushes crane 0 off the left end of the ship"
        if self.cranes - crane > self.depth - bay:
            return f"crane {crane} on bay {bay} pushes crane {self.cranes - 1} off the right end of the ship"
        return None

    def domain(self, node):
        cranes = range(self.cranes)
        return [crane for crane in cranes if not (self.settings.relaxation and self.off_the_edge(len(node), crane))]

    def reduction(self, node, crane):
        free = self.free(node)
        if edge := self.off_the_edge(len(node), crane):
            return edge
        if crane and not self.off_the_edge(len(node), crane - 1) and free[crane - 1] == free[crane]:
            both = f"cranes {crane - 1} and {crane} are both free at {exactly(free[crane])}"
            return f"{both}, and the left one holds up fewer cranes"
        return None

    def bounds(self, node):
        whole = [int(Fraction(time) / self.step) for time in self.times]
        return [bound * self.step for bound in oracles.crane_bounds(whole, self.cranes, node)]

    def bound(self, node):
        return max(self.bounds(node))

    def objective(self, node):
        return max(end for _, end in self.spans(node))

    def clash(self, node):
        """The first bay off the edge, else the first too close to an earlier one, with the nearest such."""
        spans = self.spans(node)
        edges = [(bay,) for bay, crane in enumerate(node) if self.off_the_edge(bay, crane)]
        pairs = (
            (left, bay)
            for bay in range(len(node))
            for left in reversed(range(bay))
            if node[bay] - node[left] > bay - left and spans[left][0] < spans[bay][1] and spans[bay][0] < spans[left][1]
        )
        return edges[0] if edges else next(pairs, ())

    def is_broken(self, node):
        return bool(self.clash(node))

    def violation(self, node):
        bays = self.clash(node)
        if len(bays) < 2:
            return self.off_the_edge(bays[0], node[bays[0]]) if bays else None
        left, right = node[bays[0]], node[bays[1]]
        between = f"crane {left + 1}" if right == left + 2 else f"cranes {left + 1} to {right - 1}"
        return f"cranes {left} and {right} work bays {bays[0]} and {bays[1]} at once, leaving {between} no room"


class Bag(Rules):
    noun, solution, sign, first_best, promise = "item", "packing", -1, 0, "nothing below can earn more than"

    def __init__(self, bag, settings):
        super().__init__(bag, settings)
        items = zip(bag.profits, bag.weights, strict=True)
        self.items = sorted(items, key=lambda item: (-Fraction(item[0]) / Fraction(item[1]), -item[0]))
        self.step = Fraction(1, 10**bag.decimals)

    def objective(self, node):
        return sum(profit for (profit, _), taken in zip(self.items, node, strict=False) if taken)

    def load(self, node):
        return sum(weight for (_, weight), taken in zip(self.items, node, strict=False) if taken)

    def room(self, node):
        return self.problem.capacity - self.load(node)

    def domain(self, node):
        return [0, 1]

    def reduction(self, node, value):
        weight = self.items[len(node)][1]
        if value and weight > self.room(node):
            return f"it weighs {exactly(weight)} and only {exactly(self.room(node))} is left"
        return None

    def bound(self, node):
        rest = [(Fraction(profit) / self.step, Fraction(weight)) for profit, weight in self.items[len(node) :]]
        more = oracles.dantzig(rest, Fraction(self.room(node))) if self.room(node) >= 0 else 0
        return Fraction(self.objective(node)) + more * self.step

    def is_broken(self, node):
        return self.room(node) < 0

    def violation(self, node):
        if self.room(node) < 0:
            return f"the items weigh {exactly(self.load(node))} and the capacity is {exactly(self.problem.capacity)}"
        return None


class Game(Rules):
    sign = -1

    def __init__(self, game, settings):
        super().__init__(game, settings)
        self.players = "XO" if game.board.count("X") == game.board.count("O") else "OX"

    def board(self, node):
        board = self.problem.board
        for turn, square in enumerate(node):
            board = oracles.played(board, square, self.players[turn % 2])
        return board

    def winner(self, node):
        return next((player for player in "XO" if oracles.has_won(self.board(node), player)), None)

    def is_complete(self, node):
        return bool(self.winner(node)) or "." not in self.board(node)

    def domain(self, node):
        return [square for square, mark in enumerate(self.board(node)) if mark == "."]

    def objective(self, node):
        return {self.players[0]: 1, self.players[1]: 0, None: Fraction(1, 2)}[self.winner(node)]

    def wins_with(self, node, player):
        board = self.board(node)
        return [
            square for square in self.domain(node) if oracles.has_won(oracles.played(board, square, player), player)
        ]

    def weights(self, node):
        mover, other = self.players[len(node) % 2], self.players[1 - len(node) % 2]
        factors = dict.fromkeys(self.wins_with(node, other), 5) | dict.fromkeys(self.wins_with(node, mover), 10)
        lines = {square: int("323242323"[square]) for square in self.domain(node)}
        if self.settings.misleading_prior:
            return {square: Fraction(1, count * count * (1 + (square in factors))) for square, count in lines.items()}
        return {square: count * factors.get(square, 1) for square, count in lines.items()}

    def lines_left(self, node, player):
        filled = self.board(node).replace(".", player)
        lines = [filled[0:3], filled[3:6], filled[6:9], filled[0::3], filled[1::3], filled[2::3]]
        return [*lines, filled[0::4], filled[2:7:2]].count(3 * player)

    def estimate(self, node):
        if self.wins_with(node, self.players[len(node) % 2]):
            return 1 - len(node) % 2
        first, second = (self.lines_left(node, player) for player in self.players)
        return Fraction(8 + first - second, 16)


class Own(Rules):
    """A user's class is its own definition."""

    def __init__(self, problem, settings):
        super().__init__(problem, settings)
        self.own = problem.definition
        self.sign = -1 if getattr(self.own, "maximise", False) else 1
        self.promise = f"nothing below can be {'higher' if self.sign < 0 else 'lower'} than"

    def values(self, depth):
        return list(self.own.domain(self.own.variables[depth]))

    def partial(self, node):
        return tuple(self.values(depth)[value] for depth, value in enumerate(node))

    def domain(self, node):
        return list(range(len(self.values(len(node)))))

    def weights(self, node):
        return (
            dict(enumerate(self.own.prior(self.partial(node)))) if hasattr(self.own, "prior") else super().weights(node)
        )

    def reduction(self, node, value):
        is_allowed = self.own.allowed(self.partial(node), self.values(len(node))[value])
        return None if is_allowed else "the problem's reduction rule removes it"

    def bound(self, node):
        if not hasattr(self.own, "bound"):
            return None
        exact = self.objective(node) if self.is_complete(node) else None
        return self.own.bound(self.partial(node)) if exact is None else exact

    def objective(self, node):
        return self.own.objective(self.partial(node))

    def violation(self, node):
        return "it breaks a constraint" if self.objective(node) is None else None


def rules_for(problem, settings):
    return {"cranes": Ship, "knapsack": Bag, "tictactoe": Game, "custom": Own}[problem.kind](problem, settings)
