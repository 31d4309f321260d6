"""Looking at the tree. None of these changes the run."""

import re
from typing import Literal

from pydantic import Field

from ....errors import InputError
from ....formats.documents.links import View
from ....search.readout.treeview import Address
from ....search.snapshot import Reason
from ..session import Session
from .action import Action

_MOST_FOLDS = 100
# A root's key is its side alone.
_NODE_KEY = re.compile(r"(?P<side>[01])(\.(?P<parent>\d{1,10})\.(?P<value>\d{1,4}))?", re.ASCII)
_GONE = "That node is no longer in the tree."


def _address(session: Session, node: str) -> Address:
    """`node` is a key from `views.tree.canvas.node_key`, or 'current'."""
    if node == "current":
        return session.moment.values
    key = _NODE_KEY.fullmatch(node)
    if key is None:
        raise InputError(_GONE)
    side = int(key["side"]) if session.paired else 0
    tree = session.moments[side].tree
    if key["parent"] is None:
        return ()
    parent = int(key["parent"])
    if parent >= tree.size:
        raise InputError(_GONE)
    return (*tree.address(tree.node(parent)), int(key["value"]))


class Inspect(Action, do="inspect"):
    node: str | None = None

    def apply(self, session: Session) -> View:
        return session.view.replace(inspected=None if self.node is None else _address(session, self.node))


class Focus(Action, do="focus"):
    node: str = "0"

    def apply(self, session: Session) -> View:
        return session.view.replace(focus=_address(session, self.node), zoom=None)


def _without(addresses: tuple[Address, ...], address: Address) -> list[Address]:
    return [other for other in addresses if other != address]


def _with(addresses: tuple[Address, ...], address: Address) -> list[Address]:
    """It comes last. The oldest go, so that the link stays short."""
    return [*_without(addresses, address), address][-_MOST_FOLDS:]


class Fold(Action, do="fold"):
    node: str

    def apply(self, session: Session) -> View:
        view = session.view
        address = _address(session, self.node)
        return view.replace(folded=_with(view.folded, address), unfolded=_without(view.unfolded, address))


class Unfold(Action, do="unfold"):
    node: str

    def apply(self, session: Session) -> View:
        view = session.view
        address = _address(session, self.node)
        return view.replace(unfolded=_with(view.unfolded, address), folded=_without(view.folded, address))


class ToggleReason(Action, do="toggle_reason"):
    reason: Reason = Field(strict=False)

    def apply(self, session: Session) -> View:
        hidden = set(session.view.hidden)
        if self.reason in hidden:
            hidden.remove(self.reason)
        else:
            hidden.add(self.reason)
        return session.view.replace(hidden=sorted(hidden))


class LabelNodes(Action, do="label_nodes"):
    value: Literal["visits", "average", "bound"]

    def apply(self, session: Session) -> View:
        return session.view.replace(node_label=self.value)


class SetOption(Action, do="option"):
    name: Literal["follow", "by_level", "pseudocode", "practice", "shows_best", "other_chart"]
    value: bool

    def apply(self, session: Session) -> View:
        view = session.view
        if self.name == "pseudocode" and self.value:  # the code takes the place of the questions
            view = view.replace(practice=False)
        return view.replace(**{self.name: self.value})


class Zoom(Action, do="zoom"):
    ranges: list[float] | None = None

    def apply(self, session: Session) -> View:
        return session.view.replace(zoom=self.ranges)
