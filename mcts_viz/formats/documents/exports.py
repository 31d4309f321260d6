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
    whole = search.problem.decimals == 0 and search.problem.cost_type is np.int64
    for _, facts in graph.nodes(data=True):
        if "bound" in facts and not whole:
            facts["bound"] = float(facts["bound"])
    for *_, facts in (*graph.nodes(data=True), *graph.edges(data=True)):
        for name, fact in facts.items():
            if isinstance(fact, str):
                facts[name] = _NOT_IN_XML.sub(" ", fact)
    output = io.BytesIO()
    networkx.write_graphml_xml(graph, output)
    return output.getvalue().decode()


def trace_lines(search: Search, last: int) -> Iterator[str]:
    """A header, then each iteration's snapshot, from a search that has not started."""
    head = {"instance": search.problem.name, "settings": search.settings.model_dump(), "choices": search.choices}
    yield dump(stamp("trace") | head) + "\n"
    while not search.finished and search.iteration < last:
        yield dump(plain(search.step())) + "\n"


def plain(value: Any) -> Any:
    """Snapshots as nested dicts and lists."""
    if is_dataclass(value):
        entries = ((field, getattr(value, field.name)) for field in fields(value))
        # Fields that came after version 1 stand only where they are set, so that older runs keep their traces.
        return {field.name: plain(entry) for field, entry in entries if entry or "omit_if_none" not in field.metadata}
    if isinstance(value, LazyTuple | tuple):
        return [plain(entry) for entry in value] if value and is_dataclass(value[0]) else list(value)
    return value


def solution_csv(search: Search) -> str:
    problem, best = search.problem, search.best
    if best is None:
        raise InputError("There is no feasible solution yet.")
    return csv_text(storage_of(problem).solution_rows(best))


def python_lines(view: View, problem: Problem) -> str:
    """A script that repeats the run up to the view's position."""
    imported, made = _constructor(view, problem)
    fields = view.settings.model_dump(exclude_none=True)
    settings = "".join(f"    {name}={_as_python(value)},\n" for name, value in fields.items())
    extras = "".join(
        f", {name}={list(value)}" for name, value in (("choices", view.choices), ("clock", view.clock)) if value
    )
    lines = [
        *(["from runpy import run_path\n"] if "run_path(" in made + settings else []),
        f"from mcts_viz import {', '.join(sorted([imported, 'Search', 'Settings']))}\n",
        made,
        f"settings = Settings(\n{settings})",
        f"search = Search(problem, settings{extras})",
    ]
    if view.position:
        whole, phases = divmod(view.position - 1, PHASES)
        lines += [f"search.run(until={whole})", f"for _ in range({phases + 1}):\n    snapshot = search.step_phase()"]
    return "\n".join([*lines, "print(search.result)\n"])


def _as_python(setting: object) -> str:
    if isinstance(setting, Formula):
        return loading_expression(setting.source) if setting.source else setting.removesuffix("()")
    return repr(setting)


def _constructor(view: View, problem: Problem) -> Script:
    if view.instance.builtin:
        return Script("load", f"problem = load({view.instance.builtin!r})")
    is_short = problem.variables <= _MAX_INLINE_VARIABLES or view.instance.served
    script = storage_of(problem).script() if is_short else None
    return script or Script("load", "problem = load('run.json')  # the saved run, which holds the instance")
