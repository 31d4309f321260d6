"""Tic-tac-toe as a problem."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import InputError, excerpt
from ...quantities import counted
from ...search.engine.policies import WIN
from ...search.problem import Problem
from ...search.settings import Settings
from . import rules_of_thumb
from .kernel import EMPTY, MOVER, OPPONENT, SQUARES, TicTacToeKernel
from .rules_of_thumb import BLOCKING_FACTOR, FREE, LINES, WINNING_FACTOR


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
    has_prior = True
    cost_type = np.float64  # an estimate may lie between a loss, a draw and a win
    switches = frozenset({"untried_first", "estimate", "misleading_prior"})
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

    def last_move(self, values: Sequence[int]) -> str:
        return self.solution(values)[-1]

    def priors(self, values: Sequence[int], settings: Settings) -> list[float]:
        board = self.board_after(values)
        mover, opponent = self._mover_and_opponent(values)
        weigh = rules_of_thumb.misleading_weight if settings.misleading_prior else rules_of_thumb.weight
        weights = [0.0] * SQUARES
        for square, mark in enumerate(board):
            if mark == FREE:
                weights[square] = weigh(board, square, mover, opponent)
        total = math.fsum(weights)
        return [weight / total for weight in weights]

    def about_priors(self, settings: Settings) -> str:
        if settings.misleading_prior:
            weight = "1 / (the number of lines through it)², and half that if it wins or blocks"
            return f"The prior is a rule that misleads on purpose: a square weighs {weight}."
        weight = f"the number of lines through it, × {WINNING_FACTOR} if it wins or × {BLOCKING_FACTOR} if it blocks"
        return f"The prior is a written rule, not a network: a square weighs {weight}."

    def estimate(self, values: Sequence[int]) -> float:
        mover, opponent = self._mover_and_opponent(values)
        result = rules_of_thumb.expected_result(self.board_after(values), mover, opponent)
        if mover != self.players[0]:
            result = 1 - result
        return WIN * result

    def about_estimate(self, values: Sequence[int]) -> str:
        board = self.board_after(values)
        mover, _ = self._mover_and_opponent(values)
        source = "It comes from a written rule, not a network"
        if rules_of_thumb.can_win_at_once(board, mover):
            return f"{source}: {mover} can win at once."
        first, second = self.players
        firsts = counted(rules_of_thumb.lines_without(board, second), "line")
        seconds = rules_of_thumb.lines_without(board, first)
        return f"{source}: {first} can still complete {firsts} and {second} {seconds}, and each is worth 1/16."

    def _mover_and_opponent(self, values: Sequence[int]) -> tuple[str, str]:
        return self.player(len(values)), self.player(len(values) + 1)

    def domain_size(self, depth: int) -> int:
        return self.variables - depth

    def size_label(self) -> str:
        return f"{self.players[0]} to move, {counted(self.variables, 'free square')}"

    def _why_missing(self, switch: str) -> str:
        return "Games are searched without the paper's enhancements."


def winning_line(board: str) -> tuple[int, int, int] | None:
    for line in LINES:
        marks = "".join(board[square] for square in line)
        if marks in ("XXX", "OOO"):
            return line
    return None
