"""What just happened and why, in the run's own numbers."""

from ..problems.quantities import counted
from ..search.problem import Number, Problem
from ..search.settings import Settings
from ..search.snapshot import Candidate, Decision, Phase, Reason, Snapshot
from . import words
from .moment import Moment
from .words import average_text, node_name, number, score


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
    goal = {
        "cranes": "Give each bay to a crane so that the ship is finished as early as possible.",
        "knapsack": "Pack the items with the most profit that fit.",
        "tictactoe": "Find the best move by playing many random games.",
    }.get(problem.kind, f"Find the {'highest' if problem.maximise else 'lowest'} {problem.objective_name}.")
    return f"{words.capitalised(problem.size_label())}. {goal}"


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
    elif moment.tree.children(moment.tree.node(snapshot.path[-1])):
        sentences.append(f"Selection stops at {last}, because a better solution has turned up since its last visit.")
    else:
        sentences.append(f"The walk ends at {last}, where nothing is left to decide.")
    return sentences


def explain_decision(problem: Problem, settings: Settings, decision: Decision) -> str:
    chosen, count = decision.chosen, len(decision.candidates)
    visited = sorted((c for c in decision.candidates if c.visits), key=lambda c: (-(c.score or 0), c.value))
    name = node_name(problem, decision.depth + 1, chosen.value)
    if decision.steered:
        return f"You chose {name} by hand; the search gave it a chance of {words.percent(chosen.probability)}."
    if count == 1:
        return f"{words.capitalised(name)} is the only open child, so there is no choice."
    if not chosen.visits:
        untried = count - len(visited)
        share = (
            f"{'Both' if count == 2 else f'All {count}'} open children are"
            if not visited
            else f"{untried} of {count} open children {'is' if untried == 1 else 'are'}"
        )
        return f"{share} untried, and the random draw fell on {name} (chance {words.percent(chosen.probability)})."
    if len(visited) == 1:
        return (
            f"The draw passed over the untried children (chance {words.percent(chosen.probability)}), "
            f"which leaves {name}."
        )

    rival = visited[1]
    # A bare number would not read as a name.
    other = rival.label if rival.label[:1].isalpha() else node_name(problem, decision.depth + 1, rival.value)
    against = f"{score(rival.score)} for {other}"
    if rival.score == chosen.score:
        return f"{words.capitalised(name)} and {other} tie at {score(chosen.score)}, and the first of equals wins."
    if settings.policy == "ocba":
        return (
            f"{words.capitalised(name)} is owed the most visits: {score(chosen.exploitation)} due, "
            f"{chosen.visits:,} had."
        )
    terms = added_up(chosen)
    return f"{words.capitalised(name)} scores {terms}, against {against}: {_why_it_won(problem, chosen, visited)}."


def added_up(candidate: Candidate) -> str:
    """A score's two terms and their sum, with ≈ where rounding would make the sum look wrong."""
    first, second, total = (
        round(term or 0, 2) for term in (candidate.exploitation, candidate.exploration, candidate.score)
    )
    sign = "=" if abs(first + second - total) < 0.005 else "≈"
    return f"{score(candidate.exploitation)} + {score(candidate.exploration)} {sign} {score(candidate.score)}"


def _why_it_won(problem: Problem, chosen: Candidate, visited: list[Candidate]) -> str:
    average = words.average_name(problem)
    if any(other.average == chosen.average and other.visits > chosen.visits for other in visited):
        return f"at an equal {average}, it has had fewer visits"
    if chosen.rank == len(visited):
        tied = sum(other.average == chosen.average for other in visited) > 1
        return f"of equal {average}s, the first ranks higher" if tied else f"its {average} is the best"
    return f"its {average} is not the best, but it has had only {counted(chosen.visits, 'visit')}"


def promise(problem: Problem, bound: Number | None) -> str:
    """What a bound says."""
    if bound is None:
        return "no solution lies below"
    if problem.kind == "cranes":
        return f"nothing below can finish before {number(bound)}"
    if problem.kind == "knapsack":
        return f"nothing below can earn more than {number(bound)}"
    return f"nothing below can be {'higher' if problem.maximise else 'lower'} than {number(bound)}"


def why_pruned(problem: Problem, bound: Number | None, best: Number | None) -> str:
    noun = {"cranes": "schedule", "knapsack": "packing"}.get(problem.kind, "solution")
    known = f", and a {noun} of {number(best)} is known" if best is not None and bound is not None else ""
    return promise(problem, bound) + known


def _expansion(moment: Moment, snapshot: Snapshot) -> list[str]:
    problem, depth = moment.problem, len(snapshot.values)
    name = node_name(problem, depth, snapshot.values[-1] if depth else None)
    if pruned := next((closure for closure in snapshot.closed if closure.reason is Reason.PRUNED), None):
        verb = "is added and pruned at once" if snapshot.expansion else "is pruned"
        return [f"{words.capitalised(name)} {verb}: {why_pruned(problem, pruned.bound, pruned.best)}."]
    if snapshot.expansion is None:
        return [f"{words.capitalised(name)} is a leaf that is already in the tree, so nothing is added."]

    bound = snapshot.expansion.bound
    sentences = [
        f"{words.capitalised(name)} joins the tree" + (f": {promise(problem, bound)}." if bound is not None else ".")
    ]
    if bound is not None and snapshot.best and not moment.search.settings.pruning:
        hopeless = bound <= snapshot.best.objective if problem.maximise else bound >= snapshot.best.objective
        sentences.append(f"That cannot beat {number(snapshot.best.objective)}, but pruning is off." * hopeless)
    if removed := [closure for closure in snapshot.closed if closure.reason is Reason.DOMINATED]:
        labels = words.listed([problem.value_label(depth, closure.value or 0) for closure in removed], 3)
        if problem.kind == "knapsack":
            sentences.append(
                f"Next is {problem.variable_label(depth)}, and domain reduction rules out taking it: "
                f"{removed[0].detail}."
            )
        else:
            example = ":" if len(removed) == 1 else ". For example,"
            sentences.append(
                f"For {problem.variable_label(depth)}, domain reduction removes {labels}{example} {removed[0].detail}."
            )
    elif problem.is_game:
        moves = len(moment.tree.children(moment.tree.node(snapshot.expansion.node)))
        sentences.append(f"It has {counted(moves, 'untried move')}." if moves else "The game is over there.")
    return sentences


