"""What just happened and why, in the run's own numbers."""

from ... import rounding
from ...quantities import Number, counted, listed, number
from ...registry.kind import wording_of
from ...search.problem import Problem
from ...search.snapshot import BeamCut, Closure, Phase, Reason, Rollout, Snapshot
from ...search.storage import CLOCK_TICKS
from ..moment import Moment
from . import words
from .choices import explain_decision
from .visits import missing_visits
from .words import DRAW, LOSS, WIN


def narrate(moment: Moment) -> str:
    snapshot = moment.snapshot
    if snapshot is None:
        return opening(moment.problem, estimates=moment.search.settings.estimate)
    tell = {
        Phase.SELECTION: _selection,
        Phase.EXPANSION: _expansion,
        Phase.SIMULATION: _simulation,
        Phase.BACKPROPAGATION: _backpropagation,
    }[snapshot.phase]
    return words.sentences([*tell(moment, snapshot), _cascade(snapshot)])


def opening(problem: Problem, *, estimates: bool = False) -> str:
    goal = "Find the best move by estimating many positions." if estimates else wording_of(problem).goal()
    return f"{words.capitalised(problem.size_label())}. {goal}"


def closures(snapshot: Snapshot, reason: Reason) -> list[Closure]:
    """What this iteration has closed for this reason so far."""
    return [closure for closure in snapshot.closed if closure.reason is reason]


def _selection(moment: Moment, snapshot: Snapshot) -> list[str]:
    if not snapshot.path:
        return [_empty_tree(snapshot)]
    sentences = []
    if moment.decision:
        sentences.append(explain_decision(moment.problem, moment.search.settings, moment.decision))
    if not moment.is_partial:
        sentences.append(_end_of_walk(moment, snapshot))
    return sentences


def _empty_tree(snapshot: Snapshot) -> str:
    if not snapshot.restarted:
        return "The tree is still empty, so there is nothing to choose: selection stops at the root."
    kept = f", keeping only the best solution, {number(snapshot.best.objective)}" if snapshot.best else ""
    return f"The last tree closed without a proof, so the search restarts from an empty one{kept}."


def _end_of_walk(moment: Moment, snapshot: Snapshot) -> str:
    depth = len(snapshot.values)
    last = words.reached_name(moment.problem, snapshot)
    # The path has the root and a node for each value, unless the last value has no node yet.
    is_untried = len(snapshot.path) == depth
    if is_untried:
        is_told_already = moment.decision is None or moment.decision.depth == depth - 1
        if is_told_already:
            return ""
        return f"The walk ends {counted(depth, 'level')} down, at the untried {last}."

    node = moment.tree.node(snapshot.path[-1])
    if not moment.tree.children(node):
        return f"The walk ends at {last}, where nothing is left to decide."
    assert snapshot.best is not None
    return (
        f"Selection stops at {last}, whose bound, {number(node.bound)}, "
        f"no longer beats the best, {number(snapshot.best.objective)}."
    )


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
    name = words.capitalised(words.reached_name(moment.problem, snapshot))
    if pruned := closures(snapshot, Reason.PRUNED):
        return _pruning(moment, snapshot, name, pruned[0])
    if merged := closures(snapshot, Reason.MERGED):
        why = why_merged(moment, merged[0])
        return [f"{name} is added and merged at once: {why}. Searching both would be double work."]
    if snapshot.expansion is None:
        return [f"{name} is a leaf that is already in the tree, so nothing is added."]
    return [
        *_joining(moment.problem, snapshot, name, snapshot.expansion.bound),
        _children_of_new(moment, snapshot, snapshot.expansion.node),
    ]


def _pruning(moment: Moment, snapshot: Snapshot, name: str, pruned: Closure) -> list[str]:
    verb = "is added and pruned at once" if snapshot.expansion else "is pruned"
    sentences = [f"{name} {verb}: {why_pruned(moment.problem, pruned.bound, pruned.best)}."]
    if moment.leads_to_best(snapshot.values):
        noun = wording_of(moment.problem).solution_noun
        sentences.append(f"That {noun} lies in this very branch (★), and stays the best.")
    return sentences


def _joining(problem: Problem, snapshot: Snapshot, name: str, bound: Number | None) -> list[str]:
    if bound is None:
        return [f"{name} joins the tree."]
    sentences = [f"{name} joins the tree: {promise(problem, bound)}."]
    if snapshot.best:
        best = snapshot.best.objective
        can_beat_best = bound > best if problem.maximise else bound < best
        if not can_beat_best:
            sentences.append(f"That cannot beat {number(best)}, but pruning is off.")
    return sentences


def _children_of_new(moment: Moment, snapshot: Snapshot, new_node: int) -> str:
    wording = wording_of(moment.problem)
    depth = len(snapshot.values)
    if removed := closures(snapshot, Reason.DOMINATED):
        values = [closure.value or 0 for closure in removed]
        return wording.reduction(depth, values, removed[0].detail or "")
    children = moment.tree.children(moment.tree.node(new_node))
    if not moment.problem.is_game:
        return wording.domain_note(depth, [child.value or 0 for child in children])
    if children:
        return f"It has {counted(len(children), 'untried move')}."
    return "The game is over there."


