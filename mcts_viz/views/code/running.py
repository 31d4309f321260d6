"""The lines of textbook.py that the phase on show has run, and the values that they left.

Running the file itself to a far position would take too long. So all is read from the engine's snapshot, and
tests/textbook/test_panel.py holds it against the file under a tracer. Where the engine did something that the file
lacks, the trail stops at the call, and a remark says why.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from ...quantities import Number, number
from ...rounding import rounded, score
from ...search.problem import Problem
from ...search.settings import Settings
from ...search.snapshot import Decision, Phase, Reason, Rollout, Snapshot
from ..moment import Moment
from ..text.narration import closures
from ..text.words import node_name, places_to_tell_apart
from . import coverage
from .listing import Line, line_in

_MOST_LISTED = 4
CALLS = {
    Phase.SELECTION: "node = self.select()",
    Phase.EXPANSION: "self.expand(node)",
    Phase.SIMULATION: "result = self.simulate(node)",
    Phase.BACKPROPAGATION: "self.backpropagate(node, result)",
}


@dataclass(frozen=True)
class Stop:
    """A line that ran. `values` has Python expressions, each with what it was just after that line, as text."""

    line: Line
    values: Mapping[str, str] = field(default_factory=dict)
    remark: str = ""
    is_lit: bool = False


def trail(moment: Moment) -> list[Stop]:
    """One of the stops is lit: the line that does what the page's sentence tells."""
    snapshot = moment.snapshot
    if snapshot is None:
        return [Stop(line_in("run", "def run"), is_lit=True)]
    stops_of = {
        Phase.SELECTION: _selection,
        Phase.EXPANSION: _expansion,
        Phase.SIMULATION: _simulation,
        Phase.BACKPROPAGATION: _backpropagation,
    }
    stops = [
        Stop(line_in("run", "for iteration"), {"iteration": number(snapshot.iteration)}),
        Stop(line_in("run", CALLS[snapshot.phase])),
        *stops_of[snapshot.phase](moment, snapshot),
    ]
    # A later stop on the same line says more.
    return list({stop.line: stop for stop in stops}.values())


def _lit(stop: Stop) -> Stop:
    return replace(stop, is_lit=True)


def _only_the_call(phase: Phase, values: Mapping[str, str], remark: str) -> list[Stop]:
    return [Stop(line_in("run", CALLS[phase]), values, remark, is_lit=True)]


# 1. Selection


def _selection(moment: Moment, snapshot: Snapshot) -> list[Stop]:
    if moment.decision:
        stops = _one_level(moment, moment.decision)
    else:
        remark = "a restart: the tree is new" if snapshot.restarted else ""
        stops = [Stop(line_in("select", "node = self.root"), {"node": "the root"}, remark, is_lit=True)]
    if moment.is_partial:
        return stops

    ended_on_an_old_node = len(snapshot.path) > len(snapshot.values)
    if ended_on_an_old_node and _has_children(moment, snapshot):
        stops.append(Stop(line_in("select", "break", "pruning")))
    return [*stops, Stop(line_in("select", "return node"), {"node": _node_at_hand(moment)})]


def _one_level(moment: Moment, decision: Decision) -> list[Stop]:
    settings = moment.search.settings
    problem = moment.problem
    chosen = decision.chosen
    name = node_name(problem, decision.depth + 1, chosen.value)
    level, levels = decision.depth + 1, len(moment.values)
    walks_on = f"level {level} of {levels}" if level < levels else ""
    call = Stop(line_in("select", "node = self.choose"), {"node": name}, walks_on)
    if decision.steered:
        return [replace(call, remark="chosen by hand", is_lit=True)]
    if not coverage.has_policy(settings):
        return [replace(call, remark=f"chosen under {settings.policy}", is_lit=True)]

    tried = [child.label for child in decision.candidates if child.visits]
    untried = [child.label for child in decision.candidates if not child.visits]
    stops = [
        call,
        Stop(line_in("choose", "def choose"), {"node": _node_at(moment, decision.depth)}),
        Stop(line_in("choose", "tried ="), {"tried": _as_list(tried, chosen=chosen.label)}),
        Stop(line_in("choose", "untried ="), {"untried": _as_list(untried, chosen=chosen.label)}),
    ]
    if not untried:
        return [*stops, Stop(line_in("choose", "return max"), is_lit=True), *_scoring(moment, decision, name)]
    if settings.untried_first:
        return [*stops, Stop(line_in("choose", "return self.random.choice"), is_lit=True)]

    stops.append(Stop(line_in("choose", "return self.draw", "lottery")))
    if not chosen.visits:
        return [*stops, Stop(line_in("draw", "return drawn", "lottery"), {"drawn": name}, is_lit=True)]
    return [*stops, Stop(line_in("draw", "return max", "lottery"), is_lit=True), *_scoring(moment, decision, name)]


