"""The selection policies. The engine, settings, commands, pages and studies all read the table at the end."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .arrays import CandidateRecord, Engine, Records
from .compiling.callback import call
from .compiling.jit import jitable

OCBA_FIRST_SAMPLES = 2
OCBA_INITIAL_VARIANCE = 100.0
# Equal averages would divide by zero.
OCBA_SMALLEST_GAP = 1e-6
# Games score a win 2, a draw 1 and a loss 0, so that results stay whole numbers.
WIN = 2

Table = Records[CandidateRecord]
# Fills in each candidate's two terms and score, given its visits, average cost and rank.
Scorer = Callable[[Engine, Table, int, bool], None]


@jitable
def by_rank(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    rank_sum = len(candidates) * (len(candidates) + 1) // 2
    for index in range(len(candidates)):  # cheaper than an iterator, and this runs at every level
        candidates[index].exploitation = candidates[index].rank / rank_sum
    add_exploration(engine, candidates, parent_visits)


@jitable
def by_quality(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    for candidate in candidates:
        candidate.exploitation = quality(engine, candidate.average, is_opponent)
    add_exploration(engine, candidates, parent_visits)


@jitable
def quality(engine: Engine, average: float, is_opponent: bool) -> float:
    """A game's win rate. Elsewhere from 0 for the worst result so far to 1 for the best, or ½ while those are equal."""
    if engine.options.is_game:
        gain = -(engine.options.origin + average)
        return (WIN - gain if is_opponent else gain) / WIN
    span = result_span(engine)
    return (float(engine.progress.highest - engine.options.origin) - average) / span if span else 0.5


@jitable
def result_span(engine: Engine) -> float:
    return float(WIN if engine.options.is_game else engine.progress.highest - engine.progress.lowest)


@jitable
def by_raw_average(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    for candidate in candidates:
        candidate.exploitation = -(engine.options.origin + candidate.average)
    add_exploration(engine, candidates, parent_visits)


@jitable
def by_formula(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    """A user's function. It gets the variance on the scale of the quality, which stands in for the first term."""
    span = result_span(engine)
    for child in candidates:
        child.exploitation = min(1.0, max(0.0, quality(engine, child.average, is_opponent)))
        child.variance = engine.nodes[child.child].spread / (child.visits * span * span) if span else 0.0
        average = engine.options.origin + child.average
        child.score = call(
            engine.formula,
            "score",
            parent_visits,
            child.visits,
            average,
            child.rank,
            child.variance,
            child.exploitation,
        )


@jitable
def add_exploration(engine: Engine, candidates: Table, parent_visits: int) -> None:
    """The second term is c · sqrt(2 ln N(parent) / N(child))."""
    twice_log = 2.0 * math.log(parent_visits)
    for index in range(len(candidates)):
        candidate = candidates[index]
        candidate.exploration = engine.options.exploration * math.sqrt(twice_log / candidate.visits)
        candidate.score = candidate.exploitation + candidate.exploration


@jitable
def by_allocation(engine: Engine, candidates: Table, parent_visits: int, is_opponent: bool) -> None:
    """Optimal computing budget allocation: the score is the visits a child is owed.

    The two terms hold its share of the visits, the next one included, and minus the visits it has.
    """
    for candidate in candidates:
        node = engine.nodes[candidate.child]
        candidate.variance = node.spread / max(1, node.visits - 1) + OCBA_INITIAL_VARIANCE / node.visits

    leader = 0
    visits = 1
    starting = False
    for index in range(len(candidates)):
        visits += int(candidates[index].visits)
        starting = starting or candidates[index].visits < OCBA_FIRST_SAMPLES
        if candidates[index].rank == len(candidates):
            leader = index

    total = squares = 0.0
    for index in range(len(candidates)):
        if index != leader:
            candidate = candidates[index]
            gap = max(candidate.average - candidates[leader].average, OCBA_SMALLEST_GAP)
            weight = candidate.variance / (gap * gap)
            candidate.exploitation = weight
            total += weight
            squares += weight * weight / candidate.variance
    candidates[leader].exploitation = math.sqrt(candidates[leader].variance * squares) if total > 0 else 1.0
    total += candidates[leader].exploitation

    for candidate in candidates:
        share = visits * candidate.exploitation / total
        candidate.exploitation = float(OCBA_FIRST_SAMPLES) if starting else share
        candidate.exploration = -float(candidate.visits)
        candidate.score = candidate.exploitation + candidate.exploration


class Column(NamedTuple):
    """Of the score table. `field` is an attribute of `Candidate`, and `style` a CSS class."""

    title: str
    field: str
    hint: str | None = None
    style: str | None = None


_TWO_TERMS = (
    Column("exploit", "exploitation", "The exploitation term", "exploit"),
    Column("explore", "exploration", "The exploration term", "explore"),
    Column("total", "score"),
)


class Contest(NamedTuple):
    """What a formula may quote. `worst` and `best` are the results so far, written out."""

    rank_sum: int
    worst: str
    best: str
    maximise: bool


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
    is_for_games: bool = False
    uses_ranks: bool = True  # if not, a search at full speed saves the ranking

    @property
    def is_users(self) -> bool:
        return self.score is by_formula

    def shows(self, field: str) -> bool:
        return any(column.field == field for column in self.columns)


def _scaled_formula(contest: Contest) -> str:
    if contest.worst == contest.best:
        return "½, as no two results differ yet"
    return f"average, scaled from the worst result, {contest.worst} (0), to the best, {contest.best} (1)"


POLICIES = {
    "rank": Policy(
        "Scores children by the rank of their average.",
        by_rank,
        lambda contest: f"rank / {contest.rank_sum}",
        (Column("rank", "rank", "1 is the worst average"), *_TWO_TERMS),
    ),
    "ucb1": Policy(
        "Scores children by their average, from 0 for the worst result so far to 1 for the best.",
        by_quality,
        _scaled_formula,
        given="The worst result so far is {worst}, and the best {best}.",
        uses_ranks=False,
    ),
    "average": Policy(
        "Scores children by their raw average.",
        by_raw_average,
        lambda contest: "average" if contest.maximise else "−average",
        is_unscaled=True,
    ),
    "ocba": Policy(
        "Visits the child that is owed the most visits.",
        by_allocation,
        lambda contest: (
            'Until each child has 2 visits, 2 are due. Then <span class="exploit">due</span> ∝ variance / (gap to the '
            "best average)², and for the best √(variance × Σ due² / variance). Variance includes 100 / visits."
        ),
        (
            Column("variance", "variance"),
            Column("due", "exploitation", "Its share of the visits, the next one included", "exploit"),
            Column("had", "visits"),
            Column("owed", "score"),
        ),
        verdict="{name} is owed the most visits: {exploitation} due, {visits} had.",
    ),
    "uct": Policy("Scores moves by their win rate.", by_quality, lambda contest: "win rate", is_for_games=True),
}
GAME_POLICY = next(name for name, policy in POLICIES.items() if policy.is_for_games)
OPTIMISATION_POLICIES = [name for name, policy in POLICIES.items() if not policy.is_for_games]
