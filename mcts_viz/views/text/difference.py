"""Where two runs part, and why."""

from collections.abc import Sequence

from ... import rounding
from ...quantities import counted, listed, number
from ...search.engine.switches import ROUND_SWITCHES, SWITCHES, switches_affecting
from ...search.formula import policy_of
from ...search.settings import Settings
from ...search.snapshot import Closure, Phase, Reason, Snapshot
from ..moment import Moment
from . import words
from .narration import closures, why_merged, why_pruned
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
    names = among or (*SWITCHES, *_NUMBERS)
    differing = [name for name in names if getattr(ours, name) != getattr(theirs, name)]
    if "policy" in differing:  # the switches that a policy fixes only follow from it
        fixed = {*policy_of(ours.policy).fixes, *policy_of(theirs.policy).fixes}
        differing = [name for name in differing if name not in fixed]
    return listed([_setting_in_words(name, theirs) for name in differing])


def _setting_in_words(name: str, settings: Settings) -> str:
    value = getattr(settings, name)
    if name == "policy" and is_branch_and_bound(settings):
        return f"policy {value} (branch and bound)"
    if name not in SWITCHES:
        return f"{_NUMBERS[name]} {value}"
    state = "on" if value else "off"
    return f"{SWITCHES[name].label.lower()} {state}"


def _closed_in_phase(snapshot: Snapshot) -> list[Closure]:
    return [closure for closure in snapshot.closed if closure.phase is snapshot.phase]


def _phase_outcome(snapshot: Snapshot) -> object:
    """What a phase did, as far as it steers the search."""
    closed = [(closure.reason, closure.parent, closure.value) for closure in _closed_in_phase(snapshot)]
    if snapshot.phase is Phase.SELECTION:
        return snapshot.values, snapshot.restarted
    if snapshot.phase is Phase.SIMULATION and snapshot.rollout:
        return closed, snapshot.rollout.objective, snapshot.rollout.stand_in, snapshot.rollout.improved
    return closed


def differ(left: Moment, right: Moment) -> bool:
    if left.after_end != right.after_end:
        return True
    if left.after_end or left.snapshot is None or right.snapshot is None:
        return left.result.objective != right.result.objective
    return _phase_outcome(left.snapshot) != _phase_outcome(right.snapshot)


def explain_difference(left: Moment, right: Moment) -> str:
    ours, theirs = left.search.settings, right.search.settings
    if left.snapshot is None:
        cause = contrast(ours, theirs, switches_affecting("start"))
        return (
            f"They differ from the start: A begins with {_start(left)} and B with {_start(right)}, "
            f"because B has {cause}."
        )
    if left.after_end or right.after_end:
        ended, going = ("A", "B") if left.after_end else ("B", "A")
        shorter = left if left.after_end else right
        iterations = counted(shorter.search.iteration, "iteration")
        cause = contrast(ours, theirs)
        return f"They agree until {ended} ends after {iterations}; {going} goes on, because B has {cause}."
    cause = contrast(ours, theirs, _possible_causes(left, right))
    if not cause:
        cause = contrast(ours, theirs)
    return (
        f"First difference, in iteration {left.snapshot.iteration:,}: "
        f"A {_describe(left, right)}, while B {_describe(right, left)}, because B has {cause}."
    )


def _start(moment: Moment) -> str:
    objective = moment.result.objective
    return "no solution" if objective is None else number(objective)


def _possible_causes(left: Moment, right: Moment) -> tuple[str, ...]:
    """The settings that can make two runs, alike so far, do this phase as these two did."""
    ours, theirs = left.snapshot, right.snapshot
    assert ours is not None and theirs is not None
    our_settings, their_settings = left.search.settings, right.search.settings
    if ours.phase is Phase.SELECTION:
        if our_settings.policy != their_settings.policy and _scores_untried(our_settings, their_settings):
            return ("policy",)  # it decides alone, and the switches that it fixes only follow
        # Rollouts that draw at random change the draws that selection gets.
        return (
            "policy",
            "exploration",
            "untried_first",
            "misleading_prior",
            "seed",
            "heuristic",
            "randomised",
            "estimate",
        )
    if ours.phase is Phase.EXPANSION:
        reasons = {closure.reason for closure in ours.closed + theirs.closed}
        if Reason.PRUNED in reasons:
            return "pruning", *switches_affecting("bounds")
        if Reason.MERGED in reasons:
            return ("merging",)
        return "domain_reduction", "relaxation"
    if ours.phase is Phase.BACKPROPAGATION:
        if _is_depth_first(our_settings) != _is_depth_first(their_settings):
            return ("policy",)
        if our_settings.beam != their_settings.beam:
            return ("beam",)
        return "beam_width", "lowest_beam", *ROUND_SWITCHES, "iterations"
    assert ours.rollout is not None and theirs.rollout is not None
    if ours.rollout.estimated != theirs.rollout.estimated:
        return ("estimate",)
    if ours.rollout.values == theirs.rollout.values:
        # The same solution, so they differ in what they do with an infeasible one.
        if our_settings.relaxation != their_settings.relaxation:
            return ("relaxation",)
        return ("pruning",) if our_settings.relaxation else ("forgiving",)
    draws = ["seed"]
    if _scores_untried(our_settings) != _scores_untried(their_settings):
        draws.append("policy")  # only one of them has used up random numbers in selection
    if our_settings.heuristic or their_settings.heuristic:
        return *switches_affecting("rollouts"), *switches_affecting("bounds"), *draws
    return "domain_reduction", "relaxation", *draws


