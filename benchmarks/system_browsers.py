"""The system's Chromium and Firefox. Run as a module, it installs those that are missing, where it may use apt.

It needs no Python package, so that it can run while those are being installed.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys

# The shell is Chromium without its windows and menus. A page costs a third less in it than users would see.
_SHELL = "chromium-headless-shell"
_WHOLE = ("chromium", "chromium-browser", "google-chrome")
_FIREFOXES = ("firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox")
_FONTS = ("fonts-liberation", "fonts-dejavu")


def _find(variable: str, *names: str) -> str | None:
    """The program that this variable of the environment names, or else the first of these that is installed."""
    return os.environ.get(variable) or next(filter(None, map(shutil.which, names)), None)


def whole_chromium() -> str | None:
    """For measuring pages and taking their pictures."""
    return _find("CHROMIUM", *_WHOLE)


def system_chromium() -> str | None:
    """For tests, which take the quickest."""
    return _find("CHROMIUM", _SHELL, *_WHOLE)


def system_firefox() -> str | None:
    return _find("FIREFOX", *_FIREFOXES)


def is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def _missing_for_tests() -> list[str]:
    chromium = [] if system_chromium() else [_SHELL, *_FONTS]
    firefox = [] if system_firefox() else ["firefox-esr"]
    return chromium + firefox


def _missing_for_benchmarks() -> list[str]:
    return [] if whole_chromium() else ["chromium", *_FONTS]


def _install(packages: list[str]) -> None:
    if packages and is_root() and shutil.which("apt-get"):
        subprocess.run(["apt-get", "update", "-qq"], check=False)
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "install", "-y", "-qq", *packages], env=quiet, check=False)


if __name__ == "__main__":
    _install(_missing_for_benchmarks() if "--whole" in sys.argv else _missing_for_tests())
    if not system_firefox():
        print("Firefox is missing, and one test needs it. Install it, or name it in FIREFOX.")
