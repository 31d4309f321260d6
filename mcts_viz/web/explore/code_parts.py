"""The parts of the code panel: a note, and one for each section of textbook.py."""

from functools import cache

from ...views.code import coverage
from ...views.code.listing import Line, sections
from ...views.code.running import Stop, trail
from ...views.moment import Moment
from ..parts import Frame, Part, markup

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
    for element, lines in zip(section_ids(), sections(), strict=True):
        written = []
        for line in lines:
            is_off = line.mark in off
            if line.number in stops:
                written.append(_written(line, is_off, stop=stops[line.number], phase=moment.phase or ""))
            else:
                written.append(_at_rest(line, is_off))
        frame[element] = Part(html="".join(written))
    return frame


def _written(line: Line, is_off: bool, stop: Stop | None = None, phase: str = "") -> str:
    return markup("code", line=line, is_off=is_off, stop=stop, phase=phase)


@cache
def _at_rest(line: Line, is_off: bool) -> str:
    """A step runs only a few lines, so the others are written once."""
    return _written(line, is_off)
