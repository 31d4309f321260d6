"""Which sheet of a workbook holds the instance."""

import io
import warnings
from string import ascii_uppercase
from zipfile import ZipFile

from ....errors import InputError, excerpt
from ....limits import MAX_UNPACKED_WORKBOOK_BYTES
from ..blocks.labelled import label_role
from ..report import Hints, OpenQuestion, Reading
from ..sheet import MAX_COLUMNS, Sheet
from .worksheets import Worksheet, ods_sheets, xlsx_sheets

_MOST_NAMED = 5  # hidden rows or columns, in a note


def read_workbook(data: bytes, hints: Hints, reading: Reading) -> Sheet:
    sheets = {sheet.name: sheet for sheet in _worksheets(data) if sheet.rows}
    if not sheets:
        raise InputError("The file is empty.")
    sheet = _chosen(sheets, hints)
    if len(sheets) > 1:
        reading.notes.append(f"Read sheet {excerpt(sheet.name)} only.")
    if rows := _hidden_rows(sheet):
        reading.notes.append(_note_on_hidden("row", rows))
    if columns := _hidden_columns(sheet):
        reading.notes.append(_note_on_hidden("column", columns))
    return Sheet(sheet.rows, delimiter=None, unit="Row")


def _note_on_hidden(noun: str, hidden: list[str]) -> str:
    if len(hidden) > 1:
        noun += "s"
    which = ", ".join(hidden[:_MOST_NAMED])
    if len(hidden) > _MOST_NAMED:
        which += f" and {len(hidden) - _MOST_NAMED:,} more"
    return f"Read the hidden {noun} {which} too. Delete what should not count."


def _hidden_rows(sheet: Worksheet) -> list[str]:
    """The numbers of those that hold something."""
    return [str(row.place) for row in sheet.rows if row.place in sheet.hidden_rows]


def _hidden_columns(sheet: Worksheet) -> list[str]:
    """The letters of those that hold something."""
    if not sheet.hidden_columns:
        return []
    filled: set[int] = set()
    for row in sheet.rows:
        filled.update(column for column, cell in enumerate(row.cells) if cell)
    columns = sorted(filled)[:MAX_COLUMNS]
    return [_letters(column) for column in columns if any(column in span for span in sheet.hidden_columns)]


def _letters(column: int) -> str:
    """A for column 0, Z for 25, and AA for 26."""
    rounds, letter = divmod(column, len(ascii_uppercase))
    before = _letters(rounds - 1) if rounds else ""
    return before + ascii_uppercase[letter]


def _worksheets(data: bytes) -> list[Worksheet]:
    try:
        archive = ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_WORKBOOK_BYTES:
            megabytes = MAX_UNPACKED_WORKBOOK_BYTES // 2**20
            raise InputError(f"The workbook unpacks to over {megabytes} MB. Save it as CSV.")
        is_ods = "content.xml" in archive.namelist()
        with warnings.catch_warnings(action="ignore"):
            return list(ods_sheets(archive) if is_ods else xlsx_sheets(archive))
    except InputError:
        raise
    except Exception:  # the zip and XML parsers raise errors of many kinds
        raise InputError("This is not a readable .xlsx or .ods workbook. Save it again, as .xlsx or CSV.") from None


def _chosen(sheets: dict[str, Worksheet], hints: Hints) -> Worksheet:
    """A hidden sheet is read only if it is asked for."""
    if hints.sheet is not None:
        if hints.sheet not in sheets:
            raise InputError(f"There is no sheet {excerpt(hints.sheet)} with data. There are: {_names(list(sheets))}.")
        return sheets[hints.sheet]
    candidates = [name for name, sheet in sheets.items() if _could_hold_items(sheet)]
    if not candidates:
        candidates = list(sheets)[:1]
    shown = [name for name in candidates if not sheets[name].is_hidden]
    if len(shown) == 1:
        return sheets[shown[0]]
    if shown:
        cause = f"Several sheets hold numbers: {_names(shown)}."
    else:
        cause = f"Only hidden sheets hold numbers: {_names(candidates)}."
    raise OpenQuestion(
        "sheet",
        cause,
        remedy="Pick one with --sheet.",
        question="Which one should be read?",
        answers=shown or candidates,
    )


def _could_hold_items(sheet: Worksheet) -> bool:
    """It has numbers other than a labelled capacity or count."""
    for row in sheet.rows:
        cells = [cell for cell in row.cells if cell]
        is_labelled = len(cells) == 2 and label_role(cells[0]) is not None
        if not is_labelled and any(cell[0].isdigit() for cell in cells):
            return True
    return False


def _names(names: list[str]) -> str:
    return ", ".join(map(excerpt, names))
