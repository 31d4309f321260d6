"""The dialog for a user's own instance: upload, paste, edit or generate, then check how it was read."""

import base64
from typing import Any

import dash_ag_grid
from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update

from ..errors import InputError
from ..formats import instances, links
from ..formats.spreadsheet import csv_text
from ..limits import MAX_FILE_BYTES
from ..problems.cranes import Cranes
from ..problems.generators import KINDS, generate
from ..problems.knapsack import Knapsack
from ..search.problem import Problem
from .downloads import file_stem
from .instance_preview import HINTS, preview
from .layout import attributes, button
from .library import InstanceMissing, Library

_MODES = {"upload": "Upload", "paste": "Paste", "table": "Edit as a table", "generate": "Generate"}
_MOST_EDITABLE_ROWS = 2_000
_EXAMPLE = "name,profit,weight\ntent,19,10\nstove,19,6\nmap,12,3\ncapacity: 15"


def field(label: str, control: Any, **settings: Any) -> html.Label:
    return html.Label([html.Span(label), control], className="field", **settings)


def _choice(element: str, options: dict[str, str], value: str) -> dcc.Dropdown:
    return dcc.Dropdown([{"label": label, "value": key} for key, label in options.items()], value, id=element, clearable=False, searchable=False)


def layout() -> html.Div:
    panes = {
        "upload": [
            dcc.Upload(html.Button("Drop a file here, or click to choose one", className="dropzone"), id="upload"),
            html.P("CSV, TSV, xlsx or JSON with columns such as name, profit and weight, or with bay times. The usual benchmark layouts and saved runs open too.", className="quiet"),
        ],
        "paste": [field("Paste from a spreadsheet or a file", dcc.Textarea(id="paste", placeholder=_EXAMPLE, spellCheck=False))],
        "table": [
            html.Div(id="grid-holder"),
            html.Div([html.Button("Add a row", id="add-row"), html.Button("Remove the ticked rows", id="remove-rows")], className="button-row"),
        ],
        "generate": [
            field("Kind", _choice("generator", KINDS, "ship")),
            html.Div([field(label, dcc.Input(id=f"generator-{name}", value=value, inputMode="numeric")) for name, label, value in (("size", "Bays or items", "12"), ("cranes", "Cranes, for a ship", "3"), ("seed", "Seed", "1"))], className="field-row"),
        ],
    }
    source = [
        dcc.RadioItems(_MODES, "upload", id="instance-mode", inline=True, className="tabs"),
        *(html.Div(content, id=f"pane-{mode}", hidden=mode != "upload", className="pane") for mode, content in panes.items()),
    ]
    corrections = [
        field("Problem", _choice("hint-problem", {"": "As it looks", "knapsack": "Knapsack", "cranes": "Cranes"}, "")),
        field("Capacity", dcc.Input(id="hint-capacity", value="", placeholder="from the data")),
        field("Cranes", dcc.Input(id="hint-cranes", value="", placeholder="from the data")),
        field("Decimal mark", _choice("hint-decimal", {"": "As it looks", "point": "Point", "comma": "Comma"}, "")),
        field("Sheet", dcc.Input(id="hint-sheet", value="", placeholder="the only one", debounce=True)),
        field("Encoding", dcc.Input(id="hint-encoding", value="", placeholder="as it looks", debounce=True)),
    ]
    result = [html.Div(id="preview", role="status"), html.Div(id="pick-holder"), html.Div(id="column-roles", className="field-row"), html.Div(corrections, className="field-row")]
    finish = [
        html.Button("Download CSV", id="download-csv", disabled=True),
        html.Button("Download JSON", id="download-json", disabled=True),
        html.Button("Open it", id="use-instance", className="primary", disabled=True),
    ]
    box = html.Div(
        [
            html.Div([html.H2("Your own instance"), button("✕", "close-instance", "Close", kind="quiet-button")], className="dialog-head"),
            html.Div([html.Div(source), html.Div(result)], className="dialog-body"),
            html.Div(finish, className="button-row end"),
            dcc.Store(id="draft"), dcc.Store(id="ready"), dcc.Store(id="table-setting"), dcc.Download(id="instance-download"),
        ],
        className="dialog", role="dialog", tabIndex=-1, **attributes(aria_modal="true", aria_label="Your own instance"),
    )  # fmt: skip
    return html.Div(box, id="instance-dialog")


