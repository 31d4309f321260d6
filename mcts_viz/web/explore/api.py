"""The private routes behind the pages, above all the next frame.

Stepping bypasses Dash's callbacks, which may drop or overtake a request. Here the browser keeps one
request in flight, queues clicks behind it, and repeats it until some server answers.
"""

import contextlib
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
from ...search.replay import Pending, Replay
from ...views.style import THEMES, Size
from ..parts import Screen, SentPart, json_members, json_object
from ..state import Drawing, InstanceMissing, ServerState, run_key
from ..watch import HeldUp, holding
from ..work_queue import Job, Lane, Unfinished, patiently
from .actions.action import UNKNOWN_REQUEST, Action, parse_action
from .compare_frame import compare_frame
from .downloads import FileKind, download
from .frames import explore_frame
from .lesson_frame import lessons_frame
from .session import Session

# Work that needs more search than this goes to the queue.
_LIGHT_SECONDS = 0.04
_DOWNLOAD_SECONDS = 20.0
# The browser also measures figures that are hidden or squeezed. Those are drawn at their usual size.
_SMALLEST_FIGURE = Size(width=100, height=60)
_FRAMES = {"explore": explore_frame, "compare": compare_frame, "lessons": lessons_frame}
Pixels = Annotated[int, Field(ge=0, le=20_000)]
Value = TypeVar("Value")


class _Request(BaseModel):
    link: str = ""
    instance: str | None = None  # sent only after the server has asked for it


class FrameRequest(_Request):
    page: Literal["explore", "compare", "lessons"] = "explore"
    actions: list[dict[str, JsonValue]] = Field(default=[], max_length=200)
    survey: bool = False  # run further ahead of the view, so that the timeline grows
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
    state.problem(view.instance)  # raises InstanceMissing if the browser has to send it first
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
    parts: dict[str, SentPart] = {}
    try:
        session = _session_for(state, request)
        for action in request.actions:
            try:
                view = patiently(partial(_view_after, session, parse_action(action)))
                reply["link"] = links.encode(view)
                session = session.showing(view)
            except InputError as error:
                reply["message"] = str(error)
            reply["done"] += 1
        drawing = _surveyed_drawing(session, request) if request.survey else _drawing(session, request)
        parts = drawing.parts
        reply["surveying"] = drawing.surveying
    except Unfinished as job:
        reply["pending"] = job.progress()
    except InstanceMissing as missing:
        reply["missing"] = missing.fingerprint
    except InputError as error:
        reply["message"] = str(error)
        # What a survey meets lies ahead of the view, which can stay on screen.
        reply["broken"] = not request.survey
    changed = {element: part.json for element, part in parts.items() if part.checksum != request.have.get(element)}
    # The parts are JSON already, so the reply is put together around them.
    members = json_members(reply)
    members["parts"] = json_object(changed)
    return json_object(members)


def _session_for(state: ServerState, request: FrameRequest) -> Session:
    session = Session(state, _view(state, request), deadline=math.inf, paired=request.page == "compare")
    if session.view.lesson and request.page != "lessons":
        # Another page shows the lesson's run, without the lesson.
        return session.changed(lesson=None, answer=None, missed=None, shows_bounds=True)
    return session


def _carry_out(session: Session, name: Hashable, work: Callable[[Session], Value], *, urgent: bool = True) -> Value:
    """Urgent work is tried at once. If it proves heavy, it goes to the queue, as all other work does.

    There, all who ask for work of this `name` on this view share one job. Raises Unfinished until that is done.
    """
    state = session.state
    key = (session.view, session.paired, name)
    if urgent and key not in state.run_queue:
        with state.throttle.step(), contextlib.suppress(Pending):
            deadline = time.monotonic() + _LIGHT_SECONDS
            return _attempt(work, Session(state, session.view, deadline, paired=session.paired, light=True))
    return state.run_queue.result(key, _in_turns(session, work))


def _in_turns(session: Session, work: Callable[[Session], Value]) -> Callable[[Job], Value]:
    """The work as a job's, which gets a new session for each of its turns."""
    # Not the session itself, which would keep its runs in memory while the job waits in line.
    state, view, paired = session.state, session.view, session.paired

    def take_turn(job: Job) -> Value:
        return _attempt(work, Session(state, view, job.deadline, paired=paired, kept=job.kept))

    return take_turn


def _attempt(work: Callable[[Session], Value], session: Session) -> Value:
    try:
        return work(session)
    finally:
        session.release()


def _view_after(session: Session, action: Action) -> links.View:
    return _carry_out(session, repr(action), action.perform)


def _screen(request: FrameRequest) -> Screen:
    sizes = {}
    for element, (width, height) in request.sizes.items():
        if width >= _SMALLEST_FIGURE.width and height >= _SMALLEST_FIGURE.height:
            sizes[element] = Size(width, height)
    return Screen(THEMES[request.theme], sizes)


def _drawing(session: Session, request: FrameRequest, surveyed: tuple[int, ...] | None = None) -> Drawing:
    """Everyone with this view and screen gets the same one.

    After a survey, `surveyed` says how far each run has got, since the same view then has a longer timeline.
    """
    screen = _screen(request)
    name = (request.page, request.theme, frozenset(screen.sizes.items()), surveyed)

    def draw(session: Session) -> Drawing:
        # Running comes first, so that a run which is stuck further on holds up no picture of its start.
        _ = session.position
        with holding(("drawing", *map(run_key, session.sides))):
            frame = _FRAMES[request.page](session, screen)
        parts = {element: part.as_sent() for element, part in frame.items()}
        shows_a_run = "tree" in frame  # the list of lessons does not
        surveying = shows_a_run and not all(replay.is_complete for replay in session.replays)
        return Drawing(parts, surveying)

    def make() -> Drawing:
        return _carry_out(session, name, draw, urgent=surveyed is None)

    key = (session.view, name, _completed(session.known_replays()))
    return patiently(lambda: session.state.frames.get(key, make))


def _surveyed_drawing(session: Session, request: FrameRequest) -> Drawing:
    """Run further ahead, for the timeline. Nobody waits for that, so it is never reported as pending."""
    replays = session.known_replays()
    before = _surveyed(replays)
    # A run that was evicted and made anew needs a new survey.
    key = ("survey", *map(run_key, session.sides), *map(id, replays))
    with contextlib.suppress(Unfinished):
        patiently(lambda: session.state.run_queue.result(key, _in_turns(session, _survey), Lane.BACKGROUND))

    replays = session.known_replays()
    after = _surveyed(replays)
    if after != before or all(_completed(replays)):
        with contextlib.suppress(Unfinished):
            return _drawing(session, request, surveyed=after)
    return Drawing({}, surveying=True)


def _surveyed(replays: list[Replay | None]) -> tuple[int, ...]:
    """The iteration that each run has been surveyed to. None is a run that has not been made yet."""
    return tuple(0 if replay is None else replay.surveyed for replay in replays)


def _completed(replays: list[Replay | None]) -> tuple[bool, ...]:
    """Whether each run has been surveyed to its end."""
    return tuple(replay is not None and replay.is_complete for replay in replays)


def _survey(session: Session) -> None:
    """The run that is behind goes first, so that the two curves of Compare grow together."""
    for replay in sorted(session.replays, key=lambda replay: replay.surveyed):
        replay.survey(MAX_PAGE_ITERATIONS, session.deadline)
