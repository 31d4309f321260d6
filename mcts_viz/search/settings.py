"""What a search can be told: switches, presets, budget and seed."""

from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from ..errors import InputError, excerpt, first_complaint
from ..limits import MAX_ITERATIONS

if TYPE_CHECKING:
    from .problem import Problem

Policy = Literal["rank", "average", "ocba", "uct"]
POLICIES: tuple[Policy, ...] = ("rank", "average", "ocba", "uct")


class Switch(NamedTuple):
    label: str
    explanation: str


PAPER_SWITCHES = {
    "heuristic": Switch("Heuristic rollouts", "Finish solutions greedily, not at random."),
    "beam": Switch("Beam", "Keep only the best few nodes at each depth."),
    "domain_reduction": Switch("Domain reduction", "Skip values that cannot be better."),
    "pruning": Switch("Pruning", "Close nodes whose bound cannot win."),
}
EXTRA_SWITCHES = {
    "spacing_aware": Switch("Spacing-aware rollouts", "Rollouts avoid cranes that would leave no room between."),
    "restarts": Switch("Restarts", "When the tree closes without a proof, grow a new one and keep the best."),
    "keep_best_path": Switch("Keep the best path", "The beam spares the way to the best solution so far."),
    "short_rounds": Switch("Short rounds", "The beam finishes with each tree early, to leave time for restarts."),
    "block_start": Switch("Block start", "Begin with one block of bays per crane, which is always feasible."),
    "exact_fill": Switch(
        "Exact-fill rollouts", "On long ships, rollouts look ahead for bays that fill a crane exactly."
    ),
    "randomised": Switch("Randomised rollouts", "Rollouts vary the greedy rule at random, so that they differ."),
}
SWITCHES = PAPER_SWITCHES | EXTRA_SWITCHES

PRESETS = {
    "plain": dict.fromkeys(SWITCHES, False),
    "paper": {name: name in PAPER_SWITCHES for name in SWITCHES},
    "tuned": dict.fromkeys(SWITCHES, True),
}


def preset_switches(name: str) -> dict[str, bool]:
    if name not in PRESETS:
        raise InputError(f"There is no preset {excerpt(name)}. Choose {', '.join(PRESETS)}.")
    return PRESETS[name]


class Settings(BaseModel):
    """Immutable settings of a search. The defaults are the paper's algorithm, and stay so.

    The budget is `seconds` if given, else `iterations`. `exploration` multiplies the exploration term.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    heuristic: bool = True
    beam: bool = True
    domain_reduction: bool = True
    pruning: bool = True
    spacing_aware: bool = False
    restarts: bool = False
    keep_best_path: bool = False
    short_rounds: bool = False
    block_start: bool = False
    exact_fill: bool = False
    randomised: bool = False

    beam_width: int = Field(default=10, ge=1, le=10**9)
    policy: Policy = "rank"
    exploration: float = Field(default=1.0, ge=0, le=10**12)
    iterations: int = Field(default=10_000, ge=1, le=MAX_ITERATIONS)
    seconds: float | None = Field(default=None, gt=0, le=10**7)
    seed: int = Field(default=0, ge=0, lt=2**53)

    @model_validator(mode="before")
    @classmethod
    def _allow_numpy_numbers(cls, fields: Any) -> Any:
        if not isinstance(fields, dict):
            return fields
        return {name: value.item() if hasattr(value, "item") else value for name, value in fields.items()}

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "Settings":
        """`plain`, `paper` or `tuned`, with any changes."""
        return cls().replace(**(preset_switches(name) | changes))

    def replace(self, **changes: Any) -> "Settings":
        """A copy with these changes."""
        try:
            return Settings.model_validate(self.model_dump() | changes)
        except ValidationError as error:
            raise InputError(f"Unusable setting, {first_complaint(error)}.") from None


def effective(settings: Settings, problem: "Problem") -> Settings:
    """The settings as they act on this problem: switches that it lacks are off, and games use UCT."""
    changes: dict[str, Any] = dict.fromkeys(problem.missing_switches(), False)
    if problem.is_game:
        changes["policy"] = "uct"
    elif settings.policy == "uct":
        raise InputError("The uct policy needs wins and losses, so it is for games. Use rank, average or ocba.")
    return settings.model_copy(update=changes)


def preset_name(settings: Settings, problem: "Problem") -> str | None:
    """The preset whose switches these are, on this problem."""
    usable = [name for name in SWITCHES if name not in problem.missing_switches()]
    for name, switches in PRESETS.items():
        if all(getattr(settings, switch) == switches[switch] for switch in usable):
            return name
    return None
