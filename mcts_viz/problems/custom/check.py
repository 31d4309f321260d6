"""Testing a user's problem against brute force: all of it if it is small, else parts picked at random."""

import math
import warnings
from collections.abc import Sequence
from contextlib import suppress
from random import Random
from typing import NamedTuple

from ...errors import InputError, Unrepeatable
from ...quantities import counted, text
from ...search.search import Search
from .model import CustomProblem
from .rules import STUCK, Position
from .trials import rollout

MAX_SOLUTIONS = 2_000_000
_MOST_STATES = 400_000  # where their number cannot be known beforehand
_MOST_LEVELS = 200
_SAMPLES, _STATES_A_SAMPLE, _MOST_SAMPLED = 300, 1_000, 200_000
_TOLERANCE = 1e-9  # relative; sums of floats in another order differ by about this much at most
Values = tuple[int, ...]


class Found(NamedTuple):
    objective: float
    values: Values


class _TooLarge(Exception):
    pass


def check_report(problem: CustomProblem) -> tuple[list[str], bool]:
    """The lines that `mcts-viz check` prints, and whether all is sound."""
    checker = _Checker(problem)
    best = checker.try_all()
    if not checker.is_whole:
        best = checker.sample()
    searched = checker.search()
    if not checker.is_whole:
        best = checker.best([best, searched])
    checker.check_optimum(best)

    lines = [f"{problem.name}: {_extent(checker, best)}"]
    for name, member in problem.rules.definition.misspellings().items():
        lines.append(f"The search does not use `{name}`. If `{member}` is meant, rename it.")
    for method in () if problem.is_game else ("bound", "allowed", *["merge_key"] * problem.has("merge_key")):
        if not problem.has(method):
            lines.append(f"There is no {method}() to check.")
        elif method not in checker.faults:
            lines.append(
                f"{method}() {'is sound on this case' if checker.is_whole else 'shows no fault in this sample'}."
            )
    lines += [fault for _, fault in checker.faults.values()]
    if not problem.is_game:
        lines.append(f"A short search finds {text(problem.number(searched.objective)) if searched else 'no solution'}.")
        if checker.is_whole and best and (not searched or searched.objective != best.objective):
            lines[-1] += " A heuristic search can miss the optimum, so that is no fault by itself."
    return lines, not checker.faults


def _extent(checker: "_Checker", best: Found | None) -> str:
    problem = checker.problem
    tried = counted(checker.ends, "assignment" if problem.is_fixed else "game" if problem.is_game else "finished state")
    if not checker.is_whole:
        sample = counted(checker.samples, "random way")
        return f"too large to try in full, so this is a sample: {sample} to the end, and all that lies near each end."
    if problem.is_game:
        return f"tried all {tried}."
    outcome = f"{checker.feasible:,} feasible, optimum {text(problem.number(best.objective))}" if best else ""
    return f"tried {tried}; {outcome or 'none is feasible'}."


