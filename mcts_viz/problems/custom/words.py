"""What pages and commands say about a user's problem."""

from collections.abc import Sequence
from typing import Any

from ...registry.wording import Wording, joined
from .model import CustomProblem


class CustomWording(Wording[CustomProblem]):
    def goal(self) -> str:
        if self.problem.is_game:
            return "Find the best one by playing many games to the end."
        return super().goal()

    def domain_note(self, depth: int, values: Sequence[int]) -> str:
        if self.problem.is_fixed or values:
            return ""
        return "No move is left there."

    def solution_lines(self, solution: Sequence[Any]) -> list[str]:
        if self.problem.is_fixed:
            return super().solution_lines(solution)
        moves = [str(move) for move in solution]
        return [f"Moves: {joined(moves)}"]
