"""From bytes to rows of text cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice

from ..errors import InputError, excerpt
from ..limits import MAX_ITEMS, MAX_UNPACKED_WORKBOOK_BYTES
from .reading import Hints, OpenQuestion, Reading, Row, Sheet

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MAX_ROWS = MAX_ITEMS + 100_000  # room for titles, and for the headers of a many-instance file
_MAX_CELLS = 8 * MAX_ITEMS
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
# What comes along when data is copied from a chat or a terminal: code fences and colour codes.
_WRAPPING = re.compile(r"^```\w*(?=\r?$)|\x1b\[[\d;]*m", re.MULTILINE)
_QUOTED = re.compile(r'"[^"]*"')
_SPACED_NUMBERS = re.compile(r"\d+(,\d+)?( +\d+(,\d+)?)+")


def decode(data: bytes, hints: Hints, reading: Reading) -> str:
    encoding = hints.encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"There is no text encoding {excerpt(encoding)}.") from None
    except ValueError:
        if encoding:
            raise InputError(f"The file is not valid {encoding} text.") from None
        text = _decode_legacy(data, reading)
    text = _WRAPPING.sub("", text)
    if _CONTROL.search(text):
        raise InputError("This is not a text file or an .xlsx workbook. Save it as CSV or .xlsx.")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros):
            return encoding
    return None


def _decode_legacy(data: bytes, reading: Reading) -> str:
    """A code page can only be guessed. Numbers read the same in all of them, so a note will do."""
    encoding = "cp1252"
    mended = data.decode("utf-8", errors="replace")
    if len(mended) - len(mended.encode("ascii", errors="ignore")) > 4 * mended.count("\ufffd"):
        reading.notes.append("Some bytes are not valid UTF-8, and show as \ufffd.")
        return mended
    # In western languages accented letters stand alone; runs of them mean another alphabet.
    foreign = b"\n".join(islice((line for line in io.BytesIO(data) if not line.isascii()), 500))
    if _reads_as_cyrillic(foreign):
        encoding = "cp1251"
    elif re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", foreign):
        from charset_normalizer import from_bytes

        likely = [
            "cp1252",
            "cp1250",
            "cp1251",
            "cp1253",
            "cp1254",
            "cp850",
            "cp932",
            "gb18030",
            "cp949",
            "big5",
        ]
        guess = from_bytes(foreign, cp_isolation=likely).best()
        encoding = guess.encoding if guess else encoding
    reading.notes.append(f"Not UTF-8, so read as {encoding}. If names look wrong, set the encoding (--encoding).")
    return data.decode(encoding, errors="replace")


def _reads_as_cyrillic(sample: bytes) -> bool:
    """Whole words in ordinary case. A few names are too little for a statistical guess."""
    words = [
        word for word in re.findall(r"[A-Za-z\x80-\uffff]+", sample.decode("cp1251", "replace")) if not word.isascii()
    ]
    return any(len(word) > 2 for word in words) and all(re.fullmatch("[А-Яа-яЁё][а-яё]*", word) for word in words)


def split(text: str) -> Sheet:
    lines = text.split("\n", 3 * _MAX_ROWS)
    if len(lines) > 3 * _MAX_ROWS or sum(map(text.count, ",;\t|")) > _MAX_CELLS:
        raise _too_many()
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    delimiter = declared[1] if declared and declared[1] != '"' else _delimiter(lines)

    if delimiter == " ":
        cells_by_line = enumerate((line.split(maxsplit=_MAX_ROWS) for line in lines), 1)
        return Sheet(_kept(Row(place, cells) for place, cells in cells_by_line if cells), delimiter)
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=False)
    try:
        return Sheet(_kept(Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader), delimiter)
    except csv.Error:
        raise InputError(f"Line {reader.line_num}: a cell never ends. Is a closing quote missing above?") from None


def _delimiter(lines: list[str]) -> str:
    filled = (line.strip(" ") for line in lines if line.strip() and not line.startswith("#"))
    sample = [_QUOTED.sub("x", line[:2000]) for line in islice(filled, 200)]
    for delimiter in "\t;|":
        if 2 * sum(delimiter in line for line in sample) >= max(1, len(sample)):
            return delimiter
    with_commas = [line for line in sample if "," in line]
    if 2 * len(with_commas) >= max(1, len(sample)) and not all(map(_SPACED_NUMBERS.fullmatch, with_commas)):
        # One column of decimal commas under a one-word header is no two-column table.
        headed = "," not in sample[0] and re.search(r"(?i)time|duration", sample[0])
        return ";" if headed and all(re.fullmatch(r"\d+,\d+", line) for line in with_commas) else ","
    if any('"' in line or re.search(r"[^\W\d] +[^\W\d]", line) for line in lines[:50]) and 2 * sum(
        len(line.split()) == 1 for line in sample
    ) >= len(sample):
        return ";"  # a single column, whose header may hold spaces
    return " "


def _kept(rows: Iterable[Row]) -> list[Row]:
    kept, cells = [], 0
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        if row.cells:
            kept.append(row)
            cells += len(row.cells)
            if len(kept) > _MAX_ROWS or cells > _MAX_CELLS:
                raise _too_many()
    return kept


def _too_many() -> InputError:
    return InputError(f"The file has too many rows or cells: the limit is {MAX_ITEMS:,} items.")


def read_workbook(data: bytes, hints: Hints, reading: Reading) -> Sheet:
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = _worksheets(data)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError("This is not a readable .xlsx workbook. Save it again, as .xlsx or CSV.") from None

    names = ", ".join(map(excerpt, sheets))
    if hints.sheet is not None and hints.sheet not in sheets:
        raise InputError(f"There is no sheet {excerpt(hints.sheet)} with data. There are: {names}.")
    with_numbers = [
        name for name, rows in sheets.items() if any(cell[:1].isdigit() for row in rows for cell in row.cells)
    ]
    if hints.sheet is None and len(with_numbers) > 1:
        raise OpenQuestion("sheet", f"Several sheets hold numbers: {names}.", "Pick one with --sheet.", "Which one?")
    name = hints.sheet or next(iter(with_numbers or sheets), "")
    if len(sheets) > 1:
        reading.notes.append(f"Read sheet {excerpt(name)} only.")
    return Sheet(sheets.get(name, []), None, "Row")


def _worksheets(data: bytes) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED_WORKBOOK_BYTES:
        raise InputError(f"The workbook unpacks to over {MAX_UNPACKED_WORKBOOK_BYTES >> 20} MB. Save it as CSV.")
    sheets = {}
    for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # some programs write them wrong
        values = enumerate(islice(sheet.iter_rows(values_only=True), 2**20), 1)
        if rows := _kept(Row(place, [_cell_text(value) for value in row]) for place, row in values):
            sheets[sheet.title] = rows
    return sheets


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        # Spreadsheets show 15 digits; those beyond are binary noise.
        return str(int(value)) if value.is_integer() else f"{value:.15g}"
    return "" if value is None else str(value).strip()
