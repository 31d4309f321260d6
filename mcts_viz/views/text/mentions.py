"""The names in a sentence, tied to the nodes and bars that they stand for."""

import re

from markupsafe import Markup, escape

from ...search.snapshot import Phase, Reason
from ..moment import Moment
from ..style import link
from ..tree.canvas import child_key, node_key
from .words import node_name


def with_mentions(sentence: str, moment: Moment) -> Markup:
    """As HTML."""
    names = _names(moment)
    pieces, end = [], 0
    for found in re.finditer("|".join(f"({pattern})" for pattern, _ in names), sentence) if names else ():
        assert found.lastindex is not None
        mark = Markup('<span data-link="{}">{}</span>').format(names[found.lastindex - 1][1], found[0])
        pieces += [escape(sentence[end : found.start()]), mark]
        end = found.end()
    return Markup().join([*pieces, sentence[end:]])


def _names(moment: Moment) -> list[tuple[str, str]]:
    """A pattern for each name that the narration of this phase may use, and its link."""
    problem, snapshot, decision = moment.problem, moment.snapshot, moment.decision
    if snapshot is None or not snapshot.path:
        return []

    def named(depth: int, value: int, *, is_bare: bool = False) -> tuple[str, str]:
        pattern = re.escape(node_name(problem, depth + 1, value))
        if is_bare:
            pattern += rf"|(?<= ){re.escape(problem.value_label(depth, value))}(?=[:,.]| tie| and)"
        return pattern, link(depth, value, child_key(snapshot.path[depth], value))

    names = [named(len(moment.values) - 1, moment.values[-1])] if moment.values else []
    if snapshot.phase is Phase.SELECTION and decision:
        names.append(named(decision.depth, decision.value))
        rivals = (other for other in decision.candidates if other.visits and other.value != decision.value)
        names += [named(decision.depth, rival.value, is_bare=True) for rival in rivals]
    if snapshot.phase is Phase.EXPANSION:
        if twin := moment.tree.twin(moment.tree.node(snapshot.path[-1])):
            names.append((r"\bits twin\b", link(None, None, node_key(0, twin))))
        removed = [closure.value or 0 for closure in snapshot.closed if closure.reason is Reason.DOMINATED]
        names += [named(len(snapshot.values), value, is_bare=True) for value in removed[:3]]
    return [*names, (r"\b[Tt]he root\b", link(None, None, "0"))]
