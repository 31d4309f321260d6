"""Numbers and nodes in words."""

from collections.abc import Sequence

from ...quantities import number
from ...rounding import percent, rounded
from ...search.problem import Problem
from ...search.snapshot import Rollout


def places_to_tell_apart(values: Sequence[float | None], least: int = 2) -> int:
    """The decimals at which numbers that differ also look different."""
    different = {value for value in values if value is not None}
    enough = (places for places in range(least, 10) if len({round(v, places) for v in different}) == len(different))
    return next(enough, least)


def share(part: float) -> str:
    """A percentage that never rounds to none or all."""
    if 0.9999 < part < 1:
        return "> 99.99 %"
    return "< 0.01 %" if 0 < part < 0.0001 else percent(part, 2)


def brief(count: int) -> str:
    """A count in at most four characters."""
    for limit, suffix in ((10**6, "M"), (10**3, "k")):
        if count >= limit:
            return f"{count // limit}{suffix}"
    return str(count)


def tiny(value: float) -> str:
    """A number rounded to about four characters."""
    for limit, suffix in ((1e15, "P"), (1e12, "T"), (1e9, "G"), (1e6, "M"), (1e4, "k")):
        if abs(value) >= limit:
            return (
                rounded(value / (1e3 if suffix == "k" else limit), int(abs(value) < 10 * limit and suffix != "k"))
                + suffix
            )
    places = 2 if abs(value) < 10 else 1 if abs(value) < 100 else 0
    return rounded(round(value, places) + 0.0, places).replace(",", "")


def capitalised(sentence: str) -> str:
    return sentence[:1].upper() + sentence[1:]


def node_name(problem: Problem, depth: int, value: int | None) -> str:
    return "the root" if value is None else f"“{problem.choice_label(depth - 1, value)}”"


def path_name(problem: Problem, values: Sequence[int], most: int = 6) -> str:
    """A node by its last few values, which tells it from its cousins."""
    label = problem.along(values).edge_label
    shown = [label(depth, values[depth]) for depth in range(max(0, len(values) - most), len(values))]
    return ("… " if len(values) > most else "") + " · ".join(shown) if values else "root"


def shown_average(problem: Problem, depth: int, average: float | None) -> float | None:
    """A game's node is judged by the player who moved into it. For the root, that is whoever is not to move."""
    if average is None or not problem.is_game or (depth and not problem.is_opponents_turn(depth - 1)):
        return average
    return 1 - average


def average_text(problem: Problem, depth: int, average: float | None) -> str:
    return rounded(shown_average(problem, depth, average), 2 + min(problem.decimals, 4))


def average_texts(problem: Problem, depth: int, averages: Sequence[float | None]) -> list[str]:
    """For nodes that are compared with each other."""
    shown = [shown_average(problem, depth, average) for average in averages]
    places = places_to_tell_apart(shown, 2 + min(problem.decimals, 4))
    return [rounded(average, places) for average in shown]


def fate(rollout: Rollout) -> str:
    """What becomes of an infeasible rollout, for a label in a picture."""
    if rollout.stand_in is None:
        return "does not count"
    if rollout.stand_in.relaxed:
        return f"counts as {number(rollout.result)}, not kept"
    return "counts as the worst" if rollout.result is None else f"counts as the worst, {number(rollout.result)}"


def average_name(problem: Problem) -> str:
    return "win rate" if problem.is_game else "average"
