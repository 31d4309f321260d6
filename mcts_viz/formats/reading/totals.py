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
_LABEL = re.compile(rf"\W*(?:{'|'.join(f'(?P<{kind}>{words})' for kind, words in _WORDS.items())})\b(?P<rest>.*)")
_SUM_FORMULA = re.compile(r"=(SUM|SUMPRODUCT|SUBTOTAL|AVERAGE)\(", re.IGNORECASE)
_MOST_LABELS = 200  # more such labels are names


class _Label(NamedTuple):
    kind: str
    is_alone: bool  # 'Total', but not 'Total weight' or 'Total Recall'


def without_totals(table: Table) -> list[Row]:
    rows = _without_notes(table, table.block.rows)
    if _repeats_setting(table, rows):
        return rows
    column = table.roles.get("name", table.roles.get("bay"))
    labels = _labels(rows, column)
    skipped = _summaries(table, rows, labels, column) if 0 < len(labels) <= _MOST_LABELS else []
    name = "" if column is None else rows[-1].cell(column)
    # A name with a digit, such as B4, is one of a series.
    if not skipped and table.block.count is None and not re.search(r"\d", name) and _ends_with_sum(table, rows, column):
        if name:
            kept = f"Kept {excerpt(name)} in {table.sheet.where(rows[-1])}, though it is the sum of the rows above."
            table.clues.notes.append(f"{kept} If it is a total, delete it.")
        else:
            skipped = [len(rows) - 1]
    table.clues.notes.extend(f"Skipped the totals in {table.sheet.where(rows[index])}." for index in skipped)
    for index in reversed(skipped):
        del rows[index]
    return rows


def _without_notes(table: Table, rows: list[Row]) -> list[Row]:
    """Sentences below the table, and stray cells below it that are in none of its columns."""
    end, width = len(rows), len(table.block.titles.cells) if table.block.titles else max(table.roles.values()) + 1
    while end > 1:
        cells = rows[end - 1].cells
        note = next(filter(None, cells), "")
        is_sentence = not is_number(note) and (len(note.split()) > 1 or _label(note) is not None)
        is_stray = note and not any(cells[:width])
        if not (is_stray or (is_sentence and len(cells) == 1 < len(rows[0].cells))):
            break
        table.clues.notes.append(f"Skipped the note in {table.sheet.where(rows[end - 1])}: {excerpt(note)}.")
        end -= 1
    return rows[:end]


def _label(cell: str) -> _Label | None:
    found = _LABEL.match(cell.lower().replace("é", "e"))
    if found is None:
        return None
    return _Label(next(kind for kind in _WORDS if found[kind]), not re.sub(r"\(.*\)|\W", "", found["rest"]))


def _labels(rows: list[Row], column: int | None) -> dict[int, _Label]:
    """By row, from the column of names. Only last rows that have no name may bear their label elsewhere."""
    found = {}
    if column is not None:
        found = {index: label for index, row in enumerate(rows) if (label := _label(row.cell(column)))}
    for index in range(len(rows) - 1, max(0, len(rows) - 6), -1):
        if index in found:
            continue
        is_named = column is not None and rows[index].cell(column)
        label = next(filter(None, map(_label, rows[index].cells[:MAX_COLUMNS])), None)
        if is_named or label is None:
            break
        # Behind other cells it may be a grade or a remark, so that only exact sums count.
        is_first = _label(next(filter(None, rows[index].cells))) is not None
        found[index] = label._replace(is_alone=label.is_alone and is_first)
    return dict(sorted(found.items()))


def _summaries(table: Table, rows: list[Row], labels: dict[int, _Label], column: int | None) -> list[int]:
    items = [row for index, row in enumerate(rows) if index not in labels or not labels[index].is_alone]
    skipped: list[int] = []
    for index, label in labels.items():
        row, section = rows[index], rows[skipped[-1] + 1 if skipped else 0 : index]
        is_last = all(later in labels for later in range(index, len(rows)))
        others = [item for item in items if item is not row]
        if others and _is_summary(table, row, label, others, section, is_last=is_last):
            skipped.append(index)
        elif is_last and label.is_alone and column is not None and others:
            name, where = excerpt(next(filter(_label, row.cells))), table.sheet.where(row)
            table.clues.notes.append(f"Kept {name} in {where}, since it does not sum up the rows above.")
    return skipped


