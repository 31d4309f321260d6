"""Tic-tac-toe. A value is a square, and the squares are numbered row by row:

    0 1 2
    3 4 5
    6 7 8

The state holds the mark on each square, and after those the winner's.
"""

from typing import NamedTuple

from ...search.engine.arrays import Array, Engine
from ...search.engine.codes import ALLOWED, NOT_IN_DOMAIN
from ...search.engine.compiling.jit import jitable_methods
from ...search.engine.phases import complete_at_random
from ...search.engine.policies import DRAW, LOSS, WIN

SQUARES = 9
WINNER = 9  # its place in the state, where EMPTY means that nobody has won
EMPTY, MOVER, OPPONENT = 0, 1, -1  # the mover is the player whose turn it is at the root


@jitable_methods
class TicTacToeKernel(NamedTuple):
    board: Array  # at the root
    moves_left: int  # its empty squares

    def start(self, state: Array) -> None:
        for square in range(SQUARES):
            state[square] = self.board[square]
        state[WINNER] = EMPTY

    def apply(self, state: Array, depth: int, square: int) -> None:
        player = MOVER if depth % 2 == 0 else OPPONENT
        state[square] = player

        # The row and the column of the square hold the new mark, so three equal marks there are the player's.
        column = square % 3
        row_start = square - column
        if (
            state[row_start] == state[row_start + 1] == state[row_start + 2]
            or state[column] == state[column + 3] == state[column + 6]
            or player == state[0] == state[4] == state[8]
            or player == state[2] == state[4] == state[6]
        ):
            state[WINNER] = player

    def rule(self, state: Array, depth: int, square: int) -> int:
        return ALLOWED if state[square] == EMPTY else NOT_IN_DOMAIN

    def bound(self, state: Array, depth: int) -> int:
        return WIN

    def describe(self, state: Array, row: Array) -> int:
        """Never called, since this game does not merge states."""
        return 0

    def complete(self, engine: Engine, depth: int) -> int:
        """There is no heuristic."""
        return complete_at_random(engine, self, depth)

    def complete_at_random(self, engine: Engine, depth: int) -> int:
        return complete_at_random(engine, self, depth)

    def is_opponents_turn(self, state: Array, depth: int) -> bool:
        return depth % 2 == 1

    def is_complete(self, state: Array, depth: int) -> bool:
        return state[WINNER] != EMPTY or depth == self.moves_left

    def is_broken(self, state: Array) -> bool:
        return False

    def is_hopeless(self, state: Array) -> bool:
        return False

    def is_feasible(self, state: Array) -> bool:
        return True

    def objective(self, state: Array) -> int:
        """The mover's result."""
        if state[WINNER] == MOVER:
            return WIN
        if state[WINNER] == OPPONENT:
            return LOSS
        return DRAW
