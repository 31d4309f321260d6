"""Choosing the run: its instance and its settings."""

from collections.abc import Mapping

from ....errors import InputError, excerpt
from ....formats.documents import links
from ....formats.documents.links import InstanceRef, View
from ....registry.kind import board_game, kind_of
from ....search.engine.switches import SWITCHES
from ....search.settings import preset_fields
from ..session import LAST_POSITION, Session
from .action import Action, unanswered, whole_number

_MOST_OPTIMUM_VARIABLES = 3_000
_LONGEST_NAME = 300  # that a link can hold
_WHOLE_SETTINGS = {"iterations": "The budget", "seed": "The seed", "beam_width": "The beam width"}


class ChangeSetting(Action, do="setting"):
    name: str
    value: str | bool
    side: int = 0

    def apply(self, session: Session) -> View:
        settings = [run.settings for run in session.sides]
        if session.view.clock:
            # The recorded clock belongs to the run as it was.
            settings = [one.replace(seconds=None, iterations=session.view.budget) for one in settings]
        changed = 1 if self.side and session.paired else 0
        settings[changed] = settings[changed].updated(self._changes())
        other = settings[1] if session.paired else None
        view = unanswered(session.view)
        if view.lesson and session.is_at_end:  # a lesson compares how runs end, and may offer no way to get there
            view = view.replace(position=LAST_POSITION)
        return view.replace(settings=settings[0], other=other, clock=(), choices=(), level=None)

    def perform(self, session: Session) -> View:
        """The position stays even if the new run is shorter, so that switching back returns to it."""
        after = session.showing(self.apply(session))
        _ = after.position  # a run that cannot be made is refused here
        return after.view

    def _changes(self) -> Mapping[str, object]:
        name = self.name
        typed = str(self.value)
        if name == "preset":
            return preset_fields(typed)
        if name == "branch_and_bound":
            return {"policy": "depth_first", "pruning": True}
        if name in _WHOLE_SETTINGS:
            return {name: whole_number(typed, _WHOLE_SETTINGS[name])}
        if name == "exploration":
            return {name: typed.replace(",", ".")}
        if name not in (*SWITCHES, "policy"):
            raise InputError(f"There is no setting {excerpt(name)}.")
        return {name: self.value}


class CompareSwitch(Action, do="compare"):
    switch: str

    def apply(self, session: Session) -> View:
        settings = session.view.settings
        return session.view.replace(
            other=settings.updated({self.switch: not getattr(settings, self.switch, False)}), inspected=None
        )


class ChooseInstance(Action, do="instance"):
    value: str

    def apply(self, session: Session) -> View:
        kind, _, name = self.value.partition(":")
        if kind not in ("builtin", "served"):
            return session.view
        return restyled(session, session.state.view_of(InstanceRef(**{kind: name[:_LONGEST_NAME]})))


class OpenLink(Action, do="open_link"):
    link: str

    def apply(self, session: Session) -> View:
        return links.decode(self.link)


def restyled(session: Session, view: View) -> View:
    """Another run's view, shown as the user has set up the present one."""
    present = session.view
    return view.replace(
        pseudocode=present.pseudocode,
        practice=present.practice,
        by_level=present.by_level,
        node_label=present.node_label,
        lesson=present.lesson,
    )


class FindOptimum(Action, do="find_optimum"):
    def apply(self, session: Session) -> View:
        if session.problem.variables > _MOST_OPTIMUM_VARIABLES:
            raise InputError(
                "This instance is too large to solve exactly in a page. Use mcts-viz solve --method exact."
            )
        return session.view.replace(optimum=session.state.optimum(session.view.instance))


class TypeBoard(Action, do="board"):
    value: str

    def apply(self, session: Session) -> View:
        if session.view.lesson:  # its text is about the board as it is
            return session.view
        reference = session.state.add(links.instance_text(board_game(self.value)))
        return restyled(session, View(instance=reference, settings=session.view.settings))


class ClickSquare(Action, do="square"):
    square: int

    def apply(self, session: Session) -> View:
        board = kind_of(session.problem).board
        position = board.clicked(session.problem, self.square) if board else None
        return TypeBoard(value=position).apply(session) if position else session.view
