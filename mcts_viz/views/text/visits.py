"""Why the root has fewer visits than there were iterations."""

from ...quantities import counted, listed
from ...search.snapshot import Phase
from ..moment import Moment


def missing_visits(moment: Moment) -> str:
    """Empty if every finished iteration is a visit of the root."""
    if not moment.tree.size:
        return ""
    tally = moment.tree.tally()
    visits = moment.tree.node(0).visits
    before_restart = moment.search.iteration - tally.iterations
    finished = tally.iterations
    closed_early = tally.without_rollout
    # The tally has the iteration that is under way in it already.
    if moment.snapshot and moment.phase is not Phase.BACKPROPAGATION:
        finished -= 1
        if moment.phase is Phase.SIMULATION and moment.rollout is None:
            closed_early -= 1
    infeasible = finished - visits - closed_early

    causes = []
    if before_restart > 0:
        causes.append(f"{before_restart:,} came before the last restart")
    if closed_early:
        causes.append(f"{closed_early:,} ended before a rollout")
    if infeasible:
        causes.append(f"{infeasible:,} had an infeasible rollout")
    if not causes:
        return ""
    iterations = counted(before_restart + finished, "iteration")
    return f"The root has {counted(visits, 'visit')} after {iterations}: {listed(causes)}."
