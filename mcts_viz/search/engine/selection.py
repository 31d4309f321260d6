"""Choosing a child. Every tie goes to the lower value."""

from collections.abc import Callable

from .arrays import CandidateRecord, Engine, NodeRecord, Records
from .codes import NO_VALUE, UNTRIED
from .compiling.jit import jitable
from .policies import POLICIES, Scorer, by_formula
from .random import random_below
from .tree import is_open_node, mean_cost


@jitable
def choose_child(engine: Engine, parent: int, depth: int) -> int:
    """With k1 untried and k2 visited open children: a random untried one with probability
    k1 / (k1 + k2), else the visited one with the highest score."""
    candidates, level = engine.candidates[depth], engine.levels[depth]
    visited = untried = 0
    favourite = NO_VALUE
    for value in range(engine.children.shape[1]):
        child = engine.children[parent, value]
        if child == UNTRIED:
            untried += 1
        elif is_open_node(engine, child):
            candidates[visited].child = child
            candidates[visited].value = favourite = value
            visited += 1

    if visited > 1 or (visited == 1 and engine.options.detailed):
        favourite = score_children(engine, candidates[:visited], engine.nodes[parent])

    chosen = favourite
    if untried > 0:
        draw = random_below(engine.random, untried + visited)
        if draw < untried:
            chosen = nth_untried(engine, parent, draw)

    level.candidates = visited
    level.parent_visits = engine.nodes[parent].visits
    level.favourite = favourite
    level.drawn = chosen

    wanted = int(engine.steering[depth])
    if NO_VALUE < wanted < engine.children.shape[1]:
        child = engine.children[parent, wanted]
        if child == UNTRIED or is_open_node(engine, child):
            return wanted
    return chosen


@jitable
def nth_untried(engine: Engine, parent: int, index: int) -> int:
    for value in range(engine.children.shape[1]):
        if engine.children[parent, value] == UNTRIED:
            if index == 0:
                return value
            index -= 1
    return NO_VALUE


@jitable
def score_children(engine: Engine, candidates: Records[CandidateRecord], parent: NodeRecord) -> int:
    """Fill in the score table of the visited open children; return the winner's value."""
    for candidate in candidates:
        node = engine.nodes[candidate.child]
        candidate.visits = node.visits
        # Until there is a result, averages are unknown, and add nothing to a score.
        candidate.average = mean_cost(node) if engine.progress.has_result else -engine.options.origin
    return score_table(engine, candidates, parent.visits, parent.is_opponents)


@jitable
def score_table(engine: Engine, candidates: Records[CandidateRecord], parent_visits: int, is_opponent: bool) -> int:
    """In a game the opponent wants the first player's result low."""
    if engine.options.uses_ranks or engine.options.detailed:
        rank_by_average(candidates, is_opponent)
    score_by_policy(engine.options.policy, engine, candidates, parent_visits, is_opponent)
    winner = 0
    for index in range(1, len(candidates)):
        if candidates[index].score > candidates[winner].score:
            winner = index
    return int(candidates[winner].value)


@jitable
def rank_by_average(candidates: Records[CandidateRecord], highest_wins: bool) -> None:
    """Rank 1 is the worst average."""
    for index in range(len(candidates)):
        candidate = candidates[index]
        candidate.rank = 1
        for earlier in candidates[:index]:
            if candidate.average != earlier.average and (candidate.average > earlier.average) == highest_wins:
                candidate.rank += 1
            else:
                earlier.rank += 1


def _dispatcher(
    scorers: list[Scorer],
) -> Callable[[int, Engine, Records[CandidateRecord], int, bool], None]:
    """Compiled code cannot index a list of functions, so this builds the chain of ifs that does the same."""
    first = scorers[0]
    others = (
        _dispatcher(scorers[1:]) if len(scorers) > 1 else jitable(lambda row, engine, table, visits, opponent: None)
    )

    @jitable
    def score(row: int, engine: Engine, table: Records[CandidateRecord], visits: int, opponent: bool) -> None:
        if row == 0:
            first(engine, table, visits, opponent)
        else:
            others(row - 1, engine, table, visits, opponent)

    return score


score_by_policy = _dispatcher([*(policy.score for policy in POLICIES.values()), by_formula])
