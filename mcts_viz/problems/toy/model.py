"""The paper's two-variable toy. With 13 nodes in all, it is not worth compiling."""

from ..custom.model import CustomProblem

_DOMAIN = (1, 2, 3)


class _Definition:
    name = "toy"
    variables = ("X", "Y")

    def domain(self, variable: str) -> tuple[int, ...]:
        return _DOMAIN

    def objective(self, solution: tuple[int, int]) -> int | None:
        x, y = solution
        if x == y:
            return None
        return (x - y) ** 3 - abs(x - y)

    def allowed(self, partial: tuple[int, ...], value: int) -> bool:
        return value not in partial

    def bound(self, partial: tuple[int, ...]) -> int:
        """Each of the two terms at its own lowest."""
        xs = (partial[0],) if len(partial) > 0 else _DOMAIN
        ys = (partial[1],) if len(partial) > 1 else _DOMAIN
        lowest_difference = min(xs) - max(ys)
        greatest_distance = max(max(xs) - min(ys), max(ys) - min(xs))
        return lowest_difference**3 - greatest_distance


class Toy(CustomProblem):
    """Minimise (X − Y)³ − |X − Y| with X ≠ Y, both from 1 to 3. The `name` is shown in titles and results."""

    kind = "toy"
    is_worth_compiling = False

    def __init__(self, *, name: str = "toy") -> None:
        super().__init__(_Definition())
        self.name = name

    def reduction_reason(self, state: object, depth: int, value: int) -> str:
        return "X and Y must differ"

    def violation(self, state: object) -> str:
        return "X and Y are equal"

    def _why_missing(self, switch: str) -> str:
        return "Does not apply to this problem."
