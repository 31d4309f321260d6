"""Reading a sheet: find the block of items, name its columns, and explain each number outside it."""

from itertools import chain
from operator import attrgetter

from ...errors import InputError
from ...quantities import TooPrecise
from ...search.problem import Problem
from ..tables import AnyTable, list_format, pair_format
from .blocks import find_block
from .blocks.block import Block, Clues
from .blocks.rows import is_comment
from .columns import column_roles
from .error_values import first_error, named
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
from .report import Doubt, Hints, OpenQuestion, Reading
from .sheet import Sheet
from .table import Table, reader_of
from .totals import without_totals


def read_sheet(sheet: Sheet, hints: Hints, reading: Reading) -> None:
    if not sheet.rows:
        raise InputError("The file is empty.")
    refuse_repeated_setting(sheet)
    refuse_row_of_capacities(sheet.rows)
    error_cell = _where_first_error_is(sheet)
    try:
        block, clues = find_block(sheet, hints, reading)
        read_block(block, clues, reading)
    except InputError as error:
        asked_for = error.hint if isinstance(error, OpenQuestion) else None
        _name_other_content(sheet, hints, reading, asked_for)
        is_explained = isinstance(error, OpenQuestion | TooPrecise) or "spreadsheet error" in str(error)
        if error_cell is None or is_explained:
            raise
        raise InputError(f"{error} {error_cell}.") from None
    if block.titles is None and block.count is None:
        refuse_sequence(sheet.rows, on_slight_signs=False)
    if error_cell:
        reading.notes.append(f"{error_cell}, where no number is needed.")


def _where_first_error_is(sheet: Sheet) -> str | None:
    """The start of a sentence on the first cell such as #DIV/0!, if there is one."""
    found = first_error(sheet)
    if found is None:
        return None
    row, cell = found
    return f"{sheet.where(row).capitalize()} holds {named(cell)}"


def _name_other_content(sheet: Sheet, hints: Hints, reading: Reading, asked_for: str | None) -> None:
    """Says so, if the sheet could not be read because it holds something other than one instance."""
    rows = [row for row in sheet.rows if not is_comment(sheet, row)]
    # No choice of columns would help with these, so the reading offers none if one of them raises.
    columns = reading.columns
    reading.columns = []
    refuse_instance_per_row(rows)
    refuse_sequence(rows, on_slight_signs=False)
    refuse_or_library(rows)
    refuse_paragraphs(rows)
    reading.columns = columns

    # These signs can arise by chance, so a user who describes the file is believed.
    has_columns = hints.columns and asked_for != "first_line"
    is_described = any((has_columns, hints.first_line, hints.capacity, hints.cranes))
    if is_described and asked_for:
        return
    if hints.expected is not list_format():
        refuse_limit_per_weight(rows)
        refuse_several_knapsacks(rows)
    refuse_sequence(rows, on_slight_signs=not is_described)


def read_block(block: Block, clues: Clues, reading: Reading) -> None:
    """Adds the block's instance to `reading`."""
    if block.titles is None:
        check_count(block, clues)
    form, roles = column_roles(block, clues, reading)
    if not clues.hints.columns:
        refuse_instance_column(block, roles)
    table = Table(block, roles, _numerals_for(block, roles, clues), clues)
    if block.titles or block.count is None:
        block.rows = without_totals(table)
    _check_widths(block, clues.sheet)
    if block.titles is not None:
        # Only now, since rows of totals would have upset the count.
        check_count(block, clues)

    if not reading.layout:
        reading.layout = _layout(block)
    problem = reader_of(form).build(table, reading.name)
    if block.doubt:
        reading.doubt = _weighed(block.doubt, form, problem)
        reading.notes.append(block.doubt.assumption)
        problem = problem.assuming(block.doubt.assumption)
    reading.problems.append(problem)
    reading.notes += table.numerals.notes()


def _numerals_for(block: Block, roles: dict[str, int], clues: Clues) -> Numerals:
    """A reader with the decimal mark that the block's amounts and the numbers around them show."""
    columns = [roles[role] for role in (*AMOUNTS, *SETTINGS) if role in roles]
    # One look at the whole text spares a large table of whole numbers a look at each cell.
    all_text = "".join(chain.from_iterable(map(attrgetter("cells"), block.rows)))
    rows = block.rows if "." in all_text or "," in all_text else []
    inside = ((row, row.cell(column)) for row in rows for column in columns)
    outside = ((number.row, number.cell) for number in (*block.labelled, *block.above, *block.below))
    return Numerals(clues.sheet, chain(inside, outside), clues.hints)


def _weighed(doubt: Doubt, form: AnyTable, problem: Problem) -> Doubt:
    """An instance that makes no sense has probably been read the wrong way, which makes the doubt grave."""
    warnings = form.warnings(problem)
    if not warnings:
        return doubt
    cause = f"{doubt.cause} Read as {doubt.answers[0].meaning}, it makes little sense. {warnings[0]}"
    return doubt._replace(cause=cause, is_grave=True)


def _check_widths(block: Block, sheet: Sheet) -> None:
    """A row that is too long has probably shifted, as an unquoted comma makes it."""
    can_shift = sheet.delimiter in (",", " ")
    is_under_bare_numbers = block.above and not block.titles
    if not (can_shift or is_under_bare_numbers):
        return
    width = len(block.titles.cells) if block.titles else block.width
    for row in block.rows:
        if len(row.cells) > width:
            raise sheet.fault(row, f"found {len(row.cells)} cells where the table has {width} columns.")


def _layout(block: Block) -> str:
    """In words, for the user."""
    if block.runs_across:
        return "a table whose items run across"
    shape = "a list" if block.width == 1 else "a table"
    count = block.count
    if block.titles or count is None or count.role:
        return shape
    if len(block.above) == 1:
        return f"a count, then {shape}"
    setting = SETTINGS[list_format().setting] if block.width == 1 else f"a {pair_format().setting}"
    if count is block.above[0]:
        return f"a count and {setting}, then {shape}"
    return f"{setting} and a count, then {shape}"
