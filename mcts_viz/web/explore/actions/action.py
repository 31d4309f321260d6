"""What all actions share."""

import re
from abc import abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from typing import ClassVar

from pydantic import BaseModel, ConfigDict, ValidationError

from ....errors import InputError, excerpt
from ....formats.documents.links import View
from ..session import Session

UNKNOWN_REQUEST = "The page sent something that this server does not know. Reload it."
_MOST_DIGITS = 18  # so that the number fits in 64 bits


class Action(BaseModel):
    """The page sends a subclass's fields, and under "do" the name that the subclass was declared with."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)
    do: ClassVar[str]

    def __init_subclass__(cls, do: str) -> None:
        cls.do = do

    @abstractmethod
    def apply(self, session: Session) -> View:
        """The next view. May raise Pending, and is then tried again with the same session."""

    def perform(self, session: Session) -> View:
        """The next view, at the end of its run if it lies beyond."""
        after = session.showing(self.apply(session))
        if after.position == after.view.position:
            return after.view
        return after.view.replace(position=after.position)


def parse_action(sent: Mapping[str, object]) -> Action:
    fields = dict(sent)
    name = fields.pop("do", None)
    for action in Action.__subclasses__():
        if action.do == name:
            with suppress(ValidationError):
                return action.model_validate(fields)
    raise InputError(UNKNOWN_REQUEST)


def unanswered(view: View) -> View:
    """In a lesson an answer belongs to the step, in practice to the run and the position."""
    return view if view.lesson else view.replace(answer=None, missed=None)


def whole_number(typed: str, what: str) -> int:
    digits = re.sub(r"[\s,_']", "", typed)
    if not (digits.isascii() and digits.isdigit() and len(digits) <= _MOST_DIGITS):
        raise InputError(f"{what} must be a whole number, 0 or more, not {excerpt(typed)}.")
    return int(digits)
