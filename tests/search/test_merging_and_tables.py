"""Merged states, the endgame table, the whole-bay bound, and the beams that wait or vary, against brute force."""

import html
import json
import re
from fractions import Fraction
from itertools import combinations, permutations, product
from random import Random

import numba
import pytest

from benchmarks.checks import checked_objective, sweep
from mcts_viz import Cranes, Knapsack, Reason, Search, generate, load, views
from mcts_viz.formats.documents import links
from mcts_viz.problems.knapsack import endgame
from mcts_viz.search.engine.switches import SWITCHES
from mcts_viz.web.app import create_app
from tests.conftest import run_command
from tests.problems.states import COLOURING, EXAMPLES, SALESMAN
from tests.web.test_frames import ask, text_of


def small_ship(draw):
    bays = draw.randint(3, 7)
    return Cranes([draw.randint(0, 9) for _ in range(bays)], draw.randint(2, min(4, bays)))


def small_bag(draw, items=9):
    weights = [draw.randint(0, 9) for _ in range(draw.randint(1, items))]
    return Knapsack([draw.randint(0, 9) for _ in weights], weights, draw.randint(0, sum(weights)))


def completions(problem, values):
    return ((*values, *rest) for rest in product(range(problem.width), repeat=problem.variables - len(values)))


def free_times(ship, cranes):
    free = [0] * ship.cranes
    for time, crane in zip(ship.times, cranes, strict=False):
        free = [max(own, free[crane] + time) if other <= crane else own for other, own in enumerate(free)]
    return free


def packed(bag, values):
    """Weight and profit."""
    items = [item for item, taken in zip(bag.order, values, strict=False) if taken]
    return sum(bag.weights[item] for item in items), sum(bag.profits[item] for item in items)


def best_profit(bag, values=()):
    sums = (packed(bag, whole) for whole in completions(bag, values))
    return max(profit for weight, profit in sums if weight <= bag.capacity)


def optimum(problem):
    if problem.maximise:
        return best_profit(problem)
    return min(found for whole in completions(problem, ()) if (found := checked_objective(problem, whole)) is not None)


@pytest.mark.slow
@pytest.mark.parametrize("made", [small_ship, small_bag])
def test_proofs_are_sound_under_any_switches(made):
    proofs = merges = 0
    for seed in range(40):
        problem = made(draw := Random(seed))
        best = optimum(problem)
        for _ in range(12):
            switches = {name: draw.random() < (0.8 if name in ("merging", "pruning") else 0.5) for name in SWITCHES}
            result = Search(problem, iterations=400, beam_width=draw.randint(1, 3), seed=seed, **switches).run()
            assert checked_objective(problem, result.solution) == result.objective
            assert not result.proven_optimal or result.objective == best, (seed, switches)
            proofs += result.proven_optimal
            merges += result.proven_optimal and result.closed[Reason.MERGED] > 0
    assert proofs > 200 and merges > 5


@pytest.mark.slow
@pytest.mark.parametrize("compiled", [True, False])
def test_a_packing_is_merged_exactly_if_an_earlier_one_is_no_heavier_and_earns_no_less(compiled):
    merged = 0
    for seed in range(12 if compiled else 2):
        bag, ways = small_bag(Random(seed), 14), []
        for step in Search(bag, "classic", iterations=300, merging=True, seed=seed, compiled=compiled):
            if step.expansion:
                weight, profit = packed(bag, step.values)
                sums = {node: packed(bag, way) for node, way in enumerate(ways) if len(way) == len(step.values)}
                twins = [node for node, (load, gain) in sums.items() if load <= weight and gain >= profit]
                closure = next((one for one in step.closed if one.reason is Reason.MERGED), None)
                assert closure.twin in twins and step.rollout is None if twins else closure is None
                merged += bool(twins)
                ways.append(step.values)
    assert merged > 10


def test_a_schedule_is_merged_only_into_one_with_the_same_times():
    merged = 0
    for seed in range(20):
        ship, ways = Cranes([Random(seed + bay).randint(1, 3) for bay in range(8)], 2), []
        for step in Search(ship, "classic", iterations=100, merging=True, seed=seed):
            if step.expansion:
                same = [
                    len(way) == len(step.values) and free_times(ship, way) == free_times(ship, step.values)
                    for way in ways
                ]
                twins = [one.twin for one in step.closed if one.reason is Reason.MERGED]
                assert twins == ([same.index(True)] if any(same) else [])
                merged += len(twins)
                ways.append(step.values)
    assert merged > 50


