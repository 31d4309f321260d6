"""Every sentence of every phase, against the ledger."""

import math
import re
from collections import Counter
from fractions import Fraction
from functools import cache

import pytest

from mcts_viz import CustomProblem, Knapsack, Search, TicTacToe, views
from mcts_viz.views.moment import Moment
from mcts_viz.views.text.narration import discards_optimum, narrate
from tests.claims.sweep import CAMPING, RUNS, SHIP, Errands, Fines, Prizes, every_run, phases
from tests.claims.wording import about, check, check_sums, exactly, listing, name, several, upper


def decision(books, depth):
    """Like all that follow, it yields each sentence with its kind."""
    parent, child = books.node[:depth], books.node[: depth + 1]
    table, count = books.table(parent), len(books.open[parent])
    untried, called = count - len(table), name(books, child)
    if count == 1:
        yield "only child", f"{called} is the only open child, so there is no choice."
    elif books.settings.policy == "depth_first":
        assert child[-1] == books.first_in_order(parent)
        yield (
            "in order",
            f"Depth-first search takes the open children in a fixed order. {called} is first, until it closes.",
        )
    elif books.settings.policy == "puct":
        winner, rival, *_ = sorted(table, key=lambda row: (-round(row.score, 9), row.value != child[-1]))
        assert winner.value == child[-1]
        yield from contest(books, parent, winner, rival)
        if not (winner.visits and rival.visits):
            yield "a half", "An untried child's quality counts as ½."
    elif child not in books.visits:
        share = f"{untried} of {count} open children {'is' if untried == 1 else 'are'}"
        if not table:
            share = "Both open children are" if count == 2 else f"All {count} open children are"
        chance = f"(chance {round(100 * books.chance(parent, child[-1]))} %)"
        if not table or not books.settings.untried_first:
            yield "untried", f"{share} untried, and the random pick fell on {called} {chance}."
        elif untried == 1:
            yield "last untried", f"{share} untried. Untried children go first, so it is the turn of {called}."
        else:
            yield (
                "go first",
                f"{share} untried. Those go first, and the random pick among them fell on {called} {chance}.",
            )
    elif len(table) == 1:
        yield (
            "passed",
            f"The random pick passed over the untried children (chance {round(100 / count)} %), which leaves {called}.",
        )
    else:
        winner, rival, *_ = sorted(table, key=lambda row: -round(row.score, 9))
        assert winner.value == child[-1]
        yield from contest(books, parent, winner, rival)


def contest(books, parent, winner, rival):
    called, other = name(books, (*parent, winner.value)), books.problem.value_label(len(parent), rival.value)
    other = name(books, (*parent, rival.value)) if other.isdigit() else other
    if round(winner.score - rival.score, 9) == 0:
        how = "the first of equals wins" if winner.value < rival.value else "a rounding error decides"
        yield "tie", f"{called} and {other} tie at {about(winner.score)}, and {how}."
        return
    if books.settings.policy == "ocba":
        yield "owed", f"{called} is owed the most visits: {about(winner.exploitation)} due, {winner.visits} had."
        return
    terms = f"{about(winner.exploitation)} + {about(winner.exploration)} = {about(winner.score)}"
    kind, reason = (by_prior if books.settings.policy == "puct" else by_results)(books, parent, winner, rival)
    yield kind, f"{called} scores {terms}, against {about(rival.score)} for {other}: {reason}."


def by_prior(books, parent, winner, rival):
    def prior_after_visits(row):
        visits = several(row.visits, "visit") if row.visits else "no visit"
        return f"{round(100 * books.prior((*parent, row.value)))} % after {visits}"

    in_quality = round(winner.exploitation - rival.exploitation, 9)
    in_pull = round(winner.exploration - rival.exploration, 9)
    harder = f"its prior, {prior_after_visits(winner)}, pulls harder than {prior_after_visits(rival)}"
    if in_pull == 0:
        return "equal pull", "at an equal pull, its quality is higher"
    if in_pull < 0:
        return "outweighs", "its higher quality outweighs its weaker pull"
    if in_quality == 0:
        return "equal quality", f"at an equal quality, {harder}"
    if in_quality < 0:
        return "pull alone", f"its quality is lower, but {harder}"
    return "quality and pull", f"its quality is higher, and {harder}"


