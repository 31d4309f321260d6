"""A problem instance as the search and its views see it: a kernel, and the words for its numbers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np

from ..errors import InputError
from ..limits import MAX_DOMAIN, MAX_MOVES, TREE_BYTES
from ..quantities import Number, unscale
from .engine.arrays import VALUE, Array
from .engine.compiling.machine_code import machine_code
from .engine.kernel import Kernel, walk
from .engine.policies import GAME_POLICY, WIN, Fixed
from .engine.switches import SWITCHES
from .formula import policy_of
from .settings import Preset, Settings, current_presets

# Of a walk to a state: its values, times the width. Uncompiled, each step takes some microseconds.
_TOO_FEW_STEPS_TO_COMPILE = 100
_MOST_UNCOMPILED_STEPS = 200_000


class TooSlow(Exception):
    """What this switch needs would take more of a budget in seconds than it may. Finding that out took `seconds`.

    The search goes on without the switch, on `problem`.
    """

    def __init__(self, switch: str, seconds: float, problem: "Problem") -> None:
        super().__init__(switch)
        self.switch = switch
        self.seconds = seconds
        self.problem = problem


class Problem(ABC):
    """Immutable, so that any number of searches can share it.

    *Values* are the tree's own: numbered from 0, in the order in which variables are decided.
    `solution` turns them into the user's terms.
    """

    kind: str
    name: str
    objective_name: str
    maximise: bool
    kernel: Kernel
    variables: int
    width: int  # the size of the largest domain
    state_size: int
    switches: frozenset[str]
    decimals: int = 0  # the kernel's integers are the user's numbers times 10^decimals
    cost_type: type = np.int64
    has_bound = True
    has_prior = False
    branches_from_last_value = False  # a depth-first search takes the values in rising order, unless this is set
    optimum: Number | None = None  # if the problem itself declares one
    # False if what can be chosen depends on the way there. `variables` and `width` are then a first estimate.
    is_fixed = True
    is_game = False
    players = ("", "")  # in a game: who moves at the root, and the opponent
    first_player = 0  # the number that a user's game gives to the one who moves at the root
    is_worth_compiling = True
    # For merging: the columns of a state's key, and whether a higher key beats a lower one.
    key_columns = 1
    has_ordered_keys = False
    assumptions: tuple[str, ...] = ()  # what its file left open, and how that was read

    @abstractmethod
    def variable_label(self, depth: int) -> str:
        """What is decided below a node at this depth, such as 'bay 3'."""

    @abstractmethod
    def value_label(self, depth: int, value: int) -> str:
        """A value in a word or two, such as 'crane 1'."""

    @abstractmethod
    def solution(self, values: Sequence[int]) -> tuple[Any, ...]:
        """A complete solution in the user's order and terms."""

    @abstractmethod
    def size_label(self) -> str:
        """Such as '23 bays, 5 cranes'."""

    def edge_label(self, depth: int, value: int) -> str:
        """The shortest form of a value, for the tree."""
        return self.value_label(depth, value)

    def choice_label(self, depth: int, value: int) -> str:
        return f"{self.variable_label(depth)} → {self.value_label(depth, value)}"

    def along(self, values: Sequence[int]) -> Self:
        """The problem, with its labels and turns as they are on this way down and for the children off it."""
        return self

    def last_move(self, values: Sequence[int]) -> Any:
        """The last of these values, in the user's terms."""
        return values[-1]

    def priors(self, values: Sequence[int], settings: Settings) -> Sequence[float]:
        """By value, for the moves after these. They add up to 1. Only called if it `has_prior`."""
        raise NotImplementedError

    def about_priors(self, settings: Settings) -> str:
        """A sentence on where they come from."""
        return "This problem has no prior, so all children weigh the same."

    def estimate(self, values: Sequence[int]) -> float:
        """A game's expected result after these moves, in the kernel's units. Only called if it has that switch."""
        raise NotImplementedError

    def about_estimate(self, values: Sequence[int]) -> str:
        """A sentence on where it comes from."""
        raise NotImplementedError

    def without_bounds(self) -> Self:
        """For a lesson that has not taught them yet. A search without pruning runs the same."""
        return self._twin(has_bound=False)

    def assuming(self, assumption: str) -> Self:
        return self._twin(assumptions=(*self.assumptions, assumption))

    def _twin(self, **changes: object) -> Self:
        """A shallow copy with other attributes. copy.copy would go through a subclass's way of pickling."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), **changes)
        return twin

    def is_opponents_turn(self, depth: int) -> bool:
        return depth % 2 == 1

    def player(self, depth: int) -> str:
        """In a game, whose turn it is at this depth."""
        first, opponent = self.players
        return opponent if self.is_opponents_turn(depth) else first

    @property
    def limits(self) -> tuple[int, int]:
        """The greatest depth, and the most children, that a node can have."""
        if self.is_fixed:
            return self.variables, self.width
        return MAX_MOVES, MAX_DOMAIN

    def is_called(self, written: str) -> bool:
        """Whether this is a name of its source, if it is a user's code."""
        return False

    def why_unrepeatable(self, settings: Settings) -> str:
        """A sentence, if the same seed may give another run."""
        return ""

    @property
    def contradicts_itself(self) -> bool:
        """Whether it has given two answers to one question, so that no proof about it holds."""
        return False

    def confirm(self, values: Sequence[int], objective: Number) -> None:
        """Called before this solution is said to be optimal. If it turns out otherwise now, it `contradicts_itself`."""
        return  # a built-in problem needs no second look

    def domain_size(self, depth: int) -> int:
        return self.width

    def reduction_reason(self, state: Any, depth: int, value: int) -> str:
        """Why domain reduction removes this value, as a clause."""
        return "the problem's reduction rule removes it"

    def violation(self, state: Any) -> str:
        """Why this complete solution is infeasible, as a clause."""
        return "it breaks a constraint"

    def twin_reason(self, values: Sequence[int], twin: Sequence[int]) -> str:
        """How the twin's state equals or beats this node's, as what follows the twin's name."""
        return "is in the same state, or a better one"

    def prepared(self, settings: Settings, allowance: float = math.inf) -> tuple[Self, float]:
        """The problem with any tables in its kernel that these settings need, and the seconds that those took.

        Raises TooSlow if they take more seconds than the allowance, now or when they were made.
        """
        return self, 0.0

    def table_bytes(self) -> int:
        """Of such tables, if they have been made."""
        return 0

    def first_solution(self, settings: Settings) -> Sequence[int] | None:
        """Values of a feasible solution that is known before the search begins."""
        return None

    def missing_switches(self) -> dict[str, str]:
        """The switches that do nothing here, each with the reason."""
        return {name: self._why_missing(name) for name in SWITCHES if name not in self.switches}

    def fixed_switches(self, settings: Settings) -> dict[str, Fixed]:
        """The switches that leave no choice here: those that the policy sets, and those that do nothing."""
        policy = policy_of(settings.policy)
        fixed = dict(policy.fixes)
        if not policy.uses_priors and not policy.is_users:
            fixed["misleading_prior"] = Fixed(False, "Only the policy puct reads the prior.")
        for name, reason in self.missing_switches().items():
            fixed[name] = Fixed(False, reason)
        return fixed

    def effective(self, settings: Settings) -> Settings:
        """The settings as they act here: with the fixed switches, and with a policy that suits this problem."""
        changes: Preset = {name: fixed.is_on for name, fixed in self.fixed_switches(settings).items()}
        changes["policy"] = self._suitable(settings.policy)
        return settings.model_copy(update=changes)

    def _suitable(self, name: str) -> str:
        policy = policy_of(name)
        if not self.is_game and not policy.suits_optimisation:
            raise InputError(f"The {name} policy needs wins and losses, so it is for games. Its twin here is ucb1.")
        if self.is_game and policy.is_depth_first:
            raise InputError(f"The {name} policy looks for one best solution, which a game has not. Use uct or puct.")
        if self.is_game and not policy.suits_games:  # a preset has named it
            return GAME_POLICY
        return name

    def preset_of(self, settings: Settings) -> str | None:
        """The preset that acts here as these settings do."""
        acting = self.effective(settings)
        for name, preset in current_presets().items():
            if self.effective(acting.updated(preset)) == acting:
                return name
        return None

    def _why_missing(self, switch: str) -> str:
        if self.is_game:
            return "Games are searched without a beam or pruning."
        return "Does not apply to this problem."

    def number(self, raw: float) -> Number:
        """One of the kernel's numbers in the user's units, exactly."""
        if not self.is_game:
            return unscale(int(raw), self.decimals)
        if raw % WIN == 0:  # a win is 1 and a loss 0, not 1.0 and 0.0
            return int(raw) // WIN
        return float(raw) / WIN

    def average(self, raw: float) -> float:
        """A mean of the kernel's numbers in the user's units."""
        scale = WIN if self.is_game else 10**self.decimals
        return float(raw) / scale

    def new_state(self, settings: Settings | None = None, memory_limit: int = TREE_BYTES) -> Any:
        """Room for a partial solution, in the form that the kernel takes."""
        return np.zeros(self.state_size, np.int64)

    def state_after(self, values: Sequence[int] | Array, *, compile: bool = True) -> Any:
        """The kernel's state for this partial solution."""
        # Compiled code checks no index.
        chosen = np.array(values, np.int64)
        is_in_domain = (chosen >= 0) & (chosen < self.width)
        if len(chosen) > self.variables or not is_in_domain.all():
            raise InputError(f"These are no values for {self.size_label()}.")
        state = self.new_state()
        arguments = self.kernel, state, chosen.astype(VALUE)
        run = self._walker(arguments, steps=len(chosen) * self.width) if compile else walk
        run(*arguments)
        return state

    def _walker(self, arguments: tuple[Any, ...], steps: int) -> Callable[..., None]:
        """`walk`, compiled if that is ready or worth waiting for."""
        code = machine_code(walk, self.kernel, *arguments)
        if code is None:
            return walk
        if steps > _MOST_UNCOMPILED_STEPS:
            return code.wait()
        if steps > _TOO_FEW_STEPS_TO_COMPILE:
            code.order()
        return code.if_ready() or walk

    def wait_for_walking(self) -> None:
        """Until `state_after` is compiled."""
        arguments = self.kernel, self.new_state(), np.zeros(0, VALUE)
        code = machine_code(walk, self.kernel, *arguments)
        if code is not None:
            code.wait()

    def late_bound(self, values: Sequence[int]) -> float:
        """Of a node for which the kernel gave NaN, to save time in a search that does not use bounds."""
        raise NotImplementedError

    def raw_objective(self, values: Sequence[int]) -> int:
        """Of a complete solution, in the kernel's units."""
        return int(self.kernel.objective(self.state_after(values)))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}: {self.size_label()}>"
