"""How a draft instance was read, and the controls to correct that."""

import base64
from dataclasses import dataclass, field, replace
from typing import Any, TypedDict

from dash import dcc, html

from ...errors import InputError
from ...formats.documents import links
from ...formats.documents.links import View
from ...formats.documents.stamps import Document
from ...formats.reading.headers import ROLES
from ...formats.reading.report import Assumption, Doubt, Hints, OpenQuestion, Reading
from ...formats.recognition import read
from ...formats.tables import pair_format, table_of
from ...quantities import counted, text
from ...search.problem import Problem
from ...search.snapshot import iteration_at
from ..state import Held, ServerState

HINTS = ("problem", "capacity", "cranes", "decimal", "first_line", "round", "sheet", "encoding")
_SAMPLE_ROWS = 4


class Draft(TypedDict, total=False):
    """A file's name and its bytes in base64, or why there are none."""

    name: str
    data: str
    error: str


@dataclass
class Preview:
    summary: Any = None
    roles: list[Any] = field(default_factory=list)
    pick: list[Any] = field(default_factory=list)
    answers: list[Any] = field(default_factory=list)
    found: list[str] = field(default_factory=list)  # the roles that the pickers start with
    ready: Held | None = None
    can_swap: bool = False


def draft_of(name: str, content: str) -> Draft:
    return {"name": name, "data": base64.b64encode(content.encode(errors="replace")).decode()}


def nothing_yet() -> html.P:
    return html.P("How your data is read will show here.", className="quiet")


def preview(
    state: ServerState,
    draft: Draft | None,
    hints: dict[str, str],
    roles: list[str],
    pick: int,
    answer: str | None = None,
) -> Preview:
    """`answer` is the meaning that the user has chosen, for a file that reads in several ways."""
    if not draft:
        return Preview(nothing_yet())
    reading = Reading(draft.get("name", ""))
    answers = []
    try:
        if "error" in draft:
            raise InputError(draft["error"])
        data = base64.b64decode(draft["data"])
        if saved := links.as_saved_run(data):
            return _saved_run(state, saved)
        given = {name: value.strip() for name, value in hints.items() if value and value.strip()}
        known = Hints(**given, columns=",".join(roles) or None)
        if doubt := read(data, known, reading).doubt:
            answers = [_answer_picker(doubt)]
            chosen = next((one for one in doubt.answers if one.meaning == answer), None)
            if chosen is None:
                reading.columns = [column._replace(role="ignore") for column in reading.columns]
                return _unready(reading, f"{doubt.cause} Which is it?", "question-box", answers)
            reading = Reading(reading.name)
            read(data, replace(known, **{chosen.hint: chosen.value}), reading)
    except OpenQuestion as question:
        return _unready(reading, question.question, "question-box", answers)
    except InputError as error:
        return _unready(reading, str(error), "alarm-box", answers)
    return _readable(state, reading, pick, answers)


def _readable(state: ServerState, reading: Reading, pick: int, answers: list[Any]) -> Preview:
    """`pick` is the one to open, if the file has several instances."""
    problem = reading.problems[min(pick, len(reading.problems) - 1)]
    content = links.instance_text(problem)
    summary = [
        html.P(
            [
                html.B(f"{problem.kind.capitalize()}: {problem.size_label()}."),
                f" Read {reading.name} as {reading.layout}.",
            ]
        ),
        html.Ul([html.Li(_worded_for_page(note)) for note in reading.notes], className="notes"),
        _sample(problem),
    ]
    view = state.view_of(state.add(content, problem))
    return Preview(
        summary,
        roles=_role_pickers(reading),
        pick=_instance_picker(reading),
        answers=answers,
        found=[column.role for column in reading.columns],
        ready=_ready(view, content),
        can_swap=table_of(problem) is pair_format() and bool(reading.columns) and not answers,
    )


def _unready(reading: Reading, message: str, box: str, answers: list[Any]) -> Preview:
    if reading.name:
        message = f"{reading.name}: {message}"
    summary = html.P(message, className=box)
    return Preview(summary, _role_pickers(reading), answers=answers, found=[column.role for column in reading.columns])


def _answer_picker(doubt: Doubt) -> dcc.RadioItems:
    meanings = [answer.meaning for answer in doubt.answers]
    options = [{"label": meaning.capitalize(), "value": meaning} for meaning in sorted(meanings)]
    return dcc.RadioItems(options, None, id={"answer": len(options)})


def _worded_for_page(note: str) -> str:
    return note.on_page if isinstance(note, Assumption) else note


def _ready(view: View, content: str | None) -> Held:
    fingerprint = view.instance.fingerprint
    return {"link": links.encode(view), "fingerprint": fingerprint, "text": content if fingerprint else None}


def _saved_run(state: ServerState, document: Document) -> Preview:
    view, content = links.open_saved_run(document)
    if content:
        state.add(content)
    # Starting the run checks it, but would call users' code in a request's thread.
    problem = state.problem(view.instance) if view.instance.served else state.search(view).problem
    summary = html.P(
        [
            html.B("A saved run"),
            f" on {problem.name} ({problem.size_label()}), at iteration {iteration_at(view.position):,}.",
        ]
    )
    return Preview([summary, _sample(problem)], ready=_ready(view, content))


def _role_pickers(reading: Reading) -> list[Any]:
    return [
        html.Label(
            [
                html.Span(column.title),
                html.Span(f"{column.examples}, …", className="examples"),
                dcc.Dropdown(
                    list(ROLES),
                    column.role,
                    id={"role": index, "found": column.role},
                    clearable=False,
                    searchable=False,
                    maxHeight=330,
                ),
            ],
            className="field role",
        )
        for index, column in enumerate(reading.columns)
    ]


def _instance_picker(reading: Reading) -> list[Any]:
    if len(reading.problems) < 2:
        return []
    options = [{"label": problem.name, "value": index} for index, problem in enumerate(reading.problems)]
    return [
        html.Label(
            [
                html.Span(f"One of {counted(len(options), 'instance')}"),
                dcc.Dropdown(options, 0, id={"pick": 0}, clearable=False),
            ],
            className="field",
        )
    ]


def _sample(problem: Problem) -> html.Table | None:
    table = table_of(problem)
    if table is None:
        return None
    items = table.items(problem)
    rows = []
    for row in range(min(_SAMPLE_ROWS, problem.variables)):
        unnamed = str(row) if table.is_ordered else f"{table.noun} {row}"
        label = html.Th(items.labels[row] if items.labels else unnamed, scope="row")
        rows.append(html.Tr([label, *(html.Td(text(column[row])) for column in items.amounts)]))
    if problem.variables > _SAMPLE_ROWS:
        rows.append(html.Tr(html.Th(f"and {problem.variables - _SAMPLE_ROWS:,} more", className="quiet")))
    titles = [html.Th(title, scope="col") for title in (table.noun, *table.amounts)]
    return html.Table([html.Thead(html.Tr(titles)), html.Tbody(rows)])
