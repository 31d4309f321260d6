"""When `serve` opens a browser, and where. The browser is a mock, and no request is served."""

import io
import threading
import webbrowser
from types import SimpleNamespace

import pytest

from mcts_viz.cli import browser
from mcts_viz.web import server

PATIENCE = 60  # seconds; only a failing test waits this long


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def desk(monkeypatch):
    """A Linux desktop. `opened` lists the addresses that its browser was given."""
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    monkeypatch.setattr(browser, "sys", SimpleNamespace(platform="linux", stdin=Terminal(), stdout=Terminal()))
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.delenv("BROWSER", raising=False)
    return SimpleNamespace(opened=opened, system=browser.sys)


@pytest.fixture
def serve(cli, monkeypatch):
    """Runs `serve` up to where it would answer requests. Returns its port, once the browser's thread has ended."""
    ports = []
    listen = server.listen

    def only_announce(app, listener, announce):
        ports.append(listener.getsockname()[1])
        listener.close()
        earlier = set(threading.enumerate())
        announce()
        for thread in set(threading.enumerate()) - earlier:
            thread.join(PATIENCE)

    monkeypatch.setattr(server, "listen", lambda host, port: listen("127.0.0.1", port))
    monkeypatch.setattr(server, "serve", only_announce)
    monkeypatch.setattr("mcts_viz.cli.serve.begin_warming", lambda problems: None)

    def run(*flags):
        status, output, errors = cli("serve", "--port", 0, *flags)
        assert (status, errors) == (0, "")
        assert f":{ports[-1]}/" in output
        return ports[-1]

    return run


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", "http://127.0.0.1:{port}/"),
        ("--prefix /mcts/", "http://127.0.0.1:{port}/mcts/"),
        ("--host 0.0.0.0", "http://127.0.0.1:{port}/"),
        ("--host ::", "http://[::1]:{port}/"),
    ],
)
def test_from_a_terminal_the_browser_opens_at_an_address_that_it_can_reach(desk, serve, flags, expected):
    port = serve(*flags.split())
    assert desk.opened == [expected.format(port=port)]


def test_the_flag_keeps_the_browser_shut(desk, serve):
    serve("--no-browser")
    assert desk.opened == []


@pytest.mark.parametrize(("stream", "instead"), [("stdout", io.StringIO()), ("stdin", io.StringIO()), ("stdin", None)])
def test_a_script_gets_no_browser(desk, serve, stream, instead):
    setattr(desk.system, stream, instead)
    serve()
    assert desk.opened == []


@pytest.mark.parametrize(
    ("platform", "variable", "expected"),
    [
        ("linux", None, False),
        ("linux", "WAYLAND_DISPLAY", True),
        ("linux", "BROWSER", True),
        ("darwin", None, True),
        ("win32", None, True),
    ],
)
def test_a_browser_needs_a_desktop_or_to_be_named(desk, monkeypatch, platform, variable, expected):
    desk.system.platform = platform
    monkeypatch.delenv("DISPLAY")
    if variable:
        monkeypatch.setenv(variable, "set")
    assert browser.is_at_hand() == expected


def test_a_browser_that_fails_to_start_leaves_no_traceback(desk, serve, monkeypatch):
    def fail(address):
        desk.opened.append(address)
        raise webbrowser.Error("could not locate runnable browser")

    unhandled = []
    monkeypatch.setattr(threading, "excepthook", unhandled.append)
    monkeypatch.setattr(webbrowser, "open", fail)
    serve()
    assert len(desk.opened) == 1
    assert unhandled == []


def test_the_server_does_not_wait_until_the_browser_is_closed(monkeypatch):
    is_open = threading.Event()
    may_close = threading.Event()
    has_closed = threading.Event()

    def stay_open(address):
        is_open.set()
        may_close.wait(PATIENCE)
        has_closed.set()

    monkeypatch.setattr(webbrowser, "open", stay_open)
    browser.show("http://127.0.0.1:8050/")
    assert is_open.wait(PATIENCE)
    assert not has_closed.is_set()
    may_close.set()
