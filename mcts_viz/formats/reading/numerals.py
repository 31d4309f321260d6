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

MOST_DIGITS = 18  # a whole number of this length surely fits 64 bits

_DECORATION = re.compile(
    r"""
      ^(?:'|=") | "$                        # what keeps a cell as text: '12 or ="12"
    | ^(?:R\$|[$€£¥])[ ]? | [ ]?[$€£¥]$     # a currency: $12 or 12 €
    | (?<=\d)[ '’_](?=\d{3}(?!\d))          # what parts the thousands in 1 200, 1'200 or 1_200
    """,
    re.VERBOSE,
)
_NUMBER = re.compile(r"[+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d{1,4})?", re.ASCII)  # 12 or -1.200,5 or .5e3
_PLAIN_DECIMAL = re.compile(r"\d{1,7}\.\d{1,7}", re.ASCII)  # 12.5
_DECIMAL_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1.200 or 1,200
# Numbers with grouped thousands, by their decimal mark.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),  # 1,200.5
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),  # 1.200,5
}
_MARKS = {"point": ".", "comma": ","}
_OTHER_MARK = {".": ",", ",": "."}
_FLOAT_DIGITS = 15  # those of a binary float that can be trusted, and that a spreadsheet shows
_ROUNDING = Context(prec=40, rounding=ROUND_HALF_UP)


def _bare(cell: str) -> str:
    return _DECORATION.sub("", unicodedata.normalize("NFKC", cell).replace("−", "-")).strip()


def is_number(cell: str) -> bool:
    """A cell that lacks its value counts, so that it is refused by name where a number is needed."""
    if cell.isascii() and cell.isdigit():
        return True
    return _NUMBER.fullmatch(_bare(cell)) is not None or lacks_value(cell)


def lacks_value(cell: str) -> bool:
    """A formula that was not calculated, or could not be."""
    return type(cell) is FormulaCell or is_error(cell)


def all_numbers(row: Row) -> bool:
    return all(map(is_number, row.cells))


def count_numbers(cells: Iterable[str]) -> int:
    return sum(1 for cell in cells if is_number(cell))


def are_mostly_numbers(cells: list[str]) -> bool:
    return count_numbers(cells) > len(cells) / 2


def as_count(cell: str) -> int | None:
    whole = cell.removesuffix(".0")
    return int(whole) if whole.isdecimal() and len(whole) <= MOST_DIGITS else None


def typed_number(typed: str, what: str) -> Exact:
    """A flag's number. In 12,500 the comma groups thousands; in 3,5 it starts the decimals."""
    if _GROUPED["."].fullmatch(typed.strip()):
        return exact(typed.replace(",", ""), what)
    return exact(typed.replace(",", "."), what)


def ask_to_round(cause: str, decimals: int) -> OpenQuestion:
    return OpenQuestion(
        "round",
        cause,
        remedy=f"Round the numbers, for example with --round {decimals}.",
        question=f"How many decimals should be kept? {decimals} would do.",
        answers=[str(decimals)],
    )


def all_rounded(numbers: Iterable[Exact], hints: Hints) -> list[Exact]:
    if hints.round is None:
        return list(numbers)
    return [_rounded(number, int(hints.round)) for number in numbers]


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
        self._noisy: dict[str, Decimal] = {}  # cells with floating-point noise, and what each was read as
        self._has_rounded = False

    def _detect(self, cells: Iterable[tuple[Row, str]]) -> str:
        """The decimal mark of the first number that leaves no doubt about it."""
        doubtful = None
        for row, cell in cells:
            # Stored numbers and formulas, which are subclasses of str, say nothing about how the user writes.
            if ("." not in cell and "," not in cell) or type(cell) is not str:
                continue
            bare = _bare(cell)
            if not _NUMBER.fullmatch(bare):
                continue
            if not _DECIMAL_OR_THOUSANDS.fullmatch(bare):
                return _decimal_mark_of(bare)
            if doubtful is None:
                doubtful = row, bare
        if doubtful is None:
            return "."

        row, number = doubtful
        # Where programs write the file, a point is a decimal point. Spreadsheets follow the user's locale.
        if "." in number and self._sheet.delimiter not in (";", "\t"):
            return "."
        digits = re.sub("[.,]", "", number)
        raise OpenQuestion(
            "decimal",
            str(self._sheet.fault(row, f"{number} may be a decimal or {digits}.")),
            remedy="Add --decimal point or --decimal comma.",
            question="Which is the decimal mark?",
            answers=list(_MARKS),
        )

    def read(self, row: Row, cell: str, what: str) -> Exact:
        """`what` names the cell in a message, as in 'the weight'."""
        # The two usual cases come first, for speed.
        if cell.isdigit() and cell.isascii() and len(cell) <= MOST_DIGITS:
            return int(cell)
        if self._hints.round is None and self._mark == "." and _PLAIN_DECIMAL.fullmatch(cell):
            return Decimal(cell)
        number = self.as_written(row, cell, what)
        rounded: Exact = number
        if 0 <= number <= MAX_SUM:
            number = self._without_noise(number, cell)
            rounded = all_rounded([number], self._hints)[0]
            if rounded != number:
                self._has_rounded = True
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
        grouping = _OTHER_MARK[mark]
        bare = _bare(cell)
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
        notes = []
        if self._noisy:
            cell, meant = next(iter(self._noisy.items()))
            notes.append(f"Rounded away floating-point noise, as in {cell[:40]} to {meant:f}.")
        if self._has_rounded:
            notes.append(rounding_note(self._hints))
        return notes


def _decimal_mark_of(number: str) -> str:
    """The last mark, as in 1.200,5. But a mark that comes twice groups thousands, as in 1.200.000."""
    last = max(".,", key=number.rfind)
    return _OTHER_MARK[last] if number.count(last) > 1 else last


def _meant_by_float(number: Decimal, *, is_stored: bool) -> Decimal:
    """0.3 for 0.30000000000000004. A number whose last digits are not plainly noise stays as it is.

    A number `is_stored` if the file holds it as a number, and not as text.
    """
    binary = float(number)
    shown = _to_digits(binary, _FLOAT_DIGITS)
    decimals = decimals_of(number)

    if decimals > MAX_DECIMALS and decimals_of(shown) > MAX_DECIMALS:
        # Sums and differences err by more than the last bit, and leave a run of zeros or nines.
        coarse = _to_digits(binary, 12)
        had_such_a_run = len(coarse.as_tuple().digits) <= 8
        return coarse if had_such_a_run and decimals_of(coarse) <= MAX_DECIMALS else number

    if is_stored:
        shows_decimals = decimals > 0 and number.adjusted() < _FLOAT_DIGITS - 1
        return shown if shows_decimals else number

    ends_in_zeros = shown == _to_digits(binary, _FLOAT_DIGITS - 2)
    is_last_bit = decimals >= 6 and abs(binary - float(shown)) <= 2 * math.ulp(binary)
    return shown if ends_in_zeros and (is_last_bit or decimals > MAX_DECIMALS) else number


def _to_digits(number: float, significant_digits: int) -> Decimal:
    return Decimal(f"{number:.{significant_digits}g}")
