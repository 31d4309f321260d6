"""Moving through a run."""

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
    snapshot = session.moment.snapshot
    return len(snapshot.values) if snapshot and snapshot.phase is Phase.SELECTION and not session.paired else 0


class StepPhase(Action, do="phase"):
    def apply(self, session: Session) -> View:
        view = session.view
        if view.by_level and view.level is not None and view.level < _levels(session):
            return view.replace(level=view.level + 1)
        starts_selection = session.position % PHASES == 0 and not session.is_at_end
        return _moved(session, session.position + 1, 1 if view.by_level and starts_selection else None)


class StepBack(Action, do="back"):
    def apply(self, session: Session) -> View:
        """One phase or level. Leaving a selection takes back the choices made in it by hand."""
        view, position = session.view, session.position
        if position % PHASES != 1:
            enters_selection = view.by_level and position % PHASES == 2
            levels = _levels(session.changed(position=position - 1)) if enters_selection else 0
            return _moved(session, position - 1, levels or None)
        shown = min(view.level or LAST_POSITION, _levels(session)) if view.by_level else 0
        place = (position // PHASES + 1, max(0, shown - 1))
        undone = any(place <= choice[:2] < (place[0] + 1, 0) for choice in view.choices)
        choices = tuple(choice for choice in view.choices if not undone or choice[:2] < place)
        moved = _moved(session, position, shown - 1) if shown > 1 else _moved(session, position - 1)
        return moved.replace(choices=choices)


class StepIterations(Action, do="iteration"):
    count: int = 1

    def apply(self, session: Session) -> View:
        """To the end of this iteration or a later one; with a negative count, of an earlier one."""
        whole = session.position // PHASES if self.count > 0 else iteration_at(session.position)
        return _moved(session, PHASES * (whole + self.count))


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
        found = [
            replay.next_event(EVENTS[self.value], session.position, session.deadline) for replay in session.replays
        ]
        if not any(found):
            raise InputError(f"There is no later {self.value} in this run.")
        return _moved(session, min(position for position in found if position))


class NextVisit(Action, do="next_visit"):
    def apply(self, session: Session) -> View:
        """Replays one branch: on to the next selection through the inspected node."""
        found = session.replays[0].next_visit(session.view.inspected or (), session.position, session.deadline)
        if found is None:
            raise InputError("No later iteration of this run comes to this node.")
        return _moved(session, found)


class FirstDifference(Action, do="first_difference"):
    def apply(self, session: Session) -> View:
        ours, theirs = session.replays[0], session.replays[-1]
        found = ours.first_difference(theirs, session.deadline)
        if found is None:
            raise InputError("The two runs are the same from start to end.")
        parted = session.parted(found, position_of(found))
        return _moved(session, parted.position if parted else position_of(found))


class ShowLevel(Action, do="level"):
    level: int

    def apply(self, session: Session) -> View:
        return session.view.replace(level=max(1, self.level))


class Steer(Action, do="steer"):
    depth: int
    value: int

    def apply(self, session: Session) -> View:
        """Later choices are dropped, since they were made in a future that no longer happens."""
        view, snapshot = session.view, session.moment.snapshot
        if (
            snapshot is None
            or not 0 <= self.depth < _levels(session)
            or self.value not in [c.value for c in snapshot.selection[self.depth].candidates]
        ):
            raise InputError("Only an open child on the current selection's path can be chosen.")
        earlier = tuple(choice for choice in view.choices if choice[:2] < (snapshot.iteration, self.depth))
        unsteered = session.changed(choices=earlier).moment.snapshot
        is_own = unsteered is not None and unsteered.values[self.depth] == self.value
        choices = earlier if is_own else (*earlier, (snapshot.iteration, self.depth, self.value))
        return unanswered(view).replace(
            choices=choices, level=self.depth + 1 if view.by_level else None, inspected=None
        )
