"""The main loop and its four phases."""

from .arrays import Engine
from .beam import cut_if_due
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
    EXPANDED,
    EXPANSION,
    FORGIVEN,
    IMPROVED,
    INFEASIBLE,
    MERGED,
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
from .random import random_below
from .selection import choose_child
from .tree import add_node, close, drop_on_a_guess, is_proven, mean_cost, node_limit
from .twins import forget_twins, has_twin

# Rollouts without a feasible solution, after which the relaxation no longer speaks for nodes that cannot give one.
PATIENCE = 100


def advance(engine: Engine, kernel: Kernel, until: int) -> None:
    """Run phases until `until` of them are done or the search ends. Stop early if the arrays are full."""
    progress = engine.progress
    while progress.position < until and progress.end == RUNNING:
        phase = progress.position % PHASES
        if phase == SELECTION:
            restart_if_closed(engine)
            if progress.nodes >= len(engine.nodes):
                return
            set_mark(engine)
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


@jitable
def select(engine: Engine, kernel: Kernel) -> None:
    """Walk down until the next child is untried, the node is a leaf, or its bound no longer beats the best."""
    progress = engine.progress
    kernel.start(engine.state)
    depth = 0
    node = ROOT if progress.nodes > 0 else NO_NODE
    while node != NO_NODE:
        engine.path[depth] = node
        if engine.nodes[node].open_children == 0 or cannot_improve(engine, node):
            break
        value = choose_child(engine, node, depth)
        kernel.apply(engine.state, depth, value)
        engine.values[depth] = value
        depth += 1
        child = int(engine.children[node, value])
        node = NO_NODE if child == UNTRIED else child
    progress.node = node
    progress.depth = depth


@jitable
def expand(engine: Engine, kernel: Kernel) -> None:
    """Add the selected child with its bound and domain. Close the node at hand if the search does not need it."""
    progress, depth = engine.progress, engine.progress.depth
    if progress.node == NO_NODE:
        parent = int(engine.path[depth - 1]) if depth > 0 else NO_NODE
        value = int(engine.values[depth - 1]) if depth > 0 else NO_VALUE
        bound = engine.options.sense * kernel.bound(engine.state, depth)
        progress.node = add_node(engine, parent, value)
        engine.nodes[progress.node].bound = bound
        engine.nodes[progress.node].is_opponents = kernel.is_opponents_turn(engine.state, depth)
        progress.events |= EXPANDED

    if cannot_improve(engine, progress.node):
        progress.events |= PRUNED
        close(engine, progress.node, BY_BOUND)
    elif progress.events & EXPANDED and engine.options.merging and has_twin(engine, kernel):
        progress.events |= MERGED
        close(engine, progress.node, BY_MERGING)
    elif progress.events & EXPANDED and not kernel.is_complete(engine.state, depth):
        reduce_domain(engine, kernel)


@jitable
def simulate(engine: Engine, kernel: Kernel) -> None:
    """Complete the solution. A feasible one that is better becomes the best."""
    progress, options = engine.progress, engine.options
    if engine.nodes[progress.node].status != OPEN:
        progress.skipped_rollouts += 1
        return
    # The rollout overwrites the node's own state.
    broken, hopeless = kernel.is_broken(engine.state), kernel.is_hopeless(engine.state)
    progress.endgame_depth = -1
    if options.heuristic:
        progress.rollout_depth = kernel.complete(engine, progress.depth)
    else:
        progress.rollout_depth = kernel.complete_at_random(engine, progress.depth)
    progress.events |= SIMULATED
    progress.rollouts += 1

    if kernel.is_feasible(engine.state):
        progress.cost = options.sense * kernel.objective(engine.state)
        if progress.cost < progress.best and not options.is_game:
            keep_as_best(engine)
    else:
        judge_infeasible(engine, kernel, broken, hopeless)


@jitable
def judge_infeasible(engine: Engine, kernel: Kernel, broken: bool, hopeless: bool) -> None:
    """Decide what an infeasible rollout counts as, if anything, and whether it closes its node."""
    progress, options = engine.progress, engine.options
    progress.events |= INFEASIBLE
    progress.infeasible_rollouts += 1
    if options.relaxation and not kernel.is_hopeless(engine.state):
        # Broken nodes often have the best relaxed results, and can hold a search that has no solution yet for good.
        if broken and progress.best == options.worst and progress.rollouts > PATIENCE:
            forgive(engine)
        else:
            progress.events |= RELAXED
            progress.cost = options.sense * kernel.objective(engine.state)
        # Its bound beats the best solution and may always do so, so pruning alone would never close this leaf.
        closes = options.pruning and progress.depth == progress.rollout_depth
    elif options.forgiving:
        forgive(engine)
        closes = broken
    else:
        closes = progress.node != ROOT
    if closes:
        if not hopeless:
            drop_on_a_guess(engine, engine.nodes[progress.node], BY_INFEASIBILITY)
        close(engine, progress.node, BY_INFEASIBILITY)


@jitable
def forgive(engine: Engine) -> None:
    progress = engine.progress
    progress.events |= FORGIVEN
    progress.cost = progress.highest if progress.has_result else engine.options.worst


