"""Everything about one node, as HTML."""

from typing import NamedTuple

from ...registry.kind import wording_of
from ...search.readout.treeview import Address, Node
from ...search.snapshot import BeamCut, Closure, Phase, Reason, position_of
from ..markup import render
from ..moment import Moment
from ..style import MARKS
from ..tree.canvas import node_key
from . import words
from .narration import why_merged, why_pruned
from .panels import BeamRow, beam_rows
from .scores import score_table
from .visits import missing_visits


def closed_by(moment: Moment, address: Address) -> Node | None:
    """The node itself if it is closed, else its nearest closed ancestor."""
    node = moment.tree.find(address)
    if node is None:
        return None
    return node if node.reason else moment.tree.closed_ancestor(node)


def inspector(moment: Moment, address: Address, closing: Moment | None, *, is_folded: bool) -> str:
    """`closing` is the end of the iteration in which `closed_by` closed, or as far as it has got."""
    problem = moment.problem
    tree = moment.tree
    node = tree.find(address)
    if node is None:
        return render("absent", name=words.path_name(problem, address))
    closed = closed_by(moment, address)
    is_searched = node.number is not None and not closed
    table = tree.score_table(node) if is_searched else ()
    scores = score_table(moment, address, table, node.depth, node.visits)
    tabled = {candidate.value for candidate in scores.candidates}
    others = [child for child in tree.children(node) if child.value not in tabled]
    twin = tree.twin(node)
    return render(
        "inspector",
        moment=moment,
        scores=scores,
        closing=closing_of(closed, closing),
        node=node,
        key=node_key(0, node),
        parent_key=None if node.parent is None else node_key(0, tree.node(node.parent)),
        created_position=position_of(node.created or 0, Phase.EXPANSION),
        path=words.path_name(problem, address),
        ancestor=None if node.reason else closed,
        bound=wording_of(problem).bound(address) if problem.has_bound else None,
        state=wording_of(problem).state_table(address),
        others=[(child, node_key(0, child)) for child in others],
        twin_key=node_key(0, twin) if twin else None,
        holds_best=moment.leads_to_best(address),
        shortfall="" if address else missing_visits(moment),
        is_folded=is_folded,
        can_steer=not closed and _is_beside_the_path(moment, address),
    )


def _is_beside_the_path(moment: Moment, address: Address) -> bool:
    if moment.snapshot is None or moment.phase is not Phase.SELECTION:
        return False
    taken = moment.snapshot.values[: len(address)]
    has_same_parent = len(taken) == len(address) and taken[:-1] == address[:-1]
    return has_same_parent and taken != address


class Closing(NamedTuple):
    """How a node left the search. If the beam did it, `cut` and `rows` are its ranking."""

    closure: Closure
    cause: str
    position: int
    cut: BeamCut | None
    rows: list[BeamRow]


def closing_of(closed: Node | None, then: Moment | None) -> Closing | None:
    if closed is None or then is None or then.snapshot is None:
        return None
    place = (closed.parent, closed.value)
    closure = next(closure for closure in then.snapshot.closed if (closure.parent, closure.value) == place)
    cut = then.snapshot.beam_cut if closure.reason is Reason.BEAM_DISCARDED else None
    position = position_of(closure.iteration, closure.phase)
    return Closing(closure, _cause(closure, then), position, cut, beam_rows(then) if cut else [])


def _cause(closure: Closure, closing: Moment) -> str:
    if closure.reason is Reason.PRUNED:
        return why_pruned(closing.problem, closure.bound, closure.best)
    if closure.reason is Reason.MERGED:
        return why_merged(closing, closure)
    if closure.reason is Reason.INFEASIBLE:
        return f"in its rollout, {closure.detail}"
    if closure.reason is Reason.BEAM_DISCARDED:
        if closure.parent is None:
            return "the time for its round was up"
        width = closing.search.settings.beam_width
        if closure.node is None:
            return f"it was still untried, and a beam of width {width:,} had no place left"
        average = words.average_text(closing.problem, closure.depth, closure.average)
        return f"its average, {average}, won it no place in a beam of width {width:,}"
    return closure.detail or MARKS[closure.reason].meaning
