"""Monte Carlo tree search for combinatorial optimisation, one step at a time.

The names listed here are the public API, and they keep working. The subpackages are internal, apart from `views`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .version import __version__

# Editors and type checkers read these imports. Python itself imports a name when it is first used, because the whole
# package takes over a second, and `mcts-viz --help` needs none of it.
if TYPE_CHECKING:
    from . import views
    from .api import Search
    from .errors import InputError, SearchFinished
    from .formats.loading import load, load_all
    from .notebook.explorer import explore
    from .notebook.rows import study
    from .problems.cranes.model import Cranes
    from .problems.custom.model import CustomProblem
    from .problems.knapsack.model import Knapsack
    from .problems.tictactoe.model import TicTacToe
    from .problems.toy.model import Toy
    from .protocols import Child, Game, Parent, SelectionFormula, StatesAndMoves, VariablesAndDomains
    from .registry.baselines import baseline
    from .registry.generators import generate
    from .registry.outcome import Outcome
    from .search.result import End, Result
    from .search.settings import Settings
    from .search.snapshot import Phase, Reason, Snapshot
else:

    def __getattr__(name: str) -> object:
        if name == "views":
            return import_module(".views", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


_HOMES = {
    "Search": ".api",
    "InputError": ".errors",
    "SearchFinished": ".errors",
    "load": ".formats.loading",
    "load_all": ".formats.loading",
    "explore": ".notebook.explorer",
    "study": ".notebook.rows",
    "Cranes": ".problems.cranes.model",
    "CustomProblem": ".problems.custom.model",
    "Knapsack": ".problems.knapsack.model",
    "TicTacToe": ".problems.tictactoe.model",
    "Toy": ".problems.toy.model",
    "Child": ".protocols",
    "Game": ".protocols",
    "Parent": ".protocols",
    "SelectionFormula": ".protocols",
    "StatesAndMoves": ".protocols",
    "VariablesAndDomains": ".protocols",
    "baseline": ".registry.baselines",
    "generate": ".registry.generators",
    "Outcome": ".registry.outcome",
    "End": ".search.result",
    "Result": ".search.result",
    "Settings": ".search.settings",
    "Phase": ".search.snapshot",
    "Reason": ".search.snapshot",
    "Snapshot": ".search.snapshot",
}

__all__ = [
    "Child",
    "Cranes",
    "CustomProblem",
    "End",
    "Game",
    "InputError",
    "Knapsack",
    "Outcome",
    "Parent",
    "Phase",
    "Reason",
    "Result",
    "Search",
    "SearchFinished",
    "SelectionFormula",
    "Settings",
    "Snapshot",
    "StatesAndMoves",
    "TicTacToe",
    "Toy",
    "VariablesAndDomains",
    "__version__",
    "baseline",
    "explore",
    "generate",
    "load",
    "load_all",
    "study",
    "views",
]
