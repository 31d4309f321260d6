"""OpenSpiel's games, in the state protocol."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ...errors import InputError, excerpt

PREFIX = "openspiel:"
_TRIAL_SECONDS = 10
_PYTHON_ERROR_STATUS = 1
_STANDARD_ERROR = 2
_TRIAL = """
import sys, pyspiel
state = pyspiel.load_game(sys.argv[1]).new_initial_state()
str(state)
for action in state.legal_actions()[:1]:
    state.child(action).legal_actions()
"""


class Puzzle:
    """A game for one player, who wants the highest return."""

    maximise = True
    objective_name = "return"

    def __init__(self, start: Any, name: str) -> None:
        self._start = start
        self.name = name

    def start(self) -> Any:
        return self._start

    def moves(self, state: Any) -> Any:
        return state.legal_actions()

    def play(self, state: Any, move: int) -> Any:
        return state.child(move)

    def objective(self, state: Any) -> float:
        return float(state.returns()[0])

    def label(self, state: Any, move: int) -> str:
        return str(state.action_to_string(state.current_player(), move))

    def picture(self, state: Any) -> str:
        return str(state)


class Game(Puzzle):
    """Whoever has the higher return wins, by however much."""

    objective_name = "result"

    def player(self, state: Any) -> Any:
        return state.current_player()

    def objective(self, state: Any) -> float:
        first, second = state.returns()
        if first == second:
            return 0.5
        return 1.0 if first > second else 0.0


def open_game(target: str) -> Puzzle:
    """From a name such as openspiel:connect_four, or openspiel:go(board_size=5)."""
    try:
        import pyspiel
    except ImportError:
        raise InputError("That needs OpenSpiel. Install it with `pip install open_spiel`.") from None
    written = target.removeprefix(PREFIX)
    name, bracket, _ = written.partition("(")
    _refuse_unknown(name, [kind.short_name for kind in pyspiel.registered_games()])
    if bracket:
        _try_parameters(written)
    try:
        with _quiet():
            game = pyspiel.load_game(written)
            start = game.new_initial_state()  # some parameters are only checked now
    except Exception as error:  # its C++ raises many types
        reason = excerpt(error, 200)[1:-1]  # without its quotes
        raise InputError(f"OpenSpiel cannot load {excerpt(written, 80)}: {reason}") from None

    if fault := _why_unsuitable(game):
        raise InputError(
            f"{name} {fault}. The search takes deterministic games of perfect information, for one or two players."
        )
    if start.is_terminal():
        raise InputError(f"{excerpt(written, 80)} is over before its first move. Check its parameters.")
    if game.num_players() == 2:
        return Game(start, written)
    return Puzzle(start, written)


def _refuse_unknown(name: str, known: list[str]) -> None:
    if name in known:
        return
    message = f"OpenSpiel has no game {excerpt(name)}."
    if close := get_close_matches(name, known, n=1):
        message += f" Did you mean {close[0]}?"
    raise InputError(message)


def _why_unsuitable(game: Any) -> str | None:
    kind = game.get_type()
    players = game.num_players()
    if kind.chance_mode != kind.ChanceMode.DETERMINISTIC:
        return "has chance moves"
    if kind.information != kind.Information.PERFECT_INFORMATION:
        return "hides information from its players"
    if kind.dynamics != kind.Dynamics.SEQUENTIAL:
        return "is not played in turns"
    if players > 2:
        return f"has {players} players"
    if players == 2 and kind.utility not in (kind.Utility.ZERO_SUM, kind.Utility.CONSTANT_SUM):
        return "is not won by one player at the other's cost"
    return None


def _try_parameters(written: str) -> None:
    """In another process, because some that OpenSpiel does not check crash its C++."""
    try:
        trial = subprocess.run([sys.executable, "-c", _TRIAL, written], capture_output=True, timeout=_TRIAL_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"OpenSpiel takes too long to begin {excerpt(written, 80)}. Check its parameters.") from None
    # Loading the game here will report an ordinary error, in OpenSpiel's words.
    if trial.returncode not in (0, _PYTHON_ERROR_STATUS):
        raise InputError(f"OpenSpiel crashes on {excerpt(written, 80)}. Check its parameters.")


@contextmanager
def _quiet() -> Iterator[None]:
    """OpenSpiel prints each of its errors before it raises it."""
    usual = os.dup(_STANDARD_ERROR)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_ERROR)
        yield
    finally:
        os.dup2(usual, _STANDARD_ERROR)
        os.close(usual)
