"""Numbers and lists that a text gives a name, as MiniZinc, OPL, Python and C spell them. Nothing is run."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ....errors import InputError
from ..headers import SETTINGS, amounts_named, role_of
from ..numerals import is_number
from ..sheet import MAX_CELLS, NumberCell, too_many_cells

_STRING = r""""[^"\n]*"|'[^'\n]*'"""
_COMMENT = re.compile(
    rf"""
      (?P<string>{_STRING})                 # matched so that no comment begins inside it
    | /\* (?s:.*?) (?:\*/|\Z)
    | (?: \#(?!define) | // | % ) .*
    """,
    re.VERBOSE,
)
_NUMBER = r"[-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_ASSIGNMENT = re.compile(
    rf"""
    \#define[ \t]+(?P<macro>\w+)[ \t]+(?P<defined>{_NUMBER})
    | (?<![\w.])(?:(?:self|this|data)\.)?(?P<name>[^\W\d]\w{{0,60}})
      (?: ['"]\]?                                           # a dictionary's key
        | (?:\[[\w. +]{{0,40}}\]){{1,2}}                    # an array's size
        | (?<!int)(?<!float):[ \t]*[\w\[\]., ]{{1,40}}?(?==)  # a type, unless this was the type
      )?[ \t]*
      (?: (?::=|<-|=|:)\s*
          (?: (?P<number>{_NUMBER})[fLl]?                   # a number, with no calculation after it
              (?=[ \t]*(?:[;)}}\n]|\Z|,\s*['"]?[^\W\d]|,[ \t]*\n\s*[}})]))
            | (?: new[ \t]+\w+[ \t]*\[\][ \t]* | vec! | (?:c|listOf|List\.of)(?=\()
                | [\w.]{{1,30}}\((?:[\w. ]{{1,30}},\s*){{0,2}}(?=\[)  # np.array( or array1d(1..n,
              )?(?P<open>[\[({{])
          )
        | (?P<braced>\{{)(?=\s*\d)                          # C++ needs no sign
      )
    """,
    re.VERBOSE,
)
# A name, with its numbers beside it or on the lines below.
_UNBRACKETED = re.compile(
    r"""
    ^[ \t]*(?P<name>[^\W\d][\w ]{0,40}?)[ \t]*
    (?: [:=][ \t]*(?P<beside>\d(?:[\d.,; \t]|(?<=,)\n(?=[ \t]*\d))*)$
      | [:=]?[ \t]*(?P<below>(?:\n[ \t]*(?:-[ ])?\d[\d.,; \t]*$)+)
    )
    """,
    re.MULTILINE | re.VERBOSE,
)
# A name and a number with no sign between them: capacity 16
_SIGNLESS = re.compile(r"\b(?P<name>[^\W\d]\w{1,60})[ \t]+(?=\d[\d.]*[ \t]*$)", re.MULTILINE)
# One name or several, and all that follows the sign: n, capacity = 5, 16
_TUPLE = re.compile(r"^[ \t]*(?P<names>\w+(?:,[ \t]*\w+){0,9})[ \t]*=(?P<values>[^=;\n]*)$", re.MULTILINE)
# The start of any assignment: const int weights[N] =
_SET = re.compile(r"^[ \t]*(?:\w+[ \t]+){0,3}(?P<name>\w+)(?:\[\w*\])?[ \t]*=(?!=)", re.MULTILINE)
_GROWN = re.compile(r"^[ \t]*(?P<name>\w+)(?:\.(?:append|extend|insert|push|push_back|add)\(|[ \t]*\+=)", re.MULTILINE)
_CLASS = re.compile(r"new |[A-Z]\w*\(")  # the words before the numbers in new Item(7, 34)
_TOKEN = re.compile(rf"{_STRING}|[\[\](){{}}<>|:]|[^\s,;\[\](){{}}<>|:]+")
_SUFFIX = re.compile(r"(?<=[\d.])[fFlLuU]$")  # of a number's type: 2.5f or 16L
_HEAD = 20_000  # characters in which the first list must begin
_DEEPEST = 20  # brackets within brackets