OFF_THE_SHIP, TOO_CLOSE, SOUND = range(3)


def standing(ship, cranes):
    """The worst rule that these first bays break. Cranes that work at once need a bay for each one between them."""
    if any(crane > bay or ship.cranes - crane > ship.variables - bay for bay, crane in enumerate(cranes)):
        return OFF_THE_SHIP
    starts = sweep(ship.times, ship.cranes, cranes)[0]
    for left, right in combinations(range(len(cranes)), 2):
        at_once = starts[left] < starts[right] + ship.times[right] and starts[right] < starts[left] + ship.times[left]
        if at_once and cranes[right] - cranes[left] > right - left:
            return TOO_CLOSE
    return SOUND


def steps_along(ship, *ways):
    """Steers a search down each way in turn, one new node an iteration. Returns each node's step."""
    nodes = list(dict.fromkeys(way[:depth] for way in ways for depth in range(len(way) + 1)))
    choices = [(iteration, *choice) for iteration, node in enumerate(nodes, 1) for choice in enumerate(node)]
    settings = {"merging": True, "relaxation": False, "domain_reduction": False}
    search = Search(ship, "classic", iterations=len(nodes), choices=choices, **settings)
    return {step.values: step for step in search}


@pytest.mark.parametrize(
    ("times", "cranes", "standings"),
    [
        ((1, 1, 1, 1, 1), 3, {(0, 0, 1, 1, 0): OFF_THE_SHIP, (0, 0, 0, 1, 1): OFF_THE_SHIP}),
        ((1, 1, 1, 1, 1, 1), 4, {(0, 1, 0, 3, 0): OFF_THE_SHIP, (0, 0, 0, 1, 3): TOO_CLOSE}),
        ((1, 1, 1, 1, 1), 3, {(0, 0, 1, 0): OFF_THE_SHIP, (0, 0, 0, 1): SOUND}),
        ((1, 1, 1, 2, 1), 4, {(0, 0, 2, 3): TOO_CLOSE, (0, 0, 1, 3): TOO_CLOSE}),
        ((1, 1, 1, 1, 1), 4, {(0, 0, 1, 3): TOO_CLOSE, (0, 0, 2, 3): SOUND}),
        ((1, 1, 1, 1, 1), 3, {(0, 1, 0): SOUND, (0, 0, 1): SOUND}),
    ],
)
def test_a_schedule_is_merged_unless_its_twin_breaks_a_worse_rule(times, cranes, standings):
    ship = Cranes(times, cranes)
    assert {way: standing(ship, way) for way in standings} == standings
    for first, second in permutations(standings):
        assert free_times(ship, first) == free_times(ship, second)
        steps = steps_along(ship, first, second)
        twins = [one.twin for one in steps[second].closed if one.reason is Reason.MERGED]
        assert twins == ([steps[first].expansion.node] if standings[first] >= standings[second] else [])


def test_the_page_names_the_twin_and_leads_to_it():
    client, bag = create_app().server.test_client(), load("camping")
    changes = [{"do": "setting", "name": name, "value": name == "merging"} for name in ("merging", "pruning", "beam")]
    reply = ask(
        client, "", {"do": "instance", "value": "builtin:camping"}, *changes, {"do": "next_event", "value": "merge"}
    )
    told = re.search(
        r"its twin.*” weighs no more \((\d+) against (\d+)\) and earns no less \((\d+) against (\d+)\)",
        text_of(reply, "narration"),
    )
    inspected = ask(client, reply["link"], {"do": "inspect", "node": "current"})
    to_twin = json.loads(
        html.unescape(re.search(r'id="twin".*?data-action="(.*?)"', inspected["parts"]["details"]["html"])[1])
    )
    own, twin = (
        packed(bag, links.decode(one["link"]).inspected) for one in (inspected, ask(client, inspected["link"], to_twin))
    )
    assert tuple(map(int, told.groups())) == (twin[0], own[0], twin[1], own[1])
    assert next(trace for trace in reply["parts"]["tree"]["figure"]["data"] if trace.get("name") == "merged")["x"]


def test_on_a_small_knapsack_every_rollout_is_the_best_completion():
    from_table = 0
    for seed in range(40):
        bag = small_bag(Random(seed))
        for step in Search(bag, iterations=25, endgame=True, pruning=False, seed=seed):
            assert step.rollout.values[: len(step.values)] == step.values
            weight, profit = packed(bag, step.rollout.values)
            assert weight <= bag.capacity and step.rollout.objective == profit == best_profit(bag, step.values)
            from_table += step.rollout.from_table > 0
    search = Search(load("camping"), "tuned")
    for _ in range(3):
        search.step_phase()
    assert (
        from_table > 5
        and "The endgame table, which beats greedy here, decides the last 8 items: profit 84" in views.narrate(search)
    )