def _draft(name: str, content: str) -> dict[str, str]:
    return {"name": name, "data": base64.b64encode(content.encode(errors="replace")).decode()}


def problem_in(library: Library, held: dict[str, Any] | None) -> Problem:
    """From what the browser holds: a link, and the instance's text if the link lacks it."""
    if held and held.get("text"):
        library.add(held["text"])
    view = links.decode(held["link"]) if held and held.get("link") else library.opening_view()
    try:
        return library.problem(view.instance)
    except InstanceMissing:
        raise InputError("This browser does not hold that large instance. Open its file first.") from None


def _grid(problem: Problem) -> tuple[Any, list[str]]:
    """The editor, and the labelled line that goes with its rows."""
    columns: dict[str, Any] = {"name": ["tent", "stove", "map"], "profit": [19, 19, 12], "weight": [10, 6, 3]}
    setting = ["capacity", "15"]
    if problem.variables > _MOST_EDITABLE_ROWS:
        raise InputError(f"The editor takes up to {_MOST_EDITABLE_ROWS:,} rows. Download this instance and edit it in a spreadsheet.")
    if isinstance(problem, Cranes):
        columns, setting = {"time": problem.times}, ["cranes", str(problem.cranes)]
    elif isinstance(problem, Knapsack):
        columns = {"name": problem.names or [""] * problem.variables, "profit": problem.profits, "weight": problem.weights}
        setting = ["capacity", str(problem.capacity)]
    # As text, because a browser would round large numbers.
    rows = [dict(zip(columns, map(str, row), strict=True)) for row in zip(*columns.values(), strict=True)]
    options = {"singleClickEdit": True, "stopEditingWhenCellsLoseFocus": True, "rowSelection": {"mode": "multiRow"}, "rowHeight": 30, "headerHeight": 32}
    shape = {"editable": True, "sortable": False, "flex": 1, "cellDataType": False, "suppressMovable": True}
    grid = dash_ag_grid.AgGrid(id="grid", rowData=rows, columnDefs=[{"field": name} for name in columns], defaultColDef=shape, dashGridOptions=options, style={"height": "330px"})
    return grid, setting


