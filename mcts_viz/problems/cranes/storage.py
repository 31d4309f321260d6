"""A ship and its schedules in files."""

from collections.abc import Iterable, Sequence

from ...quantities import Number
from ...registry.outcome import Outcome
from ...registry.storage import Fields, Script, Storage, as_python
from ...search.result import Result
from ...search.snapshot import Solution
from .model import Cranes


def from_fields(fields: Fields) -> Cranes:
    labels = fields.optional("labels", list)
    return Cranes(fields.get("times", list), fields.get("cranes"), labels=labels, name=fields.name)


class CraneStorage(Storage[Cranes]):
    def fields(self) -> dict[str, object]:
        ship = self.problem
        labels = {"labels": ship.labels} if ship.labels else {}
        return {"cranes": ship.cranes, **labels, "times": ship.times}

    def searched_fields(self) -> dict[str, object]:
        """Labels change no run, and older studies were made without."""
        return {"cranes": self.problem.cranes, "times": self.problem.times}

    def script(self) -> Script:
        ship = self.problem
        labels = f", labels={list(ship.labels)!r}" if ship.labels else ""
        return Script("Cranes", f"problem = Cranes({as_python(ship.times)}, cranes={ship.cranes}{labels})")

    def solution_rows(self, best: Solution) -> Iterable[Sequence[object]]:
        ship = self.problem
        yield "bay", "crane", "time", "start", "end"
        starts = ship.starts(best.values)
        for bay, (crane, time, start) in enumerate(zip(best.values, ship.times, starts, strict=True)):
            yield ship.bay_label(bay), crane, time, start, start + time  # type: ignore[operator]

    def solution_facts(self, found: Result | Outcome) -> dict[str, object]:
        ship = self.problem
        labels = {"labels": ship.labels} if ship.labels else {}
        return {"starts": self._starts(found), **labels}

    def _starts(self, found: Result | Outcome) -> Sequence[Number] | None:
        """A solver whose schedule need not be a sweep gives its own."""
        if isinstance(found, Outcome) and found.starts:
            return found.starts
        if found.solution is None:
            return None
        return self.problem.starts(found.solution)
