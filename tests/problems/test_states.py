"""The state protocol in the engine."""

import json
import pickle
import random
import warnings
from dataclasses import replace

import pytest

from mcts_viz import CustomProblem, InputError, Search, views
from mcts_viz.problems.custom import rules
from tests.conftest import FIXTURES
from tests.fixtures import classes

from .states import Change, Needle, Queue, Sticks, best_below, moves_of, state_after


@pytest.mark.slow
def test_classes_of_variables_keep_their_runs():
    assert dict(classes.digests()) == json.loads((FIXTURES / "classes.json").read_text())


@pytest.mark.slow
@pytest.mark.parametrize("made", [Queue, Change, Needle])
@pytest.mark.parametrize("preset", ["classic", "tuned"])
def test_the_optimum_is_found_and_its_moves_are_legal(made, preset):
    problem = made()
    for seed in range(3):
        result = Search(problem, preset, iterations=20_000, exploration=0.3, seed=seed).run()
        end = state_after(problem, result.solution)
        assert not list(problem.moves(end))
        assert result.objective == problem.objective(end) == best_below(problem, problem.start())


@pytest.mark.parametrize("made", [Queue, Change])
def test_a_proof_is_never_wrong(made):
    proofs = 0
    for seed in range(60):
        draw = random.Random(seed)
        switches = {
            name: draw.random() < 0.5 for name in ("heuristic", "beam", "pruning", "forgiving", "restarts", "merging")
        }
        result = Search(made(), "paper", iterations=300, beam_width=1, seed=seed, **switches).run()
        proofs += result.proven_optimal
        assert not result.proven_optimal or result.objective == best_below(made(), made().start())
    assert 5 < proofs < 60


def test_the_tree_grows_deeper_and_wider_than_first_estimated():
    problem = CustomProblem(Needle())
    assert problem.variables < 15 and problem.width == 2
    graph = (search := Search(problem, "classic", iterations=20_000, exploration=0.3)).run() and search.graph()
    assert max(depth for _, depth in graph.nodes("depth")) == 26
    assert max(degree for _, degree in graph.out_degree) == 40


@pytest.mark.slow
@pytest.mark.parametrize("made", [Queue, Change, Needle, Sticks])
@pytest.mark.parametrize("preset", ["classic", "paper", "tuned"])
def test_stepping_running_and_the_uncompiled_engine_agree(made, preset, monkeypatch):
    settings = {"iterations": 150, "beam_width": 2, "seed": 5}
    run = Search(made(), preset, **settings)
    run.run()
    monkeypatch.setattr(rules, "_MOST_REMEMBERED", 3)  # nothing may depend on what is remembered
    stepped, plain = Search(made(), preset, **settings), Search(made(), preset, compiled=False, **settings)
    assert list(stepped) == list(plain)
    assert replace(run.result, seconds=0) == replace(stepped.result, seconds=0)
    assert dict(run.graph().nodes(data=True)) == dict(stepped.graph().nodes(data=True))


@pytest.mark.parametrize("made", [Queue, Change])
@pytest.mark.parametrize("preset", ["classic", "paper"])
def test_snapshots_name_the_moves_of_their_own_states(made, preset):
    problem = made()
    for snapshot in Search(problem, preset, iterations=120):
        moves = moves_of(problem, snapshot.values)
        for decision in snapshot.selection:
            legal = list(problem.moves(state_after(problem, moves[: decision.depth])))
            assert all(child.label == str(legal[child.value]) for child in decision.candidates)
        state = state_after(problem, moves)
        if snapshot.expansion and list(problem.moves(state)):
            assert snapshot.expansion.bound == problem.bound(state)
        if rollout := snapshot.rollout:
            end = state_after(problem, moves_of(problem, rollout.values))
            assert rollout.objective == (None if list(problem.moves(end)) else problem.objective(end))


def test_moves_always_holds_and_allowed_only_with_reduction():
    class Picky(Queue):
        def allowed(self, state, move):
            return bool(state) or move == "elm"

    for reduced, firsts in ((True, {"elm"}), (False, {name for name, _ in Queue.TIMES})):
        search = Search(Picky(), "classic", iterations=60, domain_reduction=reduced)
        assert {moves_of(Picky(), snapshot.rollout.values)[0] for snapshot in search} == firsts


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("sticks", range(1, 10))
def test_a_game_with_extra_turns_is_played_as_minimax_would(sticks, first):
    game = Sticks(sticks, first)
    move = Search(game, "classic", iterations=3_000).run().move
    assert best_below(game, game.play(game.start(), move)) == best_below(game, game.start())


def test_a_win_at_once_goes_before_a_sure_one():
    # Two and then one wins as surely as three.
    assert {Search(Sticks(3, 1), iterations=200, seed=seed).run().move for seed in range(20)} == {3}


