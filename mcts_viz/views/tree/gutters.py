"""The text beside the tree: each row's name on the left, and what the phase did there on the right."""

from ... import rounding
from ...quantities import number
from ...search.snapshot import Phase, Reason, Snapshot
from ..moment import Moment
from ..style import shortened
from ..text import words
from .outline import Outline

_LONGEST_NOTE = 15


def level_names(outline: Outline) -> list[str]:
    label = outline.problem.variable_label
    return [shortened(label(depth - 1), 12) if depth else "root" for depth in outline.depths]


def level_notes(moment: Moment, depths: list[int]) -> list[str]:
    """Of each row's ways to say it, the first that fits. A number is shown whole or not at all."""
    snapshot = moment.snapshot
    assert snapshot is not None
    wordings = (_wordings(moment, snapshot, depth) for depth in depths)
    return [next((text for text in options if len(text) <= _LONGEST_NOTE), "") for options in wordings]


def _wordings(moment: Moment, snapshot: Snapshot, depth: int) -> list[str]:
    problem = moment.problem
    if snapshot.phase is Phase.SELECTION and 0 < depth <= len(moment.values):
        decision = snapshot.selection[depth - 1]
        if decision.steered:
            return ["your choice"]
        if len(decision.candidates) == 1:
            return ["only choice"]
        if not decision.chosen.visits:
            return [f"untried, {rounding.percent(decision.chosen.probability)}"]
        return [f"score {rounding.score(decision.chosen.score)}", "top score"]
    if snapshot.phase is Phase.EXPANSION and depth == len(snapshot.values):
        node = moment.tree.node(snapshot.path[-1])
        bound = node.bound
        return [
            *(["⋈ has a twin"] if node.reason is Reason.MERGED else []),
            *([f"bound {number(bound)}"] if bound is not None else []),
            "new node" if snapshot.expansion else "seen before",
        ]
    if (
        snapshot.phase is Phase.SIMULATION
        and snapshot.rollout
        and snapshot.rollout.depth < depth <= len(snapshot.rollout.values)
    ):
        return [shortened(problem.value_label(depth - 1, snapshot.rollout.values[depth - 1]), _LONGEST_NOTE)]
    if snapshot.phase is Phase.BACKPROPAGATION:
        if snapshot.beam_cut and depth == snapshot.beam_cut.depth:
            return ["◆ beam cut"]
        if depth < len(snapshot.backpropagation):
            update = snapshot.backpropagation[depth]
            if update.average_after is None:
                return ["+1 visit"]
            before, after = (
                words.average_text(problem, depth, mean) for mean in (update.average_before, update.average_after)
            )
            return [
                f"{before} → {after}" if update.average_before is not None else f"new: {after}",
                f"→ {after}",
                "+1 visit",
            ]
    return []