def _scoring(moment: Moment, decision: Decision, name: str) -> list[Stop]:
    """With the decimals of the page's sentence: enough to tell the winner from the runner-up."""
    settings = moment.search.settings
    chosen = decision.chosen
    scores = sorted(child.score or 0 for child in decision.candidates if child.visits)
    places = places_to_tell_apart(scores[-2:])

    exploit = score(chosen.exploitation, places)
    if settings.policy == "rank":
        first_term = Stop(line_in("score", "exploit =", "rank"), {"exploit": exploit})
    elif settings.relaxation:  # the file's scale ends at the best solution, and the engine's may go beyond it
        first_term = Stop(line_in("score", "exploit ="), remark=f"{exploit}, counting relaxed results")
    else:
        first_term = Stop(line_in("score", "exploit ="), {"exploit": exploit})
    return [
        Stop(line_in("score", "def score"), {"child": name}),
        first_term,
        Stop(line_in("score", "N ="), {"N": number(decision.visits)}),
        Stop(line_in("score", "n ="), {"n": number(chosen.visits)}),
        Stop(line_in("score", "explore ="), {"explore": score(chosen.exploration, places)}),
        Stop(line_in("score", "return"), {"exploit + explore": score(chosen.score, places)}),
    ]


# 2. Expansion


def _expansion(moment: Moment, snapshot: Snapshot) -> list[Stop]:
    at_hand = {"node": _node_at_hand(moment)}
    if closures(snapshot, Reason.MERGED):
        return _only_the_call(Phase.EXPANSION, at_hand, "merged with its twin instead")

    stops = [Stop(line_in("expand", "def expand"), at_hand)]
    if pruned := closures(snapshot, Reason.PRUNED):
        closing = Stop(line_in("expand", 'node.close("pruned")', "pruning"), is_lit=True)
        return [*stops, closing, _comparison(pruned[0].bound, pruned[0].best)]
    if moment.search.settings.pruning and snapshot.expansion and snapshot.best:
        stops.append(_comparison(snapshot.expansion.bound, snapshot.best.objective))

    depth = len(snapshot.values)
    children = moment.tree.children(moment.tree.node(snapshot.path[-1]))
    labels = {child: moment.problem.value_label(depth, child.value or 0) for child in children}
    listing = {"node.children": _as_list(labels.values())}
    if not children:
        return [*stops, Stop(line_in("expand", "for move"), listing, is_lit=True)]

    adding = Stop(line_in("expand", "node.children.append"), listing)
    dominated = closures(snapshot, Reason.DOMINATED)
    if not dominated:
        return [*stops, _lit(adding)]
    allowed = [label for child, label in labels.items() if child.reason is not Reason.DOMINATED]
    last_dominated = node_name(moment.problem, depth + 1, dominated[-1].value)
    return [
        *stops,
        adding,
        Stop(line_in("expand", "allowed =", "domain_reduction"), {"allowed": _as_list(allowed)}),
        Stop(line_in("expand", "child.close", "domain_reduction"), {"child": last_dominated}, is_lit=True),
    ]


def _comparison(bound: Number | None, best: Number | None) -> Stop:
    return Stop(line_in("is_beaten", "return not", "pruning"), {"bound": number(bound), "self.best": number(best)})


# 3. Simulation


def _simulation(moment: Moment, snapshot: Snapshot) -> list[Stop]:
    settings = moment.search.settings
    rollout = snapshot.rollout
    start = Stop(line_in("simulate", "def simulate"), {"node": _node_at_hand(moment)})
    if rollout is None:
        reason = moment.tree.node(snapshot.path[-1]).reason
        check = Stop(line_in("simulate", "if node.closed"), {"node.closed": f'"{reason}"'})
        return [start, check, Stop(line_in("simulate", "return None"), is_lit=True)]

    result = {"result": _result(moment.problem, rollout.objective)}
    if rollout.estimated:
        return _only_the_call(Phase.SIMULATION, result, "an estimate: no rollout is played")

    stops = [start]
    made_a_move = len(rollout.values) > rollout.depth
    if made_a_move and coverage.has_rollouts(settings):
        stops += _first_move(settings)

    played = {"played": _played(moment.problem, rollout)}
    playing = Stop(line_in("simulate", "played, result ="), played | result)
    if rollout.improved:
        keeping = Stop(line_in("simulate", "self.remember"), {"self.best": number(rollout.objective)}, is_lit=True)
        return [*stops, playing, keeping]
    if rollout.feasible:
        return [*stops, _lit(playing)]
    if settings.relaxation:
        return [*stops, replace(playing, values=played, remark="infeasible, so the relaxation decides", is_lit=True)]
    return [*stops, playing, *_dead_end(moment, snapshot, rollout)]


def _first_move(settings: Settings) -> list[Stop]:
    if settings.heuristic:
        call = line_in("rollout", "return self.guided_rollout", "heuristic")
        return [Stop(call), Stop(line_in("guided_rollout", "move = self.problem.heuristic", "heuristic"))]
    if settings.domain_reduction:  # a node without an allowed move is closed, and has no rollout
        call = line_in("rollout", "played, state =", "domain_reduction")
        return [Stop(call), Stop(line_in("play_allowed", "move =", "domain_reduction"))]
    return [Stop(line_in("rollout", "move ="))]


