"""The bookkeeping that the phases share: adding and closing nodes, costs, and the events of an iteration."""

from .arrays import Engine, NodeRecord, Options, Progress
from .codes import ABSENT, BY_BEAM, BY_EXHAUSTION, BY_INFEASIBILITY, NO_NODE, OPEN, ROOT
from .compiling.jit import jitable

# The values of `options.sense`.
MINIMISING = 1
MAXIMISING = -1

_MOST_NODES = 2**31 - 1  # they are numbered in 32 bits


@jitable
def add_node(engine: Engine, parent: int, value: int) -> int:
    """Append a node to the current path, and return its number. Its domain is empty until expansion sets it."""
    progress = engine.progress
    number = progress.nodes
    progress.nodes += 1
    progress.made += 1

    # After a restart the row still holds an old node, so each field is set.
    node = engine.nodes[number]
    node.parent = parent
    node.value = value
    node.depth = progress.depth
    node.created = progress.iteration
    node.status = OPEN
    node.closed = 0
    node.open_children = 0
    node.descendants = 0
    node.visits = 0
    node.total = 0.0
    node.spread = 0.0
    for child_value in range(engine.children.shape[1]):
        engine.children[number, child_value] = ABSENT

    engine.path[progress.depth] = number
    if parent != NO_NODE:
        engine.children[parent, value] = number
    for depth in range(progress.depth):
        ancestor = engine.path[depth]
        engine.nodes[ancestor].descendants += 1
    return number


@jitable
def close(engine: Engine, number: int, status: int) -> None:
    """Take a node out of the search, and with it each ancestor that has no open child left."""
    progress = engine.progress
    while True:
        node = engine.nodes[number]
        node.status = status
        node.closed = progress.iteration
        progress.counts[status] += 1
        # A snapshot lists the nodes that its iteration closed.
        engine.closed[progress.closed_now] = number
        progress.closed_now += 1
        if number == ROOT:
            return

        parent = engine.nodes[node.parent]
        parent.open_children -= 1
        if parent.open_children > 0:
            return
        number = int(node.parent)
        status = BY_EXHAUSTION


@jitable
def is_open_node(engine: Engine, child: int) -> bool:
    """`child` is an entry of `engine.children`, which is negative for a value that has no node."""
    return child >= 0 and engine.nodes[child].status == OPEN


@jitable
def node_limit(engine: Engine) -> int:
    """How many nodes fit the memory limit. The root always does."""
    room = engine.options.memory_limit - engine.progress.key_bytes
    fitting = room // engine.options.node_bytes
    return max(1, min(fitting, _MOST_NODES))


@jitable
def note_possible_loss(engine: Engine, node: NodeRecord, status: int) -> None:
    """Call this when giving up a part of the tree that may hold a better solution.

    Optimality must never be claimed wrongly, so the node's bound is remembered: that much may have been lost.
    """
    dropped = engine.progress.dropped
    dropped[status] = min(dropped[status], node.bound)


@jitable
def is_proven(engine: Engine) -> bool:
    """Whether no solution can beat the best one."""
    progress = engine.progress
    if progress.best <= engine.options.root_bound:
        return True
    if progress.nodes == 0 or engine.nodes[ROOT].status == OPEN:
        return False
    # The whole tree is closed, so a better solution could only be in a part that was dropped on a guess.
    best_dropped = min(progress.dropped[BY_BEAM], progress.dropped[BY_INFEASIBILITY])
    return best_dropped >= progress.best


@jitable
def cost_of(options: Options, objective: float) -> float:
    """The engine always minimises. So an objective or a bound is negated if the problem maximises."""
    return options.sense * objective


@jitable
def mean_cost(node: NodeRecord) -> float:
    """The average cost of its visits, counted from `options.origin`."""
    return node.total / node.visits


@jitable
def note_event(progress: Progress, event: int) -> None:
    progress.events |= event


@jitable
def happened(progress: Progress, event: int) -> bool:
    """Whether this event was noted in the current iteration."""
    return (progress.events & event) != 0