@jitable
def backpropagate(engine: Engine) -> None:
    """Count the rollout's result in every node on the path."""
    progress = engine.progress
    if not progress.events & SIMULATED or (progress.events & INFEASIBLE and not progress.events & (RELAXED | FORGIVEN)):
        return
    if not progress.events & FORGIVEN:
        note_result(engine)
    result = float(progress.cost - engine.options.origin) if progress.has_result else 0.0
    for number in engine.path[: progress.depth + 1]:
        node = engine.nodes[number]
        if engine.options.keeps_variance and node.visits > 0:
            deviation = result - mean_cost(node)
            node.spread += deviation * deviation * node.visits / (node.visits + 1)
        node.visits += 1
        node.total += result


@jitable
def note_result(engine: Engine) -> None:
    """Keep the range of results. The first is also the worst, which the visits forgiven before it were waiting for."""
    progress = engine.progress
    if not progress.has_result:
        progress.has_result = True
        progress.lowest = progress.highest = progress.cost
        for number in range(progress.nodes):
            engine.nodes[number].total = engine.nodes[number].visits * float(progress.cost - engine.options.origin)
    progress.lowest = min(progress.lowest, progress.cost)
    progress.highest = max(progress.highest, progress.cost)


@jitable
def cannot_improve(engine: Engine, node: int) -> bool:
    return engine.options.pruning and engine.nodes[node].bound >= engine.progress.best


@jitable
def reduce_domain(engine: Engine, kernel: Kernel) -> None:
    progress = engine.progress
    node = engine.nodes[progress.node]
    for value in range(engine.children.shape[1]):
        rule = rule_for(engine, kernel, progress.depth, value)
        if is_allowed(rule, engine.options.domain_reduction):
            engine.children[progress.node, value] = UNTRIED
            node.open_children += 1
        elif rule != NOT_IN_DOMAIN:
            engine.children[progress.node, value] = DOMINATED
            progress.counts[BY_DOMINANCE] += 1
    if node.open_children == 0:
        close(engine, progress.node, BY_EXHAUSTION)


@jitable
def rule_for(engine: Engine, kernel: Kernel, depth: int, value: int) -> int:
    rule = kernel.rule(engine.state, depth, value)
    return NOT_IN_DOMAIN if rule == NOT_IN_RELAXATION and engine.options.relaxation else rule


@jitable
def is_allowed(rule: int, reduced: bool) -> bool:
    return rule == ALLOWED or (rule != NOT_IN_DOMAIN and not reduced)


@jitable
def complete_at_random(engine: Engine, kernel: Kernel, depth: int) -> int:
    """Draw each remaining value uniformly from its domain; from the full one if reduction leaves none."""
    reduced = engine.options.domain_reduction
    while not kernel.is_complete(engine.state, depth):
        count = 0
        for value in range(engine.children.shape[1]):
            if is_allowed(rule_for(engine, kernel, depth, value), reduced):
                engine.domain[count] = value
                count += 1
        if count == 0:
            reduced = False
            continue
        value = int(engine.domain[random_below(engine.random, count)])
        kernel.apply(engine.state, depth, value)
        engine.values[depth] = value
        depth += 1
    return depth


@jitable
def keep_as_best(engine: Engine) -> None:
    progress = engine.progress
    progress.events |= IMPROVED
    progress.best = progress.cost
    progress.best_iteration = progress.iteration
    progress.best_depth = progress.rollout_depth
    for depth in range(progress.rollout_depth):
        engine.best_values[depth] = engine.values[depth]


@jitable
def begin_iteration(engine: Engine) -> None:
    progress = engine.progress
    progress.iteration = progress.position // PHASES + 1
    progress.events = 0
    progress.closed_now = 0
    if progress.nodes == 0 and progress.restarts > 0:
        progress.events |= RESTARTED


@jitable
def restart_if_closed(engine: Engine) -> None:
    """Start afresh, keeping only the best solution, if the last iteration closed the root."""
    progress = engine.progress
    if progress.nodes > 0 and engine.nodes[ROOT].status != OPEN:
        progress.restarts += 1
        progress.nodes = progress.cut_depth = progress.skipped_rollouts = 0
        forget_twins(engine)
        progress.trunk = ROOT
        progress.cut_waiting = False
        progress.round_start = progress.spent
        progress.dropped[BY_BEAM] = progress.dropped[BY_INFEASIBILITY] = engine.options.worst


@jitable
def end_iteration(engine: Engine) -> None:
    progress, options = engine.progress, engine.options
    if not options.timed:
        progress.spent = progress.iteration
    if options.beam and engine.nodes[ROOT].status == OPEN:
        cut_if_due(engine)

    if engine.nodes[ROOT].status != OPEN and (is_proven(engine) or not options.restarts):
        progress.end = ROOT_CLOSED
    elif progress.spent >= options.budget:
        progress.end = BUDGET_SPENT
    elif progress.nodes >= node_limit(engine):
        progress.end = OUT_OF_MEMORY
    elif progress.iteration >= options.most_iterations:
        progress.end = BUDGET_SPENT

    if len(engine.history) > 0:
        record(engine)


@jitable
def record(engine: Engine) -> None:
    progress = engine.progress
    row, node = engine.history[progress.iteration], engine.nodes[progress.node]
    row.best, row.cost, row.events = progress.best, progress.cost, progress.events
    row.parent, row.value = node.parent, node.value
    closures = 0
    for count in progress.counts:
        closures += count
    row.closures = closures % 2**31
