"""What just happened and why, in the run's own numbers."""

from ... import rounding
from ...quantities import Number, counted, listed, number
from ...registry.kind import wording_of
from ...search.problem import Problem
from ...search.snapshot import Closure, Phase, Reason, Rollout, Snapshot
from ...search.storage import CLOCK_TICKS
from ..moment import Moment
from . import words
from .choices import explain_decision
from .visits import missing_visits
from .words import node_name


def narrate(moment: Moment) -> str:
    snapshot = moment.snapshot
    if snapshot is None:
        return opening(moment.problem)
    tell = {
        Phase.SELECTION: _selection,
        Phase.EXPANSION: _expansion,
        Phase.SIMULATION: _simulation,
        Phase.BACKPROPAGATION: _backpropagation,
    }[snapshot.phase]
    return " ".join(filter(None, [*tell(moment, snapshot), _cascade(snapshot)]))


def opening(problem: Problem) -> str:
    return f"{words.capitalised(problem.size_label())}. {wording_of(problem).goal()}"


def _selection(moment: Moment, snapshot: Snapshot) -> list[str]:
    problem, decision = moment.problem, moment.decision
    if not snapshot.path:
        if snapshot.restarted:
            kept = f", keeping only the best solution, {number(snapshot.best.objective)}" if snapshot.best else ""
            return [f"The last tree closed without a proof, so the search restarts from an empty one{kept}."]
        return ["The tree is still empty, so there is nothing to choose: selection stops at the root."]
    sentences = [explain_decision(problem, moment.search.settings, decision)] if decision else []
    if moment.is_partial:
        return sentences

    depth = len(snapshot.values)
    last = node_name(problem, depth, snapshot.values[-1] if depth else None)
    if len(snapshot.path) == depth:
        if decision and decision.depth < depth - 1:
            sentences.append(f"The walk ends {counted(depth, 'level')} down, at the untried {last}.")
    elif moment.tree.children(node := moment.tree.node(snapshot.path[-1])):
        assert snapshot.best is not None
        sentences.append(
            f"Selection stops at {last}, whose bound, {number(node.bound)}, "
            f"no longer beats the best, {number(snapshot.best.objective)}."
        )
    else:
        sentences.append(f"The walk ends at {last}, where nothing is left to decide.")
    return sentences


def promise(problem: Problem, bound: Number | None) -> str:
    """What a bound says."""
    return "no solution lies below" if bound is None else wording_of(problem).promise(number(bound))


def why_pruned(problem: Problem, bound: Number | None, best: Number | None) -> str:
    if bound is None:
        return promise(problem, bound)
    return f"{promise(problem, bound)}, and a {wording_of(problem).solution_noun} of {number(best)} is known"


def why_merged(moment: Moment, closure: Closure) -> str:
    way = moment.tree.address(moment.tree.node(closure.twin or 0))
    return f"its twin “{words.path_name(moment.problem, way)}” {closure.detail}"


def _expansion(moment: Moment, snapshot: Snapshot) -> list[str]:
    problem, depth = moment.problem, len(snapshot.values)
    name = words.capitalised(node_name(problem, depth, snapshot.values[-1] if depth else None))
    if pruned := next((closure for closure in snapshot.closed if closure.reason is Reason.PRUNED), None):
        verb = "is added and pruned at once" if snapshot.expansion else "is pruned"
        sentences = [f"{name} {verb}: {why_pruned(problem, pruned.bound, pruned.best)}."]
        if moment.leads_to_best(snapshot.values):
            sentences.append(
                f"That {wording_of(problem).solution_noun} lies in this very branch (★), and stays the best."
            )
        return sentences
    if merged := next((closure for closure in snapshot.closed if closure.reason is Reason.MERGED), None):
        return [
            f"{name} is added and merged at once: {why_merged(moment, merged)}. Searching both would be double work."
        ]
    if snapshot.expansion is None:
        return [f"{name} is a leaf that is already in the tree, so nothing is added."]

    bound, best = snapshot.expansion.bound, snapshot.best
    sentences = [f"{name} joins the tree." if bound is None else f"{name} joins the tree: {promise(problem, bound)}."]
    if bound is not None and best and (bound <= best.objective if problem.maximise else bound >= best.objective):
        sentences.append(f"That cannot beat {number(best.objective)}, but pruning is off.")
    children = moment.tree.children(moment.tree.node(snapshot.expansion.node))
    if removed := [closure for closure in snapshot.closed if closure.reason is Reason.DOMINATED]:
        values = [closure.value or 0 for closure in removed]
        sentences.append(wording_of(problem).reduction(depth, values, removed[0].detail or ""))
    elif problem.is_game:
        sentences.append(f"It has {counted(len(children), 'untried move')}." if children else "The game is over there.")
    else:
        sentences.append(wording_of(problem).domain_note(depth, [child.value or 0 for child in children]))
    return sentences


