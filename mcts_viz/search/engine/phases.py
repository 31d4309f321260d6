"""The main loop of the search, and its four phases. Start reading here.

A solution is a list of decisions: a *value* for each variable, in a fixed order. Values are numbered from 0: in a
knapsack, 0 leaves an item and 1 takes it. In a game for two, a value is a move. There are far too many such lists to
try them all. So the search grows a tree of their beginnings, and grows it most where results have been good. A *node*
at depth d is a partial solution with d values. One *iteration* has four phases:

1. Selection walks down from the root, until it picks a child that is not in the tree yet or can go no further.
2. Expansion adds that child. The node where the walk ends is the *node at hand*, `progress.node`.
3. Simulation finishes that node's partial solution quickly, without adding nodes. That is a *rollout*.
4. Backpropagation counts the rollout's result in every node on the way, which guides later selections.

The engine knows only numbers. It asks the problem's *kernel* about the rules, and the kernel keeps one partial solution
in `engine.state`. Nodes store no state: each selection builds it up again from the root. `engine.options` is settled
before the search, and `engine.progress` changes as it runs. `arrays.py` lists their fields.

More words:

- *Cost*: the objective, negated if the problem maximises, so that lower is always better. `progress.best` is the cost
  of the best solution so far, or `options.worst` while there is none.
- *Bound*: a cost that no solution below a node can beat.
- *Domain*: the values that a node's children may take. *Reducing* it removes the *dominated* values: those for which
  another value is sure to do at least as well.
- *Feasible*: a solution that meets every constraint. A problem's *relaxation* is an easier version of it, without some
  of the constraints. Its solutions cannot be used, but their results may still show where the good ones are.
- *Broken*: a partial solution that breaks a constraint already. It is also *hopeless* if the relaxation keeps that
  constraint too. Only then is it certain that dropping it loses nothing. Cranes that stand too close are merely broken:
  domain reduction may have removed a feasible schedule because this one does as well in the relaxation.
- *Open* and *closed*: selection only enters open nodes. A node is closed when the search has no more use for it, and so
  is a parent with neither an open child nor an untried value. A closed root ends the search, or restarts it.
- *Beam*: from time to time, all but the best few nodes at one depth are closed. See `narrowing/beam.py`.
- *Dropped on a guess*: closed though it might have held a better solution, as the beam's nodes are. `progress.dropped`
  keeps the best bound among those, and the best solution is only proven optimal if it is at least that good.
- *Events*: what has happened in this iteration so far, a bit for each. Later phases and the explorer read them.

Two things shape the code. Numba compiles it, so all state lives in the arrays of `engine`, and a node is a row number.
And the explorer may pause after any phase, so phases hand things on through `engine.progress`, not by return values.
"""

from .advice import fetch_estimate, fetch_priors
from .arrays import Engine, Progress
from .codes import (
    ALLOWED,
    BUDGET_SPENT,
    BY_BEAM,
    BY_BOUND,
    BY_DOMINANCE,
    BY_EXHAUSTION,
    BY_INFEASIBILITY,
    BY_MERGING,
    DOMINATED,
    ESTIMATED,
    EXPANDED,
    EXPANSION,
    FORGIVEN,
    IMPROVED,
    INFEASIBLE,
    MERGED,
    NO_DEPTH,
    NO_EVENTS,
    NO_NODE,
    NO_VALUE,
    NOT_IN_DOMAIN,
    NOT_IN_RELAXATION,
    OPEN,
    OUT_OF_MEMORY,
    PHASES,
    PRUNED,
    RELAXED,
    RESTARTED,
    ROOT,
    ROOT_CLOSED,
    RUNNING,
    SELECTION,
    SIMULATED,
    SIMULATION,
    UNTRIED,
)
from .compiling.jit import jitable
from .kernel import Kernel
from .marks import set_mark
from .narrowing.beam import cut_if_due
from .narrowing.twins import forget_twins, has_twin
from .random import random_below
from .selection import choose_child
from .tree import add_node, close, cost_of, happened, is_proven, mean_cost, node_limit, note_event, note_possible_loss

