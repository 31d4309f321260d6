"""The algorithm as the page shows it, with the lines that just ran."""

from typing import NamedTuple

from ...search.snapshot import Phase, Reason
from ..moment import Moment


class Line(NamedTuple):
    text: str
    indent: int
    phase: Phase | None
    is_heading: bool
    is_lit: bool
    is_off: bool


def pseudocode(moment: Moment) -> list[Line]:
    settings, snapshot = moment.search.settings, moment.snapshot
    reasons = {closure.reason for closure in snapshot.closed} if snapshot else set()
    rollout = snapshot.rollout if snapshot else None
    decision = moment.decision if moment.phase is Phase.SELECTION else None
    by_score = bool(decision and decision.chosen.visits)
    rolled, expanded = rollout is not None, bool(snapshot and snapshot.expansion)
    is_pruned = Reason.PRUNED in reasons
    leaf_again = not (expanded or is_pruned)
    on_infeasible = "only count it" if settings.relaxation else "count worst" if settings.forgiving else "close node"

    # Text, indent, whether it ran, whether it is on.
    phases: dict[Phase, list[tuple[str, int, bool, bool]]] = {
        Phase.SELECTION: [
            ("if root closed: restart", 1, bool(snapshot and snapshot.restarted), settings.restarts),
            ("start at the root", 1, decision is None, True),
            ("walk down, each time to", 1, False, True),
            ("an untried child (by lot)", 2, decision is not None and not by_score, True),
            ("or the top-scoring one", 2, by_score, True),
        ],
        Phase.EXPANSION: [
            (
                "add the node, with bound" if moment.problem.has_bound else "add the node",
                1,
                (expanded and not is_pruned and Reason.MERGED not in reasons) or leaf_again,
                True,
            ),
            ("if it can't beat best: prune", 1, is_pruned, settings.pruning),
            *[("if it has a twin: merge", 1, Reason.MERGED in reasons, True)] * settings.merging,
            ("remove dominated values", 1, Reason.DOMINATED in reasons, settings.domain_reduction),
        ],
        Phase.SIMULATION: [
            ("if closed: skip", 1, not rolled, settings.pruning),
            ("finish greedily", 1, rolled and settings.heuristic, settings.heuristic),
            ("finish at random", 1, rolled and not settings.heuristic, not settings.heuristic),
            (f"if infeasible: {on_infeasible}", 1, bool(rollout and not rollout.feasible), not moment.problem.is_game),
            ("if better: keep as best", 1, bool(rollout and rollout.improved), not moment.problem.is_game),
        ],
        Phase.BACKPROPAGATION: [
            ("if no result: skip", 1, not (rollout and rollout.counts), not moment.problem.is_game),
            ("update visits, averages", 1, bool(rollout and rollout.counts), True),
            (
                "if stage over: beam cut",
                1,
                bool(snapshot and snapshot.beam_cut) or Reason.BEAM_DISCARDED in reasons,
                settings.beam,
            ),
        ],
    }
    lines = [Line("repeat while budget is left:", 0, None, False, snapshot is None, False)]
    for phase, body in phases.items():
        lines.append(Line(phase.capitalize(), 0, phase, True, False, False))
        lines += [
            Line(text, indent, phase, False, ran and phase is moment.phase, not on) for text, indent, ran, on in body
        ]
    return lines
