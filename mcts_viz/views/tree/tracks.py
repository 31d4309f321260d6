"""The paths from the root that matter to the reader, and that a drawing therefore keeps in view."""

from enum import Enum, auto
from typing import NamedTuple

from ...search.readout.treeview import Address
from ..sketch import Offer


class Role(Enum):
    """What lies at the end of a track."""

    CURRENT = auto()  # the node that this iteration has reached
    BEST = auto()  # the best solution that a rollout has found
    INSPECTED = auto()
    TWIN = auto()  # the node that the inspected or current one was merged into
    OFFERED = auto()  # a node that a question is about
    FOLDED = auto()  # by the user
    UNFOLDED = auto()  # by the user


# The nodes at the end of these are drawn in a gold frame.
POINTED_OUT = (Role.TWIN, Role.OFFERED)


class Track(NamedTuple):
    """`side` tells which of two compared runs it belongs to. It is None for what the user or a question asked for."""

    role: Role
    values: Address
    side: int | None = None
    offer: Offer | None = None

    @property
    def depth(self) -> int:
        return len(self.values)
