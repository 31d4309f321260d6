"""A *position* in a run is the number of phases done."""

from .engine.codes import PHASES
from .snapshot import Phase


def position_of(iteration: int, phase: Phase = Phase.BACKPROPAGATION) -> int:
    """Just after this phase; 0 for iteration 0."""
    return max(0, PHASES * (iteration - 1) + list(Phase).index(phase) + 1)


def iteration_at(position: int) -> int:
    return -(-position // PHASES)
