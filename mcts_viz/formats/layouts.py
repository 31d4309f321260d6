"""The bare layouts of published benchmark sets, told apart by the shape of their lines."""

import re
from itertools import takewhile

from ..errors import InputError
from ..problems.quantities import Exact, counted
from .building import Stated, add_cranes, add_knapsack
from .headers import is_comment
from .numerals import Numerals, is_number, numerals_for
from .reading import Hints, Reading, Row, Sheet

_PISINGER_HEAD = re.compile(r'^[ \t"]*n[ \t]+\d+[ \t",;]*\n[\s",;]*c[ \t]+\d', re.MULTILINE)
_OTHER_CRANE_PROBLEM = re.compile(r"^[ \t]*(Phi|Psi):[ \t]*$", re.MULTILINE)


def refuse_other_crane_problem(text: str) -> None:
    if found := _OTHER_CRANE_PROBLEM.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(
            f"Line {line}: '{found[1]}:' marks a QCSPgen file. That is a different crane problem, with container "
            "groups, precedences and travel times. This one has a single processing time per bay."
        )


def is_pisinger(text: str) -> bool:
    return bool(_PISINGER_HEAD.search(text, 0, 2000))


def read_pisinger(text: str, hints: Hints, reading: Reading) -> None:
    """Blocks of: a name; n, c, z and time lines; rows id,profit,weight,x; dashes."""
    reading.layout = "Pisinger's blocks (name, n, c, z, time; rows id, profit, weight, x)"
    lines = enumerate((line.strip(" \t,;|") for line in text.replace('"', "").split("\n")), 1)
    sheet = Sheet([Row(place, re.split(r" *[,;|\t] *| +", line)) for place, line in lines if line], None)
    numerals = Numerals(sheet, (), hints)
    starts = [index for index, row in enumerate(sheet.rows) if row.cells[0] == "n"]
    for start, end in zip(starts, [*starts[1:], len(sheet.rows) + 1], strict=True):
        head, *body = sheet.rows[start : max(start + 1, end - 1)]
        facts = {row.cells[0]: row for row in body[:3]}
        if "c" not in facts:
            raise sheet.fault(head, "the capacity line 'c' is missing from this block.")
        block = takewhile(lambda row: not row.cells[0].startswith("--"), body)
        items = [row for row in block if row.cells[0] not in ("c", "z", "time")]
        _check_count(sheet, head, numerals.whole(head, head.cells[-1], "the number of items"), len(items), "item")
        capacity = _stated(sheet, numerals, facts["c"], "the capacity")
        name = " ".join(sheet.rows[start - 1].cells) if start else None
        add_knapsack(reading, hints, *_items(sheet, numerals, items, 4, 1), capacity, name=name)


def read_bare(sheet: Sheet, hints: Hints, reading: Reading) -> bool:
    """Read a file that opens with a count. False if it has none of these layouts."""
    rows = [row for row in sheet.rows if not is_comment(sheet, row)]
    if hints.columns or len(rows) < 2 or not all(map(is_number, rows[0].cells)):
        return False
    head, body = rows[0], rows[1:]
    shape = (len(head.cells), len(body[0].cells))
    numerals = numerals_for(sheet, rows, hints)
    # In a spreadsheet, a first line that counts nothing is just the first row.
    lenient = sheet.delimiter != " " or (hints.capacity or hints.cranes) is not None
    count = int(head.cells[0]) if head.cells[0].isdecimal() and len(head.cells[0]) < 19 else None
    if count is None:
        return False

    if shape[0] == 2 and (hints.problem == "cranes" or _holds_times(body, count)):
        times = [numerals.read(row, cell, "the time") for row in body for cell in row.cells]
        _check_count(sheet, head, count, len(times), "bay")
        reading.layout = "n m, then n times"
        add_cranes(reading, hints, times, _stated(sheet, numerals, head, "the number of cranes"))
        return True

    if shape[0] == 2:
        layout, stated, items, width = "n c, then n rows of profit and weight", head, body, 2
        if len(body) == count + 1 and len(body[-1].cells) == count and set(body[-1].cells) <= {"0", "1"}:
            items, layout = body[:-1], layout + ", then a solution (ignored)"
    elif shape == (1, 1) and len(body) > 1 and len(body[1].cells) == 2:
        layout, stated, items, width = "n, c, then n rows of profit and weight", body[0], body[1:], 2
    elif shape == (1, 3):
        if len(body[-1].cells) != 1:
            raise sheet.fault(body[-1], "the capacity is missing; it belongs on a last line of its own.")
        layout, stated, items, width = "n, n rows of id, profit and weight, then c", body[-1], body[:-1], 3
    else:
        return False
    if lenient and shape[0] == 2 and len(items) != count:
        return False

    profits, weights = _items(sheet, numerals, items, width, width - 2)
    _check_count(sheet, head, count, len(items), "item", headless=shape[0] == 2)
    reading.layout = layout
    add_knapsack(reading, hints, profits, weights, _stated(sheet, numerals, stated, "the capacity"))
    return True


def _holds_times(body: list[Row], count: int) -> bool:
    """After a two-number header, a knapsack has two numbers a line; times come one a line or many."""
    pairs = sum(len(row.cells) == 2 for row in body)
    return 2 * pairs < len(body) or (len(body) == 1 and count == 2)


def _stated(sheet: Sheet, numerals: Numerals, row: Row, what: str) -> Stated:
    return Stated(numerals.read(row, row.cells[-1], what), f"{sheet.unit} {row.place}")


def _items(
    sheet: Sheet, numerals: Numerals, rows: list[Row], width: int, first: int
) -> tuple[list[Exact], list[Exact]]:
    profits, weights = [], []
    for row in rows:
        if len(row.cells) != width:
            raise sheet.fault(row, f"expected {width} numbers, found {len(row.cells)}.")
        profits.append(numerals.read(row, row.cells[first], "the profit"))
        weights.append(numerals.read(row, row.cells[first + 1], "the weight"))
    return profits, weights


def _check_count(sheet: Sheet, head: Row, announced: int, found: int, noun: str, *, headless: bool = False) -> None:
    if announced != found:
        advice = " If this line is an item too, pass --columns profit,weight and --capacity." if headless else ""
        raise sheet.fault(head, f"it announces {counted(announced, noun)}, but the file holds {found:,}.{advice}")
