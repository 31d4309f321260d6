"""The Study page: its form, and the callbacks that run and show a study."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypedDict, TypeVar

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update

from ...errors import InputError
from ...formats.catalogue import catalogue
from ...registry.baselines import all_methods
from ...search.engine.policies import OPTIMISATION_POLICIES
from ...search.engine.switches import Group, switches_in
from ...search.settings import current_presets
from ...studies.plan import make_variants
from ...studies.runs import HEADER
from ...studies.statistics import Analysis
from ...views.study import summary as study
from ...views.study.figures import TITLES, study_figures
from ...views.style import THEMES, Figure
from ..shell import enlargeable, field
from ..standalone import study_report
from ..state import InstanceMissing, ServerState
from ..work_queue import patiently
from .running import CURRENT, Fields, Form, PageStudy

_CHARTS = TITLES | {"distribution": "Every run. Click one to open it in Explore"}
_KEPT = {"persistence": True, "persistence_type": "session"}
Made = TypeVar("Made")


class SliceRequest(TypedDict):
    """For the runs after the first `done`. The reply repeats `job` and `attempt`, so that the browser can place it."""

    job: int
    attempt: int
    form: Form
    done: int


class Shown(NamedTuple):
    """What a finished study changes on the page, in the order of that callback's outputs."""

    conclusion: Any = no_update
    hides_results: Any = no_update
    disables_csv: Any = no_update
    disables_report: Any = no_update
    table: Any = no_update
    figures: Any = no_update


class Finished(TypedDict):
    form: Form
    rows: str  # CSV


def _variant_options() -> list[dict[str, str]]:
    labels = {"all": "The paper's 16", "extras": "Tuned, and without each extra"}
    for preset in current_presets():
        labels[preset] = preset
    for variant in make_variants(["all"]):
        labels[variant.name] = study.label(variant)
    for name, switch in switches_in(Group.EXTRAS).items():
        labels[f"paper+{name}"] = f"paper with {switch.label.lower()}"
        labels[f"tuned-{name}"] = f"tuned without {switch.label.lower()}"
    for name, switch in switches_in(Group.SHELVED).items():
        labels[f"tuned+{name}"] = f"tuned with {switch.label.lower()}"
    for name, switch in switches_in(Group.RULES).items():
        if current_presets()["paper"][name]:
            labels[f"paper-{name}"] = f"paper without {switch.label.lower()}"
        else:
            labels[f"paper+{name}"] = f"paper with {switch.label.lower()}"
    return [{"label": label, "value": value} for value, label in labels.items()]


def layout(state: ServerState) -> list[Any]:
    form = html.Aside([*_questions(state), *_controls()], className="panel study-form")
    results = html.Div(_result_panels(), className="study-main")
    stores = [
        dcc.Store(id=f"study-{name}")
        for name in ("request", "reply", "finished", "link", "table-html", "figures", "theme")
    ]
    return [html.Main([form, results], className="study-stage"), *stores, dcc.Download(id="study-download")]


def _questions(state: ServerState) -> list[Any]:
    instances = [{"label": "The one open in Explore", "value": CURRENT}]
    for name, entry in catalogue().items():
        if not entry.problem.is_game:
            instances.append({"label": entry.label, "value": name})
    # A user's own problem runs as Python, so it starts with a smaller budget.
    first_instance = CURRENT if state.served.problems else "container-ship"
    first_budget = "200" if state.served.problems else "2000"
    policies = [*OPTIMISATION_POLICIES, *state.served.formulas]
    return [
        field("Instances", dcc.Dropdown(instances, [first_instance], id="study-instances", multi=True, **_KEPT)),
        field(
            "Variants (the first is tested against the rest)",
            dcc.Dropdown(_variant_options(), ["all"], id="study-variants", multi=True, **_KEPT),
        ),
        html.Fieldset(
            [
                html.Legend("Selection policies. With none ticked, each variant has its own"),
                dcc.Checklist(policies, [], id="study-policies", inline=True, **_KEPT),
            ]
        ),
        field("Beam widths, such as 1, 10, 100", dcc.Input(id="study-widths", value="10", **_KEPT)),
        field("Budgets, in iterations", dcc.Input(id="study-budgets", value=first_budget, **_KEPT)),
        field("Seeds for each", dcc.Input(id="study-seeds", value="10", inputMode="numeric", **_KEPT)),
        html.Fieldset(
            [
                html.Legend("Baselines: other solvers. EBP and SPA split a ship into blocks"),
                dcc.Checklist(all_methods(), ["greedy", "ebp"], id="study-baselines", inline=True, **_KEPT),
            ]
        ),
    ]


def _controls() -> list[Any]:
    running = [
        html.Button("Run the study", id="study-run", className="primary"),
        html.Button("Cancel", id="study-cancel", disabled=True),
    ]
    downloads = [
        html.Button("Runs as CSV", id="study-csv", disabled=True),
        html.Button("Report as HTML", id="study-report", disabled=True),
    ]
    return [
        html.Div(running, className="button-row"),
        html.Progress(id="study-progress", value="0", max="1", **{"aria-label": "Progress"}),
        html.P(id="study-status", role="status"),
        html.Div(downloads, className="button-row"),
    ]