def by_results(books, parent, winner, rival):
    mean = "win rate" if books.problem.is_game else "average"
    quality = (
        "level"
        if winner.average == rival.average
        else "better"
        if books.beats(winner.average, rival.average)
        else "worse"
    )
    is_fresher = winner.exploration > rival.exploration
    fewer = f"it has had fewer visits, {winner.visits} against {rival.visits}"
    reason = {
        ("better", False): f"its {mean} is better",
        ("better", True): f"its {mean} is better, and {fewer}",
        ("level", False): f"of equal {mean}s, the first ranks higher",
        ("level", True): f"at an equal {mean}, {fewer}",
        ("worse", True): f"its {mean} is worse, but {fewer}",
    }[quality, is_fresher]
    return f"{quality}, {is_fresher}", reason


def explained_depth(books):
    """The deepest choice between scores, else the last."""
    node = books.node
    contests = []
    for depth in range(len(node)):
        table = books.table(node[:depth])
        if len(table) > 1 and node[depth] in [row.value for row in table] and any(row.visits for row in table):
            contests.append(depth)
    return max([depth for depth in contests if depth >= len(node) - 12] or [len(node) - 1])


def selection(books, depth=None):
    node = books.node
    if books.restarted:
        kept = "" if books.best is None else f", keeping only the best solution, {exactly(books.best)}"
        yield (
            "restart" if kept else "bare restart",
            f"The last tree closed without a proof, so the search restarts from an empty one{kept}.",
        )
        return
    if not books.visits:
        yield "empty", "The tree is still empty, so there is nothing to choose: selection stops at the root."
        return
    if node:
        yield from decision(books, explained_depth(books) if depth is None else depth)
    if depth is not None and depth < len(node) - 1:
        return
    if books.is_new:
        if depth is None and explained_depth(books) < len(node) - 1:
            yield "walk ends", f"The walk ends {len(node)} levels down, at the untried {name(books, node)}."
    elif books.rules.is_complete(node):
        yield "leaf", f"The walk ends at {name(books, node)}, where nothing is left to decide."
    else:
        assert books.cannot_improve(node)
        bound, best = exactly(books.rules.bound(node)), exactly(books.best)
        yield (
            "stops",
            f"Selection stops at {name(books, node)}, whose bound, {bound}, no longer beats the best, {best}.",
        )


def expansion(books):
    node, rules, problem = books.node, books.rules, books.problem
    called, bound = upper(name(books, node)), rules.bound(node)
    promise = bound is not None and f"{rules.promise} {exactly(bound)}"
    if books.closed_for("pruned"):
        verb = "is added and pruned at once" if books.is_new else "is pruned"
        yield verb, f"{called} {verb}: {promise}, and a {rules.solution} of {exactly(books.best)} is known."
        if books.holds_best(node):
            yield "holds best", f"That {rules.solution} lies in this very branch (★), and stays the best."
        return
    if not books.is_new:
        yield "old leaf", f"{called} is a leaf that is already in the tree, so nothing is added."
        return
    yield "joins", f"{called} joins the tree: {promise}." if promise else f"{called} joins the tree."
    if books.cannot_improve(node):
        yield "unpruned", f"That cannot beat {exactly(books.best)}, but pruning is off."
    domain = [] if rules.is_complete(node) else rules.domain(node)
    variable = domain and problem.variable_label(len(node))
    if books.removed:
        why = next(iter(books.removed.values()))
        labels = listing([problem.value_label(len(node), value) for value in books.removed], 3)
        if problem.kind == "knapsack":
            yield "too heavy", f"Next is {variable}, and domain reduction rules out taking it: {why}."
        elif len(books.removed) == 1:
            yield "one removed", f"For {variable}, domain reduction removes {labels}: {why}."
        else:
            yield "more removed", f"For {variable}, domain reduction removes {labels}. For example, {why}."
    elif problem.is_game:
        yield (
            ("moves", f"It has {several(len(domain), 'untried move')}.")
            if domain
            else ("over", "The game is over there.")
        )
    elif problem.kind == "cranes" and 0 < len(domain) < problem.cranes:
        cranes = listing([f"crane {crane}" for crane in domain], 3)
        yield "edge", f"Only {cranes} can work {variable} and leave all cranes on the ship."


