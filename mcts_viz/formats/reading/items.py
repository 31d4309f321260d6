"""Reading a sheet: find the block of items, name its columns, and explain each number outside it."""

from itertools import chain
from operator import attrgetter

from ...errors import InputError
from ...quantities import TooPrecise
from ..tables import list_format, pair_format
from .blocks import find_block
from .blocks.block import Block, Clues
from .blocks.rows import is_comment
from .columns import column_roles
from .error_values import errors_in, named
from .headers import AMOUNTS, SETTINGS
from .numerals import Numerals
from .outside import check_count
from .refusals.several_constraints import (
    refuse_limit_per_weight,
    refuse_or_library,
    refuse_row_of_capacities,
    refuse_several_knapsacks,
)
from .refusals.several_instances import (
    refuse_instance_column,
    refuse_instance_per_row,
    refuse_paragraphs,
    refuse_repeated_setting,
    refuse_sequence,
)
from .report import Hints, OpenQuestion, Reading
from .sheet import Sheet
from .table import Table, reader_of
from .totals import without_totals


def read_sheet(sheet: Sheet, hints: Hints, reading: Reading) -> None:
    if not sheet.rows:
        raise InputError("The file is empty.")
    refuse_repeated_setting(sheet)
    refuse_row_of_capacities(sheet.rows)
    error_cell = next(errors_in(sheet), None)
    try:
        block, clues = find_block(sheet, hints, reading)
        read_block(block, clues, reading)
    except InputError as error:
        _name_other_content(sheet, hints, reading, error.hint if isinstance(error, OpenQuestion) else None)
        if error_cell is None or isinstance(error, OpenQuestion | TooPrecise) or "spreadsheet error" in str(error):
            raise
        row, cell = error_cell
        raise InputError(f"{error} {sheet.where(row).capitalize()} holds {named(cell)}.") from None
    if block.titles is None and block.count is None:
        refuse_sequence(sheet.rows, on_slight_signs=False)
    if error_cell:
        row, cell = error_cell
        reading.notes.append(f"{sheet.where(row).capitalize()} holds {named(cell)}, where no number is needed.")


def _name_other_content(sheet: Sheet, hints: Hints, reading: Reading, asked_for: str | None) -> None:
    """Says so, if the sheet could not be read because it holds something other than one instance."""
    rows = [row for row in sheet.rows if not is_comment(sheet, row)]
    # No choice of columns would help with these.
    columns, reading.columns = reading.columns, []
    refuse_instance_per_row(rows)
    refuse_sequence(rows, on_slight_signs=False)
    refuse_or_library(rows)
    refuse_paragraphs(rows)
    reading.columns = columns

    # These signs can arise by chance, so a user who describes the file is believed.
    has_columns = hints.columns and asked_for != "first_line"
    is_described = any((has_columns, hints.first_line, hints.capacity, hints.cranes))
    if not (is_described and asked_for):
        if hints.expected is not list_format():
            refuse_limit_per_weight(rows)
            refuse_several_knapsacks(rows)
        refuse_sequence(rows, on_slight_signs=not is_described)


def read_block(block: Block, clues: Clues, reading: Reading) -> None:
    if block.titles is None:
        check_count(block, clues)
    form, roles = column_roles(block, clues, reading)
    if not clues.hints.columns:
        refuse_instance_column(block, roles)
    numeric = [roles[role] for role in (*AMOUNTS, *SETTINGS) if role in roles]
    all_text = "".join(chain.from_iterable(map(attrgetter("cells"), block.rows)))
    marked = block.rows if "." in all_text or "," in all_text else []
    inside = ((row, row.cell(index)) for row in marked for index in numeric)
    outside = ((number.row, number.cell) for number in (*block.labelled, *block.above, *block.below))
    table = Table(block, roles, Numerals(clues.sheet, chain(inside, outside), clues.hints), clues)
    if block.titles or block.count is None:
        block.rows = without_totals(table)
    _check_widths(block, clues.sheet)
    if block.titles is not None:
        check_count(block, clues)

    reading.layout = reading.layout or _layout(block)
    problem = reader_of(form).build(table, reading.name)
    if doubt := block.doubt:
        # An instance that makes no sense has probably been read the wrong way.
        if warnings := form.warnings(problem):
            cause = f"{doubt.cause} Read as {doubt.answers[0].meaning}, it makes little sense. {warnings[0]}"
            doubt = doubt._replace(cause=cause, is_grave=True)
        reading.doubt = doubt
        reading.notes.append(doubt.assumption)
        problem = problem.assuming(doubt.assumption)
    reading.problems.append(problem)
    reading.notes += table.numerals.notes()


def _check_widths(block: Block, sheet: Sheet) -> None:
    """A row that is too long has probably shifted, as an unquoted comma makes it."""
    if sheet.delimiter not in (",", " ") and (block.titles or not block.above):
        return
    width = len(block.titles.cells) if block.titles else block.width
    for row in block.rows:
        if len(row.cells) > width:
            raise sheet.fault(row, f"found {len(row.cells)} cells where the table has {width} columns.")


def _layout(block: Block) -> str:
    if block.runs_across:
        return "a table whose items run across"
    shape = "a list" if block.width == 1 else "a table"
    count = block.count
    if block.titles or count is None or count.role:
        return shape
    if len(block.above) == 1:
        return f"a count, then {shape}"
    setting = SETTINGS[list_format().setting] if block.width == 1 else f"a {pair_format().setting}"
    return f"a count and {setting}, then {shape}" if count is block.above[0] else f"{setting} and a count, then {shape}"
