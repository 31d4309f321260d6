"""Connect Four: drop discs into seven columns, and be the first with four in a line."""

import math
from typing import NamedTuple

from mcts_viz import Game

COLUMNS = 7
ROWS = 6
RED = 0
YELLOW = 1
DISCS = {RED: "R", YELLOW: "Y"}
EMPTY = ""
FILLS = {"R": "#e8633a", "Y": "#f0d030", EMPTY: "rgba(128,128,128,0.2)"}
# Each is a step to the right and a step up: vertical, horizontal, and the two diagonals.
DIRECTIONS = ((0, 1), (1, 0), (1, 1), (1, -1))
CENTRALITY = (1, 2, 3, 4, 3, 2, 1)  # of each column: how many horizontal lines of four pass through it

Board = tuple[str, ...]  # each column from the bottom up, such as "RYR"


class State(NamedTuple):
    board: Board = ("",) * COLUMNS
    turn: int = RED
    winner: int | None = None


def disc_at(board: Board, x: int, y: int) -> str:
    if 0 <= x < COLUMNS and 0 <= y < len(board[x]):
        return board[x][y]
    return EMPTY


def count_alike(board: Board, x: int, y: int, right: int, up: int) -> int:
    """How many discs like the one at (x, y) follow it in this direction."""
    disc = board[x][y]
    count = 0
    while disc_at(board, x + right, y + up) == disc:
        count += 1
        x += right
        y += up
    return count


def has_line(board: Board, x: int) -> bool:
    """Whether the top disc of column x is one of four in a line."""
    y = len(board[x]) - 1
    for right, up in DIRECTIONS:
        ahead = count_alike(board, x, y, right, up)
        behind = count_alike(board, x, y, -right, -up)
        if behind + 1 + ahead >= 4:
            return True
    return False


def would_win(board: Board, x: int, player: int) -> bool:
    """Whether this player's disc in column x would make a line."""
    columns = list(board)
    columns[x] += DISCS[player]
    return has_line(tuple(columns), x)


class ConnectFour(Game[State, int]):
    """A move is a column's number, counted from 1 as players do."""

    name = "Connect Four"
    players = ("Red", "Yellow")

    def start(self) -> State:
        return State()

    def player(self, state: State) -> int:
        return state.turn

    def moves(self, state: State) -> list[int]:
        if state.winner is not None:
            return []
        return [x + 1 for x in range(COLUMNS) if len(state.board[x]) < ROWS]

    def play(self, state: State, move: int) -> State:
        x = move - 1
        columns = list(state.board)
        columns[x] += DISCS[state.turn]
        board = tuple(columns)
        winner = state.turn if has_line(board, x) else None
        opponent = YELLOW if state.turn == RED else RED
        return State(board, opponent, winner)

    def objective(self, state: State) -> float:
        """Red's result, since Red is player 0."""
        if state.winner == RED:
            return 1
        if state.winner == YELLOW:
            return 0
        return 0.5

    # Two guesses that need no search. They are written rules; a trained network would go in their place.

    def prior(self, state: State) -> list[int]:
        """For the policy puct. A column looks better near the middle, and far better if it wins or blocks a win."""
        opponent = YELLOW if state.turn == RED else RED
        weights = []
        for move in self.moves(state):
            x = move - 1
            weight = CENTRALITY[x]
            if would_win(state.board, x, state.turn):
                weight *= 50
            elif would_win(state.board, x, opponent):
                weight *= 20
            weights.append(weight)
        return weights

    def value(self, state: State) -> float:
        """For the switch estimate: Red's result. Whoever can win at once will, and else central discs count."""
        for move in self.moves(state):
            if would_win(state.board, move - 1, state.turn):
                return 1 if state.turn == RED else 0
        reds_lead = 0
        for column, centrality in zip(state.board, CENTRALITY, strict=True):
            reds_lead += centrality * (column.count("R") - column.count("Y"))
        return 0.5 + 0.5 * math.tanh(reds_lead / 20)  # tanh keeps any lead between −1 and 1

    def picture(self, state: State) -> dict[str, object]:
        xs = []
        ys = []
        discs = []
        circles = []
        for x in range(COLUMNS):
            for y in range(ROWS):
                disc = disc_at(state.board, x, y)
                xs.append(x + 1)
                ys.append(y)
                discs.append(disc)
                circles.append(draw_circle(x + 1, y, FILLS[disc]))
        letters = {"x": xs, "y": ys, "text": discs, "mode": "text", "textfont": {"color": "#000"}}
        layout = {
            "xaxis": {"dtick": 1, "range": [0.4, 7.6], "showgrid": False, "constrain": "domain"},
            "yaxis": {"visible": False, "range": [-0.5, 5.5], "scaleanchor": "x"},
            "shapes": circles,
        }
        return {"data": [letters], "layout": layout}


def draw_circle(x: int, y: int, fill: str) -> dict[str, object]:
    radius = 0.4
    return {
        "type": "circle",
        "layer": "below",
        "line": {"width": 0},
        "fillcolor": fill,
        "x0": x - radius,
        "x1": x + radius,
        "y0": y - radius,
        "y1": y + radius,
    }
