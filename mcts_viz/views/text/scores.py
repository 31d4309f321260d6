"""The score table of one node's children, laid out by the policy's row."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...quantities import number
from ...rounding import score
from ...search.engine.policies import Column, Contest, Policy
from ...search.formula import policy_of
from ...search.problem import Problem
from ...search.readout.treeview import Address
from ...search.snapshot import Candidate
from ..moment import Moment

MOST_ROWS = 40


class ScoreTable(NamedTuple):
    """`bars` has the widths of each visited child's two terms, in percent. `left_out` counts the rows not shown."""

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
        return number(entry) if isinstance(entry, int) else score(entry)


def contest_of(moment: Moment, visited: int) -> Contest:
    worst, best = moment.tree.result_range()
    sum_of_ranks = visited * (visited + 1) // 2
    return Contest(sum_of_ranks, number(worst), number(best), moment.problem.maximise)


def score_table(
    moment: Moment, way: Address, candidates: Sequence[Candidate], depth: int, visits: int, chosen: int | None = None
) -> ScoreTable:
    policy = policy_of(moment.search.settings.policy)
    visited = [candidate for candidate in candidates if candidate.visits]
    if policy.is_users:
        policy = policy._replace(columns=_columns_of_terms(visited))
    left_out = max(0, len(candidates) - MOST_ROWS)
    if left_out:
        candidates = _likeliest(candidates, chosen)
    formula = policy.formula(contest_of(moment, len(visited)))
    bars = _bars(policy, visited)
    return ScoreTable(moment.problem.along(way), policy, formula, depth, visits, candidates, left_out, bars)


def _columns_of_terms(visited: list[Candidate]) -> tuple[Column, ...]:
    """For a user's formula: each term that it has named, and then the score."""
    columns: dict[str, Column] = {}
    for candidate in visited:
        for name in candidate.terms or ():
            if name not in columns:
                is_first = not columns
                columns[name] = Column(name, name, style="exploit" if is_first else "explore")
    last_title = "total" if columns else "score"
    return *columns.values(), Column(last_title, "")


def _likeliest(candidates: Sequence[Candidate], chosen: int | None) -> list[Candidate]:
    """As many as the table has rows, the chosen one among them, in the order of their values."""
    by_chance = sorted(candidates, key=lambda one: (one.value == chosen, one.probability), reverse=True)
    return sorted(by_chance[:MOST_ROWS], key=lambda candidate: candidate.value)


def _bars(policy: Policy, visited: list[Candidate]) -> dict[int, list[float]]:
    terms = _users_terms(visited) if policy.is_users else _policys_terms(policy, visited)
    longest = max((first + second for first, second in terms.values()), default=0)
    if longest == 0:
        longest = 1
    widths = {}
    for value, pair in terms.items():
        widths[value] = [round(100 * term / longest, 1) for term in pair]
    return widths


def _policys_terms(policy: Policy, visited: list[Candidate]) -> dict[int, tuple[float, float]]:
    floor = 0.0
    if policy.is_unscaled:
        # Raw averages may be far from 0, and their bars would all look alike.
        floor = min((candidate.exploitation or 0 for candidate in visited), default=0)
    terms = {}
    for candidate in visited:
        exploitation = candidate.exploitation or 0
        exploration = candidate.exploration or 0
        terms[candidate.value] = (exploitation - floor, exploration if policy.shows("exploration") else 0)
    return terms


def _users_terms(visited: list[Candidate]) -> dict[int, tuple[float, float]]:
    """The first term, and the rest together. A bar cannot show what is negative or endless, so then none is drawn."""
    terms = {}
    for candidate in visited:
        parts = list(candidate.terms.values()) if candidate.terms else [candidate.score or 0]
        pair = (parts[0], sum(parts[1:]))
        if not all(0 <= term < math.inf for term in pair):
            return {candidate.value: (0, 0) for candidate in visited}
        terms[candidate.value] = pair
    return terms