def _repeats_setting(table: Table, rows: list[Row]) -> bool:
    """A capacity on every row, as in our own files, marks every row as an item."""
    column = next((table.roles[role] for role in SETTINGS if role in table.roles), None)
    return column is not None and len({row.cell(column) for row in rows}) == 1 and bool(rows[0].cell(column))


def _is_summary(table: Table, row: Row, label: _Label, items: list[Row], section: list[Row], *, is_last: bool) -> bool:
    """`section` holds the rows since the last subtotal."""
    columns = _amount_columns(table)
    written = {index: number for index in columns if (number := _number(table, row, index)) is not None}

    def follows_from(rows: list[Row]) -> bool:
        if label.kind == "sum":
            return all(_is_sum(table, rows, index, number) for index, number in written.items())
        parts = ((number, _column(table, rows, index)) for index, number in written.items())
        return all(part and _shows(number, _STATISTICS[label.kind](part)) for number, part in parts)

    if any(is_error(row.cell(index)) for index in columns):
        # It may be an item whose number is lost, so nothing may speak against its being a total.
        return is_last and label.is_alone and (follows_from(items) if written else label.kind in ("sum", "mean"))
    if len(written) < len(columns):
        # It can be no item, so its label decides.
        is_label = label.is_alone or (is_last and label.kind == "sum")
        return is_label and (is_last or not written or follows_from(section)) and len(row.cells) <= table.block.width
    if label.kind != "sum":
        return is_last and label.is_alone and follows_from(items)
    # After a single row, it takes other totals in the table to show that this one is no twin of it.
    is_section = len(section) > 1 or len(items) < len(table.block.rows) - 1
    if follows_from(items) or (is_section and follows_from(section)):
        return True
    if not (is_last and label.is_alone):
        return False
    # A total may be out of date in part, or add up only the rows that a column of zeros and ones picks.
    sums = [(number, sum(_column(table, items, index))) for index, number in written.items()]
    is_near = all(4 * abs(number - total) <= total for number, total in sums)
    is_largest = all(number > max(_column(table, items, index), default=0) for index, number in written.items())
    is_stale = ((is_near or is_largest) and len(items) > 2) or (any(_shows(*pair) for pair in sums) and len(items) > 1)
    return is_stale or any(map(follows_from, _pickings(items)))


def _ends_with_sum(table: Table, rows: list[Row], column: int | None) -> bool:
    *above, last = rows
    columns = _amount_columns(table)
    if not above or (column is not None and last.cell(column) and len(above) < 3):
        return False
    cells = [last.cell(index) for index in columns if last.cell(index)]
    if cells and all(type(cell) is FormulaCell and _SUM_FORMULA.match(cell) for cell in cells):
        return True
    # Among nameless rows, one that happens to be the sum of few others is an item.
    if column is None and (len(columns) < 2 or len(above) < 3):
        return False
    written = {index: number for index in columns if (number := _number(table, last, index)) is not None}
    is_sum = 0 < len(written) == len(cells) and all(_is_sum(table, above, at, written[at]) for at in written)
    # Without a label, it takes the sum to the last digit.
    return is_sum and all(abs(sum(_column(table, above, at)) - written[at]) <= written[at] / 10**13 for at in written)


def _is_sum(table: Table, rows: list[Row], index: int, total: Decimal) -> bool:
    """Gives up early, as an item soon falls behind the sum of a long table."""
    running = Decimal(0)
    for row in rows:
        running += _number(table, row, index) or 0
        if running > total + 1:
            return False
    return _shows(total, running)


def _amount_columns(table: Table) -> list[int]:
    return [table.roles[role] for role in AMOUNTS if role in table.roles]


def _number(table: Table, row: Row, index: int) -> Decimal | None:
    cell = row.cell(index)
    if cell.isascii() and cell.isdigit():
        return Decimal(cell)
    return table.numerals.as_written(row, cell, "a number") if is_number(cell) and not lacks_value(cell) else None


def _column(table: Table, rows: list[Row], index: int) -> list[Decimal]:
    return [number for row in rows if (number := _number(table, row, index)) is not None]


def _shows(written: Decimal, value: Decimal | int) -> bool:
    """Whether `written` is `value`, to the digits that it has."""
    return abs(written - value) <= max(Decimal("0.5").scaleb(-decimals_of(written)), abs(written).scaleb(-13))


def _pickings(rows: list[Row]) -> list[list[Row]]:
    columns = range(min(MAX_COLUMNS, len(rows[0].cells)))
    choices = [index for index in columns if all(row.cell(index) in ("0", "1") for row in rows)]
    return [[row for row in rows if row.cell(index) == "1"] for index in choices]
