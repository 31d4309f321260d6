"""study.json: what each name in a study's runs.csv stands for, so that a resumed study never mixes two meanings."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from ..errors import InputError, excerpt
from ..files import replace_file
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
from .runs import Run

RECORD = "study.json"
_FIRST_FORMAT_WITH_CODE = 3


class _Meanings(NamedTuple):
    """What a plan's names stand for: a fingerprint, settings, or the hash of a formula's file."""

    instances: Document
    variants: Document
    formulas: Document


def stored_presets(folder: Path) -> dict[str, Preset]:
    """What the presets, and so the variants' names, mean in this folder: what they meant when it was begun."""
    presets = dict(current_presets())
    all_off = dict.fromkeys(SWITCHES, False)  # for the switches that did not exist then
    for name, preset in _read_record(folder)["presets"].items():
        presets[name] = all_off | preset
    return presets


def add_to_record(folder: Path, plan: Plan, runs: list[Run], tell: Callable[[str], None]) -> Document:
    """Writes the record with this plan in it, and returns it. Refuses a plan that gives a name another meaning."""
    record = _read_record(folder)
    if not runs and record["code"]:
        # Code that failed before its first run may be mended.
        record |= {"instances": {}, "formulas": {}, "code": {}}
    recorded_code = Code.model_validate(record["code"])
    code = code_of(plan)
    meanings = _meanings_in(plan)

    change = next(changes(recorded_code, code, plan), None)
    if not change:
        change = next(_changed_names(record, meanings, code), None)
    if not change:  # last, because it repeats runs
        change = OlderRuns(plan, code, recorded_code, record["variants"], runs).change(tell)
    if change:
        raise InputError(f"{folder} holds a study in which {change}. Choose another folder with --out.")

    record["instances"] |= meanings.instances
    record["variants"] |= meanings.variants
    record["formulas"] |= meanings.formulas
    record["presets"] = current_presets() | record["presets"]
    recorded_code.instances |= code.instances
    recorded_code.formulas |= code.formulas
    record["code"] = recorded_code.model_dump(exclude_defaults=True)
    record |= stamps.stamp("study")
    write_record(folder, record)
    return record


def write_record(folder: Path, record: Document) -> None:
    stamped = stamps.stamp("study") | record | {RELEASE_KEY: __version__}
    text = stamps.dump(stamped) + "\n"
    replace_file(folder / RECORD, text.encode())


def _read_record(folder: Path) -> Document:
    """With the fields of today's format, whichever wrote it."""
    path = folder / RECORD
    if not path.is_file():
        return {"instances": {}, "variants": {}, "presets": current_presets(), "code": {}, "formulas": {}}
    stored = stamps.parse(path.read_text("utf-8-sig", errors="replace"))
    damaged = InputError(f"{path} is damaged. Choose another folder with --out.")
    if not stamps.is_stamped(stored, "study"):
        raise damaged
    record = dict(stored)
    stamps.check_version(record.get("version"), "study")
    if record["version"] == 1:
        record["presets"] = version_1_presets()
    if record["version"] < _FIRST_FORMAT_WITH_CODE:
        record["code"] = {}
    if not isinstance(record.get("formulas"), dict):
        record["formulas"] = {}
    if not _is_sound(record):
        raise damaged
    return record


def _is_sound(record: Document) -> bool:
    for key in ("instances", "variants", "presets"):
        if not isinstance(record.get(key), dict):
            return False
    try:
        Code.model_validate(record.get("code"))
    except ValidationError:
        return False
    return all(isinstance(preset, dict) for preset in record["presets"].values())


def _meanings_in(plan: Plan) -> _Meanings:
    return _Meanings(
        instances={name: study_fingerprint(problem) for name, problem in plan.instances.items()},
        variants={name: settings.model_dump(exclude={"seed"}) for name, settings in plan.variants if settings},
        formulas={str(formula): digest(formula.code.text) for formula in plan.formulas if formula.code},
    )


def _changed_names(record: Document, now: _Meanings, code: Code) -> Iterator[str]:
    """Each completes 'a study in which ...'."""
    for name, recorded in record["instances"].items():
        if name in now.instances and now.instances[name] != recorded:
            how = ": the file of its class, or its data file, has changed" if name in code.instances else ""
            yield f"instance {excerpt(name)} was different{how}"
    for name, recorded in record["variants"].items():
        if name in now.variants and not _are_same_settings(recorded, now.variants[name]):
            yield f"variant {excerpt(name)} was different"
    for name, recorded in record["formulas"].items():
        if name in now.formulas and now.formulas[name] != recorded:
            yield f"the formula {name} was different: its file has changed"


def _are_same_settings(recorded: object, now: Document) -> bool:
    """An older record lacks the newer fields, which count as their defaults."""
    if not isinstance(recorded, dict):
        return False
    return Settings().updated(recorded) == Settings(**now)
