"""A study's folder: what it ran (study.json) and every finished run (runs.csv), safe against a kill."""

import errno
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import IO

from pydantic import ValidationError

from ..errors import InputError, excerpt
from ..files import append, replace_file, writing
from ..formats.documents import stamps
from ..formats.documents.instances import study_fingerprint
from ..formats.documents.stamps import Document, version_1_presets
from ..search.engine.switches import SWITCHES
from ..search.settings import Preset, Settings, current_presets
from ..sources.source import digest
from ..version import RELEASE_KEY, __version__
from .identity import Code, changes, code_of
from .older_code import OlderRuns
from .plan import Plan
from .runs import HEADER, Run, from_csv, to_csv


class Folder:
    """Where runs.csv has two rows for one run, the later counts."""

    def __init__(self, path: Path, plan: Plan, document: Document, rows: list[Run]) -> None:
        self._path, self._plan, self._document = path, plan, document
        self._runs = {run.key: run for run in rows}
        self._rows = len(rows)

    @property
    def runs(self) -> list[Run]:
        return list(self._runs.values())

    def finished(self) -> set[tuple[str, str, int | None]]:
        """The keys of the runs that need no repeating."""
        return {key for key, run in self._runs.items() if not self._deserves_more_time(run)}

    def _deserves_more_time(self, run: Run) -> bool:
        if run.variant != "exact" or run.proven_optimal:
            return False
        # Older folders do not state the limit, but an unproven run has used all of it.
        given = self._exact_seconds().get(run.instance, run.seconds)
        return run.objective is None or float(given) < self._plan.exact_seconds

    def _exact_seconds(self) -> Document:
        stored = self._document.get("exact_seconds")
        entries = stored.items() if isinstance(stored, dict) else ()
        return {name: seconds for name, seconds in entries if isinstance(seconds, int | float | Decimal)}

    def add(self, run: Run) -> None:
        table = self._path / "runs.csv"
        try:
            # One unbuffered write, so that a kill leaves at most one torn last line.
            with writing(table), table.open("ab", buffering=0) as file:
                append(file, to_csv([run]).encode())
            self._runs[run.key] = run
            self._rows += 1
            if run.variant == "exact":
                self._document["exact_seconds"] = self._exact_seconds() | {run.instance: self._plan.exact_seconds}
                _write_document(self._path / "study.json", self._document)
        except InputError as error:
            raise InputError(f"{error} The finished runs are kept; the same command resumes.") from None

    def drop_replaced_rows(self) -> None:
        if self._rows > len(self._runs):
            replace_file(self._path / "runs.csv", (HEADER + to_csv(self.runs)).encode())


@contextmanager
def open_folder(path: Path, plan: Plan, tell: Callable[[str], None] = print) -> Iterator[Folder]:
    """Resumes what is there. A study may grow by seeds, variants or instances, but no name may change its meaning."""
    with writing(path):
        if (path / "report.html").exists() and not (path / "study.json").exists():
            raise InputError(f"{path} holds a report.html but no study.json. Choose another folder with --out.")
        path.mkdir(parents=True, exist_ok=True)
        # A file of its own, because runs.csv may be replaced, and a lock on Windows would keep readers out.
        guard = (path / ".lock").open("ab")
    with guard:
        _lock(guard, path)
        with writing(path / "runs.csv"), (path / "runs.csv").open("a+b", buffering=0) as file:
            file.seek(0)
            content = file.read()
            if content and not (path / "study.json").exists():
                raise InputError(f"{path} holds a runs.csv but no study.json. Choose another folder with --out.")
            whole = content[: content.rfind(b"\n") + 1]
            try:
                runs = from_csv(whole.decode("utf-8-sig", errors="replace").replace("\r\n", "\n") or HEADER)
            except InputError as error:
                raise InputError(f"{path / 'runs.csv'}: {error}") from None
            with writing(path / "study.json"):
                document = _merge_plan(path / "study.json", plan, runs, tell)
            file.truncate(len(whole))
            if not whole:
                append(file, HEADER.encode())
        folder = Folder(path, plan, document, runs)
        yield folder
        folder.drop_replaced_rows()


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


def stored_presets(path: Path) -> dict[str, Preset]:
    """What the presets, and so the variants' names, mean in this folder: what they meant when it was begun."""
    stored = _stored_plan(path / "study.json")["presets"]
    return current_presets() | {name: dict.fromkeys(SWITCHES, False) | preset for name, preset in stored.items()}


def _stored_plan(path: Path) -> Document:
    if not path.is_file():
        return {"instances": {}, "variants": {}, "presets": current_presets(), "code": {}}
    stored = stamps.parse(path.read_text("utf-8-sig", errors="replace"))
    damaged = InputError(f"{path} is damaged. Choose another folder with --out.")
    if not stamps.is_stamped(stored, "study"):
        raise damaged
    stamps.check_version(stored.get("version"), "study")
    if stored["version"] == 1:
        stored["presets"] = version_1_presets()
    if stored["version"] < 3:
        stored["code"] = {}
    if not all(isinstance(stored.get(key), dict) for key in ("instances", "variants", "presets")):
        raise damaged
    try:
        Code.model_validate(stored.get("code"))
    except ValidationError:
        raise damaged from None
    if not all(isinstance(preset, dict) for preset in stored["presets"].values()):
        raise damaged
    return dict(stored)


def _merge_plan(path: Path, plan: Plan, runs: list[Run], tell: Callable[[str], None]) -> Document:
    stored = _stored_plan(path)
    if not isinstance(stored.get("formulas"), dict):
        stored["formulas"] = {}
    if not runs and stored["code"]:
        # Code that failed before its first run may be mended.
        stored |= {"instances": {}, "formulas": {}, "code": {}}
    recorded, code = Code.model_validate(stored["code"]), code_of(plan)
    named: dict[str, Document] = {
        "instances": {name: study_fingerprint(problem) for name, problem in plan.instances.items()},
        "variants": {name: settings.model_dump(exclude={"seed"}) for name, settings in plan.variants if settings},
        "formulas": {str(formula): digest(formula.code.text) for formula in plan.formulas if formula.code},
    }

    change = (
        next(changes(recorded, code, plan), None)
        or next(_changed_names(stored, named, code), None)
        or OlderRuns(plan, code, recorded, stored["variants"], runs).change(tell)
    )
    if change:
        raise InputError(f"{path.parent} holds a study in which {change}. Choose another folder with --out.")

    document = stored | {key: stored[key] | entries for key, entries in named.items()} | stamps.stamp("study")
    document["presets"] = current_presets() | stored["presets"]
    recorded.instances |= code.instances
    recorded.formulas |= code.formulas
    document["code"] = recorded.model_dump(exclude_defaults=True)
    _write_document(path, document)
    return document


def _changed_names(stored: Document, named: dict[str, Document], code: Code) -> Iterator[str]:
    for name, known in stored["instances"].items():
        if named["instances"].get(name, known) != known:
            how = ": the file of its class, or its data file, has changed" if name in code.instances else ""
            yield f"instance {excerpt(name)} was different{how}"
    for name, known in stored["variants"].items():
        fields = named["variants"].get(name)
        if fields and not (isinstance(known, dict) and Settings().replace(**known) == Settings(**fields)):
            yield f"variant {excerpt(name)} was different"
    for name, known in stored["formulas"].items():
        if named["formulas"].get(name, known) != known:
            yield f"the formula {name} was different: its file has changed"


def _write_document(path: Path, document: Document) -> None:
    stamped = stamps.stamp("study") | document | {RELEASE_KEY: __version__}
    replace_file(path, (stamps.dump(stamped) + "\n").encode())
