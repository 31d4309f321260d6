"""The dialog for a user's own instance: upload, paste, edit or generate, then check how it was read."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update

from ...errors import InputError
from ...formats.documents import instances
from ...formats.recognition import TOO_LARGE
from ...formats.tables import pair_format, table_formats, table_of
from ...limits import MAX_FILE_BYTES
from ...quantities import listed
from ...registry.generators import generate, generators
from ..explore.downloads import file_stem
from ..shell import attributes, button, field
from ..state import Held, ServerState
from . import editor
from .preview import HINTS, Draft, draft_of, preview

_MODES = {"upload": "Upload", "paste": "Paste", "table": "Edit as a table", "generate": "Generate"}
_ROLES = {"role": ALL, "found": ALL}
_EXAMPLE = "name,profit,weight\ntent,19,10\nstove,19,6\nmap,12,3\ncapacity: 15"


def _choice(element: str, options: dict[str, str], value: str) -> dcc.Dropdown:
    return dcc.Dropdown(
        [{"label": label, "value": key} for key, label in options.items()],
        value,
        id=element,
        clearable=False,
        searchable=False,
    )


def layout() -> html.Div:
    panes = {
        "upload": [
            dcc.Upload(
                html.Button("Drop a file here, or click to choose one", className="dropzone"),
                id="upload",
                max_size=MAX_FILE_BYTES,
            ),
            html.P(
                (
                    "CSV, TSV, xlsx, ods or JSON with columns such as name, profit and weight, or with bay times. "
                    "Named lists, the usual benchmark layouts and saved runs open too. "
                    f"A file may have up to {MAX_FILE_BYTES >> 20} MB."
                ),
                className="quiet",
            ),
        ],
        "paste": [
            field(
                "Paste from a spreadsheet or a file", dcc.Textarea(id="paste", placeholder=_EXAMPLE, spellCheck=False)
            )
        ],
        "table": [
            html.Div(id="grid-holder"),
            html.Div(
                [html.Button("Add a row", id="add-row"), html.Button("Remove the ticked rows", id="remove-rows")],
                className="button-row",
            ),
        ],
        "generate": [
            field(
                "Kind",
                _choice("generator", {name: one.label for name, one in generators().items()}, next(iter(generators()))),
            ),
            html.Div(
                [
                    field(label, dcc.Input(id=f"generator-{name}", value=value, inputMode="numeric"))
                    for name, label, value in (
                        ("size", "Bays or items", "12"),
                        ("cranes", "Cranes, for a ship", "3"),
                        ("seed", "Seed", "1"),
                    )
                ],
                className="field-row",
            ),
        ],
    }
    source = [
        dcc.RadioItems(_MODES, "upload", id="instance-mode", inline=True, className="tabs"),
        *(
            html.Div(content, id=f"pane-{mode}", hidden=mode != "upload", className="pane")
            for mode, content in panes.items()
        ),
    ]
    corrections = [
        field(
            "Problem",
            _choice("hint-problem", {"": "As it looks"} | {name: name.capitalize() for name in table_formats()}, ""),
        ),
        field("Capacity", dcc.Input(id="hint-capacity", value="", placeholder="from the data")),
        field("Cranes", dcc.Input(id="hint-cranes", value="", placeholder="from the data")),
        field("Decimal mark", _choice("hint-decimal", {"": "As it looks", "point": "Point", "comma": "Comma"}, "")),
        field("First line", _choice("hint-first_line", {"": "As it looks", "header": "Header", "item": "Item"}, "")),
        field("Decimals to keep", dcc.Input(id="hint-round", value="", placeholder="all", inputMode="numeric")),
        field("Sheet", dcc.Input(id="hint-sheet", value="", placeholder="the only one", debounce=True)),
        field("Encoding", dcc.Input(id="hint-encoding", value="", placeholder="as it looks", debounce=True)),
    ]
    result = [
        html.Div(id="preview", role="status"),
        html.Div(id="answer-holder"),
        html.Button(f"Swap {listed(pair_format().amounts)}", id="swap-roles", hidden=True),
        html.Div(id="pick-holder"),
        html.Div(id="column-roles", className="field-row"),
        html.Div(corrections, className="field-row corrections"),
    ]
    finish = [
        html.Button("Download CSV", id="download-csv", disabled=True),
        html.Button("Download JSON", id="download-json", disabled=True),
        html.Button("Open it", id="use-instance", className="primary", disabled=True),
    ]
    box = html.Div(
        [
            html.Div(
                [html.H2("Your own instance"), button("✕", "close-instance", "Close", kind="quiet-button")],
                className="dialog-head",
            ),
            html.Div([html.Div(source), html.Div(result)], className="dialog-body"),
            html.Div(finish, className="button-row end"),
            dcc.Store(id="oversized"),
            dcc.Store(id="draft"),
            dcc.Store(id="ready"),
            dcc.Download(id="instance-download"),
        ],
        className="dialog",
        role="dialog",
        tabIndex=-1,
        **attributes(aria_modal="true", aria_label="Your own instance"),
    )
    return html.Div(box, id="instance-dialog")


def register(app: Dash, state: ServerState) -> None:
    editor.register(app)
    app.clientside_callback(
        ClientsideFunction("instance", "watchUploadSize"), Output("oversized", "data"), Input("upload", "max_size")
    )

    @app.callback(
        *(Output(f"pane-{mode}", "hidden") for mode in _MODES),
        Output("grid-holder", "children"),
        Input("instance-mode", "value"),
        State("ready", "data"),
        State("current", "data"),
        prevent_initial_call=True,
    )
    def switch_mode(mode: str, ready: Held | None, current: Held | None) -> tuple[Any, ...]:
        grid: Any = None
        if mode == "table":
            try:
                grid = editor.layout(state.problem_held(ready or current))
            except InputError as error:
                grid = html.P(str(error), className="alarm")
        return (*(mode != other for other in _MODES), grid)

    @app.callback(
        Output("draft", "data"),
        *(Output(f"hint-{name}", "value") for name in HINTS),
        Input("instance-mode", "value"),
        Input("upload", "contents"),
        Input("paste", "value"),
        Input("generator", "value"),
        *(Input(f"generator-{name}", "value") for name in ("size", "cranes", "seed")),
        Input("oversized", "data"),
        State("upload", "filename"),
        prevent_initial_call=True,
    )
    def take_source(
        mode: str,
        upload: str | None,
        pasted: str | None,
        kind: str,
        size: str,
        cranes: str,
        seed: str,
        oversized: str | None,
        filename: str,
    ) -> tuple[Any, ...]:
        draft: Any = no_update
        if mode == "upload" and oversized:
            draft = {"name": oversized, "error": TOO_LARGE}
        elif mode == "upload":
            draft = upload and {"name": filename, "data": upload.partition(",")[2]}
        elif mode == "paste":
            draft = draft_of("pasted text", pasted) if pasted and pasted.strip() else None
        elif mode == "generate":
            draft = _generated(kind, size, cranes, seed)
        # Answers about one file say nothing of the next.
        is_new = ctx.triggered_id in ("instance-mode", "upload")
        return (draft, *["" if is_new else no_update] * len(HINTS))

    @app.callback(
        Output("preview", "children"),
        Output("column-roles", "children"),
        Output("pick-holder", "children"),
        Output("answer-holder", "children"),
        Output("ready", "data"),
        Output("swap-roles", "hidden"),
        *(Output(element, "disabled") for element in ("use-instance", "download-csv", "download-json")),
        Input("draft", "data"),
        Input(_ROLES, "value"),
        Input({"pick": ALL}, "value"),
        Input({"answer": ALL}, "value"),
        *(Input(f"hint-{name}", "value") for name in HINTS),
        prevent_initial_call=True,
    )
    def show_preview(
        draft: Draft | None, roles: list[str], picks: list[int], answers: list[str | None], *hints: str
    ) -> tuple[Any, ...]:
        triggers = ctx.triggered_prop_ids.values()
        afresh = any(trigger in ("draft", "hint-problem", "hint-sheet", "hint-encoding") for trigger in triggers)
        # Roles that the user has left alone stay open, or assumptions with their notes.
        found = [picker["id"]["found"] for picker in ctx.inputs_list[1]]
        named = roles if not afresh and roles != found and set(roles) != {"ignore"} else []
        pick = picks[0] if picks and not afresh else 0
        answer = answers[0] if answers and not afresh else None
        shown = preview(state, draft, dict(zip(HINTS, hints, strict=True)), named, pick, answer)
        # Selectors that still fit stay as they are, with the user's answers in them.
        roles_fit = len(shown.roles) == len(roles) and (bool(named) or not shown.answers or shown.found == found)
        answers_fit = [picker.id for picker in shown.answers] == [picker["id"] for picker in ctx.inputs_list[3]]
        fitting = ((shown.roles, roles_fit), (shown.pick, len(shown.pick) == len(picks)), (shown.answers, answers_fit))
        selectors = (no_update if fits and not afresh else new for new, fits in fitting)
        return (shown.summary, *selectors, shown.ready, not shown.can_swap, *[shown.ready is None] * 3)

    @app.callback(
        Output(_ROLES, "value"), Input("swap-roles", "n_clicks"), State(_ROLES, "value"), prevent_initial_call=True
    )
    def swap_roles(clicks: int, roles: list[str]) -> list[str]:
        one, other = pair_format().amounts
        return [{one: other, other: one}.get(role, role) for role in roles]

    @app.callback(
        Output("instance-download", "data"),
        Input("download-csv", "n_clicks"),
        Input("download-json", "n_clicks"),
        State("ready", "data"),
        prevent_initial_call=True,
    )
    def download(csv_clicks: int, json_clicks: int, ready: Held) -> dict[str, str]:
        problem = state.problem_held(ready)
        as_csv = ctx.triggered_id == "download-csv" and table_of(problem)
        content = "\ufeff" + instances.to_csv(problem) if as_csv else instances.to_json(problem)
        return {"content": content, "filename": file_stem(problem.name) + (".csv" if as_csv else ".json")}

    app.clientside_callback(
        ClientsideFunction("instance", "openInstance"),
        Input("use-instance", "n_clicks"),
        State("ready", "data"),
        prevent_initial_call=True,
    )


def _generated(kind: str, size: str, cranes: str, seed: str) -> Draft:
    takes_cranes = kind in generators() and generators()[kind].takes_cranes
    try:
        numbers = [int(str(number).replace(",", "")) for number in (size, cranes if takes_cranes else 1, seed)]
    except ValueError:
        return {"error": "The size, the cranes and the seed must be whole numbers."}
    try:
        problem = generate(kind, numbers[0], cranes=numbers[1], seed=numbers[2])
    except InputError as error:
        return {"error": str(error)}
    return draft_of(problem.name, instances.to_json(problem))