def register(app: Dash, library: Library) -> None:
    @app.callback(
        *(Output(f"pane-{mode}", "hidden") for mode in _MODES), Output("grid-holder", "children"), Output("table-setting", "data"),
        Input("instance-mode", "value"), State("ready", "data"), State("current", "data"), prevent_initial_call=True,
    )  # fmt: skip
    def switch_mode(mode: str, ready: Any, current: Any) -> tuple[Any, ...]:
        grid, setting = None, None
        if mode == "table":
            try:
                grid, setting = _grid(problem_in(library, ready or current))
            except InputError as error:
                grid = html.P(str(error), className="alarm")
        return (*(mode != other for other in _MODES), grid, setting)

    @app.callback(
        Output("draft", "data"), *(Output(f"hint-{name}", "value") for name in HINTS),
        Input("instance-mode", "value"), Input("upload", "contents"), Input("paste", "value"), Input("generator", "value"),
        *(Input(f"generator-{name}", "value") for name in ("size", "cranes", "seed")), State("upload", "filename"),
        prevent_initial_call=True,
    )  # fmt: skip
    def take_source(mode: str, upload: str | None, pasted: str | None, kind: str, size: str, cranes: str, seed: str, filename: str) -> tuple[Any, ...]:
        draft: Any = no_update
        if mode == "upload":
            # Past the limit only the size matters, so the rest need not travel again.
            draft = upload and {"name": filename, "data": upload.partition(",")[2][: 4 * (MAX_FILE_BYTES // 3 + 2)]}
        elif mode == "paste":
            draft = _draft("pasted", pasted) if pasted and pasted.strip() else None
        elif mode == "generate":
            draft = _generated(kind, size, cranes, seed)
        # Answers about one file say nothing of the next.
        is_new = ctx.triggered_id in ("instance-mode", "upload")
        return (draft, *["" if is_new else no_update] * len(HINTS))

    @app.callback(
        Output("draft", "data", allow_duplicate=True), Input("grid", "cellValueChanged"), Input("grid", "rowData"),
        State("grid", "columnDefs"), State("table-setting", "data"), prevent_initial_call="initial_duplicate",
    )  # fmt: skip
    def take_table(changed: Any, rows: list[dict[str, Any]], columns: list[dict[str, str]], setting: list[str]) -> Any:
        names = [column["field"] for column in columns]
        filled = [[(row.get(name) or "").strip() for name in names] for row in rows]
        return _draft("edited", csv_text([[*names, setting[0]], *([*row, setting[1]] if any(row) else [] for row in filled)]))

    @app.callback(
        Output("grid", "rowData"), Input("add-row", "n_clicks"), State("grid", "rowData"), prevent_initial_call=True
    )  # fmt: skip
    def add_row(clicks: int, rows: list[dict[str, Any]]) -> Any:
        return [*rows, {}] if clicks else no_update

    @app.callback(Output("grid", "deleteSelectedRows"), Input("remove-rows", "n_clicks"), prevent_initial_call=True)
    def remove_rows(clicks: int) -> bool:
        return bool(clicks)

    @app.callback(
        Output("preview", "children"), Output("column-roles", "children"), Output("pick-holder", "children"), Output("ready", "data"),
        *(Output(element, "disabled") for element in ("use-instance", "download-csv", "download-json")),
        Input("draft", "data"), Input({"role": ALL}, "value"), Input({"pick": ALL}, "value"), *(Input(f"hint-{name}", "value") for name in HINTS),
        prevent_initial_call=True,
    )  # fmt: skip
    def show_preview(draft: Any, roles: list[str], picks: list[int], *hints: str) -> tuple[Any, ...]:
        triggers = ctx.triggered_prop_ids.values()
        afresh = any(trigger in ("draft", "hint-problem", "hint-sheet", "hint-encoding") for trigger in triggers)
        shown = preview(library, draft, dict(zip(HINTS, hints, strict=True)), [] if afresh else roles, 0 if afresh or not picks else picks[0])
        selectors = (new if afresh or (new and not old) else no_update for new, old in ((shown.roles, roles), (shown.pick, picks)))
        return (shown.summary, *selectors, shown.ready, *[shown.ready is None] * 3)

    @app.callback(
        Output("instance-download", "data"), Input("download-csv", "n_clicks"), Input("download-json", "n_clicks"), State("ready", "data"),
        prevent_initial_call=True,
    )  # fmt: skip
    def download(csv_clicks: int, json_clicks: int, ready: Any) -> Any:
        problem = problem_in(library, ready)
        as_csv = ctx.triggered_id == "download-csv" and isinstance(problem, Cranes | Knapsack)
        content = "\ufeff" + instances.to_csv(problem) if as_csv else instances.to_json(problem)
        return {"content": content, "filename": file_stem(problem.name) + (".csv" if as_csv else ".json")}

    app.clientside_callback(ClientsideFunction("mcts", "openInstance"), Input("use-instance", "n_clicks"), State("ready", "data"), prevent_initial_call=True)


def _generated(kind: str, size: str, cranes: str, seed: str) -> dict[str, str]:
    try:
        numbers = [int(str(number).replace(",", "")) for number in (size, cranes if kind == "ship" else 1, seed)]
    except ValueError:
        return {"error": "The size, the cranes and the seed must be whole numbers."}
    try:
        problem = generate(kind, numbers[0], cranes=numbers[1], seed=numbers[2])
    except InputError as error:
        return {"error": str(error)}
    return _draft(problem.name, instances.to_json(problem))
