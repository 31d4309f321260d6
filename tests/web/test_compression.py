"""ETags, conditions and ranges of files that are sent both plain and packed."""

import gzip

import pytest

from mcts_viz.resources import ASSETS
from mcts_viz.web.app import create_app

SCRIPT = "/assets/js/client.js"
CONTENT = (ASSETS / "js" / "client.js").read_bytes()
ENCODINGS = ("identity", "gzip")


@pytest.fixture(scope="module")
def get():
    client = create_app().server.test_client()
    client.get("/")  # Dash learns here which of its scripts it serves

    def ask(encoding, path=SCRIPT, method="GET", **headers):
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        return client.open(path, method=method, headers={"Accept-Encoding": encoding, **named}, buffered=True)

    return ask


@pytest.mark.parametrize("path", [SCRIPT, "/_dash-component-suites/dash/html/dash_html_components.min.js"])
def test_an_etag_stands_for_one_encoding(get, path):
    whole = {encoding: get(encoding, path) for encoding in ENCODINGS}
    tags = {encoding: reply.headers["ETag"] for encoding, reply in whole.items()}
    assert tags["gzip"] != tags["identity"] and gzip.decompress(whole["gzip"].data) == whole["identity"].data
    for encoding, other in (ENCODINGS, ENCODINGS[::-1]):
        for held in (tags[encoding], f"W/{tags[encoding]}", ", ".join(tags.values())):
            same = get(encoding, path, If_None_Match=held)
            assert (same.status_code, same.data, same.headers["ETag"]) == (304, b"", tags[encoding])
            assert "Accept-Encoding" in same.vary
        assert get(encoding, path, If_None_Match=tags[other]).data == whole[encoding].data
        assert get(encoding, path, If_Match=tags[encoding]).status_code == 200
        assert get(encoding, path, If_Match=tags[other]).status_code == 412
        head = get(encoding, path, "HEAD")
        assert (head.headers["ETag"], head.content_length) == (tags[encoding], len(whole[encoding].data))


def test_packed_bytes_do_not_depend_on_the_time(get):
    assert get("gzip").data[4:8] == bytes(4)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_range_is_of_the_plain_file_and_never_continues_a_packed_one(get, encoding):
    plain, packed = (get(one).headers["ETag"] for one in ENCODINGS)
    for condition in ({}, {"If_Range": plain}):
        piece = get(encoding, Range="bytes=10-2009", **condition)
        assert (piece.status_code, piece.data, piece.content_encoding) == (206, CONTENT[10:2010], None)
        assert (piece.headers["ETag"], piece.headers["Content-Range"]) == (plain, f"bytes 10-2009/{len(CONTENT)}")
        assert "Accept-Encoding" in piece.vary
    again = get(encoding, Range="bytes=10-", If_Range=packed)
    assert (again.status_code, again.data) == (200, CONTENT)
    assert get(encoding, Range="bytes=10-", If_None_Match=plain).status_code == 304
    assert get(encoding, Range=f"bytes={len(CONTENT)}-").status_code == 416
    assert get(encoding, If_Modified_Since=again.headers["Last-Modified"]).status_code == 304
