"""What files say about a problem. A kind overrides whatever it has to store."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, Generic, NamedTuple

from ..errors import InputError
from ..quantities import one_line
from ..search.result import Result
from ..search.snapshot import Solution
from ..sources.data import DataFile
from ..sources.source import Source
from .outcome import Outcome
from .wording import P


class Fields:
    """Those of an instance document. One that is missing or of another type is reported as damage."""

    def __init__(self, document: Mapping[str, object]) -> None:
        self._document = document
        self.kind = self.get("problem", str)
        self.name = one_line(self.get("name", str))

    def get(self, key: str, wanted: type = object) -> Any:
        if key not in self._document or not isinstance(self._document[key], wanted):
            raise InputError(f"This instance is damaged: {key!r} is missing or not a {wanted.__name__}.")
        return self._document[key]

    def optional(self, key: str, wanted: type) -> Any:
        return self.get(key, wanted) if key in self._document else None


class Script(NamedTuple):
    """Python that sets `problem`, and the name that it needs from mcts_viz."""

    imported: str
    lines: str


class Storage(Generic[P]):
    def __init__(self, problem: P) -> None:
        self.problem = problem

    def fields(self) -> dict[str, object]:
        """For the instance document. The kind's `from_fields` reads them back."""
        return {}

    def searched_fields(self) -> dict[str, object]:
        """Those by which a study recognises the instance."""
        return self.fields()

    def identity(self) -> str | None:
        """What a study knows the instance by, if it has no fields."""
        return None

    def code(self) -> Source | None:
        """A user's class as it was read, if it comes from a file."""
        return None

    def data(self) -> DataFile | None:
        """Its data file as it was read."""
        return None

    def data_file(self) -> str | None:
        """The file that a user's class was built from."""
        return None

    def script(self) -> Script | None:
        """Without one, an exported script loads the saved run."""
        return None

    def solution_rows(self, best: Solution) -> Iterable[Sequence[object]]:
        """For a CSV file, headings first."""
        yield "variable", "value"
        for depth, value in enumerate(best.solution):
            cell = value if isinstance(value, int | float) else str(value)
            yield self.problem.variable_label(depth), cell

    def solution_facts(self, found: Result | Outcome) -> dict[str, object]:
        """What `solve --json` prints beside the solution."""
        return {}


def as_python(value: object) -> str:
    if isinstance(value, tuple):
        items = ", ".join(map(as_python, value))
        return f"[{items}]"
    if isinstance(value, Decimal):  # as a string, which keeps it exact
        return repr(f"{value:f}")
    return repr(value)
