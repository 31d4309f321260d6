"""Questions that only fit a knapsack."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ...lessons.question import MOST_OPTIONS, Question, rollout_of
from ...quantities import listed, number
from ...search.snapshot import Phase
from ...views.moment import Moment
from ...views.text.words import capitalised
from .kernel import ROOM
from .model import Knapsack, dantzig


class _Item(NamedTuple):
    """As a question shows it."""

    name: str
    profit: str
    weight: str


def what_rollout(knapsack: Knapsack, moment: Moment) -> Question | None:
    """The profit of a short greedy rollout."""
    rollout = rollout_of(moment)
    if moment.phase is not Phase.SIMULATION or not rollout or rollout.objective is None:
        return None
    settings = moment.search.settings
    is_greedy = settings.heuristic and not settings.randomised and not settings.endgame
    rest = range(rollout.depth, knapsack.variables)
    if not is_greedy or not 0 < len(rest) <= MOST_OPTIONS:
        return None

    decided = rollout.values[: rollout.depth]
    room, profit = knapsack.state_after(decided).tolist()
    packed = number(knapsack.number(profit))
    taken = [_item(knapsack, depth) for depth in rest if rollout.values[depth]]
    names = listed([item.name for item in taken], MOST_OPTIONS) or "nothing more"
    gains = [item.profit for item in taken]
    if profit:
        gains.insert(0, packed)
    addition = " + ".join(gains) if gains else "0"
    return Question(
        prompt=(
            f"Profit {packed} is packed and there is room for {number(knapsack.weight(room))}. "
            "Greedy takes, in this order, each item that fits. What is the profit then?"
        ),
        given=_table(knapsack, rest),
        value=rollout.objective,
        explanation=[f"It takes {names}.", f"{addition} = {number(rollout.objective)}"],
        hint="Keep count of the room. An item that does not fit is skipped, and a later, lighter one may still go in.",
        staged=decided,
    )


def which_taken(knapsack: Knapsack, moment: Moment) -> Question | None:
    """The same rollout, item by item."""
    on_profit = what_rollout(knapsack, moment)
    rollout = rollout_of(moment)
    if on_profit is None or rollout is None:
        return None
    values = rollout.values
    rest = range(rollout.depth, knapsack.variables)
    rooms = [number(knapsack.weight(knapsack.state_after(values[:depth])[ROOM])) for depth in rest]
    steps = []
    for depth, room in zip(rest, rooms, strict=True):
        item = _item(knapsack, depth)
        verdict = "fits" if values[depth] else "does not fit"
        steps.append(f"{item.name} ({item.weight}) {verdict} in {room}")
    working = capitalised("; ".join(steps))
    takes_after_skipping = any(later and not earlier for earlier, later in pairwise(values[rollout.depth :]))
    return replace(
        on_profit,
        prompt=f"There is room for {rooms[0]}. Greedy takes, in this order, each item that fits. Which are those?",
        options={str(depth): knapsack.variable_label(depth) for depth in rest},
        correct=frozenset(str(depth) for depth in rest if values[depth]),
        multiple=True,
        explanation=[f"{working}.", f"The profit is {number(rollout.objective)}."],
        spots={str(depth): depth for depth in rest},
        size=len(rest),
        is_clear=takes_after_skipping,
    )


def which_breaks(knapsack: Knapsack, moment: Moment) -> Question | None:
    snapshot = moment.snapshot
    if moment.phase is not Phase.EXPANSION or not snapshot or not snapshot.expansion or not knapsack.has_bound:
        return None
    terms = dantzig(knapsack, snapshot.values)
    rest = range(len(snapshot.values), knapsack.variables)
    if terms.break_item is None or not terms.whole_items or len(rest) > MOST_OPTIONS:
        return None
    room = number(knapsack.weight(terms.room))
    room_left = number(knapsack.weight(terms.room_left))
    whole_weights = [_item(knapsack, depth).weight for depth in rest[: terms.whole_items]]
    subtraction = " − ".join([room, *whole_weights])
    break_item = _item(knapsack, terms.break_item)
    return Question(
        prompt=f"There is room for {room}, and the items go in whole, in this order. Which is the break item?",
        given=_table(knapsack, rest),
        options={str(depth): knapsack.variable_label(depth) for depth in rest},
        correct=frozenset({str(terms.break_item)}),
        explanation=[f"{subtraction} leaves room for {room_left}, and {break_item.name} weighs {break_item.weight}."],
        hint="Add up the weights in order, and stop at the first item that takes the sum past the room.",
        spots={str(depth): depth for depth in rest},
        staged=snapshot.values,
        size=len(rest),
    )


def _item(knapsack: Knapsack, depth: int) -> _Item:
    index = knapsack.order[depth]
    return _Item(knapsack.variable_label(depth), number(knapsack.profits[index]), number(knapsack.weights[index]))


def _table(knapsack: Knapsack, depths: Iterable[int]) -> list[list[str]]:
    rows = [list(_item(knapsack, depth)) for depth in depths]
    return [["item", "profit", "weight"], *rows]
