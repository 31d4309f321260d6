"""Self-contained HTML files: styles, Plotly and data all inside."""

import json
import re
from html import escape
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

from ..resources import ASSETS
from ..studies.statistics import Analysis
from ..views.study import summary as study
from ..views.study.figures import TITLES, study_figures
from ..views.style import LIGHT
from .parts import markup

PLOTLY_JS = Path(str(files("plotly") / "package_data" / "plotly.min.js"))
# The folder and the file name in a relative import.
_IMPORT = re.compile(r'(?<=from )"(\.[\w./]*/)(\w+\.js)"')


def standalone_page(title: str, body: str, data: str, module: str, *, has_plotly_beside: bool = False) -> str:
    """`data` is JSON, which the `module` of assets/js finds in the element with that id."""
    styles = "".join(path.read_text("utf-8") for path in sorted((ASSETS / "css").glob("*.css")))
    # With no '<' in it, users' text cannot end the element.
    inert = data.replace("<", "\\u003c")
    if has_plotly_beside:
        plotly = f'<script src="{PLOTLY_JS.name}"></script>'
    else:
        plotly = f"<script>{PLOTLY_JS.read_text('utf-8')}</script>"
    import_map = json.dumps({"imports": _inlined(ASSETS / "js" / module)})
    code = (
        f"{plotly}"
        f'<script type="importmap">{import_map}</script>'
        f'<script type="module">import "{Path(module).name}";</script>'
    )
    return (
        '<!DOCTYPE html><html lang="en" data-theme="light"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>{escape(title)}</title><style>{styles}</style></head>"
        f'<body>{body}<script type="application/json" id="data">{inert}</script>{code}</body></html>'
    )


def _inlined(module: Path) -> dict[str, str]:
    """This module and all that it imports, as data addresses by file name."""
    source = module.read_text("utf-8")
    by_name = _IMPORT.sub(r'"\2"', source)
    modules = {module.name: f"data:text/javascript;charset=utf-8,{quote(by_name)}"}
    for folder, name in _IMPORT.findall(source):
        modules |= _inlined(module.parent / folder / name)
    return modules


def study_report(analysis: Analysis) -> str:
    body = markup(
        "report", analysis=analysis, conclusion=study.conclusion(analysis), table=study.table(analysis), titles=TITLES
    )
    figures = json.dumps(study_figures(analysis, LIGHT))
    return standalone_page("mcts-viz study", body, figures, "offline/report.js")
