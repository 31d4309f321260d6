"""mcts-viz export"""

import math
import re
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..files import check_writable, refuse_to_replace_input, replace_file
from ..formats.catalogue import catalogue
from ..formats.documents import links
from ..formats.reading.report import Hints
from ..formats.recognition import file_bytes
from ..limits import MAX_PAGE_ITERATIONS
from ..registry.kind import load_user_problem
from ..registry.warmup import begin_warming
from ..search.engine.codes import PHASES
from ..search.formula import Formula
from ..search.snapshot import Phase, iteration_at, position_of
from ..views.style import DARK, LIGHT
from ..web.explore.downloads import FileKind, download
from ..web.explore.session import Session
from ..web.kit.replay import MAX_ITERATIONS
from ..web.kit.slides import figure_of, picture_file
from ..web.state import InstanceMissing, ServerState
from . import shared
from .front.commands import Export
from .front.streams import say

_KINDS: dict[str, FileKind] = {
    ".html": "html",
    ".graphml": "graphml",
    ".jsonl": "trace",
    ".csv": "solution",
    ".py": "python",
    ".json": "run",
}
_PICTURES = (".svg", ".png", ".pdf")
_SHORT_BUDGET = 60  # iterations, for a replay whose instance asks for more than one can hold
# A whole address, or only its end: the format's number, a point, and the packed view.
_LINK = re.compile(r"(\S*#|#?)v\d+\.[\w%=-]*$")
# Asking the system about a name or path that is too long for it raises an error.
_LONGEST_NAME = 200
_TOO_LONG_FOR_A_PATH = 1000


class Stored(NamedTuple):
    """A link or a saved run, and the places where its data file may be."""

    view: links.View
    data_places: list[Path]


def export(flags: Export) -> None:
    _check(flags)
    session = _session(flags)
    try:
        begin_warming([session.problem])
    except InstanceMissing:
        raise InputError("This link's instance is too large to be inside it. Export its saved run instead.") from None
    session.confirm_saved_run()
    if flags.at is not None:
        phase = Phase(flags.phase) if flags.phase else Phase.BACKPROPAGATION
        session = _moved(session, flags.at, phase)
    content = _content(session, flags)
    if failure := session.replays[0].failure:
        raise InputError(failure)
    if isinstance(content, bytes):
        replace_file(flags.out, content)
    else:
        shared.write_file(flags.out, content)
    say(f"Wrote {flags.out}.")


def _check(flags: Export) -> None:
    """Refuse before any work what would fail after it."""
    endings = [*_KINDS, *_PICTURES]
    if flags.out.suffix not in endings:
        raise InputError(f"The ending of {flags.out} names no format. Use {', '.join(endings)}.")
    if flags.phase and flags.at is None:
        raise InputError("--phase needs --at, to say of which iteration.")
    check_writable(flags.out)
    inputs = [flags.source, flags.data]
    for target in (flags.reading.problem, flags.search.policy):
        if target:
            code_file, _, _ = target.rpartition(":")
            inputs.append(code_file)
    refuse_to_replace_input(flags.out, inputs)


def _session(flags: Export) -> Session:
    """What the explorer would have open for this source and these flags."""
    state = ServerState()
    stored = _stored(flags.source, state)
    if stored:
        view = stored.view
        _offer_own_problem(stored, flags, state)
    else:
        view = _fresh_view(flags.source, shared.hints_from(flags.reading), state)
        if flags.out.suffix == ".html" and view.settings.iterations > MAX_ITERATIONS:
            view = view.replace(settings=view.settings.replace(iterations=_SHORT_BUDGET))
    settings = shared.settings_from(flags.search, view.settings)
    if isinstance(settings.policy, Formula):
        state.served.formulas[str(settings.policy)] = settings.policy
    return Session(state, view.replace(settings=settings), math.inf)


def _content(session: Session, flags: Export) -> str | bytes:
    ending = flags.out.suffix
    if ending in _PICTURES:
        theme = DARK if flags.dark else LIGHT
        figure = figure_of(session, flags.figure, flags.width, flags.height, theme)
        return picture_file(figure, ending)
    _, content = download(session, _KINDS[ending])
    return content


def _moved(session: Session, iteration: int, phase: Phase) -> Session:
    furthest = position_of(min(iteration, MAX_PAGE_ITERATIONS), phase)
    moved = session.changed(position=furthest, level=None)
    if moved.position < position_of(iteration, phase):
        if failure := moved.replays[0].failure:
            raise InputError(failure)
        raise InputError(f"There is no iteration {iteration:,}: this run has {iteration_at(moved.position):,}.")
    return moved


def _offer_own_problem(stored: Stored, flags: Export, state: ServerState) -> None:
    """A run on a user's class only names its problem, so `--problem` must give the code."""
    name = stored.view.instance.served
    target = flags.reading.problem
    if not (name and target and shared.names_code(target)):
        return
    if flags.data:
        # The file may have been renamed, and the run asks for the old name.
        state.served.problems[name] = load_user_problem(target, flags.data)
    else:
        problem = load_user_problem(target, _data_file(name, stored.data_places))
        state.served.problems[problem.name] = problem


def _data_file(name: str, places: list[Path]) -> str | None:
    """A problem that was built from a file has that file's name."""
    for place in [*places, Path(name)]:
        if place.name == name and place.is_file():
            return str(place)
    return None


def _stored(source: str | None, state: ServerState) -> Stored | None:
    """None if the source is neither a link nor a saved run."""
    if not source:
        return None
    if _is_link(source):
        return Stored(links.decode(source), data_places=[])
    path = Path(source)
    if len(source) >= _TOO_LONG_FOR_A_PATH or not path.is_file():
        return None
    saved = links.as_saved_run(file_bytes(path))
    if not saved:
        return None
    view, instance_text = links.open_saved_run(saved)
    if instance_text:
        state.add(instance_text)
    as_recorded = path.parent / str(saved.get("data"))
    beside_the_run = path.parent / str(view.instance.served)
    return Stored(view, data_places=[as_recorded, beside_the_run])


def _is_link(source: str) -> bool:
    """A file's name, such as v1.json, can look like one."""
    if not _LINK.match(source):
        return False
    return len(source) > _LONGEST_NAME or not Path(source).exists()


def _fresh_view(source: str | None, hints: Hints, state: ServerState) -> links.View:
    """The whole run on an instance, set up as the explorer would."""
    has_hints = hints != Hints()
    if not has_hints and source is None:
        view = state.opening_view()
    elif not has_hints and source in catalogue() and not Path(source).exists():
        view = state.view_of(links.InstanceRef(builtin=source))
    else:
        problem, *others = shared.load_problems([source] if source else [], hints)
        if others:
            say(f"Note: {source} holds {len(others) + 1} instances. This is the first, {problem.name}.")
        view = state.view_of(state.take_in(problem))
    return view.replace(position=PHASES * MAX_PAGE_ITERATIONS)
