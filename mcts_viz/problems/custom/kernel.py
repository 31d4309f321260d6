"""The one compiled kernel of all users' problems. Its state is the handle of a `Cursor`, which answers for it."""

from typing import Any, NamedTuple

from ...search.engine.arrays import Array, Engine
from ...search.engine.codes import ALLOWED, GAIN, KEY, NOT_IN_DOMAIN
from ...search.engine.compiling.callback import call
from ...search.engine.compiling.jit import jitable, jitable_methods
from ...search.engine.random import random_bits

# The cursor's notes: how many moves the node at hand has, a batch of random numbers, and which moves are allowed.
BATCH = 48
MOVES, DRAWS, VERDICTS = 0, 1, 1 + BATCH
_REMOVED = 1


@jitable_methods
class PythonKernel(NamedTuple):
    is_game: bool
    has_reduction: bool

    @property
    def calls_python(self) -> bool:
        return True

    def start(self, state: Any) -> None:
        state.notes[MOVES] = int(call(state, "start"))

    def apply(self, state: Any, depth: int, value: int) -> None:
        state.notes[MOVES] = int(call(state, "apply", value))

    def rule(self, state: Any, depth: int, value: int) -> int:
        if value >= state.notes[MOVES]:
            return NOT_IN_DOMAIN
        if self.has_reduction and value == 0:  # the engine asks about all values in turn
            call(state, "judge_moves")
        return _REMOVED if self.has_reduction and not state.notes[VERDICTS + value] else ALLOWED

    def bound(self, state: Any, depth: int) -> float:
        return call(state, "bound", depth)

    def describe(self, state: Any, row: Array) -> int:
        row[KEY] = call(state, "key")
        row[GAIN] = call(state, "gain")
        return int(call(state, "key_bytes"))

    def complete(self, engine: Engine, depth: int) -> int:
        made = call(engine.state, "roll_greedily", engine.options.domain_reduction, engine.progress.iteration)
        return fetch_values(engine, depth, int(made))

    def complete_at_random(self, engine: Engine, depth: int) -> int:
        """Python gets its random numbers by the batch. Those that it leaves are put back."""
        random, made, used = engine.random, 0, BATCH
        while used == BATCH:
            before = random[0], random[1], random[2], random[3]
            for draw in range(BATCH):
                engine.state.notes[DRAWS + draw] = random_bits(random)
            used = int(call(engine.state, "roll", engine.options.domain_reduction, made))
            random[0], random[1], random[2], random[3] = before
            for _ in range(used):
                random_bits(random)
            made += used
            if depth + made > len(engine.values):
                break
        return fetch_values(engine, depth, made)

    def is_opponents_turn(self, state: Any, depth: int) -> bool:
        return self.is_game and call(state, "is_opponents_turn") > 0

    def is_complete(self, state: Any, depth: int) -> bool:
        return bool(state.notes[MOVES] == 0)

    def is_broken(self, state: Any) -> bool:
        return self.is_complete(state, 0) and not self.is_feasible(state)

    def is_hopeless(self, state: Any) -> bool:
        return self.is_broken(state)

    def is_feasible(self, state: Any) -> bool:
        return call(state, "is_feasible") > 0

    def objective(self, state: Any) -> float:
        return call(state, "objective")


@jitable
def fetch_values(engine: Engine, depth: int, made: int) -> int:
    """Those of a rollout, which only matter if it is shown or may be the best. Returns the final depth."""
    options = engine.options
    if depth + made > len(engine.values):
        call(engine.state, "give_up")
    if options.detailed or (
        not options.is_game and options.sense * call(engine.state, "objective") < engine.progress.best
    ):
        for step in range(made):
            engine.values[depth + step] = int(call(engine.state, "value_taken", step))
    return depth + made
