"""Reading a snapshot off the engine, after each phase, from the very arrays that the phase worked in."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import cast

from ..engine import codes
from ..engine.arrays import Array, CandidateRecord, Engine, Records
from ..engine.policies import Table
from ..formula import Scorer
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
from .units import Units, address_of

REASONS = dict(zip(range(codes.BY_DOMINANCE, codes.STATUSES), Reason, strict=True))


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
        read = {
            Phase.EXPANSION: self._expansion,
            Phase.SIMULATION: self._simulation,
            Phase.BACKPROPAGATION: self._backpropagation,
        }[phase]
        snapshot = read(engine, replace(earlier, phase=phase, best=best))
        return replace(snapshot, closed=(*snapshot.closed, *self._newly_closed(engine, phase)))

    def _selection(self, engine: Engine, best: Solution | None) -> Snapshot:
        progress, depth = engine.progress, int(engine.progress.depth)
        path = engine.path[: depth + (progress.node != codes.NO_NODE)].copy()
        values = tuple(engine.values[:depth].tolist())
        levels, candidates = engine.levels[:depth].copy(), engine.candidates[:depth].copy()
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
            restarted=bool(progress.events & codes.RESTARTED),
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
        if not engine.progress.events & codes.EXPANDED:
            return snapshot
        number, depth = int(engine.progress.node), int(engine.progress.depth)
        dominated = tuple(
            Closure(
                Reason.DOMINATED,
                snapshot.iteration,
                Phase.EXPANSION,
                None,
                number,
                depth + 1,
                value,
                detail=self._problem.reduction_reason(engine.state, depth, value),
            )
            for value, child in enumerate(engine.children[number].tolist())
            if child == codes.DOMINATED
        )
        expansion = Expansion(number, depth, self._units.node_bound(engine.nodes, number))
        return replace(snapshot, path=(*snapshot.path, number), expansion=expansion, closed=dominated)

    def _simulation(self, engine: Engine, snapshot: Snapshot) -> Snapshot:
        progress = engine.progress
        self._before = engine.nodes[engine.path[: progress.depth + 1]]
        if not progress.events & codes.SIMULATED:
            return snapshot
        feasible, result = not progress.events & codes.INFEASIBLE, self._units.objective(progress.cost)
        stands_in = progress.events & (codes.RELAXED | codes.FORGIVEN)
        rollout = Rollout(
            depth=int(progress.depth),
            values=tuple(engine.values[: progress.rollout_depth].tolist()),
            objective=result if feasible else None,
            violation=None if feasible else self._problem.violation(engine.state),
            improved=bool(progress.events & codes.IMPROVED),
            stand_in=StandIn(result, relaxed=bool(stands_in == codes.RELAXED)) if stands_in else None,
            from_table=int(progress.rollout_depth - progress.endgame_depth) if progress.endgame_depth >= 0 else 0,
        )
        return replace(snapshot, rollout=rollout)

    def _backpropagation(self, engine: Engine, snapshot: Snapshot) -> Snapshot:
        if snapshot.rollout and snapshot.rollout.counts:
            path, before, units_before = snapshot.path, self._before, self._units
            after = engine.nodes[list(path)]
            self._units = units = Units(self._problem, engine)

            def update(depth: int) -> Update:
                old, new = before[depth], after[depth]
                return Update(
                    path[depth],
                    depth,
                    int(old.visits),
                    int(new.visits),
                    units_before.average(old.total, old.visits),
                    units.mean(new.total / new.visits),
                )

            snapshot = replace(snapshot, backpropagation=LazyTuple(len(path), update))
        return self._beam_cut(engine, snapshot) if engine.progress.events & codes.CUT else snapshot

    def _beam_cut(self, engine: Engine, snapshot: Snapshot) -> Snapshot:
        progress, units, width = engine.progress, self._units, int(engine.options.beam_width)
        numbers = engine.queue[progress.cut_inner :][: progress.cut_ranked].copy()
        nodes = engine.nodes[numbers]

        def ranked(place: int) -> Ranked:
            node = nodes[place]
            return Ranked(
                int(numbers[place]),
                int(node.visits),
                units.mean(node.total / node.visits),
                bool(node.status == codes.OPEN),
            )

        untried = tuple(
            Closure(
                Reason.BEAM_DISCARDED,
                snapshot.iteration,
                Phase.BACKPROPAGATION,
                None,
                parent,
                int(engine.nodes[parent].depth) + 1,
                value,
                bound=units.bound(engine.nodes[parent].bound),
                best=units.objective(progress.best),
            )
            for parent in engine.queue[: progress.cut_parents].tolist()
            for value, child in enumerate(engine.children[parent].tolist())
            if child == codes.DISCARDED - snapshot.iteration
        )
        table = LazyTuple(len(numbers), ranked)
        cut = BeamCut(int(progress.cut_depth), width, table, int(progress.cut_untried_kept), len(untried))
        return replace(snapshot, beam_cut=cut, closed=(*snapshot.closed, *untried))

    def _newly_closed(self, engine: Engine, phase: Phase) -> Iterator[Closure]:
        progress = engine.progress
        numbers = engine.closed[self._closed_seen : progress.closed_now].tolist()
        self._closed_seen = int(progress.closed_now)
        for number in numbers:
            node = engine.nodes[number]
            reason, is_root = REASONS[node.status], number == codes.ROOT
            twin = int(engine.twins[number, codes.TWIN]) if reason is Reason.MERGED else None
            detail = self._problem.violation(engine.state) if reason is Reason.INFEASIBLE else None
            if twin is not None:
                detail = self._problem.twin_reason(address_of(engine.nodes, number), address_of(engine.nodes, twin))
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
        self._problem, self._units = problem, units
        self._has_variance, self._origin = bool(engine.options.keeps_variance), engine.options.origin
        self._scorer: Scorer | None = engine.formula.target

    def candidates(
        self, way: Sequence[int], depth: int, visits: int, table: Table, children: Array, favourite: int
    ) -> tuple[Candidate, ...]:
        """The scored table of the node at this depth of the way, and its untried children, in order of value."""
        label = partial(self._problem.along(way).value_label, depth)
        untried = [value for value, child in enumerate(children.tolist()) if child == codes.UNTRIED]
        total = len(untried) + len(table)

        def visited(row: CandidateRecord) -> Candidate:
            return Candidate(
                value=int(row.value),
                label=label(int(row.value)),
                probability=len(table) / total if row.value == favourite else 0.0,
                node=int(row.child),
                visits=int(row.visits),
                average=self._units.mean(row.average),
                rank=int(row.rank),
                exploitation=float(row.exploitation) + 0.0,
                exploration=None if self._scorer else float(row.exploration),
                score=float(row.score),
                variance=float(row.variance) if self._has_variance else None,
                terms=self._terms(visits, row),
            )

        rows = [*map(visited, table), *(Candidate(value, label(value), 1 / total) for value in untried)]
        return tuple(sorted(rows, key=lambda candidate: candidate.value))

    def _terms(self, visits: int, row: CandidateRecord) -> dict[str, float] | None:
        if self._scorer is None:
            return None
        facts = row.visits, self._origin + row.average, row.rank, row.variance, row.exploitation
        return self._scorer.answer(visits, *facts)[1]
