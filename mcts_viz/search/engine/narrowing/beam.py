"""The beam, which narrows the tree from the top down.

Left alone, a search of a deep problem spends its whole budget near the root. So the budget is divided into one *stage*
for each variable. After stage d comes a *cut* at depth d: the few nodes there with the best averages get the beam's
*places*, and all others are discarded. That is a guess, since a discarded node may hold the optimum.

A *round* is the life of one tree, from its root to a restart.
"""

from ..arrays import Array, Engine
from ..codes import BY_BEAM, BY_EXHAUSTION, CUT, CUT_DISCARDED, DISCARDED, NO_NODE, NO_VALUE, OPEN, ROOT, UNTRIED
from ..compiling.jit import jitable
from ..tree import close, is_open_node, mean_cost, note_event, note_possible_loss

SHORT_STAGE = 50  # iterations, in the first of the short rounds


@jitable
def cut_if_due(engine: Engine) -> None:
    """Make the next cut if its stage is over and its depth holds a visited node.

    The tree deepens by at most one level an iteration, so one cut an iteration keeps up with it.
    """
    progress, options = engine.progress, engine.options
    if progress.spent >= options.budget or progress.spent < beam_start(engine):
        return

    has_short_rounds = options.short_rounds and options.restarts
    last_stage = options.variables
    if has_short_rounds and is_stage_over(engine, last_stage):
        # The round is over. Closing the root makes the search restart.
        note_possible_loss(engine, engine.nodes[ROOT], BY_BEAM)
        close(engine, ROOT, BY_BEAM)
        return

    depth = progress.cut_depth + 1
    if depth >= last_stage or not is_stage_over(engine, depth):
        return
    if progress.cut_waiting and progress.depth < depth:
        return  # that depth had no node last time, and this iteration has not added one

    above, at_depth = gather(engine, depth)
    progress.cut_waiting = at_depth == 0
    if at_depth > 0:
        progress.cut_depth = depth
        cut(engine, above, at_depth)


@jitable
def beam_start(engine: Engine) -> int:
    """How much of the budget is spent when the first stage begins.

    A tree that closes without a cut can be a proof. So with `proof_first`, a small one gets three quarters of what is
    left to try that.
    """
    progress, options = engine.progress, engine.options
    if options.proof_first and options.pruning and options.is_small:
        budget_left = options.budget - progress.round_start
        return options.budget - budget_left // 4
    return progress.round_start


@jitable
def is_stage_over(engine: Engine, stage: int) -> bool:
    """The stages share equally what was left of the budget when the beam began. Short rounds may end them sooner."""
    progress, options = engine.progress, engine.options
    if options.short_rounds and options.restarts:
        # Rounds lengthen with each restart, so that a long run still ends in a thorough search.
        stage_length = SHORT_STAGE * (progress.restarts + 1)
        age_of_tree = progress.iteration - engine.nodes[ROOT].created + 1
        if age_of_tree >= stage * stage_length:
            return True

    start = beam_start(engine)
    spent = progress.spent - start
    budget = options.budget - start
    return spent * options.variables >= stage * budget  # spent / budget ≥ stage / variables, without rounding


@jitable
def gather(engine: Engine, depth: int) -> tuple[int, int]:
    """List the open nodes from the trunk down to `depth` in `engine.queue`, level by level.

    Returns how many of them are above that depth, and how many are at it.
    """
    queue = engine.queue
    queue[0] = lower_trunk(engine, depth)
    listed = 1
    above = 0
    while above < listed and engine.nodes[queue[above]].depth < depth:
        for child in engine.children[queue[above]]:
            if is_open_node(engine, child):
                queue[listed] = child
                listed += 1
        above += 1
    return above, listed - above


@jitable
def lower_trunk(engine: Engine, depth: int) -> int:
    """The *trunk* is the deepest node above `depth` through which every open path runs.

    There is nothing to cut above it, so starting there saves the walk from the root. It only ever moves down.
    """
    progress = engine.progress
    while True:
        trunk = engine.nodes[progress.trunk]
        if trunk.depth + 1 >= depth or trunk.open_children != 1:
            return progress.trunk
        only_child = NO_NODE
        for child in engine.children[progress.trunk]:
            if is_open_node(engine, child):
                only_child = child
        if only_child == NO_NODE:  # it is still untried
            return progress.trunk
        progress.trunk = only_child


@jitable
def cut(engine: Engine, above: int, at_depth: int) -> None:
    """Give the places to the best nodes at the cut's depth. Any that are left over go to untried children above it."""
    progress, options = engine.progress, engine.options
    note_event(progress, CUT)
    progress.cut_above = above
    progress.cut_ranked = at_depth
    discarded_before = progress.counts[BY_BEAM]
    spared = end_of_best_path(engine) if options.keep_best_path else NO_NODE

    ranked = engine.queue[above : above + at_depth]
    sort_best_first(engine, ranked)
    for position in range(at_depth):
        number = ranked[position]
        if number != spared and not has_place(position, at_depth, options.beam_width, options.varied_beam):
            note_possible_loss(engine, engine.nodes[number], BY_BEAM)
            close(engine, int(number), BY_BEAM)

    places_left = max(0, options.beam_width - at_depth)
    cut_untried(engine, above, places_left, spared)

    if progress.counts[BY_BEAM] > discarded_before:
        note_event(progress, CUT_DISCARDED)


