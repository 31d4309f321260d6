"""What a search can be told: switches, presets, budget and seed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, SupportsFloat, SupportsIndex, TypedDict, Unpack

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    model_validator,
)

from ..errors import InputError, excerpt, first_complaint
from ..limits import MAX_ITERATIONS
from ..protocols import SelectionFormula
from .engine.switches import SWITCHES, Switches
from .formula import as_policy

Preset = dict[str, bool | str]
# Each preset's policy. A switch names the presets in which it is on.
_PRESET_POLICIES = {"classic": "ucb1", "plain": "rank", "paper": "rank", "tuned": "rank"}
# The three that the explorer offers.
PRESET_EXPLANATIONS = {
    "classic": "Textbook MCTS: random rollouts and UCB1.",
    "paper": "Ranks, and all four enhancements.",
    "tuned": "The paper's, plus tables, merging and restarts.",
}

OnOrOff = bool | np.bool_


class Changes(TypedDict, total=False):
    """The fields of `Settings` as keywords, so that an editor completes them and a type checker finds a misspelt one.

    Those tools cannot follow a table that is built at run time, so each switch is listed again here.
    `SupportsIndex` is any whole number and `SupportsFloat` any number, NumPy's included.
    """

    beam_width: SupportsIndex
    policy: str | SelectionFormula
    exploration: SupportsFloat
    iterations: SupportsIndex | float  # so that a million may be written 1e6
    seconds: SupportsFloat | None
    seed: SupportsIndex

    heuristic: OnOrOff
    beam: OnOrOff
    domain_reduction: OnOrOff
    pruning: OnOrOff
    relaxation: OnOrOff
    forgiving: OnOrOff
    lowest_beam: OnOrOff
    spacing_aware: OnOrOff
    restarts: OnOrOff
    keep_best_path: OnOrOff
    short_rounds: OnOrOff
    block_start: OnOrOff
    exact_fill: OnOrOff
    randomised: OnOrOff
    merging: OnOrOff
    proof_first: OnOrOff
    varied_beam: OnOrOff
    whole_bay_bound: OnOrOff
    endgame: OnOrOff
    untried_first: OnOrOff
    estimate: OnOrOff
    misleading_prior: OnOrOff


def current_presets() -> dict[str, Preset]:
    """What each preset means in this release: every switch, on or off, and the policy."""
    presets = {}
    for preset, policy in _PRESET_POLICIES.items():
        fields: Preset = {name: preset in switch.presets for name, switch in SWITCHES.items()}
        fields["policy"] = policy
        presets[preset] = fields
    return presets


def preset_fields(name: str, presets: dict[str, Preset] | None = None) -> Preset:
    """Stored lessons and studies pass the `presets` of their own time."""
    presets = presets or current_presets()
    if name not in presets:
        raise InputError(f"There is no preset {excerpt(name)}. Choose {', '.join(presets)}.")
    return presets[name]


# A formula is a str that also carries its function. Pydantic would make a plain str of it, and lose the function.
_PolicyField = Annotated[str, PlainValidator(as_policy), PlainSerializer(lambda policy: policy, Any)]


class Settings(Switches, BaseModel):
    """Immutable settings of a search.

    Start from a preset, as in `Settings.preset("paper", seed=1)`. Stored runs rely on the defaults of a bare
    `Settings()`, so those never change, and they match no preset.

    - `iterations`: the budget.
    - `seconds`: if given, this is the budget instead.
    - `seed`: the same seed gives the same run.
    - `policy`: how selection scores a child. A name such as "ucb1", or a function of a `Child` and its `Parent`.
    - `exploration`: multiplies the policy's exploration term.
    - `beam_width`: how many nodes the beam keeps at each depth.

    The other fields are switches, each True or False, which docs/algorithm.md explains:

    - The paper's enhancements: `heuristic`, `beam`, `domain_reduction`, `pruning`.
    - Rules: `relaxation`, `forgiving`, `lowest_beam`, `untried_first`.
    - For games: `estimate`, and on tic-tac-toe `misleading_prior`.
    - Beyond the paper: `spacing_aware`, `restarts`, `exact_fill`, `randomised`, `merging`, `proof_first`,
      `whole_bay_bound`, `endgame`.
    - In no preset: `keep_best_path`, `short_rounds`, `block_start`, `varied_beam`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    beam_width: int = Field(default=10, ge=1, le=10**9)
    policy: _PolicyField = "rank"
    exploration: float = Field(default=1.0, ge=0, le=10**12)
    iterations: int = Field(default=10_000, ge=1, le=MAX_ITERATIONS)
    seconds: float | None = Field(default=None, gt=0, le=10**7)
    seed: int = Field(default=0, ge=0, lt=2**53)  # a browser rounds larger integers

    if TYPE_CHECKING:
        # Pydantic supplies the real one. Type checkers would not find the switches in it.
        def __init__(self, **fields: Unpack[Changes]) -> None: ...

    @model_validator(mode="before")
    @classmethod
    def _take_numpys_numbers(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {name: _without_numpy(value) for name, value in given.items()}

    @classmethod
    def preset(cls, name: str, **changes: Unpack[Changes]) -> "Settings":
        """The settings of a preset.

        - `name`: "classic" is textbook MCTS, "paper" the published algorithm, "plain" that without its four
          enhancements, and "tuned" our own.
        - `changes`: any fields of `Settings` that should differ from the preset, such as `seed=1`.
        """
        return cls().updated({**preset_fields(name), **changes})

    def replace(self, **changes: Unpack[Changes]) -> "Settings":
        """A copy with these `changes`, which may be any fields of `Settings`: `settings.replace(beam=False)`."""
        return self.updated(changes)

    def updated(self, changes: Mapping[str, object]) -> "Settings":
        """Like `replace`, for `changes` whose names are only known at run time: `settings.updated({name: False})`."""
        try:
            return Settings.model_validate({**self.model_dump(), **changes})
        except ValidationError as error:
            raise InputError(f"Unusable setting, {first_complaint(error)}.") from None

    def is_on(self, switch: str) -> bool:
        """Whether the `switch` of this name is on."""
        return bool(getattr(self, switch))


def _without_numpy(value: Any) -> Any:
    """Python's own number for one of NumPy's."""
    return value.item() if hasattr(value, "item") else value
