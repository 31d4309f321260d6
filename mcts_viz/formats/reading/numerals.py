"""Numbers as people and programs write them: decimal commas, grouped thousands, currency signs, float noise."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal

from ...errors import InputError, excerpt
from ...limits import MAX_DECIMALS, MAX_SUM
from ...quantities import Exact, TooPrecise, counted, decimals_of, exact
from .error_values import is_error, named
from .report import Hints, OpenQuestion
from .sheet import FormulaCell, NumberCell, Row, Sheet

_DECORATION = re.compile(r"^(?:'|=\")|\"$|^(?:R\$|[$€£¥]) ?| ?[$€£¥]$|(?<=\d)[ '’_](?=\d{3}(?!\d))")
_NUMBER = re.compile(r"[+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d{1,4})?", re.ASCII)
_PLAIN_DECIMAL = re.compile(r"\d{1,7}\.\d{1,7}", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_MARKS = {"point": ".", "comma": ","}
_FLOAT_DIGITS = 15  # those of a binary float that can be trusted, and that a spreadsheet shows
_ROUNDING = Context(prec=40, rounding=ROUND_HALF_UP)


def _bare(cell: str) -> str:
    return _DECORATION.sub("", unicodedata.normalize("NFKC", cell).replace("−", "-")).strip()


def is_number(cell: str) -> bool:
    """A cell that lacks its value counts, so that it is refused by name where a number is needed."""
    return (cell.isascii() and cell.isdigit()) or bool(_NUMBER.fullmatch(_bare(cell))) or lacks_value(cell)


def lacks_value(cell: str) -> bool:
    """A formula that was not calculated, or could not be."""
    return type(cell) is FormulaCell or is_error(cell)


def all_numbers(row: Row) -> bool:
    return all(map(is_number, row.cells))


def as_count(cell: str) -> int | None:
    whole = cell.removesuffix(".0")
    return int(whole) if whole.isdecimal() and len(whole) < 19 else None


def typed_number(typed: str, what: str) -> Exact:
    """A flag's number. In 12,500 the comma groups thousands; in 3,5 it starts the decimals."""
    return exact(typed.replace(",", "" if _GROUPED["."].fullmatch(typed.strip()) else "."), what)


def ask_to_round(cause: str, decimals: int) -> OpenQuestion:
    remedy = f"Round the numbers, for example with --round {decimals}."
    return OpenQuestion(
        "round", cause, remedy, f"How many decimals should be kept? {decimals} would do.", [str(decimals)]
    )


def all_rounded(numbers: Iterable[Exact], hints: Hints) -> list[Exact]:
    return [number if hints.round is None else _rounded(number, int(hints.round)) for number in numbers]


def rounding_note(hints: Hints) -> str:
    return f"Rounded the numbers to {counted(int(hints.round or 0), 'decimal')}."


def _rounded(number: Exact, decimals: int) -> Exact:
    """Halves go up, as in a spreadsheet."""
    if isinstance(number, int) or decimals_of(number) <= decimals:
        return number
    return number.quantize(Decimal(1).scaleb(-decimals), context=_ROUNDING)


