"""The switches that only ships have."""

from ...search.engine.switches import Group, Switch

OWN_SWITCHES = {
    "spacing_aware": Switch(
        "Spacing-aware rollouts",
        "Rollouts avoid cranes that would leave no room between.",
        affects="rollouts",
        after="lowest_beam",
    ),
    "block_start": Switch(
        "Block start",
        "Begin with one block of bays per crane, which is always feasible.",
        Group.SHELVED,
        (),
        affects="start",
        after="short_rounds",
    ),
    "exact_fill": Switch(
        "Exact-fill rollouts",
        "On long ships, rollouts look ahead for bays that fill a crane exactly.",
        affects="rollouts",
        after="block_start",
    ),
    "whole_bay_bound": Switch(
        "Whole-bay bound", "A tighter bound, which knows that a crane cannot take a part of a bay.", affects="bounds"
    ),
}
