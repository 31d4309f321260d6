"""A block of items, and what is known while it is looked for."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from ...tables import AnyTable, list_format, pair_format, table_formats
from ..numerals import as_count
from ..report import Assumption, Doubt, Hints
from ..sheet import SAMPLE_SIZE, Row, Sheet

MOST_OUTSIDE = 3  # a count, a capacity and an optimum


class Outside(NamedTuple):
    """A number that belongs to no item. `role` is count, capacity, cranes or optimum, if the file says."""

    row: Row
    cell: str
    role: str | None = None


@dataclass
class Block:
    """A row per item, whichever way the items run in the file."""

    rows: list[Row]
    titles: Row | None = None
    above: list[Outside] = field(default_factory=list)
    below: list[Outside] = field(default_factory=list)
    labelled: list[Outside] = field(default_factory=list)
    runs_across: bool = False
    doubt: Doubt | None = None

    @property
    def width(self) -> int:
        if self.titles is None:
            return usual_width(self.rows)
        titled = len(self.titles.cells)
        under_titles = [row for row in self.rows[:SAMPLE_SIZE] if any(row.cells[:titled])]
        return max(titled, usual_width(under_titles))

    @property
    def count(self) -> Outside | None:
        """The number outside that says how many items there are. A lone last number is never one."""
        stated = [number for number in self.labelled if number.role == "count"]
        bare = self.above + self.below
        if len(bare) == 1:
            bare = self.above
        for number in stated + bare:
            if as_count(number.cell) == len(self.rows):
                return number
        return None

    def sample(self, index: int) -> list[str]:
        """The first cells of a column."""
        return [row.cell(index) for row in self.rows[:SAMPLE_SIZE]]


@dataclass
class Clues:
    """What helps to tell one layout from another, and the notes on what was decided."""

    sheet: Sheet
    hints: Hints
    labelled: list[Outside]
    notes: list[str]

    @property
    def fields(self) -> int | None:
        """How many cells make an item, if the user has named them."""
        return len(self.hints.columns.split(",")) if self.hints.columns else None

    @property
    def expected(self) -> AnyTable | None:
        """The table of the problem that the flags or a labelled number point to."""
        roles = {number.role for number in self.labelled}
        stated = [table for table in table_formats().values() if table.setting in roles]
        if len(stated) == 1 and not self.hints.problem:
            return stated[0]
        return self.hints.expected

    @property
    def expects_list(self) -> bool:
        return self.expected is list_format()

    @property
    def expects_pairs(self) -> bool:
        return self.expected is pair_format()

    def note_header(self, block: Block) -> None:
        """For a count that could have been an item."""
        count = block.count
        if count and self.hints.first_line is None:
            fact = f"Read {self.sheet.where(count.row)} as a header, since its {count.cell} counts the items below."
            note = Assumption(fact, "If it is an item", flag="--first-line item", control="set First line to Item")
            self.notes.append(note)


def numbers_in(rows: list[Row]) -> list[Outside]:
    return [Outside(row, cell) for row in rows for cell in row.cells]


def counts_in(numbers: list[Outside]) -> list[int | None]:
    """Their values, with None for each that is no whole number."""
    return [as_count(number.cell) for number in numbers]


def is_near(count: int | None, items: int) -> bool:
    """Close enough to be a count that someone forgot to update."""
    return count is not None and abs(count - items) <= max(2, items // 10)


def usual_width(rows: list[Row]) -> int:
    """Of equally common widths the largest, since what stands outside the items is short."""
    widths = Counter(len(row.cells) for row in rows[:SAMPLE_SIZE])
    return max(widths, key=lambda width: (widths[width], width), default=0)