def simulation(books):
    rules, settings, objective = books.rules, books.settings, books.problem.objective_name
    if books.rollout is None:
        yield "no rollout", f"No rollout: the node was closed in expansion, so iteration {books.iteration} ends here."
        return
    steps = len(books.rollout) - len(books.node)
    if books.is_estimate:
        yield from estimate(books)
        return
    if books.problem.is_game:
        outcome = f"{rules.winner(books.rollout)} wins" if rules.winner(books.rollout) else "it is a draw"
        how = f"After {several(steps, 'random move')}," if steps else "The game is already over:"
        yield f"game, {bool(steps)}", f"{how} {outcome}."
        return
    kind = (
        "random" if not settings.heuristic else "randomised greedy" if settings.randomised and books.node else "greedy"
    )
    decided = f"the last {rules.noun}" if steps == 1 else f"{'the last' if books.node else 'all'} {steps} {rules.noun}s"
    how = f"A {kind} rollout decides {decided}" if steps else "The solution is already complete"
    if books.violation:
        yield "infeasible", f"{how}, but it is infeasible: {books.violation}."
        yield from infeasible(books)
    elif books.improved:
        yield "new best", f"{how}: {objective} {exactly(books.result)}, a new best."
    else:
        word = "worse than" if books.beats(books.best, books.result) else "equal to"
        yield word, f"{how}: {objective} {exactly(books.result)}, {word} the best, {exactly(books.best)}."


def estimate(books):
    rules, node = books.rules, books.node
    (first, second), mover = rules.players, rules.players[len(node) % 2]
    yield "estimate", f"No game is played out: an estimate puts {first}'s result at {about(books.result)} out of 1."
    source = "It comes from a written rule, not a network"
    if rules.wins_with(node, mover):
        yield "at once", f"{source}: {mover} can win at once."
    else:
        lines = f"{several(rules.lines_left(node, first), 'line')} and {second} {rules.lines_left(node, second)}"
        yield "lines", f"{source}: {first} can still complete {lines}, and each is worth 1/16."


def infeasible(books):
    lost, closes = f"but the {books.rules.solution} cannot be kept.", bool(books.closed_for("infeasible"))
    if books.treatment == "dropped":
        yield (
            f"dropped, {closes}",
            f"It does not count, and {'its node is closed' if closes else 'the root stays open'}.",
        )
        return
    if books.treatment == "relaxed":
        yield "relaxed", f"Its makespan, {exactly(books.result)}, counts all the same, {lost}"
    elif books.result is None:
        yield "no result", f"It counts as a visit, with no result yet to average, {lost}"
    else:
        yield "forgiven", f"It counts as the worst result so far, {exactly(books.result)}, {lost}"
    if books.treatment == "worst" and books.settings.relaxation:
        yield "starved", "The search still has no schedule, so it steers away from nodes that cannot give one."
    if closes:
        assert books.rules.is_broken(books.node)
        yield "broken", "The node itself is infeasible, so it closes."


def missing_visits(books):
    finished = books.iteration - (books.phase != "backpropagation")
    causes = {
        "came before the last restart": books.earlier_iterations,
        "ended before a rollout": books.skipped,
        "had an infeasible rollout": books.uncounted,
    }
    visits, parts = len(books.visits.get((), ())), [f"{count} {cause}" for cause, count in causes.items() if count]
    assert visits + sum(causes.values()) == finished
    if not parts or not books.visits:
        return ""
    return f"The root has {several(visits, 'visit')} after {several(finished, 'iteration')}: {listing(parts)}."


