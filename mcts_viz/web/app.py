"""Putting the Dash app together."""

import mimetypes
from collections.abc import Sequence
from pathlib import Path

import flask
import plotly
from dash import Dash, Input, Output, dcc, html

from ..lessons.scenes import load_lessons
from ..limits import MAX_FILE_BYTES
from ..registry.served import Served
from ..resources import ASSETS
from ..search.formula import Formula
from ..search.problem import Problem
from . import shell
from .compression import compress_replies
from .explore import api
from .instance import dialog as instance_dialog
from .standalone import PLOTLY_JS
from .state import ServerState
from .study import page as study_page

_YEAR = 365 * 24 * 3600
_INDEX = """<!DOCTYPE html>
<html lang="en"><head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON">{%css%}</head>
<body>{%app_entry%}<div hidden>{%config%}{%scripts%}{%renderer%}</div></body></html>"""


def create_app(
    *,
    prefix: str = "/",
    problems: Sequence[Problem] = (),
    formulas: Sequence[Formula] = (),
    lessons: Path | None = None,
) -> Dash:
    """`problems` and `formulas` are users' own code. Nothing that a browser sends can add any."""
    served = Served(problems, formulas)
    return app_of(ServerState(served, load_lessons(lessons, served)), prefix)


def app_of(state: ServerState, prefix: str = "/") -> Dash:
    home = f"/{prefix.strip('/')}/".replace("//", "/")
    plotly_url = f"{home}_api/plotly-{plotly.__version__}.js"
    app = Dash(
        __name__,
        title="mcts-viz",
        update_title=None,
        url_base_pathname=home,
        assets_folder=str(ASSETS),
        assets_path_ignore=["js"],
        external_scripts=[plotly_url, {"src": f"{home}assets/js/main.js", "type": "module"}],
        index_string=_INDEX.replace("ICON", f"{home}assets/icon.svg"),
        suppress_callback_exceptions=True,
    )
    # Modules run once the document is read, and Dash's callbacks must find their functions.
    app.renderer = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'
    mimetypes.add_type("text/javascript", ".js")  # Windows may say otherwise, and browsers then refuse a module
    # An upload grows by a third as base64, and an edited table travels with it.
    app.server.config["MAX_CONTENT_LENGTH"] = 4 * MAX_FILE_BYTES
    compress_replies(app.server)
    app.server.register_blueprint(api.blueprint(state), url_prefix=f"{home}_api")
    app.server.add_url_rule(plotly_url, "plotly", lambda: flask.send_file(PLOTLY_JS, max_age=_YEAR))
    app.layout = html.Div([dcc.Location(id="location"), html.Div(id="content")])

    @app.callback(Output("content", "children"), Input("location", "pathname"))
    def route(pathname: str | None) -> html.Div:
        path = (pathname or "").removeprefix(home).strip("/")
        page = path if path in shell.PAGES else "explore"
        body = study_page.layout(state) if page == "study" else shell.BODIES[page](home)
        parts = [shell.header(page, home), *body]
        if page in ("explore", "compare"):
            parts.append(instance_dialog.layout())
        parts += [*shell.overlays(), dcc.Store(id="current")]
        return html.Div(parts, id="page", className=page, **shell.attributes(data_page=page, data_home=home))

    instance_dialog.register(app, state)
    study_page.register(app, state)
    return app
