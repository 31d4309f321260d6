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
        else:
            entry = candidate.score if column is self.policy.columns[-1] else (candidate.terms or {}).get(column.field)
        return number(entry) if isinstance(entry, int) else score(entry)


def contest_of(moment: Moment, visited: int) -> Contest:
    worst, best = map(number, moment.tree.result_range())
    return Contest(visited * (visited + 1) // 2, worst, best, moment.problem.maximise)


def score_table(
    moment: Moment, way: Address, candidates: Sequence[Candidate], depth: int, visits: int, chosen: int | None = None
) -> ScoreTable:
    policy = policy_of(moment.search.settings.policy)
    visited = [candidate for candidate in candidates if candidate.visits]
    if policy.is_users:
        names = dict.fromkeys(name for candidate in visited for name in candidate.terms or ())
        terms = (Column(name, name, style="explore" if place else "exploit") for place, name in enumerate(names))
        policy = policy._replace(columns=(*terms, Column("total" if names else "score", "")))
    left_out = max(0, len(candidates) - MOST_ROWS)
    if left_out:
        likeliest = sorted(candidates, key=lambda c: (c.value != chosen, -c.probability))
        candidates = sorted(likeliest[:MOST_ROWS], key=lambda candidate: candidate.value)
    formula = policy.formula(contest_of(moment, len(visited)))
    return ScoreTable(
        moment.problem.along(way), policy, formula, depth, visits, candidates, left_out, _bars(policy, visited)
    )


def _bars(policy: Policy, visited: list[Candidate]) -> dict[int, list[float]]:
    floor = min((c.exploitation or 0 for c in visited), default=0) if policy.is_unscaled else 0
    explores = policy.shows("exploration")
    terms = {c.value: ((c.exploitation or 0) - floor, (c.exploration or 0) if explores else 0) for c in visited}
    if policy.is_users:
        # The first term, and the rest together. A bar cannot show what is negative or endless.
        parts = {c.value: list((c.terms or {"": c.score or 0}).values()) for c in visited}
        terms = {value: (first, sum(rest)) for value, (first, *rest) in parts.items()}
        if not all(0 <= term < math.inf for pair in terms.values() for term in pair):
            terms = dict.fromkeys(terms, (0, 0))
    longest = max((sum(pair) for pair in terms.values()), default=0) or 1
    return {value: [round(100 * term / longest, 1) for term in pair] for value, pair in terms.items()}
