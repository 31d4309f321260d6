"""The tables behind the narration, and the inspector, as HTML."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..search.snapshot import Candidate, Closure, Phase, Reason
from ..search.treeview import Address, Node
from . import words
from .bound_terms import bound_terms, earliest_table
from .markup import render
from .moment import Moment
from .narration import why_pruned
from .style import MARKS
from .tree_canvas import node_key

_MOST_ROWS = 40
_MOST_LEVELS = 9
_OVERVIEW_COLUMNS = 40


def details(moment: Moment, *, steerable: bool = True) -> str:
    """The numbers behind the current phase."""
    snapshot = moment.snapshot
    if snapshot is None:
        return render("introduction", problem=moment.problem)
    if snapshot.phase is Phase.SELECTION:
        decision = moment.decision
        if decision is None:
            return ""
        first = max(0, min(decision.depth - _MOST_LEVELS // 2, len(snapshot.values) - _MOST_LEVELS))
        levels = range(first, min(len(snapshot.values), first + _MOST_LEVELS))
        table = score_facts(moment, decision.candidates, decision.depth, decision.visits)
        return render("selection", **table, decision=decision, levels=levels, steerable=steerable)
    if snapshot.phase is Phase.BACKPROPAGATION:
        return _beam(moment) if snapshot.beam_cut else _updates(moment)
    values = snapshot.rollout.values if snapshot.rollout else snapshot.values
    rollout = snapshot.rollout
    choices = (
        [
            moment.problem.choice_label(depth, values[depth])
            for depth in range(rollout.depth, min(len(values), rollout.depth + _MOST_ROWS))
        ]
        if rollout
        else []
    )
    return render(
        "phase",
        terms=[] if rollout else bound_terms(moment.problem, values),
        earliest=earliest_table(moment.problem, values),
        choices=choices,
        more=len(values) - rollout.depth - len(choices) if rollout else 0,
    )


def score_facts(moment: Moment, candidates: Sequence[Candidate], depth: int, visits: int) -> dict[str, Any]:
    """The paper's table, with the widths of its stacked bars."""
    visited = [candidate for candidate in candidates if candidate.visits]
    policy = moment.search.settings.policy
    # Raw averages dwarf the other term, so their bars start at the worst of them.
    floor = min((c.exploitation or 0 for c in visited), default=0) if policy == "average" else 0
    terms = {c.value: ((c.exploitation or 0) - floor, 0 if policy == "ocba" else c.exploration or 0) for c in visited}
    longest = max((sum(pair) for pair in terms.values()), default=0) or 1
    return {
        "problem": moment.problem,
        "settings": moment.search.settings,
        "candidates": candidates
        if len(candidates) <= _MOST_ROWS
        else sorted(candidates, key=lambda c: -c.probability)[:_MOST_ROWS],
        "depth": depth,
        "visits": visits,
        "rank_sum": len(visited) * (len(visited) + 1) // 2,
        "bars": {value: [round(100 * term / longest, 1) for term in pair] for value, pair in terms.items()},
    }


def _updates(moment: Moment) -> str:
    assert moment.snapshot is not None
    updates, rollout = moment.snapshot.backpropagation, moment.snapshot.rollout
    shown = updates[: -_MOST_ROWS - 1 : -1]
    return render(
        "updates",
        problem=moment.problem,
        updates=shown,
        more=len(updates) - len(shown),
        values=moment.snapshot.values,
        rollout=rollout,
    )


