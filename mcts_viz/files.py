"""Writing files so that a failure names its cause and leaves what was there."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from .errors import InputError

# How the system refuses to put a new file in the place of an old one, which may still be writable.
_SWAP_REFUSALS = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns the system's refusal into a message about this path."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be written: {cause(error)}.") from None


def cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def check_writable(path: Path) -> None:
    """Before long work, so that none is done for a file that cannot take it."""
    with writing(path):
        if path.is_file() or path.is_dir():
            path.open("ab").close()
        elif not path.exists():
            draft = _draft_beside(path)
            draft.touch(exist_ok=False)
            draft.unlink()


def refuse_to_replace_input(path: Path, inputs: Iterable[str | None]) -> None:
    for name in inputs:
        if not name:
            continue
        with suppress(OSError):  # one of the two is no file
            if path.is_file() and path.samefile(name):
                raise InputError(f"{path} is read by this very command, and would be lost. Write to another file.")


def replace_file(path: Path, content: bytes) -> None:
    """Afterwards the file holds either all of the new content or what it held before."""
    check_writable(path)
    with writing(path):
        if path.exists() and not path.is_file():  # a device or a pipe holds nothing to lose
            path.write_bytes(content)
            return
        try:
            _swap_in(path.resolve(), content)
        except OSError as error:
            # A file can be writable though its folder is not, or be mounted by itself.
            if error.errno in _SWAP_REFUSALS and path.is_file():
                _overwrite(path, content)
            else:
                raise


def append(file: IO[bytes], content: bytes) -> None:
    """All or nothing, to an unbuffered file, which on a full disk takes part of a write without complaint."""
    end = file.seek(0, os.SEEK_END)
    written = 0
    try:
        while written < len(content):
            written += file.write(content[written:])
    except OSError:
        with suppress(OSError):
            file.truncate(end)
        raise


def _draft_beside(path: Path) -> Path:
    return path.resolve().with_name(f".mcts-viz-{secrets.token_hex(4)}.tmp")


def _swap_in(path: Path, content: bytes) -> None:
    draft = _draft_beside(path)
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # the file may be new, and some file systems have no modes
                shutil.copymode(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _overwrite(path: Path, content: bytes) -> None:
    """The extra room is claimed first, so that a full disk shows before anything old is touched."""
    with path.open("r+b", buffering=0) as file:
        old_size = path.stat().st_size
        append(file, content[old_size:])
    with path.open("r+b") as file:
        file.write(content)
        file.truncate()
