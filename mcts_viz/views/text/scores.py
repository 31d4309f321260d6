"""The score table of one node's children, laid out by the policy's row."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...quantities import number
from ...rounding import percent, score
from ...search.engine.policies import Column, Contest, Policy
from ...search.formula import policy_of
from ...search.problem import Problem
from ...search.readout.treeview import Address
from ...search.snapshot import Candidate
from ..moment import Moment

MOST_ROWS = 40


class ScoreTable(NamedTuple):
    """`bars` has the widths of each scored child's two terms, in percent. `left_out` counts the rows not shown."""

    problem: Problem  # with the labels that hold there
    policy: Policy
    formula: str
    depth: int
    visits: int
    candidates: Sequence[Candidate]
    left_out: int
    bars: dict[int, list[float]]

    def cell(self, candidate: Candidate, column: Column) -> str:
        if not self.policy.is_users:
            entry = getattr(candidate, column.field)
        elif column is self.policy.columns[-1]:
            entry = candidate.score
        else:
            terms = candidate.terms or {}
            entry = terms.get(column.field)
        if self.policy.uses_priors and column.field == "prior":
            return percent(entry)
        return number(entry) if isinstance(entry, int) else score(entry)


def contest_of(moment: Moment, visited: int) -> Contest:
    worst, best = moment.tree.result_range()
    sum_of_ranks = visited * (visited + 1) // 2
    return Contest(sum_of_ranks, number(worst), number(best), moment.problem.maximise)


def score_table(
    moment: Moment, way: Address, candidates: Sequence[Candidate], depth: int, visits: int, chosen: int | None = None
) -> ScoreTable:
    policy = policy_of(moment.search.settings.policy)
    scored = [candidate for candidate in candidates if candidate.score is not None]
    if policy.is_users:
        policy = policy._replace(columns=_columns_of_terms(scored))
    left_out = max(0, len(candidates) - MOST_ROWS)
    if left_out:
        candidates = _likeliest(candidates, chosen)
    formula = policy.formula(contest_of(moment, len(scored)))
    bars = {} if policy.is_depth_first else _bars(policy, scored)
    return ScoreTable(moment.problem.along(way), policy, formula, depth, visits, candidates, left_out, bars)


def _columns_of_terms(scored: list[Candidate]) -> tuple[Column, ...]:
    """For a user's formula: each term that it has named, and then the score."""
    columns: dict[str, Column] = {}
    for candidate in scored:
        for name in candidate.terms or ():
            if name not in columns:
                is_first = not columns
                columns[name] = Column(name, name, style="exploit" if is_first else "explore")
    last_title = "total" if columns else "score"
    return *columns.values(), Column(last_title, "")


def _likeliest(candidates: Sequence[Candidate], chosen: int | None) -> list[Candidate]:
    """As many as the table has rows, the chosen one among them, in the order of their values."""
    by_chance = sorted(candidates, key=lambda one: _interest(one, chosen), reverse=True)
    return sorted(by_chance[:MOST_ROWS], key=lambda candidate: candidate.value)


def _interest(candidate: Candidate, chosen: int | None) -> tuple[bool, float, float]:
    # Under PUCT all but one have no chance, and their scores tell who is next.
    next_in_line = 0.0 if candidate.prior is None else candidate.score or 0.0
    return candidate.value == chosen, candidate.probability, next_in_line


def _bars(policy: Policy, scored: list[Candidate]) -> dict[int, list[float]]:
    terms = _users_terms(scored) if policy.is_users else _policys_terms(policy, scored)
    longest = max((first + second for first, second in terms.values()), default=0)
    if longest == 0:
        longest = 1
    widths = {}
    for value, pair in terms.items():
        widths[value] = [round(100 * term / longest, 1) for term in pair]
    return widths


def _policys_terms(policy: Policy, scored: list[Candidate]) -> dict[int, tuple[float, float]]:
    floor = 0.0
    if policy.is_unscaled:
        # Raw averages may be far from 0, and their bars would all look alike.
        floor = min((candidate.exploitation or 0 for candidate in scored), default=0)
    terms = {}
    for candidate in scored:
        exploitation = candidate.exploitation or 0
        exploration = candidate.exploration or 0
        terms[candidate.value] = (exploitation - floor, exploration if policy.shows("exploration") else 0)
    return terms


def _users_terms(scored: list[Candidate]) -> dict[int, tuple[float, float]]:
    """The first term, and the rest together. A bar cannot show what is negative or endless, so then none is drawn."""
    terms = {}
    for candidate in scored:
        parts = list(candidate.terms.values()) if candidate.terms else [candidate.score or 0]
        pair = (parts[0], sum(parts[1:]))
        if not all(0 <= term < math.inf for term in pair):
            return {candidate.value: (0, 0) for candidate in scored}
        terms[candidate.value] = pair
    return terms
