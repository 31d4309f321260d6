"""The private routes behind the pages, above all the next frame.

Stepping bypasses Dash's callbacks, which may drop or overtake a request. Here the browser keeps one
request in flight, queues clicks behind it, and repeats it until some server answers.
"""

import contextlib
import json
import time
from typing import Annotated, Any, Literal

import flask
from pydantic import BaseModel, Field, ValidationError

from ..errors import InputError
from ..formats import links
from ..limits import MAX_PAGE_ITERATIONS
from ..search.replay import Pending
from ..views.style import THEMES, Size
from . import actions
from .downloads import Kind, download
from .frames import FRAMES, Screen
from .library import InstanceMissing, Library
from .parts import Frame
from .session import Session

# A request that needs more search than this reports its progress and is asked again.
_WORK_SECONDS = 0.4
_SURVEY_SECONDS = 0.08
_DOWNLOAD_SECONDS = 20.0
Pixels = Annotated[int, Field(ge=0, le=20_000)]


class _Request(BaseModel):
    link: str = ""
    instance: str | None = None  # sent only after the server has asked for it


class FrameRequest(_Request):
    page: Literal["explore", "compare", "lessons"] = "explore"
    actions: list[dict[str, Any]] = Field(default=[], max_length=200)
    survey: bool = False
    theme: Literal["light", "dark"] = "light"
    sizes: dict[str, tuple[Pixels, Pixels]] = {}
    have: dict[str, int] = {}  # checksums of the parts on screen


class DownloadRequest(_Request):
    kind: Kind


def blueprint(library: Library) -> flask.Blueprint:
    routes = flask.Blueprint("api", __name__)

    @routes.post("/frame")
    def frame() -> flask.Response:
        request = FrameRequest.model_validate_json(flask.request.get_data())
        with library.courtesy.step():
            return flask.Response(_next_frame(library, request), mimetype="application/json")

    @routes.post("/download")
    def file() -> dict[str, Any]:
        request = DownloadRequest.model_validate_json(flask.request.get_data())
        try:
            name, content = download(_session(library, request, _DOWNLOAD_SECONDS), request.kind)
        except InstanceMissing as missing:
            return {"missing": missing.fingerprint}
        except InputError as error:
            return {"message": str(error)}
        except Pending:
            return {"message": "That is too much for a page. Copy the link and use mcts-viz export."}
        return {"name": name, "content": content}

    @routes.post("/instance")
    def instance() -> dict[str, Any]:
        """The fingerprint of a link's instance, if the link does not hold it."""
        link = _Request.model_validate_json(flask.request.get_data()).link
        try:
            return {"fingerprint": links.decode(link).instance.fingerprint}
        except InputError:
            return {}

    @routes.errorhandler(ValidationError)
    def malformed(error: ValidationError) -> tuple[dict[str, str], int]:
        return {"message": "The page sent something that this server does not know. Reload it."}, 400

    return routes


def _session(library: Library, request: _Request, seconds: float, *, paired: bool = False) -> Session:
    if request.instance is not None:
        library.add(request.instance)
    view = links.decode(request.link) if request.link else library.opening_view()
    library.problem(view.instance)
    return Session(library, view, time.monotonic() + seconds, paired)


def _next_frame(library: Library, request: FrameRequest) -> str:
    """Apply the actions in order. `done` says how many of them the browser may forget."""
    reply: dict[str, Any] = {"done": 0}
    frame: Frame = {}
    try:
        session = _session(library, request, _WORK_SECONDS, paired=request.page == "compare")
        if request.page != "lessons" and session.view.lesson:
            session = session.changed(lesson=None, answer=None)
        try:
            for action in request.actions:
                try:
                    following = actions.perform(session, action)
                    reply["link"], session = links.encode(following.view), following
                except InputError as error:
                    reply["message"] = str(error)
                reply["done"] += 1
            if request.survey:
                _survey(session)
            # The view is settled, so drawing it gets time of its own.
            session.deadline = time.monotonic() + _WORK_SECONDS
            sizes = {name: Size(*size) for name, size in request.sizes.items() if size[0] >= 100 and size[1] >= 60}
            frame = FRAMES[request.page](session, Screen(THEMES[request.theme], sizes))
            reply["surveying"] = "tree" in frame and not all(replay.is_complete for replay in session.replays)
        finally:
            session.release()
    except Pending as pending:
        reply["pending"] = {"reached": pending.reached, "wanted": pending.wanted}
    except InstanceMissing as missing:
        reply["missing"] = missing.fingerprint
    except InputError as error:
        reply |= {"message": str(error), "broken": True}
    return f'{json.dumps(reply)[:-1]}, "parts": {{{", ".join(_changed_parts(frame, request.have))}}}}}'


def _survey(session: Session) -> None:
    """Run further ahead, for the timeline."""
    with contextlib.suppress(Pending):
        for replay in sorted(session.replays, key=lambda replay: replay.surveyed):
            replay.survey(MAX_PAGE_ITERATIONS, time.monotonic() + _SURVEY_SECONDS)


def _changed_parts(frame: Frame, have: dict[str, int]) -> list[str]:
    """As JSON members, so that each part is serialised only once."""
    changed = {element: part for element, part in frame.items() if have.get(element) != part.checksum}
    return [f'"{element}": {part.json[:-1]}, "checksum": {part.checksum}}}' for element, part in changed.items()]
