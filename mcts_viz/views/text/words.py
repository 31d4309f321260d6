"""Numbers and nodes in words."""

from collections.abc import Iterable, Sequence

from ...quantities import Number, number
from ...rounding import percent, rounded
from ...search.problem import Problem
from ...search.snapshot import Rollout, Snapshot

# A game's results, for the first player.
LOSS, DRAW, WIN = 0, 0.5, 1

_LARGE_UNITS = {"P": 1e15, "T": 1e12, "G": 1e9, "M": 1e6}


def places_to_tell_apart(values: Sequence[float | None], least: int = 2) -> int:
    """The decimals at which numbers that differ also look different."""
    different = {value for value in values if value is not None}
    for places in range(least, 10):
        looks = {round(value, places) for value in different}
        if len(looks) == len(different):
            return places
    return least


def share(part: float) -> str:
    """A percentage that never rounds to none or all."""
    if 0.9999 < part < 1:
        return "> 99.99 %"
    if 0 < part < 0.0001:
        return "< 0.01 %"
    return percent(part, 2)


def brief(count: int) -> str:
    """A count in at most four characters."""
    for limit, suffix in ((10**6, "M"), (10**3, "k")):
        if count >= limit:
            return f"{count // limit}{suffix}"
    return str(count)


def tiny(value: float) -> str:
    """A number rounded to about four characters."""
    size = abs(value)
    for suffix, unit in _LARGE_UNITS.items():
        if size >= unit:
            places = 1 if size < 10 * unit else 0
            return rounded(value / unit, places) + suffix
    if size >= 10_000:
        return rounded(value / 1000, 0) + "k"

    if size < 10:
        places = 2
    elif size < 100:
        places = 1
    else:
        places = 0
    nearest = round(value, places)
    if nearest == 0:
        return "0"  # and never −0
    return rounded(nearest, places).replace(",", "")


def capitalised(sentence: str) -> str:
    return sentence[:1].upper() + sentence[1:]


def sentences(parts: Iterable[str]) -> str:
    """One after another, without the empty ones."""
    return " ".join(part for part in parts if part)


def node_name(problem: Problem, depth: int, value: int | None) -> str:
    return "the root" if value is None else f"“{problem.choice_label(depth - 1, value)}”"


def reached_name(problem: Problem, snapshot: Snapshot) -> str:
    """Of the node at which selection stopped."""
    last_value = snapshot.values[-1] if snapshot.values else None
    return node_name(problem, len(snapshot.values), last_value)


def path_name(problem: Problem, values: Sequence[int], most: int = 6) -> str:
    """A node by its last few values, which tells it from its cousins."""
    if not values:
        return "root"
    label = problem.along(values).edge_label
    first = max(0, len(values) - most)
    name = " · ".join(label(depth, values[depth]) for depth in range(first, len(values)))
    return f"… {name}" if first > 0 else name


def shown_average(problem: Problem, depth: int, average: float | None) -> float | None:
    """A game's node is judged by the player who moved into it. For the root, that is whoever is not to move."""
    if average is None or not problem.is_game:
        return average
    opponent_moved_last = depth == 0 or problem.is_opponents_turn(depth - 1)
    return 1 - average if opponent_moved_last else average


def _average_places(problem: Problem) -> int:
    return 2 + min(problem.decimals, 4)


def average_text(problem: Problem, depth: int, average: float | None) -> str:
    return rounded(shown_average(problem, depth, average), _average_places(problem))


def average_texts(problem: Problem, depth: int, averages: Sequence[float | None]) -> list[str]:
    """For nodes that are compared with each other."""
    shown = [shown_average(problem, depth, average) for average in averages]
    places = places_to_tell_apart(shown, least=_average_places(problem))
    return [rounded(average, places) for average in shown]


def fate(rollout: Rollout) -> str:
    """What becomes of an infeasible rollout, for a label in a picture."""
    if rollout.stand_in is None:
        return "does not count"
    if rollout.stand_in.relaxed:
        return f"counts as {number(rollout.result)}, not kept"
    if rollout.result is None:
        return "counts as the worst"
    return f"counts as the worst, {number(rollout.result)}"


def points(result: Number | None) -> str:
    """A game's result, or an estimate of it, from 0 to 1."""
    return rounded(float(result or 0), 3)


def winner(game: Problem, result: Number | None) -> str:
    """Of a game that is no draw."""
    first, second = game.players
    return first if result == WIN else second


def average_name(problem: Problem) -> str:
    return "win rate" if problem.is_game else "average"
