"""Where two runs part, and why."""

from collections.abc import Sequence

from ... import rounding
from ...quantities import counted, listed, number
from ...search.engine.switches import ROUND_SWITCHES, SWITCHES, switches_affecting
from ...search.settings import Settings
from ...search.snapshot import Phase, Reason, Snapshot
from ..moment import Moment
from . import words
from .narration import why_merged, why_pruned
from .words import node_name

_NUMBERS = {
    "beam_width": "beam width",
    "policy": "policy",
    "exploration": "exploration",
    "iterations": "budget",
    "seed": "seed",
}


def contrast(ours: Settings, theirs: Settings, among: Sequence[str] = ()) -> str:
    """How B's settings differ from A's, such as 'pruning off'."""
    differing = [name for name in among or (*SWITCHES, *_NUMBERS) if getattr(ours, name) != getattr(theirs, name)]
    return listed(
        [
            f"{SWITCHES[name].label.lower()} {'on' if getattr(theirs, name) else 'off'}"
            if name in SWITCHES
            else f"{_NUMBERS[name]} {getattr(theirs, name)}"
            for name in differing
        ]
    )


def _phase_outcome(snapshot: Snapshot) -> object:
    """What a phase did, as far as it steers the search."""
    closed = [(c.reason, c.parent, c.value) for c in snapshot.closed if c.phase is snapshot.phase]
    if snapshot.phase is Phase.SELECTION:
        return snapshot.values, snapshot.restarted
    if snapshot.phase is Phase.SIMULATION and snapshot.rollout:
        return closed, snapshot.rollout.objective, snapshot.rollout.stand_in, snapshot.rollout.improved
    return closed


def differ(left: Moment, right: Moment) -> bool:
    if left.after_end or right.after_end or left.snapshot is None or right.snapshot is None:
        return left.after_end != right.after_end or left.result.objective != right.result.objective
    return _phase_outcome(left.snapshot) != _phase_outcome(right.snapshot)


def explain_difference(left: Moment, right: Moment) -> str:
    ours, theirs = left.search.settings, right.search.settings
    if left.snapshot is None:
        starts = [
            number(side.result.objective) if side.result.objective is not None else "no solution"
            for side in (left, right)
        ]
        return (
            f"They differ from the start: A begins with {starts[0]} and B with {starts[1]}, "
            f"because B has {contrast(ours, theirs, switches_affecting('start'))}."
        )
    if left.after_end or right.after_end:
        ended, going = ("A", "B") if left.after_end else ("B", "A")
        iterations = counted((left if left.after_end else right).search.iteration, "iteration")
        return (
            f"They agree until {ended} ends after {iterations}; {going} goes on, "
            f"because B has {contrast(ours, theirs)}."
        )
    cause = contrast(ours, theirs, _possible_causes(left, right)) or contrast(ours, theirs)
    steps = [_describe(side, other) for side, other in ((left, right), (right, left))]
    return (
        f"First difference, in iteration {left.snapshot.iteration:,}: A {steps[0]}, while B {steps[1]}, "
        f"because B has {cause}."
    )


def _possible_causes(left: Moment, right: Moment) -> tuple[str, ...]:
    """The settings that can make two runs, alike so far, do this phase as these two did."""
    ours, theirs, settings = left.snapshot, right.snapshot, (left.search.settings, right.search.settings)
    assert ours is not None and theirs is not None
    if ours.phase is Phase.SELECTION:
        # Rollouts that draw at random change the draws that selection gets.
        return "policy", "exploration", "seed", "heuristic", "randomised"
    if ours.phase is Phase.EXPANSION:
        is_pruned = any(closure.reason is Reason.PRUNED for closure in (*ours.closed, *theirs.closed))
        if is_pruned:
            return "pruning", *switches_affecting("bounds")
        is_merged = any(closure.reason is Reason.MERGED for closure in (*ours.closed, *theirs.closed))
        return ("merging",) if is_merged else ("domain_reduction", "relaxation")
    if ours.phase is Phase.BACKPROPAGATION:
        if settings[0].beam != settings[1].beam:
            return ("beam",)
        return "beam_width", "lowest_beam", *ROUND_SWITCHES, "iterations"
    assert ours.rollout is not None and theirs.rollout is not None
    if ours.rollout.values == theirs.rollout.values:
        if settings[0].relaxation != settings[1].relaxation:
            return ("relaxation",)
        return ("pruning",) if settings[0].relaxation else ("forgiving",)
    if settings[0].heuristic or settings[1].heuristic:
        return *switches_affecting("rollouts"), *switches_affecting("bounds"), "seed"
    return "domain_reduction", "relaxation", "seed"


def _describe(moment: Moment, other: Moment) -> str:
    problem, snapshot = moment.problem, moment.snapshot
    assert snapshot is not None and other.snapshot is not None
    closed = [closure for closure in snapshot.closed if closure.phase is snapshot.phase]
    if snapshot.phase is Phase.SELECTION:
        pairs = enumerate(zip(snapshot.values, other.snapshot.values, strict=False))
        depth = next(
            (depth for depth, (ours, theirs) in pairs if ours != theirs),
            min(len(snapshot.values), len(other.snapshot.values)),
        )
        if depth == len(snapshot.values):
            return f"stops at {node_name(problem, depth, snapshot.values[-1] if depth else None)}"
        chosen = snapshot.selection[depth].chosen
        scored = chosen.added_up() if chosen.terms else rounding.score(chosen.score)
        how = f"score {scored}" if chosen.visits else "untried"
        return f"selects {node_name(problem, depth + 1, chosen.value)} ({how})"
    if snapshot.phase is Phase.EXPANSION:
        if closed and closed[0].reason is Reason.PRUNED:
            return (
                f"prunes {node_name(problem, closed[0].depth, closed[0].value)} "
                f"({why_pruned(problem, closed[0].bound, closed[0].best)})"
            )
        if closed and closed[0].reason is Reason.MERGED:
            return f"merges {node_name(problem, closed[0].depth, closed[0].value)} ({why_merged(moment, closed[0])})"
        if any(closure.reason in (Reason.PRUNED, Reason.MERGED) for closure in other.snapshot.closed):
            return "keeps it open"
        return _reduction(moment, snapshot, other.snapshot)
    if snapshot.phase is Phase.SIMULATION:
        assert snapshot.rollout is not None
        if snapshot.rollout.feasible:
            return f"rolls out to {number(snapshot.rollout.objective)}"
        closing = "; its node closes" if closed else ""
        return f"rolls out to an infeasible solution ({words.fate(snapshot.rollout)}{closing})"
    discarded = sum(closure.reason is Reason.BEAM_DISCARDED for closure in closed)
    return f"discards {counted(discarded, 'branch', 'branches')} in a beam cut" if discarded else "discards nothing"


def _reduction(moment: Moment, snapshot: Snapshot, other: Snapshot) -> str:
    """Of the values that only one side removes."""
    ours, theirs = ({c.value: c for c in side.closed if c.reason is Reason.DOMINATED} for side in (snapshot, other))
    if removed := [closure for value, closure in ours.items() if value not in theirs]:
        names = [node_name(moment.problem, closure.depth, closure.value) for closure in removed]
        return f"removes {listed(names, 2)} ({removed[0].detail})"
    domain = {child.value for child in moment.tree.children(moment.tree.node(snapshot.path[-1]))}
    if theirs.keys() <= domain:
        return "keeps every value"
    return "has no such value in its domain" if not (theirs.keys() - ours.keys()) & domain else "keeps more values"