def _simulation(moment: Moment, snapshot: Snapshot) -> list[str]:
    problem, rollout, best = moment.problem, snapshot.rollout, snapshot.best
    if rollout is None:
        return [f"No rollout: the node was closed in expansion, so iteration {snapshot.iteration:,} ends here."]
    steps = len(rollout.values) - rollout.depth
    if problem.is_game:
        outcome = _game_outcome(problem, rollout)
        if not steps:
            return [f"The game is already over: {outcome}."]
        return [f"After {counted(steps, f'{_rollout_kind(moment, rollout)} move')}, {outcome}."]

    how = _how_completed(moment, snapshot, rollout)
    if not rollout.feasible:
        return [f"{how}, but it is infeasible: {rollout.violation}.", *_after_infeasible(moment, snapshot, rollout)]
    outcome = f"{how}: {problem.objective_name} {number(rollout.objective)}"
    if rollout.improved:
        return [f"{outcome}, a new best."]
    assert best is not None
    comparison = "equal to" if rollout.objective == best.objective else "worse than"
    return [f"{outcome}, {comparison} the best, {number(best.objective)}."]


def _game_outcome(game: Problem, rollout: Rollout) -> str:
    if rollout.objective == 0.5:
        return "it is a draw"
    if rollout.objective in (0, 1):
        return f"{_winner(game, rollout)} wins"
    return f"{game.players[0]} gets {rounding.rounded(float(rollout.objective or 0), 3)} out of 1"


def _winner(game: Problem, rollout: Rollout) -> str:
    return game.players[rollout.objective != 1]


def _rollout_kind(moment: Moment, rollout: Rollout) -> str:
    settings = moment.search.settings
    if not settings.heuristic:
        return "random"
    return "randomised greedy" if settings.randomised and rollout.depth else "greedy"


def _how_completed(moment: Moment, snapshot: Snapshot, rollout: Rollout) -> str:
    problem, steps = moment.problem, len(rollout.values) - rollout.depth
    if not steps and not moment.tree.child_count(moment.tree.node(snapshot.path[-1])):
        return "The solution is already complete" if problem.is_fixed else "No move is left to make"
    kind, noun = _rollout_kind(moment, rollout), wording_of(problem).variable_noun
    if rollout.from_table:
        lead = (
            f"A {kind} rollout decides {counted(steps - rollout.from_table, noun)}, and the"
            if steps > rollout.from_table
            else "The"
        )
        return f"{lead} endgame table, which beats greedy here, decides the last {counted(rollout.from_table, noun)}"
    if not problem.is_fixed:
        return f"A {kind} rollout makes {counted(steps, 'move') if steps else 'no move'}"
    if len(rollout.values) < problem.variables:
        return f"A {kind} rollout decides {counted(steps, noun) if steps else f'no {noun}'}"
    if steps == 1:
        return f"A {kind} rollout decides the last {noun}"
    return f"A {kind} rollout decides {'the last' if rollout.depth else 'all'} {counted(steps, noun)}"


def _after_infeasible(moment: Moment, snapshot: Snapshot, rollout: Rollout) -> list[str]:
    is_closed = any(closure.reason is Reason.INFEASIBLE for closure in snapshot.closed)
    if rollout.stand_in is None:
        return [f"It does not count, and {'its node is closed' if is_closed else 'the root stays open'}."]
    problem = moment.problem
    if rollout.stand_in.relaxed:
        worth = f"Its {problem.objective_name}, {number(rollout.result)}, counts all the same"
    elif rollout.result is None:
        worth = "It counts as a visit, with no result yet to average"
    else:
        worth = f"It counts as the worst result so far, {number(rollout.result)}"
    noun = wording_of(problem).solution_noun
    sentences = [f"{worth}, but the {noun} cannot be kept."]
    if moment.search.settings.relaxation and not rollout.stand_in.relaxed:
        sentences.append(f"The search still has no {noun}, so it steers away from nodes that cannot give one.")
    if is_closed:
        sentences.append("The node itself is infeasible, so it closes.")
    return sentences


def _backpropagation(moment: Moment, snapshot: Snapshot) -> list[str]:
    rollout = snapshot.rollout
    if rollout and rollout.counts:
        sentences = _counting(moment, snapshot, rollout)
    else:
        cause = "its rollout was infeasible" if rollout else "the node was closed before a rollout"
        sentences = [f"Nothing is counted in iteration {snapshot.iteration:,}: {cause}.", missing_visits(moment)]
    return [*sentences, _beam(moment, snapshot), _lost_optimum(moment)]


