"""Classes that break the rules are named, prove nothing, and cannot harm the engine."""

import copy
import os
import random
import subprocess
import sys
import warnings
from contextlib import suppress
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcts_viz import CustomProblem, InputError, Search, views
from mcts_viz.errors import Unrepeatable
from mcts_viz.problems.custom import rules
from mcts_viz.problems.custom.examining import trials
from mcts_viz.problems.custom.examining.check import check_report
from mcts_viz.problems.custom.examining.set_order import has_set_order
from tests.fixtures.cases.code.classes import LateDice, SetTour, ShallowCopy, Split

from .states import Queue, best_below
from .test_ordinary_classes import changed


class Plan:
    def __init__(self):
        self.machines, self.done, self.cache = [0] * 6, 0, {}


class Overwrites:
    """All its states share one list. Playing a way again gives the same, since each entry is written anew."""

    def start(self):
        return Plan()

    def moves(self, plan):
        return range(3) if plan.done < 6 else []

    def play(self, plan, machine):
        after = copy.copy(plan)
        after.machines[plan.done] = machine
        after.done += 1
        return after

    def objective(self, plan):
        return sum(machine * 3**job for job, machine in enumerate(plan.machines))


def copies_early(self, plan, machine):
    return Overwrites.play(self, copy.deepcopy(plan) if plan.done < 4 else plan, machine)


def changes_its_input_afterwards(self, plan, machine):
    after = Overwrites.play(self, copy.deepcopy(plan), machine)
    plan.done += plan.done == 5
    return after


@pytest.mark.parametrize(
    "problem",
    [
        ShallowCopy(),
        Overwrites(),
        changed(Overwrites, play=changes_its_input_afterwards),
        changed(Overwrites, play=copies_early),
    ],
    ids=["moves", "objective", "late", "siblings"],
)
def test_a_play_that_changes_its_input_is_refused(problem):
    with pytest.raises(InputError, match=r"play must leave the state.*shallow copy"):
        Search(problem)


def test_a_state_may_fill_a_cache():
    def play(self, plan, machine):
        plan.cache[machine] = "tried"
        return Overwrites.play(self, copy.deepcopy(plan), machine)

    with warnings.catch_warnings(action="error"):
        assert Search(changed(Overwrites, play=play), "classic", iterations=2_000, exploration=5).run().objective == 0


@pytest.mark.parametrize("seed", range(8))
def test_a_play_that_is_random_only_late_is_named(seed):
    random.seed(seed)
    with pytest.warns(Unrepeatable, match=r"LateDice\.play gave two different answers"):
        search = Search(LateDice(), "classic", iterations=500)
    try:
        search.run()
    except InputError as error:
        assert "LateDice.play" in str(error)


def test_randomness_that_the_trial_misses_is_named_by_the_search():
    def objective(self, state):
        is_rare = state[:4] == ("birch", "dogwood", "cedar", "ash")
        return Queue.objective(self, state) - is_rare * random.random()

    problem = changed(Queue, objective=objective)
    with warnings.catch_warnings(action="error"):
        search = Search(problem, "paper", beam=False)
    with pytest.warns(Unrepeatable, match="answered otherwise than before.*random"):
        result = search.run()
    assert result.end == "root-closed" and not result.proven_optimal
    assert "so no proof holds" in views.narrate(search)
    lines, is_sound = check_report(CustomProblem(problem))
    assert not is_sound and "random" in " ".join(lines)


def test_a_random_heuristic_spoils_no_proof():
    problem = changed(Queue, heuristic=lambda self, state: random.choice(self.moves(state)))
    with pytest.warns(Unrepeatable):
        result = Search(problem, beam=False).run()
    assert (result.objective, result.proven_optimal) == (best_below(Queue(), ()), True)


@pytest.mark.parametrize("depth", [0, 2])
def test_a_bound_that_the_best_solution_beats_proves_nothing(depth):
    problem = changed(
        Queue,
        bound=lambda self, state: 500 if len(state) == depth else 0,
        heuristic=lambda self, state, random: self.moves(state)[0],
    )
    search = Search(problem, beam=False)
    assert search.run().end == "root-closed" and not search.result.proven_optimal
    assert "It beats the bound 500" in views.narrate(search)


