"""Spreadsheets: find the header, name the columns, and set titles, labels and totals aside."""

import re
from collections import Counter
from itertools import chain

from ..errors import InputError, excerpt
from ..problems.quantities import Exact
from .building import Stated, add_cranes, add_knapsack
from .columns import column_roles
from .headers import is_comment, is_totals_label, is_unit, role_of
from .numerals import Numerals, is_number
from .reading import Hints, Reading, Row, Sheet
from .spreadsheet import unguarded

_SETTINGS = {"capacity": "the capacity", "cranes": "the number of cranes"}
_AMOUNTS = ("profit", "weight", "time")
_LABELLED = re.compile(r"#?\s*([^\d:=]{1,60}(?:\([^()]*\))?)[\s:=]+([-+\d][\d.,' eE+]*?)\s*(?:kg|g|lbs?)?")


def read_table(sheet: Sheet, hints: Hints, reading: Reading) -> None:
    labelled, rows = _take_labelled(sheet)
    header, body = _find_header(sheet, rows, reading)
    body = _without_units(sheet, _without_repeats(body, header), reading)
    if not body:
        raise InputError("The file holds no rows of numbers.")
    if header is None and len(body) == 1 and not hints.columns and (hints.cranes or "cranes" in labelled):
        body = [Row(body[0].place, [cell]) for cell in body[0].cells]
    roles = column_roles(sheet, header, body, hints, reading)

    numeric = [roles[role] for role in (*_AMOUNTS, *_SETTINGS) if role in roles]
    cells = ((row, row.cell(index)) for row in body for index in numeric)
    numerals = Numerals(sheet, chain(cells, *labelled.values()), hints)
    body = _without_totals(sheet, body, roles, numerals, reading)
    _check_widths(sheet, header, body)
    amounts = {
        role: [numerals.read(row, row.cell(roles[role]), f"the {role}") for row in body]
        for role in _AMOUNTS
        if role in roles
    }

    reading.layout = "a table"
    if "time" in amounts:
        times = _in_bay_order(amounts["time"], body, roles, reading)
        add_cranes(reading, hints, times, _setting("cranes", sheet, body, roles, labelled, numerals))
    else:
        names = [unguarded(row.cell(roles["name"])) for row in body] if "name" in roles else None
        capacity = _setting("capacity", sheet, body, roles, labelled, numerals)
        add_knapsack(reading, hints, amounts["profit"], amounts["weight"], capacity, names)


def _take_labelled(sheet: Sheet) -> tuple[dict[str, list[tuple[Row, str]]], list[Row]]:
    """Lines such as 'capacity: 50' above or below the table, and such pairs of cells beside it."""
    labelled: dict[str, list[tuple[Row, str]]] = {}
    rows = []
    for index, row in enumerate(sheet.rows):
        if 30 <= index < len(sheet.rows) - 30:
            rows.append(row)
            continue
        cells, filled = row.cells, [cell for cell in row.cells[:200] if cell]
        numbers = list(filter(is_number, filled))
        line = _LABELLED.fullmatch(" ".join(filled)[:200]) if len(numbers) <= 1 else None
        label = next(filter(_names_setting, filled), None)
        if line and _names_setting(line[1]):
            labelled.setdefault(str(role_of(line[1])), []).append((row, line[2]))
        elif len(cells) > 3 and is_number(cells[-1]) and _names_setting(cells[-2]) and (index == 0 or not cells[-3]):
            labelled.setdefault(str(role_of(cells[-2])), []).append((row, cells[-1]))
            rows.append(Row(row.place, cells[: max(i for i, cell in enumerate(cells[:-2]) if cell or not i) + 1]))
        elif label and len(numbers) == 1:
            labelled.setdefault(str(role_of(label)), []).append((row, numbers[0]))
        else:
            rows.append(row)
    return labelled, rows


def _names_setting(label: str) -> bool:
    # A lone 'c' or 'm' may as well be an item's name.
    return role_of(label) in _SETTINGS and len(label.strip()) > 1


def _find_header(sheet: Sheet, rows: list[Row], reading: Reading) -> tuple[Row | None, list[Row]]:
    """The row that names the most columns, else the last one without numbers before the data."""
    rows = [row for row in rows if not (_is_rule(row) or is_comment(sheet, row))]
    if not rows:
        return None, []

    def amounts_named(row: Row) -> int:
        return 0 if any(map(is_number, row.cells)) else sum(role_of(cell) in _AMOUNTS for cell in row.cells[:200])

    top = rows[:50]
    index = max(range(len(top)), key=lambda at: (amounts_named(top[at]), len(top[at].cells), -at))
    if not amounts_named(top[index]):
        width = Counter(len(row.cells) for row in rows[:200]).most_common(1)[0][0]
        data = (at for at, row in enumerate(top) if any(map(is_number, row.cells)) and len(row.cells) >= min(2, width))
        index = next(data, len(top)) - 1
        if index < 0:
            return None, rows
        if len(top[index].cells) < min(2, width):
            reading.notes.append(f"Skipped the title above {sheet.unit.lower()} {rows[index].place + 1}.")
            return None, rows[index + 1 :]
    if index:
        reading.notes.append(f"Skipped what stands above the header in {sheet.unit.lower()} {rows[index].place}.")
    return rows[index], rows[index + 1 :]


