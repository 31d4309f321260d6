"""What each click and key does. An action is a model of what the page sends, with the method that carries it out."""

# An action is known by being a subclass of `Action`, so each module with actions must be imported here.
from . import attempts, lessons, run, stepping, tree
from .action import parse_action

__all__ = ["attempts", "lessons", "parse_action", "run", "stepping", "tree"]