def test_a_heuristic_draws_from_the_seed():
    class Drawing(Queue):
        def heuristic(self, state, random):
            return random.choice(self.moves(state))

    def rollouts(seed):
        return [
            step.rollout and step.rollout.values for step in Search(Drawing(), iterations=9, pruning=False, seed=seed)
        ]

    assert rollouts(1) == rollouts(1) and len({rollouts(seed)[0] for seed in range(8)}) > 4


@pytest.mark.parametrize("method", ["heuristic", "objective", "moves", "bound"])
def test_unseeded_randomness_is_named(method):
    slips = {
        "heuristic": lambda self, state, given: random.choice(self.moves(state)),
        "objective": lambda self, state: random.random(),
        "moves": lambda self, state: random.sample(Queue.moves(self, state), 5 - len(state)),
        "bound": lambda self, state: -random.random(),
    }
    random.seed(0)
    with pytest.warns(UserWarning, match=f"Slip.{method} gave two different answers.*unseeded randomness"):
        Search(type("Slip", (Queue,), {"bound": None, method: slips[method]})())
    with warnings.catch_warnings(action="error"):
        Search(Change())


def test_a_stuck_heuristic_gives_an_infeasible_rollout_and_no_proof():
    search = Search(Change(), iterations=1)
    for _ in range(3):
        rollout = search.step_phase().rollout
    assert (rollout.values, rollout.objective, rollout.violation) == ((0, 0), None, "the heuristic is stuck")
    assert views.narrate(search).startswith(
        "A greedy rollout makes 2 moves, but it is infeasible: the heuristic is stuck"
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"heuristic": lambda self, state, random: "oak"}, "'oak', which is not one of the moves"),
        (
            {"heuristic": lambda self, s, random: self.moves(s)[0], "allowed": lambda self, s, move: move != "ash"},
            "heuristic returned 'ash' in '\\(\\)', where allowed refuses it",
        ),
        ({"moves": lambda self, state: None}, "moves returned None"),
        ({"moves": lambda self, state: []}, "no move at its start"),
        ({"moves": lambda self, state: range(1001)}, "1,001 entries"),
        ({"moves": lambda self, state: ["ash"], "play": lambda self, n, move: n + 1, "start": 0}, "not finished after"),
        ({"play": lambda self, state, move: None}, "play returned None"),
        (
            {"start": lambda self: [], "play": lambda self, state, move: state.append(move) or state},
            "must leave the state",
        ),
        (
            {"play": lambda self, state, move: (*state, move) if len(state) < 4 else {}[0]},
            "test_states.py, line.*KeyError",
        ),
        ({"player": lambda self, state: 2}, "it must be 0 or 1"),
        ({"player": lambda self, state: 0}, "it must be player 0's result"),
        ({"optimum": "low"}, "optimum must be a number"),
        ({"play": None, "plays": Queue.play}, "has no `play`. Is `plays` misspelt"),
    ],
)
def test_mistakes_get_a_message(changes, message):
    with pytest.raises(InputError, match=message):
        Search(type("Slip", (Queue,), changes)()).run()


def test_an_interrupted_search_goes_on_as_if_it_had_not_been():
    class Interrupted(Queue):
        calls = 0

        def objective(self, state):
            self.calls += 1
            if self.calls == 40:
                raise KeyboardInterrupt
            return super().objective(state)

    search = Search(Interrupted(), "classic", iterations=80)
    with pytest.raises(KeyboardInterrupt):
        search.run()
    result = search.run()
    assert result.iterations == search.graph().nodes[0]["visits"] == 80
    assert result.objective == Queue().objective(result.solution)


def test_a_declared_optimum_is_the_reference():
    optimum = best_below(Queue(), ())

    def search(declared, preset, iterations):
        made = Search(type("Declared", (Queue,), {"optimum": declared})(), preset, iterations=iterations, beam=False)
        made.run()
        return made

    early = search(optimum, "classic", 1)
    assert early.result.gap == early.result.objective - optimum > 0
    assert f"misses the known optimum, {optimum}, by {early.result.gap}" in views.narrate(early)
    assert "beats the declared optimum" in views.narrate(search(optimum + 5, "paper", 2_000))
    wrong = search(optimum - 5, "paper", 2_000)
    assert not wrong.result.proven_optimal and "the bound or the reduction is wrong" in views.narrate(wrong)


def test_a_wrapped_problem_can_be_pickled():
    problem = CustomProblem(Queue())
    assert Search(pickle.loads(pickle.dumps(problem))).run().solution == Search(problem).run().solution


def test_a_long_rollout_that_finds_nothing_allowed_ignores_allowed_to_its_end():
    class Corridor:
        def start(self):
            return ()

        def moves(self, state):
            return [] if len(state) == 150 else ["left", "right"]

        def play(self, state, move):
            return (*state, move)

        def allowed(self, state, move):
            return move == "left" and len(state) != 10

        def objective(self, state):
            return state.count("right")

    moves = Search(Corridor(), "classic", domain_reduction=True, iterations=1).run().solution
    assert set(moves[:10]) == {"left"}
    assert set(moves[100:]) == {"left", "right"}
