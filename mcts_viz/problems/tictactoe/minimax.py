"""Tic-tac-toe solved exactly, by minimax and by alpha-beta, with the nodes that each needs.

The counts are those of the textbook methods, which remember nothing: a position counts again whenever another order of
moves leads to it. `@cache` only spares us the repeated work, since it hands back the count along with the result.
"""

import math
from functools import cache
from typing import NamedTuple

from ...registry.kind import ExactMove
from .model import TicTacToe, winning_line

# Results, for the player to move. What one player wins the other loses, so theirs is the negative.
LOSS, DRAW, WIN = -1, 0, 1
_AS_WIN_RATE = {LOSS: 0.0, DRAW: 0.5, WIN: 1.0}


class Solved(NamedTuple):
    result: int  # for the player to move
    nodes: int  # the position itself, and all that were looked at below it


def exact_moves(game: TicTacToe) -> dict[int, ExactMove]:
    """For each free square. This is the loop of `alpha_beta` at the root, which keeps the moves' counts apart."""
    moves = {}
    alpha = -math.inf
    for square, after in positions_after(game.board).items():
        reply = minimax(after)
        pruned_reply = alpha_beta(after, -math.inf, -alpha)
        alpha = max(alpha, -pruned_reply.result)
        moves[square] = ExactMove(_AS_WIN_RATE[-reply.result], reply.nodes, pruned_reply.nodes)
    return moves


@cache
def minimax(board: str) -> Solved:
    """Try every move, and take the one that leaves the opponent the worst result."""
    result = final_result(board)
    if result is not None:
        return Solved(result, nodes=1)

    best = LOSS
    nodes = 1
    for after in positions_after(board).values():
        reply = minimax(after)
        best = max(best, -reply.result)
        nodes += reply.nodes
    return Solved(best, nodes)


@cache
def alpha_beta(board: str, alpha: float, beta: float) -> Solved:
    """Minimax, without the moves that cannot matter.

    By choosing otherwise on the way here, the player to move can get `alpha`, and the opponent can hold them to `beta`.
    So only a result between those two needs to be exact.
    """
    result = final_result(board)
    if result is not None:
        return Solved(result, nodes=1)

    best = LOSS
    nodes = 1
    for after in positions_after(board).values():
        reply = alpha_beta(after, -beta, -alpha)
        best = max(best, -reply.result)
        nodes += reply.nodes
        alpha = max(alpha, best)
        if alpha >= beta:  # the opponent will not let the game come here
            break
    return Solved(best, nodes)


def final_result(board: str) -> int | None:
    """None while the game goes on."""
    if winning_line(board):
        return LOSS  # the line is that of whoever moved last
    if "." not in board:
        return DRAW
    return None


def positions_after(board: str) -> dict[int, str]:
    """The position after each move, by its square, row by row."""
    player = "X" if board.count("X") == board.count("O") else "O"
    positions = {}
    for square, mark in enumerate(board):
        if mark == ".":
            positions[square] = board[:square] + player + board[square + 1 :]
    return positions
