"""The switches of a search. Each is declared once: here if the engine reads it, else by the problem that does."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Literal


class Group(StrEnum):
    PAPER = "The paper's enhancements"
    RULES = "Rules"
    EXTRAS = "Beyond the paper"
    SHELVED = "Tried, and in no preset"


@dataclass(frozen=True)
class Switch:
    """`presets` are those in which it is on. `affects` lets Compare and the dead ends name it as a cause.

    Menus and stored settings list a problem's own switch `after` the one named, or else last.
    """

    label: str
    explanation: str
    group: Group = Group.EXTRAS
    presets: tuple[str, ...] = ("tuned",)
    affects: Literal["start", "rollouts", "bounds"] | None = None
    after: str | None = None


_PAPER = ("paper", "tuned")


class Switches:
    """Stored runs rely on these defaults, so they never change, and a new switch is off."""

    heuristic: Annotated[
        bool, Switch("Heuristic rollouts", "Finish solutions greedily, not at random.", Group.PAPER, _PAPER, "rollouts")
    ] = True
    beam: Annotated[bool, Switch("Beam", "Keep only the best few nodes at each depth.", Group.PAPER, _PAPER)] = True
    domain_reduction: Annotated[
        bool, Switch("Domain reduction", "Skip values that cannot be better.", Group.PAPER, ("classic", *_PAPER))
    ] = True
    pruning: Annotated[bool, Switch("Pruning", "Close nodes whose bound cannot win.", Group.PAPER, _PAPER)] = True
    relaxation: Annotated[
        bool,
        Switch(
            "Relaxation",
            "A solution that breaks a relaxed constraint still counts, but is not kept.",
            Group.RULES,
            ("classic", "plain", *_PAPER),
        ),
    ] = False
    forgiving: Annotated[
        bool,
        Switch(
            "Forgiving",
            "An infeasible rollout counts as the worst result, and its node stays open.",
            Group.RULES,
            ("classic", "tuned"),
        ),
    ] = False
    lowest_beam: Annotated[
        bool,
        Switch(
            "Lowest-average beam", "The beam keeps the lowest averages, as the authors' program does.", Group.RULES, ()
        ),
    ] = False
    restarts: Annotated[
        bool, Switch("Restarts", "When the tree closes without a proof, grow a new one and keep the best.")
    ] = False
    keep_best_path: Annotated[
        bool, Switch("Keep the best path", "The beam spares the way to the best solution so far.", Group.SHELVED, ())
    ] = False
    short_rounds: Annotated[
        bool,
        Switch(
            "Short rounds", "The beam finishes with each tree early, to leave time for restarts.", Group.SHELVED, ()
        ),
    ] = False
    randomised: Annotated[
        bool,
        Switch(
            "Randomised rollouts", "Rollouts vary the greedy rule at random, so that they differ.", affects="rollouts"
        ),
    ] = False
    merging: Annotated[
        bool, Switch("Merge states", "Close a node whose state another node at its depth equals or beats.")
    ] = False
    proof_first: Annotated[
        bool, Switch("Proof first", "On a small problem the beam waits, so that the tree can close with a proof.")
    ] = False
    varied_beam: Annotated[
        bool, Switch("Varied beam", "Half the beam's places are spread over the worse averages.", Group.SHELVED, ())
    ] = False


# Complete once the package is imported, since each kind of problem adds its own.
SWITCHES: dict[str, Switch] = {name: hint.__metadata__[0] for name, hint in Switches.__annotations__.items()}


def declare(switches: Mapping[str, Switch]) -> None:
    for name, switch in switches.items():
        if name in SWITCHES:
            raise ValueError(f"The switch {name} is declared twice.")
        entries = list(SWITCHES.items())
        entries.insert(list(SWITCHES).index(switch.after) + 1 if switch.after else len(entries), (name, switch))
        SWITCHES.clear()
        SWITCHES.update(entries)


def switches_in(group: Group) -> dict[str, Switch]:
    return {name: switch for name, switch in SWITCHES.items() if switch.group is group}


def switches_affecting(part: Literal["start", "rollouts", "bounds"]) -> list[str]:
    return [name for name, switch in SWITCHES.items() if switch.affects == part]


PAPER_SWITCHES = switches_in(Group.PAPER)


# These need nothing from a problem.
ROUND_SWITCHES = ("restarts", "keep_best_path", "short_rounds", "proof_first", "varied_beam")
