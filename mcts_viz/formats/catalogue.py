"""The instances that come with mcts-viz. Links name them, so a published file never changes."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..caching import cached_property
from ..errors import InputError, excerpt
from ..quantities import Number
from ..registry.kind import kind_folders, wording_of
from ..resources import INSTANCES
from ..search.problem import Problem
from ..search.settings import Settings
from .documents.instances import from_document
from .documents.stamps import Document, parse


@dataclass(frozen=True)
class Optimum:
    """A proven optimum, and the tree's values of one solution that reaches it. One that is only declared has none."""

    objective: Number
    values: tuple[int, ...]


@dataclass(frozen=True)
class Entry:
    name: str
    title: str
    description: str
    settings: Settings
    optimum: Optimum | None
    path: Path
    rival_policy: str | None = None  # what Compare sets against it

    @property
    def label(self) -> str:
        """For menus."""
        size = wording_of(self.problem).menu_size()
        return f"{self.title} ({size})" if size else self.title

    @cached_property
    def problem(self) -> Problem:
        return from_document(parse(self.path.read_text("utf-8")))


@cache
def catalogue() -> dict[str, Entry]:
    """In menu order; the explorer opens on the first. A kind may bring its own `instances` folder."""
    folders = [INSTANCES, *(folder / "instances" for folder in kind_folders())]
    entries = {}
    for folder in folders:
        if not folder.is_dir():
            continue
        listing = tomllib.loads((folder / "catalogue.toml").read_text("utf-8"))
        for name, fields in listing.items():
            entries[name] = _entry(name, fields, folder)
    return entries


def known_optimum(problem: Problem, builtin: str | None = None) -> Optimum | None:
    if problem.optimum is not None:
        return Optimum(problem.optimum, ())
    return entry(builtin).optimum if builtin else None


def entry(name: str) -> Entry:
    if name not in catalogue():
        raise InputError(f"There is no built-in instance {excerpt(name)}. There are: {', '.join(catalogue())}.")
    return catalogue()[name]


def fresh_settings(problem: Problem, usual: Settings) -> Settings:
    """For a run whose settings nobody has chosen. The paper is not about games, so they follow the textbooks."""
    if problem.is_game:
        return usual.replace(untried_first=True)
    return usual


def _entry(name: str, fields: Document, folder: Path) -> Entry:
    return Entry(
        name=name,
        title=fields["title"],
        description=fields["description"],
        settings=Settings.preset("paper", **fields["settings"]),
        optimum=_optimum(fields.get("optimum")),
        path=folder / f"{name}.json",
        rival_policy=fields.get("rival_policy"),
    )


def _optimum(fields: Document | None) -> Optimum | None:
    if not fields:
        return None
    values = tuple(int(value) for value in fields["values"])
    return Optimum(fields["objective"], values)
