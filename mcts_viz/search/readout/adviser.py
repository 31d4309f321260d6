"""The Python side of `engine/advice.py`: it answers one search's questions about priors, estimates and scores."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from ...caching import cached_property
from ...protocols import Child, Parent
from ..formula import Formula
from ..problem import Problem
from ..settings import Settings

# Of 8 bytes: all remembered places together, and roughly what one takes besides its way.
_MOST_WORDS = 1_000_000
_PLACE_WORDS = 100


class Place:
    """A node, named by the values that lead to it. The problem is asked only for what is really needed.

    The values are kept as bytes, because copying those is quickest, and a formula needs a place at every level.
    """

    def __init__(self, problem: Problem, settings: Settings, packed_way: bytes) -> None:
        self._problem = problem
        self._settings = settings
        self._packed_way = packed_way

    @cached_property
    def way(self) -> list[int]:
        way: list[int] = np.frombuffer(self._packed_way, np.int64).tolist()
        return way

    @cached_property
    def priors(self) -> Sequence[float]:
        """By value. Empty if the problem has none."""
        return self._problem.priors(self.way, self._settings) if self._problem.has_prior else ()

    def move(self, value: int) -> Any:
        return self._problem.last_move([*self.way, value])


class _ChildAtPlace(Child):
    """Most formulas read neither `prior` nor `move`, so those are worked out when they are read."""

    facts: tuple[Place, int, int]  # the parent, how many moves it has, and this child's value

    @property
    def prior(self) -> float:
        place, moves, value = self.facts
        return place.priors[value] if place.priors else 1 / moves

    @property
    def move(self) -> Any:
        place, _, value = self.facts
        return place.move(value)


class Adviser:
    """Compiled code passes only numbers, so it writes the way to a node into `notes`, and then calls `go_to`."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self._problem = problem
        self._settings = settings
        greatest_depth, _ = problem.limits
        self.notes = np.zeros(greatest_depth, np.int64)
        self._places: dict[bytes, Place] = {}  # so that a formula does not make it ask for the same priors again
        self._place = Place(problem, settings, b"")
        self._moves = 0
        self._parent = Parent(0, settings.exploration)

    def __copy__(self) -> Self:
        """For a replay's checkpoints. What it knows of the places holds for the copy too."""
        other = type(self)(self._problem, self._settings)
        other._places = self._places
        return other

    def go_to(self, depth: int) -> None:
        self._place = Place(self._problem, self._settings, self.notes[:depth].tobytes())

    def prior(self, value: int) -> float:
        priors = self._place.priors
        return priors[value] if value < len(priors) else 0.0

    def estimate(self) -> float:
        return self._problem.estimate(self._place.way)

    def begin_scoring(self, depth: int, visits: int, moves: int) -> None:
        """Like `go_to`, for a node with this many visits and moves, whose children are about to be scored."""
        way = self.notes[:depth].tobytes()
        place = self._places.get(way)
        if place is None:
            if len(self._places) * (depth + _PLACE_WORDS) > _MOST_WORDS:
                self._places.clear()
            place = self._places[way] = Place(self._problem, self._settings, way)
        self._place = place
        self._moves = moves
        self._parent = Parent(int(visits), self._settings.exploration)

    def score(self, value: int, visits: int, cost: float, rank: int, variance: float, quality: float) -> float:
        score, _ = self.score_and_terms(value, visits, cost, rank, variance, quality)
        return score

    def score_and_terms(
        self, value: int, visits: int, cost: float, rank: int, variance: float, quality: float
    ) -> tuple[float, dict[str, float]]:
        """What the user's formula says of the child with this value. `cost` is its average, as the engine counts."""
        problem = self._problem
        if problem.is_game:
            average = quality  # the win rate of whoever chooses
        else:
            average = problem.average(-cost if problem.maximise else cost) + 0.0  # adding zero turns -0.0 into 0.0
        numbers = int(visits), float(average), int(rank), float(variance), float(quality)
        child = tuple.__new__(_ChildAtPlace, numbers)  # quicker than the class's own, which sets `prior` and `move`
        child.facts = self._place, self._moves, value
        formula: Formula = self._settings.policy  # type: ignore[assignment]
        return formula.answer(child, self._parent)

    def scoring_at(self, way: Sequence[int], visits: int, moves: int) -> Self:
        """Another adviser, ready to score the children of this node. A snapshot asks when the search has moved on."""
        other = self.__copy__()
        other.notes[: len(way)] = way
        other.begin_scoring(len(way), visits, moves)
        return other
