"""Reading a snapshot off the engine, after each phase, from the very arrays that the phase worked in."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import cast

from ..engine import codes
from ..engine.arrays import Array, CandidateRecord, Engine, Records
from ..engine.narrowing.beam import when_discarded
from ..engine.policies import POLICIES, Table
from ..engine.tree import happened
from ..problem import Problem
from ..snapshot import (
    BeamCut,
    Candidate,
    Closure,
    Decision,
    Expansion,
    LazyTuple,
    Phase,
    Ranked,
    Reason,
    Rollout,
    Snapshot,
    Solution,
    StandIn,
    Update,
)
from .adviser import Adviser
from .units import Units, address_of, without_negative_zero

REASONS = {
    codes.BY_DOMINANCE: Reason.DOMINATED,
    codes.BY_BOUND: Reason.PRUNED,
    codes.BY_BEAM: Reason.BEAM_DISCARDED,
    codes.BY_INFEASIBILITY: Reason.INFEASIBLE,
    codes.BY_EXHAUSTION: Reason.EXHAUSTED,
    codes.BY_MERGING: Reason.MERGED,
}


class Capture:
    """Builds one iteration's snapshot. Call `after_phase` once after each of its phases."""

    def __init__(self, problem: Problem, engine: Engine) -> None:
        self._problem = problem
        self._units = Units(problem, engine)
        self._closed_seen = 0

    def after_phase(self, engine: Engine, earlier: Snapshot | None, best: Solution | None) -> Snapshot:
        phase = list(Phase)[(engine.progress.position - 1) % codes.PHASES]
        if phase is Phase.SELECTION or earlier is None:
            return self._selection(engine, best)
        snapshot = replace(earlier, phase=phase, best=best)
        if phase is Phase.EXPANSION:
            snapshot = self._expansion(engine, snapshot)
        elif phase is Phase.SIMULATION:
            snapshot = self._simulation(engine, snapshot)
        else:
            snapshot = self._backpropagation(engine, snapshot)
        return replace(snapshot, closed=(*snapshot.closed, *self._newly_closed(engine, phase)))

    def _selection(self, engine: Engine, best: Solution | None) -> Snapshot:
        progress = engine.progress
        depth = int(progress.depth)
        ended_on_a_node = progress.node != codes.NO_NODE  # and not on an untried value
        path_length = depth + 1 if ended_on_a_node else depth
        path = engine.path[:path_length].copy()
        values = tuple(engine.values[:depth].tolist())
        levels = engine.levels[:depth].copy()
        candidates = engine.candidates[:depth].copy()
        children = engine.children[path[:depth]]
        reader = TableReader(self._problem, self._units, engine)

        def decision(at: int) -> Decision:
            level = levels[at]
            table = cast(Records[CandidateRecord], candidates[at, : level.candidates])
            visits = int(level.parent_visits)
            return Decision(
                node=int(path[at]),
                depth=at,
                variable=self._problem.variable_label(at),
                visits=visits,
                candidates=reader.candidates(values, at, visits, table, children[at], level.favourite),
                value=values[at],
                steered=values[at] != int(level.drawn),
            )

        return Snapshot(
            iteration=int(progress.iteration),
            phase=Phase.SELECTION,
            restarted=bool(happened(progress, codes.RESTARTED)),
            path=tuple(path.tolist()),
            values=values,
            selection=LazyTuple(depth, decision),
            expansion=None,
            rollout=None,
            backpropagation=(),
            beam_cut=None,
            closed=(),
            best=best,
        )

    def _expansion(self, engine: Engine, snapshot: Snapshot) -> Snapshot:
        if not happened(engine.progress, codes.EXPANDED):
            return snapshot
        number = int(engine.progress.node)
        depth = int(engine.progress.depth)
        dominated = tuple(
            Closure(
                reason=Reason.DOMINATED,
                iteration=snapshot.iteration,
                phase=Phase.EXPANSION,
                node=None,
                parent=number,
                depth=depth + 1,
                value=value,
                detail=self._problem.reduction_reason(engine.state, depth, value),
            )
            for value, child in enumerate(engine.children[number].tolist())
            if child == codes.DOMINATED
        )
        expansion = Expansion(number, depth, self._units.node_bound(engine.nodes, number))
        return replace(snapshot, path=(*snapshot.path, number), expansion=expansion, closed=dominated)

    def _simulation(self, engine: Engine, snapshot: Snapshot) -> Snapshot:
        progress = engine.progress
        self._before = engine.nodes[engine.path[: progress.depth + 1]]  # a copy, to compare after backpropagation
        if not happened(progress, codes.SIMULATED):
            return snapshot
        feasible = not happened(progress, codes.INFEASIBLE)
        result = self._units.objective(progress.cost)

        stand_in = None
        if happened(progress, codes.RELAXED):
            stand_in = StandIn(result, relaxed=True)
        elif happened(progress, codes.FORGIVEN):
            stand_in = StandIn(result, relaxed=False)

        from_table = 0
        if progress.endgame_depth != codes.NO_DEPTH:
            from_table = int(progress.rollout_depth - progress.endgame_depth)

        rollout = Rollout(
            depth=int(progress.depth),
            values=tuple(engine.values[: progress.rollout_depth].tolist()),
            objective=result if feasible else None,
            violation=None if feasible else self._problem.violation(engine.state),
            improved=bool(happened(progress, codes.IMPROVED)),
            stand_in=stand_in,
            from_table=from_table,
            estimated=bool(happened(progress, codes.ESTIMATED)),
        )
        return replace(snapshot, rollout=rollout)

    def _backpropagation(self, engine: Engine, snapshot: Snapshot) -> Snapshot:
        if snapshot.rollout and snapshot.rollout.counts:
            snapshot = replace(snapshot, backpropagation=self._updates(engine, snapshot.path))
        if happened(engine.progress, codes.CUT):
            snapshot = self._beam_cut(engine, snapshot)
        return snapshot

    def _updates(self, engine: Engine, path: Sequence[int]) -> LazyTuple[Update]:
        before = self._before
        after = engine.nodes[list(path)]
        # This may have been the first result, before which the units give no averages.
        units_before = self._units
        units_after = Units(self._problem, engine)
        self._units = units_after

        def update(depth: int) -> Update:
            old, new = before[depth], after[depth]
            return Update(
                node=path[depth],
                depth=depth,
                visits_before=int(old.visits),
                visits_after=int(new.visits),
                average_before=units_before.average(old.total, old.visits),
                average_after=units_after.mean(new.total / new.visits),
            )

        return LazyTuple(len(path), update)

    def _beam_cut(self, engine: Engine, snapshot: Snapshot) -> Snapshot:
        progress = engine.progress
        units = self._units
        numbers = engine.queue[progress.cut_above : progress.cut_above + progress.cut_ranked].copy()
        nodes = engine.nodes[numbers]

        def ranked(place: int) -> Ranked:
            node = nodes[place]
            return Ranked(
                node=int(numbers[place]),
                visits=int(node.visits),
                average=units.mean(node.total / node.visits),
                kept=bool(node.status == codes.OPEN),
            )

        untried = list(self._untried_discarded(engine, snapshot.iteration))
        cut = BeamCut(
            depth=int(progress.cut_depth),
            width=int(engine.options.beam_width),
            ranked=LazyTuple(len(numbers), ranked),
            untried_kept=int(progress.cut_untried_kept),
            untried_discarded=len(untried),
        )
        return replace(snapshot, beam_cut=cut, closed=(*snapshot.closed, *untried))

    def _untried_discarded(self, engine: Engine, iteration: int) -> Iterator[Closure]:
        """By the cut that this iteration made."""
        for parent in engine.queue[: engine.progress.cut_parents].tolist():
            for value, entry in enumerate(engine.children[parent].tolist()):
                if when_discarded(entry) == iteration:
                    yield Closure(
                        reason=Reason.BEAM_DISCARDED,
                        iteration=iteration,
                        phase=Phase.BACKPROPAGATION,
                        node=None,
                        parent=parent,
                        depth=int(engine.nodes[parent].depth) + 1,
                        value=value,
                        bound=self._units.bound(engine.nodes[parent].bound),
                        best=self._units.objective(engine.progress.best),
                    )

    def _newly_closed(self, engine: Engine, phase: Phase) -> Iterator[Closure]:
        progress = engine.progress
        numbers = engine.closed[self._closed_seen : progress.closed_now].tolist()
        self._closed_seen = int(progress.closed_now)
        for number in numbers:
            node = engine.nodes[number]
            reason = REASONS[node.status]
            is_root = number == codes.ROOT
            twin = None
            detail = None
            if reason is Reason.INFEASIBLE:
                detail = self._problem.violation(engine.state)
            elif reason is Reason.MERGED:
                twin = int(engine.twins[number, codes.TWIN])
                detail = self._problem.twin_reason(address_of(engine.nodes, number), address_of(engine.nodes, twin))
            elif reason is Reason.EXHAUSTED and engine.options.closes_leaves and phase is Phase.BACKPROPAGATION:
                if number == progress.node:
                    detail = "depth-first search visits a complete solution only once"
            yield Closure(
                reason=reason,
                iteration=int(progress.iteration),
                phase=phase,
                node=number,
                parent=None if is_root else int(node.parent),
                depth=int(node.depth),
                value=None if is_root else int(node.value),
                bound=self._units.node_bound(engine.nodes, number),
                best=self._units.objective(progress.best),
                average=self._units.average(node.total, node.visits),
                detail=detail,
                twin=twin,
            )


