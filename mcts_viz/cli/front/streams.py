"""Standard output and standard error, which may be closed, full or in any encoding."""

import codecs
import errno
import json
import os
import re
import sys
from contextlib import suppress
from typing import TextIO

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")


def prepare() -> None:
    """Afterwards both streams exist, and take any character."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # closed before we started
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115, PTH123
        elif hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def say(text: str) -> None:
    """On standard error. A note that nobody can read is no reason to give up the work."""
    with suppress(OSError):
        print(text, file=sys.stderr, flush=True)


def print_json(text: str) -> None:
    """JSON is UTF-8. Under any other encoding, such as a Windows code page, only ASCII is safe."""
    encoding = codecs.lookup(sys.stdout.encoding or "utf-8")
    if encoding.name != "utf-8":
        text = _NOT_ASCII.sub(_as_escapes, text)
    print(text, end="", flush=True)


def _as_escapes(letters: re.Match[str]) -> str:
    return json.dumps(letters.group()).strip('"')


def is_closed_pipe(error: OSError) -> bool:
    is_windows_pipe = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or is_windows_pipe


def drop_if_unwritable(stream: TextIO) -> None:
    """Python would try the rest of its buffer again at exit, and complain."""
    try:
        stream.flush()
    except OSError:
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, stream.fileno())
