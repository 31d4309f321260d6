"""Minimax and alpha-beta on tic-tac-toe, against searches that remember nothing and count one node at a time."""

import math
from collections import Counter

import pytest

from mcts_viz import TicTacToe
from mcts_viz.problems.tictactoe.minimax import exact_moves
from tests.oracles import has_won, played

from .test_tictactoe import positions


def searched(board, *, prunes):
    """With a MAX and a MIN player. For each first move: the mover's result, and the nodes looked at."""
    mover, other = "XO" if board.count("X") == board.count("O") else "OX"
    results, nodes = {}, Counter()

    def value(board, way, alpha, beta):
        nodes[way[:1]] += 1
        if has_won(board, mover):
            return 1
        if has_won(board, other):
            return 0
        if "." not in board:
            return 0.5
        is_max = len(way) % 2 == 0
        for square in (square for square in range(9) if board[square] == "."):
            window = (alpha, beta) if prunes else (-math.inf, math.inf)
            found = value(played(board, square, mover if is_max else other), (*way, square), *window)
            if not way:
                results[square] = found
            if is_max:
                alpha = max(alpha, found)
            else:
                beta = min(beta, found)
            if alpha >= beta:
                break
        return alpha if is_max else beta

    value(board, (), -math.inf, math.inf)
    return {square: (result, nodes[(square,)]) for square, result in results.items()}


@pytest.mark.slow
def test_results_and_counts_are_those_of_the_plain_searches():
    boards = {board for board, _ in positions(60) if board.count(".") <= 6}
    seen = set()
    for board in [*boards, "X...O....", "XOXOXOOX."]:
        whole, pruned = searched(board, prunes=False), searched(board, prunes=True)
        assert exact_moves(TicTacToe(board)) == {square: (*whole[square], pruned[square][1]) for square in whole}, board
        seen |= {result for result, _ in whole.values()}
    assert seen == {0, 0.5, 1}


def test_the_empty_board_has_the_known_totals():
    moves = exact_moves(TicTacToe()).values()
    assert [move.result for move in moves] == [0.5] * 9
    assert 1 + sum(move.minimax_nodes for move in moves) == 549_946
    assert 1 + sum(move.alpha_beta_nodes for move in moves) == 18_297
