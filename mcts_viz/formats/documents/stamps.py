"""JSON with exact numbers, and the version stamp of everything that users keep."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from ...errors import InputError, excerpt
from ...search.engine.switches import SWITCHES
from ...search.settings import Preset, current_presets

# Raise a number only together with a migration from the old one, and keep the old fixtures.
VERSIONS = {"instance": 1, "link": 1, "run": 1, "trace": 1, "study": 3, "lesson": 4}
Document = dict[str, Any]  # parsed JSON, which each reader checks for itself

# The switches of each preset in version 1 of lessons and studies. Those presets left the policy alone.
_FIRST_PAPER = "heuristic beam domain_reduction pruning"
_FIRST_PRESETS = {
    "plain": "",
    "paper": _FIRST_PAPER,
    "tuned": f"{_FIRST_PAPER} spacing_aware restarts keep_best_path short_rounds block_start exact_fill randomised",
}


def version_1_presets() -> dict[str, Preset]:
    """There was no `classic` yet. Later releases let version 1 name it, so it keeps the meaning that it had there."""
    first: dict[str, Preset] = {}
    for name, written in _FIRST_PRESETS.items():
        switches_on = written.split()
        first[name] = {switch: switch in switches_on for switch in SWITCHES}
    return version_3_presets() | first


def version_3_presets() -> dict[str, Preset]:
    """Of lessons in versions 2 and 3, when no preset tried every child first. Studies record their own by then."""
    return {name: preset | {"untried_first": False} for name, preset in current_presets().items()}


def stamp(kind: str) -> Document:
    return {"format": f"mcts-viz {kind}", "version": VERSIONS[kind]}


def is_stamped(document: Any, kind: str) -> bool:
    return isinstance(document, dict) and document.get("format") == f"mcts-viz {kind}"


def check_version(version: Any, kind: str) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f"This {kind} is damaged: its format version is {excerpt(version)}.")
    if version > VERSIONS[kind]:
        raise InputError(
            f"This {kind} comes from a newer mcts-viz (format {version}; this one reads up to {VERSIONS[kind]}). "
            "Upgrade mcts-viz to open it."
        )


def parse(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=str, object_pairs_hook=_without_twins)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}: this is not valid JSON ({error.msg.lower()}).") from None
    except InputError:
        raise
    except (RecursionError, ValueError, ArithmeticError):
        raise InputError("This JSON is nested too deeply or holds an endless number.") from None


def _without_twins(pairs: list[tuple[str, Any]]) -> Document:
    """JSON allows a key twice and lets the last one win, which would hide a mistake."""
    fields = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"The key {excerpt(key)} appears twice in one JSON object.")
        fields[key] = value
    return fields


def dump(value: Any) -> str:
    """Like json.dumps, but decimals stay numbers with all their digits."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    try:
        return json.dumps(value, ensure_ascii=False)
    except TypeError:
        return _dump_by_parts(value)


def _dump_by_parts(value: Any) -> str:
    """For what is or holds something that json.dumps does not know."""
    if isinstance(value, Mapping):
        members = [f"{dump(str(key))}: {dump(entry)}" for key, entry in value.items()]
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list | tuple):
        entries = [dump(entry) for entry in value]
        return "[" + ", ".join(entries) + "]"
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers
        return dump(value.tolist())
    return dump(str(value))
