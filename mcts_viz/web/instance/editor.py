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
    table = table_of(problem) or pair_format()
    items = table.items(problem) if table_of(problem) else _EXAMPLE
    columns: dict[str, Sequence[object]] = dict(zip(table.amounts, items.amounts, strict=True))
    if items.labels or not table.is_ordered:
        columns = {table.label: items.labels or [""] * problem.variables} | columns
    # As text, because a browser would round large numbers.
    rows = [dict(zip(columns, map(str, row), strict=True)) for row in zip(*columns.values(), strict=True)]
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
    return f"{found[1]}{int(found[2]) + 1:0{len(found[2])}}{found[3]}"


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
        names = [column["field"] for column in columns[1:]]
        filled = [[(row.get(name) or "").strip() for name in names] for row in rows]
        table = next(table for table in table_formats().values() if table.amounts[0] in names)
        # A new row of an ordered table has a label before it has anything else.
        first = 1 if table.is_ordered and table.label in names else 0
        body = ([*row, setting or ""] if any(row[first:]) else [] for row in filled)
        return draft_of("edited table", csv_text([[*names, table.setting], *body]))

    @app.callback(
        Output("grid", "rowData"), Input("add-row", "n_clicks"), State("grid", "rowData"), prevent_initial_call=True
    )
    def add_row(clicks: int, rows: list[Row]) -> Any:
        if not clicks:
            return no_update
        ordering = [table.label for table in table_formats().values() if table.is_ordered]
        return [*rows, {name: _next_label(label) for name in ordering if rows and (label := rows[-1].get(name))}]

    @app.callback(Output("grid", "deleteSelectedRows"), Input("remove-rows", "n_clicks"), prevent_initial_call=True)
    def remove_rows(clicks: int) -> bool:
        return bool(clicks)
