"""Showing the pages to whoever started the server."""

import os
import sys
import threading
import webbrowser
from contextlib import suppress

_ALWAYS_WITH_A_DESKTOP = ("darwin", "win32")
_SIGNS_OF_A_BROWSER = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")


def is_at_hand() -> bool:
    """Whether a person started us, and would see a browser's window. A script or a service wants none."""
    is_typed_at = sys.stdin is not None and sys.stdin.isatty()
    if not (is_typed_at and sys.stdout.isatty()):
        return False
    if sys.platform in _ALWAYS_WITH_A_DESKTOP:
        return True
    # Without a desktop, as over SSH, Python would start a text browser. That takes the terminal and shows no figure.
    return any(os.environ.get(variable) for variable in _SIGNS_OF_A_BROWSER)


def show(address: str) -> None:
    """In a thread, because starting some browsers lasts until they are closed, and the server must answer them."""
    threading.Thread(target=_open, args=[address], daemon=True).start()


def _open(address: str) -> None:
    # The address has been printed, so the user can do without this.
    with suppress(webbrowser.Error, OSError):
        webbrowser.open(address)