def _is_rule(row: Row) -> bool:
    return row.cells[-1].startswith(("--", ":-")) and not "".join(row.cells).strip("-:+")


def _without_repeats(body: list[Row], header: Row | None) -> list[Row]:
    return [row for row in body if row.cells != header.cells] if header else body


def _without_units(sheet: Sheet, body: list[Row], reading: Reading) -> list[Row]:
    if len(body) > 1 and all(map(is_unit, filter(None, body[0].cells))):
        reading.notes.append(f"Skipped the units in {sheet.unit.lower()} {body[0].place}.")
        return body[1:]
    return body


def _without_totals(
    sheet: Sheet, body: list[Row], roles: dict[str, int], numerals: Numerals, reading: Reading
) -> list[Row]:
    """Set aside notes below the table, and last rows that are labelled as totals or averages, or are the sum."""
    amounts = [roles[role] for role in _AMOUNTS if role in roles]
    while len(body) > 1 and len(body[-1].cells) == 1 < len(body[0].cells) and not is_number(body[-1].cells[0]):
        if len(body[-1].cells[0].split()) < 2 and not is_totals_label(body[-1].cells[0]):
            break
        reading.notes.append(
            f"Skipped the note in {sheet.unit.lower()} {body[-1].place}: {excerpt(body[-1].cells[0])}."
        )
        body = body[:-1]
    if len(body) < 2:
        return body
    *above, last = body

    def is_sum(index: int) -> bool:
        if not is_number(last.cell(index)):
            return False
        column = (numerals.read(row, row.cell(index), "the number") for row in above if is_number(row.cell(index)))
        return numerals.read(last, last.cell(index), "the total") == sum(column)

    setting = roles.get("capacity", roles.get("cranes"))
    if setting is not None and last.cell(setting) and all(row.cell(setting) == last.cell(setting) for row in above):
        return body
    label = roles.get("name", roles.get("bay"))
    unnamed = len(amounts) == 2 and len(above) > 2 if label is None else not last.cell(label)
    if any(map(is_totals_label, last.cells[:200])) or (unnamed and all(map(is_sum, amounts))):
        reading.notes.append(f"Skipped the totals in {sheet.unit.lower()} {last.place}.")
        return (
            _without_totals(sheet, above, roles, numerals, reading) if label is not None and last.cell(label) else above
        )
    return body


def _check_widths(sheet: Sheet, header: Row | None, body: list[Row]) -> None:
    """A row that is too long has probably shifted, as an unquoted comma makes it."""
    if sheet.delimiter not in (",", " ") or not body:
        return
    width = len(header.cells) if header else Counter(len(row.cells) for row in body).most_common(1)[0][0]
    for row in body:
        if len(row.cells) > width:
            raise sheet.fault(row, f"found {len(row.cells)} cells where the table has {width} columns.")


def _in_bay_order(times: list[Exact], body: list[Row], roles: dict[str, int], reading: Reading) -> list[Exact]:
    labels = [row.cell(roles["bay"]) for row in body] if "bay" in roles else []
    if not labels or not all(label.isdecimal() and len(label) < 19 for label in labels):
        return times
    bays = list(map(int, labels))
    if len(set(bays)) < len(bays):
        raise InputError(f"Bay {Counter(bays).most_common(1)[0][0]} is listed twice. Each bay needs one total time.")
    if bays != sorted(bays):
        reading.notes.append("Sorted the rows by bay number.")
    if min(bays) != 0 or max(bays) != len(bays) - 1:
        reading.notes.append(f"Bays {min(bays)} to {max(bays)} are numbered 0 to {len(bays) - 1} here.")
    return [time for _, time in sorted(zip(bays, times, strict=True))]


def _setting(
    role: str,
    sheet: Sheet,
    body: list[Row],
    roles: dict[str, int],
    labelled: dict[str, list[tuple[Row, str]]],
    numerals: Numerals,
) -> Stated | None:
    """The capacity or number of cranes, from a labelled line or a column. All mentions must agree."""
    in_column = ((row, row.cell(roles[role])) for row in body) if role in roles else ()
    stated = None
    for row, cell in (*labelled.get(role, ()), *in_column):
        if cell:
            value = numerals.read(row, cell, _SETTINGS[role])
            stated = stated or Stated(value, f"{sheet.unit} {row.place}")
            if value != stated.value:
                raise sheet.fault(row, f"{_SETTINGS[role]} is {value}, but {stated.place.lower()} says {stated.value}.")
    return stated
