"""Choosing a child, at one level of the walk down the tree.

A policy scores the *candidates*, and the one with the highest score is the *favourite*. Every tie goes to the lower
value. Most policies score by results, so their candidates are the visited open children, and chance decides when an
untried one gets its turn. PUCT and depth-first search can score an untried child too, and leave nothing to chance.
"""

from collections.abc import Callable

from .advice import count_moves, prior_of
from .arrays import Engine
from .codes import NO_VALUE, UNTRIED
from .compiling.jit import jitable
from .policies import POLICIES, Scorer, Table, by_formula
from .random import random_below
from .tree import is_open_node, mean_cost


@jitable
def choose_child(engine: Engine, parent: int, depth: int) -> int:
    """The value of an untried child if the draw falls on one, and otherwise the favourite's."""
    candidates = engine.candidates[depth]
    scores_untried = engine.options.scores_untried
    listed = 0  # candidates
    untried = 0  # children that are no candidates, and take part in the draw
    favourite = NO_VALUE
    for value in range(engine.children.shape[1]):
        child = engine.children[parent, value]
        if child == UNTRIED and not scores_untried:
            untried += 1
        elif child == UNTRIED or is_open_node(engine, child):
            candidate = candidates[listed]
            candidate.child = child
            candidate.value = value
            listed += 1
            favourite = value

    # A lone candidate is the favourite anyway. It needs a score only if that is going to be shown.
    if listed > 1 or (listed == 1 and engine.options.detailed):
        favourite = score_children(engine, candidates[:listed], parent)

    chosen = favourite
    if untried > 0:
        # In the paper the visited children take part in the draw, and their lots all go to the favourite.
        lots = untried if engine.options.untried_first else untried + listed
        draw = random_below(engine.random, lots)
        if draw < untried:
            chosen = nth_untried(engine, parent, draw)

    # For the snapshot.
    level = engine.levels[depth]
    level.candidates = listed
    level.parent_visits = engine.nodes[parent].visits
    level.favourite = favourite
    level.drawn = chosen

    # A choice by hand overrules all that, if its child is open.
    wanted = int(engine.steering[depth])
    width = engine.children.shape[1]
    if 0 <= wanted < width:
        child = engine.children[parent, wanted]
        if child == UNTRIED or is_open_node(engine, child):
            return wanted
    return chosen


@jitable
def nth_untried(engine: Engine, parent: int, to_skip: int) -> int:
    """The value of the untried child that comes after `to_skip` others."""
    for value in range(engine.children.shape[1]):
        if engine.children[parent, value] == UNTRIED:
            if to_skip == 0:
                return value
            to_skip -= 1
    return NO_VALUE


@jitable
def score_children(engine: Engine, candidates: Table, parent: int) -> int:
    """Copy the candidates' numbers from the tree and score them. Returns the favourite's value."""
    has_result = engine.progress.has_result
    for candidate in candidates:
        if candidate.child == UNTRIED:
            candidate.visits = 0
            candidate.average = 0.0  # it has none, and no policy reads this
            continue
        node = engine.nodes[candidate.child]
        candidate.visits = node.visits
        if has_result:
            candidate.average = mean_cost(node)
        else:
            # An unknown average must add nothing to a score. Counted from the origin, this is a cost of 0.
            candidate.average = -engine.options.origin

    if engine.options.uses_priors:
        moves = count_moves(engine, parent)
        for candidate in candidates:
            candidate.prior = prior_of(engine, parent, candidate.value, moves)
    return score_table(engine, candidates, engine.nodes[parent].visits, engine.nodes[parent].is_opponents)


@jitable
def score_table(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> int:
    """Score candidates whose visits and averages are filled in. Returns the favourite's value."""
    options = engine.options
    if options.uses_ranks or options.detailed:
        rank_by_average(candidates, is_opponent)
    score_by_policy(options.policy, engine, candidates, parent_visits, is_opponent)
    winner = 0
    for index in range(1, len(candidates)):
        if candidates[index].score > candidates[winner].score:
            winner = index
    return int(candidates[winner].value)


@jitable
def rank_by_average(candidates: Table, is_opponent: bool) -> None:
    """Rank 1 is the worst average. Each pair is compared once, and the better of the two moves up a rank."""
    for index in range(len(candidates)):
        candidate = candidates[index]
        candidate.rank = 1
        for earlier in candidates[:index]:
            if is_better(candidate.average, earlier.average, is_opponent):
                candidate.rank += 1
            else:
                earlier.rank += 1


@jitable
def is_better(cost: float, other_cost: float, is_opponent: bool) -> bool:
    if is_opponent:  # in a game, the opponent wants the first player's cost high
        return cost > other_cost
    return cost < other_cost


def _chain_of_ifs(scorers: list[Scorer]) -> Callable[[int, Engine, Table, int, bool], None]:
    """A function that calls `scorers[index]`, given the index and then the scorer's arguments.

    Compiled code cannot index a list of functions. So each link of this chain knows one scorer. It calls that if the
    index is 0, and otherwise passes the call on to the next link.
    """
    first_scorer, *later_scorers = scorers
    next_link = _chain_of_ifs(later_scorers) if later_scorers else _end_of_chain

    @jitable
    def link(index: int, engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
        if index == 0:
            first_scorer(engine, candidates, parent_visits, is_opponent)
        else:
            next_link(index - 1, engine, candidates, parent_visits, is_opponent)

    return link


@jitable
def _end_of_chain(index: int, engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    """Never reached, but the last link needs a next one to be compiled."""


# `options.policy` is an index into this list.
_SCORERS = [policy.score for policy in POLICIES.values()] + [by_formula]
score_by_policy = _chain_of_ifs(_SCORERS)
