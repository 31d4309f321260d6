"""What the Compare page shows: two runs, A and B, at the same position. frames.py says what a frame is."""

from ...search.snapshot import Reason, iteration_at
from ...views.final_move import RootMoves
from ...views.moment import Moment
from ...views.text.dead_ends import dead_end
from ...views.text.difference import contrast, explain_difference
from ...views.text.words import share
from ...views.tree.drawing import tree_figures
from ..parts import Frame, Part, Screen, html
from .frames import shared_parts, tree_options
from .problem_parts import solution_part
from .run_parts import settings_facts
from .session import Session

_ID_SUFFIXES = ("", "-b")  # of the elements of sides A and B
_SWITCH_BEHIND = {
    Reason.DOMINATED: "domain_reduction",
    Reason.PRUNED: "pruning",
    Reason.BEAM_DISCARDED: "beam",
    Reason.MERGED: "merging",
}


def compare_frame(session: Session, screen: Screen) -> Frame:
    moments = session.moments
    frame = shared_parts(session, screen)
    # Both trees are laid out together, so that a node has the same place in each.
    trees = tree_figures(moments, tree_options(session), screen.size("tree"), screen.theme)
    for side, suffix in enumerate(_ID_SUFFIXES):
        frame[f"tree{suffix}"] = Part(figure=trees[side])
        frame[f"solution{suffix}"] = solution_part(session, moments[side], screen)
        frame[f"side{suffix}"] = html("side", side=side, **settings_facts(session, side))
    frame["counts"] = html(
        "counts",
        moments=moments,
        view=session.view,
        roots=[RootMoves(moment) for moment in moments] if session.problem.is_game else [],
        ruled_out=[share(moment.tree.share_ruled_out()) for moment in moments],
        reasons=[reason for reason in Reason if _is_worth_a_row(reason, moments)],
    )
    frame["narration"] = html(
        "comparison",
        problem=session.problem,
        sentence=_comparison(session),
        stuck=[dead_end(moment) for moment in moments],
        failure=session.failure,
    )
    return frame


def _is_worth_a_row(reason: Reason, moments: list[Moment]) -> bool:
    """Whether it has closed a node on either side, or still may because its switch is on."""
    if any(moment.result.closed[reason] for moment in moments):
        return True
    switch = _SWITCH_BEHIND.get(reason)
    return switch is not None and any(moment.search.settings.is_on(switch) for moment in moments)


def _comparison(session: Session) -> str:
    """How the settings differ, and whether the runs have parted because of it."""
    settings_a, settings_b = (moment.search.settings for moment in session.moments)
    differences = contrast(settings_a, settings_b)
    if not differences:
        return "A and B have the same settings. Change one above a tree."
    preset_a = session.problem.preset_of(settings_a)
    preset_b = session.problem.preset_of(settings_b)
    if preset_a is not None and preset_b is not None and preset_a != preset_b:
        lead = f"A has the {preset_a} preset, and B {preset_b}."
    else:
        lead = f"B has {differences}."

    iteration = iteration_at(session.position)
    replay_a, replay_b = session.replays
    parting = replay_a.known_difference(replay_b, iteration)
    if parting is not None and parting < iteration:
        return (
            f"{lead} The runs parted in iteration {parting:,}; "
            "pale blue squares mark the nodes that only one has built."
        )
    if parting == iteration:
        parted = session.parted(iteration, until=session.position)
        if parted is not None:  # else they part in a phase that is still to come
            return explain_difference(*parted.moments)
    return f"{lead} So far the two runs are the same."
