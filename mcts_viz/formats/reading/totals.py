"""Rows of totals and averages, known by the column of their label and by their arithmetic."""

import re
from collections.abc import Callable
from decimal import Decimal
from statistics import mean, median
from typing import NamedTuple

from ...errors import excerpt
from ...quantities import decimals_of
from .error_values import is_error
from .headers import AMOUNTS, SETTINGS
from .numerals import is_number, lacks_value
from .sheet import MAX_COLUMNS, FormulaCell, Row
from .table import Table

_WORDS = {
    "sum": (
        "(grand|sub|sous|zwischen)?[ -]?(totals?|totaal|totale[sn]?|totaux|totais|totali|sums?|summe|somm?[ae]|suma|"
        "som|σ)|(over)?all|insgesamt|(gesamt|totaal)(summe|gewicht|wert|waarde|zeit|tijd)?|合计|合計|总计|總計|小计|总和"
    ),
    "mean": "averages?|avg|mean|promedio|media|moyenne|mittelwert|durchschnitt|gemiddelde|平均值?",
    "median": "median",
    "max": "max(imum)?",
    "min": "min(imum)?",
}
_STATISTICS: dict[str, Callable[[list[Decimal]], Decimal]] = {"mean": mean, "median": median, "max": max, "min": min}
# Such as 'Grand total (kg)'. The group that matches is named after its kind in _WORDS.
_ANY_WORD = "|".join(f"(?P<{kind}>{words})" for kind, words in _WORDS.items())
_LABEL = re.compile(rf"\W*(?:{_ANY_WORD})\b(?P<rest>.*)")
_BRACKETS_AND_SIGNS = re.compile(r"\(.*\)|\W")
_SUM_FORMULA = re.compile(r"=(SUM|SUMPRODUCT|SUBTOTAL|AVERAGE)\(", re.IGNORECASE)
_MOST_LABELS = 200  # more such labels are names
_LAST_ROWS = 5  # in which a label may stand outside the column of names
_TRUSTED_DIGITS = 13  # of a sum that a spreadsheet made in floating point


class _Label(NamedTuple):
    kind: str  # a key of _WORDS
    is_alone: bool  # 'Total', but not 'Total weight' or 'Total Recall'


def without_totals(table: Table) -> list[Row]:
    """The rows that are items. Each other row gets a note."""
    rows = _without_notes(table, table.block.rows)
    if _repeats_setting(table, rows):
        return rows
    name_column = table.roles.get("name", table.roles.get("bay"))
    labels = _labels(rows, name_column)
    skipped = []
    if 0 < len(labels) <= _MOST_LABELS:
        skipped = _summaries(table, rows, labels, name_column)
    if not skipped and table.block.count is None:
        skipped = _unlabelled_total(table, rows, name_column)
    for index in skipped:
        table.clues.notes.append(f"Skipped the totals in {table.sheet.where(rows[index])}.")
    for index in reversed(skipped):
        del rows[index]
    return rows


def _without_notes(table: Table, rows: list[Row]) -> list[Row]:
    """Sentences below the table, and stray cells below it that are in none of its columns."""
    titles = table.block.titles
    width = len(titles.cells) if titles else max(table.roles.values()) + 1
    end = len(rows)
    while end > 1:
        row = rows[end - 1]
        note = _first_filled(row)
        is_sentence = not is_number(note) and (len(note.split()) > 1 or _label(note) is not None)
        stands_alone = len(row.cells) == 1 and len(rows[0].cells) > 1
        is_stray = note != "" and not any(row.cells[:width])
        if not (is_stray or (is_sentence and stands_alone)):
            break
        table.clues.notes.append(f"Skipped the note in {table.sheet.where(row)}: {excerpt(note)}.")
        end -= 1
    return rows[:end]


def _first_filled(row: Row) -> str:
    return next((cell for cell in row.cells if cell), "")


def _repeats_setting(table: Table, rows: list[Row]) -> bool:
    """A capacity on every row, as in our own files, marks every row as an item."""
    columns = [table.roles[role] for role in SETTINGS if role in table.roles]
    if not columns:
        return False
    cells = {row.cell(columns[0]) for row in rows}
    return len(cells) == 1 and "" not in cells


