"""The main loop and its four phases."""

from .arrays import Engine
from .beam import cut_if_due
from .codes import (
    ALLOWED,
    BUDGET_SPENT,
    BY_BOUND,
    BY_DOMINANCE,
    BY_EXHAUSTION,
    BY_INFEASIBILITY,
    DOMINATED,
    EXPANDED,
    EXPANSION,
    IMPROVED,
    INFEASIBLE,
    NO_NODE,
    NO_VALUE,
    NOT_IN_DOMAIN,
    OCBA,
    OPEN,
    PHASES,
    PRUNED,
    RESTARTED,
    ROOT,
    ROOT_CLOSED,
    RUNNING,
    SELECTION,
    SIMULATED,
    SIMULATION,
    UNTRIED,
)
from .jit import jitable
from .kernel import Kernel
from .policies import choose_child
from .random import random_below
from .tree import add_node, close, drop_on_a_guess, is_proven, mean_cost


def advance(engine: Engine, kernel: Kernel, until: int) -> None:
    """Run phases until `until` of them are done or the search ends. Each iteration needs room for a node."""
    progress = engine.progress
    while progress.position < until and progress.end == RUNNING:
        phase = progress.position % PHASES
        if phase == SELECTION:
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
    """Add the selected child with its bound and domain. Prune the node at hand if it cannot improve."""
    progress, depth = engine.progress, engine.progress.depth
    if progress.node == NO_NODE:
        parent = int(engine.path[depth - 1]) if depth > 0 else NO_NODE
        value = int(engine.values[depth - 1]) if depth > 0 else NO_VALUE
        progress.node = add_node(engine, parent, value)
        engine.nodes[progress.node].bound = engine.options.sense * kernel.bound(engine.state, depth)
        progress.events |= EXPANDED

    if cannot_improve(engine, progress.node):
        progress.events |= PRUNED
        close(engine, progress.node, BY_BOUND)
    elif progress.events & EXPANDED and not kernel.is_complete(engine.state, depth):
        reduce_domain(engine, kernel)


@jitable
def simulate(engine: Engine, kernel: Kernel) -> None:
    """Complete the solution. A better one becomes the best; an infeasible one closes its node."""
    progress, options = engine.progress, engine.options
    node = engine.nodes[progress.node]
    if node.status != OPEN:
        return
    hopeless = kernel.is_hopeless(engine.state)
    if options.heuristic:
        progress.rollout_depth = kernel.complete(engine, progress.depth)
    else:
        progress.rollout_depth = complete_at_random(engine, kernel, progress.depth)
    progress.events |= SIMULATED

    if kernel.is_feasible(engine.state):
        progress.cost = options.sense * kernel.objective(engine.state)
        if progress.cost < progress.best and not options.alternating:
            keep_as_best(engine)
    else:
        progress.events |= INFEASIBLE
        if progress.node != ROOT or node.open_children == 0:
            if not hopeless:
                drop_on_a_guess(engine, node)
            close(engine, progress.node, BY_INFEASIBILITY)


@jitable
def backpropagate(engine: Engine) -> None:
    """Count a feasible rollout in every node on the path."""
    progress = engine.progress
    if not progress.events & SIMULATED or progress.events & INFEASIBLE:
        return
    result = float(progress.cost - engine.options.origin)
    for number in engine.path[: progress.depth + 1]:
        node = engine.nodes[number]
        if engine.options.policy == OCBA and node.visits > 0:
            deviation = result - mean_cost(node)
            node.spread += deviation * deviation * node.visits / (node.visits + 1)
        node.visits += 1
        node.total += result


@jitable
def cannot_improve(engine: Engine, node: int) -> bool:
    return engine.options.pruning and engine.nodes[node].bound >= engine.progress.best


@jitable
def reduce_domain(engine: Engine, kernel: Kernel) -> None:
    progress = engine.progress
    node = engine.nodes[progress.node]
    for value in range(engine.children.shape[1]):
        rule = kernel.rule(engine.state, progress.depth, value)
        if is_allowed(rule, engine.options.domain_reduction):
            engine.children[progress.node, value] = UNTRIED
            node.open_children += 1
        elif rule != NOT_IN_DOMAIN:
            engine.children[progress.node, value] = DOMINATED
            progress.counts[BY_DOMINANCE] += 1
    if node.open_children == 0:
        close(engine, progress.node, BY_EXHAUSTION)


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
            if is_allowed(kernel.rule(engine.state, depth, value), reduced):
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
    """Start afresh, keeping only the best solution, if the last iteration closed the root."""
    progress = engine.progress
    progress.iteration += 1
    progress.events = progress.closed_now = 0
    if progress.nodes > 0 and engine.nodes[ROOT].status != OPEN:
        progress.events |= RESTARTED
        progress.restarts += 1
        progress.nodes = progress.cut_depth = 0
        progress.trunk = ROOT
        progress.cut_waiting = False
        progress.round_start = progress.spent
        progress.dropped = engine.options.worst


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