def beam_rows(moment: Moment) -> list[dict[str, Any]]:
    """A cut's ranked nodes: all of them, or if they are many those near the line."""
    assert moment.snapshot and moment.snapshot.beam_cut
    cut = moment.snapshot.beam_cut
    first = max(0, min(cut.width, len(cut.ranked)) - _MOST_ROWS // 2)
    rows = []
    for place in range(first, min(len(cut.ranked), first + _MOST_ROWS)):
        ranked = cut.ranked[place]
        node = moment.tree.node(ranked.node)
        name = words.path_name(moment.problem, moment.tree.address(node))
        rows.append({"place": place + 1, "ranked": ranked, "name": name, "key": node_key(0, node)})
    return rows


def _beam(moment: Moment) -> str:
    assert moment.snapshot is not None
    return render("beam", problem=moment.problem, cut=moment.snapshot.beam_cut, rows=beam_rows(moment)) + _updates(
        moment
    )


def inspector(moment: Moment, address: Address, closing: Moment | None, *, is_folded: bool) -> str:
    """`closing` is the end of the iteration in which the node, or else its nearest closed ancestor, closed."""
    problem, tree = moment.problem, moment.tree
    node = tree.find(address)
    if node is None:
        return render("absent", name=words.path_name(problem, address))
    ancestor = None if node.reason else tree.closed_ancestor(node)
    closed = ancestor or node
    closure = _closure_of(closed, closing) if closed.reason and closing else None
    table = tree.score_table(node) if node.number is not None and not closed.reason else ()
    parent = tree.node(node.parent) if node.parent is not None else None
    on_path = (
        moment.phase is Phase.SELECTION
        and moment.snapshot
        and moment.snapshot.values[: len(address) - 1] == address[:-1]
    )
    return render(
        "inspector",
        **score_facts(moment, table, node.depth, node.visits),
        node=node,
        key=node_key(0, node),
        parent_key=parent and node_key(0, parent),
        path=words.path_name(problem, address),
        ancestor=ancestor,
        closure=closure,
        cause=closure and closing and _cause(closure, closing),
        cut=closing.snapshot.beam_cut
        if closing and closing.snapshot and closed.reason is Reason.BEAM_DISCARDED
        else None,
        rows=beam_rows(closing)
        if closing and closing.snapshot and closing.snapshot.beam_cut and closed.reason is Reason.BEAM_DISCARDED
        else [],
        closed_position=closure and 4 * (closure.iteration - 1) + list(Phase).index(closure.phase) + 1,
        terms=bound_terms(problem, address),
        earliest=earliest_table(problem, address),
        others=[(child, node_key(0, child)) for child in tree.children(node) if child.reason or not table][:_MOST_ROWS],
        keys={c.value: f"0.{node.number}.{c.value}" for c in table},
        is_folded=is_folded,
        can_steer=bool(
            on_path
            and address
            and not closed.reason
            and moment.snapshot
            and len(address) <= len(moment.snapshot.values)
            and moment.snapshot.values[len(address) - 1] != address[-1]
        ),
    )


def _closure_of(node: Node, closing: Moment) -> Closure | None:
    closures = closing.snapshot.closed if closing.snapshot else ()
    return next((c for c in closures if (c.parent, c.value) == (node.parent, node.value)), None)


def _cause(closure: Closure, closing: Moment) -> str:
    if closure.reason is Reason.PRUNED:
        return why_pruned(closing.problem, closure.bound, closure.best)
    if closure.reason is Reason.INFEASIBLE:
        return f"in its rollout, {closure.detail}"
    if closure.reason is Reason.BEAM_DISCARDED:
        if closure.parent is None:
            return "the time for its round was up"
        width = closing.search.settings.beam_width
        if closure.node is None:
            return f"it was still untried, and all {width:,} places were taken"
        average = words.average_text(closing.problem, closure.depth, closure.average)
        return f"its average, {average}, did not win one of the {width:,} places at its depth"
    return closure.detail or MARKS[closure.reason].meaning


def overview(moment: Moment) -> str:
    """The whole tree as nodes per depth: open ones dark, closed ones pale."""
    profile = moment.tree.depth_profile()
    opened = profile[None]
    totals = np.sum(list(profile.values()), axis=0)
    step = -(-len(totals) // _OVERVIEW_COLUMNS)
    heads = np.arange(0, len(totals), step)
    totals, opened = np.add.reduceat(totals, heads), np.add.reduceat(opened, heads)
    tallest = max(1, int(totals.max()))
    columns = [
        {"depth": int(head), "nodes": int(total), "all": total / tallest, "open": part / tallest}
        for head, total, part in zip(heads, totals.tolist(), opened.tolist(), strict=True)
    ]
    slots = max(len(columns), min(moment.problem.variables + 1, 10))
    return render(
        "overview",
        columns=columns,
        slots=slots,
        step=step,
        current=len(moment.values) // step,
        size=moment.tree.size,
        deepest=len(profile[None]) - 1,
    )