def test_a_thinned_table_gives_true_packings_whether_stepped_or_run():
    bag = generate("exponential", 150, seed=3)
    stepped, run = (Search(bag, "tuned", iterations=200) for _ in "ab")
    rollouts = [step.rollout for step in stepped if step.rollout]
    assert max(stepped._prepared.kernel.table.counts) > endgame.MOST_PACKINGS // 4
    assert all(
        packed(bag, one.values)[0] <= bag.capacity and packed(bag, one.values)[1] == one.objective for one in rollouts
    )
    assert run.run().solution == stepped.result.solution
    assert rollouts[0].objective > Search(bag, "tuned", iterations=200, endgame=False).run().objective


def undominated(packings):
    """Of (weight, profit) pairs, by weight."""
    return sorted(
        {one for one in packings if not any(w <= one[0] and p >= one[1] and (w, p) != one for w, p in packings)}
    )


def grouped(packings, span):
    groups = []
    for packing in packings:
        if not groups or packing[0] >= groups[-1][0][0] + span:
            groups.append([])
        groups[-1].append(packing)
    return groups


def thinned(packings, most, ratio):
    """The best of each group of like weights, with a quarter of the room to spare, and the most profitable of all."""
    span = next(2**power for power in range(63) if len(grouped(packings, 2**power)) <= most * 3 // 4)
    best = [max(group, key=lambda one: one[1] - ratio * one[0]) for group in grouped(packings[:-1], span)]
    return [*best, packings[-1]]


def most_from(items, room):
    """With a fraction of the first item that does not fit."""
    earned = 0
    for weight, profit in items:
        share = min(1, Fraction(room, weight))
        earned, room = earned + share * profit, room - share * weight
    return earned


def expected_table(bag, longest, in_all, longest_unfiltered):
    """Each item's list of packings, and how many lists were thinned."""
    items = [(bag.weights[item], bag.profits[item]) for item in bag.order]
    room, greedy, ratios_left_out = bag.capacity, 0, []
    for weight, profit in items:
        if weight <= room:
            room, greedy = room - weight, greedy + profit
        else:
            ratios_left_out.append(profit / weight)
    lists, packings, thinnings = [], [(0, 0)], 0
    for item, (weight, profit) in reversed(list(enumerate(items))):
        floor = greedy if len(packings) > longest_unfiltered else 0
        packings = undominated([*packings, *((w + weight, p + profit) for w, p in packings)])
        packings = [(w, p) for w, p in packings if w <= bag.capacity]
        packings = [(w, p) for w, p in packings if p + most_from(items[:item], bag.capacity - w) >= floor]
        share = min(longest, (in_all - sum(map(len, lists))) // (item + 1))
        if len(packings) > share:
            packings, thinnings = thinned(packings, share, ratios_left_out[0]), thinnings + 1
        lists.insert(0, packings)
    return items, lists, thinnings


@pytest.mark.parametrize(("longest", "in_all", "longest_unfiltered"), [(16, 999, 99), (24, 190, 99), (20, 999, 6)])
def test_the_table_is_thinned_to_the_best_packing_of_each_weight(monkeypatch, longest, in_all, longest_unfiltered):
    # With such small limits a few items suffice. Compiled code has the real ones built in.
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    monkeypatch.setattr(endgame, "MOST_PACKINGS", longest)
    monkeypatch.setattr(endgame, "_MOST_IN_ALL", in_all)
    monkeypatch.setattr(endgame, "_LONGEST_UNFILTERED", longest_unfiltered)
    all_thinnings = 0
    for seed in range(12):
        draw = Random(seed)
        weights = [draw.randint(1, draw.choice([8, 60])) for _ in range(14)]
        bag = Knapsack([3 * weight + draw.randint(0, 6) for weight in weights], weights, sum(weights) * 2 // 3)
        table = Search(bag, endgame=True)._prepared.kernel.table
        items, lists, thinnings = expected_table(bag, longest, in_all, longest_unfiltered)
        all_thinnings += thinnings
        for item, packings in enumerate(lists):
            assert list(map(tuple, table.sums[item, :, : table.counts[item]].T.tolist())) == packings
            for number, (weight, profit) in enumerate(packings):
                values = [0] * len(items)
                endgame.unpack(table, item, number, values)
                assert packed(bag, values) == (weight, profit)
    assert all_thinnings > 10


def test_the_whole_bay_bound_is_what_it_says_and_never_too_high():
    raised = 0
    for seed in range(25):
        ship = small_ship(Random(seed))
        for step in Search(ship, "classic", iterations=30, whole_bay_bound=True, seed=seed):
            if step.expansion and 0 < len(step.values) < ship.variables:
                left, free = ship.times[len(step.values) :], free_times(ship, step.values)
                sums = {
                    sum(time for time, is_in in zip(left, subset, strict=True) if is_in)
                    for subset in product((0, 1), repeat=len(left))
                }
                usual = ship.kernel.bound(ship.state_after(step.values), len(step.values))
                fits = (
                    end
                    for end in range(usual, 99)
                    if sum(max(s for s in sums if s <= end - own) for own in free) >= sum(left)
                )
                assert step.expansion.bound == next(fits)
                assert step.expansion.bound <= min(
                    free_times(ship, whole)[0] for whole in completions(ship, step.values)
                )
                raised += step.expansion.bound > usual
    assert raised > 5


def test_the_beam_waits_on_a_small_problem_only():
    def first_cut(problem, **changes):
        return next(step.iteration for step in Search(problem, iterations=400, **changes) if step.beam_cut)

    ship = load("container-ship")
    assert (first_cut(ship), first_cut(ship, proof_first=True)) == (-(-400 // 23), 300 - (-100 // 23))
    assert first_cut(load("long-ship"), proof_first=True) == first_cut(load("long-ship"))
    search = Search(ship, iterations=400, proof_first=True)
    search.step()
    assert "the beam waits until iteration 300" in views.narrate(search)
    assert Search(load("coaster"), "tuned", iterations=20_000).run().proven_optimal


def test_a_varied_beam_keeps_the_best_the_worst_and_its_width():
    search = Search(load("coaster"), iterations=900, beam_width=4, pruning=False, varied_beam=True)
    cuts = [[one.kept for one in step.beam_cut.ranked] for step in search if step.beam_cut]
    crowded = [kept for kept in cuts if len(kept) > 5]
    assert crowded and all(sum(kept) == 4 and kept[0] and kept[1] and kept[-1] for kept in crowded)


def test_workers_report_the_best_seed_and_its_run_replays(cli, tmp_path):
    settings = "--preset", "paper", "--iterations", 300, "--seed", 3
    alone = {seed: Search(load("coaster"), iterations=300, seed=seed).run() for seed in (3, 4, 5)}
    seed = min(alone, key=lambda seed: alone[seed].objective)
    printed = json.loads(
        cli("solve", "coaster", *settings, "--workers", 3, "--json", "--save", tmp_path / "run.json")[1]
    )
    assert (printed["seed"], tuple(printed["solution"])) == (seed, alone[seed].solution) and len(
        {r.objective for r in alone.values()}
    ) > 1
    cli("export", tmp_path / "run.json", "-o", tmp_path / "run.jsonl")
    assert json.loads((tmp_path / "run.jsonl").read_text().splitlines()[-1])["best"]["solution"] == printed["solution"]
    assert f"Seed {seed} won, of seeds 3 to 5" in cli("solve", "coaster", *settings, "--workers", 3)[1]
    assert "is a game" in cli("solve", "tic-tac-toe", "--workers", 2)[2]


@pytest.mark.slow
def test_workers_in_processes_stop_at_a_proof():
    printed = json.loads(
        run_command("solve", "--problem", COLOURING, "--workers", 2, "--seconds", 10**6, "--json").stdout
    )
    assert (printed["objective"], printed["proven_optimal"], printed["workers"]) == (4, True, 2)


def test_check_finds_a_merge_key_that_forgets_too_much(cli, tmp_path):
    (tmp_path / "six.tsp").write_text("".join((EXAMPLES / "towns.tsp").read_text().splitlines(keepends=True)[:12]))
    assert "merge_key() is sound on this case" in cli("check", SALESMAN, tmp_path / "six.tsp")[1]
    (tmp_path / "mine.py").write_text(
        (EXAMPLES / "tsplib.py").read_text("utf-8").replace("return here, state.unvisited", "return state.unvisited")
    )
    status, output, _ = cli("check", f"{tmp_path / 'mine.py'}:Salesman", tmp_path / "six.tsp")
    assert status == 1 and "Unsound merge_key() at node" in output