def _label(cell: str) -> _Label | None:
    found = _LABEL.match(cell.lower().replace("é", "e"))
    if found is None:
        return None
    kind = next(kind for kind in _WORDS if found[kind])
    further_words = _BRACKETS_AND_SIGNS.sub("", found["rest"])
    return _Label(kind, is_alone=further_words == "")


def _labels(rows: list[Row], name_column: int | None) -> dict[int, _Label]:
    """By row, from the column of names. Only last rows that have no name may bear their label elsewhere."""
    found = {}
    if name_column is not None:
        for index, row in enumerate(rows):
            if label := _label(row.cell(name_column)):
                found[index] = label
    for index in reversed(range(1, len(rows))[-_LAST_ROWS:]):
        if index in found:
            continue
        is_named = name_column is not None and rows[index].cell(name_column) != ""
        label = _label_in_any_column(rows[index])
        if is_named or label is None:
            break
        found[index] = label
    return dict(sorted(found.items()))


def _label_in_any_column(row: Row) -> _Label | None:
    for cell in row.cells[:MAX_COLUMNS]:
        if label := _label(cell):
            # Behind other cells it may be a grade or a remark, so that only exact sums count.
            is_first = cell == _first_filled(row)
            return label._replace(is_alone=label.is_alone and is_first)
    return None


def _summaries(table: Table, rows: list[Row], labels: dict[int, _Label], name_column: int | None) -> list[int]:
    """Which of the labelled rows are no items."""
    items = [row for index, row in enumerate(rows) if index not in labels or not labels[index].is_alone]
    skipped: list[int] = []
    section_start = 0
    for index, label in labels.items():
        row = rows[index]
        others = [item for item in items if item is not row]
        if not others:
            continue
        is_last = all(later in labels for later in range(index, len(rows)))
        if _is_summary(table, row, label, items=others, section=rows[section_start:index], is_last=is_last):
            skipped.append(index)
            section_start = index + 1
        elif is_last and label.is_alone and name_column is not None:
            name = next(cell for cell in row.cells if _label(cell))
            where = table.sheet.where(row)
            table.clues.notes.append(f"Kept {excerpt(name)} in {where}, since it does not sum up the rows above.")
    return skipped


def _is_summary(table: Table, row: Row, label: _Label, *, items: list[Row], section: list[Row], is_last: bool) -> bool:
    """`section` holds the rows since the last subtotal. A row `is_last` if only labelled rows follow it."""
    columns = _amount_columns(table)
    written = _amounts_in(table, row)
    is_plainly_labelled = is_last and label.is_alone

    def follows_from(rows: list[Row]) -> bool:
        if label.kind == "sum":
            return all(_is_sum(table, rows, column, number) for column, number in written.items())
        return all(
            _is_statistic(label.kind, _column(table, rows, column), number) for column, number in written.items()
        )

    if any(is_error(row.cell(column)) for column in columns):
        # It may be an item whose number is lost, so nothing may speak against its being a total.
        if not is_plainly_labelled:
            return False
        return follows_from(items) if written else label.kind in ("sum", "mean")

    if len(written) < len(columns):
        # It can be no item, so its label decides.
        is_label = label.is_alone or (is_last and label.kind == "sum")
        if not is_label:
            return False
        is_plausible = is_last or not written or follows_from(section)
        return is_plausible and len(row.cells) <= table.block.width

    if label.kind != "sum":
        return is_plainly_labelled and follows_from(items)

    # After a single row, it takes other totals in the table to show that this one is no twin of it.
    is_section = len(section) > 1 or len(items) < len(table.block.rows) - 1
    if follows_from(items) or (is_section and follows_from(section)):
        return True
    if not is_plainly_labelled:
        return False
    return _is_stale_total(table, written, items) or any(follows_from(picked) for picked in _pickings(items))


