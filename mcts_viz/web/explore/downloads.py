"""The files that a view can be exported as, from the page and from the command line."""

import math
import re
import time
from typing import Literal

from ...errors import InputError
from ...formats.documents import exports, instances, links
from ...formats.documents.witness import outcome_digest
from ...search.engine.codes import PHASES
from ...search.replay import Pending
from ...search.snapshot import iteration_at
from ..kit.replay import offline_page
from .session import Session

FileKind = Literal["html", "graphml", "trace", "solution", "python", "run", "instance-json", "instance-csv"]
SUFFIXES: dict[FileKind, str] = {
    "html": ".html",
    "graphml": ".graphml",
    "trace": ".jsonl",
    "solution": "-solution.csv",
    "python": ".py",
    "run": "-run.json",
    "instance-json": ".json",
    "instance-csv": ".csv",
}
# For a page. The command line has no deadline, and no such limits.
_MOST_NODES = 200_000
_MOST_BYTES = 64 * 2**20
_LONGEST_STEM = 60


def download(session: Session, kind: FileKind) -> tuple[str, str]:
    """A file's name and content. The tree, trace and solution are as far as the view's position."""
    return file_stem(session.problem.name) + SUFFIXES[kind], _content(session, kind)


def file_stem(name: str) -> str:
    without_suffix = re.sub(r"\.\w{1,5}$", "", name)
    hyphenated = re.sub(r"[^\w-]+", "-", without_suffix).strip("-")
    return hyphenated[:_LONGEST_STEM] or "instance"


def _is_for_a_page(session: Session) -> bool:
    return session.deadline < math.inf


def _content(session: Session, kind: FileKind) -> str:
    problem = session.problem
    view = session.view.replace(position=session.position)
    match kind:
        case "html":
            return offline_page(session)
        case "graphml":
            if session.moment.tree.size > _MOST_NODES and _is_for_a_page(session):
                raise Pending(reached=0, wanted=0)
            return exports.graphml(session.moment.search)
        case "trace":
            return _trace(session)
        case "solution":
            return exports.solution_csv(session.moment.search)
        case "python":
            return exports.python_lines(view.replace(settings=session.state.served.completed(view.settings)), problem)
        case "run":
            return links.saved_run(view.witnessed(outcome_digest(session.moment.search)), problem)
        case "instance-json":
            return instances.to_json(problem)
        case "instance-csv":
            return instances.to_csv(problem)


def _trace(session: Session) -> str:
    if session.position == 0:
        raise InputError("There is no trace yet. Take a step, or run to the end.")
    lines = []
    size = 0
    for line in exports.trace_lines(session.state.search(session.view), iteration_at(session.position)):
        lines.append(line)
        size += len(line)
        is_too_large = size > _MOST_BYTES and _is_for_a_page(session)
        if is_too_large or time.monotonic() > session.deadline:
            raise Pending(len(lines), session.position // PHASES)
    return "".join(lines)
