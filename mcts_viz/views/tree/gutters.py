"""The text beside the tree: each row's name on the left, and what the phase did there on the right."""

from ... import rounding
from ...quantities import number
from ...search.formula import policy_of
from ...search.snapshot import Phase, Reason, Snapshot
from ..moment import Moment
from ..style import shortened
from ..text import words
from .outline import Outline

_LONGEST_NAME = 12
_LONGEST_NOTE = 15


def level_names(outline: Outline) -> list[str]:
    label = outline.problem.variable_label
    return [shortened(label(depth - 1), _LONGEST_NAME) if depth else "root" for depth in outline.depths]


def level_notes(moment: Moment, depths: list[int]) -> list[str]:
    """Of each row's ways to say it, the first that fits. A number is shown whole or not at all."""
    snapshot = moment.snapshot
    assert snapshot is not None
    wordings = {
        Phase.SELECTION: _selection,
        Phase.EXPANSION: _expansion,
        Phase.SIMULATION: _simulation,
        Phase.BACKPROPAGATION: _backpropagation,
    }[snapshot.phase]
    return [_first_that_fits(wordings(moment, snapshot, depth)) for depth in depths]


def _first_that_fits(wordings: list[str]) -> str:
    for text in wordings:
        if len(text) <= _LONGEST_NOTE:
            return text
    return ""


def _selection(moment: Moment, snapshot: Snapshot, depth: int) -> list[str]:
    if not 0 < depth <= len(moment.values):
        return []
    decision = snapshot.selection[depth - 1]
    if decision.steered:
        return ["your choice"]
    if len(decision.candidates) == 1:
        return ["only choice"]
    if policy_of(moment.search.settings.policy).is_depth_first:
        return ["first in order"]
    if decision.chosen.score is None:
        return [f"untried, {rounding.percent(decision.chosen.probability)}"]
    return [f"score {rounding.score(decision.chosen.score)}", "top score"]


def _expansion(moment: Moment, snapshot: Snapshot, depth: int) -> list[str]:
    if depth != len(snapshot.values):
        return []
    node = moment.tree.node(snapshot.path[-1])
    wordings = []
    if node.reason is Reason.MERGED:
        wordings.append("⋈ has a twin")
    if node.bound is not None:
        wordings.append(f"bound {number(node.bound)}")
    wordings.append("new node" if snapshot.expansion else "seen before")
    return wordings


def _simulation(moment: Moment, snapshot: Snapshot, depth: int) -> list[str]:
    rollout = snapshot.rollout
    if rollout is None or not rollout.depth < depth <= len(rollout.values):
        return []
    label = moment.problem.value_label(depth - 1, rollout.values[depth - 1])
    return [shortened(label, _LONGEST_NOTE)]


def _backpropagation(moment: Moment, snapshot: Snapshot, depth: int) -> list[str]:
    if snapshot.beam_cut and depth == snapshot.beam_cut.depth:
        return ["◆ beam cut"]
    if depth >= len(snapshot.backpropagation):
        return []
    update = snapshot.backpropagation[depth]
    if update.average_after is None:
        return ["+1 visit"]
    before = words.average_text(moment.problem, depth, update.average_before)
    after = words.average_text(moment.problem, depth, update.average_after)
    in_full = f"new: {after}" if update.average_before is None else f"{before} → {after}"
    return [in_full, f"→ {after}", "+1 visit"]
