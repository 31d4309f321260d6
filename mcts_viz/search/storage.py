"""Allocating, growing and copying an engine's arrays."""

import math
from typing import Any, TypeVar, cast

import numpy as np

from ..errors import InputError
from ..limits import MAX_ITERATIONS
from .engine.arrays import (
    VALUE,
    Array,
    CandidateRecord,
    Engine,
    HistoryRecord,
    Level,
    NodeRecord,
    Options,
    Progress,
    records,
)
from .engine.codes import ABSENT, KEY, NO_NODE, NO_VALUE
from .engine.compiling.callback import Handle
from .engine.policies import POLICIES
from .engine.random import seeded
from .engine.switches import SWITCHES
from .engine.tree import MAXIMISING, MINIMISING, cost_of, node_limit
from .formula import Formula, policy_of
from .problem import Problem
from .readout.adviser import Adviser
from .settings import Settings

# A budget in seconds is read off a clock with this many ticks, so that its readings are few to store.
CLOCK_TICKS = 1_000
_FIRST_CAPACITY = 64
_SMALL_BITS = 80  # a problem is small if values^variables is at most 2 to this power
Rows = TypeVar("Rows", bound=Array)


def new_engine(problem: Problem, settings: Settings, *, record: bool, compile: bool, memory_limit: int) -> Engine:
    cost = problem.cost_type
    variables, _ = problem.limits
    options = _options(problem, settings)
    options.memory_limit = memory_limit
    progress = records(Progress, 1, cost)[0]
    progress.best = options.worst
    progress.dropped[:] = options.worst
    best_values = np.zeros(variables, VALUE)

    known = problem.first_solution(settings)
    if known is not None:
        best_values[:] = known
        progress.best_depth = variables
        state = problem.state_after(known, compile=compile)
        progress.best = cost_of(options, problem.kernel.objective(state))

    if settings.merging:
        twin_columns = KEY + problem.key_columns
        twin_depths = variables + 1
    else:
        twin_columns = 0
        twin_depths = 0

    history = records(HistoryRecord, _FIRST_CAPACITY if record else 0, cost)
    history["best"] = progress.best
    # The arrays that grow with the tree start empty, and `with_capacity` gives them their first rows.
    engine = Engine(
        options=options,
        progress=progress,
        random=seeded(settings.seed),
        marked_progress=records(Progress, 1, cost),
        marked_random=seeded(settings.seed),
        adviser=Handle(_adviser(problem, settings, options)),
        nodes=records(NodeRecord, 0, cost),
        children=np.zeros((0, problem.width), np.int32),
        priors=np.zeros((0, problem.width if options.keeps_priors else 0)),
        best_values=best_values,
        twins=np.zeros((0, twin_columns), cost),
        twin_roots=np.full(twin_depths, NO_NODE, np.int32),
        state=problem.new_state(settings, memory_limit),
        values=np.zeros(variables, VALUE),
        path=np.zeros(0, np.int32),
        domain=np.zeros(problem.width, VALUE),
        steering=np.full(variables, NO_VALUE, VALUE),
        levels=records(Level, 0),
        candidates=records(CandidateRecord, (0, problem.width)),
        closed=np.zeros(0, np.int32),
        queue=np.zeros(0, np.int32),
        history=history,
    )
    options.node_bytes = bytes_per_node(engine)
    return with_capacity(engine, _FIRST_CAPACITY)


def _adviser(problem: Problem, settings: Settings, options: Options) -> Adviser | None:
    has_formula = settings.policy not in POLICIES
    if has_formula and not isinstance(settings.policy, Formula):
        raise InputError(f"This run needs the formula {settings.policy}. Name it with --policy file.py:function.")
    if has_formula or options.keeps_priors or options.estimate:
        return Adviser(problem, settings)
    return None


def _options(problem: Problem, settings: Settings) -> Options:
    options = records(Options, 1, problem.cost_type)[0]
    for name in (*SWITCHES, "beam_width", "exploration"):
        options[name] = getattr(settings, name)
    if settings.policy in POLICIES:
        options.policy = list(POLICIES).index(settings.policy)
        options.keeps_variance = POLICIES[settings.policy].shows("variance")
    else:  # a user's formula
        options.policy = len(POLICIES)
        options.keeps_variance = True
    policy = policy_of(settings.policy)
    options.uses_ranks = policy.uses_ranks
    options.uses_priors = policy.uses_priors
    options.keeps_priors = policy.uses_priors and problem.has_prior
    options.scores_untried = policy.scores_untried
    options.closes_leaves = policy.is_depth_first
    options.branches_from_last_value = problem.branches_from_last_value
    options.detailed = True
    options.has_ordered_keys = problem.has_ordered_keys
    options.is_small = problem.variables * math.log2(problem.width) <= _SMALL_BITS
    options.timed = settings.seconds is not None
    options.budget = CLOCK_TICKS if options.timed else settings.iterations
    options.most_iterations = MAX_ITERATIONS
    options.variables = problem.variables
    options.is_game = problem.is_game
    options.sense = MAXIMISING if problem.maximise else MINIMISING
    options.worst = np.inf if problem.cost_type is np.float64 else np.iinfo(np.int64).max
    root_state = problem.state_after((), compile=False)
    options.root_bound = cost_of(options, problem.kernel.bound(root_state, 0))
    has_finite_bound = problem.has_bound and np.isfinite(options.root_bound)
    options.origin = options.root_bound if has_finite_bound else 0
    return options


