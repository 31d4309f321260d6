"""Why a run ended, what mends it, and why two runs part."""

import json
import math
import re
from itertools import combinations, product

import pytest

from mcts_viz import CustomProblem, End, Search, Settings, load
from mcts_viz.formats.catalogue import catalogue
from mcts_viz.formats.documents.links import InstanceRef, View
from mcts_viz.search.engine.switches import PAPER_SWITCHES, SWITCHES
from mcts_viz.search.snapshot import position_of
from mcts_viz.views.moment import Moment
from mcts_viz.views.text.dead_ends import dead_end
from mcts_viz.views.text.difference import differ, explain_difference
from mcts_viz.views.text.endings import ending
from mcts_viz.web.explore.session import Session
from mcts_viz.web.state import ServerState
from tests import oracles
from tests.claims.sweep import Errands, every_run, phases
from tests.claims.wording import about, check, exactly, listing, name, several
from tests.problems.test_pictures import fate
from tests.views.test_final_move import Choice


def risks(books):
    """The closing reasons that dropped a bound better than the best solution, without proof that nothing was there."""

    def is_risky(node, reason):
        if reason == "infeasible" and books.rules.is_broken(node) and not is_relaxed(node):
            return False
        bound = books.rules.bound(node if node in books.visits else node[:-1])
        return reason in ("infeasible", "beam-discarded") and (bound is None or books.beats(bound, books.best))

    def is_relaxed(node):
        return books.problem.kind == "cranes" and len(books.rules.clash(node)) == 2

    return {reason for node, reason in books.closed.items() if is_risky(node, reason)}


def cause_of(books, is_closed):
    risky, settings, causes, sentences = risks(books), books.settings, [], []
    if not any(books.rollouts) and not settings.block_start:
        sentences.append(
            f"None of its {len(books.rollouts)} {'greedy' if settings.heuristic else 'random'} rollouts was feasible."
        )
    if not is_closed:
        return sentences
    is_lenient = settings.relaxation or settings.forgiving
    if "infeasible" in risky:
        nodes = several(books.counts["infeasible"], "node")
        hasty = f"an infeasible rollout closed its node with all below it ({nodes} in all)"
        causes.append("the branches that promised more turned out infeasible" if is_lenient else hasty)
    if "beam-discarded" in risky:
        causes.append(f"the beam discarded {several(books.counts['beam-discarded'], 'branch', 'branches')}")
    sentences.append(f"Nothing is left open, because {', and '.join(causes)}.")
    if risky == {"infeasible"} and is_lenient:
        removed = "Domain reduction may have removed a feasible one."
        sentences.append(removed if books.counts["dominated"] else "No better solution is in this tree.")
    return sentences


def verdict_of(books, is_proven, optimum):
    best, bound = books.best, books.rules.bound(())
    if best is None:
        return "No feasible solution was found."
    subject = f"{books.problem.objective_name.capitalize()} {exactly(best)}"
    if is_proven:
        proof = "it equals the bound" if best == bound else "nothing that was dropped could beat it"
        return f"{subject} is proven optimal: {proof}."
    gap = (
        "" if bound is None else f"; the gap to the bound {exactly(bound)} is {exactly(abs(bound - type(bound)(best)))}"
    )
    known = ""
    if optimum:
        missed = f" It misses the known optimum, {optimum.objective}, by {abs(best - optimum.objective)}."
        known = " It does equal the known optimum." if best == optimum.objective else missed
    return f"{subject} is not proven optimal{gap}.{known}"


@pytest.mark.slow
@every_run
def test_the_ending_is_true(run):
    for moment, books in phases(run):  # noqa: B007
        assert moment.search.finished or (ending(moment), dead_end(moment)) == ("", None)
    is_closed = () in books.closed and (not books.settings.restarts or not risks(books))
    opening = (
        f"Ended after {books.iteration} iterations: {'the root is closed' if is_closed else 'the budget is spent'}."
    )
    if books.problem.is_game:
        move = max(
            (node for node in sorted(books.visits) if len(node) == 1),
            key=lambda n: (len(books.visits[n]), books.average(n)),
        )
        leaders = Choice(books).sentences()
        told = f"with {len(books.visits[move])} visits and win rate {about(books.average(move))}."
        check(ending(moment), f"{opening} Recommended: {books.problem.choice_label(0, move[0])}, {told} {leaders}")
        return
    is_proven = books.best is not None and (books.best == books.rules.bound(()) or (is_closed and not risks(books)))
    cause = [] if is_proven else cause_of(books, is_closed)
    check(ending(moment), " ".join([opening, *cause, verdict_of(books, is_proven, moment.optimum)]))


