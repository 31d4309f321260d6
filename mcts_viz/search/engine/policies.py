"""The selection policies: ways to score the children of a node.

Most scores are a sum of two terms. *Exploitation* is high for a child whose results have been good, and *exploration*
for one that has had few visits. A candidate's `average` is a cost, so lower is better, and it is counted from
`options.origin`.

The engine, settings, commands, pages and studies all read the table `POLICIES` at the end.
"""

import math
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from .advice import count_moves, write_way
from .arrays import CandidateRecord, Engine, Records
from .compiling.callback import call
from .compiling.jit import jitable

UNTRIED_QUALITY = 0.5  # under PUCT: as good as a draw, or halfway between the worst result and the best
OCBA_FIRST_SAMPLES = 2
OCBA_INITIAL_VARIANCE = 100.0
# Equal averages would divide by zero.
OCBA_SMALLEST_GAP = 1e-6
# A game's results. A draw is not ½, so that they are all whole numbers.
LOSS, DRAW, WIN = 0, 1, 2

Table = Records[CandidateRecord]
# Fills in each candidate's two terms and score, given its visits, average cost and rank.
Scorer = Callable[[Engine, Table, int, bool], None]


@jitable
def by_rank(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    """Ranks do not depend on the scale of the objective. Divided by their sum, they add up to 1."""
    rank_sum = len(candidates) * (len(candidates) + 1) // 2
    for index in range(len(candidates)):  # cheaper than an iterator, and this runs at every level
        candidate = candidates[index]
        candidate.exploitation = candidate.rank / rank_sum
    add_exploration(engine, candidates, parent_visits)


@jitable
def by_quality(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    for candidate in candidates:
        candidate.exploitation = quality(engine, candidate.average, is_opponent)
    add_exploration(engine, candidates, parent_visits)


@jitable
def quality(engine: Engine, average: float, is_opponent: bool) -> float:
    """An average on a scale from 0 to 1, where 1 is best for whoever chooses.

    In a game that is the win rate. Elsewhere 0 is the worst result so far, and 1 the best.
    """
    options = engine.options
    if options.is_game:
        first_players_result = -(options.origin + average)  # that player maximises, so a cost is a negated result
        if is_opponent:
            return (WIN - first_players_result) / WIN
        return first_players_result / WIN

    span = result_span(engine)
    if span == 0:  # no two results differ yet
        return 0.5
    worst = float(engine.progress.highest - options.origin)
    return (worst - average) / span


@jitable
def result_span(engine: Engine) -> float:
    """The difference in cost between a quality of 0 and one of 1."""
    if engine.options.is_game:
        return float(WIN)
    return float(engine.progress.highest - engine.progress.lowest)


@jitable
def by_raw_average(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    for candidate in candidates:
        average_cost = engine.options.origin + candidate.average
        candidate.exploitation = -average_cost  # the highest score wins, and the lowest cost should
    add_exploration(engine, candidates, parent_visits)


@jitable
def by_formula(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    """A user's function gives the whole score. The column of the first term holds the quality that it was told."""
    parent = engine.nodes[candidates[0].child].parent
    depth = engine.nodes[parent].depth
    write_way(engine, depth)
    call(engine.adviser, "begin_scoring", depth, parent_visits, count_moves(engine, parent))

    span = result_span(engine)
    for candidate in candidates:
        unclipped = quality(engine, candidate.average, is_opponent)
        candidate.exploitation = min(1.0, max(0.0, unclipped))  # rounding can take it just outside
        if span == 0:
            candidate.variance = 0.0
        else:  # on the scale of the quality
            candidate.variance = engine.nodes[candidate.child].spread / (candidate.visits * span * span)
        average_cost = engine.options.origin + candidate.average
        candidate.score = call(
            engine.adviser,
            "score",
            candidate.value,
            candidate.visits,
            average_cost,
            candidate.rank,
            candidate.variance,
            candidate.exploitation,
        )


@jitable
def add_exploration(engine: Engine, candidates: Table, parent_visits: int) -> None:
    """Work out the second term, c · √(2 ln(parent's visits) / child's visits), and add the two up."""
    twice_log = 2.0 * math.log(parent_visits)
    for index in range(len(candidates)):
        candidate = candidates[index]
        candidate.exploration = engine.options.exploration * math.sqrt(twice_log / candidate.visits)
        candidate.score = candidate.exploitation + candidate.exploration


@jitable
def by_prior(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    """PUCT, the rule of AlphaZero. A *prior* is a guess, made before any visit, at how likely a move is to be best."""
    for candidate in candidates:
        if candidate.visits == 0:
            candidate.exploitation = UNTRIED_QUALITY
        else:
            candidate.exploitation = quality(engine, candidate.average, is_opponent)
        candidate.exploration = pull(engine.options.exploration, candidate.prior, parent_visits, candidate.visits)
        candidate.score = candidate.exploitation + candidate.exploration


@jitable
def pull(exploration: float, prior: float, parent_visits: int, visits: int) -> float:
    """How strongly a prior draws selection to a child. Each visit of the child weakens it, so results take over."""
    return exploration * prior * math.sqrt(parent_visits) / (1 + visits)


@jitable
def by_order(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    """Depth-first search: the first open child always wins, so it is searched to the end before the next is begun."""
    for index in range(len(candidates)):
        candidate = candidates[index]
        if engine.options.branches_from_last_value:
            ahead_of_it = len(candidates) - 1 - index
        else:
            ahead_of_it = index
        candidate.exploitation = float(-ahead_of_it)
        candidate.exploration = 0.0
        candidate.score = candidate.exploitation


@jitable
def by_allocation(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    """Optimal computing budget allocation (OCBA): the score is the visits that a child is owed.

    The aim is to find out which child is best. So a child is due a larger share of all visits if its results vary
    much, or if its average is close to the leader's. The first term holds what is due, and the second takes away the
    visits that the child has had.
    """
    leader = 0
    all_visits = 1  # the coming one included
    is_starting = False
    for index in range(len(candidates)):
        candidate = candidates[index]
        node = engine.nodes[candidate.child]
        sample_variance = node.spread / max(1, node.visits - 1)
        # A few equal results do not show that there is no variance. So some is added, which fades with the visits.
        candidate.variance = sample_variance + OCBA_INITIAL_VARIANCE / node.visits
        all_visits += int(candidate.visits)
        if candidate.visits < OCBA_FIRST_SAMPLES:
            is_starting = True
        if candidate.rank == len(candidates):
            leader = index

    total_weight = weigh_for_allocation(candidates, leader)
    for candidate in candidates:
        if is_starting:
            candidate.exploitation = float(OCBA_FIRST_SAMPLES)
        else:
            weight = candidate.exploitation
            candidate.exploitation = all_visits * weight / total_weight
        candidate.exploration = -float(candidate.visits)
        candidate.score = candidate.exploitation + candidate.exploration


@jitable
def weigh_for_allocation(candidates: Table, leader: int) -> float:
    """Leave each candidate's weight in its first term, and return their sum. Visits are due in that proportion."""
    leading = candidates[leader]
    others_weight = 0.0
    squares = 0.0
    for index in range(len(candidates)):
        if index != leader:
            candidate = candidates[index]
            gap = max(candidate.average - leading.average, OCBA_SMALLEST_GAP)
            weight = candidate.variance / (gap * gap)
            candidate.exploitation = weight
            others_weight += weight
            squares += weight * weight / candidate.variance

    if others_weight > 0:
        leading.exploitation = math.sqrt(leading.variance * squares)
    else:
        leading.exploitation = 1.0
    return others_weight + leading.exploitation


class Column(NamedTuple):
    """Of the score table. `field` is an attribute of `Candidate`, and `style` a CSS class."""

    title: str
    field: str
    hint: str | None = None
    style: str | None = None


_TWO_TERMS = (
    Column("exploit", "exploitation", hint="The exploitation term", style="exploit"),
    Column("explore", "exploration", hint="The exploration term", style="explore"),
    Column("total", "score"),
)


class Contest(NamedTuple):
    """What a formula may quote. `worst` and `best` are the results so far, written out."""

    rank_sum: int
    worst: str
    best: str
    maximise: bool


class Fixed(NamedTuple):
    """A switch that a policy sets for itself."""

    is_on: bool
    reason: str


class Policy(NamedTuple):
    """`formula` words the first term of the score, and `given` adds to a question what its table lacks.

    A policy without the usual exploration term has a `verdict`, which says why {name} won. Its formula is then the
    whole note under the score table, in HTML.
    """

    explanation: str
    score: Scorer
    formula: Callable[[Contest], str]
    columns: tuple[Column, ...] = _TWO_TERMS
    given: str = ""
    verdict: str = ""
    is_unscaled: bool = False  # its first term dwarfs the second, so bars start at the lowest
    suits_games: bool = False
    suits_optimisation: bool = True
    uses_ranks: bool = True  # if not, a search at full speed saves the ranking
    scores_untried: bool = False
    fixes: Mapping[str, Fixed] = MappingProxyType({})

    @property
    def is_users(self) -> bool:
        return self.score is by_formula

    @property
    def uses_priors(self) -> bool:
        return self.score is by_prior

    @property
    def is_depth_first(self) -> bool:
        return self.score is by_order

    def shows(self, field: str) -> bool:
        return any(column.field == field for column in self.columns)


def _scaled_formula(contest: Contest) -> str:
    if contest.worst == contest.best:
        return "½, as no two results differ yet"
    return f"average, scaled from the worst result, {contest.worst} (0), to the best, {contest.best} (1)"


def _quality_under_puct(contest: Contest) -> str:
    if contest.worst == contest.best:
        return "½ for all, as no two results differ yet"
    return f"the {_scaled_formula(contest)}, or ½ if untried"


POLICIES = {
    "rank": Policy(
        explanation="Scores children by the rank of their average.",
        score=by_rank,
        formula=lambda contest: f"rank / {contest.rank_sum}",
        columns=(Column("rank", "rank", hint="1 is the worst average"), *_TWO_TERMS),
    ),
    "ucb1": Policy(
        explanation="Scores children by their average, from 0 for the worst result so far to 1 for the best.",
        score=by_quality,
        formula=_scaled_formula,
        given="The worst result so far is {worst}, and the best {best}.",
        uses_ranks=False,
    ),
    "average": Policy(
        explanation="Scores children by their raw average.",
        score=by_raw_average,
        formula=lambda contest: "average" if contest.maximise else "−average",
        is_unscaled=True,
    ),
    "ocba": Policy(
        explanation="Visits the child that is owed the most visits.",
        score=by_allocation,
        formula=lambda contest: (
            'Until each child has 2 visits, 2 are due. Then <span class="exploit">due</span> ∝ variance / (gap to the '
            "best average)², and for the best √(variance × Σ due² / variance). Variance includes 100 / visits."
        ),
        columns=(
            Column("variance", "variance"),
            Column("due", "exploitation", hint="Its share of the visits, the next one included", style="exploit"),
            Column("had", "visits"),
            Column("owed", "score"),
        ),
        verdict="{name} is owed the most visits: {exploitation} due, {visits} had.",
    ),
    "uct": Policy(
        explanation="Scores moves by their win rate.",
        score=by_quality,
        formula=lambda contest: "win rate",
        suits_games=True,
        suits_optimisation=False,
    ),
    "puct": Policy(
        explanation="AlphaZero's rule: a prior guides the first visits.",
        score=by_prior,
        formula=_quality_under_puct,
        columns=(
            Column("prior", "prior", hint="A guess, before any visit, at how likely this child is to be the best"),
            Column("quality", "exploitation", hint="From 0 to 1, by its results", style="exploit"),
            Column("pull", "exploration", hint="What the prior adds. Each visit weakens it", style="explore"),
            Column("total", "score"),
        ),
        suits_games=True,
        uses_ranks=False,
        scores_untried=True,
        fixes={"untried_first": Fixed(False, "PUCT scores untried children too, and may leave some untried.")},
    ),
    "depth_first": Policy(
        explanation="Finishes one child before it begins the next. With pruning, that is branch and bound.",
        score=by_order,
        formula=lambda contest: "Averages play no part: one child is searched until it closes, and then the next.",
        columns=(),
        verdict="Depth-first search takes the open children in a fixed order. {name} is first, until it closes.",
        uses_ranks=False,
        scores_untried=True,
        fixes={
            "beam": Fixed(False, "Depth-first search keeps only one path open."),
            "untried_first": Fixed(False, "Depth-first search finishes a child before it tries the next."),
            "forgiving": Fixed(True, "Depth-first search drops no node for an unlucky rollout."),
        },
    ),
}
GAME_POLICIES = [name for name, policy in POLICIES.items() if policy.suits_games]
GAME_POLICY = GAME_POLICIES[0]  # it stands in for those that do not suit a game
OPTIMISATION_POLICIES = [name for name, policy in POLICIES.items() if policy.suits_optimisation]
