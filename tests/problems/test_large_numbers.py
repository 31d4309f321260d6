"""Instances whose sums reach the limit, against Python's own integers.

Uncompiled, a NumPy integer that passes 64 bits warns, which fails a test. Arrays and compiled code wrap round in
silence, so their results are compared.
"""

import re
from decimal import Decimal
from itertools import pairwise
from random import Random

import pytest

from benchmarks.checks import profit_of, sweep
from mcts_viz import Cranes, InputError, Knapsack, Search, baseline, generate, views
from mcts_viz.lessons.questions import question_kinds
from mcts_viz.limits import MAX_CRANES, MAX_SUM
from mcts_viz.registry.baselines import methods_for
from mcts_viz.registry.kind import wording_of
from mcts_viz.search.engine.policies import OPTIMISATION_POLICIES
from mcts_viz.search.engine.switches import SWITCHES
from mcts_viz.views.moment import Moment
from mcts_viz.views.pictures import pictures_of
from mcts_viz.views.sketch import Partial, Sketch
from mcts_viz.views.style import LIGHT, Size
from tests import oracles
from tests.claims.wording import check, exactly


def parts_of(total, count, draw):
    """Nearly equal, or of any size, or one that is nearly all."""
    shape = draw.choice(["equal", "any", "giant"])
    if shape == "equal":
        cuts = [total * place // count + draw.randint(0, 9) for place in range(1, count)]
    else:
        cuts = sorted(draw.randint(0, total if shape == "any" else 1_000) for _ in range(count - 1))
    parts = [end - start for start, end in pairwise([0, *cuts, total])]
    return draw.sample(parts, count)


def full_ship(draw, *sizes):
    bays, cranes = draw.choice(sizes or [(1, 1), (4, 1), (6, 2), (7, 3), (6, 4), (61, 1), (64, 2), (130, 3)])
    return Cranes(parts_of(MAX_SUM // cranes, bays, draw), cranes)


def full_bag(draw, *sizes):
    items = draw.choice(sizes or [1, 2, 6, 9, 70])
    capacity = draw.choice([1, MAX_SUM // 10, MAX_SUM // 3, MAX_SUM // 2 - 1, MAX_SUM - 10**6])
    return Knapsack(parts_of(MAX_SUM, items, draw), parts_of(MAX_SUM - capacity, items, draw), capacity)


def with_decimals(problem):
    """The same integers in the kernel."""

    def shifted(numbers):
        return [Decimal(number).scaleb(-12) for number in numbers]

    if problem.kind == "cranes":
        return Cranes(shifted(problem.times), problem.cranes)
    return Knapsack(shifted(problem.profits), shifted(problem.weights), *shifted([problem.capacity]))


def any_settings(draw):
    switches = {name: draw.random() < 0.6 for name in SWITCHES}
    return switches | {"policy": draw.choice(OPTIMISATION_POLICIES), "beam_width": 2, "seed": draw.randrange(99)}


def true_objective(problem, values):
    if problem.kind == "cranes":
        return oracles.feasible_makespan(problem, values)
    return profit_of(problem.profits, problem.weights, problem.capacity, problem.solution(values))


def true_bound(problem, values):
    if problem.kind == "cranes":
        return max(oracles.crane_bounds(problem.times, problem.cranes, values))
    items = [(problem.profits[item], problem.weights[item]) for item in problem.order]
    taken = [item for item, value in zip(items, values, strict=False) if value]
    room = problem.capacity - sum(weight for _, weight in taken)
    return sum(profit for profit, _ in taken) + (oracles.dantzig(items[len(values) :], room) if room >= 0 else 0)


def check_search(problem, settings):
    steps = list(Search(problem, **settings))
    assert steps == list(Search(problem, compiled=False, **settings))
    for step in steps:
        if step.expansion:
            assert step.expansion.bound == true_bound(problem, step.values)
        if step.rollout:
            assert step.rollout.objective == true_objective(problem, step.rollout.values)


@pytest.mark.slow
@pytest.mark.parametrize("made", [full_ship, full_bag])
def test_bounds_and_rollouts_are_exact_compiled_or_not(made):
    for seed in range(30):
        problem = made(draw := Random(seed))
        settings = any_settings(draw) | {"iterations": 15}
        # Uncompiled, a long knapsack's table takes too long.
        settings["endgame"] &= problem.variables < 10
        check_search(problem, settings)


def test_the_most_cranes_share_the_most_work():
    ship = full_ship(Random(1), (MAX_CRANES + 30, MAX_CRANES))
    check_search(ship, {"iterations": 3, "randomised": True, "spacing_aware": True})


def test_a_thinned_table_gives_true_packings():
    small = generate("exponential", 150, seed=3)
    factor = MAX_SUM // (sum(small.weights) + small.capacity)
    profits, weights = ([number * factor for number in column] for column in (small.profits, small.weights))
    bag = Knapsack(profits, weights, small.capacity * factor)
    rollouts = [step.rollout for step in Search(bag, "tuned", iterations=20) if step.rollout]
    assert any(rollout.from_table for rollout in rollouts)
    assert all(rollout.objective == true_objective(bag, rollout.values) for rollout in rollouts)


@pytest.mark.parametrize(("made", "sizes"), [(full_ship, [(4, 1), (6, 2), (6, 4)]), (full_bag, [2, 7])])
def test_proofs_and_baselines_are_right(made, sizes):
    proofs = 0
    for seed in range(10):
        problem = made(draw := Random(seed), *sizes)
        best, sense = oracles.optimum(problem), -1 if problem.maximise else 1
        result = Search(problem, **any_settings(draw) | {"iterations": 500, "beam": False}).run()
        assert not result.proven_optimal or result.objective == best
        proofs += result.proven_optimal
        for method in methods_for(problem):
            try:
                outcome = baseline(problem, method)
            except InputError as error:
                assert "too large" in str(error)
                continue
            if method == "exact":
                assert outcome.objective == best
            elif outcome.values:
                assert outcome.objective == true_objective(problem, outcome.values)
            assert sense * outcome.bound <= sense * best
    assert proofs > 3


def true_spans(problem, values):
    """The start and end of each bay in time, or of each packed item along the weight axis."""
    if problem.kind == "cranes":
        starts = sweep(problem.times, problem.cranes, values)[0]
        return [(start, start + time) for start, time in zip(starts, problem.times, strict=False)]
    weights = [problem.weights[item] for item, value in zip(problem.order, values, strict=False) if value]
    return [(sum(weights[:place]), sum(weights[: place + 1])) for place in range(len(weights))]


def check_picture(problem, sketch):
    """Bars may merge, but each begins and ends where some bay or item does."""
    spans = true_spans(problem, sketch.partial.values)
    traces = pictures_of(problem).picture(problem, sketch)["data"]
    bars = [trace for trace in traces if trace["name"] in ("decided", "rollout") and "base" in trace]
    drawn = [(base, base + length) for trace in bars for base, length in zip(trace["base"], trace["x"], strict=True)]
    assert bool(drawn) == bool(spans)
    for start, end in drawn:
        assert start in [float(true_start) for true_start, _ in spans]
        assert pytest.approx(end, rel=1e-12) in [float(true_end) for _, true_end in spans]


def true_answers(problem, step):
    """By the name of the question."""
    answers = {"bound": true_bound(problem, step.values)}
    if step.rollout:
        answers["rollout"] = true_objective(problem, step.rollout.values)
    if problem.kind == "cranes":
        answers["earliest"] = sweep(problem.times, problem.cranes, step.values)[1][0]
    return answers


@pytest.mark.parametrize("made", [full_ship, full_bag])
def test_pictures_words_and_questions_show_the_true_numbers(made):
    asked = 0
    for seed in range(12):
        whole = made(draw := Random(seed))
        problem, unit = (with_decimals(whole), Decimal("1e-12")) if seed % 2 else (whole, 1)
        search = Search(problem, **any_settings(draw) | {"iterations": 5, "endgame": False, "randomised": False})
        while not search.finished:
            step, moment = search.step_phase(), Moment(search)
            sketch = Sketch(moment, Partial((step.rollout or step).values, len(step.values)), Size(700, 320), LIGHT)
            check_picture(problem, sketch)
            answers = true_answers(whole, step)
            deciding = next(term for term in wording_of(problem).bound(step.values).rows if term.decides)
            check(deciding[2], exactly(answers["bound"] * unit))

            said = [views.narrate(search), pictures_of(problem).scene(problem, sketch)]
            for name, ask in question_kinds().items():
                if question := ask(moment):
                    said += [question.prompt, *question.explanation]
                if question and name in answers:
                    assert question.value == answers[name] * unit
                    asked += 1
            # A number that has wrapped round is long, and mostly negative.
            assert not re.search(r"[−-]\d[\d,.]{20}", " ".join(said))
    assert asked > 20


@pytest.mark.parametrize("size", [(5, 1), (23, 3), (60, 2)])
@pytest.mark.parametrize("whole_bay_bound", [True, False])
def test_a_ship_whose_bays_times_work_pass_64_bits_gets_no_table(size, whole_bay_bound):
    ship = full_ship(Random(0), size)
    check_search(ship, {"iterations": 5, "whole_bay_bound": whole_bay_bound})
    assert ship.table_bytes() == 0
