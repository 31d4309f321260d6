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


def _address(session: Session, node: str) -> Address:
    """`node` is a key from `views.tree.canvas.node_key`, or 'current'."""
    if node == "current":
        return session.moment.values
    if not re.fullmatch(r"[01](\.\d{1,10}\.\d{1,4})?", node, re.ASCII):
        raise InputError("That node is no longer in the tree.")
    side, *place = map(int, node.split("."))
    tree = session.moments[-1 if side else 0].tree
    if place and place[0] >= tree.size:
        raise InputError("That node is no longer in the tree.")
    return (*tree.address(tree.node(place[0])), place[1]) if place else ()


class Inspect(Action, do="inspect"):
    node: str | None = None

    def apply(self, session: Session) -> View:
        return session.view.replace(inspected=None if self.node is None else _address(session, self.node))


class Focus(Action, do="focus"):
    node: str = "0"

    def apply(self, session: Session) -> View:
        return session.view.replace(focus=_address(session, self.node), zoom=None)


def _refolded(session: Session, node: str, add_to: str, take_from: str) -> View:
    view, address = session.view, _address(session, node)
    added, rest = ([other for other in getattr(view, name) if other != address] for name in (add_to, take_from))
    return view.replace(**{add_to: [*added, address][-_MOST_FOLDS:], take_from: rest})


class Fold(Action, do="fold"):
    node: str

    def apply(self, session: Session) -> View:
        return _refolded(session, self.node, "folded", "unfolded")


class Unfold(Action, do="unfold"):
    node: str

    def apply(self, session: Session) -> View:
        return _refolded(session, self.node, "unfolded", "folded")


class ToggleReason(Action, do="toggle_reason"):
    reason: Reason = Field(strict=False)

    def apply(self, session: Session) -> View:
        return session.view.replace(hidden=sorted(set(session.view.hidden) ^ {self.reason}))


class LabelNodes(Action, do="label_nodes"):
    value: Literal["visits", "average", "bound"]

    def apply(self, session: Session) -> View:
        return session.view.replace(node_label=self.value)


class SetOption(Action, do="option"):
    name: Literal["follow", "by_level", "pseudocode", "practice", "shows_best", "other_chart"]
    value: bool

    def apply(self, session: Session) -> View:
        return session.view.replace(**{self.name: self.value})


class Zoom(Action, do="zoom"):
    ranges: list[float] | None = None

    def apply(self, session: Session) -> View:
        return session.view.replace(zoom=self.ranges)
