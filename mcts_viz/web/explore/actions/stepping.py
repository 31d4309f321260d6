"""Moving through a run.

A position counts the phases done. With `by_level` on, a selection takes one step for each level of the tree, and the
view's `level` says how many of those are shown. A choice by hand is a tuple of its iteration, depth and value.
"""

from ....errors import InputError
from ....formats.documents.links import View
from ....search.engine import codes
from ....search.engine.codes import PHASES
from ....search.snapshot import Phase, iteration_at, position_of
from ..session import LAST_POSITION, Session
from .action import Action, unanswered, whole_number

EVENTS = {
    "new best": codes.IMPROVED,
    "pruning": codes.PRUNED,
    "merge": codes.MERGED,
    "beam cut": codes.CUT_DISCARDED,
    "infeasible rollout": codes.INFEASIBLE,
    "restart": codes.RESTARTED,
}


def _moved(session: Session, position: int, level: int | None = None) -> View:
    return unanswered(session.view).replace(position=max(0, min(position, LAST_POSITION)), level=level)


def _levels(session: Session) -> int:
    """How many the selection on show has. 0 in any other phase, and on Compare, which never goes by level."""
    snapshot = session.moment.snapshot
    if snapshot is None or snapshot.phase is not Phase.SELECTION or session.paired:
        return 0
    return len(snapshot.values)


def _is_selection(position: int) -> bool:
    """Whether the last phase done at this position is a selection, which is the first of an iteration."""
    return position % PHASES == 1


def _choices_before(view: View, iteration: int, depth: int) -> tuple[tuple[int, int, int], ...]:
    return tuple(choice for choice in view.choices if choice[:2] < (iteration, depth))


class StepPhase(Action, do="phase"):
    def apply(self, session: Session) -> View:
        view = session.view
        if view.by_level and view.level is not None and view.level < _levels(session):
            return view.replace(level=view.level + 1)
        following = session.position + 1
        if view.by_level and _is_selection(following) and not session.is_at_end:
            return _moved(session, following, level=1)
        return _moved(session, following)


class StepBack(Action, do="back"):
    """One phase or level."""

    def apply(self, session: Session) -> View:
        if _is_selection(session.position):
            return self._from_selection(session)
        previous = session.position - 1
        if session.view.by_level and _is_selection(previous):
            levels = _levels(session.changed(position=previous))
            if levels > 0:
                return _moved(session, previous, level=levels)
        return _moved(session, previous)

    def _from_selection(self, session: Session) -> View:
        """Going back over a choice that was made by hand takes it back, and all later ones with it."""
        view = session.view
        levels_left = 0
        if view.by_level:
            levels = _levels(session)
            shown = min(view.level, levels) if view.level else levels
            levels_left = max(0, shown - 1)
        if levels_left > 0:
            moved = _moved(session, session.position, level=levels_left)
        else:
            moved = _moved(session, session.position - 1)

        this_iteration = iteration_at(session.position)
        steered_depths = [depth for iteration, depth, _ in view.choices if iteration == this_iteration]
        if any(depth >= levels_left for depth in steered_depths):
            return moved.replace(choices=_choices_before(view, this_iteration, levels_left))
        return moved


class StepIterations(Action, do="iteration"):
    count: int = 1

    def apply(self, session: Session) -> View:
        """To the end of this iteration or a later one; with a negative count, of an earlier one."""
        finished = session.position // PHASES
        begun = iteration_at(session.position)
        counted_from = finished if self.count > 0 else begun
        return _moved(session, PHASES * (counted_from + self.count))


class JumpToIteration(Action, do="jump"):
    value: str

    def apply(self, session: Session) -> View:
        return _moved(session, PHASES * whole_number(self.value, "The iteration"))


class GoToPosition(Action, do="goto"):
    position: int

    def apply(self, session: Session) -> View:
        return _moved(session, self.position)


class RunToEnd(Action, do="end"):
    def apply(self, session: Session) -> View:
        return _moved(session, LAST_POSITION)


class Reset(Action, do="reset"):
    def apply(self, session: Session) -> View:
        return _moved(session, 0).replace(choices=(), inspected=None, focus=(), folded=(), unfolded=(), zoom=None)


class NextEvent(Action, do="next_event"):
    value: str

    def apply(self, session: Session) -> View:
        if self.value not in EVENTS:
            return session.view
        event = EVENTS[self.value]
        found = [replay.next_event(event, session.position, session.deadline) for replay in session.replays]
        positions = [position for position in found if position is not None]
        if not positions:
            raise InputError(f"There is no later {self.value} in this run.")
        return _moved(session, min(positions))


class NextVisit(Action, do="next_visit"):
    def apply(self, session: Session) -> View:
        """Replays one branch: on to the next selection through the inspected node."""
        found = session.replays[0].next_visit(session.view.inspected or (), session.position, session.deadline)
        if found is None:
            raise InputError("No later iteration of this run comes to this node.")
        return _moved(session, found)


class FirstDifference(Action, do="first_difference"):
    def apply(self, session: Session) -> View:
        iteration = session.replays[0].first_difference(session.replays[-1], session.deadline)
        if iteration is None:
            raise InputError("The two runs are the same from start to end.")
        its_end = position_of(iteration)
        parted = session.parted(iteration, until=its_end)
        return _moved(session, parted.position if parted else its_end)


class ShowLevel(Action, do="level"):
    level: int

    def apply(self, session: Session) -> View:
        return session.view.replace(level=max(1, self.level))


class Steer(Action, do="steer"):
    depth: int
    value: int

    def apply(self, session: Session) -> View:
        """Later choices are dropped, since they were made in a future that no longer happens."""
        view = session.view
        if self.value not in self._open_values(session):
            raise InputError("Only an open child on the current selection's path can be chosen.")
        iteration = iteration_at(session.position)
        choices = _choices_before(view, iteration, self.depth)
        # What the search would take by itself is no choice by hand.
        unsteered = session.changed(choices=choices).moment.snapshot
        if unsteered is None or unsteered.values[self.depth] != self.value:
            choices += ((iteration, self.depth, self.value),)
        level = self.depth + 1 if view.by_level else None
        return unanswered(view).replace(choices=choices, level=level, inspected=None)

    def _open_values(self, session: Session) -> list[int]:
        snapshot = session.moment.snapshot
        if snapshot is None or not 0 <= self.depth < _levels(session):
            return []
        return [candidate.value for candidate in snapshot.selection[self.depth].candidates]
