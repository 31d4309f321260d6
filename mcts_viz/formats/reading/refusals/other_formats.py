"""Files that are not read: what each is, and what to do with it."""

import re
from typing import NamedTuple

from ....errors import InputError

AS_TABLE = "Save the items as a table with the columns profit and weight, and a line 'capacity: N'."
_AS_SHIP = (
    "This one has a single processing time per bay, and no precedences or travel times. To solve it without those, "
    "add up each bay's times in a table with the columns bay and time."
)
_HEAD = 100_000  # characters in which a format shows


class _Format(NamedTuple):
    """It is known by all of its `patterns`, each at the start of some line."""

    cause: str
    patterns: list[str]


_NEVER_DATA = (
    _Format(f"this is a QCSPgen file, of a different crane problem. {_AS_SHIP}", [r"(Phi|Psi):[ \t]*$"]),
    _Format(f"this is a model in MPS format, which is not read. {AS_TABLE}", [r"ROWS[ \t]*$", r"COLUMNS[ \t]*$"]),
    _Format(
        f"this is an AMPL or MathProg model or data file, which is not read. {AS_TABLE}",
        [r"param\b[^\n,]*(:=|;|:|\{)"],  # param capacity := 16;
    ),
)
_WITHOUT_LISTS = (
    _Format(
        f"this is a model in LP format, which is not read. {AS_TABLE}",
        [
            # The objective: 'max:', 'Maximize' alone, 'maximize obj:' or 'max 34 x1'.
            r"(?i:max(imi[sz]e|imum)?|min(imi[sz]e|imum)?)[ \t]*(:|$|\w+[ \t]*[:=]|[-+\d]+[ \t*]*[a-z])",
            # A constraint that is written out, without the word 'sum': '7 x1 + 4 x2 <= 16'.
            r"(?![^\n]*\bsum\b)[^\n]*(<=|>=|=<|≤)",
        ],
    ),
    _Format(
        f"this is a model without its data. Give its data file instead, or a table. {AS_TABLE}",
        [r"(solve[ \t]+(max|min)imize|dvar[ \t]|constraint[ \t][^\n]*<=)"],  # the keywords of MiniZinc and OPL
    ),
    _Format(
        f"this is XML or HTML, which is not read. {AS_TABLE}",
        [r"<(\?xml|!DOCTYPE|html|[a-z]+>$)", r"[^\n]*(</|/>)"],  # a tag that opens, and one that closes
    ),
)
_TASK_SIZES = 7
_TASK_HEAD = re.compile(
    r"""
    \s* \[? \s* (?P<tasks>\d{1,6}) (?:[ \t,]+\d+){6} [ \t\]]* \n    # seven sizes, of which the first counts the tasks
    \s* (?P<times>.+) \n
    \s* (?P<bays>.+) \n
    """,
    re.VERBOSE,
)
_CRANE_RULE = re.compile(r"(?i)preceden|safety|travel|ready|simultan|^p[hs]i$")  # in a name such as travelTime


def refuse_other_text(text: str) -> None:
    _refuse(_NEVER_DATA, text)
    if _lists_tasks(text):
        raise InputError(f"This file lists tasks and their bays, for a different crane problem. {_AS_SHIP}")


def _lists_tasks(text: str) -> bool:
    found = _TASK_HEAD.match(text, 0, _HEAD)
    if found is None:
        return False
    tasks = int(found["tasks"])
    if tasks == _TASK_SIZES:  # three lines of equal length may be a table
        return False
    return all(len(re.findall(r"[\d.]+", line)) == tasks for line in (found["times"], found["bays"]))


def refuse_model(text: str) -> None:
    """For a text in which no named lists were found."""
    _refuse(_WITHOUT_LISTS, text)


def _refuse(formats: tuple[_Format, ...], text: str) -> None:
    tail_start = max(_HEAD, len(text) - _HEAD)
    both_ends = "\n" + text[:_HEAD] + text[tail_start:]
    for cause, (first_pattern, *other_patterns) in formats:
        first = _line_beginning_with(first_pattern, both_ends)
        if first and all(_line_beginning_with(pattern, both_ends) for pattern in other_patterns):
            line = both_ends.count("\n", 0, first.start() + 1)
            raise InputError(f"Line {line}: {cause}")


def _line_beginning_with(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(rf"\n[ \t]*{pattern}", text, re.MULTILINE)


def refuse_crane_rules(names: list[str]) -> None:
    for name in names:
        if _CRANE_RULE.search(name):
            raise InputError(f"{name[:40]!r} belongs to a different crane problem. {_AS_SHIP}")
