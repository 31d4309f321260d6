"""The runs over which every claim is checked."""

import pytest

from mcts_viz import Cranes, CustomProblem, Knapsack, Search, Settings, TicTacToe, generate, load
from mcts_viz.formats.catalogue import catalogue
from mcts_viz.views.moment import Moment
from tests.fixtures.classes import FIRST_TUNED

from .ledger import Ledger


class Errands:
    """Three errands in some order. Most assignments repeat one, and there is no bound."""

    variables = ("first", "second", "third")

    def domain(self, variable):
        return (1, 2, 3)

    def objective(self, order):
        return sum(place * errand for place, errand in enumerate(order)) if len(set(order)) == 3 else None


class Prizes:
    """The same, to be maximised, with a bound and a reduction that can leave no value."""

    maximise, objective_name, variables = True, "prize", ("first", "second", "third", "fourth")

    def domain(self, variable):
        return (1, 2, 3, 4, 5)

    def allowed(self, order, prize):
        return prize not in order and order != (5, 1)

    def objective(self, order):
        return sum(place * prize for place, prize in enumerate(order)) if len(set(order)) == 4 else None

    def bound(self, order):
        return sum(place * prize for place, prize in enumerate([*order, 5, 5, 5, 5][:4]))


class Fines(Prizes):
    """To be minimised, and the first value rules nothing out."""

    maximise, objective_name = False, "fine"

    def bound(self, order):
        return sum(place * fine for place, fine in enumerate(order))


class Hunches(Prizes):
    """With a prior that likes the small prizes."""

    def prior(self, order):
        return [16, 8, 4, 2, 1]


SHIP, CAMPING, FEEDER = load("small-ship"), load("camping"), load("feeder")
WIDE = generate("ship", 11, cranes=6, seed=2, largest=3000)
DECIMAL_SHIP = Cranes(["1.5", "2.3", "0.7", "4.1", "2.2", "3.4"], 3)
DECIMAL_BAG = Knapsack(["1.5", "7.2", "3.3", "4.9", "2.1"], ["2.25", "4.50", "1.75", "3.00", "2.50"], "7.40")
FIRST = {"relaxation": False}

# Problem, preset, changes.
RUNS = {
    "opening": (SHIP, "paper", {"beam_width": 3, "seed": 1}),
    "narrow": (SHIP, "paper", {"beam_width": 1, "seed": 1}),
    "infeasible leaves": (SHIP, "paper", {"beam_width": 3, "seed": 2}),
    "classic ship": (SHIP, "classic", {}),
    "plain ship": (SHIP, "plain", {"policy": "average", "exploration": 2.5}),
    "no exploration": (SHIP, "plain", {"exploration": 0, "seed": 3}),
    "ocba": (FEEDER, "paper", {"policy": "ocba", "pruning": False, "beam": False}),
    "first rules": (SHIP, "paper", {**FIRST, "beam_width": 3, "seed": 1}),
    "first rules, plain": (SHIP, "plain", FIRST),
    "forgiving ship": (SHIP, "plain", {**FIRST, "forgiving": True, "beam": True, "beam_width": 2, "iterations": 40}),
    "crowded": (load("crowded-ship"), "paper", {}),
    "crowded, first rules": (load("crowded-ship"), "paper", FIRST),
    "lost optimum": (load("lost-optimum"), "paper", {}),
    "tuned ship": (FEEDER, "tuned", FIRST_TUNED | {"beam_width": 1, "iterations": 120}),
    "short rounds": (
        Cranes([7, 8, 6, 9, 2], 3),
        "tuned",
        FIRST_TUNED | {"pruning": False, "beam_width": 1, "iterations": 255},
    ),
    "wide": (WIDE, "paper", {"beam_width": 2, "iterations": 80}),
    "wide, first rules": (WIDE, "paper", {**FIRST, "iterations": 30}),
    "starved": (generate("ship", 30, cranes=14, seed=1), "plain", {"iterations": 125}),
    "decimal ship": (DECIMAL_SHIP, "paper", {"beam_width": 2}),
    "camping": (CAMPING, "paper", {"beam_width": 3, "seed": 1}),
    "lowest": (CAMPING, "paper", {"beam_width": 2, "lowest_beam": True, "pruning": False}),
    "classic bag": (CAMPING, "classic", {}),
    "plain bag": (CAMPING, "plain", {"seed": 1}),
    "forgiving bag": (CAMPING, "plain", {"forgiving": True, "policy": "average", "pruning": True, "seed": 2}),
    "tuned bag": (load("mixed-cargo"), "tuned", FIRST_TUNED | {"beam_width": 1, "pruning": False}),
    "decimal bag": (DECIMAL_BAG, "paper", {"beam_width": 2, "pruning": False}),
    "empty board": (TicTacToe(), "paper", {"seed": 1}),
    "untried first": (TicTacToe("X...O...."), "paper", {"untried_first": True, "seed": 1}),
    "endgame": (TicTacToe("XO..X.X.O"), "paper", {}),
    "puct": (TicTacToe("X...O...."), "paper", {"policy": "puct", "estimate": True, "iterations": 45}),
    "misled": (TicTacToe("XX..O...."), "paper", {"policy": "puct", "misleading_prior": True, "iterations": 40}),
    "hunches": (CustomProblem(Hunches()), "classic", {"policy": "puct", "exploration": 2, "iterations": 30}),
    "branch and bound": (CAMPING, "paper", {"policy": "depth_first", "heuristic": False, "iterations": 30}),
    "every schedule": (Cranes([7, 8, 6, 9, 2], 3), "plain", {"policy": "depth_first"}),
    "errands": (CustomProblem(Errands()), "classic", {"seed": 2}),
    "errands, cut early": (CustomProblem(Errands()), "classic", {"beam": True, "beam_width": 1, "iterations": 7}),
    "errands, paper": (CustomProblem(Errands()), "paper", {}),
    "errands, restarts": (CustomProblem(Errands()), "paper", {"restarts": True, "seed": 5, "iterations": 30}),
    "fines": (CustomProblem(Fines()), "paper", {"iterations": 25}),
    "greedy is optimal": (Cranes([3, 3], 2), "paper", {}),
    "prizes": (CustomProblem(Prizes()), "paper", {"beam_width": 4, "iterations": 120, "beam": False}),
}
every_run = pytest.mark.parametrize("run", RUNS)


def runs_of(*kinds):
    return pytest.mark.parametrize("run", [name for name, (problem, *_) in RUNS.items() if problem.kind in kinds])


def phases(run, **more):
    """After each phase of the run: what the views are given, and the books that they are checked against."""
    problem, preset, changes = RUNS[run] if isinstance(run, str) else run
    search = Search(problem, Settings.preset(preset, **({"iterations": 60} | changes)), **more)
    optimum = next((entry.optimum for entry in catalogue().values() if entry.problem.name == problem.name), None)
    books = Ledger(problem, search.settings)
    while not search.finished:
        books.follow(search.step_phase())
        yield Moment(search, optimum=optimum), books