def _simulation(moment: Moment, snapshot: Snapshot) -> list[str]:
    problem = moment.problem
    rollout = snapshot.rollout
    if rollout is None:
        return [f"No rollout: the node was closed in expansion, so iteration {snapshot.iteration:,} ends here."]
    if rollout.estimated:
        guess = f"{problem.players[0]}'s result at {words.points(rollout.objective)} out of 1"
        return [f"No game is played out: an estimate puts {guess}.", problem.about_estimate(rollout.values)]
    steps = len(rollout.values) - rollout.depth
    if problem.is_game:
        outcome = _game_outcome(problem, rollout)
        if not steps:
            return [f"The game is already over: {outcome}."]
        moves = counted(steps, f"{_rollout_kind(moment, rollout)} move")
        return [f"After {moves}, {outcome}."]

    how = _how_completed(moment, snapshot, rollout)
    if not rollout.feasible:
        return [f"{how}, but it is infeasible: {rollout.violation}.", *_after_infeasible(moment, snapshot, rollout)]
    outcome = f"{how}: {problem.objective_name} {number(rollout.objective)}"
    if rollout.improved:
        return [f"{outcome}, a new best."]
    assert snapshot.best is not None
    best = snapshot.best.objective
    comparison = "equal to" if rollout.objective == best else "worse than"
    return [f"{outcome}, {comparison} the best, {number(best)}."]


def _game_outcome(game: Problem, rollout: Rollout) -> str:
    if rollout.objective == DRAW:
        return "it is a draw"
    if rollout.objective in (LOSS, WIN):
        return f"{words.winner(game, rollout.objective)} wins"
    return f"{game.players[0]} gets {words.points(rollout.objective)} out of 1"


def _rollout_kind(moment: Moment, rollout: Rollout) -> str:
    settings = moment.search.settings
    if not settings.heuristic:
        return "random"
    return "randomised greedy" if settings.randomised and rollout.depth else "greedy"


def _how_completed(moment: Moment, snapshot: Snapshot, rollout: Rollout) -> str:
    problem = moment.problem
    steps = len(rollout.values) - rollout.depth
    start = moment.tree.node(snapshot.path[-1])
    if steps == 0 and moment.tree.child_count(start) == 0:
        return "The solution is already complete" if problem.is_fixed else "No move is left to make"

    subject = f"A {_rollout_kind(moment, rollout)} rollout"
    noun = wording_of(problem).variable_noun
    if rollout.from_table:
        by_table = f"endgame table, which beats greedy here, decides the last {counted(rollout.from_table, noun)}"
        if steps > rollout.from_table:
            return f"{subject} decides {counted(steps - rollout.from_table, noun)}, and the {by_table}"
        return f"The {by_table}"
    if not problem.is_fixed:
        return f"{subject} makes {_counted_or_no(steps, 'move')}"
    is_stuck = len(rollout.values) < problem.variables
    if is_stuck:
        return f"{subject} decides {_counted_or_no(steps, noun)}"
    if steps == 1:
        return f"{subject} decides the last {noun}"
    which = "the last" if rollout.depth else "all"
    return f"{subject} decides {which} {counted(steps, noun)}"


def _counted_or_no(count: int, noun: str) -> str:
    return counted(count, noun) if count else f"no {noun}"


def _after_infeasible(moment: Moment, snapshot: Snapshot, rollout: Rollout) -> list[str]:
    is_closed = bool(closures(snapshot, Reason.INFEASIBLE))
    if rollout.stand_in is None:
        consequence = "its node is closed" if is_closed else "the root stays open"
        return [f"It does not count, and {consequence}."]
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
    problem = moment.problem
    root = snapshot.backpropagation[0]
    nodes = len(snapshot.backpropagation)
    reach = "the root" if nodes == 1 else f"the {nodes:,} nodes on the path"
    if rollout.result is None:
        return [f"A visit is counted in {reach}. No node has an average until a rollout gives a result."]

    before, after = words.average_texts(problem, 0, [root.average_before, root.average_after])
    if root.average_before is None:
        change = f"starts at {after}"
    elif before == after:
        change = f"stays at {after}"
    else:
        change = f"goes from {before} to {after}"

    if problem.is_game:
        counting = _counting_a_game(problem, rollout, reach)
        return [counting, f"The root's win rate, which is {problem.players[1]}'s, {change}."]
    if rollout.stand_in is None:
        what = "The result"
    elif rollout.stand_in.relaxed:
        what = f"The relaxed {problem.objective_name}"
    else:
        what = "The worst result so far"
    sentences = [f"{what}, {number(rollout.result)}, is counted in {reach}.", f"The root's average {change}."]
    if root.visits_before and root.average_before is None:
        sentences.append(f"As the first result, it also stands for the {counted(root.visits_before, 'earlier visit')}.")
    return sentences


