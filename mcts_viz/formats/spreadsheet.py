"""Writing CSV in which users' text stays text."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal

# A spreadsheet runs a cell that starts like this. An apostrophe in front makes it text.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    output = io.StringIO()
    plain = csv.writer(output, lineterminator="\n", quoting=csv.QUOTE_MINIMAL)
    quoting = csv.writer(output, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        cells = [_written(value) for value in row]
        # Some spreadsheets also begin a new cell after ; or |. Without quotes, a formula could hide there.
        if any(";" in cell or "|" in cell for cell in cells):
            quoting.writerow(cells)
        else:
            plain.writerow(cells)
    return output.getvalue()


def _written(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Decimal):
        return f"{value:f}"
    return str(value)