def finish(problem, settings):
    search = Search(problem, settings)
    search.run()
    return search.result, dead_end(Moment(search))


@pytest.mark.parametrize("relaxation", [True, False])
@pytest.mark.parametrize("instance", [name for name in catalogue() if name not in ("tic-tac-toe", "paper-toy")])
def test_every_dead_end_is_explained_and_its_mends_lead_out(instance, relaxation):
    entry = catalogue()[instance]
    for states in product((True, False), repeat=4):
        switches = dict(zip(PAPER_SWITCHES, states, strict=True))
        settings = entry.settings.replace(
            relaxation=relaxation, iterations=min(entry.settings.iterations, 500), **switches
        )
        for _ in range(5):
            result, stuck = finish(entry.problem, settings)
            is_early = result.iterations < settings.iterations and not result.proven_optimal
            assert stuck or not (is_early or not result.objective)
            if not stuck or not stuck.mends:
                break
            mend = stuck.mends[0]
            assert getattr(settings, mend.switch) != mend.on and mend.switch in entry.problem.switches
            settings = settings.replace(**{mend.switch: mend.on})
        assert result.objective and not (stuck and stuck.mends)
        assert not is_early or result.objective == entry.optimum.objective


@pytest.mark.parametrize(
    ("instance", "changes", "offers"),
    [
        ("camping", {}, ["Turn on forgiving"]),
        ("exponential", {}, ["Turn on forgiving", "Turn on domain reduction"]),
        ("small-ship", {"relaxation": False}, ["Turn on relaxation", "Turn on block start"]),
        ("lost-optimum", {"pruning": True, "domain_reduction": True}, ["Turn off domain reduction"]),
        ("small-ship", {"beam": True, "pruning": True, "heuristic": True, "beam_width": 3}, ["Turn on restarts"]),
    ],
)
def test_the_first_mend_makes_the_run_longer_or_better(instance, changes, offers):
    problem, settings = load(instance), Settings.preset("plain", **({"iterations": 60, "seed": 1} | changes))
    before, stuck = finish(problem, settings)
    assert [mend.label for mend in stuck.mends] == offers
    after, _ = finish(problem, settings.replace(**{stuck.mends[0].switch: stuck.mends[0].on}))
    assert after.iterations == 60 > before.iterations or after.objective < before.objective


def test_the_command_names_the_cause_and_a_flag_that_works(cli):
    arguments = ["solve", "correlated", "--preset", "plain", "--iterations", 500]
    output, stuck = cli(*arguments)[1], json.loads(cli(*arguments, "--json")[1])["dead_end"]
    assert "an infeasible rollout closed its node" in output and "Try --with forgiving." in output
    mended = json.loads(cli(*arguments, *stuck["try"][0].split(), "--json")[1])
    assert stuck["cause"] in " ".join(output.split()) and mended["iterations"] == 500 and "dead_end" not in mended


def test_a_problem_without_solutions_is_called_that():
    class Never(Errands):
        def objective(self, order):
            return None

    result, stuck = finish(CustomProblem(Never()), Settings.preset("classic"))
    assert result.end is End.ROOT_CLOSED and result.closed["infeasible"] == 27
    assert stuck == ("Every branch was ruled out, so the tree holds no feasible solution.", ())


def test_an_empty_run_that_spent_its_budget_says_so():
    _, stuck = finish(load("crowded-ship"), Settings.preset("paper", iterations=1))
    assert stuck.cause == "Its one greedy rollout was infeasible." and stuck.mends[0].flag == "--with block_start"
    assert oracles.feasible_makespan(load("crowded-ship"), oracles.greedy_cranes([6, 4, 4, 9, 3], 3)) is None


PAIRS = [
    *combinations(("classic", "plain", "paper", "tuned-block_start"), 2),
    *(("paper", f"paper-{switch}") for switch in (*PAPER_SWITCHES, "relaxation")),
    ("paper", "paper+lowest_beam"),
    ("plain", "plain+forgiving"),
    ("plain-relaxation", "classic"),
]


