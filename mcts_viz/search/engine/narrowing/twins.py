"""Merging: finding a node at the same depth whose state equals or beats a new one's.

Different decisions often lead to the same situation, and it is enough to search on from one of them. The kernel
describes a state by a *key* (what is still possible, such as the room left) and a *gain* (what has been earned, such
as the profit). A *twin* of a new node has the same key and at least its gain. Where keys are *ordered*, more is
better, and a greater key will do as well.

To find one quickly, each depth has an index: a binary search tree by key, which begins at `engine.twin_roots[depth]`.
A node's row in `engine.twins` holds its KEY and GAIN, the LEFT and RIGHT rows below it in the index, and the TOP_GAIN
of itself and all rows below it. Greater keys go to the right.
"""

from ..arrays import Engine
from ..codes import GAIN, KEY, LEFT, NO_NODE, RIGHT, TOP_GAIN, TWIN
from ..compiling.jit import jitable
from ..kernel import Kernel

_LESS, _EQUAL, _GREATER = range(3)


@jitable
def has_twin(engine: Engine, kernel: Kernel) -> bool:
    """Of the node that was just added. If it has one, its row names that as TWIN. If not, the row joins the index."""
    progress, rows = engine.progress, engine.twins
    new = progress.node
    progress.key_bytes = kernel.describe(engine.state, rows[new])
    rows[new, LEFT] = NO_NODE
    rows[new, RIGHT] = NO_NODE
    rows[new, TOP_GAIN] = rows[new, GAIN]

    index_root = int(engine.twin_roots[progress.depth])
    if index_root == NO_NODE:
        engine.twin_roots[progress.depth] = new
        return False
    twin = find_or_insert(engine, index_root, new)
    rows[new, TWIN] = twin
    return twin != NO_NODE


@jitable
def find_or_insert(engine: Engine, at: int, new: int) -> int:
    """Walk down the index from `at`, and return a twin of `new`. If there is none, insert it and return NO_NODE."""
    rows = engine.twins
    keys_are_ordered = engine.options.has_ordered_keys
    gain = rows[new, GAIN]
    while True:
        order = compare_keys(engine, at, new)
        key_will_do = order == _EQUAL or (order == _GREATER and keys_are_ordered)
        if key_will_do:
            if rows[at, GAIN] >= gain:
                return at
            # All keys to the right are greater still, so there any row with enough gain is a twin.
            right = int(rows[at, RIGHT])
            if keys_are_ordered and right != NO_NODE and rows[right, TOP_GAIN] >= gain:
                return row_with_top_gain(engine, right)

        # The new row will go below this one. If a twin turns up instead, this top is high enough already.
        rows[at, TOP_GAIN] = max(rows[at, TOP_GAIN], gain)
        side = RIGHT if order == _LESS else LEFT
        if rows[at, side] == NO_NODE:
            rows[at, side] = new
            return NO_NODE
        at = int(rows[at, side])


@jitable
def compare_keys(engine: Engine, one: int, other: int) -> int:
    """How the key of `one` compares with that of `other`. The first column that differs decides."""
    rows = engine.twins
    for column in range(KEY, rows.shape[1]):
        if rows[one, column] != rows[other, column]:
            return _GREATER if rows[one, column] > rows[other, column] else _LESS
    return _EQUAL


@jitable
def row_with_top_gain(engine: Engine, at: int) -> int:
    """Among `at` and the rows below it."""
    rows = engine.twins
    while rows[at, GAIN] < rows[at, TOP_GAIN]:
        left = int(rows[at, LEFT])
        is_on_the_left = left != NO_NODE and rows[left, TOP_GAIN] == rows[at, TOP_GAIN]
        at = left if is_on_the_left else int(rows[at, RIGHT])
    return at


@jitable
def forget_twins(engine: Engine) -> None:
    for depth in range(len(engine.twin_roots)):
        engine.twin_roots[depth] = NO_NODE
    engine.progress.key_bytes = 0
