"""How the settings of a run stand to textbook.py: which of its marks are off, and what it leaves out."""

from ...quantities import listed
from ...search.engine.switches import SWITCHES
from ...search.formula import policy_of
from ...search.settings import Settings

_SWITCH_MARKS = ("heuristic", "domain_reduction", "pruning", "beam")
_ITS_SWITCHES = (*_SWITCH_MARKS, "forgiving", "untried_first")
_ITS_POLICIES = ("ucb1", "uct", "rank")


def marks_off(settings: Settings) -> frozenset[str]:
    off = {mark for mark in _SWITCH_MARKS if not settings.is_on(mark)}
    if settings.policy != "rank":
        off.add("rank")
    if settings.untried_first or policy_of(settings.policy).scores_untried:
        off.add("lottery")
    if settings.forgiving:
        off.add("strict")
    return frozenset(off)


def has_policy(settings: Settings) -> bool:
    return settings.policy in _ITS_POLICIES


def missing_switches(settings: Settings) -> list[str]:
    """Those that are on, and that the file lacks."""
    return [name for name in SWITCHES if settings.is_on(name) and name not in _ITS_SWITCHES]


def has_rollouts(settings: Settings) -> bool:
    return not any(SWITCHES[name].affects == "rollouts" for name in missing_switches(settings))


def what_is_missing(settings: Settings) -> str:
    """A sentence, or nothing if the file has all that these settings use."""
    missing = [SWITCHES[name].label.lower() for name in missing_switches(settings)]
    if not has_policy(settings):
        missing.insert(0, f"the policy {settings.policy}")
    if settings.seconds:
        missing.append("a budget in seconds")
    if not missing:
        return ""
    return f"In this run, but not in the file: {listed(missing, most=len(missing))}."
