"""Numbers as people write them: decimal commas, grouped thousands, currency signs."""

import re
import unicodedata
from collections.abc import Iterable

from ..errors import InputError, excerpt
from ..problems.quantities import Exact, exact
from .reading import Hints, OpenQuestion, Row, Sheet

_DECORATION = re.compile(r"^(?:'|=\")|\"$|^[$€£¥] ?| ?[$€£¥]$|(?<=\d)[ '’_](?=\d{3}(?!\d))")
_NUMBER = re.compile(r"[+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d{1,4})?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_MARKS = {"point": ".", "comma": ","}


def _bare(cell: str) -> str:
    return _DECORATION.sub("", unicodedata.normalize("NFKC", cell).replace("−", "-")).strip()


def is_number(cell: str) -> bool:
    return (cell.isascii() and cell.isdigit()) or bool(_NUMBER.fullmatch(_bare(cell)))


class Numerals:
    """Reads a sheet's numbers, all with the one decimal mark that `cells` show."""

    def __init__(self, sheet: Sheet, cells: Iterable[tuple[Row, str]], hints: Hints) -> None:
        if hints.decimal not in (None, *_MARKS):
            raise InputError(f"The decimal mark is {excerpt(hints.decimal)}; it must be point or comma.")
        self._sheet = sheet
        self._mark = _MARKS[hints.decimal] if hints.decimal else self._detect(cells)

    def _detect(self, cells: Iterable[tuple[Row, str]]) -> str:
        doubtful = None
        for row, cell in cells:
            if ("." in cell or "," in cell) and _NUMBER.fullmatch(bare := _bare(cell)):
                if _EITHER.fullmatch(bare):
                    doubtful = doubtful or (row, bare)
                    continue
                last = max(".,", key=bare.rfind)
                return ".,".replace(last, "") if bare.count(last) > 1 else last
        # Where programs write the file, a point is a decimal point. Spreadsheets follow the user's locale.
        if doubtful is None or ("." in doubtful[1] and self._sheet.delimiter not in (";", "\t")):
            return "."
        row, number = doubtful
        cause = f"{self._sheet.unit} {row.place}: {number} may be a decimal or {re.sub('[.,]', '', number)}."
        raise OpenQuestion("decimal", cause, "Add --decimal point or --decimal comma.", "Which is the decimal mark?")

    def read(self, row: Row, cell: str, what: str) -> Exact:
        if cell.isdigit() and cell.isascii() and len(cell) <= 18:
            return int(cell)
        if not cell:
            raise self._sheet.fault(row, f"{what} is missing.")
        bare, grouping = _bare(cell), ".,".replace(self._mark, "")
        if _GROUPED[self._mark].fullmatch(bare):
            bare = bare.replace(grouping, "")
        if not _NUMBER.fullmatch(bare):
            raise self._sheet.fault(row, f"{what} is {excerpt(cell)}, which is not a number.")
        if grouping in bare:
            raise self._sheet.fault(row, f"{what} is {excerpt(cell)}, but the file's decimal mark is {self._mark!r}.")
        try:
            return exact(bare.replace(",", "."), what)
        except InputError as error:
            raise self._sheet.fault(row, str(error)) from None

    def whole(self, row: Row, cell: str, what: str) -> int:
        number = self.read(row, cell, what)
        if number != int(number):
            raise self._sheet.fault(row, f"{what} is {number}, but it must be a whole number.")
        return int(number)


def numerals_for(sheet: Sheet, rows: Iterable[Row], hints: Hints) -> Numerals:
    return Numerals(sheet, ((row, cell) for row in rows for cell in row.cells), hints)
