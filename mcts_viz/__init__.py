"""Monte Carlo tree search for combinatorial optimisation, one step at a time.

The names listed here are the public API, and they keep working. The subpackages are internal.
"""

from .baselines import Outcome, baseline
from .errors import InputError, SearchFinished
from .formats.loading import load, load_all
from .problems.cranes import Cranes
from .problems.custom import CustomProblem
from .problems.generators import generate
from .problems.knapsack import Knapsack
from .problems.tictactoe import TicTacToe
from .problems.toy import Toy
from .search.result import End, Result
from .search.search import Search
from .search.settings import Settings
from .search.snapshot import Phase, Reason, Snapshot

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
    "generate",
    "load",
    "load_all",
]