# After this many rollouts without any feasible solution, broken nodes no longer get their relaxed results.
PATIENCE = 100
# The history counts closed nodes and dominated values in 32 bits, so its count starts again from 0 here.
_CLOSURES_WRAP_AT = 2**31


def advance(engine: Engine, kernel: Kernel, until: int) -> None:
    """Run phases until the search ends, or until `progress.position`, the number of phases done, reaches `until`.

    This is the function that is compiled. Those marked `@jitable` become part of it.
    """
    progress = engine.progress
    while progress.position < until and progress.end == RUNNING:
        phase = progress.position % PHASES
        if phase == SELECTION:
            restart_if_closed(engine)
            if progress.nodes >= len(engine.nodes):
                return  # the arrays are full, so the caller must enlarge them and call again
            set_mark(engine)  # if a user's code raises in this iteration, the runner undoes it back to here
            begin_iteration(engine)
            select(engine, kernel)
        elif phase == EXPANSION:
            expand(engine, kernel)
        elif phase == SIMULATION:
            simulate(engine, kernel)
        else:
            backpropagate(engine)
            end_iteration(engine)
        progress.position += 1


# 1. Selection


@jitable
def select(engine: Engine, kernel: Kernel) -> None:
    """Walk down from the root, noting the nodes in `engine.path` and the values in `engine.values`.

    Mostly the walk ends by picking an untried value. That has no node yet, so `progress.node` is left as NO_NODE.
    It can also end on an old node: a complete solution, or one whose bound the best solution has caught up with.
    """
    progress = engine.progress
    kernel.start(engine.state)
    depth = 0
    node = ROOT if progress.nodes > 0 else NO_NODE  # the first iteration has to add the root itself
    while node != NO_NODE:
        engine.path[depth] = node
        is_complete = engine.nodes[node].open_children == 0  # any other node without children would be closed
        if is_complete or can_be_pruned(engine, node):
            break
        value = choose_child(engine, node, depth)  # an open child or an untried value; the formulas are in policies.py
        kernel.apply(engine.state, depth, value)
        engine.values[depth] = value
        depth += 1
        child = int(engine.children[node, value])
        node = NO_NODE if child == UNTRIED else child
    progress.node = node
    progress.depth = depth


@jitable
def can_be_pruned(engine: Engine, node: int) -> bool:
    """Whether its bound shows that nothing below it beats the best solution."""
    return engine.options.pruning and engine.nodes[node].bound >= engine.progress.best


# 2. Expansion


@jitable
def expand(engine: Engine, kernel: Kernel) -> None:
    """Add the node that selection picked, unless it is an old one. Close it at once if the search does not need it."""
    progress = engine.progress
    is_new = progress.node == NO_NODE
    if is_new:
        add_selected_node(engine, kernel)

    if can_be_pruned(engine, progress.node):
        note_event(progress, PRUNED)
        close(engine, progress.node, BY_BOUND)
    elif is_new and engine.options.merging and has_twin(engine, kernel):
        # A twin is another node at this depth in the same state or a better one. A node without one is indexed.
        note_event(progress, MERGED)
        close(engine, progress.node, BY_MERGING)
    elif is_new and not kernel.is_complete(engine.state, progress.depth):
        if engine.options.keeps_priors:
            fetch_priors(engine)
        set_domain(engine, kernel)


@jitable
def add_selected_node(engine: Engine, kernel: Kernel) -> None:
    """Selection has already applied its value, so `engine.state` is the new node's."""
    progress = engine.progress
    depth = progress.depth
    if depth == 0:
        parent = NO_NODE
        value = NO_VALUE
    else:
        parent = int(engine.path[depth - 1])
        value = int(engine.values[depth - 1])

    # The bound comes first, because the kernel raises here if the node is too deep or too wide for the arrays.
    bound = cost_of(engine.options, kernel.bound(engine.state, depth))
    progress.node = add_node(engine, parent, value)
    node = engine.nodes[progress.node]
    node.bound = bound
    node.is_opponents = kernel.is_opponents_turn(engine.state, depth)
    note_event(progress, EXPANDED)