def backpropagation(books):
    if not books.is_counted:
        cause = "its rollout was infeasible" if books.rollout else "the node was closed before a rollout"
        yield cause, f"Nothing is counted in iteration {books.iteration}: {cause}. {missing_visits(books)}"
        return
    reach = f"the {len(books.path)} nodes on the path" if books.node else "the root"
    (visits, before), after = books.before[()], books.average(())
    if after is None:
        yield "bare visit", f"A visit is counted in {reach}. No node has an average until a rollout gives a result."
        return
    word = "starts at" if before is None else "stays at" if before == after else "goes"
    change = f"goes from {about(before)} to {about(after)}" if word == "goes" else f"{word} {about(after)}"
    if books.problem.is_game:
        if books.is_estimate:
            first, second = books.rules.players
            shares = f"{about(books.result)} where {first} moved last, {about(1 - books.result)} where {second} did"
            yield "estimate counted", f"The estimate is counted in {reach}: {shares}."
        elif winner := books.rules.winner(books.rollout):
            yield "win", f"{winner}'s win is counted in {reach}: 1 where {winner} moved last, else 0."
        else:
            yield "draw", f"The draw is counted in {reach}, as ½."
        yield word, f"The root's win rate, which is {books.rules.players[1]}'s, {change}."
        return
    what = {"feasible": "The result", "relaxed": "The relaxed makespan", "worst": "The worst result so far"}[
        books.treatment
    ]
    yield what, f"{what}, {exactly(books.result)}, is counted in {reach}."
    yield word, f"The root's average {change}."
    if visits and before is None:
        yield "first result", f"As the first result, it also stands for the {several(visits, 'earlier visit')}."


def beam(books, optimum):
    lost, width = books.closed_for("beam-discarded"), books.settings.beam_width
    if books.cut is None:
        if lost:
            yield "round", "This round's time is up, so the beam discards the whole tree."
    elif not lost and not books.cut["spared"]:
        where = books.problem.variable_label(books.cut["depth"] - 1)
        yield "fits", f"Beam cut at {where}: all that is open fits the width of {width}, so nothing is discarded."
    else:
        kept, nodes = min(width, len(books.cut["ranked"])), sum(node in books.visits for node in lost)
        which = (
            "earliest start"
            if not books.results
            else "lowest average"
            if books.settings.lowest_beam
            else "best average"
        )
        keeps = f"keeps the node with the {which}" if kept == 1 else f"keeps the {kept} nodes with the {which}s"
        spares = ", spares the way to the best solution" if books.cut["spared"] else ""
        gone = [several(n, noun) for n, noun in ((nodes, "node"), (len(lost) - nodes, "untried value")) if n]
        where = books.problem.variable_label(books.cut["depth"] - 1)
        sentence = f"Beam cut at {where}: width {width} {keeps}{spares} and discards {listing(gone or ['nothing'])}."
        yield "spares" if spares else which, sentence
    if optimum and books.best != optimum.objective and any(optimum.values[: len(node)] == node for node in lost):
        yield "optimum", f"That discards the way to the known optimal solution, {optimum.objective}."


def cascade(books):
    closed = books.closed_for("exhausted")
    if closed and books.rules.is_complete(closed[0]):
        yield "leaf closes", "The leaf closes: depth-first search visits a complete solution only once."
        closed = closed[1:]
    if len(closed) == 1:
        which = "one node" if closed[0] else "the root"
        yield f"closes {which}", f"That leaves {which} without an open child, so it closes."
    elif closed:
        root = ", the root included" if () in closed else ""
        yield f"close{root}", f"That leaves {len(closed)} nodes without an open child, so they close{root}."


def compare(moment, sentences):
    told = narrate(moment)
    check_sums(told)
    check(told.replace("≈", "="), " ".join(sentence for _, sentence in sentences))
    if scores := re.search(r"[=≈] (\S+), against (\S+) for", told):
        assert scores[1] != scores[2], "a winner must be seen to win"
    return [kind for kind, _ in sentences]


def kinds_in(run):
    kinds = Counter()
    for moment, books in phases(run):
        sentences = list(globals()[books.phase](books))
        if books.phase == "backpropagation":
            sentences += beam(books, moment.optimum)
        kinds.update(compare(moment, [*sentences, *cascade(books)]))
        for depth in range(len(books.node) if books.phase == "selection" else 0):
            kinds.update(compare(Moment(moment.search, depth + 1), list(selection(books, depth))))
    return kinds


@pytest.fixture(scope="module")
def kinds_told():
    return cache(kinds_in)


@pytest.mark.slow
@every_run
def test_every_sentence_is_true(kinds_told, run):
    assert kinds_told(run)


