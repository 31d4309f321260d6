"""The tables behind the narration, and the overview of the tree, as HTML."""

import math
from typing import NamedTuple

import numpy as np

from ...registry.kind import wording_of
from ...search.snapshot import Phase, Ranked, Rollout, Snapshot
from ..markup import render
from ..moment import Moment
from ..sketch import window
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
        return render("introduction", problem=moment.problem, estimates=moment.search.settings.estimate)
    if snapshot.phase is Phase.SELECTION:
        return _selection(moment, snapshot, steerable=steerable)
    if snapshot.beam_cut:
        return _beam(moment)
    if snapshot.backpropagation:
        return _updates(moment)
    if snapshot.rollout and snapshot.rollout.estimated:
        return _estimate(moment, snapshot.rollout)
    if snapshot.rollout:
        return _rollout(moment, snapshot.rollout)
    return _node(moment, snapshot)


def _selection(moment: Moment, snapshot: Snapshot, *, steerable: bool) -> str:
    decision = moment.decision
    if decision is None:
        return ""
    scores = score_table(moment, snapshot.values, decision.candidates, decision.depth, decision.visits, decision.value)
    return render(
        "selection",
        moment=moment,
        scores=scores,
        chosen=decision.value,
        parent=decision.node,
        levels=window(decision.depth, size=_MOST_LEVELS, total=len(snapshot.values)),
        steerable=steerable,
    )


def _node(moment: Moment, snapshot: Snapshot) -> str:
    wording = wording_of(moment.problem)
    bound = wording.bound(snapshot.values) if moment.problem.has_bound else None
    return render("phase", problem=moment.problem, bound=bound, state=wording.state_table(snapshot.values), choices=[])


def _rollout(moment: Moment, rollout: Rollout) -> str:
    depths = range(rollout.depth, len(rollout.values))
    choices = [(depth, rollout.values[depth]) for depth in depths[:_MOST_CHOICES]]
    return render(
        "phase",
        problem=moment.problem,
        bound=None,
        state=wording_of(moment.problem).state_table(rollout.values),
        choices=choices,
        more=len(depths) - len(choices),
    )


def _estimate(moment: Moment, rollout: Rollout) -> str:
    share = float(rollout.objective or 0)
    firsts = words.points(share)
    seconds = words.points(1 - share)
    return render("estimate", problem=moment.problem, share=share, firsts=firsts, seconds=seconds)


def _updates(moment: Moment) -> str:
    assert moment.snapshot is not None
    updates = moment.snapshot.backpropagation
    deepest_first = tuple(reversed(updates[-MOST_ROWS:]))
    return render(
        "updates",
        problem=moment.problem,
        updates=deepest_first,
        more=len(updates) - len(deepest_first),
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
    kept = min(cut.width, len(cut.ranked))
    first = max(0, kept - MOST_ROWS // 2)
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
    open_by_depth = profile[None]  # those without a reason to close
    all_by_depth = np.sum(list(profile.values()), axis=0)
    step = math.ceil(len(all_by_depth) / _OVERVIEW_COLUMNS)  # levels to a column
    first_depths = range(0, len(all_by_depth), step)
    totals = np.add.reduceat(all_by_depth, first_depths).tolist()
    opens = np.add.reduceat(open_by_depth, first_depths).tolist()
    tallest = max(1, *totals)
    columns = [
        {"depth": depth, "nodes": int(total), "all": total / tallest, "open": still_open / tallest}
        for depth, total, still_open in zip(first_depths, totals, opens, strict=True)
    ]
    # A young tree leaves room for the levels to come, so that its columns are not huge.
    slots = max(len(columns), min(moment.depth + 1, 10))
    return render(
        "overview",
        columns=columns,
        slots=slots,
        step=step,
        current=len(moment.values) // step,
        size=moment.tree.size,
        deepest=len(open_by_depth) - 1,
    )