class TableReader:
    """Keeps no array of the engine, so a snapshot can read its tables later."""

    def __init__(self, problem: Problem, units: Units, engine: Engine) -> None:
        self._problem = problem
        self._units = units
        self._has_variance = bool(engine.options.keeps_variance)
        self._origin = engine.options.origin
        self._untried_first = bool(engine.options.untried_first)
        self._scores_untried = bool(engine.options.scores_untried)
        self._uses_priors = bool(engine.options.uses_priors)
        has_formula = engine.options.policy == len(POLICIES)
        self._formulas_adviser: Adviser | None = engine.adviser.target if has_formula else None

    def candidates(
        self, way: Sequence[int], depth: int, visits: int, table: Table, children: Array, favourite: int
    ) -> tuple[Candidate, ...]:
        """The scored table of the node at this depth of the way, and its untried children, in order of value."""
        label = partial(self._problem.along(way).value_label, depth)
        scored = set(table["value"].tolist())
        entries = children.tolist()
        drawn = [value for value, child in enumerate(entries) if child == codes.UNTRIED and value not in scored]
        favourites_lots = 0 if drawn and self._untried_first else len(table)
        lots = len(drawn) + favourites_lots

        adviser = self._formulas_adviser
        if adviser:
            moves = len(entries) - entries.count(codes.ABSENT)
            adviser = adviser.scoring_at(way[:depth], visits, moves)

        def from_row(row: CandidateRecord) -> Candidate:
            is_tried = row.child != codes.UNTRIED
            return Candidate(
                value=int(row.value),
                label=label(int(row.value)),
                probability=favourites_lots / lots if row.value == favourite else 0.0,
                node=int(row.child) if is_tried else None,
                visits=int(row.visits),
                average=self._units.mean(row.average) if is_tried else None,
                rank=None if self._scores_untried else int(row.rank),
                exploitation=without_negative_zero(float(row.exploitation)),
                exploration=None if adviser else float(row.exploration),
                score=float(row.score),
                variance=float(row.variance) if self._has_variance else None,
                terms=self._terms(adviser, row) if adviser else None,
                prior=float(row.prior) if self._uses_priors else None,
            )

        rows = [from_row(row) for row in table]
        rows += [Candidate(value, label(value), probability=1 / lots) for value in drawn]
        return tuple(sorted(rows, key=lambda candidate: candidate.value))

    def _terms(self, adviser: Adviser, row: CandidateRecord) -> dict[str, float]:
        cost = self._origin + row.average
        _, terms = adviser.score_and_terms(int(row.value), row.visits, cost, row.rank, row.variance, row.exploitation)
        return terms
