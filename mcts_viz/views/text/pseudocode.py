"""The algorithm as the page shows it, with the lines that just ran."""

from typing import NamedTuple

from ...search.snapshot import Phase, Reason
from ..moment import Moment


class Line(NamedTuple):
    text: str
    indent: int
    phase: Phase | None
    is_heading: bool = False
    is_lit: bool = False
    is_off: bool = False


class _Statement(NamedTuple):
    """A line of one phase. `ran` counts only while that phase is on show, and `is_on` follows from the switches."""

    text: str
    ran: bool
    is_on: bool = True
    indent: int = 1


def pseudocode(moment: Moment) -> list[Line]:
    bodies = {
        Phase.SELECTION: _selection(moment),
        Phase.EXPANSION: _expansion(moment),
        Phase.SIMULATION: _simulation(moment),
        Phase.BACKPROPAGATION: _backpropagation(moment),
    }
    lines = [Line("repeat while budget is left:", indent=0, phase=None, is_lit=moment.snapshot is None)]
    for phase, body in bodies.items():
        lines.append(Line(phase.capitalize(), indent=0, phase=phase, is_heading=True))
        for statement in body:
            is_lit = statement.ran and phase is moment.phase
            lines.append(Line(statement.text, statement.indent, phase, is_lit=is_lit, is_off=not statement.is_on))
    return lines


def _has_closed(moment: Moment, reason: Reason) -> bool:
    return moment.snapshot is not None and any(closure.reason is reason for closure in moment.snapshot.closed)


def _selection(moment: Moment) -> list[_Statement]:
    restarted = moment.snapshot is not None and moment.snapshot.restarted
    decision = moment.decision if moment.phase is Phase.SELECTION else None
    by_lot = decision is not None and decision.chosen.visits == 0
    by_score = decision is not None and decision.chosen.visits > 0
    return [
        _Statement("if root closed: restart", ran=restarted, is_on=moment.search.settings.restarts),
        _Statement("start at the root", ran=decision is None),
        _Statement("walk down, each time to", ran=False),
        _Statement("an untried child (by lot)", ran=by_lot, indent=2),
        _Statement("or the top-scoring one", ran=by_score, indent=2),
    ]


def _expansion(moment: Moment) -> list[_Statement]:
    settings = moment.search.settings
    pruned = _has_closed(moment, Reason.PRUNED)
    merged = _has_closed(moment, Reason.MERGED)
    reduced = _has_closed(moment, Reason.DOMINATED)
    adding = "add the node, with bound" if moment.problem.has_bound else "add the node"
    body = [
        _Statement(adding, ran=not pruned and not merged),
        _Statement("if it can't beat best: prune", ran=pruned, is_on=settings.pruning),
    ]
    if settings.merging:
        body.append(_Statement("if it has a twin: merge", ran=merged))
    body.append(_Statement("remove dominated values", ran=reduced, is_on=settings.domain_reduction))
    return body


def _simulation(moment: Moment) -> list[_Statement]:
    settings = moment.search.settings
    if settings.relaxation:
        on_infeasible = "only count it"
    elif settings.forgiving:
        on_infeasible = "count worst"
    else:
        on_infeasible = "close node"

    rollout = moment.rollout
    rolled = rollout is not None
    infeasible = rollout is not None and not rollout.feasible
    improved = rollout is not None and rollout.improved
    is_optimising = not moment.problem.is_game
    return [
        _Statement("if closed: skip", ran=not rolled, is_on=settings.pruning),
        _Statement("finish greedily", ran=rolled and settings.heuristic, is_on=settings.heuristic),
        _Statement("finish at random", ran=rolled and not settings.heuristic, is_on=not settings.heuristic),
        _Statement(f"if infeasible: {on_infeasible}", ran=infeasible, is_on=is_optimising),
        _Statement("if better: keep as best", ran=improved, is_on=is_optimising),
    ]


def _backpropagation(moment: Moment) -> list[_Statement]:
    counted = moment.rollout is not None and moment.rollout.counts
    has_cut = moment.snapshot is not None and moment.snapshot.beam_cut is not None
    # At the end of a round, the beam discards the whole tree without a cut.
    beam_acted = has_cut or _has_closed(moment, Reason.BEAM_DISCARDED)
    return [
        _Statement("if no result: skip", ran=not counted, is_on=not moment.problem.is_game),
        _Statement("update visits, averages", ran=counted),
        _Statement("if stage over: beam cut", ran=beam_acted, is_on=moment.search.settings.beam),
    ]
