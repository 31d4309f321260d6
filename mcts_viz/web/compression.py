"""Gzip for every reply. The scripts are large and never change, so each is packed once.

A packed file has an ETag of its own. So a request's conditions are kept from the routes, which know only the plain
file, and are judged here against what is really sent.
"""

import gzip
import zlib

import flask
from werkzeug.exceptions import RequestedRangeNotSatisfiable
from werkzeug.wrappers import Response

from ..caching import Cache

_SMALLEST_BYTES = 1_000
# Levels of gzip. A frame is packed anew for every step, and a file only once.
_QUICK = 2
_THOROUGH = 6
_TEXT = ("text/", "application/json", "application/javascript")
_packed_files = Cache[bytes](16 * 2**20, len)


def compress_replies(server: flask.Flask) -> None:
    server.before_request(_set_conditions_aside)
    server.after_request(_finish)


def _set_conditions_aside() -> None:
    environ = flask.request.environ
    flask.g.as_asked = dict(environ)
    for name in flask.g.as_asked:
        if name.startswith("HTTP_IF_") or name == "HTTP_RANGE":
            del environ[name]


def _finish(response: Response) -> Response:
    if response.status_code != 200:
        return response
    asked = flask.g.get("as_asked", flask.request.environ)
    if (response.mimetype or "").startswith(_TEXT):
        response.vary.add("Accept-Encoding")
        # A range is always of the plain file, since a piece of a packed one cannot be unpacked.
        if flask.request.accept_encodings["gzip"] and "HTTP_RANGE" not in asked:
            _pack(response)
    if "ETag" not in response.headers:
        return response
    # Werkzeug would serve a range though a condition fails, so the conditions come first.
    response.make_conditional(asked)
    if response.status_code == 200:
        try:
            response.make_conditional(asked, accept_ranges=True, complete_length=response.content_length)
        except RequestedRangeNotSatisfiable as refusal:
            response.close()
            return refusal.get_response()
    return response


def _pack(response: Response) -> None:
    response.direct_passthrough = False
    data = response.get_data()
    if len(data) < _SMALLEST_BYTES:
        return
    if flask.request.method == "POST":
        response.set_data(gzip.compress(data, _QUICK))
    else:
        key = (len(data), zlib.crc32(data))
        # Without a date in it, so that one ETag means the same bytes from every worker.
        response.set_data(_packed_files.get(key, lambda: gzip.compress(data, _THOROUGH, mtime=0)))
    response.content_encoding = "gzip"
    tag, is_weak = response.get_etag()
    if tag:
        response.set_etag(f"{tag}-gzip", bool(is_weak))
