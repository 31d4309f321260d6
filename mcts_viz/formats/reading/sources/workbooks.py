"""Which sheet of a workbook holds the instance."""

import io
import warnings
from zipfile import ZipFile

from ....errors import InputError, excerpt
from ....limits import MAX_UNPACKED_WORKBOOK_BYTES
from ..blocks.labelled import label_role
from ..report import Hints, OpenQuestion, Reading
from ..sheet import MAX_COLUMNS, Sheet
from .worksheets import Worksheet, ods_sheets, xlsx_sheets


def read_workbook(data: bytes, hints: Hints, reading: Reading) -> Sheet:
    sheets = {sheet.name: sheet for sheet in _worksheets(data) if sheet.rows}
    if not sheets:
        raise InputError("The file is empty.")
    sheet = _chosen(sheets, hints)
    if len(sheets) > 1:
        reading.notes.append(f"Read sheet {excerpt(sheet.name)} only.")
    rows = [str(row.place) for row in sheet.rows if row.place in sheet.hidden_rows]
    for noun, hidden in (("row", rows), ("column", _hidden_columns(sheet))):
        if hidden:
            more = f" and {len(hidden) - 5:,} more" if len(hidden) > 5 else ""
            which = f"{noun}{'s' if len(hidden) > 1 else ''} {', '.join(hidden[:5])}{more}"
            reading.notes.append(f"Read the hidden {which} too. Delete what should not count.")
    return Sheet(sheet.rows, None, "Row")


def _hidden_columns(sheet: Worksheet) -> list[str]:
    """The letters of those that hold something."""
    if not sheet.hidden_columns:
        return []
    filled = sorted({index for row in sheet.rows for index, cell in enumerate(row.cells) if cell})
    return [_letters(index) for index in filled[:MAX_COLUMNS] if any(index in span for span in sheet.hidden_columns)]


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _worksheets(data: bytes) -> list[Worksheet]:
    try:
        archive = ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_WORKBOOK_BYTES:
            raise InputError(f"The workbook unpacks to over {MAX_UNPACKED_WORKBOOK_BYTES >> 20} MB. Save it as CSV.")
        with warnings.catch_warnings(action="ignore"):
            return list(ods_sheets(archive) if "content.xml" in archive.namelist() else xlsx_sheets(archive))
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
    candidates = [name for name, sheet in sheets.items() if _could_hold_items(sheet)] or list(sheets)[:1]
    shown = [name for name in candidates if not sheets[name].is_hidden]
    if len(shown) == 1:
        return sheets[shown[0]]
    if shown:
        cause = f"Several sheets hold numbers: {_names(shown)}."
    else:
        cause = f"Only hidden sheets hold numbers: {_names(candidates)}."
    raise OpenQuestion("sheet", cause, "Pick one with --sheet.", "Which one should be read?", shown or candidates)


def _could_hold_items(sheet: Worksheet) -> bool:
    """It has numbers other than a labelled capacity or count."""
    rows = (list(filter(None, row.cells)) for row in sheet.rows)
    unlabelled = (cells for cells in rows if len(cells) != 2 or not label_role(cells[0]))
    return any(cell[:1].isdigit() for cells in unlabelled for cell in cells)


def _names(names: list[str]) -> str:
    return ", ".join(map(excerpt, names))