def _played(problem: Problem, rollout: Rollout) -> str:
    depths = range(rollout.depth, len(rollout.values))
    labels = [problem.value_label(depth, rollout.values[depth]) for depth in depths[:_MOST_LISTED]]
    return _as_list(labels, length=len(depths))


def _dead_end(moment: Moment, snapshot: Snapshot, rollout: Rollout) -> list[Stop]:
    call = Stop(line_in("simulate", "return self.dead_end"), is_lit=True)
    is_closed = bool(closures(snapshot, Reason.INFEASIBLE))
    if not moment.search.settings.forgiving:
        return [call, Stop(line_in("dead_end", "node.close" if is_closed else "return None", "strict"))]

    returning = line_in("dead_end", "return 0" if rollout.result is None else "return self.worst")
    counting = Stop(returning, {"self.worst": _or_none(rollout.result)})
    if not is_closed:
        return [call, counting]
    if _has_children(moment, snapshot):  # a built-in problem can tell that sooner than a plain class
        return [replace(call, remark="the node is closed too: it breaks a constraint already"), counting]
    return [call, Stop(line_in("dead_end", "node.close")), counting]


# 4. Backpropagation


def _backpropagation(moment: Moment, snapshot: Snapshot) -> list[Stop]:
    *stops, last = _counting(moment, snapshot)
    cut = snapshot.beam_cut
    if cut is None:
        return [*stops, _lit(last)]

    stops += [
        last,
        Stop(line_in("cut", "def cut", "beam"), {"depth": number(cut.depth)}),
        Stop(line_in("cut", "tried.sort", "beam"), {"len(tried)": number(len(cut.ranked))}),
        Stop(
            line_in("cut", "untried.sort", "beam"), {"len(untried)": number(cut.untried_kept + cut.untried_discarded)}
        ),
    ]
    width = {"self.beam_width": number(cut.width)}
    if closures(snapshot, Reason.BEAM_DISCARDED):
        return [*stops, Stop(line_in("cut", "node.close", "beam"), width, is_lit=True)]
    return [*stops, Stop(line_in("cut", "for node in queue", "beam"), width, is_lit=True)]


def _counting(moment: Moment, snapshot: Snapshot) -> list[Stop]:
    """The loop is shown as it ends, at the root."""
    problem = moment.problem
    rollout = snapshot.rollout
    start = line_in("backpropagate", "def backpropagate")
    if rollout is None or not rollout.counts:
        return [Stop(start, {"result": "None"}), Stop(line_in("backpropagate", "return"))]

    root = snapshot.backpropagation[0]
    stops = [
        Stop(line_in("backpropagate", "node.visits"), {"node": "the root", "node.visits": number(root.visits_after)})
    ]
    adding = line_in("backpropagate", "node.total")
    if rollout.result is None or root.average_after is None:  # a dead end, before any result that it could count as
        return [*stops, Stop(adding)]
    average = 1 - root.average_after if _starts_with_player_one(problem) else root.average_after
    sums = {"node.total": rounded(average * root.visits_after), "node.average()": rounded(average)}
    given = Stop(start, {"result": _result(problem, rollout.result)}, _whose_result(problem))
    return [given, *stops, Stop(adding, sums)]


# Reading the snapshot, and writing values


def _has_children(moment: Moment, snapshot: Snapshot) -> bool:
    return moment.tree.child_count(moment.tree.node(snapshot.path[-1])) > 0


def _node_at_hand(moment: Moment) -> str:
    return _node_at(moment, len(moment.values))


def _node_at(moment: Moment, depth: int) -> str:
    """Of those on this iteration's path."""
    value = moment.values[depth - 1] if depth > 0 else None
    return node_name(moment.problem, depth, value)


def _starts_with_player_one(problem: Problem) -> bool:
    """The engine counts for whoever moves at the root, and the file for player 0."""
    return problem.first_player == 1


def _whose_result(problem: Problem) -> str:
    if not problem.is_game:
        return ""
    at_the_root, opponent = problem.players
    return f"for {opponent if _starts_with_player_one(problem) else at_the_root}"


def _result(problem: Problem, result: Number | None) -> str:
    if result is not None and _starts_with_player_one(problem):
        return number(1 - result)
    return _or_none(result)


def _or_none(value: Number | None) -> str:
    return "None" if value is None else number(value)


def _as_list(labels: Iterable[str], length: int | None = None, chosen: str | None = None) -> str:
    """Pass the whole `length` if these labels are only the first few. The `chosen` one is never left out."""
    given = list(labels)
    shown = given[:_MOST_LISTED]
    if chosen in given and chosen not in shown:
        shown[-1] = chosen
    left_out = (length or len(given)) - len(shown)
    if left_out:
        shown.append(f"… {left_out:,} more")
    return f"[{', '.join(shown)}]"
