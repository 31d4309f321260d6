"""Self-contained HTML files: styles, Plotly and data all inside."""

import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from pathlib import Path

from ..resources import ASSETS
from ..study.statistics import Analysis
from ..views import study
from ..views.study_figures import study_figures
from ..views.style import LIGHT
from .parts import html

PLOTLY_JS = Path(str(files("plotly") / "package_data" / "plotly.min.js"))


def standalone_page(title: str, body: str, data: str, scripts: Sequence[str]) -> str:
    """`data` is JSON, which the scripts find in the element with that id."""
    styles = "".join(path.read_text("utf-8") for path in sorted((ASSETS / "css").glob("*.css")))
    # With no '<' in it, users' text cannot end the element.
    inert = data.replace("<", "\\u003c")
    code = "".join(f"<script>{script}</script>" for script in (PLOTLY_JS.read_text("utf-8"), *scripts))
    return (
        '<!DOCTYPE html><html lang="en" data-theme="light"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>{escape(title)}</title><style>{styles}</style></head>"
        f'<body>{body}<script type="application/json" id="data">{inert}</script>{code}</body></html>'
    )


def study_report(analysis: Analysis) -> str:
    body = html(
        "report", analysis=analysis, conclusion=study.conclusion(analysis), table=study.table(analysis)
    ).content["html"]
    script = (ASSETS / "offline" / "report.js").read_text("utf-8")
    return standalone_page("mcts-viz study", body, json.dumps(study_figures(analysis, LIGHT)), [script])
