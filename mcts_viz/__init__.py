"""Monte Carlo tree search for combinatorial optimisation, one step at a time.

The names listed here are the public API, and they keep working. The subpackages are internal.
"""

from .errors import InputError, SearchFinished
from .formats.loading import load, load_all
from .notebook.display import teach_to_display
from .notebook.explorer import explore
from .notebook.rows import study
from .problems.cranes.model import Cranes
from .problems.custom.model import CustomProblem
from .problems.knapsack.model import Knapsack
from .problems.tictactoe.model import TicTacToe
from .problems.toy.model import Toy
from .registry.baselines import baseline
from .registry.generators import generate
from .registry.kind import register_kinds
from .registry.outcome import Outcome
from .search.result import End, Result
from .search.search import Search
from .search.settings import Settings
from .search.snapshot import Phase, Reason, Snapshot

register_kinds()
teach_to_display()

__all__ = [
    "Cranes",
    "CustomProblem",
    "End",
    "InputError",
    "Knapsack",
    "Outcome",
    "Phase",
    "Reason",
    "Result",
    "Search",
    "SearchFinished",
    "Settings",
    "Snapshot",
    "TicTacToe",
    "Toy",
    "baseline",
    "explore",
    "generate",
    "load",
    "load_all",
    "study",
]
