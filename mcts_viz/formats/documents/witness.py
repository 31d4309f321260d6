"""What a saved run on a user's code came to, so that other code never passes for it."""

import json
from hashlib import sha256
from typing import NamedTuple

from ...search.search import Search
from ...search.settings import Settings

_DIGITS = 16


class Witness(NamedTuple):
    """Digests of a run's settings and choices, and of where it stood at this position."""

    position: int
    run: str
    outcome: str


def run_digest(settings: Settings, *more: object) -> str:
    # Without the defaults, which a later release may add to.
    changed = settings.model_dump(mode="json", exclude_defaults=True)
    return _digest([sorted(changed.items()), *more])


def outcome_digest(search: Search) -> str:
    result = search.result
    tree = search._tree()
    first_moves = tree.children(tree.node(0)) if tree.size else []
    best_facts = None
    if best := search.best:
        best_facts = [str(best.objective), best.values, _plain(best.solution)]
    facts = [
        result.iterations,
        result.nodes,
        [(move.value, move.visits) for move in first_moves],
        best_facts,
        _plain(result.move),
    ]
    return _digest(facts)


def _plain(move: object) -> object:
    """An object's text may hold its address, so only its plain parts count."""
    if isinstance(move, tuple | list):
        return [_plain(part) for part in move]
    return move if isinstance(move, str | int) else None


def _digest(facts: object) -> str:
    return sha256(json.dumps(facts).encode()).hexdigest()[:_DIGITS]
