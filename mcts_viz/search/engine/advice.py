"""What the engine asks of plain Python: the priors of a node's moves, and the estimated value of a game's position.

Either may be a trained model, so neither is part of a kernel. `engine.adviser` is the handle of the object that
answers, which is in `readout/adviser.py`. It scores with a user's formula too.
"""

from .arrays import Engine
from .codes import ABSENT
from .compiling.callback import call
from .compiling.jit import jitable


@jitable
def write_way(engine: Engine, depth: int) -> None:
    """The adviser knows a node by the values that lead to it, and a call cannot pass a list."""
    for level in range(depth):
        engine.adviser.notes[level] = engine.values[level]


@jitable
def lead_adviser_to(engine: Engine, depth: int) -> None:
    """The questions that follow are about the node at this depth of the walk."""
    write_way(engine, depth)
    call(engine.adviser, "go_to", depth)


@jitable
def fetch_priors(engine: Engine) -> None:
    """Keep the priors of the new node's moves, so that the problem is asked only once."""
    progress = engine.progress
    lead_adviser_to(engine, progress.depth)
    for value in range(engine.priors.shape[1]):
        engine.priors[progress.node, value] = call(engine.adviser, "prior", value)


@jitable
def prior_of(engine: Engine, parent: int, value: int, moves: int) -> float:
    """`moves` is how many the parent has. Where the problem gives no priors, all weigh the same."""
    if engine.options.keeps_priors:
        return float(engine.priors[parent, value])
    return 1.0 / moves


@jitable
def count_moves(engine: Engine, parent: int) -> int:
    """Closed and dominated ones included, since a prior does not change when a sibling leaves the search."""
    moves = 0
    for child in engine.children[parent]:
        if child != ABSENT:
            moves += 1
    return moves


@jitable
def fetch_estimate(engine: Engine) -> float:
    """The result that the game expects from the node at hand, in the units of its objective."""
    lead_adviser_to(engine, engine.progress.depth)
    return call(engine.adviser, "estimate")
