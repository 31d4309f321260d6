"""One HTML file that replays a short run with no server."""

import json

from ...errors import InputError
from ...search.engine.codes import PHASES
from ...views.style import Size
from .. import shell
from ..explore.frames import Screen, explore_frame
from ..explore.session import Session
from ..standalone import standalone_page
from .packing import Pack, as_html

MAX_ITERATIONS = 300
# These need a server.
_LEFT_OUT = ("tree-tools", "problem-tools", "switches", "jumps", "instance-picker", "settings")
_SCREEN = Screen(sizes={"tree": Size(620, 420), "solution": Size(480, 170), "timeline": Size(1200, 86)})


def offline_page(session: Session) -> str:
    start = session.changed(
        position=0, level=None, inspected=None, practice=False, pseudocode=True, zoom=None, answer=None, mine=None
    )
    last = start.changed(position=PHASES * (MAX_ITERATIONS + 1)).position
    if last > PHASES * MAX_ITERATIONS:
        raise InputError(
            f"An offline page holds up to {MAX_ITERATIONS} iterations, and this run has more. Lower its budget."
        )

    pack = Pack()
    drawn = (explore_frame(start.changed(position=position), _SCREEN) for position in range(last + 1))
    frames = [
        pack.add({element: part for element, part in frame.items() if element not in _LEFT_OUT}) for frame in drawn
    ]
    title = f"{session.problem.name}: Monte Carlo tree search"
    return standalone_page(
        title, as_html(shell.offline(title)), json.dumps(pack.packed(frames=frames)), "offline/player.js"
    )