def _counting(moment: Moment, snapshot: Snapshot, rollout: Rollout) -> list[str]:
    problem, root, nodes = moment.problem, snapshot.backpropagation[0], len(snapshot.backpropagation)
    reach = "the root" if nodes == 1 else f"the {nodes:,} nodes on the path"
    if rollout.result is None:
        return [f"A visit is counted in {reach}. No node has an average until a rollout gives a result."]
    before, after = words.average_texts(problem, 0, [root.average_before, root.average_after])
    change = f"stays at {after}" if before == after else f"goes from {before} to {after}"
    if root.average_before is None:
        change = f"starts at {after}"

    if problem.is_game:
        if rollout.objective == 0.5:
            counting = f"The draw is counted in {reach}, as ½."
        elif rollout.objective not in (0, 1):
            first, second = problem.players
            own, others = rounding.rounded(float(rollout.result), 3), rounding.rounded(1 - float(rollout.result), 3)
            counting = f"The result is counted in {reach}: {own} where {first} moved last, {others} where {second} did."
        else:
            winner = _winner(problem, rollout)
            counting = f"{winner}'s win is counted in {reach}: 1 where {winner} moved last, else 0."
        return [counting, f"The root's win rate, which is {problem.players[1]}'s, {change}."]
    what = "The result"
    if rollout.stand_in:
        what = f"The relaxed {problem.objective_name}" if rollout.stand_in.relaxed else "The worst result so far"
    sentences = [f"{what}, {number(rollout.result)}, is counted in {reach}.", f"The root's average {change}."]
    if root.visits_before and root.average_before is None:
        sentences.append(f"As the first result, it also stands for the {counted(root.visits_before, 'earlier visit')}.")
    return sentences


def _beam(moment: Moment, snapshot: Snapshot) -> str:
    cut = snapshot.beam_cut
    discarded = [closure for closure in snapshot.closed if closure.reason is Reason.BEAM_DISCARDED]
    if cut is None and not discarded:
        return _waiting_beam(moment, snapshot)
    if cut is None:
        return "This round's time is up, so the beam discards the whole tree."
    nodes, kept = len(discarded) - cut.untried_discarded, min(cut.width, len(cut.ranked))
    is_sparing = len(cut.ranked) - nodes > kept or cut.untried_kept > cut.width - kept
    where = f"Beam cut at {moment.problem.variable_label(cut.depth - 1)}"
    if not discarded and not is_sparing:
        return f"{where}: all that is open fits the width of {cut.width:,}, so nothing is discarded."

    which = "lowest average" if moment.search.settings.lowest_beam else "best average"
    if cut.ranked[0].average is None:
        which = "earliest start"
    clauses = [f"keeps the node with the {which}" if kept == 1 else f"keeps the {kept:,} nodes with the {which}s"]
    if moment.search.settings.varied_beam and len(cut.ranked) > cut.width > 1:
        clauses = [f"keeps the first {kept - kept // 2:,} by {which}, and {kept // 2:,} spread evenly over the rest"]
    if is_sparing:
        clauses.append("spares the way to the best solution")
    counts = ((nodes, "node"), (cut.untried_discarded, "untried value"))
    clauses.append(f"discards {listed([counted(count, noun) for count, noun in counts if count]) or 'nothing'}")
    return f"{where}: width {cut.width:,} {listed(clauses)}."


def _waiting_beam(moment: Moment, snapshot: Snapshot) -> str:
    """Said once for each tree."""
    start = moment.tree.beam_start()
    if len(snapshot.path) > 1 or start is None or moment.result.end or not snapshot.expansion:
        return ""
    until = (
        f"for {rounding.percent(start / CLOCK_TICKS)} of the time"
        if moment.search.settings.seconds
        else f"until iteration {start:,}"
    )
    return f"The problem is small, so the beam waits {until}: a tree that closes before then has lost nothing to it."


def discards_optimum(moment: Moment) -> bool:
    """Whether the beam has just cut the way to the known optimal solution, before the search matched it."""
    snapshot, optimum = moment.snapshot, moment.optimum
    if snapshot is None or optimum is None or (snapshot.best and snapshot.best.objective == optimum.objective):
        return False
    if not optimum.values:  # only declared, so that the way to it is not known
        return False
    way = moment.tree.follow(optimum.values)
    steps = {(None, None), *zip(way, optimum.values, strict=False)}
    return any(c.reason is Reason.BEAM_DISCARDED and (c.parent, c.value) in steps for c in snapshot.closed)


def _lost_optimum(moment: Moment) -> str:
    if moment.optimum is None or not discards_optimum(moment):
        return ""
    return f"That discards the way to the known optimal solution, {number(moment.optimum.objective)}."


def _cascade(snapshot: Snapshot) -> str:
    closed = [c for c in snapshot.closed if c.reason is Reason.EXHAUSTED and c.phase is snapshot.phase]
    if not closed:
        return ""
    has_root = any(closure.parent is None for closure in closed)
    if len(closed) == 1:
        return f"That leaves {'the root' if has_root else 'one node'} without an open child, so it closes."
    ending = ", the root included." if has_root else "."
    return f"That leaves {len(closed):,} nodes without an open child, so they close{ending}"
