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

_LONGEST_SUMMARY = 200  # characters
# Shown to a formula only to learn the names of its terms.
_ORDINARY_CHILD = Child(visits=10, average=1.0, rank=1, variance=0.1, quality=0.5, prior=0.5)
_ORDINARY_PARENT = Parent(visits=30, exploration=1.0)


class Formula(str):
    """As text it is the function's name with (), which is all that links and studies store of it."""

    function: Callable[[Child, Parent], Any]
    code: Source | None

    def __new__(cls, function: Callable[[Child, Parent], Any], code: Source | None = None, name: str = "") -> Self:
        name = name.removesuffix("()")
        if not name:
            name = _name_of(function)
        if not name.isidentifier():  # a lambda, for example
            name = "formula"
        formula = super().__new__(cls, f"{name}()")
        formula.function = function
        formula.code = code
        return formula

    @property
    def source(self) -> str | None:
        """As file.py:function, if it comes from a file."""
        return self.code.target if self.code else None

    def __eq__(self, other: object) -> bool:
        """Its bare name equals it, but another function of the same name does not."""
        if not isinstance(other, str) or str(self) != str(other):
            return False
        if isinstance(other, Formula):
            return self.function == other.function
        return True

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process cannot import a user's file by name, so it is sent the file's text."""
        if self.code:
            return _rebuilt, (self.code,)
        return Formula, (self.function, None, str(self))

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def answer(self, child: Child, parent: Parent) -> tuple[float, dict[str, float]]:
        """The score and its terms. A bare score has none."""
        try:
            given = self.function(child, parent)
        except FAULTS as error:
            raise located(error, self) from error
        try:
            score, terms = _score_and_terms(given)
        except OverflowError:
            raise InputError(f"{self} returned a number past 10^308. For 'before all others', use math.inf.") from None
        if math.isnan(score):
            raise InputError(f"{self} returned {excerpt(given, 80)}; it must be a number, or a dict of named numbers.")
        return score, terms

    def described(self) -> str:
        """With its terms, as they are for an ordinary child."""
        with suppress(InputError):
            _, terms = self.answer(_ORDINARY_CHILD, _ORDINARY_PARENT)
            if terms:
                return f"{self} scores a child by {' + '.join(terms)}"
        return f"{self} is a formula of your own"


def _name_of(function: Callable[..., Any]) -> str:
    wrapped = getattr(function, "func", function)  # functools.partial keeps the real one there
    return getattr(wrapped, "__name__", "")


def _score_and_terms(given: Any) -> tuple[float, dict[str, float]]:
    """The score is NaN if what a formula gave is neither a number nor named numbers."""
    if _is_number(given):
        return float(given), {}
    if isinstance(given, Mapping) and given and all(_is_number(term) for term in given.values()):
        terms = {str(name): float(term) for name, term in given.items()}
        return float(sum(given.values())), terms
    return math.nan, {}


def _is_number(given: object) -> bool:
    # Asking for float first is several times faster, and this runs for every child in every selection.
    return type(given) is float or isinstance(given, Real)


def load_formula(target: str) -> Formula:
    """Runs the user's file, so only commands may call it."""
    if target in POLICIES:
        raise InputError(f"The policy {target} is built in, so choose it in the page. Here, name file.py:function.")
    function, source = load_member(target, "Name a formula as file.py:function.")
    if not callable(function):
        file, _, name = target.rpartition(":")
        raise InputError(f"{file} has no function {excerpt(name)}.")
    return Formula(function, source, source.name)


def _rebuilt(code: Source) -> Formula:
    return Formula(code.member(), code, code.name)


def is_formula(policy: str) -> bool:
    return policy.endswith("()") and policy.removesuffix("()").isidentifier()


def as_policy(given: object) -> str:
    """The name of a policy or of a formula, or a function."""
    if callable(given):
        return Formula(given)
    if isinstance(given, str) and (given in POLICIES or is_formula(given)):
        return given
    names = ", ".join(repr(name) for name in POLICIES)
    raise ValueError(f"Input should be {names} or a function")


def policy_of(name: str) -> Policy:
    """Its row in the table of policies. A formula's columns are its terms, which only its answers tell."""
    if name in POLICIES:
        return POLICIES[name]
    return Policy(_summary(name), by_formula, lambda contest: name, columns=(), suits_games=True)


def _summary(formula: str) -> str:
    """The first paragraph of the function's docstring. That of a partial or an object would describe its class."""
    if isinstance(formula, Formula) and inspect.isroutine(formula.function):
        docstring = inspect.getdoc(formula.function) or ""
        first_paragraph = one_line(docstring.split("\n\n")[0])
        if first_paragraph:
            return first_paragraph[:_LONGEST_SUMMARY]
    return "A formula of your own."
