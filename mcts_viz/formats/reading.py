"""What goes into and comes out of reading a file."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import InputError
from ..search.problem import Problem


@dataclass(frozen=True)
class Hints:
    """The user's answers to what a file leaves open. Each is also a flag of the same name."""

    problem: str | None = None
    capacity: str | None = None
    cranes: str | None = None
    columns: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None


class Row(NamedTuple):
    place: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass
class Sheet:
    """Non-empty rows of trimmed text. `delimiter` is None where numbers came typed, as in JSON."""

    rows: list[Row]
    delimiter: str | None
    unit: str = "Line"

    def fault(self, row: Row, cause: str) -> InputError:
        return InputError(f"{self.unit} {row.place}: {cause}")


class Column(NamedTuple):
    title: str
    role: str
    examples: str


@dataclass
class Reading:
    """How a file was understood. It is filled as reading goes on, so it has something to show after an error."""

    name: str
    layout: str = ""
    problems: list[Problem] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class OpenQuestion(InputError):
    """The file can be read once `hint` is given. The message names the flag; a page asks `question` instead."""

    def __init__(self, hint: str, cause: str, remedy: str, question: str) -> None:
        super().__init__(f"{cause} {remedy}")
        self.hint, self.question = hint, f"{cause} {question}"
