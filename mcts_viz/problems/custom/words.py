"""What pages and commands say about a user's problem."""

from collections.abc import Sequence
from typing import Any

from ...registry.wording import Wording, joined
from .model import CustomProblem


class CustomWording(Wording[CustomProblem]):
    def goal(self) -> str:
        return "Find the best one by playing many games to the end." if self.problem.is_game else super().goal()

    def domain_note(self, depth: int, values: Sequence[int]) -> str:
        return "" if self.problem.is_fixed or values else "No move is left there."

    def solution_lines(self, solution: Sequence[Any]) -> list[str]:
        if self.problem.is_fixed:
            return super().solution_lines(solution)
        return [f"Moves: {joined([str(move) for move in solution])}"]
