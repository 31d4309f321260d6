"""The cells of .xlsx and .ods workbooks. Empty cells cost nothing, however far a sheet's formatting reaches."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ..error_values import is_error
from ..sheet import MAX_CELLS, FormulaCell, NumberCell, Row, filled_rows, too_many_cells

_XLSX = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)


@dataclass
class Worksheet:
    name: str
    is_hidden: bool
    rows: list[Row] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)  # counting from 0


def _placed(cells: Iterable[tuple[int, str]]) -> list[str]:
    """From (column, text), counting from 0."""
    row: list[str] = []
    for column, text in cells:
        if text:
            if column > MAX_CELLS:
                raise too_many_cells()
            row += [""] * (column + 1 - len(row))
            row[column] = text
    return row


def _number_cell(value: int | float) -> NumberCell:
    return NumberCell(int(value) if isinstance(value, float) and value.is_integer() else value)


def xlsx_sheets(archive: ZipFile) -> Iterator[Worksheet]:
    # openpyxl's public rows are padded to the last formatted cell, and tell neither hidden rows nor missing values.
    from openpyxl import load_workbook
    from openpyxl.worksheet._reader import WorkSheetParser

    book = load_workbook(archive.fp, read_only=True, data_only=True)
    # Programs that cannot calculate ask for it on opening, and may store 0 for every formula meanwhile.
    is_stale = "xl/workbook.xml" in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    for tab in book.worksheets:
        sheet = Worksheet(tab.title, tab.sheet_state != "visible")
        with tab._get_source() as source:
            parser = WorkSheetParser(source, tab._shared_strings, data_only=True, date_formats=book._date_formats)
            sheet.rows = filled_rows(_xlsx_rows(source, parser, sheet, is_stale=is_stale))
        yield sheet


def _xlsx_rows(source: IO[bytes], parser: Any, sheet: Worksheet, *, is_stale: bool) -> Iterator[Row]:
    def read(cell: Element) -> tuple[int, str]:
        parsed = parser.parse_cell(cell)
        column, value, formula = parsed["column"] - 1, parsed["value"], cell.findtext(f"{_XLSX}f")
        if formula is not None and ((value is None and cell.get("t") != "str") or (is_stale and value == 0)):
            return column, FormulaCell(f"={formula}")
        if type(value) in (int, float):
            return column, _number_cell(value)
        return column, "" if value is None else str(value).strip()

    place = 0
    for _, element in iterparse(source):
        if element.tag == f"{_XLSX}col" and element.get("hidden") in ("1", "true"):
            sheet.hidden_columns.append(range(int(element.get("min", 1)) - 1, int(element.get("max", 0))))
        elif element.tag == f"{_XLSX}row":
            place, parser.col_counter = int(float(element.get("r", place + 1))), 0
            if element.get("hidden") in ("1", "true"):
                sheet.hidden_rows.add(place)
            # A cell without an address holds the place for the next one, even if it is empty.
            yield Row(place, _placed(read(cell) for cell in element if len(cell) or "r" not in cell.attrib))
            element.clear()


def ods_sheets(archive: ZipFile) -> Iterator[Worksheet]:
    hidden_styles = set()
    with archive.open("content.xml") as source:
        events = iterparse(source, ("start", "end"))
        for event, element in events:
            if event == "end" and element.find(f"{_STYLE}table-properties[@{_TABLE}display='false']") is not None:
                hidden_styles.add(element.get(f"{_STYLE}name"))
            elif event == "start" and element.tag == f"{_TABLE}table":
                sheet = Worksheet(element.get(f"{_TABLE}name", ""), element.get(f"{_TABLE}style-name") in hidden_styles)
                sheet.rows = filled_rows(_ods_rows(events, element, sheet))
                yield sheet


def _ods_rows(events: Iterator[tuple[str, Element]], table: Element, sheet: Worksheet) -> Iterator[Row]:
    above = left = 0
    for event, element in events:
        if element is table:
            return
        if event == "end" and element.tag == f"{_TABLE}table-column":
            columns = range(left, left + int(element.get(f"{_TABLE}number-columns-repeated", 1)))
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                sheet.hidden_columns.append(columns)
            left = columns.stop
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if cells := _placed(_ods_cells(element)):
                for place in range(above + 1, above + repeats + 1):
                    if element.get(f"{_TABLE}visibility", "visible") != "visible":
                        sheet.hidden_rows.add(place)
                    yield Row(place, cells)
            above += repeats
            element.clear()


def _ods_cells(row: Element) -> Iterator[tuple[int, str]]:
    left = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if text := _ods_text(cell):
            yield from ((column, text) for column in range(left, left + repeats))
        left += repeats


def _ods_text(cell: Element) -> str:
    kind, value, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value"), cell.get(f"{_TABLE}formula")
    # Some programs store 0 as the value of a formula that failed.
    if (formula or value == "0") and is_error(shown := cell.findtext(f"{_TEXT}p", "").strip()):
        return shown
    if value is not None and kind != "string":
        return _number_cell(int(value) if value.isdecimal() else float(value))
    if kind in ("date", "time"):
        # Shown as 1.5 or 01.05.26, a date would pass for a number.
        return cell.get(f"{_OFFICE}{kind}-value", "")
    paragraphs = cell.findall(f"{_TEXT}p")
    if formula and not paragraphs and kind != "string":
        return FormulaCell(formula.removeprefix("of:"))
    for gap in cell.iter():
        if gap.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            gap.text = " "
    return " ".join("".join(paragraph.itertext()) for paragraph in paragraphs).strip()
