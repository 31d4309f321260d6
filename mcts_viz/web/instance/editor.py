"""The instance dialog's editable table."""

import re
from collections.abc import Sequence
from typing import Any

import dash_ag_grid
from dash import Dash, Input, Output, State, dcc, no_update

from ...errors import InputError
from ...formats.spreadsheet import csv_text
from ...formats.tables import Items, pair_format, table_formats, table_of
from ...search.problem import Problem
from ..shell import field
from .preview import Draft, draft_of

_MOST_EDITABLE_ROWS = 2_000
_EXAMPLE = Items(["tent", "stove", "map"], ([19, 19, 12], [10, 6, 3]), 15)
Row = dict[str, str | None]


def layout(problem: Problem) -> list[Any]:
    if problem.variables > _MOST_EDITABLE_ROWS:
        raise InputError(
            f"The editor takes up to {_MOST_EDITABLE_ROWS:,} rows. Download this instance and edit it in a spreadsheet."
        )
    table = table_of(problem)
    if table:
        items = table.items(problem)
    else:  # such as a game, so the user starts from a small knapsack
        table = pair_format()
        items = _EXAMPLE
    columns: dict[str, Sequence[object]] = dict(zip(table.amounts, items.amounts, strict=True))
    if items.labels or not table.is_ordered:
        labels = items.labels or [""] * problem.variables
        columns = {table.label: labels} | columns
    # As text, because a browser would round large numbers.
    rows = []
    for cells in zip(*columns.values(), strict=True):
        rows.append({name: str(cell) for name, cell in zip(columns, cells, strict=True)})
    options = {
        "singleClickEdit": True,
        "stopEditingWhenCellsLoseFocus": True,
        "rowSelection": {"mode": "multiRow"},
        "rowHeight": 30,
        "headerHeight": 32,
    }
    shape = {"editable": True, "sortable": False, "flex": 1, "cellDataType": False, "suppressMovable": True}
    numbers = {
        "headerName": table.noun.capitalize(),
        "valueGetter": {"function": "params.node.rowIndex"},
        "editable": False,
        "maxWidth": 80,
        "hide": table.is_ordered and table.label in columns,
    }
    grid = dash_ag_grid.AgGrid(
        id="grid",
        rowData=rows,
        columnDefs=[numbers, *({"field": name} for name in columns)],
        defaultColDef=shape,
        dashGridOptions=options,
        style={"height": "330px"},
    )
    return [field(table.setting.capitalize(), dcc.Input(id="grid-setting", value=str(items.setting))), grid]


def _next_label(label: str) -> str:
    """B10 after B9, and 09 after 08."""
    found = re.fullmatch(r"(.*?)(\d{1,18})(\D*)", label)
    if found is None:
        return f"{label} 2"
    before, digits, after = found.groups()
    number = str(int(digits) + 1).zfill(len(digits))
    return before + number + after


def register(app: Dash) -> None:
    @app.callback(
        Output("draft", "data", allow_duplicate=True),
        Input("grid", "cellValueChanged"),
        Input("grid", "rowData"),
        Input("grid-setting", "value"),
        State("grid", "columnDefs"),
        prevent_initial_call="initial_duplicate",
    )
    def take_table(changed: object, rows: list[Row], setting: str, columns: list[dict[str, str]]) -> Draft:
        names = [column["field"] for column in columns[1:]]  # the first only numbers the rows
        table = next(table for table in table_formats().values() if table.amounts[0] in names)
        # A new row of an ordered table has a label before it has anything else.
        has_ready_labels = table.is_ordered and table.label in names
        lines = [[*names, table.setting]]
        for row in rows:
            cells = [(row.get(name) or "").strip() for name in names]
            typed = cells[1:] if has_ready_labels else cells
            if any(typed):
                lines.append([*cells, setting or ""])
            else:
                lines.append([])
        return draft_of("edited table", csv_text(lines))

    @app.callback(
        Output("grid", "rowData"), Input("add-row", "n_clicks"), State("grid", "rowData"), prevent_initial_call=True
    )
    def add_row(clicks: int, rows: list[Row]) -> Any:
        if not clicks:
            return no_update
        last_row = rows[-1] if rows else {}
        new_row = {}
        for table in table_formats().values():
            last_label = last_row.get(table.label)
            if table.is_ordered and last_label:
                new_row[table.label] = _next_label(last_label)
        return [*rows, new_row]

    @app.callback(Output("grid", "deleteSelectedRows"), Input("remove-rows", "n_clicks"), prevent_initial_call=True)
    def remove_rows(clicks: int) -> bool:
        return bool(clicks)
