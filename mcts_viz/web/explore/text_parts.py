"""The parts of a frame that put the moment into words: where the run stands, what has just happened, and why."""

from ...formats.catalogue import catalogue
from ...search.engine.codes import PHASES
from ...search.snapshot import Phase, iteration_at
from ...views.moment import Moment
from ...views.text import endings, narration, panels
from ...views.text.dead_ends import dead_end
from ...views.text.inspector import closed_by, inspector
from ...views.text.mentions import with_mentions
from ...views.text.words import node_name
from ..parts import Part, html
from .problem_parts import attempt_html
from .session import Session


def phase_part(moment: Moment) -> Part:
    return Part(text=moment.phase.capitalize() if moment.phase else "Ready")


def position_part(session: Session, moment: Moment) -> Part:
    """Its text changes at every step, also when selection is stepped a level at a time."""
    position = session.position
    text = f"Iteration {iteration_at(position):,} of {session.view.budget:,}"
    shows_a_level = moment.phase is Phase.SELECTION and moment.level is not None
    if moment.snapshot and shows_a_level and moment.values:
        text += f", level {len(moment.values):,} of {len(moment.snapshot.values):,}"
    elif position > 0:
        phase_number = (position - 1) % PHASES + 1
        text += f", phase {phase_number}"
    return Part(text=text)


def narration_part(session: Session, *, stops_halfway: bool) -> Part:
    """If a question `stops_halfway` through a selection, the choices above it are beside the point, and left untold."""
    moment = session.moment
    has_not_left_the_root = moment.is_partial and not moment.values  # a link from such a question may stand there
    if stops_halfway or has_not_left_the_root:
        sentence = _how_far_selection_is(moment)
    else:
        sentence = narration.narrate(moment)
    return html(
        "narration",
        problem=session.problem,
        sentence=with_mentions(sentence, moment),
        description=_description(session),
        ending=endings.ending(moment),
        # A lesson's text is about the run as it is, so it gets no advice on changing it.
        stuck=None if session.view.lesson else dead_end(moment),
        proven=moment.result.proven_optimal,
        failure=session.failure,
    )


def _how_far_selection_is(moment: Moment) -> str:
    last_value = moment.values[-1] if moment.values else None
    return f"Selection has reached {node_name(moment.problem, len(moment.values), last_value)}."


def _description(session: Session) -> str:
    """A built-in instance is introduced before its first step, unless a lesson does that."""
    name = session.view.instance.builtin
    if not name or session.view.lesson or session.moment.phase:
        return ""
    return catalogue()[name].description


def details_part(session: Session) -> Part:
    """What the user has made by hand, and the node that they inspect. With neither, the numbers behind the phase."""
    view = session.view
    moment = session.moment
    sections = ""
    if session.mine is not None and not view.lesson:
        sections += attempt_html(session, session.mine)
    if view.inspected is not None:
        closed = closed_by(moment, view.inspected)
        closing = session.moment_of_closing(closed) if closed else None
        sections += inspector(moment, view.inspected, closing, is_folded=view.inspected in view.folded)
    elif not sections:
        sections = panels.details(moment, steerable=not view.lesson)
    return Part(html=sections)