def _simulation(moment: Moment, snapshot: Snapshot) -> list[str]:
    problem, rollout, settings = moment.problem, snapshot.rollout, moment.search.settings
    if rollout is None:
        return [
            (
                "No rollout: the node was closed in expansion, "
                f"so iteration {snapshot.iteration:,} has nothing more to try."
            )
        ]
    steps = len(rollout.values) - rollout.depth
    if problem.is_game:
        mover, other = problem.variable_label(0)[0], problem.variable_label(1)[0]
        outcome = {1: f"{mover} wins", 0: f"{other} wins"}.get(rollout.objective, "it is a draw")  # type: ignore[arg-type]
        return [
            f"After {counted(steps, 'random move')}, {outcome}." if steps else f"The game is already over: {outcome}."
        ]

    noun = {"cranes": "bay", "knapsack": "item"}.get(problem.kind, "variable")
    kind = (
        "random"
        if not settings.heuristic
        else "randomised greedy"
        if settings.randomised and rollout.depth
        else "greedy"
    )
    how = (
        (
            f"A {kind} rollout decides {'the last' if rollout.depth else 'all'} "
            f"{counted(steps, noun) if steps > 1 else noun}"
        )
        if steps
        else "The solution is already complete"
    )
    if not rollout.feasible:
        closed = any(closure.reason is Reason.INFEASIBLE for closure in snapshot.closed)
        return [
            f"{how}, but it is infeasible: {rollout.violation}.",
            "The node is closed." if closed else "The root stays open.",
        ]
    outcome = f"{how}: {problem.objective_name} {number(rollout.objective)}"
    if rollout.improved:
        return [f"{outcome}, a new best."]
    assert snapshot.best is not None
    return [
        (
            f"{outcome}, {'equal to' if rollout.objective == snapshot.best.objective else 'worse than'} the "
            f"best, {number(snapshot.best.objective)}."
        )
    ]


def _backpropagation(moment: Moment, snapshot: Snapshot) -> list[str]:
    problem, rollout = moment.problem, snapshot.rollout
    if rollout is None or not rollout.feasible:
        cause = (
            "the node was closed before a rollout"
            if rollout is None
            else f"an infeasible solution has no {problem.objective_name}"
        )
        sentences = [f"No average changes in iteration {snapshot.iteration:,}: {cause}."]
    else:
        root, nodes = snapshot.backpropagation[0], len(snapshot.backpropagation)
        before, after = (average_text(problem, 0, average) for average in (root.average_before, root.average_after))
        change = (
            f"starts at {after}"
            if not root.visits_before
            else f"stays at {after}"
            if before == after
            else f"goes from {before} to {after}"
        )
        reach = "the root" if nodes == 1 else f"the {nodes:,} nodes on the path"
        mine = " A win counts 1 for the player who moved into a node, a draw ½." * problem.is_game
        sentences = [
            (
                f"The result, {number(rollout.objective)}, "
                f"is counted in {reach}.{mine} The root's {words.average_name(problem)} {change}."
            )
        ]
    return [*sentences, _beam(moment, snapshot), _lost_optimum(moment)]


def _beam(moment: Moment, snapshot: Snapshot) -> str:
    cut = snapshot.beam_cut
    discarded = [closure for closure in snapshot.closed if closure.reason is Reason.BEAM_DISCARDED]
    if cut is None:
        return "This round's time is up, so the beam discards the whole tree." if discarded else ""
    where = f"Beam cut at {moment.problem.variable_label(cut.depth - 1)}"
    if not discarded:
        return f"{where}: all that is open fits the width of {cut.width:,}, so nothing is discarded."
    nodes = len(discarded) - cut.untried_discarded
    lost = [counted(nodes, "node")] * bool(nodes) + [counted(cut.untried_discarded, "untried value")] * bool(
        cut.untried_discarded
    )
    kept = len(cut.ranked) - nodes
    return (
        f"{where}: width {cut.width:,} keeps {counted(kept, 'node')} with the best average{'s' * (kept > 1)} "
        f"and discards {words.listed(lost)}."
    )


def discards_optimum(moment: Moment) -> bool:
    """Whether the beam has just cut the way to the known optimal solution, before the search matched it."""
    snapshot, optimum = moment.snapshot, moment.optimum
    if snapshot is None or optimum is None or (snapshot.best and snapshot.best.objective == optimum.objective):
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
    root = ", the root included" * any(closure.parent is None for closure in closed)
    if len(closed) == 1:
        return f"That leaves {'the root' if root else 'one node'} without an open child, so it closes too."
    return f"That leaves {len(closed):,} nodes without an open child, so they close too{root}."
