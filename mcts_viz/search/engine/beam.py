"""The beam: after stage i, only the best few nodes at depth i stay open."""

from .arrays import Array, Engine
from .codes import BY_BEAM, BY_EXHAUSTION, CUT, CUT_DISCARDED, DISCARDED, NO_NODE, NO_VALUE, OPEN, ROOT, UNTRIED
from .compiling.jit import jitable
from .tree import close, drop_on_a_guess, is_open_node, mean_cost

SHORT_STAGE = 50  # iterations


@jitable
def cut_if_due(engine: Engine) -> None:
    """Make the next cut if its stage is over and its depth holds a visited node.

    The tree deepens by at most one level an iteration, so one cut an iteration keeps up with it.
    With short rounds, the end of the last stage discards the whole tree.
    """
    progress, options = engine.progress, engine.options
    depth = progress.cut_depth + 1
    if progress.spent >= options.budget or progress.spent < beam_start(engine):
        return
    if options.short_rounds and options.restarts and is_stage_over(engine, options.variables):
        drop_on_a_guess(engine, engine.nodes[ROOT], BY_BEAM)
        close(engine, ROOT, BY_BEAM)
        return
    if depth >= options.variables or not is_stage_over(engine, depth):
        return
    if progress.cut_waiting and progress.depth < depth:
        return

    inner, end = gather(engine, depth)
    progress.cut_waiting = inner == end
    if not progress.cut_waiting:
        progress.cut_depth = depth
        cut(engine, inner, end)


@jitable
def beam_start(engine: Engine) -> int:
    """A small tree first gets three quarters of the time left to close without a cut, which can be a proof."""
    progress, options = engine.progress, engine.options
    if options.proof_first and options.pruning and options.is_small:
        return options.budget - (options.budget - progress.round_start) // 4
    return progress.round_start


@jitable
def is_stage_over(engine: Engine, stage: int) -> bool:
    """The stages share equally what was left of the budget when the beam began.

    Short rounds lengthen with each restart, so that a long run still ends in a thorough search.
    """
    progress, options = engine.progress, engine.options
    age = progress.iteration - engine.nodes[ROOT].created + 1
    if options.short_rounds and options.restarts and age >= stage * SHORT_STAGE * (progress.restarts + 1):
        return True
    spent, budget = progress.spent - beam_start(engine), options.budget - beam_start(engine)
    return spent * options.variables >= stage * budget


@jitable
def gather(engine: Engine, depth: int) -> tuple[int, int]:
    """Queue the open nodes down to `depth`, level by level. Those at `depth` are queue[inner:end]."""
    queue = engine.queue
    queue[0] = lower_trunk(engine, depth)
    inner, end = 0, 1
    while inner < end and engine.nodes[queue[inner]].depth < depth:
        for child in engine.children[queue[inner]]:
            if is_open_node(engine, child):
                queue[end] = child
                end += 1
        inner += 1
    return inner, end


@jitable
def lower_trunk(engine: Engine, depth: int) -> int:
    """The deepest node above `depth` through which every open path runs. It only ever moves down."""
    progress = engine.progress
    while engine.nodes[progress.trunk].depth + 1 < depth and engine.nodes[progress.trunk].open_children == 1:
        trunk = progress.trunk
        for child in engine.children[trunk]:
            if is_open_node(engine, child):
                progress.trunk = child
        if progress.trunk == trunk:
            break
    return progress.trunk


@jitable
def cut(engine: Engine, inner: int, end: int) -> None:
    """Keep the best averages. Places left over go to untried children, those of the best parents first."""
    progress, width = engine.progress, engine.options.beam_width
    ranked = engine.queue[inner:end]
    progress.events |= CUT
    progress.cut_inner = inner
    progress.cut_ranked = len(ranked)
    discarded_before = progress.counts[BY_BEAM]

    spared = end_of_best_path(engine) if engine.options.keep_best_path else NO_NODE
    sort_best_first(engine, ranked)
    for place in range(len(ranked)):
        number = ranked[place]
        if number != spared and not has_place(place, len(ranked), width, engine.options.varied_beam):
            drop_on_a_guess(engine, engine.nodes[number], BY_BEAM)
            close(engine, int(number), BY_BEAM)

    parents = 0
    for number in engine.queue[:inner]:
        if has_untried_child(engine, number):
            engine.queue[parents] = number
            parents += 1
    progress.cut_parents = parents
    sort_best_first(engine, engine.queue[:parents])
    places = max(0, width - len(ranked))
    progress.cut_untried_kept = 0
    for number in engine.queue[:parents]:
        spared_value = engine.best_values[engine.nodes[number].depth] if number == spared else NO_VALUE
        places = keep_untried(engine, int(number), places, int(spared_value))

    if progress.counts[BY_BEAM] > discarded_before:
        progress.events |= CUT_DISCARDED


@jitable
def has_place(place: int, ranked: int, width: int, varied: bool) -> bool:
    """A varied beam gives half its places to the best, and spreads the others evenly down to the very worst."""
    best = width - width // 2 if varied and ranked > width else width
    if place < best or best == width:
        return place < best
    share = width - best
    return (place - best + 1) * share // (ranked - best) > (place - best) * share // (ranked - best)


@jitable
def end_of_best_path(engine: Engine) -> int:
    """The last open node on the way to the best solution, no deeper than the cut."""
    number = ROOT
    for value in engine.best_values[: min(engine.progress.cut_depth, engine.progress.best_depth)]:
        if value >= engine.children.shape[1]:  # a user's class offered other moves this time
            break
        child = int(engine.children[number, value])
        if not is_open_node(engine, child):
            break
        number = child
    return number if engine.progress.best_depth > 0 else NO_NODE


@jitable
def has_untried_child(engine: Engine, number: int) -> bool:
    found = False
    for child in engine.children[number]:
        found = found or child == UNTRIED
    return found


@jitable
def keep_untried(engine: Engine, number: int, places: int, spared_value: int) -> int:
    """Give places to this node's untried children and discard the rest; return the places left."""
    node = engine.nodes[number]
    for value in range(engine.children.shape[1]):
        if engine.children[number, value] != UNTRIED:
            continue
        if places > 0 or value == spared_value:
            places = max(0, places - 1)
            engine.progress.cut_untried_kept += 1
        else:
            engine.children[number, value] = DISCARDED - engine.progress.iteration
            engine.progress.counts[BY_BEAM] += 1
            node.open_children -= 1
            drop_on_a_guess(engine, node, BY_BEAM)
    if node.open_children == 0 and node.status == OPEN:
        close(engine, number, BY_EXHAUSTION)
    return places


@jitable
def sort_best_first(engine: Engine, numbers: Array) -> None:
    """By average, the older node first on a tie. A Shell sort, because it needs no memory."""
    gap = len(numbers)
    while gap > 1:
        gap = max(1, gap * 5 // 11)
        for start in range(gap, len(numbers)):
            moving = numbers[start]
            place = start
            while place >= gap and goes_before(engine, moving, numbers[place - gap]):
                numbers[place] = numbers[place - gap]
                place -= gap
            numbers[place] = moving


@jitable
def goes_before(engine: Engine, first: int, second: int) -> bool:
    # Only the root can be open without a visit, after an infeasible first rollout. By the time of a
    # cut, a feasible one has passed through it.
    one, other = mean_cost(engine.nodes[first]), mean_cost(engine.nodes[second])
    if one == other:
        return first < second
    # Only maximising problems have that switch, so their lowest average is the highest cost.
    return (one < other) != engine.options.lowest_beam