class Erratic:
    """Answers anything at all, once the search has been made."""

    def __init__(self, seed):
        self.draw, self.is_wild, self.given = random.Random(seed), False, []

    def start(self):
        return 0

    def moves(self, depth):
        if not self.is_wild or self.draw.random() < 0.8:
            return [0, 1] if depth < 4 else []
        self.given.append(list(range(self.draw.choice([0, 0, 1, 3, 40, 1000]))))
        self.draw.choice(self.given).extend(range(self.draw.choice([0, 0, 0, 5, 1000])))
        return self.given[-1]

    def play(self, depth, move):
        return depth + (self.draw.choice([1, 1, 1, 1, 0, -2]) if self.is_wild else 1)

    def _any(self, usual, *others):
        return self.draw.choice([usual, *others]) if self.is_wild else usual

    def objective(self, depth):
        return self._any(depth, None, -self.draw.random(), 1e300)

    def heuristic(self, depth, random):
        return self._any(0, 0, 0, 0, 0, 1, 39, None)

    def allowed(self, depth, move):
        return self._any(True, True, True, False)

    def bound(self, depth):
        return self._any(-9, -9, -9, -9, -9, float("-inf"), float("inf"))

    def merge_key(self, depth):
        return self._any(depth, 0, *range(5, 50))


_SWITCHES = ("heuristic", "beam", "domain_reduction", "pruning", "forgiving", "restarts", "merging", "keep_best_path")


@pytest.mark.slow
@settings(max_examples=120)
@given(st.integers(0, 10**6), st.fixed_dictionaries(dict.fromkeys(_SWITCHES, st.booleans())), st.booleans())
def test_no_answer_takes_the_engine_outside_its_arrays(seed, switches, forgets):
    """Uncompiled, an index past an array's end is an IndexError."""
    problem = Erratic(seed)
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
        patch.setattr(rules, "_MOST_REMEMBERED", 2 if forgets else 1_000)
        search = Search(problem, iterations=30, beam_width=2, compiled=False, **switches)
        problem.is_wild = True
        for _ in range(12):
            with suppress(InputError):
                search.run()
    tree = search._tree()
    for number in range(1, tree.size):
        node = tree.node(number)
        assert tree.child(tree.node(node.parent), node.value) == node


# Merge keys.


def test_check_holds_the_keys_of_finished_states():
    lines, is_sound = check_report(CustomProblem(Split()))
    assert not is_sound and any(line.startswith("Unsound merge_key() at node x = ") for line in lines)


class Table:
    """Two variables, with an objective, a key and a settled part that are looked up."""

    variables = "xy"

    def __init__(self, objectives, keys, settled, maximise):
        self.objectives, self.keys, self.settled, self.maximise = objectives, keys, settled, maximise

    def domain(self, variable):
        return range(3) if variable == "x" else range(2)

    def objective(self, pair):
        return self.objectives[pair]

    def merge_key(self, partial):
        return self.keys[partial]

    def so_far(self, partial):
        return self.settled[partial]


_PAIRS = list(product(range(3), range(2)))
_STATES = [(), (0,), (1,), (2,), *_PAIRS]


def is_sound_by_every_pair(table):
    sign = 1 if table.maximise else -1

    def worth(state):
        below = [table.objectives[pair] for pair in _PAIRS if pair[: len(state)] == state]
        return max((sign * objective for objective in below if objective is not None), default=-99)

    return not any(
        (len(closed), table.keys[closed]) == (len(twin), table.keys[twin])
        and sign * table.settled[twin] >= sign * table.settled[closed]
        and worth(twin) < worth(closed)
        for closed, twin in permutations(_STATES, 2)
    )


def test_check_approves_a_key_exactly_if_it_is_sound_and_its_proofs_then_hold(monkeypatch):
    monkeypatch.setattr("mcts_viz.problems.custom.examining.check._ITERATIONS", 5)
    monkeypatch.setattr("mcts_viz.problems.custom.examining.check._TRIAL_WAYS", 1)
    draw, approved = random.Random(1), 0
    for _ in range(150):
        objectives = {pair: draw.choice([None, 1, 2, 3, 4]) for pair in _PAIRS}
        settled = {state: objectives.get(state) or draw.randrange(3) for state in _STATES}
        settled[draw.choice(_STATES)] = draw.randrange(5)
        keys = {state: draw.randrange(len(state) + 1) for state in _STATES}
        table = Table(objectives, keys, settled, maximise=draw.random() < 0.5)
        is_sound = check_report(CustomProblem(table))[1]
        assert is_sound == is_sound_by_every_pair(table)
        approved += is_sound
        feasible = [objective for objective in objectives.values() if objective]
        if is_sound and feasible:
            result = Search(table, "classic", iterations=80, merging=True).run()
            assert result.objective == (max if table.maximise else min)(feasible)
    assert 15 < approved < 135


