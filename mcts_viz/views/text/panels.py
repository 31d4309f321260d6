"""The tables behind the narration, and the overview of the tree, as HTML."""

from typing import NamedTuple

import numpy as np

from ...registry.kind import wording_of
from ...search.snapshot import Phase, Ranked, Snapshot
from ..markup import render
from ..moment import Moment
from ..tree.canvas import node_key
from . import words
from .scores import MOST_ROWS, score_table
from .visits import missing_visits

_MOST_LEVELS = 7
_MOST_CHOICES = 12
_OVERVIEW_COLUMNS = 40


def details(moment: Moment, *, steerable: bool = True) -> str:
    """The numbers behind the current phase."""
    snapshot = moment.snapshot
    if snapshot is None:
        return render("introduction", problem=moment.problem)
    if snapshot.phase is Phase.SELECTION:
        return _selection(moment, snapshot, steerable=steerable)
    if snapshot.backpropagation or snapshot.beam_cut:
        return _beam(moment) if snapshot.beam_cut else _updates(moment)

    wording, rollout = wording_of(moment.problem), snapshot.rollout
    if rollout is None:
        values = snapshot.values
        bound = wording.bound(values) if moment.problem.has_bound else None
        return render("phase", problem=moment.problem, bound=bound, state=wording.state_table(values), choices=[])
    depths = range(rollout.depth, len(rollout.values))
    choices = [(depth, rollout.values[depth]) for depth in depths[:_MOST_CHOICES]]
    state = wording.state_table(rollout.values)
    return render(
        "phase", problem=moment.problem, bound=None, state=state, choices=choices, more=len(depths) - len(choices)
    )


def _selection(moment: Moment, snapshot: Snapshot, *, steerable: bool) -> str:
    decision = moment.decision
    if decision is None:
        return ""
    first = max(0, min(decision.depth - _MOST_LEVELS // 2, len(snapshot.values) - _MOST_LEVELS))
    return render(
        "selection",
        moment=moment,
        scores=score_table(
            moment, snapshot.values, decision.candidates, decision.depth, decision.visits, decision.value
        ),
        chosen=decision.value,
        parent=decision.node,
        levels=range(first, min(len(snapshot.values), first + _MOST_LEVELS)),
        steerable=steerable,
    )


def _updates(moment: Moment) -> str:
    assert moment.snapshot is not None
    updates = moment.snapshot.backpropagation
    shown = updates[: -MOST_ROWS - 1 : -1]
    return render(
        "updates",
        problem=moment.problem,
        updates=shown,
        more=len(updates) - len(shown),
        values=moment.snapshot.values,
        path=moment.snapshot.path,
        shortfall=missing_visits(moment),
    )


class BeamRow(NamedTuple):
    place: int
    ranked: Ranked
    name: str
    key: str


def beam_rows(moment: Moment) -> list[BeamRow]:
    """A cut's ranked nodes: all of them, or if they are many those near the line."""
    assert moment.snapshot and moment.snapshot.beam_cut
    cut = moment.snapshot.beam_cut
    first = max(0, min(cut.width, len(cut.ranked)) - MOST_ROWS // 2)
    rows = []
    for place in range(first, min(len(cut.ranked), first + MOST_ROWS)):
        ranked = cut.ranked[place]
        node = moment.tree.node(ranked.node)
        name = words.path_name(moment.problem, moment.tree.address(node))
        rows.append(BeamRow(place + 1, ranked, name, node_key(0, node)))
    return rows


def _beam(moment: Moment) -> str:
    assert moment.snapshot is not None
    return render("beam", moment=moment, cut=moment.snapshot.beam_cut, rows=beam_rows(moment)) + _updates(moment)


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
    slots = max(len(columns), min(moment.depth + 1, 10))
    return render(
        "overview",
        columns=columns,
        slots=slots,
        step=step,
        current=len(moment.values) // step,
        size=moment.tree.size,
        deepest=len(profile[None]) - 1,
    )
