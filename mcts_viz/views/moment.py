"""Everything that the views need to know about one position of a run."""

from dataclasses import dataclass

from ..caching import cached_property
from ..formats.catalogue import Optimum
from ..search.problem import Problem
from ..search.readout.treeview import Address, Node, TreeView
from ..search.result import Result
from ..search.search import Search
from ..search.snapshot import Decision, Phase, Rollout, Snapshot, Solution

_LEVELS_SEARCHED = 12


@dataclass
class Moment:
    """`level` limits how much of a selection is shown. `after_end` marks the shorter of two runs in lockstep."""

    search: Search
    level: int | None = None
    optimum: Optimum | None = None
    after_end: bool = False

    @cached_property
    def problem(self) -> Problem:
        """With the labels that hold on the way of the current iteration."""
        way: Address = ()
        if self.rollout:
            way = self.rollout.values
        elif self.snapshot:
            way = self.snapshot.values
        return self.search._prepared.along(way)

    @property
    def depth(self) -> int:
        """Of the deepest solution that is known of."""
        depth = self.tree.depth
        for solution in (self.search.best, self.rollout):
            if solution:
                depth = max(depth, len(solution.values))
        return depth

    @property
    def snapshot(self) -> Snapshot | None:
        return self.search.snapshot

    @property
    def phase(self) -> Phase | None:
        return self.snapshot.phase if self.snapshot else None

    @property
    def rollout(self) -> Rollout | None:
        return self.snapshot.rollout if self.snapshot else None

    @property
    def found_best(self) -> Solution | None:
        """The best solution, if a rollout found it. One that the search began with has no path in the tree."""
        best = self.search.best
        return best if best and best.iteration > 0 else None

    @cached_property
    def tree(self) -> TreeView:
        return self.search._tree()

    @cached_property
    def result(self) -> Result:
        return self.search.result

    @property
    def values(self) -> Address:
        """The choices of the current iteration that are on show."""
        if self.snapshot is None:
            return ()
        if self.phase is Phase.SELECTION and self.level is not None:
            return self.snapshot.values[: self.level]
        return self.snapshot.values

    @property
    def is_partial(self) -> bool:
        return self.snapshot is not None and len(self.values) < len(self.snapshot.values)

    @cached_property
    def decision(self) -> Decision | None:
        """The level of selection to explain: the one stepped to, else the deepest real contest."""
        if self.snapshot is None or not self.values:
            return None
        if self.level is not None:
            return self.snapshot.selection[len(self.values) - 1]
        deepest = self.snapshot.selection[-_LEVELS_SEARCHED:]
        return max(deepest, key=lambda decision: (decision.steered, is_contest(decision), decision.depth))

    @property
    def explained_depths(self) -> list[int]:
        """The levels that the narration speaks of, each with the level above."""
        depths = [len(self.values)]
        if self.phase is Phase.SELECTION and self.decision:
            depths.append(self.decision.depth + 1)
        if self.snapshot and self.snapshot.beam_cut:
            depths.append(self.snapshot.beam_cut.depth)
        explained = []
        for depth in depths:
            if depth > 0:
                explained += [depth - 1, depth]
        return explained

    def leads_to_best(self, address: Address) -> bool:
        """Whether this node is on the gold path: the way to the best solution that a rollout has found."""
        best = self.found_best
        return best is not None and best.values[: len(address)] == address

    @cached_property
    def recommended(self) -> Node | None:
        return self.tree.recommended()

    @property
    def recommended_label(self) -> str:
        if self.recommended is None:
            return "–"
        return self.problem.value_label(0, self.recommended.value or 0)


def is_contest(decision: Decision) -> bool:
    """Whether scores decided between at least two children, and results had a part in that."""
    visited = [candidate for candidate in decision.candidates if candidate.visits > 0]
    if decision.chosen.prior is not None:  # untried children compete too
        return len(visited) >= 1 and len(decision.candidates) >= 2
    return decision.chosen.visits > 0 and len(visited) >= 2