@jitable
def has_place(position: int, contenders: int, width: int, is_varied: bool) -> bool:
    """Whether the node at this position of the ranking stays, where 0 is the best.

    A varied beam gives half its places to the best, and spreads the others evenly down to the very worst.
    """
    if not is_varied or contenders <= width:
        return position < width
    spread_places = width // 2
    top_places = width - spread_places
    if position < top_places:
        return True

    # Each of the others earns an equal fraction of a place. A node stays if its fraction completes a whole one.
    others = contenders - top_places
    others_ahead = position - top_places
    places_before = others_ahead * spread_places // others
    places_after = (others_ahead + 1) * spread_places // others
    return places_after > places_before


@jitable
def end_of_best_path(engine: Engine) -> int:
    """The last open node on the way to the best solution, no deeper than the cut. NO_NODE if there is no solution."""
    progress = engine.progress
    if progress.best_depth == 0:
        return NO_NODE
    number = ROOT
    for value in engine.best_values[: min(progress.cut_depth, progress.best_depth)]:
        if value >= engine.children.shape[1]:  # a user's class offered other moves this time
            break
        child = int(engine.children[number, value])
        if not is_open_node(engine, child):
            break
        number = child
    return number


@jitable
def cut_untried(engine: Engine, above: int, places: int, spared: int) -> None:
    """Untried children have no average to be ranked by. So those of the best parents get the places first."""
    progress, queue = engine.progress, engine.queue
    # Move the parents of untried children to the front of the queue, where the snapshot looks for them too.
    count = 0
    for number in queue[:above]:
        if has_untried_child(engine, number):
            queue[count] = number
            count += 1
    progress.cut_parents = count
    parents = queue[:count]
    sort_best_first(engine, parents)

    progress.cut_untried_kept = 0
    for number in parents:
        spared_value = NO_VALUE
        if number == spared:
            spared_value = int(engine.best_values[engine.nodes[number].depth])
        places = keep_untried(engine, int(number), places, spared_value)


@jitable
def has_untried_child(engine: Engine, number: int) -> bool:
    for child in engine.children[number]:  # noqa: SIM110, since `any` cannot be compiled
        if child == UNTRIED:
            return True
    return False


@jitable
def keep_untried(engine: Engine, number: int, places: int, spared_value: int) -> int:
    """Give places to this node's untried children and discard the rest. Returns the places left."""
    progress = engine.progress
    node = engine.nodes[number]
    for value in range(engine.children.shape[1]):
        if engine.children[number, value] != UNTRIED:
            continue
        if places > 0 or value == spared_value:
            places = max(0, places - 1)
            progress.cut_untried_kept += 1
        else:
            engine.children[number, value] = discarded_entry(progress.iteration)
            progress.counts[BY_BEAM] += 1
            node.open_children -= 1
            note_possible_loss(engine, node, BY_BEAM)  # the child has no bound of its own yet
    if node.open_children == 0 and node.status == OPEN:
        close(engine, number, BY_EXHAUSTION)
    return places


@jitable
def discarded_entry(iteration: int) -> int:
    """An untried child has no node that could record when it was discarded. So its entry in `engine.children` does."""
    return DISCARDED - iteration


def when_discarded(entry: int) -> int | None:
    """The iteration that `discarded_entry` was given, or None for any other entry."""
    if entry > DISCARDED:
        return None
    return DISCARDED - entry


@jitable
def sort_best_first(engine: Engine, numbers: Array) -> None:
    """A Shell sort, because it needs no memory: insertion sorts over shrinking gaps, the last of which is 1."""
    gap = len(numbers)
    while gap > 1:
        gap = max(1, gap * 5 // 11)  # dividing by 2.2 is known to work well
        for start in range(gap, len(numbers)):
            moving = numbers[start]
            position = start
            while position >= gap and goes_before(engine, moving, numbers[position - gap]):
                numbers[position] = numbers[position - gap]
                position -= gap
            numbers[position] = moving


@jitable
def goes_before(engine: Engine, first: int, second: int) -> bool:
    """The better average goes first, and on a tie the older node."""
    # Only the root can be open without a visit, after an infeasible first rollout. By the time of a
    # cut, a feasible one has passed through it. So both have an average.
    first_cost = mean_cost(engine.nodes[first])
    second_cost = mean_cost(engine.nodes[second])
    if first_cost == second_cost:
        return first < second
    if engine.options.lowest_beam:
        # Only maximising problems have that switch, so their lowest average is the highest cost.
        return first_cost > second_cost
    return first_cost < second_cost