def _result_panels() -> list[Any]:
    introduction = (
        "One run is an anecdote. A study repeats each variant over many seeds, "
        "and tests which differences are more than luck. Press Run the study."
    )
    table = html.Section(html.Div(id="study-table"), className="panel table-panel")
    panels = [_chart("convergence"), _chart("distribution"), table, _chart("effects")]
    return [
        html.P(introduction, id="study-conclusion", className="panel", **{"aria-live": "polite"}),
        html.Div(panels, id="study-results", hidden=True),
    ]


def _chart(name: str) -> html.Section:
    graph = dcc.Graph(id=f"study-{name}", config={"displayModeBar": False}, responsive=True)
    return enlargeable("this chart", [html.H2(_CHARTS[name]), graph], f"panel chart {name}")


def register(app: Dash, state: ServerState) -> None:
    def in_browser(name: str, *dependencies: Any) -> None:
        app.clientside_callback(ClientsideFunction("study", name), *dependencies, prevent_initial_call=True)

    in_browser(
        "start", Input("study-run", "n_clicks"), *(State(f"study-{name}", "value") for name in Fields.__annotations__)
    )
    in_browser("cancel", Input("study-cancel", "n_clicks"))
    in_browser("receive", Input("study-reply", "data"))
    in_browser("open", Input("study-link", "data"))
    in_browser("showTable", Input("study-table-html", "data"))
    in_browser(
        "showFigures",
        *(Output(f"study-{name}", "figure") for name in _CHARTS),
        Input("study-figures", "data"),
        Input("study-theme", "data"),
    )

    @app.callback(Output("study-reply", "data"), Input("study-request", "data"), prevent_initial_call=True)
    def work(request: SliceRequest) -> dict[str, object]:
        reply: dict[str, object] = {"job": request["job"], "from": request["done"], "attempt": request["attempt"]}
        try:
            job = PageStudy(state, request["form"])
            worked = job.work(request["done"])
        except InstanceMissing as missing:
            return reply | {"missing": missing.fingerprint}
        except InputError as error:
            return reply | {"message": str(error)}
        return reply | worked | {"total": len(job.plan)}

    @app.callback(
        Output("study-conclusion", "children"),
        Output("study-results", "hidden"),
        Output("study-csv", "disabled"),
        Output("study-report", "disabled"),
        Output("study-table-html", "data"),
        Output("study-figures", "data"),
        Input("study-finished", "data"),
    )
    def show(finished: Finished | None) -> Shown:
        if not finished:
            return Shown()
        try:
            conclusion, table, figures = _from_analysis(state, finished, _results)
        except InstanceMissing:
            message = "This browser no longer holds that study's large instance. Open its file in Explore first."
        except InputError as error:
            message = str(error)
        else:
            return Shown(
                conclusion, hides_results=False, disables_csv=False, disables_report=False, table=table, figures=figures
            )
        return Shown(message, hides_results=True, disables_csv=True, disables_report=True)

    @app.callback(
        Output("study-link", "data"),
        Input("study-distribution", "clickData"),
        State("study-finished", "data"),
        prevent_initial_call=True,
    )
    def open_run(click: dict[str, Any] | None, finished: Finished) -> Any:
        if not click:
            return no_update
        run = click["points"][0].get("customdata")
        if not run:  # a baseline, which has no tree to show
            return no_update
        instance, variant, seed = run
        return PageStudy(state, finished["form"]).link_to(instance, variant, seed)

    @app.callback(
        Output("study-download", "data"),
        Input("study-csv", "n_clicks"),
        Input("study-report", "n_clicks"),
        State("study-finished", "data"),
        prevent_initial_call=True,
    )
    def download(csv_clicks: int, report_clicks: int, finished: Finished) -> dict[str, str]:
        if ctx.triggered_id == "study-csv":
            return {"content": HEADER + finished["rows"], "filename": "runs.csv"}
        return {"content": _from_analysis(state, finished, study_report), "filename": "report.html"}


def _from_analysis(state: ServerState, finished: Finished, make: Callable[[Analysis], Made]) -> Made:
    job = PageStudy(state, finished["form"])
    rows = finished["rows"]
    key = (job.key, rows, make)
    return patiently(lambda: state.export_queue.result(key, lambda queued: make(job.analysis(rows))), math.inf)


def _results(analysis: Analysis) -> tuple[str, str, dict[str, list[Figure]]]:
    """The figures come in every theme, so that the browser changes theme without the server."""
    conclusion = study.conclusion(analysis)
    if len(analysis.runs) < len(analysis.plan):
        conclusion = f"From {len(analysis.runs):,} of {len(analysis.plan):,} runs: {conclusion}"
    figures = {}
    for theme_name, theme in THEMES.items():
        drawn = study_figures(analysis, theme, lambda run: None if run.seed is None else list(run.key))
        figures[theme_name] = [drawn[name] for name in _CHARTS]
    return conclusion, study.table(analysis), figures
