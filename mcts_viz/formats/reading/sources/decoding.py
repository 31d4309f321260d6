"""From bytes to rows of text cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from ....errors import InputError, excerpt
from ..headers import role_of
from ..report import Assumption, Hints, Reading
from ..sheet import MAX_CELLS, MAX_ROWS, SAMPLE_SIZE, Row, Sheet, filled_rows, too_many_cells

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
# What comes along when data is copied from a chat or a terminal: code fences and colour codes.
_WRAPPING = re.compile(r"^```\w*(?=\r?$)|\x1b\[[\d;]*m", re.MULTILINE)
# Numbers with a comment after them, as in '5 16  # items and capacity'.
_REMARK = re.compile(r"^([\d \t.,;]*\d) +(?:#|//|%) [^\t\n]*$", re.MULTILINE)
_CHINESE_TITLES = {"gb18030": ("重量", "价值", "时间", "容量"), "big5": ("重量", "價值", "時間", "容量")}
_LIKELY_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "cp932", "gb18030", "cp949", "big5"]
# In western languages accented letters stand alone. A run of them, or a byte that cp1252 lacks, means another alphabet.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?', re.IGNORECASE)  # Excel's first line 'sep=;'
_QUOTED = re.compile(r'"[^"]*"')
_COMMA_LIST = re.compile(r"[\w.]+(, *[\d.]+){2,},?")  # weights, 7, 4
_MILLIONS = re.compile(r"\d{1,3}(,\d{3}){2}(\.\d+)?")  # 1,200,000
_SPACED_NUMBERS = re.compile(r"\d+(,\d+)?( +\d+(,\d+)?)+")  # 3,5 7,25
_SPACED_WORDS = re.compile(r"[^\W\d] +[^\W\d]")
_MOST_LINES = 3 * MAX_ROWS  # empty ones included
_SHORT_FILE = 8  # lines
_ONE_COLUMN = ";"  # as a delimiter, it leaves the commas and spaces within a cell alone


def decode(data: bytes, hints: Hints, reading: Reading) -> str:
    encoding = hints.encoding or _evident_encoding(data)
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
        raise InputError("This is not a text file or an .xlsx or .ods workbook. Save it as CSV or .xlsx.")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16, each digit and each Latin letter has a zero as one of its two bytes.
    head = data[:400]
    if _is_mostly_zeros(head[1::2]):
        return "utf-16-le"
    if _is_mostly_zeros(head[::2]):
        return "utf-16-be"
    return None


def _is_mostly_zeros(data: bytes) -> bool:
    return data.count(0) > len(data) / 2


def _decode_legacy(data: bytes, reading: Reading) -> str:
    """A code page can only be guessed. Numbers read the same in all of them, so a note will do."""
    mended = data.decode("utf-8", errors="replace")
    beyond_ascii = len(mended) - len(mended.encode("ascii", errors="ignore"))
    broken = mended.count("\ufffd")
    if broken < beyond_ascii / 4:
        reading.notes.append("Some bytes are not valid UTF-8, and show as \ufffd.")
        return mended
    encoding = _guessed_code_page(data)
    fact = f"Not UTF-8, so read as {encoding}."
    reading.notes.append(Assumption(fact, "If names look wrong", flag="--encoding", control="fill in Encoding"))
    return data.decode(encoding, errors="replace")


def _guessed_code_page(data: bytes) -> str:
    telling_lines = (line for line in io.BytesIO(data) if not line.isascii())
    sample = b"\n".join(islice(telling_lines, 500))
    for page, titles in _CHINESE_TITLES.items():
        if any(title.encode(page) in sample for title in titles):
            return page
    if _reads_as_cyrillic(sample):
        return "cp1251"
    if _NOT_WESTERN.search(sample):
        from charset_normalizer import from_bytes

        if guess := from_bytes(sample, cp_isolation=_LIKELY_CODE_PAGES).best():
            return guess.encoding
    return "cp1252"


def _reads_as_cyrillic(sample: bytes) -> bool:
    """Whole words in ordinary case. A few names are too little for a statistical guess."""
    all_words = re.findall(r"[A-Za-z\x80-\uffff]+", sample.decode("cp1251", "replace"))
    words = [word for word in all_words if not word.isascii()]
    return any(len(word) > 2 for word in words) and all(re.fullmatch("[А-Яа-яЁё][а-яё]*", word) for word in words)


def split(text: str) -> Sheet:
    if any(sign in text for sign in (" # ", " // ", " % ")):
        text = _REMARK.sub(r"\1", text)
    lines = text.split("\n", _MOST_LINES)
    separators = sum(text.count(sign) for sign in ",;\t|")
    if len(lines) > _MOST_LINES or separators > MAX_CELLS:
        raise too_many_cells()
    declared = _DECLARED_DELIMITER.fullmatch(lines[0])
    if declared:
        lines[0] = ""
    delimiter = declared[1] if declared and declared[1] != '"' else _delimiter(lines)
    rows = _spaced_rows(lines) if delimiter == " " else _csv_rows(lines, delimiter)
    return Sheet(filled_rows(rows), delimiter)


def _spaced_rows(lines: list[str]) -> Iterator[Row]:
    for place, line in enumerate(lines, 1):
        if cells := line.split(maxsplit=MAX_ROWS):
            yield Row(place, cells)


def _csv_rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=False)
    try:
        for cells in reader:
            yield Row(reader.line_num, [cell.strip() for cell in cells])
    except csv.Error:
        raise InputError(f"Line {reader.line_num}: a cell never ends. Is a closing quote missing above?") from None


def _delimiter(lines: list[str]) -> str:
    """Commas and spaces are tried last, since they also occur within numbers and names."""
    filled = (line.strip(" ") for line in lines if line.strip() and not line.startswith("#"))
    sample = [_QUOTED.sub("x", line[:2000]) for line in islice(filled, SAMPLE_SIZE)]
    is_short = len(sample) <= _SHORT_FILE

    # A count or a capacity on a line of its own has no separator, and a few long lists may be outnumbered by them.
    voters = [line for line in sample if not line.isdecimal()] if is_short else sample
    for delimiter in "\t;|，":
        with_delimiter = [line for line in voters if delimiter in line]
        if with_delimiter and _is_half_or_more(with_delimiter, voters):
            return delimiter

    if is_short and any(_COMMA_LIST.fullmatch(line) and not _MILLIONS.fullmatch(line) for line in sample):
        return ","
    with_commas = [line for line in sample if "," in line]
    has_separating_commas = any(not _SPACED_NUMBERS.fullmatch(line) for line in with_commas)
    if has_separating_commas and _is_half_or_more(with_commas, sample):
        return _ONE_COLUMN if _are_decimal_times(sample[0], with_commas) else ","

    # A single column may have spaces in its header.
    has_phrase = any('"' in line or _SPACED_WORDS.search(line) for line in lines[:50])
    without_spaces = [line for line in sample if len(line.split()) == 1]
    if has_phrase and _is_half_or_more(without_spaces, sample):
        return _ONE_COLUMN
    return " "


def _is_half_or_more(some: list[str], lines: list[str]) -> bool:
    return len(some) >= len(lines) / 2


def _are_decimal_times(header: str, lines: list[str]) -> bool:
    """One column of decimal commas under a one-word header is no two-column table."""
    if "," in header:
        return False
    names_times = re.search(r"(?i)time|duration", header) is not None or role_of(header) == "time"
    return names_times and all(re.fullmatch(r"\d+,\d+", line) for line in lines)
