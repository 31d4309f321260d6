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
from .preview import HINTS, Draft, Preview, draft_of, nothing_yet, preview

_MODES = {"upload": "Upload", "paste": "Paste", "table": "Edit as a table", "generate": "Generate"}
_ROLES = {"role": ALL, "found": ALL}
# After one of these the data is read anew, and what the user chose for the old reading is dropped.
_NEW_READING = ("draft", "hint-problem", "hint-sheet", "hint-encoding")
_BYTE_ORDER_MARK = "\ufeff"  # tells spreadsheets that the text is UTF-8
_EXAMPLE = "name,profit,weight\ntent,19,10\nstove,19,6\nmap,12,3\ncapacity: 15"


def _choice(element: str, options: dict[str, str], value: str) -> dcc.Dropdown:
    return dcc.Dropdown(
        [{"label": label, "value": key} for key, label in options.items()],
        value,
        id=element,
        clearable=False,
        searchable=False,
    )


def _upload_pane() -> list[Any]:
    dropzone = html.Button("Drop a file here, or click to choose one", className="dropzone")
    megabytes = MAX_FILE_BYTES // 2**20
    what_opens = (
        "CSV, TSV, xlsx, ods or JSON with columns such as name, profit and weight, or with bay times. "
        "Named lists, the usual benchmark layouts and saved runs open too. "
        f"A file may have up to {megabytes} MB."
    )
    return [dcc.Upload(dropzone, id="upload", max_size=MAX_FILE_BYTES), html.P(what_opens, className="quiet")]


def _paste_pane() -> list[Any]:
    text = dcc.Textarea(id="paste", placeholder=_EXAMPLE, spellCheck=False)
    return [field("Paste from a spreadsheet or a file", text)]


def _table_pane() -> list[Any]:
    buttons = [html.Button("Add a row", id="add-row"), html.Button("Remove the ticked rows", id="remove-rows")]
    return [html.Div(id="grid-holder"), html.Div(buttons, className="button-row")]


def _generate_pane() -> list[Any]:
    kinds = {name: generator.label for name, generator in generators().items()}
    numbers = [
        field("Bays or items", dcc.Input(id="generator-size", value="12", inputMode="numeric")),
        field("Cranes, for a ship", dcc.Input(id="generator-cranes", value="3", inputMode="numeric")),
        field("Seed", dcc.Input(id="generator-seed", value="1", inputMode="numeric")),
    ]
    return [field("Kind", _choice("generator", kinds, next(iter(kinds)))), html.Div(numbers, className="field-row")]


def _source_side() -> html.Div:
    """Where the data comes from."""
    panes = {"upload": _upload_pane(), "paste": _paste_pane(), "table": _table_pane(), "generate": _generate_pane()}
    side = [dcc.RadioItems(_MODES, "upload", id="instance-mode", inline=True, className="tabs")]
    for mode, content in panes.items():
        side.append(html.Div(content, id=f"pane-{mode}", hidden=mode != "upload", className="pane"))
    return html.Div(side)


def _reading_side() -> html.Div:
    """How the data was read, and the controls to correct that."""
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
        html.Div(nothing_yet(), id="preview", role="status"),
        html.Div(id="answer-holder"),
        html.Button(f"Swap {listed(pair_format().amounts)}", id="swap-roles", hidden=True),
        html.Div(id="pick-holder"),
        html.Div(id="column-roles", className="field-row"),
        html.Div(corrections, className="field-row corrections"),
    ]
    return html.Div(result)