def test_the_sweep_meets_every_kind_of_sentence(kinds_told):
    assert set(sum(map(kinds_told, RUNS), Counter())) == {
        *(
            "empty",
            "restart",
            "bare restart",
            "only child",
            "untried",
            "last untried",
            "go first",
            "passed",
            "tie",
            "owed",
            "walk ends",
            "leaf",
            "stops",
        ),
        *("in order", "leaf closes", "a half", "equal pull", "outweighs", "equal quality", "pull alone"),
        *("quality and pull", "estimate", "at once", "lines", "estimate counted"),
        *("better, False", "better, True", "level, False", "level, True", "worse, True"),
        *("is pruned", "is added and pruned at once", "holds best", "old leaf", "joins", "unpruned", "edge"),
        *("too heavy", "one removed", "more removed", "moves", "over"),
        *("no rollout", "game, True", "game, False", "infeasible", "new best", "worse than", "equal to"),
        *("dropped, True", "dropped, False", "relaxed", "no result", "forgiven", "starved", "broken"),
        *("its rollout was infeasible", "the node was closed before a rollout", "bare visit", "first result"),
        *("win", "draw", "starts at", "stays at", "goes", "The result", "The relaxed makespan"),
        *("The worst result so far", "round", "fits", "best average", "lowest average", "earliest start"),
        *("spares", "optimum", "closes one node", "closes the root", "close", "close, the root included"),
    }


def test_a_choice_by_hand_is_told_with_the_chance_that_it_had():
    chances = set()
    for iteration in range(3, 30):
        for moment, books in phases("opening", choices=[(iteration, 1, 1)]):
            if (books.iteration, books.phase) == (iteration, "selection"):
                table, count = books.table((0,)), len(books.open[(0,)])
                is_favourite = max(table, key=lambda row: row.score).value == 1 if table else False
                chance = 1 / count if books.node[:2] not in books.visits else len(table) / count * is_favourite
                if moment.snapshot.selection[1].steered:
                    told = (
                        f"You chose “bay 1 → crane 1” by hand; the search gave it a chance of {round(100 * chance)} %."
                    )
                    assert narrate(moment).startswith(told)
                    chances.add(chance)
                break
    assert chances == {0, Fraction(1, 2)}


def test_averages_that_a_float_cannot_tell_apart_are_not_called_equal():
    huge = Knapsack([2**60, 5, 3, 9, 4, 7], [1, 3, 2, 7, 4, 8], 12)
    reasons = set()
    for moment, books in phases((huge, "classic", {"policy": "rank"})):
        if books.phase == "selection" and "ranks higher" in (told := narrate(moment)):
            depth = moment.decision.depth
            assert books.node[depth] == 0, told
        reasons.add("is better" in narrate(moment))
    assert reasons == {True, False}


@pytest.mark.parametrize(
    ("problem", "sentence"),
    [
        (SHIP, "8 bays, 3 cranes. Give each bay to a crane so that the ship is finished as early as possible."),
        (CAMPING, f"8 items, capacity {CAMPING.capacity}. Pack the items with the most profit that fit."),
        (TicTacToe("X........"), "O to move, 8 free squares. Find the best move by playing many random games."),
        (CustomProblem(Errands()), "3 variables. Find the lowest objective."),
        (CustomProblem(Prizes()), "4 variables. Find the highest prize."),
    ],
)
def test_the_opening_states_the_goal(problem, sentence):
    assert views.narrate(Search(problem)) == sentence


def test_a_bound_that_rules_out_every_solution():
    class Hopeless(Fines):
        def bound(self, order):
            return math.inf

    search = Search(CustomProblem(Hopeless()))
    search.step_phase(), search.step_phase()
    assert views.narrate(search) == "The root is added and pruned at once: no solution lies below."


def test_the_optimum_is_not_called_lost_once_it_is_found():
    cuts_after_finding = 0
    for seed in range(12):
        for moment, books in phases((SHIP, "paper", {"beam_width": 1, "seed": seed, "pruning": False})):
            is_cut = any(moment.optimum.values[: len(node)] == node for node in books.closed_for("beam-discarded"))
            assert discards_optimum(moment) == (is_cut and books.best != 31) or books.phase != "backpropagation"
            assert not discards_optimum(Moment(moment.search))
            cuts_after_finding += is_cut and books.best == 31
    assert cuts_after_finding
