"""Starting Chromium. Run as a module, it installs Playwright's own, if the system has none."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, BrowserContext, Playwright, sync_playwright

from .system_browsers import is_root, system_chromium, whole_chromium

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def launch(playwright: Playwright) -> Browser:
    """The whole browser, as users have it."""
    path = whole_chromium() or playwright.chromium.executable_path  # without a path, Playwright starts its shell
    return playwright.chromium.launch(executable_path=path, args=_QUIET)


def launch_for_tests(playwright: Playwright, *flags: str) -> Browser:
    return playwright.chromium.launch(executable_path=system_chromium(), args=[*_QUIET, *flags])


def launch_profile_for_tests(playwright: Playwright, folder: Path, *flags: str, **options: Any) -> BrowserContext:
    return playwright.chromium.launch_persistent_context(
        folder, executable_path=system_chromium(), args=[*_QUIET, *flags], **options
    )


def _install_playwrights_own() -> None:
    with sync_playwright() as playwright:
        is_installed = Path(playwright.chromium.executable_path).exists()
    if not is_installed:
        options = ["--with-deps"] if is_root() else []
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium", *options], check=True)


if __name__ == "__main__":
    found = whole_chromium() if "--whole" in sys.argv else system_chromium()
    if not found:
        _install_playwrights_own()