@jitable
def set_domain(engine: Engine, kernel: Kernel) -> None:
    """Mark each value of the new node as untried, or as dominated if domain reduction removes it."""
    progress = engine.progress
    node = engine.nodes[progress.node]
    reduces = engine.options.domain_reduction
    widest_domain = engine.children.shape[1]
    for value in range(widest_domain):
        rule = rule_for(engine, kernel, progress.depth, value)
        if is_allowed(rule, reduces):
            engine.children[progress.node, value] = UNTRIED
            node.open_children += 1
        elif rule != NOT_IN_DOMAIN:
            engine.children[progress.node, value] = DOMINATED
            progress.counts[BY_DOMINANCE] += 1
    if node.open_children == 0:
        close(engine, progress.node, BY_EXHAUSTION)


@jitable
def rule_for(engine: Engine, kernel: Kernel, depth: int, value: int) -> int:
    """The kernel's verdict on a value: ALLOWED, NOT_IN_DOMAIN, or else the number of the reduction that removes it.

    NOT_IN_RELAXATION is such a reduction, for a value that even the relaxation forbids. When the search works on the
    relaxation, that value does not exist, even with domain reduction off.
    """
    rule = kernel.rule(engine.state, depth, value)
    if rule == NOT_IN_RELAXATION and engine.options.relaxation:
        return NOT_IN_DOMAIN
    return rule


@jitable
def is_allowed(rule: int, reduces: bool) -> bool:
    """Whether a value with this verdict may be taken. Without domain reduction, all in the domain may."""
    if reduces:
        return rule == ALLOWED
    return rule != NOT_IN_DOMAIN


# 3. Simulation


@jitable
def simulate(engine: Engine, kernel: Kernel) -> None:
    """Roll out from the node at hand, and leave the result in `progress.cost`. Keep the solution if it is the best."""
    progress, options = engine.progress, engine.options
    if engine.nodes[progress.node].status != OPEN:  # expansion has just closed it
        progress.skipped_rollouts += 1  # only to explain why this tree has more nodes than visits
        return

    progress.endgame_depth = NO_DEPTH  # a kernel sets it if it looks the rollout's end up in a precomputed table
    if options.estimate and not kernel.is_complete(engine.state, progress.depth):
        estimate(engine)
        return

    # The rollout overwrites the node's own state, so ask about that now.
    node_is_broken = kernel.is_broken(engine.state)
    node_is_hopeless = kernel.is_hopeless(engine.state)

    if options.heuristic:
        progress.rollout_depth = kernel.complete(engine, progress.depth)  # by the problem's own rule of thumb
    else:
        progress.rollout_depth = kernel.complete_at_random(engine, progress.depth)
    note_event(progress, SIMULATED)
    progress.rollouts += 1

    if kernel.is_feasible(engine.state):
        progress.cost = cost_of(options, kernel.objective(engine.state))
        # A game has no best solution, because the opponent has a say.
        if progress.cost < progress.best and not options.is_game:
            keep_as_best(engine)
    else:
        judge_infeasible(engine, kernel, node_is_broken, node_is_hopeless)


@jitable
def estimate(engine: Engine) -> None:
    """Take the game's own guess at the result. It counts as a rollout that makes no move."""
    progress = engine.progress
    progress.cost = cost_of(engine.options, fetch_estimate(engine))
    progress.rollout_depth = progress.depth
    progress.rollouts += 1
    note_event(progress, SIMULATED)
    note_event(progress, ESTIMATED)


@jitable
def complete_at_random(engine: Engine, kernel: Kernel, depth: int) -> int:
    """The plain rollout, which a kernel may use as its own: draw each value uniformly. Returns the final depth."""
    reduces = engine.options.domain_reduction
    widest_domain = engine.children.shape[1]
    while not kernel.is_complete(engine.state, depth):
        choices = 0  # how many values are listed in `engine.domain`
        for value in range(widest_domain):
            if is_allowed(rule_for(engine, kernel, depth, value), reduces):
                engine.domain[choices] = value
                choices += 1
        if choices == 0:
            # Reduction leaves nothing, but a rollout must reach the end. So it does without from here on.
            # The domain itself is never empty.
            reduces = False
            continue
        value = int(engine.domain[random_below(engine.random, choices)])
        kernel.apply(engine.state, depth, value)
        engine.values[depth] = value
        depth += 1
    return depth