class Numerals:
    """Reads a sheet's numbers, all with the one decimal mark that `cells` show."""

    def __init__(self, sheet: Sheet, cells: Iterable[tuple[Row, str]], hints: Hints) -> None:
        self._sheet = sheet
        self._mark = _MARKS[hints.decimal] if hints.decimal else self._detect(cells)
        self._hints = hints
        self._noisy: dict[str, Decimal] = {}
        self._has_rounded = False

    def _detect(self, cells: Iterable[tuple[Row, str]]) -> str:
        doubtful = None
        for row, cell in cells:
            if ("." in cell or "," in cell) and type(cell) is str and _NUMBER.fullmatch(bare := _bare(cell)):
                if _EITHER.fullmatch(bare):
                    doubtful = doubtful or (row, bare)
                    continue
                last = max(".,", key=bare.rfind)
                return ".,".replace(last, "") if bare.count(last) > 1 else last
        # Where programs write the file, a point is a decimal point. Spreadsheets follow the user's locale.
        if doubtful is None or ("." in doubtful[1] and self._sheet.delimiter not in (";", "\t")):
            return "."
        row, number = doubtful
        cause = self._sheet.fault(row, f"{number} may be a decimal or {re.sub('[.,]', '', number)}.")
        remedy = "Add --decimal point or --decimal comma."
        raise OpenQuestion("decimal", str(cause), remedy, "Which is the decimal mark?", list(_MARKS))

    def read(self, row: Row, cell: str, what: str) -> Exact:
        if cell.isdigit() and cell.isascii() and len(cell) <= 18:
            return int(cell)
        if self._hints.round is None and self._mark == "." and _PLAIN_DECIMAL.fullmatch(cell):
            return Decimal(cell)
        number = self.as_written(row, cell, what)
        rounded: Exact = number
        if 0 <= number <= MAX_SUM:
            number = self._without_noise(number, cell)
            (rounded,) = all_rounded([number], self._hints)
            self._has_rounded |= rounded != number
        try:
            return exact(rounded, what)
        except TooPrecise as error:
            raise ask_to_round(str(self._sheet.fault(row, error.cause)), error.decimals) from None
        except InputError as error:
            raise self._sheet.fault(row, str(error)) from None

    def as_written(self, row: Row, cell: str, what: str) -> Decimal:
        """With its sign and all its digits."""
        if not cell:
            raise self._sheet.fault(row, f"{what} is missing.")
        if type(cell) is FormulaCell:
            raise self._sheet.fault(
                row,
                f"{what} is the formula {excerpt(cell)}, saved without its value. "
                "Recalculate the workbook in a spreadsheet program, and save it again.",
            )
        if is_error(cell):
            raise self._sheet.fault(row, f"{what} is {named(cell)}. Mend that cell, and save the file again.")
        mark = "." if type(cell) is NumberCell else self._mark
        bare, grouping = _bare(cell), ".,".replace(mark, "")
        if _GROUPED[mark].fullmatch(bare):
            bare = bare.replace(grouping, "")
        if not _NUMBER.fullmatch(bare) or (bare.count(mark) > 1 and grouping not in bare):
            raise self._sheet.fault(row, f"{what} is {excerpt(cell)}, which is not a number.")
        if grouping in bare:
            raise self._sheet.fault(row, f"{what} is {excerpt(cell)}, but the file's decimal mark is {mark!r}.")
        return Decimal(bare.replace(",", "."))

    def _without_noise(self, number: Decimal, cell: str) -> Decimal:
        if len(number.as_tuple().digits) <= _FLOAT_DIGITS and decimals_of(number) <= MAX_DECIMALS:
            return number
        meant = _meant_by_float(number, is_stored=type(cell) is NumberCell)
        if meant != number:
            self._noisy[cell] = meant
        return meant

    def notes(self) -> list[str]:
        notes = [
            f"Rounded away floating-point noise, as in {cell[:40]} to {meant:f}."
            for cell, meant in list(self._noisy.items())[:1]
        ]
        if self._has_rounded:
            notes.append(rounding_note(self._hints))
        return notes


def _meant_by_float(number: Decimal, *, is_stored: bool) -> Decimal:
    """0.3 for 0.30000000000000004. A number whose last digits are not plainly noise stays as it is."""
    binary = float(number)
    shown, shorter, coarse = (Decimal(f"{binary:.{digits}g}") for digits in (_FLOAT_DIGITS, 13, 12))
    if decimals_of(number) > MAX_DECIMALS and decimals_of(shown) > MAX_DECIMALS:
        # Sums and differences err by more than the last bit, and leave a run of zeros or nines.
        return coarse if len(coarse.as_tuple().digits) <= 8 and decimals_of(coarse) <= MAX_DECIMALS else number
    if is_stored:
        return shown if decimals_of(number) and number.adjusted() < _FLOAT_DIGITS - 1 else number
    is_last_bit = decimals_of(number) >= 6 and abs(binary - float(shown)) <= 2 * math.ulp(binary)
    return shown if shown == shorter and (is_last_bit or decimals_of(number) > MAX_DECIMALS) else number
