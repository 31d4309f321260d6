"""What the engine needs from a problem: its *kernel*, which knows the rules.

A kernel is compiled with the engine. So it is a NamedTuple of numbers and arrays, and its methods allocate nothing.
`problems/tictactoe/kernel.py` is the shortest one.
"""

from collections.abc import Callable
from typing import Any, Protocol

from .arrays import Array, Engine
from .compiling.jit import jitable


class Outgrown(Exception):
    """Raised by `bound` for a node that is deeper or has more children than there is room for.

    The kernel goes on refusing that node until `grant` tells it that the arrays have grown.
    """

    def __init__(self, variables: int, width: int, grant: Callable[[int, int], None]) -> None:
        super().__init__(variables, width)
        self.variables = variables
        self.width = width
        self.grant = grant


class Kernel(Protocol):
    """The rules of one instance. Immutable: a partial solution lives in the `state` array passed in.

    `depth` variables have a value; values are numbered from 0. Bounds and objectives have the
    problem's own sign.
    """

    def start(self, state: Array) -> None:
        """Make `state` the empty solution."""

    def apply(self, state: Array, depth: int, value: int) -> None:
        """Give the next variable this value."""

    def rule(self, state: Array, depth: int, value: int) -> int:
        """ALLOWED, NOT_IN_DOMAIN, NOT_IN_RELAXATION, or the positive number of the reduction that removes it."""

    def bound(self, state: Array, depth: int) -> Any:
        """No completion is better than this."""

    def describe(self, state: Array, row: Array) -> int:
        """Fill in the GAIN and the KEY by which `twins` compares states. Only called if the problem has `merging`.

        Returns the bytes of all keys that the kernel keeps outside the rows.
        """

    def complete(self, engine: Engine, depth: int) -> int:
        """Finish `engine.state` and `engine.values` by the heuristic; return the final depth."""

    def complete_at_random(self, engine: Engine, depth: int) -> int:
        """The same by uniform draws. `phases.complete_at_random` does that for any kernel."""

    def is_opponents_turn(self, state: Array, depth: int) -> bool:
        """In a game: whether the next move is not up to the player who moves at the root."""

    def is_complete(self, state: Array, depth: int) -> bool:
        """Whether no decision is left."""

    def is_broken(self, state: Array) -> bool:
        """Whether this partial solution is known to break a constraint, however it is completed."""

    def is_hopeless(self, state: Array) -> bool:
        """Whether this partial solution breaks a constraint that even the relaxation keeps.

        It then certainly leads to no solution, so dropping it spoils no proof.
        """

    def is_feasible(self, state: Array) -> bool:
        """Whether this complete solution meets every constraint."""

    def objective(self, state: Array) -> Any:
        """The value of this complete solution, which is feasible at least in the relaxation."""


@jitable
def walk(kernel: Kernel, state: Array, values: Array) -> None:
    """Make `state` the partial solution with these values."""
    kernel.start(state)
    for depth in range(len(values)):
        kernel.apply(state, depth, int(values[depth]))
