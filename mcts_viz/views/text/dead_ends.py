"""Why a run ended early or with nothing to show, and the switches that mend it."""

from typing import NamedTuple

from ...quantities import counted
from ...search.engine.switches import SWITCHES, switches_affecting
from ...search.result import End
from ...search.snapshot import Reason
from ..moment import Moment


class Mend(NamedTuple):
    switch: str
    on: bool

    @property
    def label(self) -> str:
        name = SWITCHES[self.switch].label.lower()
        return f"Turn on {name}" if self.on else f"Turn off {name}"

    @property
    def flag(self) -> str:
        return f"--with {self.switch}" if self.on else f"--without {self.switch}"


class DeadEnd(NamedTuple):
    cause: str
    mends: tuple[Mend, ...] = ()


def dead_end(moment: Moment) -> DeadEnd | None:
    """None while the run goes on, after a proof, and if it spent its budget on feasible solutions."""
    result = moment.result
    if result.end is None or moment.problem.is_game:
        return None
    if result.objective is not None and moment.tree.is_exhaustive():
        return None
    empty = _why_empty(moment)
    if result.end is not End.ROOT_CLOSED:
        return empty
    closed = _why_closed(moment, is_empty=empty is not None)
    if empty is None or not moment.tree.risky_reasons():
        return closed
    return DeadEnd(f"{empty.cause} {closed.cause}", closed.mends + empty.mends)


def _why_empty(moment: Moment) -> DeadEnd | None:
    """None if the search has a solution: from a rollout, or from a switch that gives it one to start with."""
    tally = moment.tree.tally()
    settings = moment.search.settings
    starts = switches_affecting("start")
    if tally.infeasible_rollouts < tally.rollouts or any(settings.is_on(name) for name in starts):
        return None
    kind = "greedy" if settings.heuristic else "random"
    if tally.rollouts == 1:
        cause = f"Its one {kind} rollout was infeasible."
    else:
        cause = f"None of its {tally.rollouts:,} {kind} rollouts was feasible."
    surest_first = (*starts, "domain_reduction", "heuristic")
    for name in surest_first:
        if name in moment.problem.switches and not settings.is_on(name):
            return DeadEnd(cause, (Mend(name, on=True),))
    return DeadEnd(cause)


def _why_closed(moment: Moment, *, is_empty: bool) -> DeadEnd:
    settings = moment.search.settings
    counts = moment.result.closed
    risky = moment.tree.risky_reasons()
    if not risky:
        return DeadEnd("Every branch was ruled out, so the tree holds no feasible solution.")

    on_one_rollout = Reason.INFEASIBLE in risky and not (settings.relaxation or settings.forgiving)
    causes = []
    if on_one_rollout:
        nodes = counted(counts[Reason.INFEASIBLE], "node")
        causes.append(f"an infeasible rollout closed its node with all below it ({nodes} in all)")
    elif Reason.INFEASIBLE in risky:
        causes.append("the branches that promised more turned out infeasible")
    if Reason.BEAM_DISCARDED in risky:
        causes.append(f"the beam discarded {counted(counts[Reason.BEAM_DISCARDED], 'branch', 'branches')}")
    cause = f"Nothing is left open, because {', and '.join(causes)}."

    if on_one_rollout and (is_empty or counts[Reason.INFEASIBLE] >= counts[Reason.BEAM_DISCARDED]):
        gentler_rule = "relaxation" if "relaxation" in moment.problem.switches else "forgiving"
        return DeadEnd(cause, (Mend(gentler_rule, on=True),))
    if Reason.BEAM_DISCARDED in risky:
        has_time_left = settings.seconds is not None or moment.result.iterations < settings.iterations
        if has_time_left:
            return DeadEnd(cause, (Mend("restarts", on=True),))
        return DeadEnd(cause)
    if settings.domain_reduction and counts[Reason.DOMINATED]:
        mend = Mend("domain_reduction", on=False)
        return DeadEnd(f"{cause} Domain reduction may have removed a feasible one.", (mend,))
    if counts[Reason.MERGED]:
        mend = Mend("merging", on=False)
        return DeadEnd(f"{cause} Merging may have closed a feasible one.", (mend,))
    return DeadEnd(f"{cause} No better solution is in this tree.")
