"""The pages' skeletons. Frames fill the elements that have an id."""

import json
from typing import Any
from urllib.parse import quote

from dash import html

from ..lessons.prose import glossary
from ..search.snapshot import Phase
from ..views.code import listing
from ..views.code.running import CALLS
from .explore.code_parts import section_ids

PAGES = {"explore": "", "compare": "compare", "study": "study", "lessons": "lessons"}

_KEYS = (
    ("→", "Next phase, also by Page Down"),
    ("←", "Back one phase, also by Page Up"),
    ("Shift →", "Next iteration"),
    ("Shift ←", "Previous iteration"),
    ("Space", "Play or pause"),
    ("Home", "To the start"),
    ("End", "To the end"),
    ("I", "Inspect the current node"),
    ("Esc", "Close a menu, the inspector or an enlarged figure, or stop presenting"),
    ("?", "This help"),
)
_SPEEDS = (
    ("slow", "Slow"),
    ("normal", "Normal"),
    ("fast", "Fast"),
    ("iterations", "By iteration"),
    ("leaps", "By 20 iterations"),
)
_DOWNLOADS = (
    ("graphml", "Tree as GraphML"),
    ("trace", "Trace so far as JSON Lines"),
    ("solution", "Best solution as CSV"),
    ("python", "Python lines that repeat this run"),
    ("html", "Offline replay as HTML"),
    ("run", "Saved run, with its instance"),
    ("instance-csv", "Instance as CSV"),
    ("instance-json", "Instance as JSON"),
)


