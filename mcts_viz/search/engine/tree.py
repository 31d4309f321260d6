"""Adding and closing nodes."""

from .arrays import Engine, NodeRecord
from .codes import ABSENT, BY_BEAM, BY_EXHAUSTION, BY_INFEASIBILITY, NO_NODE, OPEN, ROOT
from .compiling.jit import jitable


@jitable
def add_node(engine: Engine, parent: int, value: int) -> int:
    """Append a node to the current path. Its domain stays empty until it is reduced."""
    progress = engine.progress
    number = progress.nodes
    progress.nodes += 1
    progress.made += 1

    node = engine.nodes[number]
    node.parent = parent
    node.value = value
    node.depth = progress.depth
    node.created = progress.iteration
    node.status = OPEN
    node.visits = node.descendants = node.closed = node.open_children = 0
    node.total = node.spread = 0.0
    for slot in range(engine.children.shape[1]):
        engine.children[number, slot] = ABSENT

    engine.path[progress.depth] = number
    if parent != NO_NODE:
        engine.children[parent, value] = number
    for depth in range(progress.depth):
        engine.nodes[engine.path[depth]].descendants += 1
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
        engine.closed[progress.closed_now] = number
        progress.closed_now += 1
        if number == ROOT:
            return
        number = int(node.parent)
        engine.nodes[number].open_children -= 1
        if engine.nodes[number].open_children > 0:
            return
        status = BY_EXHAUSTION


@jitable
def is_open_node(engine: Engine, child: int) -> bool:
    return child >= 0 and engine.nodes[child].status == OPEN


@jitable
def node_limit(engine: Engine) -> int:
    """How many nodes fit the memory limit. They are numbered in 32 bits."""
    room = engine.options.memory_limit - engine.progress.key_bytes
    return max(1, min(room // engine.options.node_bytes, 2**31 - 1))


@jitable
def mean_cost(node: NodeRecord) -> float:
    """The average cost, counted from the origin."""
    return node.total / node.visits


@jitable
def drop_on_a_guess(engine: Engine, node: NodeRecord, status: int) -> None:
    """Remember how good a solution may have been lost, so that optimality is never claimed wrongly."""
    engine.progress.dropped[status] = min(engine.progress.dropped[status], node.bound)


@jitable
def is_proven(engine: Engine) -> bool:
    """Whether no solution can beat the best one."""
    progress = engine.progress
    if progress.best <= engine.options.root_bound:
        return True
    dropped = min(progress.dropped[BY_BEAM], progress.dropped[BY_INFEASIBILITY])
    return progress.nodes > 0 and engine.nodes[ROOT].status != OPEN and dropped >= progress.best
