"""Trying the problem by hand, and playing a game against the search."""

from ....errors import InputError
from ....formats.documents.links import View
from ....registry.kind import kind_of
from ....search.engine.codes import ALLOWED
from ....search.problem import Problem
from ....search.readout.treeview import Address
from ....views.attempts import deepest_in_tree
from ....views.pictures import can_be_tried, pictures_of
from ..session import LAST_POSITION, Session
from .action import Action
from .run import TypeBoard


class TryIt(Action, do="try_it"):
    on: bool = True

    def apply(self, session: Session) -> View:
        problem = session.problem
        first_attempt = pictures_of(problem).first_attempt
        if not self.on or first_attempt is None or not can_be_tried(problem):
            return session.view.replace(mine=None, playing_as=None)
        player = problem.player(0) if problem.is_game else None
        return session.view.replace(mine=first_attempt(problem), playing_as=player, inspected=None)


class Choose(Action, do="choose"):
    """Gives a variable its next value. Quick clicks on one bay must add up, so the page does not name the value."""

    depth: int

    def apply(self, session: Session) -> View:
        mine = list(session.mine or ())
        if session.problem.is_game or not 0 <= self.depth < len(mine):
            return session.view
        mine[self.depth] = (mine[self.depth] + 1) % session.problem.domain_size(self.depth)
        return session.view.replace(mine=mine, inspected=None)


class ShowMine(Action, do="show_mine"):
    def apply(self, session: Session) -> View:
        ended = session.changed(position=LAST_POSITION, level=None, focus=(), zoom=None, answer=None, missed=None)
        return ended.view.replace(inspected=deepest_in_tree(ended.moment, session.mine or ()))


class PlayMove(Action, do="play_move"):
    """The position after the user's move becomes the instance, and its search gives the reply."""

    move: int

    def apply(self, session: Session) -> View:
        game = session.problem
        board = kind_of(game).board
        played = session.mine
        if board is None or played is None or session.view.lesson or not self._is_legal(game, played):
            return session.view
        moves = (*played, self.move)
        if game.kernel.is_complete(game.state_after(moves), len(moves)):
            return session.view.replace(mine=moves)
        view = TypeBoard(value=board.after(game, moves)).apply(session)
        thinking = session.showing(view.replace(position=LAST_POSITION, playing_as=session.view.playing_as))
        reply = thinking.moment.recommended
        if reply is None:
            raise InputError("The search needs a budget of 2 or more to choose a move.")
        return thinking.view.replace(mine=(reply.value,), inspected=(reply.value,))

    def _is_legal(self, game: Problem, played: Address) -> bool:
        state = game.state_after(played)
        if not 0 <= self.move < game.width or game.kernel.is_complete(state, len(played)):
            return False
        return game.kernel.rule(state, len(played), self.move) == ALLOWED


class NewGame(Action, do="new_game"):
    def apply(self, session: Session) -> View:
        kind = kind_of(session.problem)
        if kind.board is None or kind.example is None or session.view.lesson:
            return session.view
        empty_board = kind.board.text(kind.example())
        start = TypeBoard(value=empty_board).apply(session)
        return TryIt().apply(session.showing(start))
