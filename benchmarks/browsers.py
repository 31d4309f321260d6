"""Finding Chromium and Firefox. Run as a module, it installs those that are missing, if it can."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, BrowserContext, Playwright, sync_playwright

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def system_chromium() -> str | None:
    # The shell is Chromium without its windows and menus. A page costs a third less in it.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright, *flags: str) -> Browser:
    return playwright.chromium.launch(executable_path=system_chromium(), args=[*_QUIET, *flags])


def launch_profile(playwright: Playwright, folder: Path, *flags: str, **options: Any) -> BrowserContext:
    return playwright.chromium.launch_persistent_context(
        folder, executable_path=system_chromium(), args=[*_QUIET, *flags], **options
    )


def system_firefox() -> str | None:
    names = ("firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox")
    return os.environ.get("FIREFOX") or next(filter(None, map(shutil.which, names)), None)


def install() -> None:
    with sync_playwright() as playwright:
        has_own_chromium = Path(playwright.chromium.executable_path).exists()
    packages = []
    if not system_chromium() and not has_own_chromium:
        # Kaleido, which exports pictures, needs the whole browser.
        packages += ["chromium", "chromium-headless-shell", "fonts-liberation", "fonts-dejavu"]
    if not system_firefox():
        packages.append("firefox-esr")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if packages and is_root and shutil.which("apt-get"):
        subprocess.run(["apt-get", "update", "-qq"], check=False)
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "install", "-y", "-qq", *packages], env=quiet, check=False)
    if not system_chromium() and not has_own_chromium:
        options = ["--with-deps"] if is_root else []
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium", *options], check=True)


if __name__ == "__main__":
    install()
