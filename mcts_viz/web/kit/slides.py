"""One figure of one position as a picture file, drawn by Kaleido."""

import logging
import math
import os
import shutil
from typing import Literal, get_args

from ...errors import InputError, excerpt
from ...limits import MAX_PAGE_ITERATIONS
from ...views.pictures import pictures_of
from ...views.style import Figure, Size, Theme
from ..explore.compare_frame import compare_frame
from ..explore.frames import explore_frame
from ..explore.session import Session
from ..parts import Screen

FigureName = Literal["tree", "solution", "other-chart", "timeline", "tree-b", "solution-b"]
SIZES = {"tree": Size(960, 540), "solution": Size(800, 320), "timeline": Size(960, 220)}
_LEGEND_HEIGHT = 60
_PNG_SCALE = 3


def figure_of(session: Session, name: str, width: int | None, height: int | None, theme: Theme) -> Figure:
    if name not in get_args(FigureName):
        raise InputError(f"There is no figure {excerpt(name)}. Choose {', '.join(get_args(FigureName))}.")
    if name == "other-chart":
        if not pictures_of(session.problem).other_chart:
            raise InputError(f"{session.problem.name} has only one chart. Use --figure solution.")
        name = "solution"
        session = session.changed(other_chart=True)
    element = name.removesuffix("-b")
    size = Size(width or SIZES[element].width, height or SIZES[element].height)
    # On the page a tree's legend is HTML, so a picture needs one of its own.
    legend_height = _LEGEND_HEIGHT if element == "tree" else 0
    screen = Screen(theme, {element: Size(size.width, size.height - legend_height)})
    is_side_b = name.endswith("-b")
    session = Session(session.state, session.view.replace(practice=False), math.inf, paired=is_side_b)
    if element == "timeline":
        for replay in session.replays:
            replay.survey(MAX_PAGE_ITERATIONS, math.inf)
    frame = compare_frame(session, screen) if is_side_b else explore_frame(session, screen)
    content = frame[name].content
    if "figure" not in content:
        raise InputError("The problem's picture() fails at this position. The explorer shows why.")

    layout = content["figure"]["layout"] | size._asdict()
    if legend_height:
        place = {"orientation": "h", "x": 0, "y": 0, "yanchor": "top"}
        layout |= {"showlegend": True, "legend": place, "margin": layout["margin"] | {"b": legend_height}}
    return {"data": content["figure"]["data"], "layout": layout}


def picture_file(figure: Figure, suffix: str) -> bytes:
    try:
        import kaleido
        from kaleido.errors import ChromeNotFoundError
    except ImportError:
        raise InputError("Pictures need Kaleido. Install it with `pip install kaleido`.") from None
    for name in ("kaleido", "choreographer"):  # they log a traceback for what is reported below
        logging.getLogger(name).setLevel(logging.CRITICAL)
    options = {"format": suffix.removeprefix("."), "scale": _PNG_SCALE if suffix == ".png" else 1}
    browser: dict[str, object] = {"mathjax": False}  # it would fetch that from the network
    # Kaleido does not look for Chromium's shell, though that is all it needs.
    shell = shutil.which("chromium-headless-shell")
    if shell and not os.environ.get("BROWSER_PATH"):
        browser["path"] = shell
    try:
        return bytes(kaleido.calc_fig_sync(figure, opts=options, kopts=browser))
    except ChromeNotFoundError:
        raise InputError("Kaleido needs Chrome or Chromium. Install one, or name it in BROWSER_PATH.") from None
    except Exception as error:  # its browser can fail in many ways
        raise InputError(
            f"Kaleido could not make the picture ({type(error).__name__}: {excerpt(error, 160)})."
        ) from None
