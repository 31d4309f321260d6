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
        return f"Turn {'on' if self.on else 'off'} {SWITCHES[self.switch].label.lower()}"

    @property
    def flag(self) -> str:
        return f"--{'with' if self.on else 'without'} {self.switch}"


class DeadEnd(NamedTuple):
    cause: str
    mends: tuple[Mend, ...] = ()


def dead_end(moment: Moment) -> DeadEnd | None:
    """None while the run goes on, after a proof, and if it spent its budget on feasible solutions."""
    result = moment.result
    if result.end is None or (result.objective is not None and moment.tree.is_exhaustive()) or moment.problem.is_game:
        return None
    empty = _why_empty(moment)
    if result.end is not End.ROOT_CLOSED:
        return empty
    closed = _why_closed(moment, is_empty=empty is not None)
    if empty is None or not moment.tree.risky_reasons():
        return closed
    return DeadEnd(f"{empty.cause} {closed.cause}", closed.mends + empty.mends)


def _why_empty(moment: Moment) -> DeadEnd | None:
    tally, settings = moment.tree.tally(), moment.search.settings
    starts = switches_affecting("start")
    if tally.infeasible_rollouts < tally.rollouts or any(map(settings.is_on, starts)):
        return None
    kind = "greedy" if settings.heuristic else "random"
    if tally.rollouts == 1:
        cause = f"Its one {kind} rollout was infeasible."
    else:
        cause = f"None of its {tally.rollouts:,} {kind} rollouts was feasible."
    surest_first = (*starts, "domain_reduction", "heuristic")
    unused = [name for name in surest_first if name in moment.problem.switches and not settings.is_on(name)]
    return DeadEnd(cause, tuple(Mend(name, True) for name in unused[:1]))


def _why_closed(moment: Moment, *, is_empty: bool) -> DeadEnd:
    settings, counts, risky = moment.search.settings, moment.result.closed, moment.tree.risky_reasons()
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
        return DeadEnd(cause, (Mend("relaxation" if "relaxation" in moment.problem.switches else "forgiving", True),))
    if Reason.BEAM_DISCARDED in risky:
        has_time_left = settings.seconds is not None or moment.result.iterations < settings.iterations
        return DeadEnd(cause, (Mend("restarts", True),) if has_time_left else ())
    if settings.domain_reduction and counts[Reason.DOMINATED]:
        return DeadEnd(f"{cause} Domain reduction may have removed a feasible one.", (Mend("domain_reduction", False),))
    if counts[Reason.MERGED]:
        return DeadEnd(f"{cause} Merging may have closed a feasible one.", (Mend("merging", False),))
    return DeadEnd(f"{cause} No better solution is in this tree.")