class Assignment(NamedTuple):
    name: str
    line: int
    value: Any  # a cell, or lists and dictionaries of cells


class _LineCounter:
    """Goes on from where it was last asked, so that a long text is counted through only once."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._line = 1
        self._counted_to = 0

    def line_at(self, position: int) -> int:
        self._line += self._text.count("\n", self._counted_to, position)
        self._counted_to = position
        return self._line


def bracketed(text: str) -> list[Assignment]:
    """Such as `weights = [7, 4, 5]`."""
    if not any(match["open"] or match["braced"] for match in _ASSIGNMENT.finditer(text, 0, _HEAD)):
        return []
    code = _without_comments(text)
    if code.count(",") > MAX_CELLS:
        raise too_many_cells()
    code = _SIGNLESS.sub(_with_sign_if_setting, code)
    code = _TUPLE.sub(_untupled, code)
    return list(_assignments(code))


def names_set(text: str) -> dict[str, int]:
    """The names that a line gives a value of any kind, each with its first such line."""
    return _first_lines(_SET, text)


def names_grown(text: str) -> dict[str, int]:
    """Those that a line adds to, as in `weights.append(3)`."""
    return _first_lines(_GROWN, text)


def _first_lines(pattern: re.Pattern[str], text: str) -> dict[str, int]:
    places: dict[str, int] = {}
    for place, line in enumerate(_without_comments(text[:_HEAD]).split("\n"), 1):
        if found := pattern.match(line):
            places.setdefault(found["name"], place)
    return places


def _without_comments(text: str) -> str:
    """A comment's line breaks stay, so that every line keeps its number."""

    def kept(found: re.Match[str]) -> str:
        if found["string"]:
            return found["string"]
        return "\n" * found[0].count("\n")

    return _COMMENT.sub(kept, text)


def _with_sign_if_setting(found: re.Match[str]) -> str:
    return f"{found[0]}= " if role_of(found["name"]) in SETTINGS else found[0]


def _untupled(found: re.Match[str]) -> str:
    """Python needs no brackets in `weights = 7, 4, 5`, and sets two names with `n, capacity = 5, 16`."""
    names = found["names"].split(",")
    values = found["values"]
    if len(names) == 1:
        is_list = re.fullmatch(r"(?:[\d.]+, *)+[\d.]+", values.strip())
        is_one_number = re.fullmatch(r"\d+,\d+|\d{1,3}(?:,\d{3})+", values.strip())
        return f"{names[0]} = [{values}]" if is_list and not is_one_number else found[0]
    # A comma within brackets parts no values.
    parts = re.findall(r"(?:\[[^\[\]]*\]|\([^()]*\)|[^,])+", values[:_HEAD])
    if len(parts) != len(names) or len(values) > _HEAD:
        return found[0]
    return "".join(f"{name} = {part};" for name, part in zip(names, parts, strict=True))


def unbracketed(text: str) -> list[Assignment]:
    """Such as 'weights: 7, 4, 5', or a name with numbers on the lines below it. No numbers may be left over."""
    if not amounts_named([match["name"] for match in _UNBRACKETED.finditer(text, 0, _HEAD)]):
        return []
    left_over = _UNBRACKETED.sub("", text)
    if re.search(r"^[ \t-]*\d", left_over, re.MULTILINE):
        return []
    lines = _LineCounter(text)
    return [
        Assignment(match["name"], lines.line_at(match.start()), _unbracketed_value(match))
        for match in _UNBRACKETED.finditer(text)
    ]


