"""Numbers that say what they are, such as 'capacity: 50' above, below or beside the items."""

import re
import unicodedata

from ..headers import SETTINGS, role_of
from ..numerals import all_numbers, is_number
from ..sheet import MAX_COLUMNS, FormulaCell, Row, Sheet
from .block import Outside
from .rows import MARGIN

# A label and its number, such as 'capacity (kg): 1 200' or 'n=5,'.
_PAIR = re.compile(
    r"""
    \#? \s*                                         # it may stand in a comment
    (?P<label> [^\d:=]{1,60}? (?:\([^()]*\))? )     # digits are allowed only in brackets
    (?: \s+-\s+ | [\s:=]+ )
    (?P<number> [-+]?\d (?: [\d.,'eE+] | [ ](?=\d{3}(?!\d)) )* )
    (?<![,eE])                                      # a last comma or e is no part of it
    \s* (?: (?:kg|g|lbs?)\b )? [,;\s]*              # a unit, and what parts it from the next pair
    """,
    re.VERBOSE,
)
_LONGEST_LINE = 200  # of such pairs, in characters
_MOST_LABELS = 4  # in a row: a count, the two settings and an optimum


def label_role(label: str) -> str | None:
    """What a single number under this label is. W and B are capacities only because they are no lists."""
    word = label.strip(" :=")
    if word in ("W", "B", "b"):
        return "capacity"
    if word.casefold() in ("items", "objects", "bays", "size"):
        return "count"
    role = role_of(word)
    return role if role in (*SETTINGS, "count", "optimum") else None


def without_number(cell: str) -> str:
    """'capacity' for 'capacity: 50'."""
    return cell.rstrip("0123456789.,:= ")


def take_labelled(sheet: Sheet) -> tuple[list[Outside], list[Row]]:
    """The labelled numbers, and the rows without them. In a long sheet, only its two ends are searched."""
    rows = sheet.rows
    if len(rows) <= 2 * MARGIN:
        return _take(rows, is_top=True)
    top_numbers, top_rows = _take(rows[:MARGIN], is_top=True)
    bottom_numbers, bottom_rows = _take(rows[-MARGIN:], is_top=False)
    return top_numbers + bottom_numbers, [*top_rows, *rows[MARGIN:-MARGIN], *bottom_rows]


def _take(rows: list[Row], *, is_top: bool) -> tuple[list[Outside], list[Row]]:
    found: list[Outside] = []
    kept: list[Row] = []
    index = 0
    while index < len(rows):
        row = rows[index]
        is_first = is_top and not kept
        if stacked := _stacked(row, rows[index + 1 : index + 3]):
            found += stacked
            index += 1  # the row of numbers is used up too
        elif pairs := _on_one_line(row, is_first=is_first, last=rows[-1]):
            found += pairs
        elif _ends_with_setting(row, is_first=is_first):
            *own_cells, label, number = row.cells
            found.append(Outside(row, number, role_of(label)))
            while len(own_cells) > 1 and not own_cells[-1]:
                own_cells.pop()
            kept.append(row._replace(cells=own_cells))
        else:
            kept.append(row)
        index += 1
    return found, kept


def _stacked(labels: Row, below: list[Row]) -> list[Outside]:
    """A row of labels over a row of their numbers. `below` holds the next two rows, if there are as many."""
    if not below or len(labels.cells) != len(below[0].cells) or len(labels.cells) > _MOST_LABELS:
        return []
    pairs = [(label, cell) for label, cell in zip(labels.cells, below[0].cells, strict=True) if label or cell]
    found = [Outside(below[0], cell, label_role(label)) for label, cell in pairs]
    if not all(number.role and is_number(number.cell) for number in found):
        return []
    # A word such as 'size' over a column of numbers is its title.
    could_be_title = len(found) == 1 and found[0].role not in SETTINGS
    if could_be_title and len(below[-1].cells) == 1 and all_numbers(below[-1]):
        return []
    return found


def _on_one_line(row: Row, *, is_first: bool, last: Row) -> list[Outside]:
    """A row of nothing but labels and their numbers, or one that names a setting and has a single number."""
    filled = [cell for cell in row.cells[:MAX_COLUMNS] if cell]
    numbers = [cell for cell in filled if is_number(cell)]
    line = unicodedata.normalize("NFKC", " ".join(filled))[:_LONGEST_LINE]
    pairs = list(_PAIR.finditer(line))
    is_all_pairs = sum(len(pair[0]) for pair in pairs) == len(line)
    if pairs and is_all_pairs and len(numbers) <= len(pairs):
        labels = [pair["label"] for pair in pairs]
        # A lone 'c' or 'n' may as well be an item's name, unless it has a sign or stands above rows of another shape.
        has_sign = ":" in line or "=" in line
        is_above_other_shape = is_first and (len(last.cells) > 2 or all_numbers(last))
        are_words = all(len(label.strip()) > 1 for label in labels)
        if all(map(label_role, labels)) and (are_words or has_sign or is_above_other_shape):
            cells = numbers if len(numbers) == len(pairs) else [pair["number"] for pair in pairs]
            return [Outside(row, cell, label_role(label)) for label, cell in zip(labels, cells, strict=True)]

    settings = [cell for cell in filled if _names_setting(cell)]
    is_header = len(filled) > 2 and any(type(cell) is FormulaCell or role_of(cell) == "profit" for cell in filled)
    if settings and len(numbers) == 1 and not is_header:
        return [Outside(row, numbers[0], role_of(settings[0]))]
    return []


def _ends_with_setting(row: Row, *, is_first: bool) -> bool:
    """A label and its number to the right of the table. Beside an item, an empty cell must set them apart."""
    if len(row.cells) < 4:
        return False
    gap, label, number = row.cells[-3:]
    return is_number(number) and _names_setting(label) and (is_first or gap == "")


def _names_setting(label: str) -> bool:
    return role_of(label) in SETTINGS and len(label.strip()) > 1
