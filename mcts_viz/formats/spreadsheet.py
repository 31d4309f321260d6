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
    plain, quoting = (
        csv.writer(output, lineterminator="\n", quoting=mode) for mode in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    )
    for row in rows:
        cells = [_written(value) for value in row]
        # Where ; separates cells, a formula could otherwise hide behind one.
        (quoting if any(sign in cell for cell in cells for sign in ";|") else plain).writerow(cells)
    return output.getvalue()


def _written(value: object) -> str:
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
