"""The private routes behind the pages, above all the next frame.

Stepping bypasses Dash's callbacks, which may drop or overtake a request. Here the browser keeps one
request in flight, queues clicks behind it, and repeats it until some server answers.
"""

import contextlib
import json
import math
import time
from collections.abc import Callable, Hashable
from functools import partial
from typing import Annotated, Literal, TypedDict, TypeVar

import flask
from pydantic import BaseModel, Field, JsonValue, ValidationError

from ...errors import InputError
from ...formats.documents import links
from ...limits import MAX_PAGE_ITERATIONS
from ...search.replay import Pending
from ...views.style import THEMES, Size
from ..state import Drawing, InstanceMissing, ServerState, run_key
from ..watch import HeldUp, holding
from ..work_queue import Job, Lane, Unfinished, patiently
from .actions.action import UNKNOWN_REQUEST, Action, parse_action
from .downloads import FileKind, download
from .frames import Screen, compare_frame, explore_frame
from .lesson_frame import lessons_frame
from .session import Session

# Work that needs more search than this goes to the queue.
_LIGHT_SECONDS = 0.04
_DOWNLOAD_SECONDS = 20.0
_FRAMES = {"explore": explore_frame, "compare": compare_frame, "lessons": lessons_frame}
Pixels = Annotated[int, Field(ge=0, le=20_000)]
Value = TypeVar("Value")


class _Request(BaseModel):
    link: str = ""
    instance: str | None = None  # sent only after the server has asked for it


class FrameRequest(_Request):
    page: Literal["explore", "compare", "lessons"] = "explore"
    actions: list[dict[str, JsonValue]] = Field(default=[], max_length=200)
    survey: bool = False
    theme: Literal["light", "dark"] = "light"
    sizes: dict[str, tuple[Pixels, Pixels]] = {}
    have: dict[str, int] = {}  # checksums of the parts on screen


class FrameReply(TypedDict, total=False):
    """The parts that changed are added to this. assets/js/types.d.ts has the browser's side."""

    done: int  # how many of the actions the browser may forget
    link: str
    message: str
    broken: bool  # the link cannot be shown
    missing: str  # the fingerprint of an instance that the browser must send
    pending: dict[str, int | str]
    surveying: bool


class DownloadRequest(_Request):
    kind: FileKind


def blueprint(state: ServerState) -> flask.Blueprint:
    routes = flask.Blueprint("api", __name__)

    @routes.post("/frame")
    def frame() -> flask.Response:
        request = FrameRequest.model_validate_json(flask.request.get_data())
        return flask.Response(_next_frame(state, request), mimetype="application/json")

    @routes.post("/download")
    def file() -> dict[str, object]:
        request = DownloadRequest.model_validate_json(flask.request.get_data())
        try:
            export = partial(_export, state, _view(state, request), request.kind)
            key = (request.link, request.kind)
            name, content = patiently(lambda: state.export_queue.result(key, export), math.inf)
        except Unfinished as job:
            return {"pending": job.progress()}
        except InstanceMissing as missing:
            return {"missing": missing.fingerprint}
        except InputError as error:
            return {"message": str(error)}
        return {"name": name, "content": content}

    @routes.post("/instance")
    def instance() -> dict[str, str | None]:
        """The fingerprint of a link's instance, if the link does not hold it."""
        link = _Request.model_validate_json(flask.request.get_data()).link
        try:
            return {"fingerprint": links.decode(link).instance.fingerprint}
        except InputError:
            return {}

    @routes.errorhandler(ValidationError)
    def malformed(error: ValidationError) -> tuple[dict[str, str], int]:
        return {"message": UNKNOWN_REQUEST}, 400

    return routes


def _view(state: ServerState, request: _Request) -> links.View:
    if request.instance is not None:
        state.add(request.instance)
    view = links.decode(request.link) if request.link else state.opening_view()
    state.problem(view.instance)
    return view


def _export(state: ServerState, view: links.View, kind: FileKind, job: Job) -> tuple[str, str]:
    session = Session(state, view, time.monotonic() + _DOWNLOAD_SECONDS)
    try:
        return download(session, kind)
    except HeldUp:
        raise
    except Pending:
        raise InputError("That is too much for a page. Copy the link and use mcts-viz export.") from None
    finally:
        session.release()


