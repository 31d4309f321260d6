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
        self._start, self.name = start, name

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
        return 0.5 if first == second else float(first > second)


def open_game(target: str) -> Puzzle:
    """From a name such as openspiel:connect_four, or openspiel:go(board_size=5)."""
    try:
        import pyspiel
    except ImportError:
        raise InputError("That needs OpenSpiel. Install it with `pip install open_spiel`.") from None
    written = target.removeprefix(PREFIX)
    name, types = written.partition("(")[0], {kind.short_name: kind for kind in pyspiel.registered_games()}
    if name not in types:
        close = get_close_matches(name, types, 1)
        raise InputError(f"OpenSpiel has no game {excerpt(name)}.{f' Did you mean {close[0]}?' if close else ''}")
    if written != name:
        _try_parameters(written)
    try:
        with _quiet():
            game = pyspiel.load_game(written)
            start = game.new_initial_state()  # some parameters are only checked now
    except Exception as error:  # its C++ raises many types
        raise InputError(f"OpenSpiel cannot load {excerpt(written, 80)}: {excerpt(error, 200)[1:-1]}") from None

    kind, players = game.get_type(), game.num_players()
    faults = {
        "has chance moves": kind.chance_mode != kind.ChanceMode.DETERMINISTIC,
        "hides information from its players": kind.information != kind.Information.PERFECT_INFORMATION,
        "is not played in turns": kind.dynamics != kind.Dynamics.SEQUENTIAL,
        f"has {players} players": players > 2,
        "is not won by one player at the other's cost": players == 2
        and kind.utility not in (kind.Utility.ZERO_SUM, kind.Utility.CONSTANT_SUM),
    }
    if fault := next((fault for fault, is_so in faults.items() if is_so), None):
        raise InputError(
            f"{name} {fault}. The search takes deterministic games of perfect information, for one or two players."
        )
    if start.is_terminal():
        raise InputError(f"{excerpt(written, 80)} is over before its first move. Check its parameters.")
    return (Game if players == 2 else Puzzle)(start, written)


def _try_parameters(written: str) -> None:
    """In another process, because some that OpenSpiel does not check crash its C++."""
    try:
        trial = subprocess.run([sys.executable, "-c", _TRIAL, written], capture_output=True, timeout=_TRIAL_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(f"OpenSpiel takes too long to begin {excerpt(written, 80)}. Check its parameters.") from None
    # Status 1 is an ordinary error, which loading the game here will report in OpenSpiel's words.
    if trial.returncode not in (0, 1):
        raise InputError(f"OpenSpiel crashes on {excerpt(written, 80)}. Check its parameters.")


@contextmanager
def _quiet() -> Iterator[None]:
    """OpenSpiel prints each of its errors before it raises it."""
    usual = os.dup(2)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(usual, 2)
        os.close(usual)
