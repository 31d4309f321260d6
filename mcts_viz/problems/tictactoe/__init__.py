"""Tic-tac-toe."""

from ...registry.kind import Board, Kind, Solver
from ...registry.storage import Script, Storage
from ...registry.wording import Wording
from ...views.pictures import Pictures
from .minimax import exact_moves
from .model import TicTacToe
from .pictures import picture, scene


class _Wording(Wording[TicTacToe]):
    invitation = "Play against the search"

    def goal(self) -> str:
        return "Find the best move by playing many random games."


class _Storage(Storage[TicTacToe]):
    def fields(self) -> dict[str, object]:
        return {"board": self.problem.board}

    def script(self) -> Script:
        return Script("TicTacToe", f"problem = TicTacToe({self.problem.board!r})")


KIND = Kind(
    problem=TicTacToe,
    example=TicTacToe,
    wording=_Wording,
    parts=[Pictures(picture=picture, scene=scene, first_attempt=lambda game: ())],
    board=Board(
        "Nine of X, O and '.', row by row.",
        TicTacToe,
        lambda game: game.board,
        TicTacToe.board_after_click,
        TicTacToe.board_after,
    ),
    storage=_Storage,
    from_fields=lambda fields: TicTacToe(fields.get("board", str), name=fields.name),
    solver=Solver(exact_moves, order="the squares row by row"),
)