def _is_stale_total(table: Table, written: dict[int, Decimal], items: list[Row]) -> bool:
    """Whether these numbers, by column, pass for totals that are out of date, at least in part."""
    is_near = True  # each is within a quarter of its column's sum
    is_largest = True  # each is above all numbers in its column
    is_partly_right = False
    for column, number in written.items():
        numbers = _column(table, items, column)
        total = sum(numbers)
        if 4 * abs(number - total) > total:
            is_near = False
        if number <= max(numbers, default=0):
            is_largest = False
        if _shows(number, total):
            is_partly_right = True
    if is_partly_right and len(items) > 1:
        return True
    return (is_near or is_largest) and len(items) > 2


def _unlabelled_total(table: Table, rows: list[Row], name_column: int | None) -> list[int]:
    """The last row's index, if it sums up the others and has no name. With a name it stays, and gets a note."""
    name = "" if name_column is None else rows[-1].cell(name_column)
    is_one_of_a_series = re.search(r"\d", name)  # such as B4
    if is_one_of_a_series or not _ends_with_sum(table, rows, name_column):
        return []
    if not name:
        return [len(rows) - 1]
    kept = f"Kept {excerpt(name)} in {table.sheet.where(rows[-1])}, though it is the sum of the rows above."
    table.clues.notes.append(f"{kept} If it is a total, delete it.")
    return []


def _ends_with_sum(table: Table, rows: list[Row], name_column: int | None) -> bool:
    *above, last = rows
    is_named = name_column is not None and last.cell(name_column) != ""
    has_few_above = len(above) < 3
    if not above or (is_named and has_few_above):
        return False
    columns = _amount_columns(table)
    cells = [last.cell(column) for column in columns if last.cell(column)]
    if cells and all(type(cell) is FormulaCell and _SUM_FORMULA.match(cell) for cell in cells):
        return True
    # Among nameless rows, one that happens to be the sum of few others is an item.
    if name_column is None and (len(columns) < 2 or has_few_above):
        return False

    written = _amounts_in(table, last)
    if not written or len(written) < len(cells):
        return False
    if not all(_is_sum(table, above, column, number) for column, number in written.items()):
        return False
    # Without a label, it takes the sum to the last digit.
    for column, number in written.items():
        total = sum(_column(table, above, column))
        if abs(total - number) > number / 10**_TRUSTED_DIGITS:
            return False
    return True


def _is_sum(table: Table, rows: list[Row], column: int, total: Decimal) -> bool:
    """Gives up early, as an item soon falls behind the sum of a long table."""
    running = Decimal(0)
    for row in rows:
        running += _number(table, row, column) or 0
        if running > total + 1:
            return False
    return _shows(total, running)


def _is_statistic(kind: str, numbers: list[Decimal], written: Decimal) -> bool:
    return len(numbers) > 0 and _shows(written, _STATISTICS[kind](numbers))


def _amount_columns(table: Table) -> list[int]:
    return [table.roles[role] for role in AMOUNTS if role in table.roles]


def _amounts_in(table: Table, row: Row) -> dict[int, Decimal]:
    """By column, those that are numbers."""
    numbers = {column: _number(table, row, column) for column in _amount_columns(table)}
    return {column: number for column, number in numbers.items() if number is not None}


def _number(table: Table, row: Row, column: int) -> Decimal | None:
    cell = row.cell(column)
    if cell.isascii() and cell.isdigit():
        return Decimal(cell)
    if not is_number(cell) or lacks_value(cell):
        return None
    return table.numerals.as_written(row, cell, "a number")


def _column(table: Table, rows: list[Row], column: int) -> list[Decimal]:
    numbers = [_number(table, row, column) for row in rows]
    return [number for number in numbers if number is not None]


def _shows(written: Decimal, value: Decimal | int) -> bool:
    """Whether `written` is `value`, to the digits that it has."""
    half_of_last_digit = Decimal("0.5").scaleb(-decimals_of(written))
    float_noise = abs(written).scaleb(-_TRUSTED_DIGITS)
    return abs(written - value) <= max(half_of_last_digit, float_noise)


def _pickings(rows: list[Row]) -> list[list[Row]]:
    """For each column of zeros and ones, the rows that it picks. A total may add up just those."""
    pickings = []
    for column in range(min(MAX_COLUMNS, len(rows[0].cells))):
        if all(row.cell(column) in ("0", "1") for row in rows):
            pickings.append([row for row in rows if row.cell(column) == "1"])
    return pickings
