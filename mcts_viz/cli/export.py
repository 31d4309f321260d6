"""mcts-viz export"""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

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
from . import shared
from .options import SearchFlags, reading_flags, with_flags

if TYPE_CHECKING:
    from ..web.explore.downloads import FileKind
    from ..web.explore.session import Session
    from ..web.state import ServerState

_KINDS: dict[str, "FileKind"] = {
    ".html": "html",
    ".graphml": "graphml",
    ".jsonl": "trace",
    ".csv": "solution",
    ".py": "python",
    ".json": "run",
}
_PICTURES = (".svg", ".png", ".pdf")
_SHORT_BUDGET = 60


def _picture(metavar: str, text: str, **limits: Any) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="Pictures", **limits)


@with_flags(flags=SearchFlags, hints=reading_flags)
def export(
    flags: SearchFlags,
    hints: Hints,
    source: Annotated[
        str | None,
        Argument(
            metavar="SOURCE", help="An instance file, a built-in name, a saved run or a link.", show_default=False
        ),
    ] = None,
    out: Annotated[
        Path,
        Option(
            "--out",
            "--output",
            "-o",
            metavar="FILE",
            help="Its ending picks the format: .html, .graphml, .jsonl, .csv, .py, .json, .svg, .png or .pdf.",
        ),
    ] = Path("replay.html"),
    data: Annotated[
        str | None, Option(metavar="FILE", help="The data file of a saved run or link, if it has moved.")
    ] = None,
    at: Annotated[
        int | None, Option(metavar="ITERATION", min=0, help="By default a link's own position, or the run's end.")
    ] = None,
    phase: Annotated[Phase | None, Option(help="Of that iteration; by default its last.", show_default=False)] = None,
    figure: Annotated[
        str, _picture("NAME", "tree, solution, other-chart, timeline, or tree-b or solution-b of Compare.")
    ] = "tree",
    width: Annotated[int | None, _picture("PIXELS", "By default, a size for a slide.", min=200, max=5_000)] = None,
    height: Annotated[int | None, _picture("PIXELS", "The same.", min=160, max=5_000)] = None,
    dark: Annotated[bool, Option("--dark", help="For dark slides.", rich_help_panel="Pictures")] = False,
) -> None:
    """Write one offline HTML file that replays a short run; or a picture, tree, trace, solution, script or run."""
    from ..web.explore.downloads import download
    from ..web.explore.session import Session
    from ..web.kit.replay import MAX_ITERATIONS
    from ..web.kit.slides import figure_of, picture_file
    from ..web.state import InstanceMissing, ServerState

    if out.suffix not in (*_KINDS, *_PICTURES):
        raise InputError(f"The ending of {out} names no format. Use {', '.join([*_KINDS, *_PICTURES])}.")
    if phase and at is None:
        raise InputError("--phase needs --at, to say of which iteration.")
    check_writable(out)
    own_files = [target.rpartition(":")[0] for target in (hints.problem, flags.policy) if target]
    refuse_to_replace_input(out, [source, data, *own_files])
    state = ServerState()
    view, pointed_to = _stored_view(source, state)
    if view and view.instance.served and hints.problem and shared.is_own_class(hints.problem):
        name = view.instance.served
        own = load_user_problem(hints.problem, data or _data_file(name, pointed_to))
        state.served.problems[name if data else own.name] = own
    if view is None:
        view = _fresh_view(source, hints, state)
        if out.suffix == ".html" and view.settings.iterations > MAX_ITERATIONS:
            view = view.replace(settings=view.settings.replace(iterations=_SHORT_BUDGET))
    settings = flags.applied_to(view.settings)
    if isinstance(settings.policy, Formula):
        state.served.formulas[str(settings.policy)] = settings.policy

    session = Session(state, view.replace(settings=settings), math.inf)
    try:
        begin_warming([session.problem])
    except InstanceMissing:
        raise InputError("This link's instance is too large to be inside it. Export its saved run instead.") from None
    session.confirm_saved_run()
    if at is not None:
        session = _moved(session, at, phase or Phase.BACKPROPAGATION)
    if out.suffix in _PICTURES:
        content: str | bytes = picture_file(
            figure_of(session, figure, width, height, DARK if dark else LIGHT), out.suffix
        )
    else:
        content = download(session, _KINDS[out.suffix])[1]
    if failure := session.replays[0].failure:
        raise InputError(failure)
    replace_file(out, content) if isinstance(content, bytes) else shared.write_file(out, content)
    shared.say(f"Wrote {out}.")


def _moved(session: "Session", iteration: int, phase: Phase) -> "Session":
    moved = session.changed(position=position_of(min(iteration, MAX_PAGE_ITERATIONS), phase), level=None)
    if moved.position < position_of(iteration, phase):
        raise InputError(
            moved.replays[0].failure
            or f"There is no iteration {iteration:,}: this run has {iteration_at(moved.position):,}."
        )
    return moved


def _data_file(name: str, pointed_to: list[Path]) -> str | None:
    """A problem that was built from a file has that file's name."""
    places = [*pointed_to, Path(name)]
    return next((str(place) for place in places if place.name == name and place.is_file()), None)


def _stored_view(source: str | None, state: "ServerState") -> tuple[links.View | None, list[Path]]:
    """With the places where a saved run's data file may be."""
    if source and re.match(r"(\S*#|#?)v\d+\.[\w%=-]*$", source) and (len(source) > 200 or not Path(source).exists()):
        return links.decode(source), []
    if (
        source
        and len(source) < 1000
        and Path(source).is_file()
        and (saved := links.as_saved_run(file_bytes(Path(source))))
    ):
        view, content = links.open_saved_run(saved)
        if content:
            state.add(content)
        return view, [Path(source).parent / str(place) for place in (saved.get("data"), view.instance.served)]
    return None, []


def _fresh_view(source: str | None, hints: Hints, state: "ServerState") -> links.View:
    """The whole run on an instance, set up as the explorer would."""
    if hints == Hints() and (source is None or (source in catalogue() and not Path(source).exists())):
        view = state.view_of(links.InstanceRef(builtin=source)) if source else state.opening_view()
    else:
        problem, *others = shared.load_problems([source] if source else [], hints)
        if others:
            shared.say(f"Note: {source} holds {len(others) + 1} instances. This is the first, {problem.name}.")
        view = state.view_of(state.take_in(problem))
    return view.replace(position=PHASES * MAX_PAGE_ITERATIONS)