def _unbracketed_value(match: re.Match[str]) -> list[str] | str:
    run = match["beside"]
    if run is None:
        run = match["below"].replace("-", " ")  # the bullets of a YAML list
    run = run.strip(" \t\n,;")
    # Where spaces or semicolons part the numbers, a comma between digits is a decimal mark.
    has_other_separators = re.search(r"\d\s|;", run)
    separator = r"[,;]?\s+|;" if has_other_separators else r"[,\s]+"
    cells = re.split(separator, run)
    return cells if len(cells) > 1 else run


def is_numeral(entry: Any) -> bool:
    return type(entry) is NumberCell


def _assignments(code: str) -> Iterator[Assignment]:
    lines = _LineCounter(code)
    position = 0
    while match := _ASSIGNMENT.search(code, position):
        line = lines.line_at(match.start())
        position = match.end()
        if match["macro"]:
            yield Assignment(match["macro"], line, _cell(match["defined"]))
            continue
        if match["number"]:
            yield Assignment(match["name"], line, _cell(match["number"]))
            continue
        opening_bracket = match.end() - 1
        value, end = _literal(code, opening_bracket, line)
        # A dictionary of mixed things is searched for what it holds.
        if isinstance(value, dict) and not _has_entry_per_item(value):
            continue
        position = end
        is_calculation = re.match(r"[ \t]*[*+/]", code[end : end + 20])
        if value and not is_calculation and _is_data(value):
            yield Assignment(match["name"], line, value)


def _has_entry_per_item(mapping: dict[str, Any]) -> bool:
    """Its entries are all alike, and its keys are no titles such as 'weights'."""
    types = {type(entry) for entry in mapping.values()}
    words = [key for key in mapping if len(key) > 1]
    return len(types) == 1 and not amounts_named(words[:9])


def _literal(code: str, start: int, line: int) -> tuple[Any, int]:
    """The nested lists and dictionaries that open at `start`, and where they end."""
    stack: list[list[Any]] = []  # the entries so far of each bracket that is open
    for token in _TOKEN.finditer(code, start):
        word = token[0]
        if word in "[({<":
            stack.append([])
            if len(stack) > _DEEPEST:
                break
        elif word in "])}>":
            value = _as_value(stack.pop())
            if not stack:
                return value, token.end()
            stack[-1].append(value)
        elif word[0].isdigit() or not _CLASS.match(code, token.start()):  # Item(7, 34) is read as (7, 34)
            stack[-1].append(word if word in ":|" else _cell(word))
    if stack and len(stack[0]) > 1 and all(map(is_numeral, stack[0][:2])):
        raise InputError(f"Line {line}: the list that begins here never ends.")
    return [], len(code)


def _as_value(entries: list[Any]) -> Any:
    """What stood between two brackets. The signs : and | are still among the entries."""
    if ":" in entries:
        return _as_mapping(entries)
    if "|" in entries:
        return _as_rows(entries)
    return entries


def _as_mapping(entries: list[Any]) -> dict[str, Any]:
    colons = [at for at in range(1, len(entries) - 1) if entries[at] == ":"]
    return {str(entries[colon - 1]): entries[colon + 1] for colon in colons}


def _as_rows(entries: list[Any]) -> list[list[Any]]:
    """MiniZinc's `[| 1, 2 | 3, 4 |]`."""
    rows: list[list[Any]] = [[]]
    for entry in entries:
        if entry == "|":
            rows.append([])
        else:
            rows[-1].append(entry)
    return [row for row in rows if row]


def _cell(word: str) -> str:
    if word[0] in "\"'":
        return word[1:-1]
    bare = word if word.isdigit() else _SUFFIX.sub("", word).replace("_", "")
    return NumberCell(bare) if is_number(bare) else word


def _is_data(value: Any) -> bool:
    """Not the arguments of a call, a comprehension or a block of code."""
    entries = list(value.values()) if isinstance(value, dict) else value
    is_lone_word = len(entries) == 1 and isinstance(entries[0], str) and not is_numeral(entries[0])
    return "for" not in entries and not is_lone_word
