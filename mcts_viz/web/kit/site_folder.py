"""Telling a site's own files from the user's, which may share its folder.

Each file is known by its content, so that a site stays recognisable after an interrupted update or a copy.
"""

import hashlib
import re
from collections.abc import Collection, Iterable
from pathlib import Path

from ...errors import InputError
from ...files import writing
from ..standalone import PLOTLY_JS

PAGE = "index.html"
SCRIPTS = "lessons"
_SCRIPT_NAME = re.compile(r"\d+-\d+\.js")
_SCRIPT = re.compile(rb'document\.currentScript\.dataset\.packed = "[A-Za-z0-9+/=]+";\n')
_PLOTLY_START = b"/**\n* plotly.js v"
_PAGE_START = b'<!DOCTYPE html><html lang="en" data-theme="light">'
_PAGE_END = b'<script type="module">import "site.js";</script></body></html>'
_SEAL_START = b"\n<!-- Written by mcts-viz site, "


def script_name(place: int, seed: int) -> str:
    return f"{SCRIPTS}/{place}-{seed}.js"


def lesson_script(packed: str) -> bytes:
    """A script, because a page on a disk may not fetch."""
    return f'document.currentScript.dataset.packed = "{packed}";\n'.encode()


def sealed(page: bytes) -> bytes:
    """With a checksum, which shows later whether someone has edited the page."""
    return page + _SEAL_START + hashlib.sha256(page).hexdigest().encode() + b" -->\n"


def check_replaceable(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        if (folder / name).exists() and not _is_own(folder, name):
            raise InputError(
                f"{folder / name} is not a file of an mcts-viz site, or was edited, so it is not overwritten. "
                "Move it, or choose another folder with --out."
            )


def remove_other_scripts(folder: Path, kept: Collection[str]) -> int:
    """Those of lessons that the site no longer has. Returns how many there were."""
    removed = 0
    for path in sorted((folder / SCRIPTS).glob("*.js")):
        name = f"{SCRIPTS}/{path.name}"
        if name in kept or path.is_symlink():
            continue
        if _SCRIPT_NAME.fullmatch(path.name) and _is_own(folder, name):
            with writing(path):
                path.unlink()
            removed += 1
    return removed


def _is_own(folder: Path, name: str) -> bool:
    content = _content(folder / name)
    if name == PAGE:
        return _is_own_page(content)
    if name == PLOTLY_JS.name:
        # Another version of Plotly is ours only beside our page.
        return content == _content(PLOTLY_JS) or (content.startswith(_PLOTLY_START) and _is_own(folder, PAGE))
    return bool(_SCRIPT.fullmatch(content))


def _is_own_page(content: bytes) -> bool:
    page, has_seal, _ = content.rpartition(_SEAL_START)
    if has_seal:
        return content == sealed(page)
    # Earlier versions of mcts-viz wrote no seal.
    return content.startswith(_PAGE_START) and content.endswith(_PAGE_END)


def _content(path: Path) -> bytes:
    """Empty if it cannot be read. Git may have changed the line ends, which is no edit."""
    try:
        return path.read_bytes().replace(b"\r\n", b"\n") if path.is_file() else b""
    except OSError:
        return b""
