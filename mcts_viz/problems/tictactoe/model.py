"""Tic-tac-toe, searched by classic UCT."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError, excerpt
from ...quantities import counted
from ...search.problem import Problem
from .kernel import EMPTY, MOVER, OPPONENT, SQUARES, TicTacToeKernel

LINES = ((0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8), (0, 4, 8), (2, 4, 6))


class TicTacToe(Problem):
    """A game of tic-tac-toe, from any position. X moves first.

    - `board`: the position row by row, as nine of X, O and '.'.
    - `name`: shown in titles and results.

    A result is 1, ½ or 0: a win, draw or loss for the player to move in this position.
    Squares are named by column a to c and row 1 to 3, from the top left.
    """

    kind = "tictactoe"
    objective_name = "result"
    maximise = True
    is_game = True
    has_bound = False
    switches = frozenset({"untried_first"})
    width = SQUARES
    state_size = SQUARES + 1

    def __init__(self, board: str = "." * SQUARES, *, name: str = "tic-tac-toe") -> None:
        self.name = name
        self.board = "".join(str(board).upper().split())
        if len(self.board) != SQUARES or set(self.board) - set("XO."):
            raise InputError(f"A board is nine of X, O and '.', but this is {excerpt(board)}.")
        lead = self.board.count("X") - self.board.count("O")
        if lead not in (0, 1):
            raise InputError("X moves first, so X needs as many marks as O, or one more.")
        if winning_line(self.board) or "." not in self.board:
            raise InputError("That game is already over. Clear a square.")
        self.players = ("X", "O") if lead == 0 else ("O", "X")  # the one to move comes first
        marks = {self.players[0]: MOVER, self.players[1]: OPPONENT, ".": EMPTY}
        self.variables = self.board.count(".")
        self.kernel = TicTacToeKernel(np.array([marks[mark] for mark in self.board], np.int64), self.variables)

    def board_after(self, squares: Sequence[int]) -> str:
        board = list(self.board)
        for depth, square in enumerate(squares):
            board[square] = self.player(depth)
        return "".join(board)

    def board_after_click(self, square: int) -> str | None:
        """A free square gets the next mark, and the last player's mark is taken back."""
        if not 0 <= square < SQUARES:
            return None
        next_player, last_player = self.player(0), self.player(1)
        if self.board[square] == next_player:
            raise InputError(f"{last_player} moved last, so take back one of {last_player}'s marks first.")
        mark = next_player if self.board[square] == "." else "."
        return self.board[:square] + mark + self.board[square + 1 :]

    def variable_label(self, depth: int) -> str:
        return f"{self.player(depth)} moves"

    def value_label(self, depth: int, value: int) -> str:
        row, column = divmod(value, 3)
        return "abc"[column] + str(row + 1)

    def choice_label(self, depth: int, value: int) -> str:
        return f"{self.player(depth)} on {self.value_label(depth, value)}"

    def solution(self, values: Sequence[int]) -> tuple[str, ...]:
        return tuple(self.value_label(depth, value) for depth, value in enumerate(values))

    def domain_size(self, depth: int) -> int:
        return self.variables - depth

    def size_label(self) -> str:
        return f"{self.players[0]} to move, {counted(self.variables, 'free square')}"

    def _why_missing(self, switch: str) -> str:
        return "Games use classic UCT, without the enhancements."


def winning_line(board: str) -> tuple[int, int, int] | None:
    for line in LINES:
        marks = "".join(board[square] for square in line)
        if marks in ("XXX", "OOO"):
            return line
    return None
