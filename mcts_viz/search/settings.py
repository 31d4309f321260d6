"""What a search can be told: switches, presets, budget and seed."""

from typing import TYPE_CHECKING, Annotated, Any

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


def current_presets() -> dict[str, Preset]:
    return {
        preset: {**{name: preset in switch.presets for name, switch in SWITCHES.items()}, "policy": policy}
        for preset, policy in _PRESET_POLICIES.items()
    }


def preset_fields(name: str, presets: dict[str, Preset] | None = None) -> Preset:
    presets = presets or current_presets()
    if name not in presets:
        raise InputError(f"There is no preset {excerpt(name)}. Choose {', '.join(presets)}.")
    return presets[name]


class Settings(Switches, BaseModel):
    """Immutable settings of a search. Start from a preset: `Settings.preset("paper")`.

    Every switch is a field. Stored runs rely on the defaults, so those never
    change. The budget is `seconds` if given, else `iterations`. `exploration` multiplies the exploration term.
    `policy` is a name, or a function `(child, parent)` that gives a score or a dict of terms.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    beam_width: int = Field(default=10, ge=1, le=10**9)
    policy: Annotated[str, PlainValidator(as_policy), PlainSerializer(lambda policy: policy, Any)] = "rank"
    exploration: float = Field(default=1.0, ge=0, le=10**12)
    iterations: int = Field(default=10_000, ge=1, le=MAX_ITERATIONS)
    seconds: float | None = Field(default=None, gt=0, le=10**7)
    seed: int = Field(default=0, ge=0, lt=2**53)

    if TYPE_CHECKING:

        def __init__(self, **fields: object) -> None: ...

    @model_validator(mode="before")
    @classmethod
    def _take_numpys_numbers(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {name: value.item() if hasattr(value, "item") else value for name, value in given.items()}

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "Settings":
        """`classic`, `plain`, `paper` or `tuned`, with any changes."""
        return cls().replace(**(preset_fields(name) | changes))

    def is_on(self, switch: str) -> bool:
        return bool(getattr(self, switch))

    def replace(self, **changes: Any) -> "Settings":
        """A copy with these changes."""
        try:
            return Settings.model_validate(self.model_dump() | changes)
        except ValidationError as error:
            raise InputError(f"Unusable setting, {first_complaint(error)}.") from None
