"""What a spreadsheet shows where it cannot calculate, such as #DIV/0!. It stands for a number, and is no comment."""

import re
from itertools import chain

from ...errors import excerpt
from .sheet import Row, Sheet

_SPELLINGS = (
    # Nearly all, in any language, are one word between # and ! or ?.
    r"#[¡¿]?(?![a-z])[^\W\d][\w/.-]{0,30} ?[!?]",
    r"(?i:#(?:div/0|value|ref|name|num|null)[!?])",
    # 'Not available' has no such ending.
    r"(?i:#(?:n[/.]?[abdv]|i/t|н/д|δ/υ)(?: n/a)?)",
    r"#(?:YOK|BRAK|SAKNAS|PUUTTUU|HIÁNYZIK|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|GETTING_DATA|ERROR|Error)",
    # LibreOffice numbers its errors.
    r"(?i:err|erro|error|errore|erreur|fehler|fout|fel|chyba|błąd|hiba|virhe|ошибка|错误|錯誤|エラー) ?[:：] ?5\d\d",
)
_ERROR = re.compile("|".join(_SPELLINGS))
# An error where a value should stand, as in `weights = [7, #N/A, 5]` or `times = [7 #N/A 5]`.
_ERROR_IN_CODE = re.compile(
    r"(?:^|[\[({,;=:]|\d[ \t])[ \t]*"  # the start of a line, an opening bracket, a separator or a number
    rf"(?P<error>{_ERROR.pattern})"
    r"[ \t]*(?:[\])},;]|$|[ \t][\d#])",  # a closing bracket, a separator, the end of the line or the next value
    re.MULTILINE,
)


def is_error(cell: str) -> bool:
    return _ERROR.fullmatch(cell.rstrip(",;")) is not None


def is_too_narrow(cell: str) -> bool:
    """A number that does not fit its column is shown, and copied, as ####."""
    return len(cell) > 2 and set(cell) == {"#"}


def first_error(sheet: Sheet) -> tuple[Row, str] | None:
    # Every spelling has one of these signs, and one look at the whole text is far quicker than one at each cell.
    all_text = "".join(chain.from_iterable(row.cells for row in sheet.rows))
    if not any(sign in all_text for sign in "#:："):
        return None
    for row in sheet.rows:
        for cell in row.cells:
            if is_error(cell):
                return row, cell
    return None


def error_in_code(text: str) -> str | None:
    """A sentence on the first error that stands as a value. Taken for a comment, it would hide the rest of its line."""
    if "#" not in text and ":" not in text:
        return None
    found = _ERROR_IN_CODE.search(text)
    if found is None:
        return None
    line = text.count("\n", 0, found.start("error")) + 1
    return f"Line {line} holds {named(found['error'])}."


def named(cell: str) -> str:
    return f"the spreadsheet error {excerpt(cell)}"
