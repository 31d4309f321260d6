"""A file's content as rows of cells, before anything is understood."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ...errors import InputError
from ...limits import MAX_ITEMS

MAX_ROWS = MAX_ITEMS + 100_000  # room for titles, and for the headers of a many-instance file
MAX_CELLS = 8 * MAX_ITEMS
MAX_COLUMNS = 200
SAMPLE_SIZE = 200  # so many rows or cells are taken to speak for a long table
NO_PLACE = 0  # of a row that stands on no line, such as the keys of a JSON object


class NumberCell(str):
    """A number that the file stores as one. Its point is a decimal point, whatever the text cells use."""

    __slots__ = ()


class FormulaCell(str):
    """A formula that was saved without its value."""

    __slots__ = ()


class Row(NamedTuple):
    place: int  # the line or row that the user sees, counting from 1
    cells: list[str]
    unit: str = ""  # what `place` counts, if not the sheet's rows

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass
class Sheet:
    """Non-empty rows of trimmed text. `delimiter` is None where numbers came typed, as in JSON."""

    rows: list[Row]
    delimiter: str | None
    unit: str = "Line"

    def where(self, row: Row) -> str:
        """Such as 'line 3'."""
        return f"{row.unit or self.unit} {row.place}".lower()

    def fault(self, row: Row, cause: str) -> InputError:
        if row.place == NO_PLACE:
            return InputError(cause[0].upper() + cause[1:])
        return InputError(f"{self.where(row).capitalize()}: {cause}")


def filled_rows(rows: Iterable[Row]) -> list[Row]:
    """Without empty rows, and without empty cells at the ends of rows."""
    kept = []
    total = 0
    for row in rows:
        cells = row.cells
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(row)
            total += len(cells)
            if len(kept) > MAX_ROWS or total > MAX_CELLS:
                raise too_many_cells()
    return kept


def too_many_cells() -> InputError:
    return InputError(f"The file has too many rows or cells: the limit is {MAX_ITEMS:,} items.")
