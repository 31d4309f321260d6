"""Pisinger's files of many knapsacks. Each has a name; n, c, z and time lines; rows id,profit,weight,x; dashes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from ....formats.reading.blocks.block import Block, Clues, Outside
from ....formats.reading.items import read_block
from ....formats.reading.report import Hints, Reading
from ....formats.reading.sheet import Row, Sheet

# The lines 'n 50' and 'c 995', and a row of four numbers. A spreadsheet may have added quotes and separators.
_HEAD = re.compile(r'^[ \t"]*n[ \t]+\d+[ \t",;]*\n[\s",;]*c[ \t]+\d', re.MULTILINE)
_FIRST_ITEM = re.compile(r"^[ \t\"]*\d[^,;|\t \n]*(?:[,;|\t ]+[^,;|\t \n]+){3}", re.MULTILINE)
_SEPARATOR = re.compile(r" *[,;|\t] *| +")
_KEYS = ("n", "c", "z", "time")
_ROLES = {"n": "count", "c": "capacity"}
_ITEM_WIDTH = 4
_SEARCHED = 2000  # characters in which the format shows


def read_pisinger(text: str, hints: Hints, reading: Reading) -> bool:
    if not (_HEAD.search(text, 0, _SEARCHED) and _FIRST_ITEM.search(text, 0, _SEARCHED)):
        return False
    reading.layout = "Pisinger's blocks (name, n, c, z, time; rows id, profit, weight, x)"
    if not hints.columns:
        hints = replace(hints, columns="id,profit,weight,ignore")
    sheet = _sheet_of(text)
    for name, rows in _instances(sheet, reading.name):
        block = _block_of(rows, sheet)
        one = Reading(name)
        read_block(block, Clues(sheet, hints, block.labelled, reading.notes), one)
        reading.problems += one.problems
        # Ignoring the id and x is part of the format, and needs no note.
        reading.notes += [note for note in one.notes if note not in reading.notes and not note.startswith("Ignored")]
    return True


def _sheet_of(text: str) -> Sheet:
    rows = []
    for place, line in enumerate(text.replace('"', "").split("\n"), 1):
        if content := line.strip(" \t,;|"):
            rows.append(Row(place, _SEPARATOR.split(content)))
    return Sheet(rows, delimiter=",")


def _instances(sheet: Sheet, file_name: str) -> Iterator[tuple[str, list[Row]]]:
    """The name of each, and its rows from the line 'n' on. The name stands in the line above that."""
    starts = [index for index, row in enumerate(sheet.rows) if row.cells[0] == "n"]
    ends = [next_start - 1 for next_start in starts[1:]] + [len(sheet.rows)]
    for start, end in zip(starts, ends, strict=True):
        name = " ".join(sheet.rows[start - 1].cells) if start > 0 else file_name
        yield name, [sheet.rows[start], *sheet.rows[start + 1 : end]]


def _block_of(rows: list[Row], sheet: Sheet) -> Block:
    head = rows[: len(_KEYS)]
    labelled = [Outside(row, row.cells[-1], _ROLES[row.cells[0]]) for row in head if row.cells[0] in _ROLES]
    if len(labelled) < len(_ROLES):
        raise sheet.fault(rows[0], "the capacity line 'c' is missing from this block.")
    above_dashes = takewhile(lambda row: not row.cells[0].startswith("--"), rows)
    items = [row for row in above_dashes if row.cells[0] not in _KEYS]
    if not items:
        items = rows[-1:]  # so that the message names the line where an item was due
    for row in items:
        if len(row.cells) != _ITEM_WIDTH:
            raise sheet.fault(row, f"expected {_ITEM_WIDTH} numbers, found {len(row.cells)}.")
    return Block(items, labelled=labelled)