def layout() -> html.Div:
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
            html.Div([_source_side(), _reading_side()], className="dialog-body"),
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
        hidden = [other != mode for other in _MODES]
        return (*hidden, grid)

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
            draft = _uploaded(filename, upload) if upload else None
        elif mode == "paste":
            draft = draft_of("pasted text", pasted) if pasted and pasted.strip() else None
        elif mode == "generate":
            draft = _generated(kind, size, cranes, seed)
        # Answers about one file say nothing of the next.
        is_new = ctx.triggered_id in ("instance-mode", "upload")
        hints = ["" if is_new else no_update for _ in HINTS]
        return (draft, *hints)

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
        typed_hints = dict(zip(HINTS, hints, strict=True))
        if any(trigger in _NEW_READING for trigger in ctx.triggered_prop_ids.values()):
            shown = preview(state, draft, typed_hints, roles=[], pick=0)
            return _outputs(shown)

        _, role_pickers, _, answer_pickers, *_ = ctx.inputs_list
        # Roles that the user has left alone stay open, or assumptions with their notes.
        found = [picker["id"]["found"] for picker in role_pickers]
        named = roles if roles != found and set(roles) != {"ignore"} else []
        pick = picks[0] if picks else 0
        answer = answers[0] if answers else None
        shown = preview(state, draft, typed_hints, named, pick, answer)

        # Selectors that still fit stay as they are, with the user's answers in them.
        answer_changes_roles = bool(shown.answers) and not named and shown.found != found
        return _outputs(
            shown,
            keeps_roles=len(shown.roles) == len(roles) and not answer_changes_roles,
            keeps_pick=len(shown.pick) == len(picks),
            keeps_answers=[picker.id for picker in shown.answers] == [picker["id"] for picker in answer_pickers],
        )

    @app.callback(
        Output(_ROLES, "value"), Input("swap-roles", "n_clicks"), State(_ROLES, "value"), prevent_initial_call=True
    )
    def swap_roles(clicks: int, roles: list[str]) -> list[str]:
        one, other = pair_format().amounts
        swapped = {one: other, other: one}
        return [swapped.get(role, role) for role in roles]

    @app.callback(
        Output("instance-download", "data"),
        Input("download-csv", "n_clicks"),
        Input("download-json", "n_clicks"),
        State("ready", "data"),
        prevent_initial_call=True,
    )
    def download(csv_clicks: int, json_clicks: int, ready: Held) -> dict[str, str]:
        problem = state.problem_held(ready)
        stem = file_stem(problem.name)
        if ctx.triggered_id == "download-csv" and table_of(problem):
            return {"content": _BYTE_ORDER_MARK + instances.to_csv(problem), "filename": f"{stem}.csv"}
        return {"content": instances.to_json(problem), "filename": f"{stem}.json"}

    app.clientside_callback(
        ClientsideFunction("instance", "openInstance"),
        Input("use-instance", "n_clicks"),
        State("ready", "data"),
        prevent_initial_call=True,
    )


def _outputs(
    shown: Preview, *, keeps_roles: bool = False, keeps_pick: bool = False, keeps_answers: bool = False
) -> tuple[Any, ...]:
    """Those of `show_preview`, in their order."""
    is_unready = shown.ready is None
    return (
        shown.summary,
        no_update if keeps_roles else shown.roles,
        no_update if keeps_pick else shown.pick,
        no_update if keeps_answers else shown.answers,
        shown.ready,
        not shown.can_swap,  # hides that button
        is_unready,  # disables "Open it"
        is_unready,  # and "Download CSV"
        is_unready,  # and "Download JSON"
    )


def _uploaded(filename: str, data_address: str) -> Draft:
    """The browser sends a file as its type, a comma, and its bytes in base64."""
    _, _, data = data_address.partition(",")
    return {"name": filename, "data": data}


def _typed_number(typed: str) -> int:
    return int(str(typed).replace(",", ""))


def _generated(kind: str, typed_size: str, typed_cranes: str, typed_seed: str) -> Draft:
    takes_cranes = kind in generators() and generators()[kind].takes_cranes
    try:
        size = _typed_number(typed_size)
        cranes = _typed_number(typed_cranes) if takes_cranes else 1
        seed = _typed_number(typed_seed)
    except ValueError:
        return {"error": "The size, the cranes and the seed must be whole numbers."}
    try:
        problem = generate(kind, size, cranes=cranes, seed=seed)
    except InputError as error:
        return {"error": str(error)}
    return draft_of(problem.name, instances.to_json(problem))