class _Checker:
    def __init__(self, problem: CustomProblem) -> None:
        self.problem, self.rules, self.sense = problem, problem.rules, -1 if problem.maximise else 1
        self.ends = self.feasible = self.samples = 0
        self.is_whole = False
        self.faults: dict[str, tuple[int, str]] = {}  # the shallowest example for each method, with its depth
        self._first_by_key: dict[object, tuple[float, Values, Found | None]] = {}
        self._random, self._room = Random(0), 0.0

    def try_all(self) -> Found | None:
        is_fixed = self.problem.is_fixed
        # The product of the numbers of moves along a random way is a fair guess at how many ways there are.
        guesses = (math.prod(len(at.moves) or 1 for at in rollout(self.rules, self._random)) for _ in range(5))
        if min(guesses) > MAX_SOLUTIONS:
            return None
        self._room = math.inf if is_fixed else _MOST_STATES
        with suppress(_TooLarge):
            best, self.is_whole = self._best_below(self.rules.root, (), 0, reachable=True), True
            return best
        return None

    def sample(self) -> Found | None:
        """Goes down at random, tries all that lies near the end, and holds each bound on the way against it."""
        found, spent = [], 0.0
        for _ in range(_SAMPLES):
            way, values, in_reach = [self.rules.root], list[int](), 0
            while (at := way[-1]).moves and len(values) < self.rules.longest:
                kept = self._kept(at)
                advised = self._advice(at, tuple(values), reachable=in_reach == len(values))
                is_advised = advised != STUCK and self._random.random() < 0.5
                values.append(advised if is_advised else self._random.choice(kept or range(len(at.moves))))
                way.append(self.rules.after(at, values[-1]))
                in_reach += in_reach == len(values) - 1 and values[-1] in kept
            best, self._room = None, _STATES_A_SAMPLE
            with suppress(_TooLarge):
                for depth in range(len(values), -1, -1):
                    best = self._best_below(way[depth], tuple(values[:depth]), 0, reachable=depth <= in_reach)
            found.append(best)
            self.samples += 1
            self._check_way(best)
            if (spent := spent + _STATES_A_SAMPLE - self._room + len(values)) > _MOST_SAMPLED:
                break
        return self.best(found)

    def search(self) -> Found | None:
        if "heuristic" in self.faults:
            return None
        with warnings.catch_warnings(action="ignore", category=Unrepeatable):
            search = Search(self.problem, "paper", iterations=2_000, forgiving=True)
        if fault := self.problem.why_unrepeatable(search.settings):
            self.faults["random"] = 0, fault
        search.run()
        found = Found(float(search.best.objective), search.best.values) if search.best else None
        self._check_way(found)
        return found

    def check_optimum(self, best: Found | None) -> None:
        declared = self.problem.optimum
        if declared is None or best is None:
            return
        if self._is_worse(float(declared), best.objective):
            self.faults["optimum"] = 0, f"The declared optimum, {text(declared)}, is beaten by {self._solution(best)}."
        elif self.is_whole and self._is_worse(best.objective, float(declared)):
            self.faults["optimum"] = 0, f"No solution reaches the declared optimum, {text(declared)}."

    def best(self, found: Sequence[Found | None]) -> Found | None:
        return min((one for one in found if one), key=lambda one: self.sense * one.objective, default=None)

    def _best_below(self, at: Position, values: Values, levels: int, *, reachable: bool) -> Found | None:
        """`reachable`: no reduction above removes this node. Elsewhere a reduction may say anything."""
        self._room -= 1
        if self._room < 0 or levels > _MOST_LEVELS:
            raise _TooLarge
        if not at.moves:
            self.ends += 1
            self.feasible += at.objective is not None
            return None if at.objective is None else Found(at.objective, values)

        if self.problem.is_game:
            self.rules.turn(at.state)
        kept = self._kept(at) if reachable else ()
        below = [
            self._best_below(self.rules.after(at, value), (*values, value), levels + 1, reachable=value in kept)
            for value in range(len(at.moves))
        ]
        self._advice(at, values, reachable=reachable)
        best = self.best(below)
        if reachable and "merging" in self.problem.switches:
            self._check_merging(at, values, best)
        if best and not self.problem.is_game:
            self._check_bound(at, values, best)
            if reachable:
                self._check_reduction(values, best, self.best([below[value] for value in kept]))
        return best

    def _kept(self, at: Position) -> Sequence[int]:
        if not self.rules.allowed:
            return range(len(at.moves))
        return [value for value, is_kept in enumerate(self.rules.verdicts(at.state, at.moves)) if is_kept]

    def _advice(self, at: Position, values: Values, *, reachable: bool) -> int:
        if self.problem.has("heuristic"):
            try:
                return self.rules.advice(at.state, at.moves, self._random, reduced=reachable)
            except InputError as error:
                self._note("heuristic", "heuristic", values, str(error))
        return STUCK

    def _is_worse(self, value: float, truth: float) -> bool:
        return self.sense * value > self.sense * truth and not math.isclose(value, truth, rel_tol=_TOLERANCE)

    def _check_way(self, found: Found | None) -> None:
        for depth, at in enumerate(self.rules.way(found.values)[:-1] if found else ()):
            assert found
            self._check_bound(at, found.values[:depth], found)

    def _check_bound(self, at: Position, values: Values, best: Found) -> None:
        if self.problem.has_bound and self._is_worse(bound := self.rules.bound(at.state), best.objective):
            self._note(
                "bound", "bound", values, f"bound() says {text(bound)}, but {self._solution(best)} lies below it."
            )

    def _check_reduction(self, values: Values, best: Found, left: Found | None) -> None:
        if left is None or self._is_worse(left.objective, best.objective):
            removed = self.problem.along(values).choice_label(len(values), best.values[len(values)])
            rest = f"reach only {text(left.objective)}" if left else "lead to no solution"
            fault = f"allowed() removes {removed}, the way to {self._solution(best)}. The values it keeps {rest}."
            self._note("allowed", "reduction", values, fault)

    def _check_merging(self, at: Position, values: Values, best: Found | None) -> None:
        """Against the first state that had this key."""
        own = self.rules.gain(at.state), values, best
        first = self._first_by_key.setdefault((len(values), self.rules.merge_key(at.state)), own)
        for (gain, closed, lost), (twins_gain, twin, kept) in ((own, first), (first, own)):
            if twins_gain >= gain and lost and (kept is None or self._is_worse(kept.objective, lost.objective)):
                rest = f"reaches only {text(kept.objective)}" if kept else "leads to no solution"
                fault = f"it holds {self._solution(lost)}, but would give way to {self._spelled(twin)}, which {rest}."
                self._note("merge_key", "merge_key()", closed, fault)

    def _solution(self, best: Found) -> str:
        return f"{text(best.objective)} ({self._spelled(best.values)})"

    def _spelled(self, values: Values) -> str:
        return ", ".join(map(self.problem.along(values).choice_label, range(len(values)), values))

    def _note(self, method: str, noun: str, values: Values, fault: str) -> None:
        if method not in self.faults or len(values) < self.faults[method][0]:
            node = f"node {self._spelled(values)}" if values else "the root"
            self.faults[method] = len(values), f"Unsound {noun} at {node}: {fault}"
