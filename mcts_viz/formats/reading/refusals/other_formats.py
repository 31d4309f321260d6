"""Files that are not read: what each is, and what to do with it."""

import re

from ....errors import InputError

AS_TABLE = "Save the items as a table with the columns profit and weight, and a line 'capacity: N'."
_AS_SHIP = (
    "This one has a single processing time per bay, and no precedences or travel times. To solve it without those, "
    "add up each bay's times in a table with the columns bay and time."
)
_HEAD = 100_000  # characters in which a format shows

# Each is known by all of its patterns, at the starts of lines.
_NEVER_DATA = {
    f"this is a QCSPgen file, of a different crane problem. {_AS_SHIP}": (r"(Phi|Psi):[ \t]*$",),
    f"this is a model in MPS format, which is not read. {AS_TABLE}": (r"ROWS[ \t]*$", r"COLUMNS[ \t]*$"),
    f"this is an AMPL or MathProg model or data file, which is not read. {AS_TABLE}": (r"param\b[^\n,]*(:=|;|:|\{)",),
}
_WITHOUT_LISTS = {
    f"this is a model in LP format, which is not read. {AS_TABLE}": (
        r"(?i:max(imi[sz]e|imum)?|min(imi[sz]e|imum)?)[ \t]*(:|$|\w+[ \t]*[:=]|[-+\d]+[ \t*]*[a-z])",
        r"(?![^\n]*\bsum\b)[^\n]*(<=|>=|=<|≤)",
    ),
    f"this is a model without its data. Give its data file instead, or a table. {AS_TABLE}": (
        r"(solve[ \t]+(max|min)imize|dvar[ \t]|constraint[ \t][^\n]*<=)",
    ),
    f"this is XML or HTML, which is not read. {AS_TABLE}": (r"<(\?xml|!DOCTYPE|html|[a-z]+>$)", r"[^\n]*(</|/>)"),
}
_TASK_HEAD = re.compile(r"\s*\[?\s*(\d{1,6})(?:[ \t,]+\d+){6}[ \t\]]*\n\s*(.+)\n\s*(.+)\n")
_CRANE_RULE = re.compile(r"(?i)preceden|safety|travel|ready|simultan|^p[hs]i$")


def refuse_other_text(text: str) -> None:
    _refuse(_NEVER_DATA, text)
    # Seven sizes, the first of which counts the tasks' times and their bays on the next two lines.
    found = _TASK_HEAD.match(text, 0, _HEAD)
    if found and int(found[1]) != 7 and all(len(re.findall(r"[\d.]+", found[at])) == int(found[1]) for at in (2, 3)):
        raise InputError(f"This file lists tasks and their bays, for a different crane problem. {_AS_SHIP}")


def refuse_model(text: str) -> None:
    """For a text in which no named lists were found."""
    _refuse(_WITHOUT_LISTS, text)


def _refuse(formats: dict[str, tuple[str, ...]], text: str) -> None:
    head = "\n" + text[:_HEAD] + text[max(_HEAD, len(text) - _HEAD) :]
    for cause, patterns in formats.items():
        found = (re.search(rf"\n[ \t]*{pattern}", head, re.MULTILINE) for pattern in patterns)
        if (first := next(found)) and all(found):
            line = head.count("\n", 0, first.start() + 1)
            raise InputError(f"Line {line}: {cause}")


def refuse_crane_rules(names: list[str]) -> None:
    if rule := next(filter(_CRANE_RULE.search, names), None):
        raise InputError(f"{rule[:40]!r} belongs to a different crane problem. {_AS_SHIP}")
