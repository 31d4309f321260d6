"""Other solvers on the same instances, in the same time and on one core."""

import random
from collections.abc import Iterator
from typing import Any

from mcts import mcts as general_mcts
from ortools.algorithms.python import knapsack_solver

from .checks import checked_objective, profit_of
from .quality import Sets, baseline_objective, solved
from .tables import mean, show


def ortools_knapsack(knapsack: Any, seconds: float) -> Any:
    kind = knapsack_solver.SolverType.KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER
    solver = knapsack_solver.KnapsackSolver(kind, "")
    solver.init(list(knapsack.profits), [list(knapsack.weights)], [knapsack.capacity])
    solver.set_time_limit(seconds)
    solver.solve()
    taken = [int(solver.best_solution_contains(item)) for item in range(knapsack.variables)]
    return profit_of(knapsack.profits, knapsack.weights, knapsack.capacity, taken)


class _State:
    """A partial solution for the `mcts` package, with our variable order and domain reduction.

    `summary` is the room left, or when each crane is free. `trail` is a linked list of the values.
    """

    def __init__(self, problem: Any, found: list[Any], depth: int, summary: Any, trail: Any) -> None:
        self.problem, self.found, self.depth, self.summary, self.trail = problem, found, depth, summary, trail

    def isTerminal(self) -> bool:
        return bool(self.depth == self.problem.variables)

    def getPossibleActions(self) -> list[int]:
        problem, depth = self.problem, self.depth
        if problem.kind == "knapsack":
            return [0, 1] if problem.weights[problem.order[depth]] <= self.summary else [0]
        allowed = range(max(0, depth - (problem.variables - problem.cranes)), min(depth, problem.cranes - 1) + 1)
        return [crane for crane in allowed if crane == allowed[0] or self.summary[crane] != self.summary[crane - 1]]

    def takeAction(self, value: int) -> "_State":
        problem = self.problem
        if problem.kind == "knapsack":
            summary = self.summary - value * problem.weights[problem.order[self.depth]]
        else:
            finish = self.summary[value] + problem.times[self.depth]
            summary = [max(free, finish) if crane <= value else free for crane, free in enumerate(self.summary)]
        return _State(problem, self.found, self.depth + 1, summary, (value, self.trail))

    def getReward(self) -> float:
        values, trail, problem = [], self.trail, self.problem
        while trail:
            value, trail = trail
            values.append(value)
        solution = problem.solution(values[::-1])
        if problem.kind == "knapsack":
            profit = checked_objective(problem, solution)
            self.found.append((-profit, solution))
            return float(profit / max(1, problem.kernel.profit_before[-1]))
        self.found.append((self.summary[0], solution))
        return float(problem.kernel.work_left[0] / problem.cranes / self.summary[0])


def general_package(problem: Any, seconds: float) -> Any:
    """The best feasible solution among its rollouts. Checking schedules is not counted in its time."""
    random.seed(0)
    found: list[Any] = []
    start = problem.capacity if problem.kind == "knapsack" else [0] * problem.cranes
    general_mcts(timeLimit=1000 * seconds).search(initialState=_State(problem, found, 0, start, None))
    objectives = (checked_objective(problem, solution) for _, solution in sorted(found))
    return next((objective for objective in objectives if objective is not None), None)


def equal_time(sets: Sets, seconds: float) -> None:
    solvers: dict[str, tuple[tuple[str, ...], Any]] = {
        "mcts-viz": (("cranes", "knapsack"), lambda problem: solved(problem, "tuned", seconds=seconds).objective),
        "greedy": (("cranes", "knapsack"), lambda problem: baseline_objective(problem, "greedy")),
        "EBP": (("cranes",), lambda problem: baseline_objective(problem, "ebp")),
        "OR-Tools CP-SAT": (("cranes", "knapsack"), lambda problem: baseline_objective(problem, "exact", seconds)),
        "OR-Tools knapsack": (("knapsack",), lambda problem: ortools_knapsack(problem, seconds)),
        "mcts 1.0.4 (PyPI)": (("cranes", "knapsack"), lambda problem: general_package(problem, seconds)),
    }
    ours: dict[str, list[Any]] = {}

    def cell(name: str, kinds: tuple[str, ...], solve: Any) -> str:
        problems = sets[name]
        if problems[0].kind not in kinds:
            return "–"
        results = list(map(solve, problems))
        if name not in ours:
            ours[name] = results
            return mean(results)
        sign = 1 if problems[0].maximise else -1
        wins = sum(
            theirs is not None and sign * theirs > sign * mine for theirs, mine in zip(results, ours[name], strict=True)
        )
        return f"{mean(results)}; beats us on {wins}"

    def rows() -> Iterator[list[str]]:
        for solver, (kinds, solve) in solvers.items():
            yield [solver, *(cell(name, kinds, solve) for name in sets)]

    show(f"Equal time: {seconds:g} s an instance, one run (means)", ["solver", *sets], rows())