@jitable
def keep_as_best(engine: Engine) -> None:
    progress = engine.progress
    note_event(progress, IMPROVED)
    progress.best = progress.cost
    progress.best_iteration = progress.iteration
    progress.best_depth = progress.rollout_depth
    for depth in range(progress.rollout_depth):
        engine.best_values[depth] = engine.values[depth]


@jitable
def judge_infeasible(engine: Engine, kernel: Kernel, node_is_broken: bool, node_is_hopeless: bool) -> None:
    """A rollout that breaks a constraint is no solution. Decide what it counts as, and whether its node stays open.

    The options offer three ways, and the first that applies is taken:

    - `relaxation`, unless the rollout is hopeless: it counts with its own objective, as if it broke nothing.
    - `forgiving`: it counts as the worst result so far. Its node is forgiven, and stays open unless it is broken.
    - Neither: it does not count, and its node is closed.
    """
    progress, options = engine.progress, engine.options
    note_event(progress, INFEASIBLE)
    progress.infeasible_rollouts += 1

    rollout_is_hopeless = kernel.is_hopeless(engine.state)
    if options.relaxation and not rollout_is_hopeless:
        # Broken nodes often have the best relaxed results. They could keep the search from ever finding a solution.
        has_no_solution = progress.best == options.worst
        is_out_of_patience = has_no_solution and progress.rollouts > PATIENCE
        if node_is_broken and is_out_of_patience:
            forgive(engine)
        else:
            note_event(progress, RELAXED)
            progress.cost = cost_of(options, kernel.objective(engine.state))
        # With pruning, a feasible complete node is closed at its next visit, since it cannot beat the best solution.
        # An infeasible one may beat every real solution and never be pruned, so it is closed here.
        # Without pruning, complete nodes of both kinds stay open, as in textbook MCTS.
        node_is_complete = progress.depth == progress.rollout_depth
        should_close = node_is_complete and (options.pruning or options.closes_leaves)
    elif options.forgiving:
        forgive(engine)
        should_close = node_is_broken
    else:
        should_close = progress.node != ROOT  # one unlucky rollout must not end the whole search

    if should_close:
        if not node_is_hopeless:
            note_possible_loss(engine, engine.nodes[progress.node], BY_INFEASIBILITY)
        close(engine, progress.node, BY_INFEASIBILITY)


@jitable
def forgive(engine: Engine) -> None:
    """Let the rollout count as the worst result so far. If there is none yet, `note_result` settles that later."""
    progress = engine.progress
    note_event(progress, FORGIVEN)
    progress.cost = progress.highest if progress.has_result else engine.options.worst


# 4. Backpropagation


@jitable
def backpropagate(engine: Engine) -> None:
    """Count the rollout's result in every node on the path, from the root to the node at hand."""
    progress, options = engine.progress, engine.options
    if not has_result_to_count(progress):
        return
    if not happened(progress, FORGIVEN):  # a forgiven rollout has no result of its own
        note_result(engine)

    result = 0.0  # for one that is forgiven before there is any result; `note_result` will put the totals right
    if progress.has_result:
        # Small numbers keep a sum of floats exact. So totals count from `origin`: the root's bound, or else 0.
        result = float(progress.cost - options.origin)

    keeps_variance = options.keeps_variance
    for number in engine.path[: progress.depth + 1]:
        node = engine.nodes[number]
        if keeps_variance and node.visits > 0:
            # `spread` is the sum of squared deviations from the mean. This is Welford's way to update it.
            deviation = result - mean_cost(node)
            node.spread += deviation * deviation * node.visits / (node.visits + 1)
        node.visits += 1
        node.total += result


@jitable
def has_result_to_count(progress: Progress) -> bool:
    """Whether this iteration had a rollout, and that has a result to count."""
    if happened(progress, INFEASIBLE):
        return happened(progress, RELAXED) or happened(progress, FORGIVEN)
    return happened(progress, SIMULATED)


