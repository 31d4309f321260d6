"""The 0-1 knapsack problem."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np

from ...errors import InputError
from ...limits import MAX_ITEMS, MAX_NAME_LENGTH
from ...quantities import Exact, all_exact, counted, exact, one_line, scaled, text, unscale
from ...search.engine.arrays import Array
from ...search.engine.switches import PAPER_SWITCHES, ROUND_SWITCHES
from ...search.problem import Problem, TooSlow
from ...search.settings import Settings
from . import endgame
from .kernel import LEAVE, PROFIT, ROOM, TAKE, KnapsackKernel
from .tabling import Tabled, make_table

# Past this, each level's share of the table would be too small to be of use.
_MOST_TABLED_ITEMS = 100_000


class Knapsack(Problem):
    """Choose the items with the most profit whose weights fit the capacity.

    - `profits`, `weights`: one number for each item. Decimals are kept exactly.
    - `capacity`: the most that the chosen items may weigh.
    - `names`: shown in place of the items' numbers.
    - `name`: shown in titles and results.

    The tree decides items in order of profit per weight; solutions are reported in the order given.
    """

    kind = "knapsack"
    objective_name = "profit"
    maximise = True
    switches = frozenset(
        {*PAPER_SWITCHES, *ROUND_SWITCHES}
        | {"forgiving", "lowest_beam", "untried_first", "randomised", "merging", "endgame"}
    )
    kernel: KnapsackKernel
    width = 2
    branches_from_last_value = True  # branch and bound takes an item before it leaves it
    state_size = 2
    has_ordered_keys = True
    _tabled: Tabled | None = None

    def __init__(
        self,
        profits: Iterable[object],
        weights: Iterable[object],
        capacity: object,
        *,
        names: Iterable[str] | None = None,
        name: str = "knapsack",
    ) -> None:
        self.name = one_line(name)
        self.profits = all_exact(profits, "The profit of item {}")
        self.weights = all_exact(weights, "The weight of item {}")
        self.capacity = exact(capacity, "The capacity")
        self.names = None if names is None else tuple(map(one_line, names))
        self.variables = len(self.profits)
        self._check_sizes()
        if self.names is not None and not any(self.names):  # all are blank
            self.names = None

        whole_profits, self.decimals = scaled(self.profits, "profits")
        # The capacity is scaled with the weights, so that they have the same unit.
        whole_amounts, self.weight_decimals = scaled((*self.weights, self.capacity), "weights and capacity")
        *whole_weights, room = whole_amounts
        self.order = _by_ratio(whole_profits, whole_weights)  # [depth]: the item's place in the order given
        ordered_profits = np.array(whole_profits, np.int64)[self.order]
        ordered_weights = np.array(whole_weights, np.int64)[self.order]
        self.kernel = KnapsackKernel(
            profits=ordered_profits,
            weights=ordered_weights,
            profit_before=np.concatenate([[0], np.cumsum(ordered_profits)]),
            weight_before=np.concatenate([[0], np.cumsum(ordered_weights)]),
            next_lighter=_next_lighter(ordered_weights.tolist()),
            capacity=room,
            table=endgame.empty_table(),
        )

    def _check_sizes(self) -> None:
        if not self.profits:
            raise InputError("There are no items.")
        if self.variables > MAX_ITEMS:
            raise InputError(f"There are {self.variables:,} items; the limit is {MAX_ITEMS:,}.")
        for noun, column in (("weight", self.weights), ("name", self.names)):
            if column is not None and len(column) != self.variables:
                raise InputError(f"Found {counted(self.variables, 'profit')} but {counted(len(column), noun)}.")
        for index, name in enumerate(self.names or ()):
            if len(name) > MAX_NAME_LENGTH:
                raise InputError(
                    f"The name of item {index} has {len(name):,} characters; the limit is {MAX_NAME_LENGTH}."
                )

    def weight(self, raw: int) -> Exact:
        """One of the kernel's weights in the user's units."""
        return unscale(int(raw), self.weight_decimals)

    def variable_label(self, depth: int) -> str:
        item = int(self.order[depth])
        if self.names and self.names[item]:
            return self.names[item]
        return f"item {item}"

    def value_label(self, depth: int, value: int) -> str:
        return "take" if value == TAKE else "leave"

    def edge_label(self, depth: int, value: int) -> str:
        return "in" if value == TAKE else "out"

    def choice_label(self, depth: int, value: int) -> str:
        return f"{self.value_label(depth, value)} {self.variable_label(depth)}"

    def solution(self, values: Sequence[int]) -> tuple[int, ...]:
        taken = np.zeros(self.variables, np.int8)
        taken[self.order] = values
        return tuple(taken.tolist())

    def size_label(self) -> str:
        return f"{counted(self.variables, 'item')}, capacity {text(self.capacity)}"

    def reduction_reason(self, state: Array, depth: int, value: int) -> str:
        weight = text(self.weights[self.order[depth]])
        if state[ROOM] < 0:
            return "the knapsack is already too heavy"
        return f"it weighs {weight} and only {text(self.weight(state[ROOM]))} is left"

    def violation(self, state: Array) -> str:
        return f"the items weigh {self._load_text(state)} and the capacity is {text(self.capacity)}"

    def twin_reason(self, values: Sequence[int], twin: Sequence[int]) -> str:
        theirs = self.state_after(twin)
        ours = self.state_after(values)
        loads = f"{self._load_text(theirs)} against {self._load_text(ours)}"
        profits = f"{self._profit_text(theirs)} against {self._profit_text(ours)}"
        return f"weighs no more ({loads}) and earns no less ({profits})"

    def _load_text(self, state: Array) -> str:
        return text(self.weight(self.kernel.capacity - state[ROOM]))

    def _profit_text(self, state: Array) -> str:
        return text(self.number(state[PROFIT]))

    def prepared(self, settings: Settings, allowance: float = math.inf) -> tuple[Self, float]:
        wants_table = settings.endgame and settings.heuristic and self.variables <= _MOST_TABLED_ITEMS
        if not wants_table:
            return self, 0.0
        is_timed = allowance < math.inf
        if self._tabled is None or (is_timed and not self._tabled.at_full_speed):
            attempt = make_table(self.kernel, allowance)
            if attempt.kernel is None:
                raise TooSlow("endgame", attempt.seconds, self)
            self._tabled = attempt
        elif self._tabled.seconds >= allowance:
            raise TooSlow("endgame", 0.0, self)
        return self._twin(kernel=self._tabled.kernel), self._tabled.seconds

    def table_bytes(self) -> int:
        table = self.kernel.table
        if self._tabled and self._tabled.kernel:
            table = self._tabled.kernel.table
        return table.sources.nbytes + table.sums.nbytes

    def __getstate__(self) -> dict[str, object]:
        """Without the table, which another process makes faster than it could receive it."""
        return vars(self) | {"_tabled": None}

    def first_solution(self, settings: Settings) -> list[int]:
        return [LEAVE] * self.variables


class Dantzig(NamedTuple):
    """The terms of a node's bound, in the kernel's units. `break_item` is None if everything left fits."""

    packed_profit: int
    room: int
    whole_items: int
    whole_profit: int
    break_item: int | None
    room_left: int
    bound: int


def dantzig(knapsack: Knapsack, values: tuple[int, ...]) -> Dantzig:
    kernel = knapsack.kernel
    depth = len(values)
    state = knapsack.state_after(values)
    room = int(state[ROOM])
    end = int(kernel.break_item(depth, room))
    return Dantzig(
        packed_profit=int(state[PROFIT]),
        room=room,
        whole_items=end - depth,
        whole_profit=int(kernel.profit_before[end] - kernel.profit_before[depth]),
        break_item=end if end < knapsack.variables and room >= 0 else None,
        room_left=room - int(kernel.weight_before[end] - kernel.weight_before[depth]),
        bound=int(kernel.bound(state, depth)),
    )


def _by_ratio(profits: list[int], weights: list[int]) -> Array:
    """Best profit per weight first, then the larger profit, then the order given. Weightless items lead."""
    # Floats could mix up close ratios, and fractions sort slowly. So a ratio is a whole number, in units of 2^-bits.
    # Two different ratios differ by at least 1 / heaviest², so this many bits tell them apart.
    bits = 2 * max(weights).bit_length()
    profit_bits = max(profits).bit_length()
    above_any_ratio = 1 << (bits + profit_bits)

    keys = []
    for profit, weight in zip(profits, weights, strict=True):
        ratio = (profit << bits) // weight if weight > 0 else above_any_ratio
        # The pair (ratio, profit) as one number, which sorts faster.
        keys.append((ratio << profit_bits) + profit)
    return np.array(sorted(range(len(keys)), key=keys.__getitem__, reverse=True))


def _next_lighter(weights: list[int]) -> Array:
    """For each item, the first later one that weighs less. The number of items stands for none."""
    following = [len(weights)] * len(weights)
    waiting: list[int] = []  # the items that have none yet, with the heaviest last
    for item, weight in enumerate(weights):
        while waiting and weights[waiting[-1]] > weight:
            following[waiting.pop()] = item
        waiting.append(item)
    return np.array(following, np.int64)
