"""How a kind of problem is drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

from ..limits import MAX_TRIED_VARIABLES
from ..registry.kind import kind_of
from ..registry.wording import P
from ..search.problem import Problem
from .sketch import Sketch
from .style import Figure


@dataclass(frozen=True, kw_only=True)
class Pictures(Generic[P]):
    """A part of a kind. Without a `picture`, a solution is drawn as a row of its values."""

    picture: Callable[[P, Sketch], Figure] | None = None
    other_chart: str = ""  # the name of a second picture, drawn if the sketch asks for it
    scene: Callable[[P, Sketch], str] | None = None  # the thing itself, as HTML
    first_attempt: Callable[[P], Sequence[int]] | None = None  # where "Try it yourself" starts; needs a scene
    colours_values: bool = False


def pictures_of(problem: P) -> Pictures[P]:
    return kind_of(problem).part(Pictures) or Pictures()


def can_be_tried(problem: Problem) -> bool:
    return pictures_of(problem).first_attempt is not None and problem.variables <= MAX_TRIED_VARIABLES