@jitable
def note_result(engine: Engine) -> None:
    """Keep the lowest and the highest cost so far, relaxed ones included. Forgiving and some policies need them."""
    progress = engine.progress
    cost = progress.cost
    if progress.has_result:
        progress.lowest = min(progress.lowest, cost)
        progress.highest = max(progress.highest, cost)
        return

    progress.has_result = True
    progress.lowest = cost
    progress.highest = cost
    # All earlier visits were forgiven, when there was no worst result to count them as. This first one is it.
    result = float(cost - engine.options.origin)
    for number in range(progress.nodes):
        node = engine.nodes[number]
        node.total = node.visits * result


# Between iterations


@jitable
def restart_if_closed(engine: Engine) -> None:
    """If the last iteration closed the root and the search goes on, begin a new tree. The best solution is kept."""
    progress = engine.progress
    if progress.nodes == 0 or engine.nodes[ROOT].status == OPEN:
        return
    progress.restarts += 1
    progress.nodes = 0
    progress.skipped_rollouts = 0
    forget_twins(engine)

    # The beam starts again at the top, with what is left of the budget.
    progress.cut_depth = 0  # where it last cut
    progress.cut_waiting = False  # whether a cut is due at a depth that the tree has not reached
    progress.trunk = ROOT  # the node down to which only one path is left
    progress.round_start = progress.spent

    # The new tree has dropped nothing on a guess yet, so the best bound of what it dropped is the worst there is.
    progress.dropped[BY_BEAM] = engine.options.worst
    progress.dropped[BY_INFEASIBILITY] = engine.options.worst


@jitable
def begin_iteration(engine: Engine) -> None:
    progress = engine.progress
    progress.iteration = progress.position // PHASES + 1
    progress.events = NO_EVENTS
    progress.closed_now = 0  # how many nodes this iteration has closed
    if progress.nodes == 0 and progress.restarts > 0:
        note_event(progress, RESTARTED)


@jitable
def end_iteration(engine: Engine) -> None:
    """Let the beam discard all but the best few nodes at some depth (see `beam`). Decide whether the search is over."""
    progress, options = engine.progress, engine.options
    if not options.timed:  # under a budget in seconds, the caller sets `spent` from its clock
        progress.spent = progress.iteration
    if options.closes_leaves:
        close_if_leaf(engine)
    if options.beam and engine.nodes[ROOT].status == OPEN:
        cut_if_due(engine)

    # A closed root proves the best solution optimal, unless a part that might have held a better one was dropped on a
    # guess. With `restarts`, a search that has no proof goes on in a new tree.
    root_is_closed = engine.nodes[ROOT].status != OPEN
    if root_is_closed and (is_proven(engine) or not options.restarts):
        progress.end = ROOT_CLOSED
    elif progress.spent >= options.budget:
        progress.end = BUDGET_SPENT
    elif progress.nodes >= node_limit(engine):
        progress.end = OUT_OF_MEMORY
    elif progress.iteration >= options.most_iterations:  # a budget in seconds has a limit in iterations too
        progress.end = BUDGET_SPENT

    is_recording = len(engine.history) > 0
    if is_recording:
        record(engine)


@jitable
def close_if_leaf(engine: Engine) -> None:
    """A depth-first search leaves a node only when it is closed, so it would come back to a leaf for ever."""
    node = engine.nodes[engine.progress.node]
    if node.status == OPEN and node.open_children == 0:
        close(engine, engine.progress.node, BY_EXHAUSTION)


@jitable
def record(engine: Engine) -> None:
    """Write this iteration's row of the history, from which timelines are drawn."""
    progress = engine.progress
    node = engine.nodes[progress.node]
    closures = 0  # nodes closed and values dominated so far
    for count in progress.counts:
        closures += count

    row = engine.history[progress.iteration]
    row.best = progress.best
    row.cost = progress.cost  # an earlier rollout's if this one did not count, which the events tell
    row.events = progress.events
    row.parent = node.parent
    row.value = node.value
    row.closures = closures % _CLOSURES_WRAP_AT
