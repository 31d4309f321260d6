"""The parts of the code panel: a note, and one for each section of textbook.py."""

from functools import cache

from ...views.code import coverage
from ...views.code.listing import sections
from ...views.code.running import trail
from ...views.moment import Moment
from ..parts import Frame, Part, html

_NOTHING = Part(html="")


def section_ids() -> list[str]:
    return [f"code-{place}" for place in range(len(sections()))]


def hidden_code_parts() -> Frame:
    """A frame always has every part. While the panel is closed, they cost nothing."""
    return dict.fromkeys(["code-note", *section_ids()], _NOTHING)


def code_parts(moment: Moment) -> Frame:
    settings = moment.search.settings
    off = coverage.marks_off(settings)
    stops = {stop.line.number: stop for stop in trail(moment)}
    frame = {"code-note": Part(text=coverage.what_is_missing(settings))}
    for place, (element, lines) in enumerate(zip(section_ids(), sections(), strict=True)):
        if any(line.number in stops for line in lines):
            frame[element] = html("code", lines=lines, off=off, stops=stops, phase=moment.phase or "")
        else:
            frame[element] = _section_at_rest(place, off)
    return frame


@cache
def _section_at_rest(place: int, off: frozenset[str]) -> Part:
    return html("code", lines=sections()[place], off=off, stops={})
