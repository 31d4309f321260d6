"""The names in a sentence, tied to the nodes and bars that they stand for."""

import re
from typing import NamedTuple

from markupsafe import Markup, escape

from ...search.snapshot import Phase, Reason, Snapshot
from ..moment import Moment
from ..style import link
from ..tree.canvas import child_key, node_key
from .narration import closures
from .words import node_name

_MOST_REMOVED = 3  # values that are linked, of those that domain reduction removes


class _Name(NamedTuple):
    pattern: str  # without groups of its own
    link: str


_ROOT = _Name(r"\b[Tt]he root\b", link(None, None, child_key(None, None)))


def with_mentions(sentence: str, moment: Moment) -> Markup:
    """As HTML."""
    names = _names(moment)
    if not names:
        return escape(sentence)
    # Each name is a group, so the number of the group that matched tells which name it was.
    any_name = "|".join(f"({name.pattern})" for name in names)
    html = Markup()
    end = 0
    for found in re.finditer(any_name, sentence):
        assert found.lastindex is not None
        name = names[found.lastindex - 1]
        html += escape(sentence[end : found.start()])
        html += Markup('<span data-link="{}">{}</span>').format(name.link, found[0])
        end = found.end()
    return html + escape(sentence[end:])


def _names(moment: Moment) -> list[_Name]:
    """Those that the narration of this phase may use."""
    snapshot = moment.snapshot
    if snapshot is None or not snapshot.path:
        return []

    names = []
    if moment.values:
        names.append(_choice(moment, snapshot, len(moment.values) - 1, moment.values[-1]))
    decision = moment.decision
    if snapshot.phase is Phase.SELECTION and decision:
        names.append(_choice(moment, snapshot, decision.depth, decision.value))
        for rival in decision.candidates:
            if rival.visits and rival.value != decision.value:
                names.append(_choice(moment, snapshot, decision.depth, rival.value, may_be_bare=True))
    if snapshot.phase is Phase.EXPANSION:
        if twin := moment.tree.twin(moment.tree.node(snapshot.path[-1])):
            names.append(_Name(r"\bits twin\b", link(None, None, node_key(0, twin))))
        for removed in closures(snapshot, Reason.DOMINATED)[:_MOST_REMOVED]:
            names.append(_choice(moment, snapshot, len(snapshot.values), removed.value or 0, may_be_bare=True))
    return [*names, _ROOT]


def _choice(moment: Moment, snapshot: Snapshot, depth: int, value: int, *, may_be_bare: bool = False) -> _Name:
    """A value of the path's node at this depth. Bare, it is the value's label alone, without its variable."""
    pattern = re.escape(node_name(moment.problem, depth + 1, value))
    if may_be_bare:
        label = re.escape(moment.problem.value_label(depth, value))
        # Only where a sentence would put a name: after a space, and before a stop, "tie" or "and".
        pattern += rf"|(?<= ){label}(?=[:,.]| tie| and)"
    return _Name(pattern, link(depth, value, child_key(snapshot.path[depth], value)))
