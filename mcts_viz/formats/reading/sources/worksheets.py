"""The cells of .xlsx and .ods workbooks. Empty cells cost nothing, however far a sheet's formatting reaches."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ..error_values import is_error
from ..sheet import MAX_CELLS, FormulaCell, NumberCell, Row, filled_rows, too_many_cells

# The namespaces with which the names of tags and attributes begin.
_XLSX = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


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
    if isinstance(value, float) and value.is_integer():
        return NumberCell(int(value))
    return NumberCell(value)


def xlsx_sheets(archive: ZipFile) -> Iterator[Worksheet]:
    # openpyxl's public rows are padded to the last formatted cell, and tell neither hidden rows nor missing values.
    from openpyxl import load_workbook
    from openpyxl.worksheet._reader import WorkSheetParser

    book = load_workbook(archive.fp, read_only=True, data_only=True)
    # Programs that cannot calculate ask for it on opening, and may store 0 for every formula meanwhile.
    is_stale = "xl/workbook.xml" in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    for tab in book.worksheets:
        sheet = Worksheet(tab.title, is_hidden=tab.sheet_state != "visible")
        with tab._get_source() as source:
            parser = WorkSheetParser(source, tab._shared_strings, data_only=True, date_formats=book._date_formats)
            sheet.rows = filled_rows(_xlsx_rows(source, parser, sheet, is_stale=is_stale))
        yield sheet


def _xlsx_rows(source: IO[bytes], parser: Any, sheet: Worksheet, *, is_stale: bool) -> Iterator[Row]:
    """Notes the hidden rows and columns in `sheet` on the way."""
    place = 0
    for _, element in iterparse(source):
        if element.tag == f"{_XLSX}col" and _is_hidden_in_xlsx(element):
            first = int(element.get("min", 1))  # counting from 1
            last = int(element.get("max", 0))
            sheet.hidden_columns.append(range(first - 1, last))
        elif element.tag == f"{_XLSX}row":
            place = int(float(element.get("r", place + 1)))
            parser.col_counter = 0
            if _is_hidden_in_xlsx(element):
                sheet.hidden_rows.add(place)
            # A cell without an address holds the place for the next one, even if it is empty.
            cells = (cell for cell in element if len(cell) > 0 or "r" not in cell.attrib)
            yield Row(place, _placed(_xlsx_cell(cell, parser, is_stale=is_stale) for cell in cells))
            element.clear()


def _is_hidden_in_xlsx(element: Element) -> bool:
    return element.get("hidden") in ("1", "true")


def _xlsx_cell(cell: Element, parser: Any, *, is_stale: bool) -> tuple[int, str]:
    """Its column, counting from 0, and its text."""
    parsed = parser.parse_cell(cell)
    column = parsed["column"] - 1
    value = parsed["value"]
    formula = cell.findtext(f"{_XLSX}f")
    if formula is not None:
        is_unsaved = value is None and cell.get("t") != "str"  # a formula may give an empty text
        is_placeholder = is_stale and value == 0
        if is_unsaved or is_placeholder:
            return column, FormulaCell(f"={formula}")
    if value is None:
        return column, ""
    if type(value) in (int, float):
        return column, _number_cell(value)
    return column, str(value).strip()


def ods_sheets(archive: ZipFile) -> Iterator[Worksheet]:
    hidden_styles = set()
    with archive.open("content.xml") as source:
        events = iterparse(source, ("start", "end"))
        for event, element in events:
            if event == "end" and element.find(f"{_STYLE}table-properties[@{_TABLE}display='false']") is not None:
                hidden_styles.add(element.get(f"{_STYLE}name"))
            elif event == "start" and element.tag == f"{_TABLE}table":
                is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                sheet = Worksheet(element.get(f"{_TABLE}name", ""), is_hidden)
                sheet.rows = filled_rows(_ods_rows(events, element, sheet))
                yield sheet


def _ods_rows(events: Iterator[tuple[str, Element]], table: Element, sheet: Worksheet) -> Iterator[Row]:
    """Takes `events` up to the end of the `table`. Notes the hidden rows and columns in `sheet` on the way."""
    rows_above = 0
    columns_left = 0
    for event, element in events:
        if element is table:
            return
        if event == "end" and element.tag == f"{_TABLE}table-column":
            repeats = int(element.get(f"{_TABLE}number-columns-repeated", 1))
            if _is_hidden_in_ods(element):
                sheet.hidden_columns.append(range(columns_left, columns_left + repeats))
            columns_left += repeats
        elif event == "end" and element.tag == f"{_TABLE}table-row":
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if cells := _placed(_ods_cells(element)):
                for place in range(rows_above + 1, rows_above + repeats + 1):
                    if _is_hidden_in_ods(element):
                        sheet.hidden_rows.add(place)
                    yield Row(place, cells)
            rows_above += repeats
            element.clear()


def _is_hidden_in_ods(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _ods_cells(row: Element) -> Iterator[tuple[int, str]]:
    left = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if text := _ods_text(cell):
            for column in range(left, left + repeats):
                yield column, text
        left += repeats


def _ods_text(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    value = cell.get(f"{_OFFICE}value")
    formula = cell.get(f"{_TABLE}formula")
    # Some programs store 0 as the value of a formula that failed.
    if formula or value == "0":
        shown = cell.findtext(f"{_TEXT}p", "").strip()
        if is_error(shown):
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