def attributes(**values: str) -> dict[str, Any]:
    """HTML attributes whose names hold a hyphen."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def button(label: Any, element: str, title: str, *, kind: str = "", **action: Any) -> html.Button:
    """With `action`, a button that steps the view. Without, the script knows it by its id."""
    extra = attributes(data_action=json.dumps(action)) if action else {}
    is_a_symbol = isinstance(label, str) and len(label) <= 2
    if is_a_symbol:  # which tells a screen reader nothing
        extra |= attributes(aria_label=title)
    return html.Button(label, id=element, title=title, className=kind, **extra)


def field(label: str, control: Any, **settings: Any) -> html.Label:
    return html.Label([html.Span(label), control], className="field", **settings)


def _menu(label: str, element: str, content: Any, kind: str = "") -> html.Details:
    return html.Details(
        [html.Summary(label), html.Div(content, id=element, className="popover")],
        id=f"{element}-menu",
        className=f"menu {kind}",
    )


def _figure(element: str, label: str) -> html.Div:
    return html.Div(id=element, className="figure", role="figure", **attributes(aria_label=label))


def _enlarge(what: str) -> html.Button:
    """It enlarges the nearest element around it that has the class `enlargeable`."""
    label = f"Enlarge {what}"
    return html.Button("⤢", title=label, className="enlarge", **attributes(aria_label=label, aria_pressed="false"))


def enlargeable(what: str, content: list[Any], kind: str) -> html.Section:
    return html.Section([*content, _enlarge(what)], className=f"enlargeable {kind}")


def _share(label: str, kind: str = "") -> html.Button:
    return button(label, "share", "The link holds exactly this view", kind=kind)


def _picture_row(element: str, name: str) -> html.Div:
    row: list[Any] = [html.Span(name)]
    for suffix in ("svg", "png"):
        label = suffix.upper()
        row.append(
            html.Button(label, **attributes(data_picture=f"{element} {suffix}", aria_label=f"{name} as {label}"))
        )
    return html.Div(row, className="picture-row")


def _export_menu(page: str) -> html.Details:
    if page == "compare":
        figures = {"tree": "Tree A", "tree-b": "Tree B", "solution": "Solution A", "solution-b": "Solution B"}
    else:
        figures = {"tree": "Tree", "solution": "Solution"}
    figures["timeline"] = "Curve"
    pictures = [_picture_row(element, name) for element, name in figures.items()]
    files = [html.Button(label, className="row", **attributes(data_download=kind)) for kind, label in _DOWNLOADS]
    return _menu("Share", "export", [_share("Copy a link to this view", kind="row"), *pictures, *files])


def header(page: str, home: str) -> html.Header:
    links = []
    for name, path in PAGES.items():
        marks = attributes(data_page=name)
        if name == page:
            marks |= attributes(aria_current="page")
        links.append(html.A(name.capitalize(), href=home + path, **marks))
    tools: list[Any] = []
    if page in ("explore", "compare"):
        tools += [
            html.Div(id="instance-picker"),
            button("Your own…", "open-instance", "Upload, paste, edit or generate an instance"),
        ]
    if page != "study":
        tools.append(_menu("Settings", "settings", None))
        tools.append(_share("Share") if page == "lessons" else _export_menu(page))
    if page == "explore":
        tools.append(button("Present", "present", "Only the tree, solution, sentence and switches, in large type"))
    tools += [
        button("◐", "theme", "Switch between light and dark", kind="icon"),
        button("?", "open-help", "Help and keys", kind="icon"),
    ]
    return html.Header(
        [html.H1("mcts-viz"), html.Nav(links, **attributes(aria_label="Pages")), html.Div(tools, className="tools")]
    )


def _help() -> html.Dialog:
    keys = []
    for key, meaning in _KEYS:
        keys += [html.Dt(html.Kbd(key)), html.Dd(meaning)]
    terms = []
    for term in sorted(glossary(), key=str.lower):
        terms += [html.Dt(term), html.Dd(glossary()[term])]
    advice = (
        "Click any node to inspect it, and a blue +number to unfold it. Drag to pan, scroll to zoom. "
        "The address always holds exactly what you see."
    )
    credit = (
        "The algorithm is by Jooken, Leyman, Wauters and De Causmaecker, "
        "Computers & Operations Research 150 (2023) 106070."
    )
    return html.Dialog(
        [
            html.H2("Help"),
            html.Dl(keys, className="keys"),
            html.P(advice),
            html.Details([html.Summary("Glossary"), html.Dl(terms, className="glossary")]),
            html.P(credit, className="quiet"),
            button("Close", "close-help", "Close the help"),
        ],
        id="help",
        **attributes(aria_label="Help"),
    )


def overlays() -> list[Any]:
    """What shows above a page at times: the help, a message, and the progress of a long run."""
    return [
        _help(),
        html.Div(id="message", role="alert"),
        html.Div(
            [
                html.Span(id="progress-text"),
                html.Progress(id="progress-bar"),
                button("Stop", "stop", "Stop where the run has got to"),
            ],
            id="progress",
            role="status",
        ),
    ]


def _status() -> html.Div:
    phases = html.Ol(
        [html.Li(phase.capitalize(), className=str(phase)) for phase in Phase],
        id="phases",
        **attributes(aria_label="Phases"),
    )
    return html.Div([phases, html.Span(id="position"), html.Span(id="standing")], className="status")


def _why(*more: Any) -> html.Section:
    live = html.Div(id="narration", tabIndex=0, **attributes(aria_live="polite", aria_atomic="true"))
    return html.Section([html.H2(id="phase"), live, *more], className="panel why")


def _transport(*more: Any) -> html.Div:
    speed = html.Select([html.Option(label, value=value) for value, label in _SPEEDS], id="speed")
    others = [
        button("Reset", "reset", "Back to the start, without your choices", kind="goes-back closes", do="reset"),
        button("To the end", "run-to-end", "Run to the end (End)", kind="goes-on closes", do="end"),
        html.Label(["Speed of play", speed]),
        *more,
    ]
    return html.Div(
        [
            button("‹ Back", "step-back", "Back one phase (←)", kind="goes-back", do="back"),
            button("Step ›", "step-phase", "Next phase (→)", kind="primary goes-on", do="phase"),
            button("Iteration »", "step-iteration", "Finish an iteration (Shift →)", kind="goes-on", do="iteration"),
            button("Play", "play", "Play or pause (Space)", kind="goes-on playing-control"),
            _menu("More", "travel", others, "upward playing-control"),
        ],
        id="steps",
    )


def _timeline() -> html.Section:
    content = [_figure("timeline", "Best solution so far, by iteration"), html.Div(id="scrubber")]
    return enlargeable("the timeline", content, "timeline")


def _code() -> html.Section:
    # The file is in the link itself, so that an offline page can give it too.
    address = f"data:text/x-python;charset=utf-8,{quote(listing.source())}"
    head = [
        html.H2(listing.FILE_NAME),
        html.Span("The whole algorithm, to copy and run", className="quiet"),
        html.A("Download", id="download-code", href=address, download=listing.FILE_NAME),
    ]
    sections = [html.Div(id=element) for element in section_ids()]
    lines = html.Div(sections, id="listing", tabIndex=0, role="region", **attributes(aria_label="The code"))
    # The loop is far from the running line, so its calls are repeated above the listing. The styles mark the phase's.
    calls = [html.Li(call.replace("self.", ""), className=str(phase)) for phase, call in CALLS.items()]
    loop = html.Div([html.Span("repeat"), html.Ol(calls)], id="loop")
    return html.Section(
        [html.Div(head, className="code-head"), loop, lines, html.P(id="code-note")], id="code", className="panel"
    )


def _stage(*over_the_tree: Any, code: html.Section | None = None) -> html.Main:
    foot = html.Div([html.Div(id=name) for name in ("legend", "overview", "tree-tools")], className="tree-foot")
    tree = [_figure("tree", "The search tree"), *over_the_tree, foot]
    problem = [html.Div(id="problem-tools"), html.Div(id="scene"), _figure("solution", "The current solution")]
    details = html.Div(id="details", tabIndex=0, role="region", **attributes(aria_label="The numbers behind it"))
    return html.Main(
        [
            html.Aside(id="aside", className="panel", tabIndex=0),
            code,
            enlargeable("the tree", tree, "panel tree-panel"),
            _why(),
            html.Div([enlargeable("the solution", problem, "panel solution-panel"), details], className="beside"),
        ],
        className="stage",
    )


def _single_run(stage: html.Main) -> list[Any]:
    footer = [_transport(html.Div(id="jumps")), html.Div(id="switches"), _timeline()]
    return [_status(), stage, html.Footer(footer, className="panel")]


def explore(home: str) -> list[Any]:
    what = " finds good solutions by trying many quick ones, and looking further where those went well."
    next_steps = [
        "Press ",
        html.B("Step"),
        " to watch it. New to this? ",
        html.A("Start with the lessons", href=f"{home}lessons"),
        ".",
    ]
    introduction = [html.B("Monte Carlo tree search"), what]
    welcome = html.Div([html.P(introduction), html.P(next_steps)], id="welcome")
    return _single_run(_stage(welcome, code=_code()))


def lessons(home: str) -> list[Any]:
    return [html.Div(id="lesson-list"), *_single_run(_stage())]


def compare(home: str) -> list[Any]:
    sides = [
        enlargeable(
            f"side {name}",
            [
                html.Div(id=f"side{suffix}", className="side-head"),
                _figure(f"tree{suffix}", f"Tree {name}"),
                _figure(f"solution{suffix}", f"Solution {name}"),
            ],
            "panel side",
        )
        for suffix, name in (("", "A"), ("-b", "B"))
    ]
    difference = button(
        "Jump to the first difference",
        "first-difference",
        "Go to where the two runs part",
        kind="primary",
        do="first_difference",
    )
    return [
        _status(),
        html.Main([*sides, _why(difference, html.Div(id="counts"))], className="pair"),
        html.Footer([_transport(html.Div(id="jumps")), _timeline()], className="panel"),
    ]


def offline(title: str) -> html.Div:
    footer = html.Footer([_transport(), _timeline()], className="panel")
    return html.Div(
        [html.Header(html.H1(title)), _status(), _stage(code=_code()), footer], id="page", className="offline"
    )


def static_lessons() -> html.Div:
    head = html.Header(
        [html.H1("mcts-viz"), html.Div(button("?", "open-help", "Glossary and keys", kind="icon"), className="tools")]
    )
    return html.Div(
        [head, *lessons(""), *overlays()], id="page", className="lessons static", **attributes(data_page="lessons")
    )


BODIES = {"explore": explore, "compare": compare, "lessons": lessons}
