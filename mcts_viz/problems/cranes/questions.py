"""Questions that only fit a ship."""

from collections.abc import Sequence

from ...lessons.question import MOST_OPTIONS, Question, rollout_of
from ...quantities import Number, number
from ...search.snapshot import Phase
from ...views.moment import Moment
from .model import Cranes
from .words import CraneWording


def when_free(ship: Cranes, moment: Moment) -> Question | None:
    """One cell of earliestTime: crane 0 after the bay that selection has just assigned."""
    values = moment.values
    if moment.phase is not Phase.SELECTION or not values or ship.cranes > MOST_OPTIONS:
        return None
    bay = len(values) - 1
    crane = values[bay]
    before = _earliest_times(ship, values[:bay])
    after = _earliest_times(ship, values)
    steps = [f"Crane {crane} finishes at {number(before[crane])} + {number(ship.times[bay])} = {number(after[crane])}."]
    if crane > 0:
        steps.append(
            f"Crane 0 cannot pass it, so max({number(before[0])}, {number(after[crane])}) = {number(after[0])}."
        )
    return Question(
        prompt=(
            f"Next, {ship.variable_label(bay)} (time {number(ship.times[bay])}) goes to crane {crane}. "
            "When can crane 0 move past that bay?"
        ),
        given=CraneWording(ship).reduction_facts(values[:bay]),
        value=after[0],
        explanation=steps,
        hint=f"Crane {crane} starts at {number(before[crane])}. No crane to its left can pass it until it is done.",
        staged=values[:bay],
        level=bay,
    )


def _earliest_times(ship: Cranes, cranes: Sequence[int]) -> list[Number]:
    """When each crane is free, once the first bays have gone to these cranes."""
    return [ship.number(time) for time in ship.earliest(ship.state_after(cranes))]


def which_waits(ship: Cranes, moment: Moment) -> Question | None:
    """In a rollout in which a crane is blocked just once."""
    rollout = rollout_of(moment)
    if moment.phase is not Phase.SIMULATION or not rollout or not rollout.feasible or ship.variables > MOST_OPTIONS:
        return None
    cranes = rollout.values
    bays = range(ship.variables)
    starts = ship.starts(cranes)
    ends = [start + time for start, time in zip(starts, ship.times, strict=True)]  # type: ignore[operator]
    ready = [_ready_for(bay, cranes, ends) for bay in bays]
    late = [bay for bay in bays if starts[bay] > ready[bay]]
    if len(late) != 1:
        return None

    waiting = late[0]
    in_the_way = [bay for bay in range(waiting) if cranes[bay] > cranes[waiting]]
    blocking = max(in_the_way, key=lambda bay: ends[bay])
    behind_higher_crane = [bay for bay in bays if cranes[bay] < max(cranes[: bay + 1])]
    return Question(
        prompt="Each crane works its bays from left to right, as early as it can. Before which bay must a crane wait?",
        given=[
            ["bay", *map(ship.bay_label, bays)],
            ["time", *map(number, ship.times)],
            ["crane", *map(str, cranes)],
        ],
        options={str(bay): ship.variable_label(bay) for bay in bays},
        correct=frozenset({str(waiting)}),
        explanation=[
            f"Crane {cranes[waiting]} is ready for {ship.variable_label(waiting)} at {number(ready[waiting])}, "
            f"but crane {cranes[blocking]} is in the way at {ship.variable_label(blocking)} "
            f"until {number(ends[blocking])}."
        ],
        hint="A crane only waits for one with a higher number, while that one has a bay to finish further to the left.",
        spots={str(bay): bay for bay in bays},
        staged=cranes,
        size=ship.variables,
        # Some other crane also follows a higher one, so that the times must be worked out.
        is_clear=len(behind_higher_crane) > 1,
    )


def _ready_for(bay: int, cranes: Sequence[int], ends: Sequence[Number]) -> Number:
    """When this bay's crane has finished its own earlier bays."""
    own_ends = [ends[earlier] for earlier in range(bay) if cranes[earlier] == cranes[bay]]
    return max(own_ends, default=0)
