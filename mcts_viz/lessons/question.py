"""A question, and how an answer to it is judged."""

import contextlib
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Generic

from ..quantities import Number, listed
from ..registry.wording import P
from ..search.readout.treeview import Address
from ..search.snapshot import Rollout
from ..views.moment import Moment

MOST_OPTIONS = 9
_FRACTION = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:/(\d+))?", re.ASCII)  # -2.5 or 7/3


@dataclass(frozen=True)
class Question:
    """Answered by `options` (several if `multiple`), or else by a number within `tolerance` of `value`.

    A wrong first answer gets the `hint`. A prediction cannot be worked out, so it is neither right nor wrong.
    """

    prompt: str
    explanation: list[str]
    given: list[list[str]] = field(default_factory=list)  # a table, headings first
    options: dict[str, str] = field(default_factory=dict)
    correct: frozenset[str] = frozenset()
    multiple: bool = False
    value: Number = 0
    tolerance: float = 0.0
    aid: str = ""  # what would otherwise need a calculator
    hint: str = ""
    is_prediction: bool = False
    # On the picture: the options that are nodes of the tree, or bays, items or squares of the scene.
    nodes: dict[str, Address] = field(default_factory=dict)
    spots: dict[str, int] = field(default_factory=dict)
    staged: Address | None = None  # the solution that the question is about, if the run has not shown it yet
    level: int | None = None  # how far selection may be shown without giving the answer away
    # For exercises: how many rows there are to work through, and whether it is free of ties and of shortcuts.
    size: int = 0
    is_clear: bool = True

    def is_right(self, answer: str) -> bool:
        if not self.options:
            return any(abs(reading - Fraction(str(self.value))) <= self.tolerance for reading in readings(answer))
        chosen = {option for option in answer.split(",") if option}
        if self.multiple:
            return chosen == self.correct
        return len(chosen) == 1 and chosen <= self.correct

    @property
    def key(self) -> str:
        """A right answer, as it would be sent."""
        if self.options:
            right = [option for option in self.options if option in self.correct]
            return ",".join(right if self.multiple else right[:1])
        if self.tolerance:
            return str(round(self.value, 2)).removesuffix(".0")
        return str(self.value)

    def spoken(self, answer: str) -> str:
        """An answer in the words of its options."""
        if not self.options:
            return answer
        chosen = [self.options[key] for key in answer.split(",") if key in self.options]
        return listed(chosen, MOST_OPTIONS) or "none"


def readings(answer: str) -> list[Fraction]:
    """The numbers that a typed answer can mean, since a comma may group thousands or start decimals."""
    typed = answer.replace("−", "-").replace(" ", "")
    found = []
    for written in (typed.replace(",", ""), typed.replace(",", ".")):
        if parts := _FRACTION.fullmatch(written):
            numerator, denominator = parts.groups(default="1")
            with contextlib.suppress(ZeroDivisionError):
                found.append(Fraction(numerator) / Fraction(denominator))
    return found


def rollout_of(moment: Moment) -> Rollout | None:
    """That of the current iteration, if it has had one."""
    return moment.snapshot.rollout if moment.snapshot else None


@dataclass(frozen=True)
class Questions(Generic[P]):
    """A part of a kind: its own questions, by the names that lessons use. Each gives None where it does not fit."""

    by_name: Mapping[str, Callable[[P, Moment], Question | None]]
