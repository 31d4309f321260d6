"""Questions that only fit a knapsack."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

from ...lessons.question import MOST_OPTIONS, Question
from ...quantities import listed, number
from ...search.snapshot import Phase
from ...views.moment import Moment
from ...views.text.words import capitalised
from .kernel import ROOM
from .model import Knapsack, dantzig


def what_rollout(knapsack: Knapsack, moment: Moment) -> Question | None:
    """The profit of a short greedy rollout."""
    rollout, settings = moment.snapshot and moment.snapshot.rollout, moment.search.settings
    if moment.phase is not Phase.SIMULATION or not rollout or rollout.objective is None:
        return None
    rest = range(rollout.depth, knapsack.variables)
    if not settings.heuristic or settings.randomised or settings.endgame or not 0 < len(rest) <= MOST_OPTIONS:
        return None

    row = partial(_row, knapsack)
    room, profit = knapsack.state_after(rollout.values[: rollout.depth]).tolist()
    packed = number(knapsack.number(profit))
    taken = [row(depth) for depth in rest if rollout.values[depth]]
    gains = ([packed] if profit else []) + [gain for _, gain, _ in taken]
    return Question(
        prompt=(
            f"Profit {packed} is packed and there is room for {number(knapsack.weight(room))}. "
            "Greedy takes, in this order, each item that fits. What is the profit then?"
        ),
        given=[["item", "profit", "weight"], *map(row, rest)],
        value=rollout.objective,
        explanation=[
            f"It takes {listed([name for name, _, _ in taken], MOST_OPTIONS) or 'nothing more'}.",
            f"{' + '.join(gains) or '0'} = {number(rollout.objective)}",
        ],
        hint="Keep count of the room. An item that does not fit is skipped, and a later, lighter one may still go in.",
        staged=rollout.values[: rollout.depth],
    )


def which_taken(knapsack: Knapsack, moment: Moment) -> Question | None:
    """The same rollout, item by item."""
    profit, rollout = what_rollout(knapsack, moment), moment.snapshot and moment.snapshot.rollout
    if profit is None or not rollout:
        return None
    rest, values = range(rollout.depth, knapsack.variables), rollout.values
    rooms = [number(knapsack.weight(knapsack.state_after(values[:depth])[ROOM])) for depth in rest]
    steps = (
        f"{knapsack.variable_label(depth)} ({_row(knapsack, depth)[2]}) "
        f"{'fits' if values[depth] else 'does not fit'} in {room}"
        for depth, room in zip(rest, rooms, strict=True)
    )
    return replace(
        profit,
        prompt=f"There is room for {rooms[0]}. Greedy takes, in this order, each item that fits. Which are those?",
        options={str(depth): knapsack.variable_label(depth) for depth in rest},
        correct=frozenset(str(depth) for depth in rest if values[depth]),
        multiple=True,
        explanation=[f"{capitalised('; '.join(steps))}.", f"The profit is {number(rollout.objective)}."],
        spots={str(depth): depth for depth in rest},
        size=len(rest),
        is_clear=any(before < after for before, after in pairwise(values[rollout.depth :])),
    )


def which_breaks(knapsack: Knapsack, moment: Moment) -> Question | None:
    snapshot = moment.snapshot
    if moment.phase is not Phase.EXPANSION or not snapshot or not snapshot.expansion or not knapsack.has_bound:
        return None
    terms, rest = dantzig(knapsack, snapshot.values), range(len(snapshot.values), knapsack.variables)
    if terms.break_item is None or not terms.whole_items or len(rest) > MOST_OPTIONS:
        return None
    room, left = (number(knapsack.weight(raw)) for raw in (terms.room, terms.room_left))
    whole = [_row(knapsack, depth)[2] for depth in rest[: terms.whole_items]]
    name, _, weight = _row(knapsack, terms.break_item)
    return Question(
        prompt=f"There is room for {room}, and the items go in whole, in this order. Which is the break item?",
        given=[["item", "profit", "weight"], *(_row(knapsack, depth) for depth in rest)],
        options={str(depth): knapsack.variable_label(depth) for depth in rest},
        correct=frozenset({str(terms.break_item)}),
        explanation=[f"{room} − {' − '.join(whole)} leaves room for {left}, and {name} weighs {weight}."],
        hint="Add up the weights in order, and stop at the first item that takes the sum past the room.",
        spots={str(depth): depth for depth in rest},
        staged=snapshot.values,
        size=len(rest),
    )


def _row(knapsack: Knapsack, depth: int) -> list[str]:
    item = knapsack.order[depth]
    return [knapsack.variable_label(depth), number(knapsack.profits[item]), number(knapsack.weights[item])]
