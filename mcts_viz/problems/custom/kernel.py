"""The one compiled kernel of all users' problems. Its state is the handle of a `Cursor`, which answers for it."""

from typing import Any, NamedTuple

from ...search.engine.arrays import Array, Engine
from ...search.engine.codes import ALLOWED, GAIN, KEY, NOT_IN_DOMAIN
from ...search.engine.compiling.callback import call
from ...search.engine.compiling.jit import jitable, jitable_methods
from ...search.engine.random import random_bits
from ...search.engine.tree import cost_of

BATCH = 48  # random numbers that the cursor is given at a time

# A call returns just one number, so longer messages go through the cursor's `notes`. These are the places in them.
MOVES = 0  # how many moves the node at hand has
DRAWS = 1  # from here on, a batch of random numbers
VERDICTS = DRAWS + BATCH  # from here on, whether each move is allowed

_REMOVED = 1  # the number of the only reduction: the class's `allowed` said no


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
        if not self.has_reduction:
            return ALLOWED
        # The engine asks about all values in turn, so one call at the first serves them all.
        if value == 0:
            call(state, "judge_moves")
        return ALLOWED if state.notes[VERDICTS + value] else _REMOVED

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
        """A call for each move would be slow, so the cursor gets its random numbers by the batch.

        Those that it leaves are put back, so that the run is the same as with one draw for each move.
        """
        random, cursor = engine.random, engine.state
        made = 0
        while True:
            before_batch = random[0], random[1], random[2], random[3]  # compiled code cannot copy an array
            for draw in range(BATCH):
                cursor.notes[DRAWS + draw] = random_bits(random)
            used = int(call(cursor, "roll", engine.options.domain_reduction, made))
            made += used

            # Wind the generator back, and then forward by the numbers that were used.
            random[0], random[1], random[2], random[3] = before_batch
            for _ in range(used):
                random_bits(random)

            has_ended = used < BATCH
            is_too_long = depth + made > len(engine.values)
            if has_ended or is_too_long:
                return fetch_values(engine, depth, made)

    def is_opponents_turn(self, state: Any, depth: int) -> bool:
        return self.is_game and call(state, "is_opponents_turn") > 0

    def is_complete(self, state: Any, depth: int) -> bool:
        return bool(state.notes[MOVES] == 0)

    def is_broken(self, state: Any) -> bool:
        """A user's class only tells that of a finished state."""
        is_finished = state.notes[MOVES] == 0
        return is_finished and not self.is_feasible(state)

    def is_hopeless(self, state: Any) -> bool:
        return self.is_broken(state)

    def is_feasible(self, state: Any) -> bool:
        return call(state, "is_feasible") > 0

    def objective(self, state: Any) -> float:
        return call(state, "objective")


@jitable
def fetch_values(engine: Engine, depth: int, made: int) -> int:
    """Copy the moves that a rollout `made` from `depth` on into `engine.values`. Returns the final depth."""
    options, cursor = engine.options, engine.state
    final_depth = depth + made
    if final_depth > len(engine.values):
        call(cursor, "give_up")  # raises

    # That takes a call for each move. So it is only done for a rollout that is shown, or may be the best.
    if options.detailed:
        are_needed = True
    elif options.is_game:
        are_needed = False
    else:
        are_needed = cost_of(options, call(cursor, "objective")) < engine.progress.best

    if are_needed:
        for step in range(made):
            engine.values[depth + step] = int(call(cursor, "value_taken", step))
    return final_depth
