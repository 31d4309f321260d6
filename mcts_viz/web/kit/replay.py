"""One HTML file that replays a short run with no server."""

import json

from ...errors import InputError
from ...search.engine.codes import PHASES
from ...views.style import Size
from .. import shell
from ..explore.frames import explore_frame
from ..explore.session import Session
from ..parts import Screen
from ..standalone import standalone_page
from .packing import Pack, as_html

MAX_ITERATIONS = 300
# These need a server.
_LEFT_OUT = ("tree-tools", "problem-tools", "switches", "jumps", "instance-picker", "settings")
_SCREEN = Screen(sizes={"tree": Size(460, 380), "solution": Size(400, 160), "timeline": Size(1200, 86)})


def offline_page(session: Session) -> str:
    start = session.changed(
        position=0, level=None, inspected=None, practice=False, pseudocode=True, zoom=None, answer=None, mine=None
    )
    # A position beyond the run's end comes back as that end.
    last = start.changed(position=PHASES * (MAX_ITERATIONS + 1)).position
    if last > PHASES * MAX_ITERATIONS:
        raise InputError(
            f"An offline page holds up to {MAX_ITERATIONS} iterations, and this run has more. Lower its budget."
        )

    pack = Pack()
    frames = []
    for position in range(last + 1):
        frame = explore_frame(start.changed(position=position), _SCREEN)
        frames.append(pack.add(frame, without=_LEFT_OUT))
    title = f"{session.problem.name}: Monte Carlo tree search"
    return standalone_page(
        title,
        body=as_html(shell.offline(title)),
        data=json.dumps(pack.packed(frames=frames)),
        module="offline/player.js",
    )
