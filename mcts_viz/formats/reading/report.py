"""What the user says about a file, and what reading it reports or asks in return."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError
from ...search.problem import Problem
from ..tables import AnyTable, table_formats

ANY_SETTING = ("1",)  # to try out a question for a capacity or a number of cranes


@dataclass(frozen=True)
class Hints:
    """The user's answers to what a file leaves open. Each is also a flag of the same name."""

    problem: str | None = None
    capacity: str | None = None
    cranes: str | None = None
    columns: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    first_line: str | None = None
    round: str | None = None

    @property
    def asked(self) -> AnyTable | None:
        """The table of the problem that the user has named."""
        return table_formats().get(self.problem or "")

    @property
    def expected(self) -> AnyTable | None:
        """The table of the problem that the user has named, or whose setting alone they have given.

        The same flags may serve many files, so this only breaks ties.
        """
        if self.asked:
            return self.asked
        with_setting = [table for table in table_formats().values() if self.setting_of(table) is not None]
        return with_setting[0] if len(with_setting) == 1 else None

    def setting_of(self, table: AnyTable) -> str | None:
        """The capacity or the number of cranes, as the user typed it."""
        given: str | None = getattr(self, table.setting)
        return given


class Column(NamedTuple):
    title: str
    role: str
    examples: str


class Answer(NamedTuple):
    """One way to settle a doubt: give this hint this value."""

    meaning: str
    hint: str
    value: str


class Doubt(NamedTuple):
    """A file that reads in several ways, of which the first was taken.

    Results state the `assumption`. The page asks instead, and so do commands if it `is_grave`.
    """

    assumption: str
    cause: str
    answers: tuple[Answer, ...]
    is_grave: bool = False

    @property
    def question(self) -> str:
        """As a command asks it."""
        flags = "; or ".join(f"--{answer.hint} {answer.value} for {answer.meaning}" for answer in self.answers)
        return f"{self.cause} Pass {flags}."


@dataclass
class Reading:
    """How a file was understood. It is filled as reading goes on, so it has something to show after an error."""

    name: str
    layout: str = ""
    problems: list[Problem] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    doubt: Doubt | None = None


class Assumption(str):
    """A note on something that had to be assumed. It names the flag that changes it; a page names its control."""

    on_page: str

    def __new__(cls, fact: str, condition: str, flag: str, control: str) -> "Assumption":
        note = super().__new__(cls, f"{fact} {condition}, pass {flag}.")
        note.on_page = f"{fact} {condition}, {control}."
        return note


class OpenQuestion(InputError):
    """The file can be read once `hint` is given. The message names the flag; a page asks `question` instead.

    `answers` are values of the hint that are tried first, to see whether asking is of any use.
    """

    def __init__(self, hint: str, cause: str, remedy: str, question: str, answers: Sequence[str]) -> None:
        super().__init__(f"{cause} {remedy}")
        self.hint = hint
        self.cause = cause
        self.answers = answers
        self.question = f"{cause} {question}"


def ask_for_setting(role: str, cause: str, answers: Sequence[str] = ANY_SETTING) -> OpenQuestion:
    """`role` is capacity or cranes."""
    return OpenQuestion(role, cause, remedy=f"Give it with --{role}.", question="What is it?", answers=answers)


@dataclass(frozen=True)
class TextReader:
    """A part of a kind with a text format of its own. `read` returns False for a text that is not in that format."""

    read: Callable[[str, Hints, Reading], bool]
