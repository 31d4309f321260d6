"""Pisinger's files of many knapsacks. Each has a name; n, c, z and time lines; rows id,profit,weight,x; dashes."""

import re
from dataclasses import replace
from itertools import takewhile

from ....formats.reading.blocks.block import Block, Clues, Outside
from ....formats.reading.items import read_block
from ....formats.reading.report import Hints, Reading
from ....formats.reading.sheet import Row, Sheet

_HEAD = re.compile(r'^[ \t"]*n[ \t]+\d+[ \t",;]*\n[\s",;]*c[ \t]+\d', re.MULTILINE)
_FIRST_ITEM = re.compile(r"^[ \t\"]*\d[^,;|\t \n]*(?:[,;|\t ]+[^,;|\t \n]+){3}", re.MULTILINE)
_ROLES = {"n": "count", "c": "capacity"}


def read_pisinger(text: str, hints: Hints, reading: Reading) -> bool:
    if not (_HEAD.search(text, 0, 2000) and _FIRST_ITEM.search(text, 0, 2000)):
        return False
    reading.layout = "Pisinger's blocks (name, n, c, z, time; rows id, profit, weight, x)"
    lines = enumerate((line.strip(" \t,;|") for line in text.replace('"', "").split("\n")), 1)
    sheet = Sheet([Row(place, re.split(r" *[,;|\t] *| +", line)) for place, line in lines if line], ",")
    hints = replace(hints, columns=hints.columns or "id,profit,weight,ignore")
    starts = [index for index, row in enumerate(sheet.rows) if row.cells[0] == "n"]
    for start, end in zip(starts, [*starts[1:], len(sheet.rows) + 1], strict=True):
        rows = sheet.rows[start : max(start + 1, end - 1)]
        labelled = [Outside(row, row.cells[-1], _ROLES[row.cells[0]]) for row in rows[:4] if row.cells[0] in _ROLES]
        if len(labelled) < 2:
            raise sheet.fault(rows[0], "the capacity line 'c' is missing from this block.")
        body = takewhile(lambda row: not row.cells[0].startswith("--"), rows)
        items = [row for row in body if row.cells[0] not in ("n", "c", "z", "time")]
        if short := next((row for row in items or rows[-1:] if len(row.cells) != 4), None):
            raise sheet.fault(short, f"expected 4 numbers, found {len(short.cells)}.")
        one = Reading(" ".join(sheet.rows[start - 1].cells) if start else reading.name)
        read_block(Block(items or rows[-1:], labelled=labelled), Clues(sheet, hints, labelled, reading.notes), one)
        reading.problems += one.problems
        reading.notes += [note for note in one.notes if note not in reading.notes and not note.startswith("Ignored")]
    return True
