"""A study's folder: what it ran (study.json) and every finished run (runs.csv), safe against a kill."""

import errno
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import IO

from ..errors import InputError
from ..files import append, replace_file, writing
from ..formats.documents.stamps import Document
from .plan import Key, Plan
from .record import RECORD, add_to_record, write_record
from .runs import HEADER, HOW_TO_RESUME, Run, from_csv, to_csv

RUNS = "runs.csv"
REPORT = "report.html"


class Folder:
    """Where runs.csv has two rows for one run, the later counts."""

    def __init__(self, path: Path, plan: Plan, record: Document, rows: list[Run]) -> None:
        self._path = path
        self._plan = plan
        self._record = record
        self._runs = {run.key: run for run in rows}
        self._row_count = len(rows)

    @property
    def runs(self) -> list[Run]:
        return list(self._runs.values())

    def finished(self) -> set[Key]:
        """The keys of the runs that need no repeating."""
        return {key for key, run in self._runs.items() if not self._deserves_more_time(run)}

    def _deserves_more_time(self, run: Run) -> bool:
        if run.variant != "exact" or run.proven_optimal:
            return False
        # Older folders do not state the limit, but an unproven run has used all of it.
        given = self._exact_seconds().get(run.instance, run.seconds)
        return run.objective is None or float(given) < self._plan.exact_seconds

    def _exact_seconds(self) -> Document:
        """The time limit that the exact baseline had, by instance."""
        stored = self._record.get("exact_seconds")
        if not isinstance(stored, dict):
            return {}
        return {name: seconds for name, seconds in stored.items() if isinstance(seconds, int | float | Decimal)}

    def add(self, run: Run) -> None:
        table = self._path / RUNS
        try:
            # One unbuffered write, so that a kill leaves at most one torn last line.
            with writing(table), table.open("ab", buffering=0) as file:
                append(file, to_csv([run]).encode())
            self._runs[run.key] = run
            self._row_count += 1
            if run.variant == "exact":
                self._record["exact_seconds"] = self._exact_seconds() | {run.instance: self._plan.exact_seconds}
                write_record(self._path, self._record)
        except InputError as error:
            raise InputError(f"{error} {HOW_TO_RESUME}") from None

    def drop_replaced_rows(self) -> None:
        if self._row_count > len(self._runs):
            text = HEADER + to_csv(self.runs)
            replace_file(self._path / RUNS, text.encode())


@contextmanager
def open_folder(path: Path, plan: Plan, tell: Callable[[str], None] = print) -> Iterator[Folder]:
    """Resumes what is there. A study may grow by seeds, variants or instances, but no name may change its meaning."""
    with writing(path):
        if (path / REPORT).exists():
            _check_it_is_a_study(path, found=REPORT)
        path.mkdir(parents=True, exist_ok=True)
        # A file of its own, because runs.csv may be replaced, and a lock on Windows would keep readers out.
        guard = (path / ".lock").open("ab")
    with guard:
        _lock(guard, path)
        folder = _resume(path, plan, tell)
        yield folder
        folder.drop_replaced_rows()


def _resume(path: Path, plan: Plan, tell: Callable[[str], None]) -> Folder:
    table = path / RUNS
    with writing(table), table.open("a+b", buffering=0) as file:
        file.seek(0)
        content = file.read()
        if content:
            _check_it_is_a_study(path, found=RUNS)
        whole_lines = _without_torn_line(content)
        runs = _runs_in(whole_lines, table)
        with writing(path / RECORD):
            record = add_to_record(path, plan, runs, tell)
        # Only now, so that a study which is refused changes nothing.
        file.truncate(len(whole_lines))
        if not whole_lines:
            append(file, HEADER.encode())
    return Folder(path, plan, record, runs)


def _check_it_is_a_study(path: Path, found: str) -> None:
    """Otherwise the file that was `found` is someone else's, and must not be written over."""
    if not (path / RECORD).exists():
        raise InputError(f"{path} holds a {found} but no {RECORD}. Choose another folder with --out.")


def _without_torn_line(content: bytes) -> bytes:
    """A kill may have cut off the last line before its end."""
    lines, last_line_end, _ = content.rpartition(b"\n")
    return lines + last_line_end


def _runs_in(content: bytes, table: Path) -> list[Run]:
    if not content:
        return []
    # A spreadsheet may have saved it again, with a byte order mark and Windows' line ends.
    text = content.decode("utf-8-sig", errors="replace").replace("\r\n", "\n")
    try:
        return from_csv(text)
    except InputError as error:
        raise InputError(f"{table}: {error}") from None


def _lock(file: IO[bytes], path: Path) -> None:
    """The system lets go when the file is closed or the process dies."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other refusal comes from a file system without locks.
        if error.errno in (errno.EWOULDBLOCK, errno.EACCES):
            raise InputError(f"Another study is writing to {path}. Wait for it, or choose another folder.") from None
