"""Connect Four: drop discs into seven columns, and be the first with four in a line."""

from typing import NamedTuple

COLUMNS, ROWS = 7, 6


class State(NamedTuple):
    columns: tuple[str, ...] = ("",) * COLUMNS  # each from the bottom up, as "R" and "Y"
    turn: int = 0
    is_won: bool = False


def has_line(columns: tuple[str, ...], x: int) -> bool:
    """Whether the top disc of column x is one of four in a line."""
    y, disc = len(columns[x]) - 1, columns[x][-1]
    for across, up in ((0, 1), (1, 0), (1, 1), (1, -1)):
        length = 1
        for sign in (1, -1):
            column, row = x + sign * across, y + sign * up
            while 0 <= column < COLUMNS and 0 <= row < len(columns[column]) and columns[column][row] == disc:
                length, column, row = length + 1, column + sign * across, row + sign * up
        if length >= 4:
            return True
    return False


class ConnectFour:
    name = "Connect Four"
    players = ("Red", "Yellow")

    def start(self) -> State:
        return State()

    def player(self, state: State) -> int:
        return state.turn

    def moves(self, state: State) -> list[int]:
        return [] if state.is_won else [x + 1 for x in range(COLUMNS) if len(state.columns[x]) < ROWS]

    def play(self, state: State, move: int) -> State:
        columns = (*state.columns[: move - 1], state.columns[move - 1] + "RY"[state.turn], *state.columns[move:])
        return State(columns, 1 - state.turn, has_line(columns, move - 1))

    def objective(self, state: State) -> float:
        """Red's result. If the game is won and it is Yellow's turn, Red has just moved."""
        return state.turn if state.is_won else 0.5

    def picture(self, state: State) -> dict[str, object]:
        cells = [(x + 1, y, column[y : y + 1]) for x, column in enumerate(state.columns) for y in range(ROWS)]
        xs, ys, discs = zip(*cells, strict=True)
        fill = {"R": "#e8633a", "Y": "#f0d030", "": "rgba(128,128,128,0.2)"}
        circle = {"type": "circle", "layer": "below", "line": {"width": 0}}
        shapes = [circle | {"x0": x - 0.4, "x1": x + 0.4, "y0": y - 0.4, "y1": y + 0.4} for x, y, _ in cells]
        columns = {"dtick": 1, "range": [0.4, 7.6], "showgrid": False, "constrain": "domain"}
        layout = {"xaxis": columns, "yaxis": {"visible": False, "range": [-0.5, 5.5], "scaleanchor": "x"}}
        discs_drawn = [shape | {"fillcolor": fill[disc]} for shape, disc in zip(shapes, discs, strict=True)]
        letters = {"x": xs, "y": ys, "text": discs, "mode": "text", "textfont": {"color": "#000"}}
        return {"data": [letters], "layout": layout | {"shapes": discs_drawn}}
