"""Tic-tac-toe. A value is a square, numbered row by row; the state is the board, then the winner."""

from typing import NamedTuple

from ...search.engine.arrays import Array, Engine
from ...search.engine.codes import ALLOWED, NOT_IN_DOMAIN
from ...search.engine.compiling.jit import jitable_methods
from ...search.engine.phases import complete_at_random
from ...search.engine.policies import WIN

SQUARES = WINNER = 9
EMPTY, MOVER, OPPONENT = 0, 1, -1  # the mover is the player whose turn it is at the root


@jitable_methods
class TicTacToeKernel(NamedTuple):
    board: Array
    moves_left: int

    def start(self, state: Array) -> None:
        for square in range(SQUARES):
            state[square] = self.board[square]
        state[WINNER] = EMPTY

    def apply(self, state: Array, depth: int, square: int) -> None:
        player = state[square] = MOVER if depth % 2 == 0 else OPPONENT
        row, column = square - square % 3, square % 3
        if (
            state[row] == state[row + 1] == state[row + 2]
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
        return 0

    def complete(self, engine: Engine, depth: int) -> int:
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
        return WIN // 2 + state[WINNER]
