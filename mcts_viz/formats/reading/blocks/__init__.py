"""The first step of reading a sheet: finding the block of items, and the numbers that stand outside it."""

import re

from ....errors import InputError
from ..error_values import is_too_narrow
from ..headers import names_profit_and_weight
from ..report import Hints, Reading
from ..sheet import MAX_COLUMNS, Row, Sheet
from .across import bare_across, titled_across
from .block import Block, Clues, Outside, is_near
from .down import bare_down, titled_down, titled_row
from .labelled import take_labelled
from .rows import MARGIN, is_comment, is_numbering, tidied, without_title
from .run import counted_run, uncounted_run

__all__ = ["Block", "Clues", "Outside", "find_block", "is_near", "is_numbering"]


def find_block(sheet: Sheet, hints: Hints, reading: Reading) -> tuple[Block, Clues]:
    """Known titles decide where they can; otherwise a count, and last of all the block's shape."""
    labelled, rows = take_labelled(sheet)
    clues = Clues(sheet, hints, labelled, reading.notes)
    comments = [row for row in rows[:MARGIN] if is_comment(sheet, row)]
    hashes = [row for row in rows if len(row.cells) == 1 and is_too_narrow(row.cells[0])]
    rows = tidied(sheet, rows)
    block = _block_in(rows, clues) if rows else None
    if block is None or not block.rows:
        raise InputError("The file holds no rows of numbers.")
    if block.titles is None:
        block.titles = _commented_titles(comments, block)
    block.labelled = labelled
    if hashes and block.width == 1 and block.count is None:
        _check_hashes(hashes, block, clues)
    return block, clues


def _check_hashes(hashes: list[Row], block: Block, clues: Clues) -> None:
    """In a single column that nothing counts, #### may be a rule or a number that would be lost."""
    doubt = "may be a number that was too wide for its column"
    for row in hashes:
        if block.rows[0].place < row.place < block.rows[-1].place:
            raise clues.sheet.fault(row, f"#### {doubt}. Write the number, or delete the line.")
        if row.place in (block.rows[0].place - 1, block.rows[-1].place + 1):
            clues.notes.append(f"Skipped the #### in {clues.sheet.where(row)}, which {doubt}.")


def _block_in(rows: list[Row], clues: Clues) -> Block:
    header = titled_row(rows)
    if block := titled_across(rows, header, clues):
        return block
    if header is not None:
        return titled_down(rows, header, clues)
    rows = without_title(rows, clues)
    for layout in (counted_run, bare_across, uncounted_run):
        if block := layout(rows, clues):
            return block
    return bare_down(rows, clues)


def _commented_titles(comments: list[Row], block: Block) -> Row | None:
    """Such as '# weight value' above bare numbers."""
    for row in comments:
        words = re.findall(r"\w+", " ".join(row.cells[:MAX_COLUMNS]))
        if len(words) == block.width and names_profit_and_weight(words):
            return row._replace(cells=words)
    return None
