"""Taking back work that a user's code interrupted.

That code can raise wherever the engine calls it: in selection, in expansion and in the rollout. Up to the last of those
calls, an iteration has changed only its counters and its random numbers, and has added at most one node, which is still
open. So a *mark*, which is a copy of the counters and the random numbers, is enough to take it back.
"""

from .arrays import Engine, Progress
from .codes import LEFT, NO_NODE, RIGHT, ROOT, UNTRIED
from .compiling.jit import jitable


@jitable
def set_mark(engine: Engine) -> None:
    engine.marked_progress[0] = engine.progress
    for index in range(len(engine.random)):
        engine.marked_random[index] = engine.random[index]


def return_to_mark(engine: Engine) -> None:
    marked = engine.marked_progress[0]
    if engine.progress.nodes > marked.nodes:
        _remove_newest_node(engine)
    for name in Progress.__annotations__:
        engine.progress[name] = marked[name]
    engine.random[:] = engine.marked_random


def _remove_newest_node(engine: Engine) -> None:
    number = engine.progress.nodes - 1
    node = engine.nodes[number]
    if number != ROOT:
        engine.children[node.parent, node.value] = UNTRIED
    for ancestor in engine.path[: node.depth]:
        engine.nodes[ancestor].descendants -= 1
    if engine.options.merging:  # it may have joined the index of twins
        for links in (engine.twin_roots, engine.twins[:number, LEFT], engine.twins[:number, RIGHT]):
            links[links == number] = NO_NODE