def _next_frame(state: ServerState, request: FrameRequest) -> str:
    """Apply the actions in order, and draw the view that results."""
    reply: FrameReply = {"done": 0}
    parts: dict[str, tuple[int, str]] = {}
    try:
        session = Session(state, _view(state, request), math.inf, request.page == "compare")
        if request.page != "lessons" and session.view.lesson:
            session = session.changed(lesson=None, answer=None, missed=None, shows_bounds=True)
        for action in request.actions:
            try:
                view = patiently(partial(_view_after, session, parse_action(action)))
                reply["link"], session = links.encode(view), session.showing(view)
            except InputError as error:
                reply["message"] = str(error)
            reply["done"] += 1
        draw = _surveyed_drawing if request.survey else _drawing
        parts, reply["surveying"] = draw(session, request)
    except Unfinished as job:
        reply["pending"] = job.progress()
    except InstanceMissing as missing:
        reply["missing"] = missing.fingerprint
    except InputError as error:
        reply["message"] = str(error)
        # What a survey meets lies ahead of the view, which can stay on screen.
        reply["broken"] = not request.survey
    # As JSON members, so that each part is serialised only once.
    changed = (
        f'"{element}": {part[:-1]}, "checksum": {checksum}}}'
        for element, (checksum, part) in parts.items()
        if request.have.get(element) != checksum
    )
    return f'{json.dumps(reply)[:-1]}, "parts": {{{", ".join(changed)}}}}}'


def _carry_out(session: Session, name: Hashable, work: Callable[[Session], Value], *, urgent: bool = True) -> Value:
    """At once if the work proves light, else in the queue, where all who ask the same of this view share it."""
    state, key = session.state, (session.view, session.paired, name)
    if urgent and key not in state.run_queue:
        with state.throttle.step(), contextlib.suppress(Pending):
            deadline = time.monotonic() + _LIGHT_SECONDS
            return _attempt(work, Session(state, session.view, deadline, session.paired, light=True))
    return state.run_queue.result(key, _in_turns(session, work))


def _in_turns(session: Session, work: Callable[[Session], Value]) -> Callable[[Job], Value]:
    # Not the session itself, which would keep its runs in memory while the job waits in line.
    state, view, paired = session.state, session.view, session.paired
    return lambda job: _attempt(work, Session(state, view, job.deadline, paired, kept=job.kept))


def _attempt(work: Callable[[Session], Value], session: Session) -> Value:
    try:
        return work(session)
    finally:
        session.release()


def _view_after(session: Session, action: Action) -> links.View:
    return _carry_out(session, repr(action), action.perform)


def _drawing(session: Session, request: FrameRequest, stage: Hashable = None) -> Drawing:
    """Everyone with this view and screen gets the same one. `stage` tells apart those of a growing timeline."""
    sizes = {name: Size(*size) for name, size in request.sizes.items() if size[0] >= 100 and size[1] >= 60}
    name = (request.page, request.theme, frozenset(sizes.items()), stage)

    def draw(session: Session) -> Drawing:
        # Running comes first, so that a run which is stuck further on holds up no picture of its start.
        _ = session.position
        with holding(("drawing", *map(run_key, session.sides))):
            frame = _FRAMES[request.page](session, Screen(THEMES[request.theme], sizes))
        parts = {element: (part.checksum, part.json) for element, part in frame.items()}
        return Drawing(parts, "tree" in frame and not all(replay.is_complete for replay in session.replays))

    key = (session.view, name, *(bool(replay and replay.is_complete) for replay in session.known_replays()))
    return patiently(lambda: session.state.frames.get(key, lambda: _carry_out(session, name, draw, urgent=not stage)))


def _surveyed_drawing(session: Session, request: FrameRequest) -> Drawing:
    """Run further ahead, for the timeline. Nobody waits for that, so it is never reported as pending."""
    replays = session.known_replays()
    before = [replay.surveyed if replay else 0 for replay in replays]
    # A run that was evicted and made anew needs a new survey.
    key = ("survey", *map(run_key, session.sides), *map(id, replays))
    with contextlib.suppress(Unfinished):
        patiently(lambda: session.state.run_queue.result(key, _in_turns(session, _survey), Lane.BACKGROUND))
    replays = session.known_replays()
    after = [replay.surveyed if replay else 0 for replay in replays]
    if after != before or all(replay and replay.is_complete for replay in replays):
        with contextlib.suppress(Unfinished):
            return _drawing(session, request, tuple(after))
    return Drawing({}, surveying=True)


def _survey(session: Session) -> None:
    for replay in sorted(session.replays, key=lambda replay: replay.surveyed):
        replay.survey(MAX_PAGE_ITERATIONS, session.deadline)
