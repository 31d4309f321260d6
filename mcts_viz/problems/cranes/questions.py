"""Questions that only fit a ship."""

from ...lessons.question import MOST_OPTIONS, Question
from ...quantities import number
from ...search.snapshot import Phase
from ...views.moment import Moment
from .model import Cranes
from .words import CraneWording


def when_free(ship: Cranes, moment: Moment) -> Question | None:
    """One cell of earliestTime: crane 0 after the bay that selection has just assigned."""
    values = moment.values
    if moment.phase is not Phase.SELECTION or not values or ship.cranes > MOST_OPTIONS:
        return None
    bay, crane = len(values) - 1, values[-1]
    before, after = (
        [ship.number(time) for time in ship.earliest(ship.state_after(part))] for part in (values[:-1], values)
    )
    steps = [f"Crane {crane} finishes at {number(before[crane])} + {number(ship.times[bay])} = {number(after[crane])}."]
    if crane:
        steps.append(
            f"Crane 0 cannot pass it, so max({number(before[0])}, {number(after[crane])}) = {number(after[0])}."
        )
    return Question(
        prompt=(
            f"Next, {ship.variable_label(bay)} (time {number(ship.times[bay])}) goes to crane {crane}. "
            "When can crane 0 move past that bay?"
        ),
        given=CraneWording(ship).reduction_facts(values[:-1]),
        value=after[0],
        explanation=steps,
        hint=f"Crane {crane} starts at {number(before[crane])}. No crane to its left can pass it until it is done.",
        staged=values[:-1],
        level=bay,
    )


def which_waits(ship: Cranes, moment: Moment) -> Question | None:
    """In a rollout in which a crane is blocked just once."""
    rollout = moment.snapshot and moment.snapshot.rollout
    if moment.phase is not Phase.SIMULATION or not rollout or not rollout.feasible or ship.variables > MOST_OPTIONS:
        return None
    cranes, bays = rollout.values, range(ship.variables)
    starts = [ship.number(start) for start in ship.raw_starts(ship.state_after(cranes), len(cranes))]
    ends = [start + time for start, time in zip(starts, ship.times, strict=True)]  # type: ignore[operator]
    ready = [max((ends[own] for own in range(bay) if cranes[own] == cranes[bay]), default=0) for bay in bays]
    late = [bay for bay in bays if starts[bay] > ready[bay]]
    if len(late) != 1:
        return None
    bay = late[0]
    blocking = max((other for other in range(bay) if cranes[other] > cranes[bay]), key=lambda other: ends[other])
    return Question(
        prompt="Each crane works its bays from left to right, as early as it can. Before which bay must a crane wait?",
        given=[
            ["bay", *map(ship.bay_label, bays)],
            ["time", *map(number, ship.times)],
            ["crane", *map(str, cranes)],
        ],
        options={str(bay): ship.variable_label(bay) for bay in bays},
        correct=frozenset({str(bay)}),
        explanation=[
            f"Crane {cranes[bay]} is ready for {ship.variable_label(bay)} at {number(ready[bay])}, but crane "
            f"{cranes[blocking]} is in the way at {ship.variable_label(blocking)} until {number(ends[blocking])}."
        ],
        hint="A crane only waits for one with a higher number, while that one has a bay to finish further to the left.",
        spots={str(bay): bay for bay in bays},
        staged=cranes,
        size=ship.variables,
        # Some other crane also follows a higher one, so that the times must be worked out.
        is_clear=sum(cranes[bay] < max(cranes[: bay + 1]) for bay in bays) > 1,
    )