def settings_named(variant, base):
    preset, *changes = re.split(r"(?=[+-])", variant)
    switches = {change[1:]: change[0] == "+" for change in changes}
    return Settings.preset(preset, iterations=base.iterations, beam_width=base.beam_width, seed=base.seed, **switches)


@pytest.mark.parametrize("instance", ["small-ship", "crowded-ship", "camping"])
def test_the_named_cause_alone_makes_the_runs_part_by_then(instance):
    state, checked = ServerState(), 0
    for pair in PAIRS:
        ours, theirs = (settings_named(name, catalogue()[instance].settings) for name in pair)
        session = Session(
            state, View(instance=InstanceRef(builtin=instance), settings=ours, other=theirs), math.inf, True
        )
        if (iteration := session.replays[0].first_difference(session.replays[1], math.inf)) is None:
            continue
        parted = session.parted(iteration, position_of(iteration))
        cause = explain_difference(*parted.moments).split("because B has ")[1]
        named = [
            name for name, switch in SWITCHES.items() if re.search(rf"(^|, |and ){switch.label.lower()} o(n|ff)", cause)
        ]
        named += ["policy"] if "policy" in cause else []
        alone = session.changed(other=ours.replace(**{name: getattr(theirs, name) for name in named}))
        assert alone.replays[0].first_difference(alone.replays[1], math.inf) <= iteration, (pair, cause)
        checked += 1
    assert checked >= 8


def deed(books, other):
    """What one side did in the phase in which the two part."""
    if books.phase == "selection":
        depth = next(depth for depth, value in enumerate(books.node) if value != other.node[depth])
        scores = [row.score for row in books.table(books.node[:depth]) if row.value == books.node[depth]]
        return (
            f"selects {name(books, books.node[: depth + 1])} ({f'score {about(scores[0])}' if scores else 'untried'})"
        )
    if books.phase == "expansion":
        if books.closed_for("pruned"):
            known = f"and a {books.rules.solution} of {books.best} is known"
            promise = f"{books.rules.promise} {exactly(books.rules.bound(books.node))}"
            return f"prunes {name(books, books.node)} ({promise}, {known})"
        if other.closed_for("pruned"):
            return "keeps it open"
        if books.removed:
            names = listing([name(books, (*books.node, value)) for value in books.removed], 2)
            return f"removes {names} ({next(iter(books.removed.values()))})"
        is_there = other.removed.keys() <= set(books.rules.domain(books.node))
        return "keeps every value" if is_there else "has no such value in its domain"
    if books.phase == "simulation":
        if not books.violation:
            return f"rolls out to {books.result}"
        return f"rolls out to an infeasible solution ({fate(books)}{'; its node closes' if books.closed_now else ''})"
    lost = len(books.closed_for("beam-discarded"))
    return f"discards {several(lost, 'branch', 'branches')} in a beam cut" if lost else "discards nothing"


@pytest.mark.parametrize(
    ("instance", "preset", "change", "cause"),
    [
        ("small-ship", "paper", {"policy": "average"}, "policy average"),
        ("small-ship", "paper", {"seed": 2}, "seed 2"),
        ("small-ship", "paper", {"pruning": False}, "pruning off"),
        ("small-ship", "paper", {"domain_reduction": False}, "domain reduction off"),
        ("small-ship", "paper", {"relaxation": False}, "relaxation off"),
        ("small-ship", "paper", {"heuristic": False}, "heuristic rollouts off"),
        ("small-ship", "paper", {"beam": False}, "beam off"),
        ("small-ship", "paper", {"beam_width": 1}, "beam width 1"),
        ("camping", "plain", {"forgiving": True}, "forgiving on"),
    ],
)
def test_the_first_difference_tells_what_each_side_did(instance, preset, change, cause):
    base = {"beam_width": 3, "seed": 1}
    for (left, ours), (right, theirs) in zip(
        *(phases((load(instance), preset, base | own)) for own in ({}, change)), strict=False
    ):
        did = [
            (books.node, books.closed_now, books.rollout and (books.result, books.treatment))
            for books in (ours, theirs)
        ]
        assert differ(left, right) == (did[0] != did[1])
        if did[0] != did[1]:
            break
    deeds = f"A {deed(ours, theirs)}, while B {deed(theirs, ours)}"
    check(
        explain_difference(left, right),
        f"First difference, in iteration {ours.iteration}: {deeds}, because B has {cause}.",
    )
