"""Machine code on disk. A cache only saves time, so a damaged file or a full disk must cost no more than that.

Numba's own cache misses edits to the functions that a function calls. Here a file's name has a hash of all that went
into it, so a file is never out of date, and several installations can share a folder.
"""

import hashlib
import inspect
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, registry, serialize
from numba.misc.appdirs import AppDirs

from ....errors import InputError
from ....files import replace_file

_ENGINE = Path(__file__).parents[1]
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class CacheFile(caching.NullCache):
    """Holds one function for one signature, and takes the place of a Numba dispatcher's own cache.

    It is read from the first of the usual folders that has it, and written to the first that is writable.
    """

    def __init__(self, function: Callable[..., Any], signature: tuple[Any, ...], kernel_class: type) -> None:
        self._signature = signature
        digest = _digest(function, signature, kernel_class)
        self.name = f"{function.__name__}_{kernel_class.__name__}_{digest}"
        self.path: Path | None = None  # None if no folder is writable
        self._readable: list[Path] = []
        for folder in cache_folders():
            self._readable.append(folder / f"{self.name}.machine")
            if _is_writable(folder):
                self.path = self._readable[-1]
                break

    def read(self) -> bytes | None:
        """None unless a whole, undamaged file is there."""
        for path in self._readable:
            with suppress(OSError):
                stored = path.read_bytes()
                checksum = stored[:_CHECKSUM_BYTES]
                content = stored[_CHECKSUM_BYTES:]
                if hashlib.sha256(content).digest() == checksum:
                    return content
        return None

    def lost_seconds(self) -> float:
        """How long earlier processes have compiled it in vain, because they ended first."""
        with suppress(OSError, ValueError):
            if self.path:
                lines = self.path.with_suffix(".lost").read_text().split()
                return sum(float(line) for line in lines)
        return 0.0

    def add_lost_seconds(self, seconds: float) -> None:
        with suppress(OSError):
            if self.path:
                with self.path.with_suffix(".lost").open("a") as tally:
                    tally.write(f"{seconds:.2f}\n")

    def load_overload(self, signature: Any, context: Any) -> Any:
        if tuple(signature) != self._signature:
            return None
        content = self.read()
        if content is None:
            return None
        context.refresh()
        return compiler.CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, result: Any) -> None:
        if self.path is None or tuple(signature) != self._signature:
            return
        content = serialize.dumps(result._reduce())
        with suppress(InputError):
            replace_file(self.path, hashlib.sha256(content).digest() + content)


def cache_folders() -> list[Path]:
    """The user's choice, then beside the package, then the user's own cache folder."""
    usual = [_ENGINE / "__pycache__", Path(AppDirs(appname="mcts-viz", appauthor=False).user_cache_dir)]
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return [Path(chosen).absolute() / "mcts-viz", *usual] if chosen else usual


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _digest(function: Callable[..., Any], signature: tuple[Any, ...], kernel_class: type) -> str:
    processor = registry.cpu_target.target_context.codegen().magic_tuple()
    tools = sys.version, np.__version__, numba.__version__, numba.config.BOUNDSCHECK, numba.config.OPT
    facts = processor, tools, signature, function.__code__.co_code, _source_digest(kernel_class)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


@cache
def _source_digest(kernel_class: type) -> str:
    """Of the engine, and of the files with compiled code in the kernel's folder."""
    sources = [path.read_bytes() for path in sorted(_ENGINE.rglob("*.py"))]
    for path in sorted(Path(inspect.getfile(kernel_class)).parent.glob("*.py")):
        source = path.read_bytes()
        if b"@jitable" in source:
            sources.append(source)
    return hashlib.sha256(b"".join(sources)).hexdigest()
