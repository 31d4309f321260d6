"""Read-only questions about a search's current tree."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...quantities import Number
from ..engine import codes
from ..engine.advice import prior_of
from ..engine.arrays import Array, CandidateRecord, Engine, records
from ..engine.narrowing.beam import beam_start, when_discarded
from ..engine.policies import pull
from ..engine.selection import score_children
from ..engine.tree import is_proven
from ..problem import Problem
from ..snapshot import Candidate, Reason
from .capture import REASONS, TableReader
from .units import Units, address_of

if TYPE_CHECKING:
    import networkx

_SHARE_DECIMALS = 12  # the digits after these are rounding errors
_NEARLY_ALL = 1 - 1e-12

Address = tuple[int, ...]
"""The values from the root down. Unlike node numbers, it means the same in every run on an instance."""


@dataclass(frozen=True, slots=True)
class Node:
    """A node, or with `number` None a value that has not become one: untried, dominated or discarded."""

    number: int | None
    parent: int | None
    depth: int
    value: int | None
    reason: Reason | None = None
    created: int | None = None
    closed: int | None = None
    visits: int = 0
    average: float | None = None
    bound: Number | None = None
    descendants: int = 0


@dataclass(frozen=True)
class Tally:
    """What became of the iterations. The first two count over all trees, the rest in the current one."""

    rollouts: int
    infeasible_rollouts: int
    iterations: int
    without_rollout: int


class TreeView:
    """Valid until the search takes its next step."""

    def __init__(self, problem: Problem, engine: Engine) -> None:
        self.problem = problem
        self.size = int(engine.progress.nodes)
        self.depth = int(engine.options.variables)
        self.width = len(engine.domain)
        self.uses_priors = bool(engine.options.uses_priors)
        self._engine = engine
        self._nodes = engine.nodes[: self.size]
        self._units = Units(problem, engine)

    def node(self, number: int) -> Node:
        fields = dict(zip(self._nodes.dtype.names or (), self._nodes.item(number), strict=True))
        is_root = number == codes.ROOT
        return Node(
            number=number,
            parent=None if is_root else fields["parent"],
            depth=fields["depth"],
            value=None if is_root else fields["value"],
            reason=REASONS.get(fields["status"]),
            created=fields["created"],
            closed=None if fields["status"] == codes.OPEN else fields["closed"],
            visits=fields["visits"],
            average=self._units.average(fields["total"], fields["visits"]),
            bound=self._units.node_bound(self._nodes, number),
            descendants=fields["descendants"],
        )

    def child(self, parent: Node, value: int) -> Node | None:
        if parent.number is None or not 0 <= value < self.width:
            return None
        entry = int(self._engine.children[parent.number, value])
        if entry >= 0:
            return self.node(entry)
        if entry == codes.ABSENT:
            return None

        reason = None
        closed = None
        if entry == codes.DOMINATED:
            reason = Reason.DOMINATED
            closed = parent.created
        elif entry != codes.UNTRIED:
            reason = Reason.BEAM_DISCARDED
            closed = when_discarded(entry)
        return Node(
            number=None, parent=parent.number, depth=parent.depth + 1, value=value, reason=reason, closed=closed
        )

    def children(self, parent: Node) -> list[Node]:
        found = (self.child(parent, value) for value in range(self.width))
        return [child for child in found if child]

    def child_count(self, parent: Node) -> int:
        return 0 if parent.number is None else self._moves_of(parent.number)

    def _moves_of(self, number: int) -> int:
        entries = self._engine.children[number].tolist()
        return len(entries) - entries.count(codes.ABSENT)

    def follow(self, values: Address) -> list[int]:
        """The nodes along these values, from the root, as far as they exist."""
        if self.size == 0:
            return []
        numbers = [codes.ROOT]
        children = self._engine.children
        for value in values:
            if not 0 <= value < self.width:
                break
            entry = children.item(numbers[-1], value)
            if entry < 0:  # the value has no node
                break
            numbers.append(entry)
        return numbers

    def find(self, address: Address) -> Node | None:
        numbers = self.follow(address)
        if len(numbers) > len(address):
            return self.node(numbers[-1])
        if numbers and len(numbers) == len(address):
            return self.child(self.node(numbers[-1]), address[-1])
        return None

    def address(self, node: Node) -> Address:
        if node.parent is None or node.value is None:  # the root
            return ()
        return (*address_of(self._nodes, node.parent), node.value)

    def naming(self, node: Node) -> Problem:
        """The problem, with the labels that hold on the way to this node."""
        return self.problem if self.problem.is_fixed else self.problem.along(self.address(node))

    def twin(self, node: Node) -> Node | None:
        """The node that a merged one gave way to."""
        if node.reason is not Reason.MERGED:
            return None
        return self.node(int(self._engine.twins[node.number, codes.TWIN]))

    def closed_ancestor(self, node: Node) -> Node | None:
        """The nearest closed node above this one."""
        above = np.array(self.follow(self.address(node))[: node.depth], int)
        closed = above[self._nodes["status"][above] != codes.OPEN]
        return self.node(int(closed[-1])) if len(closed) else None

    def score_table(self, parent: Node) -> tuple[Candidate, ...]:
        """The table that selection would draw up at this node now."""
        assert parent.number is not None
        scored = [child for child in self.children(parent) if not child.reason]
        if not self._engine.options.scores_untried:
            scored = [child for child in scored if child.visits]
        table = records(CandidateRecord, len(scored))
        # A node that has just been added has no result yet, so it still scores as untried.
        table["child"] = [child.number if child.visits else codes.UNTRIED for child in scored]
        table["value"] = [child.value for child in scored]
        way = self.address(parent)
        favourite = codes.NO_VALUE
        if scored:
            # As if selection had walked there.
            walked = self._engine._replace(values=np.array(way), adviser=self._engine.adviser.copy())
            favourite = score_children(walked, table, parent.number)
        reader = TableReader(self.problem, self._units, self._engine)
        children = self._engine.children[parent.number]
        return reader.candidates(way, parent.depth, parent.visits, table, children, favourite)

    def prior(self, child: Node) -> float | None:
        """None for the root, and under a policy that uses no priors."""
        if child.parent is None or child.value is None or not self.uses_priors:
            return None
        moves = self._moves_of(child.parent)
        return float(prior_of(self._engine, child.parent, child.value, moves))

    def pull(self, child: Node) -> float | None:
        """What its prior adds to its score now. None if selection does not score it."""
        prior = self.prior(child)
        if prior is None or child.reason:
            return None
        parent_visits = int(self._nodes["visits"][child.parent])
        return float(pull(self._engine.options.exploration, prior, parent_visits, child.visits))

    def recommended(self) -> Node | None:
        """In a game: a move that wins at once, or else the most visited one."""
        if not self.problem.is_game or not self.size:
            return None
        moves = [child for child in self.children(self.node(codes.ROOT)) if child.visits]
        return max(moves, key=lambda move: (self.wins_at_once(move), move.visits, move.average), default=None)

    def wins_at_once(self, move: Node) -> bool:
        return move.average == 1 and not self.child_count(move)

    def tally(self) -> Tally:
        progress = self._engine.progress
        age_of_tree = 0
        if self.size > 0:
            age_of_tree = int(progress.iteration - self._nodes["created"][codes.ROOT]) + 1
        return Tally(
            rollouts=int(progress.rollouts),
            infeasible_rollouts=int(progress.infeasible_rollouts),
            iterations=age_of_tree,
            without_rollout=int(progress.skipped_rollouts),
        )

    def result_range(self) -> tuple[Number | None, Number | None]:
        """The worst and the best result that has been counted."""
        progress = self._engine.progress
        if not progress.has_result:
            return None, None
        return self._units.objective(progress.highest), self._units.objective(progress.lowest)

    def beam_start(self) -> int | None:
        """If the beam waits: until how much of the budget is spent."""
        start = int(beam_start(self._engine))
        waits = self._engine.options.beam and start > self._engine.progress.round_start
        return start if waits else None

    def is_exhaustive(self) -> bool:
        return bool(is_proven(self._engine))

    def risky_reasons(self) -> list[Reason]:
        """The reasons that dropped something from this tree that might beat the best solution."""
        progress = self._engine.progress
        return [reason for status, reason in REASONS.items() if progress.dropped[status] < progress.best]

    def depth_profile(self) -> dict[Reason | None, Array]:
        """Nodes per depth, by their own closing reason."""
        depths = int(self._nodes["depth"].max(initial=0)) + 1
        # One number for each pair of a depth and a status, so that a single pass counts them all.
        keys = self._nodes["depth"] * codes.STATUSES + self._nodes["status"]
        counts = np.bincount(keys, minlength=depths * codes.STATUSES).reshape(depths, codes.STATUSES)
        return {REASONS.get(status): counts[:, status] for status in range(codes.STATUSES)}

    def share_ruled_out(self) -> float:
        """The share of all complete assignments that this tree can no longer reach.

        Where the moves depend on the way, a solution weighs as much as the chance that random moves give it.
        """
        if not self.size:
            return 0.0
        reachable = self._down_from_root(np.logical_and, self._nodes["status"] == codes.OPEN)
        children = self._engine.children[: self.size][reachable]
        sizes = self._domain_sizes(reachable, children)

        # The root stands for all assignments, and each node divides its share equally among its values.
        parents = self._nodes["parent"][1:]
        share_of_parents = np.append(1.0, 1 / sizes[parents])
        shares = self._down_from_root(np.multiply, share_of_parents)[reachable]

        # What is still in reach lies below an untried value, or is an open leaf.
        untried_part = (children == codes.UNTRIED).sum(axis=1) / sizes[reachable]
        is_leaf = self._nodes["open_children"][reachable] == 0
        part_in_reach = np.where(is_leaf, 1.0, untried_part)
        in_reach = float((part_in_reach * shares).sum())

        ruled_out = max(0.0, round(1.0 - in_reach, _SHARE_DECIMALS))
        if reachable.any():  # what is left of a deep tree can be too small for a float to subtract
            return min(ruled_out, _NEARLY_ALL)
        return ruled_out

    def _domain_sizes(self, reachable: Array, children: Array) -> Array:
        """For each reachable node, among how many values it divides its share. `children` are those nodes' rows."""
        sizes = np.ones(self.size)
        sizes[reachable] = np.maximum(1, (children != codes.ABSENT).sum(axis=1))
        if self.problem.is_fixed:
            # All nodes at a depth decide the same variable, so they take the largest domain that any of them has.
            depths = self._nodes["depth"][reachable]
            largest = np.ones(int(depths.max(initial=0)) + 1)
            np.maximum.at(largest, depths, sizes[reachable])
            sizes[reachable] = largest[depths]
        return sizes

    def _down_from_root(self, combine: np.ufunc, entries: Array) -> Array:
        """Each node's entry, combined with those of all its ancestors. The root's may be taken more than once.

        Each pass takes in twice as many ancestors as the one before, so even a deep tree needs few.
        """
        above = np.maximum(self._nodes["parent"], codes.ROOT)  # the root stands in for its own missing parent
        while (above != codes.ROOT).any():
            entries = combine(entries, entries[above])
            above = above[above]
        return np.asarray(combine(entries, entries[codes.ROOT]))

    def graph(self, *, dropped_values: bool = False) -> "networkx.DiGraph":
        """See `Search.graph`."""
        import networkx

        graph = networkx.DiGraph()
        for number in range(self.size):
            node = self.node(number)
            self._add(graph, number, node)
            if dropped_values:
                for child in self.children(node):
                    if child.number is None and child.reason:
                        self._add(graph, f"{number}.{child.value}", child)
        return graph

    def _add(self, graph: "networkx.DiGraph", key: int | str, node: Node) -> None:
        names = ("depth", "visits", "average", "bound", "created", "closed")
        facts: dict[str, Any] = {name: getattr(node, name) for name in names if getattr(node, name) is not None}
        facts["status"] = str(node.reason or "open")
        if twin := self.twin(node):
            facts["twin"] = twin.number
        if (prior := self.prior(node)) is not None:
            facts["prior"] = prior
        if node.parent is not None and node.value is not None:
            parent = graph.nodes[node.parent]
            closed_by = node.parent if parent["status"] != "open" else parent.get("closed_ancestor")
            if closed_by is not None:
                facts["closed_ancestor"] = closed_by
            label = self.naming(node).choice_label(node.depth - 1, node.value)
            graph.add_edge(node.parent, key, value=node.value, label=label)
        graph.add_node(key, **facts)