def _counting_a_game(game: Problem, rollout: Rollout, reach: str) -> str:
    result = rollout.result or 0
    if result == DRAW and not rollout.estimated:
        return f"The draw is counted in {reach}, as ½."
    if result in (LOSS, WIN) and not rollout.estimated:
        winner = words.winner(game, result)
        return f"{winner}'s win is counted in {reach}: 1 where {winner} moved last, else 0."
    first, second = game.players
    firsts = words.points(result)
    seconds = words.points(1 - float(result))
    what = "estimate" if rollout.estimated else "result"
    return f"The {what} is counted in {reach}: {firsts} where {first} moved last, {seconds} where {second} did."


def _beam(moment: Moment, snapshot: Snapshot) -> str:
    discarded = len(closures(snapshot, Reason.BEAM_DISCARDED))
    if snapshot.beam_cut:
        return _beam_cut(moment, snapshot.beam_cut, discarded)
    if discarded:
        return "This round's time is up, so the beam discards the whole tree."
    return _waiting_beam(moment, snapshot)


def _beam_cut(moment: Moment, cut: BeamCut, discarded: int) -> str:
    """`discarded` counts both nodes and untried values."""
    where = f"Beam cut at {moment.problem.variable_label(cut.depth - 1)}"
    nodes_discarded = discarded - cut.untried_discarded
    nodes_left = len(cut.ranked) - nodes_discarded
    # Nodes take the beam's places first. Whatever survives without a place was spared.
    nodes_placed = min(cut.width, len(cut.ranked))
    places_for_untried = cut.width - nodes_placed
    is_sparing = nodes_left > nodes_placed or cut.untried_kept > places_for_untried
    if not discarded and not is_sparing:
        return f"{where}: all that is open fits the width of {cut.width:,}, so nothing is discarded."

    clauses = [_beam_keeps(moment, cut, nodes_placed)]
    if is_sparing:
        clauses.append("spares the way to the best solution")
    losses = []
    if nodes_discarded:
        losses.append(counted(nodes_discarded, "node"))
    if cut.untried_discarded:
        losses.append(counted(cut.untried_discarded, "untried value"))
    clauses.append(f"discards {listed(losses)}" if losses else "discards nothing")
    return f"{where}: width {cut.width:,} {listed(clauses)}."


def _beam_keeps(moment: Moment, cut: BeamCut, kept: int) -> str:
    settings = moment.search.settings
    if cut.ranked[0].average is None:
        merit = "earliest start"
    elif settings.lowest_beam:
        merit = "lowest average"
    else:
        merit = "best average"

    if settings.varied_beam and 1 < cut.width < len(cut.ranked):
        spread = kept // 2
        return f"keeps the first {kept - spread:,} by {merit}, and {spread:,} spread evenly over the rest"
    if kept == 1:
        return f"keeps the node with the {merit}"
    return f"keeps the {kept:,} nodes with the {merit}s"


def _waiting_beam(moment: Moment, snapshot: Snapshot) -> str:
    """Said once for each tree."""
    start = moment.tree.beam_start()
    has_added_root = snapshot.expansion is not None and len(snapshot.path) == 1
    if not has_added_root or start is None or moment.result.end:
        return ""
    if moment.search.settings.seconds:
        until = f"for {rounding.percent(start / CLOCK_TICKS)} of the time"
    else:
        until = f"until iteration {start:,}"
    return f"The problem is small, so the beam waits {until}: a tree that closes before then has lost nothing to it."


def discards_optimum(moment: Moment) -> bool:
    """Whether the beam has just cut the way to the known optimal solution, before the search matched it."""
    snapshot = moment.snapshot
    optimum = moment.optimum
    if snapshot is None or optimum is None:
        return False
    if snapshot.best and snapshot.best.objective == optimum.objective:
        return False
    if not optimum.values:  # only declared, so that the way to it is not known
        return False
    # A closure names its node by the parent's number and the value. The root has neither.
    parents = moment.tree.follow(optimum.values)
    root = (None, None)
    way = {root, *zip(parents, optimum.values, strict=False)}
    return any((closure.parent, closure.value) in way for closure in closures(snapshot, Reason.BEAM_DISCARDED))


def _lost_optimum(moment: Moment) -> str:
    if moment.optimum is None or not discards_optimum(moment):
        return ""
    return f"That discards the way to the known optimal solution, {number(moment.optimum.objective)}."


def _cascade(snapshot: Snapshot) -> str:
    closed = [closure for closure in closures(snapshot, Reason.EXHAUSTED) if closure.phase is snapshot.phase]
    leaves = [f"The leaf closes: {closure.detail}." for closure in closed if closure.detail]
    parents = [closure for closure in closed if not closure.detail]
    return words.sentences([*leaves, _childless(parents)])


def _childless(closed: list[Closure]) -> str:
    if not closed:
        return ""
    has_root = any(closure.parent is None for closure in closed)
    if len(closed) == 1:
        which = "the root" if has_root else "one node"
        return f"That leaves {which} without an open child, so it closes."
    ending = ", the root included." if has_root else "."
    return f"That leaves {len(closed):,} nodes without an open child, so they close{ending}"
