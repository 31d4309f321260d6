"""What a user's object offers, and which of the two protocols it follows."""

import inspect
from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

from ... import protocols
from ...errors import InputError, excerpt
from ...usercode import FAULTS, located

_ONLY_IN_STATES = ("start", "moves", "play")
_ONLY_IN_VARIABLES = ("variables", "domain")
_OPTIONAL = (
    "name",
    "objective_name",
    "maximise",
    "maximize",
    "optimum",
    "picture",
    "heuristic",
    "allowed",
    "bound",
    "merge_key",
    "so_far",
)
_OPTIONAL_FOR_STATES = ("player", "players", "label")
# These names often mean something else, such as a list of values. So they count only as methods of one argument.
_GUESSES = ("prior", "value")
_SPELLINGS_OF_MAXIMISE = ("maximise", "maximize")
# Ordinary classes have members such as `names` and `player`, which are no slips for these.
_NEVER_MISSPELT = ("name", "players")
_LEAST_LIKENESS = 0.8


class Definition:
    def __init__(self, source: object) -> None:
        self.source = source
        self.title = type(source).__name__
        if not any(map(self._offers, (*_ONLY_IN_STATES, *_ONLY_IN_VARIABLES, "objective"))):
            raise InputError(
                f"{self.title} is no problem. One needs start, moves, play and objective, "
                "or else variables, domain and objective."
            )
        # Shares decide, so that a slip in one name does not change the protocol.
        self.has_states = self._share_offered(_ONLY_IN_STATES) > self._share_offered(_ONLY_IN_VARIABLES)
        if self.has_states:
            self._required = [*_ONLY_IN_STATES, "objective"]
            self._known = [*self._required, *_OPTIONAL, *_OPTIONAL_FOR_STATES]
        else:
            self._required = [*_ONLY_IN_VARIABLES, "objective"]
            self._known = [*self._required, *_OPTIONAL]
        self._members = {member for member in self._known if self._offers(member)}
        self._members |= {member for member in _GUESSES if self._is_method_of_a_state(member)}
        for member in self._required:
            if not self.has(member):
                raise InputError(f"{self.title} has no `{member}`. {self._hint_on_missing(member)}")

    def _hint_on_missing(self, member: str) -> str:
        for name, meant in self.misspellings().items():
            if meant == member:
                return f"Is `{name}` misspelt?"
        *others, last = self._required
        return f"A problem needs {', '.join(others)} and {last}."

    def _share_offered(self, members: tuple[str, ...]) -> float:
        offered = [member for member in members if self._offers(member)]
        return len(offered) / len(members)

    def _offers(self, member: str) -> bool:
        found = inspect.getattr_static(self.source, member, None)
        if isinstance(found, property):
            found = found.fget
        is_only_inherited = inspect.isfunction(found) and found.__module__ == protocols.__name__
        return found is not None and not is_only_inherited

    def _is_method_of_a_state(self, member: str) -> bool:
        found = inspect.getattr_static(self.source, member, None)
        if not callable(found) and not isinstance(found, classmethod):
            return False
        try:
            inspect.signature(getattr(self.source, member)).bind("a state")
        except TypeError:
            return False
        except ValueError:  # a function written in C may not tell its arguments
            pass
        return True

    def has(self, member: str) -> bool:
        return member in self._members

    def misspellings(self) -> dict[str, str]:
        """Names in the class that look like a member which it lacks, each with that member."""
        lacking = [member for member in self._known if not self.has(member) and member not in _NEVER_MISSPELT]
        if any(map(self.has, _SPELLINGS_OF_MAXIMISE)):
            lacking = [member for member in lacking if member not in _SPELLINGS_OF_MAXIMISE]
        found = {}
        for name in dir(self.source):
            if name in self._known or name.startswith("_"):
                continue
            close = get_close_matches(name.lower(), lacking, n=1, cutoff=_LEAST_LIKENESS)
            if close:
                found[name] = close[0]
        return found

    def attribute(self, name: str, default: Any = None) -> Any:
        if not self.has(name):
            return default
        return self.call("__getattribute__", name)  # a property runs the user's code too

    def value(self, name: str, default: Any = None) -> Any:
        """An attribute. The state protocol also takes a method without arguments for it."""
        found = self.attribute(name, default)
        if self.has_states and callable(found):
            return self.call(name)
        return found

    def wants_most(self) -> bool:
        spelt_with_z = self.value("maximize", False)
        return bool(self.value("maximise", spelt_with_z))

    def method(self, name: str) -> Callable[..., Any] | None:
        found: Callable[..., Any] | None = self.attribute(name)
        if found is not None and not callable(found):
            raise InputError(f"{self.title}.{name} must be a method, but it is {excerpt(found)}.")
        return found

    def call(self, method: str, *arguments: Any) -> Any:
        """An exception in the user's method comes out with its line."""
        try:
            return getattr(self.source, method)(*arguments)
        except FAULTS as error:
            raise located(error, f"{self.title}.{method}") from error

    def heuristic_takes_random(self) -> bool:
        try:
            parameters = list(inspect.signature(self.attribute("heuristic")).parameters.values())
        except (TypeError, ValueError):
            return self.has_states
        if len(parameters) < 2:
            return False
        second = parameters[1]
        if second.kind is not second.POSITIONAL_OR_KEYWORD:
            return False
        if self.has_states:
            return True
        # With variables, an optional second parameter may be the class's own affair.
        return second.default is second.empty or second.name == "random"
