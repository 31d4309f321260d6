"""The choice of a game's move: by visits, by win rate, and by minimax if the kind of game can be solved."""

import math
from collections.abc import Mapping

from ..caching import cached_property
from ..quantities import listed
from ..registry.kind import ExactMove, kind_of
from ..search.readout.treeview import Node
from .moment import Moment
from .text import words

RESULT_NAMES = {words.WIN: "win", words.DRAW: "draw", words.LOSS: "loss"}
_RESULT_VERBS = {words.WIN: "wins", words.DRAW: "draws", words.LOSS: "loses"}
_MOST_NAMED = 3
_SAME_RATE = 1e-9


class RootMoves:
    """The moves that the search chooses from. Several may tie for the most visits, or for the best win rate."""

    def __init__(self, moment: Moment) -> None:
        self.game = moment.problem
        self.recommended = moment.recommended
        self.wins_at_once = self.recommended is not None and moment.tree.wins_at_once(self.recommended)

        # Before the first iteration there is no root, and before its expansion it has no children.
        children = moment.tree.children(moment.tree.node(0)) if moment.tree.size else []
        self.moves = [child for child in children if child.visits or not child.reason]
        self.visited = [move for move in self.moves if move.visits]

        most_visits = max((move.visits for move in self.visited), default=0)
        self.most_visited = [move for move in self.visited if move.visits == most_visits]
        self.best_rated = _with_best_rate(self.visited)

    @cached_property
    def exact(self) -> Mapping[int, ExactMove]:
        """By the moves' values. Empty if there is no minimax for this kind of game."""
        solver = kind_of(self.game).solver
        return solver.moves(self.game) if solver else {}

    @property
    def differ(self) -> bool:
        """Whether no move leads by both rules."""
        return bool(self.visited) and not any(move in self.best_rated for move in self.most_visited)

    @property
    def perfect_moves(self) -> list[int]:
        """The values of those that minimax might play."""
        best = max((move.result for move in self.exact.values()), default=None)
        return [value for value, move in self.exact.items() if move.result == best]

    @property
    def is_approved(self) -> bool | None:
        """Whether minimax might play the recommended move. None if there is none yet, or no minimax."""
        if self.recommended is None or not self.exact:
            return None
        return self.recommended.value in self.perfect_moves

    @property
    def minimax_nodes(self) -> int:
        """With the root."""
        return 1 + sum(move.minimax_nodes for move in self.exact.values())

    @property
    def alpha_beta_nodes(self) -> int:
        """With the root."""
        return 1 + sum(move.alpha_beta_nodes for move in self.exact.values())

    def labels(self, moves: list[Node]) -> str:
        """For a cell of a table."""
        if len(moves) > 2:
            return f"{len(moves):,} tie"
        labels = [self.game.value_label(0, move.value or 0) for move in moves]
        return ", ".join(labels) or "–"


def _with_best_rate(moves: list[Node]) -> list[Node]:
    """Equal averages of fractions can differ in a float's last digits, which is no reason to prefer one."""
    best = max((move.average or 0 for move in moves), default=0)
    return [move for move in moves if math.isclose(move.average or 0, best, abs_tol=_SAME_RATE)]


def nodes_of(move: Node) -> int:
    """The search's: the move's own node, and those below it."""
    return 0 if move.number is None else 1 + move.descendants


def visits_and_rates(root: RootMoves) -> str:
    """Which move has the most visits, which the best win rate, and what decides between them."""
    if not root.visited:
        return "No move has a visit yet."
    return words.sentences([_leaders(root), _what_decides(root), _unvisited(root)])


def _leaders(root: RootMoves) -> str:
    if root.most_visited == root.best_rated:
        return f"{_have(root, root.most_visited)} both the most visits and the best win rate."

    each = " each" if len(root.most_visited) > 1 else ""
    by_visits = f"{_have(root, root.most_visited)} the most visits ({root.most_visited[0].visits:,}{each})"
    rival = _with_best_rate(root.most_visited)[0]
    best_rate, rivals_rate = words.average_texts(root.game, 1, [root.best_rated[0].average, rival.average])
    by_rate = f"{_have(root, root.best_rated)} the best win rate"
    if root.differ:
        return f"The two rules differ: {by_visits}, but {by_rate} ({best_rate} against {rivals_rate})."
    return f"{by_visits}, and {by_rate} ({best_rate})."


def _have(root: RootMoves, moves: list[Node]) -> str:
    verb = "has" if len(moves) == 1 else "tie for"
    return f"{_names(root, [move.value or 0 for move in moves])} {verb}"


def _names(root: RootMoves, values: list[int]) -> str:
    return listed([words.node_name(root.game, 1, value) for value in values], _MOST_NAMED)


def _what_decides(root: RootMoves) -> str:
    """It follows `TreeView.recommended`."""
    assert root.recommended is not None
    if root.wins_at_once and root.most_visited != [root.recommended]:
        name = words.node_name(root.game, 1, root.recommended.value)
        return f"{name} wins at once, so it is recommended whatever the visits."
    reasons = []
    if root.differ:
        reasons.append("The most visited is the usual choice, since an average of fewer results may be luck.")
    if _with_best_rate(root.most_visited) != root.most_visited:
        reasons.append("Among equal visits, the win rate decides.")
    return words.sentences(reasons)


def _unvisited(root: RootMoves) -> str:
    count = len(root.moves) - len(root.visited)
    if count == 0:
        return ""
    return f"{count:,} of the {len(root.moves):,} moves {'has' if count == 1 else 'have'} no visit yet."


def minimax_verdict(root: RootMoves) -> str:
    """On the recommended move, or on the position until there is one. Empty if there is no minimax."""
    if not root.exact:
        return ""
    best_result = root.exact[root.perfect_moves[0]].result
    if root.recommended is None:
        return f"Minimax knows that with best play {root.game.player(0)} {_RESULT_VERBS[best_result]}."
    value = root.recommended.value or 0
    outcome = f"with best play {_names(root, [value])} {_RESULT_VERBS[root.exact[value].result]}"
    if root.is_approved:
        return f"Minimax approves: {outcome}, and no move does better."
    better = _names(root, root.perfect_moves)
    return f"Minimax disapproves: {outcome}, while {better} would {RESULT_NAMES[best_result]}."
