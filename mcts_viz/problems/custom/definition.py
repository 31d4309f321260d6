"""What a user's object offers, and which of the two protocols it follows."""

import inspect
from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

from ...errors import InputError, excerpt
from ...usercode import FAULTS, located

_AS_STATES, _AS_VARIABLES = ("start", "moves", "play", "objective"), ("variables", "domain", "objective")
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


class Definition:
    def __init__(self, source: object) -> None:
        self.source, self.title = source, type(source).__name__
        if not any(map(self._offers, (*_AS_STATES, *_AS_VARIABLES))):
            raise InputError(
                f"{self.title} is no problem. One needs start, moves, play and objective, "
                "or else variables, domain and objective."
            )
        # The share of its members that is there decides, so that a slip in one name does not change the protocol.
        self.has_states = sum(map(self._offers, _AS_STATES[:3])) / 3 > sum(map(self._offers, _AS_VARIABLES[:2])) / 2
        required = _AS_STATES if self.has_states else _AS_VARIABLES
        self._known = (*required, *_OPTIONAL, *(_OPTIONAL_FOR_STATES if self.has_states else ()))
        self._members = set(filter(self._offers, self._known))
        for member in required:
            if not self.has(member):
                meant = [name for name, close in self.misspellings().items() if close == member]
                needs = f"A problem needs {', '.join(required[:-1])} and objective."
                raise InputError(f"{self.title} has no `{member}`. {f'Is `{meant[0]}` misspelt?' if meant else needs}")

    def _offers(self, member: str) -> bool:
        return inspect.getattr_static(self.source, member, None) is not None

    def has(self, member: str) -> bool:
        return member in self._members

    def misspellings(self) -> dict[str, str]:
        """Names in the class that look like a member which it lacks, each with that member."""
        lacking = [member for member in self._known if not self.has(member) and member not in ("name", "players")]
        if self.has("maximise") or self.has("maximize"):
            lacking = [member for member in lacking if not member.startswith("maximi")]
        own = (name for name in dir(self.source) if name not in self._known and not name.startswith("_"))
        return {name: close[0] for name in own if (close := get_close_matches(name.lower(), lacking, 1, 0.8))}

    def attribute(self, name: str, default: Any = None) -> Any:
        return self.call("__getattribute__", name) if self.has(name) else default

    def value(self, name: str, default: Any = None) -> Any:
        """An attribute. The state protocol also takes a method without arguments for it."""
        found = self.attribute(name, default)
        return self.call(name) if self.has_states and callable(found) else found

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
        if len(parameters) < 2 or parameters[1].kind is not parameters[1].POSITIONAL_OR_KEYWORD:
            return False
        return self.has_states or parameters[1].default is parameters[1].empty or parameters[1].name == "random"
