"""A selection formula of the user's own: `function(child, parent)` gives a score, or named terms that add up to it."""

import inspect
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from numbers import Real
from typing import Any, Self

from ..errors import InputError, excerpt
from ..protocols import Child, Parent
from ..quantities import one_line
from ..sources.source import Source, load_member
from ..usercode import FAULTS, located
from .engine.policies import POLICIES, Policy, by_formula


class Formula(str):
    """As text it is the function's name with (), which is all that links and studies store of it."""

    function: Callable[[Child, Parent], Any]
    code: Source | None

    def __new__(cls, function: Callable[[Child, Parent], Any], code: Source | None = None, name: str = "") -> Self:
        name = name.removesuffix("()") or getattr(getattr(function, "func", function), "__name__", "")
        formula = super().__new__(cls, f"{name if name.isidentifier() else 'formula'}()")
        formula.function, formula.code = function, code
        return formula

    @property
    def source(self) -> str | None:
        """As file.py:function, if it comes from a file."""
        return self.code.target if self.code else None

    def __eq__(self, other: object) -> bool:
        return super().__eq__(other) is True and getattr(other, "function", self.function) == self.function

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        return (_rebuilt, (self.code,)) if self.code else (Formula, (self.function, None, str(self)))

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def answer(self, child: Child, parent: Parent) -> tuple[float, dict[str, float]]:
        """The score and its terms. A bare score has none."""
        try:
            given = self.function(child, parent)
        except FAULTS as error:
            raise located(error, self) from error
        if type(given) is float and given == given:
            return given, {}
        is_named = isinstance(given, Mapping)
        terms = given if is_named else {"": given}
        if terms and all(type(term) is float or isinstance(term, Real) for term in terms.values()):
            try:
                score = float(sum(terms.values()))
                numbers = {str(name): float(term) for name, term in terms.items()}
            except OverflowError:
                raise InputError(
                    f"{self} returned a number past 10^308. For 'before all others', use math.inf."
                ) from None
            if not math.isnan(score):
                return score, numbers if is_named else {}
        raise InputError(f"{self} returned {excerpt(given, 80)}; it must be a number, or a dict of named numbers.")

    def described(self) -> str:
        """With its terms, as they are for an ordinary child."""
        with suppress(InputError):
            if terms := self.answer(Child(10, 1.0, 1, 0.1, 0.5), Parent(30, 1.0))[1]:
                return f"{self} scores a child by {' + '.join(terms)}"
        return f"{self} is a formula of your own"


class Scorer:
    """A formula in one search. `average` turns the engine's mean cost into the user's units."""

    def __init__(self, formula: Formula, exploration: float, average: Callable[[float], float] | None) -> None:
        self._formula, self._exploration, self._average = formula, exploration, average

    def answer(
        self, parent_visits: int, visits: int, cost: float, rank: int, variance: float, quality: float
    ) -> tuple[float, dict[str, float]]:
        # A game's average is the win rate of whoever chooses.
        average = self._average(cost) + 0.0 if self._average else quality
        child = Child(int(visits), float(average), int(rank), float(variance), float(quality))
        return self._formula.answer(child, Parent(int(parent_visits), self._exploration))

    def score(self, *facts: Any) -> float:
        return self.answer(*facts)[0]


def load_formula(target: str) -> Formula:
    """Runs the user's file, so only commands may call it."""
    function, source = load_member(target, "Name a formula as file.py:function.")
    if not callable(function):
        file, _, name = target.rpartition(":")
        raise InputError(f"{file} has no function {excerpt(name)}.")
    return Formula(function, source, source.name)


def _rebuilt(code: Source) -> Formula:
    return Formula(code.member(), code, code.name)


def is_formula(policy: str) -> bool:
    return policy.endswith("()") and policy[:-2].isidentifier()


def as_policy(given: object) -> str:
    """The name of a policy or of a formula, or a function."""
    if callable(given):
        return Formula(given)
    if isinstance(given, str) and (given in POLICIES or is_formula(given)):
        return given
    raise ValueError(f"Input should be {', '.join(map(repr, POLICIES))} or a function")


def policy_of(name: str) -> Policy:
    """Its row in the table of policies. A formula's columns are its terms, which only its answers tell."""
    if name in POLICIES:
        return POLICIES[name]
    described = (inspect.getdoc(name.function) or "") if isinstance(name, Formula) else ""
    summary = one_line(described.partition("\n\n")[0])[:200] if inspect.isroutine(getattr(name, "function", 0)) else ""
    return Policy(summary or "A formula of your own.", by_formula, lambda contest: name, columns=())