@pytest.mark.parametrize("maximise", [False, True])
def test_of_two_twins_the_one_with_the_better_settled_part_stays(maximise):
    class Sum:
        variables = "xy"

        def domain(self, variable):
            return (3, 9, 1) if variable == "x" else (10, 20)

        objective = so_far = staticmethod(sum)

        def merge_key(self, partial):
            return 0

    Sum.maximise = maximise
    merged = 0
    for seed in range(6):
        result = Search(Sum(), "classic", iterations=60, merging=True, seed=seed).run()
        assert result.objective == (29 if maximise else 11)
        merged += result.closed["merged"]
    assert merged and check_report(CustomProblem(Sum()))[1]


def test_check_holds_keys_that_only_meet_without_domain_reduction():
    class Careless(Split):
        def allowed(self, pair, value):
            return bool(pair) or value == 5

        def merge_key(self, pair):
            return pair if pair[:1] == (5,) else 0

    lines, is_sound = check_report(CustomProblem(Careless()))
    assert not is_sound and "while domain reduction is off" in " ".join(lines)


def test_check_allows_whole_numbers_no_rounding():
    problem = changed(
        Queue,
        objective=lambda self, state: 10**12 + Queue.objective(self, state),
        bound=lambda self, state: 10**12 + Queue.objective(self, state) + 30,
    )
    lines, is_sound = check_report(CustomProblem(problem))
    assert not is_sound and "Unsound bound" in " ".join(lines)


# Sets.

_COUNT_WARNINGS = """
import warnings
from mcts_viz import CustomProblem
from tests.fixtures.cases.code.classes import SetTour
warnings.simplefilter("error")
CustomProblem(SetTour())
"""


def test_moves_in_the_order_of_a_set_are_named():
    environment = os.environ | {"PYTHONHASHSEED": "1"}
    done = subprocess.run([sys.executable, "-c", _COUNT_WARNINGS], capture_output=True, text=True, env=environment)
    assert "SetTour seems to list its moves in the order of a set" in done.stderr


def move_lists(problem):
    return trials.Trial(rules.Rules(problem), greedy=False).move_lists


def test_the_order_of_a_set_is_mostly_told_from_any_other():
    """Other names have other hashes, as the same names do in another process."""
    named = mistaken = 0
    for number in range(100):
        at = {"a": (0, 0)} | {f"town {number}.{index * 7 % 11}": (index, 1) for index in range(11)}
        listed = changed(SetTour, at=at, moves=lambda self, route: [town for town in self.at if town not in route])
        named += has_set_order(move_lists(changed(SetTour, at=at)))
        mistaken += has_set_order(move_lists(listed))
    assert named > 80 and mistaken < 6


class RareSlip:
    """In one branch of 256, `play` writes into a list that all states share. The true optimum has no bonus."""

    def start(self):
        return {"digits": (), "bonus": [0]}

    def moves(self, state):
        return [] if len(state["digits"]) == 5 else [0, 1, 2, 3]

    def play(self, state, digit):
        following = dict(state, digits=(*state["digits"], digit))
        if following["digits"] == (3, 3, 1, 2):
            following["bonus"][0] = -1
        return following

    def objective(self, state):
        return sum(state["digits"]) + state["bonus"][0]

    def bound(self, state):
        return -1


class RareSlipInAKeptStart(RareSlip):
    def __init__(self):
        self.start = RareSlip.start(self)


@pytest.mark.parametrize("made", [RareSlip, RareSlipInAKeptStart])
def test_check_sees_a_play_that_changes_shared_state_in_one_branch(made):
    lines, is_sound = check_report(CustomProblem(made()))
    assert not is_sound and "states share something that changes" in " ".join(lines)


@pytest.mark.filterwarnings("ignore::mcts_viz.errors.Unrepeatable")
def test_a_solution_that_owes_its_objective_to_another_branch_is_not_proven():
    results = [Search(RareSlip(), beam=False, iterations=5_000, seed=seed).run() for seed in range(8)]
    spoilt = [result for result in results if result.objective == -1]
    assert spoilt and not any(result.proven_optimal for result in spoilt)


class LongWait:
    maximise = True

    def start(self):
        return 0, "going"

    def moves(self, state):
        return ["stopped", "going"] if state[1] == "going" and state[0] < 600 else []

    def play(self, state, move):
        return state[0] + 1, move

    def objective(self, state):
        return 1_000 if state[0] == 590 else 5

    def bound(self, state):
        return 5


@pytest.mark.slow
def test_check_tries_a_deep_but_small_case_whole():
    lines, is_sound = check_report(CustomProblem(LongWait()))
    assert not is_sound and "tried 601 finished states" in lines[0]
