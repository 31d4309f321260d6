"""A run's results as files for other programs."""

import io
import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...registry.kind import storage_of
from ...registry.storage import Script
from ...search.engine.codes import PHASES
from ...search.formula import Formula
from ...search.problem import Problem
from ...search.search import Search
from ...search.settings import Settings
from ...search.snapshot import LazyTuple
from ...usercode import loading_expression
from ..spreadsheet import csv_text
from .links import View
from .stamps import dump, stamp

_MAX_INLINE_VARIABLES = 2_000
# XML has no way to write these, not even as character references.
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def graphml(search: Search) -> str:
    import networkx

    graph = search.graph(dropped_values=True)
    # One type per attribute: a double would round large whole numbers, and a long cannot hold decimals.
    are_bounds_whole = search.problem.decimals == 0 and search.problem.cost_type is np.int64
    for _, facts in graph.nodes(data=True):
        if "bound" in facts and not are_bounds_whole:
            facts["bound"] = float(facts["bound"])
        _make_fit_for_xml(facts)
    for _, _, facts in graph.edges(data=True):
        _make_fit_for_xml(facts)
    output = io.BytesIO()
    networkx.write_graphml_xml(graph, output)
    return output.getvalue().decode()


def _make_fit_for_xml(facts: dict[str, Any]) -> None:
    for name, fact in facts.items():
        if isinstance(fact, str):
            facts[name] = _NOT_IN_XML.sub(" ", fact)


def trace_lines(search: Search, last: int) -> Iterator[str]:
    """A header, then each iteration's snapshot, from a search that has not started."""
    head = {"instance": search.problem.name, "settings": search.settings.model_dump(), "choices": search.choices}
    yield dump(stamp("trace") | head) + "\n"
    while not search.finished and search.iteration < last:
        yield dump(plain(search.step())) + "\n"


def plain(value: Any) -> Any:
    """Snapshots as nested dicts and lists."""
    if is_dataclass(value):
        return _plain_fields(value)
    if not isinstance(value, LazyTuple | tuple):
        return value
    # A tuple's entries are all of one type, and a long one of numbers need not be looked through.
    if value and is_dataclass(value[0]):
        return [plain(entry) for entry in value]
    return list(value)


def _plain_fields(record: Any) -> dict[str, Any]:
    entries = {}
    for field in fields(record):
        entry = getattr(record, field.name)
        # Fields that came after version 1 stand only where they are set, so that older runs keep their traces.
        if "omit_if_none" in field.metadata and not entry:
            continue
        entries[field.name] = plain(entry)
    return entries


def solution_csv(search: Search) -> str:
    best = search.best
    if best is None:
        raise InputError("There is no feasible solution yet.")
    return csv_text(storage_of(search.problem).solution_rows(best))


def python_lines(view: View, problem: Problem) -> str:
    """A script that repeats the run up to the view's position."""
    imported, making_problem = _constructor(view, problem)
    making_settings = _settings_statement(view.settings)
    names = ", ".join(sorted([imported, "Search", "Settings"]))
    lines = []
    if "run_path(" in making_problem or "run_path(" in making_settings:
        lines.append("from runpy import run_path\n")
    lines.append(f"from mcts_viz import {names}\n")
    lines += [making_problem, making_settings, _search_statement(view)]
    if view.position:
        # The last iteration is stepped even if it is whole, so that the script has its snapshot.
        earlier_iterations = (view.position - 1) // PHASES
        phases = view.position - PHASES * earlier_iterations
        lines.append(f"search.run(until={earlier_iterations})")
        lines.append(f"for _ in range({phases}):")
        lines.append("    snapshot = search.step_phase()")
    lines.append("print(search.result)\n")
    return "\n".join(lines)


def _settings_statement(settings: Settings) -> str:
    lines = ["settings = Settings("]
    for name, value in settings.model_dump(exclude_none=True).items():
        lines.append(f"    {name}={_as_python(value)},")
    lines.append(")")
    return "\n".join(lines)


def _search_statement(view: View) -> str:
    arguments = ["problem", "settings"]
    if view.choices:
        arguments.append(f"choices={list(view.choices)}")
    if view.clock:
        arguments.append(f"clock={list(view.clock)}")
    return f"search = Search({', '.join(arguments)})"


def _as_python(setting: object) -> str:
    if not isinstance(setting, Formula):
        return repr(setting)
    if setting.source:
        return loading_expression(setting.source)
    return setting.removesuffix("()")  # a function with no file, as in a notebook, goes by its name


def _constructor(view: View, problem: Problem) -> Script:
    if view.instance.builtin:
        return Script("load", f"problem = load({view.instance.builtin!r})")
    if problem.variables <= _MAX_INLINE_VARIABLES or view.instance.served:
        script = storage_of(problem).script()
        if script:
            return script
    return Script("load", "problem = load('run.json')  # the saved run, which holds the instance")
