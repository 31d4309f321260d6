"""A game's moves side by side, as HTML: what the search estimates for each, and what minimax knows."""

from typing import NamedTuple

from ..registry.kind import ExactMove, kind_of
from ..search.readout.treeview import Node
from .final_move import RESULT_NAMES, RootMoves, minimax_verdict, nodes_of, visits_and_rates
from .markup import render
from .moment import Moment
from .text import words

_MOST_ROWS = 12


class Row(NamedTuple):
    move: Node
    nodes: int
    exact: ExactMove | None


def move_summary(moment: Moment) -> str:
    """The sentences alone."""
    root = RootMoves(moment)
    return render("move_summary", root=root, leaders=visits_and_rates(root), verdict=minimax_verdict(root))


def move_table(moment: Moment) -> str:
    root = RootMoves(moment)
    shown = _moves_to_show(root)
    left_out = [move for move in root.moves if move not in shown]
    rows = [Row(move, nodes_of(move), root.exact.get(move.value or 0)) for move in shown]
    return render(
        "move_table",
        root=root,
        rows=rows,
        left_out=left_out,
        places=_places(root),
        nodes=moment.tree.size,
        solver=kind_of(root.game).solver,
        result_names=RESULT_NAMES,
        leaders=visits_and_rates(root),
        verdict=minimax_verdict(root),
    )


def _moves_to_show(root: RootMoves) -> list[Node]:
    """In the game's order. Of too many: the recommended one, one with the best win rate, and the most visited."""
    if not root.moves:  # the search has yet to list them, but minimax may know them already
        return [Node(number=None, parent=0, depth=1, value=value) for value in root.exact]
    needed = [root.recommended, *root.best_rated[:1]]
    by_importance = sorted(root.moves, key=lambda move: (move in needed, move.visits), reverse=True)
    return sorted(by_importance[:_MOST_ROWS], key=lambda move: move.value or 0)


def _places(root: RootMoves) -> int:
    """The decimals at which the best win rate looks better than the next."""
    if not root.visited:
        return 2
    others = [move.average or 0 for move in root.visited if move not in root.best_rated]
    return words.places_to_tell_apart([root.best_rated[0].average, max(others, default=None)])
