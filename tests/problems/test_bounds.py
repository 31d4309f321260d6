"""The working of every bound, and the earliestTime table."""

import math
from fractions import Fraction

import pytest

from mcts_viz.registry.kind import wording_of
from tests.claims.rules import Bag, Ship
from tests.claims.sweep import phases, runs_of
from tests.claims.wording import check, exactly, several


def terms_of(rules, node):
    """Each term's name, working and value, and whether it is the bound."""
    if not isinstance(rules, Ship | Bag):
        return []
    rounding = "" if rules.step == 1 else f" in steps of {exactly(rules.step)}"
    return (ship_terms if isinstance(rules, Ship) else bag_terms)(rules, node, rounding)


def ship_terms(rules, node, rounding):
    free, left = [Fraction(time) for time in rules.free(node)], [Fraction(time) for time in rules.times[len(node) :]]
    if not left:
        return [("Makespan", "every bay has a crane", exactly(rules.objective(node)), True)]
    idle, cranes = sum(max(free) - time for time in free), min(rules.cranes, len(left))
    longest = min(free) + max(left)
    workload = max(free) + max(0, math.ceil((sum(left) - idle) / cranes / rules.step)) * rules.step
    spread = (
        f"⌈({exactly(sum(left))} work left − {exactly(idle)} idle until then) / {several(cranes, 'crane')}⌉{rounding}"
    )
    spread = f"max(0, {spread})" if idle > sum(left) else spread
    first = f"first crane free at {exactly(min(free))} + longest bay left {exactly(max(left))}"
    return [
        ("Longest bay", first, exactly(longest), longest >= workload),
        ("Workload", f"all free at {exactly(max(free))} + {spread}", exactly(workload), workload >= longest),
    ]


def bag_terms(rules, node, rounding):
    packed, room = rules.objective(node), rules.room(node)
    if room < 0:
        return [("Packed", f"{exactly(-room)} over the capacity, so nothing can be added", exactly(packed), True)]
    end, left = len(node), room
    while end < rules.depth and rules.items[end][1] <= left:
        end, left = end + 1, left - rules.items[end][1]
    whole = sum(profit for profit, _ in rules.items[len(node) : end])
    terms = [
        ("Packed", f"leaves room for {exactly(room)}", exactly(packed), False),
        ("Whole items", f"the next {end - len(node)} by ratio fit", exactly(whole), False),
    ]
    part = 0
    if end < rules.depth:
        profit, weight = rules.items[end]
        part = math.floor(Fraction(left) / Fraction(weight) * Fraction(profit) / rules.step) * rules.step
        working = f"⌊room {exactly(left)} / weight {exactly(weight)} × profit {exactly(profit)}⌋{rounding}"
        terms.append(("Break item", f"{rules.problem.variable_label(end)}: {working}", exactly(part), False))
    return [*terms, ("Bound", "their sum", exactly(Fraction(packed + whole) + part), True)]


def nodes_of(run):
    *_, (_, books) = phases(run)
    return books.rules, list(books.visits)


@pytest.mark.slow
@runs_of("cranes", "knapsack", "custom")
def test_bound_terms(run):
    rules, nodes = nodes_of(run)
    for node in nodes:
        shown, expected = wording_of(rules.problem).bound(node).rows, terms_of(rules, node)
        check([term[:3] for term in shown], [term[:3] for term in expected])
        assert [term.decides for term in shown] == [term[3] for term in expected]


@runs_of("cranes")
def test_earliest_time_table(run):
    rules, nodes = nodes_of(run)
    wording = wording_of(rules.problem)
    assert wording.state_table(()) is None
    for node in filter(None, [*nodes, *[(0,) * rules.depth]]):
        table = wording.state_table(node)
        bays = list(map(int, table.headings[1:]))
        assert bays == list(range(len(node)))[-len(bays) :] and min(len(node), 7) <= len(bays) <= 8
        for crane, row in enumerate(table.rows.values()):
            check([time for time, _ in row], [exactly(rules.free(node[: bay + 1])[crane]) for bay in bays])
            assert [works for _, works in row] == [node[bay] == crane for bay in bays]
        assert len(table.rows) == rules.cranes
