"""Putting a frame together: all that the server shows on a page for one view.

A page is a fixed skeleton of empty elements (web/shell.py). A *part* is the content of one of them: a Plotly figure,
HTML, text or attributes. `html("legend", ...)` makes a part from the template of that name. A *frame* is a dictionary
from the elements' ids to their parts. It is always made whole; api.py then sends only the parts that have changed.

What a frame is made from:

- A *run* is a whole search of one instance of a problem, with given settings and seed.
- A *position* counts the phases done, four to an iteration. A *moment* is the search as it stands there.
- A *view* is what a link holds: a run, a position in it, and how it is shown. (The folder views/ draws pictures.)
- A *replay* is a run that can go to any position. It also runs ahead to fill the timeline, which is its *survey*.
- A *session* lasts for one request. It is a view with its replays: one, or two side by side on the Compare page.
- The *screen* is the colour theme, and the sizes of the figures in the user's browser.

`explore_frame` is the frame of the Explore page. compare_frame.py and lesson_frame.py make those of their pages,
from the same groups of parts below.
"""

import contextlib
import time
import zlib

from ...lessons.model import Step
from ...lessons.question import Question
from ...search.engine.codes import PHASES
from ...search.replay import Pending
from ...search.snapshot import iteration_at
from ...views.moment import Moment
from ...views.sketch import Offer
from ...views.text import panels
from ...views.tree.drawing import tree_figures
from ...views.tree.marks import label_origin
from ...views.tree.outline import TreeOptions
from ..parts import Frame, Part, Screen, html
from .actions.stepping import EVENTS
from .code_parts import code_parts, hidden_code_parts
from .problem_parts import problem_parts
from .run_parts import instance_picker_part, settings_part, switches_part, timeline_part
from .session import Session
from .teaching import question_facts, question_in
from .text_parts import details_part, narration_part, phase_part, position_part

# Enough for a small run's whole timeline to be there at once, too little for the user to feel.
_FIRST_SURVEY_SECONDS = 0.02


def explore_frame(session: Session, screen: Screen) -> Frame:
    """One run. Beside it stands a question, in the "aside", if the user is practising, or else the code."""
    view = session.view
    moment = session.moment
    # To practise is to be asked what the next phase will do, before it is shown.
    question = question_in(session) if view.practice else None  # also None when there is nothing to ask
    # An answered question stays in the aside, with its explanation. Only an open one affects the pictures.
    open_question = question if view.answer is None else None

    frame = shared_parts(session, screen) | single_run_parts(session, screen, open_question)
    frame["aside"] = Part(html="")
    frame |= hidden_code_parts()
    beside_it = "none"
    if view.practice:
        frame["aside"] = _practice_part(session, question)
        beside_it = "wide"
    elif view.pseudocode:
        frame |= code_parts(moment)
        beside_it = "code"
    page_attributes = frame["page"].content["attributes"]
    page_attributes["data-asking"] = asking_mode(open_question)
    page_attributes["data-aside"] = beside_it
    # The buttons under the tree. A lesson leaves out the menu "View", because its steps decide what is shown.
    frame["tree-tools"] = html("tree_tools", view=view, moment=moment, has_view_menu=True)
    return frame


def shared_parts(session: Session, screen: Screen) -> Frame:
    """What Explore, Compare and a lesson all have: where the run stands, its timeline, and the menus."""
    moment = _moment_under_way(session)
    _survey_briefly(session)  # before the timeline, which shows what that finds
    iteration = iteration_at(session.position)
    last_position = PHASES * session.length  # the length is in iterations: the budget, until the end is known
    share_done = session.position / max(1, last_position)
    return {
        "page": _page_part(session, moment),
        "phase": phase_part(moment),
        "position": position_part(session, moment),
        "timeline": timeline_part(session, screen),
        # The handle that is dragged along the timeline.
        "scrubber": html("scrubber", iteration=iteration, share=share_done, length=session.length),
        # The controls that go to an iteration by its number, or to the next event of a kind, such as a new best.
        "jumps": html("jumps", iteration=iteration, events=EVENTS),
        "instance-picker": instance_picker_part(session),
        "settings": settings_part(session),
    }