def bytes_per_node(engine: Engine) -> int:
    per_node = (engine.nodes, engine.children, engine.priors, engine.twins, engine.closed, engine.queue)
    return sum(array.itemsize * math.prod(array.shape[1:]) for array in per_node)


def size_in_bytes(engine: Engine) -> int:
    in_arrays = sum(getattr(part, "nbytes", 0) for part in engine)
    return in_arrays + int(engine.progress.key_bytes)


def with_capacity(engine: Engine, nodes: int) -> Engine:
    """The same engine with room for this many nodes. Arrays that are resized are new; the rest are shared."""
    progress = engine.progress
    grown = engine._replace(
        nodes=_resized(engine.nodes, nodes, progress.nodes),
        children=_resized(engine.children, nodes, progress.nodes),
        priors=_resized(engine.priors, nodes, progress.nodes),
        twins=_resized(engine.twins, nodes, progress.nodes),
        closed=_resized(engine.closed, nodes, progress.closed_now),
        queue=_resized(engine.queue, nodes, progress.cut_above + progress.cut_ranked),
    )
    return _with_levels(grown)


def with_shape(engine: Engine, variables: int, width: int) -> Engine:
    """The same engine with room for deeper or wider nodes."""
    engine.options.variables = variables
    if width > len(engine.domain):
        engine = _widened(engine, width)
    return _with_levels(engine)


def _widened(engine: Engine, width: int) -> Engine:
    old_width = len(engine.domain)
    added = width - old_width
    added_priors = added if engine.options.keeps_priors else 0
    added_bytes = added * engine.children.itemsize + added_priors * engine.priors.itemsize
    engine.options.node_bytes = bytes_per_node(engine) + added_bytes
    # Fewer of the wider nodes fit the memory limit. The one that asked for the width is let in.
    fitting = max(node_limit(engine), engine.progress.nodes + 1)
    if fitting < len(engine.nodes):
        engine = with_capacity(engine, fitting)

    candidates = records(CandidateRecord, (len(engine.candidates), width))
    np.asarray(candidates)[:, :old_width] = engine.candidates
    children = np.pad(engine.children, ((0, 0), (0, added)), constant_values=ABSENT)
    priors = np.pad(engine.priors, ((0, 0), (0, added_priors)))
    return engine._replace(children=children, priors=priors, candidates=candidates, domain=np.zeros(width, VALUE))


def _with_levels(engine: Engine) -> Engine:
    """The same engine with room for the longest path that its nodes could form."""
    depth = engine.progress.depth
    depths = min(len(engine.nodes), engine.options.variables) + 1
    return engine._replace(
        path=_resized(engine.path, depths, depth + 1),
        levels=_resized(engine.levels, depths, depth),
        candidates=_resized(engine.candidates, depths, depth),
    )


def with_history_until(engine: Engine, iteration: int) -> Engine:
    rows = len(engine.history)
    is_recording = rows > 0
    if not is_recording or rows > iteration:
        return engine
    return engine._replace(history=_resized(engine.history, max(2 * rows, iteration + 1), rows))


def copy_engine(engine: Engine, *, history: bool) -> Engine:
    """An independent copy, with little room to spare."""
    twin = with_capacity(engine, engine.progress.nodes + _FIRST_CAPACITY)

    # That has copied the arrays that it resized. The others are still shared.
    copies: dict[str, Any] = {}
    for name, part, original in zip(Engine._fields, twin, engine, strict=True):
        if part is original and name != "history":
            copies[name] = cast(Array, part).copy()

    is_recording = len(engine.history) > 0
    if history and is_recording:
        written = engine.progress.iteration + 1  # row 0 stands for the start
        copies["history"] = _resized(engine.history, written + 1, written)
    else:
        copies["history"] = _resized(engine.history, 0, 0)
    return twin._replace(**copies)


def _resized(array: Rows, rows: int, used: int) -> Rows:
    """A new array with this many rows, which begins with the `used` ones of the old."""
    resized = cast(Rows, np.zeros((rows, *array.shape[1:]), array.dtype))
    used = min(used, rows, len(array))
    # As bytes, because NumPy copies records field by field, ten times slower.
    resized[:used].view(np.uint8)[...] = array[:used].view(np.uint8)
    return resized
