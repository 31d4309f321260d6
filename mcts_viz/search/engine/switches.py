"""The switches of a search, in the order in which menus and stored settings list them."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from types import MappingProxyType
from typing import Annotated, Literal, get_args

Effect = Literal["start", "rollouts", "bounds"]


class Group(StrEnum):
    PAPER = "The paper's enhancements"
    RULES = "Rules"
    GUESSES = "Guesses, as in AlphaZero"
    EXTRAS = "Beyond the paper"
    SHELVED = "Tried, and in no preset"


@dataclass(frozen=True)
class Switch:
    """`presets` are those in which it is on. `affects` lets Compare and the dead ends name it as a cause."""

    label: str
    explanation: str
    group: Group
    presets: tuple[str, ...] = ()
    affects: Effect | None = None


class Switches:
    """Stored runs rely on these defaults, so they never change, and a new switch is off."""

    heuristic: Annotated[
        bool,
        Switch(
            "Heuristic rollouts",
            "Finish solutions greedily, not at random.",
            Group.PAPER,
            presets=("paper", "tuned"),
            affects="rollouts",
        ),
    ] = True
    beam: Annotated[
        bool,
        Switch(
            "Beam",
            "Keep only the best few nodes at each depth.",
            Group.PAPER,
            presets=("paper", "tuned"),
        ),
    ] = True
    domain_reduction: Annotated[
        bool,
        Switch(
            "Domain reduction",
            "Skip values that cannot be better.",
            Group.PAPER,
            presets=("classic", "paper", "tuned"),
        ),
    ] = True
    pruning: Annotated[
        bool,
        Switch(
            "Pruning",
            "Close nodes whose bound cannot win.",
            Group.PAPER,
            presets=("paper", "tuned"),
        ),
    ] = True
    relaxation: Annotated[
        bool,
        Switch(
            "Relaxation",
            "A solution that breaks a relaxed constraint still counts, but is not kept.",
            Group.RULES,
            presets=("classic", "plain", "paper", "tuned"),
        ),
    ] = False
    forgiving: Annotated[
        bool,
        Switch(
            "Forgiving",
            "An infeasible rollout counts as the worst result, and its node stays open.",
            Group.RULES,
            presets=("classic", "tuned"),
        ),
    ] = False
    lowest_beam: Annotated[
        bool,
        Switch(
            "Lowest-average beam",
            "The beam keeps the lowest averages, as the authors' program does.",
            Group.RULES,
        ),
    ] = False
    spacing_aware: Annotated[
        bool,
        Switch(
            "Spacing-aware rollouts",
            "Rollouts avoid cranes that would leave no room between.",
            Group.EXTRAS,
            presets=("tuned",),
            affects="rollouts",
        ),
    ] = False
    restarts: Annotated[
        bool,
        Switch(
            "Restarts",
            "When the tree closes without a proof, grow a new one and keep the best.",
            Group.EXTRAS,
            presets=("tuned",),
        ),
    ] = False
    keep_best_path: Annotated[
        bool,
        Switch(
            "Keep the best path",
            "The beam spares the way to the best solution so far.",
            Group.SHELVED,
        ),
    ] = False
    short_rounds: Annotated[
        bool,
        Switch(
            "Short rounds",
            "The beam finishes with each tree early, to leave time for restarts.",
            Group.SHELVED,
        ),
    ] = False
    block_start: Annotated[
        bool,
        Switch(
            "Block start",
            "Begin with one block of bays per crane, which is always feasible.",
            Group.SHELVED,
            affects="start",
        ),
    ] = False
    exact_fill: Annotated[
        bool,
        Switch(
            "Exact-fill rollouts",
            "On long ships, rollouts look ahead for bays that fill a crane exactly.",
            Group.EXTRAS,
            presets=("tuned",),
            affects="rollouts",
        ),
    ] = False
    randomised: Annotated[
        bool,
        Switch(
            "Randomised rollouts",
            "Rollouts vary the greedy rule at random, so that they differ.",
            Group.EXTRAS,
            presets=("tuned",),
            affects="rollouts",
        ),
    ] = False
    merging: Annotated[
        bool,
        Switch(
            "Merge states",
            "Close a node whose state another node at its depth equals or beats.",
            Group.EXTRAS,
            presets=("tuned",),
        ),
    ] = False
    proof_first: Annotated[
        bool,
        Switch(
            "Proof first",
            "On a small problem the beam waits, so that the tree can close with a proof.",
            Group.EXTRAS,
            presets=("tuned",),
        ),
    ] = False
    varied_beam: Annotated[
        bool,
        Switch(
            "Varied beam",
            "Half the beam's places are spread over the worse averages.",
            Group.SHELVED,
        ),
    ] = False
    whole_bay_bound: Annotated[
        bool,
        Switch(
            "Whole-bay bound",
            "A tighter bound, which knows that a crane cannot take a part of a bay.",
            Group.EXTRAS,
            presets=("tuned",),
            affects="bounds",
        ),
    ] = False
    endgame: Annotated[
        bool,
        Switch(
            "Endgame table",
            "Rollouts finish from a table of the best packings of the items left.",
            Group.EXTRAS,
            presets=("tuned",),
            affects="rollouts",
        ),
    ] = False
    untried_first: Annotated[
        bool,
        Switch(
            "Untried first",
            "Try every child once before any is visited again, as the textbooks do.",
            Group.RULES,
            presets=("classic",),
        ),
    ] = False
    estimate: Annotated[
        bool,
        Switch(
            "Value estimate",
            "Guess the result, and play no game out.",
            Group.GUESSES,
            affects="rollouts",
        ),
    ] = False
    misleading_prior: Annotated[
        bool,
        Switch(
            "Misleading prior",
            "Favour bad moves; see the search recover.",
            Group.GUESSES,
        ),
    ] = False


def _description(hint: object) -> Switch:
    switch: Switch = get_args(hint)[1]
    return switch


SWITCHES: Mapping[str, Switch] = MappingProxyType(
    {name: _description(hint) for name, hint in Switches.__annotations__.items()}
)


def switches_in(group: Group) -> dict[str, Switch]:
    return {name: switch for name, switch in SWITCHES.items() if switch.group is group}


def switches_affecting(part: Effect) -> list[str]:
    return [name for name, switch in SWITCHES.items() if switch.affects == part]


PAPER_SWITCHES = switches_in(Group.PAPER)
# These need nothing from a problem.
ROUND_SWITCHES = ("restarts", "keep_best_path", "short_rounds", "proof_first", "varied_beam")
# Only ships have these.
SHIP_SWITCHES = ("spacing_aware", "block_start", "exact_fill", "whole_bay_bound")