def single_run_parts(
    session: Session, screen: Screen, open_question: Question | None, step: Step | None = None
) -> Frame:
    """What Explore and a lesson have, but not Compare: one run in detail.

    `open_question` is one that the user has yet to answer. `step` is the step of the lesson, and None in Explore.
    """
    moment = session.moment
    # A lesson may stop selection halfway down the tree, to ask which child it takes next.
    # The question's `level` is that depth. The moment already ends there, so only the texts need to be told.
    asks_about_a_level = open_question is not None and open_question.level is not None
    stops_halfway = step is not None and asks_about_a_level
    # Compare draws two trees in one call, so that they line up. Here there is one.
    [tree] = tree_figures([moment], tree_options(session, open_question), screen.size("tree"), screen.theme)
    return {
        "tree": Part(figure=tree),
        **problem_parts(session, screen, open_question, step),
        "narration": narration_part(session, stops_halfway=stops_halfway),
        # Halfway, the details would show the scores of the levels above, which the user could mistake for this one's.
        "details": Part(html="") if stops_halfway else details_part(session),
        # Nodes show long numbers as distances from an origin, which the legend names.
        "legend": html("legend", moment=moment, view=session.view, origin=label_origin(moment)),
        # A small chart of the whole tree: how many nodes it has at each depth.
        "overview": Part(html=panels.overview(moment)),
        # The enhancements, each on or off. The numbers, such as the budget, are in "settings".
        "switches": switches_part(session),
        # How good the search's result is so far.
        "standing": html("standing", moment=moment),
    }


def tree_options(session: Session, open_question: Question | None = None) -> TreeOptions:
    """How the user has set the tree up, and the nodes that a question is about."""
    offers = []
    if open_question is not None:
        # An address is a node's path from the root.
        for answer, address in open_question.nodes.items():
            if open_question.options:
                # A click on the node gives this answer, or ticks it if several may be chosen.
                offer = Offer(answer, is_one_of_many=open_question.multiple)
            else:
                # The question wants a typed number, so its nodes are only kept in sight.
                offer = None
            offers.append((address, offer))
    view = session.view
    return TreeOptions(
        inspected=view.inspected,
        focus=view.focus,
        folded=view.folded,
        unfolded=view.unfolded,
        hidden=view.hidden,
        follow=view.follow,
        zoom=view.zoom,
        node_label=view.node_label,
        offers=tuple(offers),
    )


def asking_mode(open_question: Question | None) -> str:
    """Tells the styles whether a question is open, and whether it is answered in the "scene"."""
    if open_question is None:
        return "false"
    if open_question.spots:
        # The scene is the picture of the problem, and spots are the things to click in it. It then needs more room.
        return "scene"
    return "true"


def _moment_under_way(session: Session) -> Moment:
    """On Compare one run may end before the other. The page then names the phase of the one that goes on."""
    for moment in session.moments:
        if not moment.after_end:
            return moment
    return session.moment


def _survey_briefly(session: Session) -> None:
    """A run that has not been surveyed past the view gets a short while for that here.

    If that does not reach its end, the frame has a partial timeline, and the browser asks for the rest later.
    """
    iteration = iteration_at(session.position)
    for replay in session.replays:
        if replay.surveyed <= iteration:  # both count iterations
            past_the_end = replay.length + 1
            deadline = time.monotonic() + _FIRST_SURVEY_SECONDS
            with contextlib.suppress(Pending):  # the time ran out
                replay.survey(past_the_end, deadline)


def _page_part(session: Session, moment: Moment) -> Part:
    """Attributes of the page's outermost element, which the styles and scripts read. A page's frame may add more."""
    view = session.view
    # The browser's history gets a new entry when the subject changes: for a new lesson or instance, not for a phase.
    if view.lesson:
        subject = view.lesson.name.lower()
    else:
        instance_checksum = zlib.crc32(repr(view.instance).encode())
        subject = str(instance_checksum)
    return Part(
        attributes={
            "data-phase": "" if moment.phase is None else str(moment.phase),
            "data-ended": "true" if session.is_at_end else "false",
            "data-started": "true" if session.position > 0 else "false",
            "data-asking": "false",
            "data-subject": subject,
        }
    )


def _practice_part(session: Session, question: Question | None) -> Part:
    facts = question_facts(session, question)
    # With a new key the browser makes the form anew, so that what was typed does not carry over to the next question.
    key = f"practice-{session.position}"
    return html("practice", **facts, key=key, ended=session.is_at_end)
