"""A user's own problem, written as one plain Python class."""

from ...registry.kind import Kind, UserCode
from ...views.pictures import Pictures
from .examining.check import check_report
from .model import CustomProblem, load_class
from .pictures import picture
from .storage import CustomStorage
from .words import CustomWording


class _OneChoice:
    variables = ("x",)

    def domain(self, variable: str) -> tuple[int, ...]:
        return (0, 1)

    def objective(self, solution: tuple[int]) -> int:
        return solution[0]


KIND = Kind(
    problem=CustomProblem,
    example=lambda: CustomProblem(_OneChoice()),
    wording=CustomWording,
    parts=[Pictures(picture=picture)],
    storage=CustomStorage,
    user_code=UserCode(CustomProblem, load_class, check_report),
)