def _scores_untried(*either: Settings) -> bool:
    return any(policy_of(settings.policy).scores_untried for settings in either)


def _is_depth_first(settings: Settings) -> bool:
    return policy_of(settings.policy).is_depth_first


def is_branch_and_bound(settings: Settings) -> bool:
    return _is_depth_first(settings) and settings.pruning


def _describe(moment: Moment, other: Moment) -> str:
    """What this side does in the phase in which the two part."""
    snapshot = moment.snapshot
    assert snapshot is not None and other.snapshot is not None
    if snapshot.phase is Phase.SELECTION:
        return _selection(moment, snapshot, other.snapshot)
    if snapshot.phase is Phase.EXPANSION:
        return _expansion(moment, snapshot, other.snapshot)
    if snapshot.phase is Phase.SIMULATION:
        return _simulation(snapshot)
    return _backpropagation(snapshot)


def _selection(moment: Moment, snapshot: Snapshot, other: Snapshot) -> str:
    shared = 0
    for ours, theirs in zip(snapshot.values, other.values, strict=False):
        if ours != theirs:
            break
        shared += 1
    if shared == len(snapshot.values):
        return f"stops at {words.reached_name(moment.problem, snapshot)}"

    chosen = snapshot.selection[shared].chosen
    if _is_depth_first(moment.search.settings):
        how = "first in order"
    elif chosen.score is None:
        how = "untried"
    elif chosen.terms:
        how = f"score {chosen.added_up()}"
    else:
        how = f"score {rounding.score(chosen.score)}"
    return f"selects {node_name(moment.problem, shared + 1, chosen.value)} ({how})"


def _expansion(moment: Moment, snapshot: Snapshot, other: Snapshot) -> str:
    problem = moment.problem
    name = words.reached_name(problem, snapshot)
    if pruned := closures(snapshot, Reason.PRUNED):
        return f"prunes {name} ({why_pruned(problem, pruned[0].bound, pruned[0].best)})"
    if merged := closures(snapshot, Reason.MERGED):
        return f"merges {name} ({why_merged(moment, merged[0])})"
    if closures(other, Reason.PRUNED) or closures(other, Reason.MERGED):
        return "keeps it open"
    return _reduction(moment, snapshot, other)


def _reduction(moment: Moment, snapshot: Snapshot, other: Snapshot) -> str:
    """Of the values that only one side removes."""
    removed = closures(snapshot, Reason.DOMINATED)
    ours = {closure.value for closure in removed}
    theirs = {closure.value for closure in closures(other, Reason.DOMINATED)}
    only_here = [closure for closure in removed if closure.value not in theirs]
    if only_here:
        names = [node_name(moment.problem, closure.depth, closure.value) for closure in only_here]
        return f"removes {listed(names, most=2)} ({only_here[0].detail})"

    domain = {child.value for child in moment.tree.children(moment.tree.node(snapshot.path[-1]))}
    if theirs.issubset(domain):
        return "keeps every value"
    only_there = theirs - ours
    if only_there.isdisjoint(domain):
        return "has no such value in its domain"
    return "keeps more values"


def _simulation(snapshot: Snapshot) -> str:
    rollout = snapshot.rollout
    assert rollout is not None
    if rollout.estimated:
        return f"estimates {words.points(rollout.objective)}"
    if rollout.feasible:
        return f"rolls out to {number(rollout.objective)}"
    closing = "; its node closes" if _closed_in_phase(snapshot) else ""
    return f"rolls out to an infeasible solution ({words.fate(rollout)}{closing})"


def _backpropagation(snapshot: Snapshot) -> str:
    discarded = closures(snapshot, Reason.BEAM_DISCARDED)
    if any(closure.detail for closure in _closed_in_phase(snapshot)):
        return "closes the leaf"
    if not discarded:
        return "discards nothing"
    return f"discards {counted(len(discarded), 'branch', 'branches')} in a beam cut"
