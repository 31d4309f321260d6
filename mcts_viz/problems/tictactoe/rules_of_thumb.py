"""Guesses about a board that need no search: which moves look good, and who is ahead.

AlphaZero gets both from a trained network. These are written rules, and they are often wrong.
A board is nine of X, O and '.', row by row.
"""

LINES = ((0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8), (0, 4, 8), (2, 4, 6))
FREE = "."
WINNING_FACTOR = 10
BLOCKING_FACTOR = 5
_WORTH_OF_A_LINE = 1 / 16  # so that a lead of all eight lines is a sure win


def weight(board: str, square: int, mover: str, opponent: str) -> int:
    """How good a free square looks: the number of lines through it, and far more if it wins or blocks a win."""
    lines = lines_through(square)
    if completes_a_line(board, square, mover):
        return WINNING_FACTOR * lines
    if completes_a_line(board, square, opponent):
        return BLOCKING_FACTOR * lines
    return lines


def misleading_weight(board: str, square: int, mover: str, opponent: str) -> float:
    """Good squares look worst. A much lower weight for a win or a block would take too long to overrule."""
    upside_down = 1 / lines_through(square) ** 2
    if completes_a_line(board, square, mover) or completes_a_line(board, square, opponent):
        return upside_down / 2
    return upside_down


def lines_through(square: int) -> int:
    return sum(1 for line in LINES if square in line)


def expected_result(board: str, mover: str, opponent: str) -> float:
    """For the player to move, from 0 to 1. Whoever has more lines left to complete is ahead."""
    if can_win_at_once(board, mover):
        return 1.0
    lead = lines_without(board, opponent) - lines_without(board, mover)
    return 0.5 + _WORTH_OF_A_LINE * lead


def can_win_at_once(board: str, player: str) -> bool:
    free_squares = [square for square, mark in enumerate(board) if mark == FREE]
    return any(completes_a_line(board, square, player) for square in free_squares)


def completes_a_line(board: str, square: int, player: str) -> bool:
    for line in LINES:
        if square in line:
            marks = [board[place] for place in line]
            if marks.count(player) == 2:
                return True
    return False


def lines_without(board: str, player: str) -> int:
    """Only those can still be completed by the other player."""
    return sum(1 for line in LINES if all(board[square] != player for square in line))
