"""Finding a node at the same depth whose state equals or beats a new one's.

The kernel describes a state by a key and a gain. A twin has at least the same gain, and the same key; or, where keys
are ordered, at least the same key. Each depth has a binary search tree by key, whose rows know the top gain below them.
"""

from .arrays import Engine
from .codes import GAIN, KEY, LEFT, NO_NODE, RIGHT, TOP_GAIN, TWIN
from .compiling.jit import jitable
from .kernel import Kernel


@jitable
def has_twin(engine: Engine, kernel: Kernel) -> bool:
    """Of the node that was just added. Its row then names the twin; otherwise the row joins the index."""
    number, depth, rows = engine.progress.node, engine.progress.depth, engine.twins
    engine.progress.key_bytes = kernel.describe(engine.state, rows[number])
    rows[number, LEFT] = rows[number, RIGHT] = NO_NODE
    rows[number, TOP_GAIN] = rows[number, GAIN]
    if engine.twin_roots[depth] == NO_NODE:
        engine.twin_roots[depth] = number
        return False
    rows[number, TWIN] = find_or_insert(engine, int(engine.twin_roots[depth]), number)
    return bool(rows[number, TWIN] != NO_NODE)


@jitable
def find_or_insert(engine: Engine, at: int, number: int) -> int:
    rows, ordered = engine.twins, engine.options.has_ordered_keys
    gain = rows[number, GAIN]
    while True:
        order, right = compare_keys(engine, at, number), int(rows[at, RIGHT])
        if order == 0 or (order > 0 and ordered):
            if rows[at, GAIN] >= gain:
                return at
            if ordered and right != NO_NODE and rows[right, TOP_GAIN] >= gain:
                return top_below(engine, right)
        # If a twin turns up further down, its gain is in this top already.
        rows[at, TOP_GAIN] = max(rows[at, TOP_GAIN], gain)
        side = LEFT if order >= 0 else RIGHT
        if rows[at, side] == NO_NODE:
            rows[at, side] = number
            return NO_NODE
        at = int(rows[at, side])


@jitable
def compare_keys(engine: Engine, one: int, other: int) -> int:
    rows = engine.twins
    for column in range(KEY, rows.shape[1]):
        if rows[one, column] != rows[other, column]:
            return 1 if rows[one, column] > rows[other, column] else -1
    return 0


@jitable
def top_below(engine: Engine, at: int) -> int:
    rows = engine.twins
    while rows[at, GAIN] < rows[at, TOP_GAIN]:
        left = int(rows[at, LEFT])
        at = left if left != NO_NODE and rows[left, TOP_GAIN] == rows[at, TOP_GAIN] else int(rows[at, RIGHT])
    return at


@jitable
def forget_twins(engine: Engine) -> None:
    for depth in range(len(engine.twin_roots)):
        engine.twin_roots[depth] = NO_NODE
    engine.progress.key_bytes = 0
