"""A knapsack and its packings in files."""

from collections.abc import Iterable, Sequence

from ....registry.storage import Fields, Script, Storage, as_python
from ....search.snapshot import Solution
from ..model import Knapsack


def from_fields(fields: Fields) -> Knapsack:
    names = fields.optional("names", list)
    profits, weights = fields.get("profits", list), fields.get("weights", list)
    return Knapsack(profits, weights, fields.get("capacity"), names=names, name=fields.name)


class KnapsackStorage(Storage[Knapsack]):
    def fields(self) -> dict[str, object]:
        knapsack = self.problem
        names = {"names": knapsack.names} if knapsack.names else {}
        return {"capacity": knapsack.capacity, **names, "profits": knapsack.profits, "weights": knapsack.weights}

    def script(self) -> Script:
        fields = self.fields()
        given = (name for name in ("profits", "weights", "capacity", "names") if name in fields)
        arguments = "".join(f"    {name}={as_python(fields[name])},\n" for name in given)
        return Script("Knapsack", f"problem = Knapsack(\n{arguments})")

    def solution_rows(self, best: Solution) -> Iterable[Sequence[object]]:
        knapsack = self.problem
        names = knapsack.names or range(knapsack.variables)
        yield "item", "profit", "weight", "taken"
        yield from zip(names, knapsack.profits, knapsack.weights, best.solution, strict=True)
