"""A block whose columns are named, from which a problem takes what it needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

from ...quantities import Exact
from ...registry.kind import kinds
from ...registry.wording import P
from ...search.problem import Problem
from ..spreadsheet import unguarded
from ..tables import AnyTable
from .blocks.block import Block, Clues
from .numerals import MOST_DIGITS, Numerals
from .report import Hints
from .sheet import FormulaCell, Sheet


@dataclass
class Table:
    block: Block
    roles: dict[str, int]  # each role's column
    numerals: Numerals
    clues: Clues

    @property
    def sheet(self) -> Sheet:
        return self.clues.sheet

    def cells(self, role: str) -> list[str]:
        index = self.roles[role]
        return [row.cells[index] if index < len(row.cells) else "" for row in self.block.rows]

    def amounts(self, role: str) -> list[Exact]:
        cells = self.cells(role)
        if all(map(str.isdecimal, cells)) and max(map(len, cells)) <= MOST_DIGITS:
            return list(map(int, cells))  # the usual case, at several times the speed
        what = f"the {role}"
        return [self.numerals.read(row, cell, what) for row, cell in zip(self.block.rows, cells, strict=True)]

    def texts(self, role: str) -> list[str] | None:
        if role not in self.roles:
            return None
        return ["" if type(cell) is FormulaCell else unguarded(cell) for cell in self.cells(role)]


@dataclass(frozen=True)
class TableReader(Generic[P]):
    """A part of a kind that has a `TableFormat`.

    `build` makes an instance of this name. `adjusted` applies the flags to a stored one, and adds to the notes.
    """

    build: Callable[[Table, str], P]
    adjusted: Callable[[P, Hints, list[str]], P]


def reader_of(table: AnyTable) -> TableReader[Problem]:
    reader = kinds()[table.kind].part(TableReader)
    assert reader is not None, f"The kind {table.kind} has a TableFormat, but no TableReader."
    return reader
