"""Right answers, worked out with none of the engine's code."""

import math
from fractions import Fraction
from functools import cache
from itertools import product

from hypothesis import strategies as st

from benchmarks.checks import makespan_of, profit_of, sweep
from mcts_viz import Cranes, Knapsack, Settings
from mcts_viz.search.engine.switches import SWITCHES


@st.composite
def ships(draw):
    times = draw(st.lists(st.integers(0, 12), min_size=1, max_size=7))
    return Cranes(times, draw(st.integers(1, min(4, len(times)))))


@st.composite
def knapsacks(draw):
    number = st.integers(0, draw(st.sampled_from([12, 10**10, 10**17])))
    items = draw(st.lists(st.tuples(number, number), min_size=1, max_size=8))
    profits, weights = zip(*items, strict=True)
    return Knapsack(profits, weights, draw(st.integers(0, sum(weights) + 1)))


problems = ships() | knapsacks()
any_settings = st.builds(
    Settings,
    **{switch: st.booleans() for switch in SWITCHES},
    beam_width=st.integers(1, 4),
    policy=st.sampled_from(["rank", "average", "ocba", "ucb1", "puct", "depth_first"]),
    iterations=st.integers(1, 90),
    seed=st.integers(0, 1000),
)


def solutions(problem):
    """Every assignment in tree order, with its objective in the problem that the tree searches.

    For cranes that is the relaxation with the edge rule, whose optimum no true schedule beats.
    """
    if problem.kind == "knapsack":
        for values in product((0, 1), repeat=problem.variables):
            profit = profit_of(problem.profits, problem.weights, problem.capacity, problem.solution(values))
            if profit is not None:
                yield values, profit
        return
    bays, cranes = problem.variables, problem.cranes
    for values in product(*(range(max(0, bay - bays + cranes), min(bay, cranes - 1) + 1) for bay in range(bays))):
        yield values, sweep(problem.times, cranes, values)[1][0]


def optimum(problem):
    return (max if problem.maximise else min)(objective for _, objective in solutions(problem))


def feasible_makespan(ship, values):
    return makespan_of(ship.times, ship.cranes, values, sweep(ship.times, ship.cranes, values)[0])


def crane_bounds(times, cranes, values):
    free, left = sweep(times, cranes, values)[1], times[len(values) :]
    if not left:
        return free[0], free[0]
    idle = sum(free[0] - moment for moment in free)
    return free[-1] + max(left), free[0] + max(0, math.ceil(Fraction(sum(left) - idle, min(cranes, len(left)))))


def greedy_cranes(times, cranes):
    values = []
    for bay in range(len(times)):
        allowed = range(max(0, bay - len(times) + cranes), min(bay, cranes - 1) + 1)
        values.append(min(allowed, key=lambda crane: max(crane_bounds(times, cranes, [*values, crane]))))
    return tuple(values)


def dantzig(items, room):
    bound = Fraction(0)
    for profit, weight in items:
        share = min(1, Fraction(room, weight)) if weight else 1
        bound, room = bound + share * profit, room - share * weight
        if share < 1:
            break
    return math.floor(bound)


def rank_table(parent_visits, children, untried, maximise=False, exploration=1.0):
    """For children as (visits, average): rank, both terms, total and probability of each."""
    worst_first = sorted(range(len(children)), key=lambda i: (children[i][1] * (1 if maximise else -1), -i))
    rows = []
    for index, (visits, _) in enumerate(children):
        rank = worst_first.index(index) + 1
        terms = rank / sum(range(len(children) + 1)), exploration * math.sqrt(2 * math.log(parent_visits) / visits)
        rows.append([rank, *terms, sum(terms), 0.0])
    if rows:
        max(rows, key=lambda row: row[3])[4] = len(children) / (len(children) + untried)
    return rows


def has_won(board, player):
    lines = ("012", "345", "678", "036", "147", "258", "048", "246")
    return any(all(board[int(square)] == player for square in line) for line in lines)


def played(board, square, player):
    return board[:square] + player + board[square + 1 :]


@cache
def minimax(board, player):
    """1, 0 or -1 for the player to move."""
    other = "XO".replace(player, "")
    if has_won(board, other):
        return -1
    return max(
        (-minimax(played(board, square, player), other) for square in range(9) if board[square] == "."), default=0
    )
