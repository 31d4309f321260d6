"""A selection formula of the user's own."""

import math
import pickle
import statistics
from collections import defaultdict

import pytest

from mcts_viz import InputError, Search, Settings, TicTacToe, load, views
from tests.problems.states import Queue, Sticks, moves_of


def ucb1(child, parent):
    return {"quality": child.quality, "bonus": math.sqrt(2 * math.log(parent.visits) / child.visits)}


@pytest.mark.parametrize("problem", [load("small-ship"), load("camping"), TicTacToe(), Queue(), Sticks(9, 1)], ids=type)
def test_ucb1_written_by_hand_runs_as_the_built_in_one(problem):
    own, built_in = (Search(problem, "classic", iterations=400, policy=policy) for policy in (ucb1, "ucb1"))
    own.run(), built_in.run()
    assert dict(own.graph().nodes(data=True)) == dict(built_in.graph().nodes(data=True))


@pytest.mark.parametrize("name", ["small-ship", "camping"])
def test_a_formula_gets_the_numbers_of_the_rollouts_so_far(name):
    def echo(child, parent):
        return {"parent": parent.visits, **child._asdict(), "rest": -2 * child.visits - child.average}

    problem, results, checked = load(name), defaultdict(list), 0
    for snapshot in Search(problem, "classic", iterations=80, policy=echo):
        worst, *_, best = sorted(results[0] * 2 or [0, 0], reverse=not problem.maximise)
        for decision in snapshot.selection:
            visited = [child for child in decision.candidates if child.visits]
            for child in visited:
                scaled = [(result - worst) / (best - worst) if best != worst else 0.5 for result in results[child.node]]
                expected = {
                    "parent": len(results[decision.node]),
                    "visits": len(scaled),
                    "average": statistics.fmean(results[child.node]),
                    "quality": statistics.fmean(scaled),
                    "variance": statistics.pvariance(scaled),
                    "rank": child.rank,
                }
                assert {term: child.terms[term] for term in expected} == pytest.approx(expected)
                assert child.score == sum(child.terms.values())
                checked += child.terms["variance"] > 0
            assert not decision.chosen.visits or decision.chosen.score == max(child.score for child in visited)
        for node in snapshot.path:
            results[node].append(snapshot.rollout.result)
    assert checked > 50


def test_the_narration_adds_up_the_named_terms():
    search = Search(load("small-ship"), "classic", policy=ucb1)
    search.run(60)
    snapshot = search.step_phase()
    winner = [
        decision.chosen for decision in snapshot.selection if decision.chosen.visits and len(decision.candidates) > 1
    ][-1]
    told = views.narrate(search)
    assert f"{winner.terms['quality']:.2f} (quality) + {winner.terms['bonus']:.2f} (bonus)" in told
    assert "it leads most in" in told


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        (lambda child, parent: None, "formula\\(\\) returned 'None'"),
        (lambda child, parent: {}, "a dict of named numbers"),
        (lambda child, parent: {"a": "1"}, "a dict of named numbers"),
        (lambda child, parent: math.nan, "must be a number"),
        (lambda child, parent: child.wins, "test_formula.py, line .* no attribute 'wins'"),
        (lambda child: 0, "takes 1 positional argument"),
        ("elsewhere()", "needs the formula elsewhere\\(\\)"),
        (7, "Unusable setting, policy"),
    ],
)
def test_mistakes_get_a_message(formula, message):
    with pytest.raises(InputError, match=message):
        Search(load("small-ship"), "classic", policy=formula).run()


def test_settings_keep_the_function():
    settings = Settings.preset("tuned", policy=ucb1).replace(seed=4)
    assert pickle.loads(pickle.dumps(settings)).policy.function is ucb1
    assert settings.model_dump(mode="json")["policy"] == "ucb1()"
    assert Settings(policy=lambda child, parent: 0) != Settings(policy=lambda child, parent: 1)


class Hunch(Queue):
    def prior(self, state):
        return [len(name) for name in self.moves(state)]


def test_a_formula_sees_each_childs_prior_and_move():
    def echo(child, parent):
        return {"prior": child.prior, "letters": len(child.move), "fewer": -child.visits}

    problem, checked = Hunch(), 0
    search = Search(problem, "classic", iterations=60, policy=echo)
    for snapshot in list(search):  # read when the search has moved on
        for decision in snapshot.selection:
            names = problem.moves(moves_of(problem, snapshot.values[: decision.depth]))
            for child in (child for child in decision.candidates if child.visits):
                letters = len(names[child.value])
                assert child.terms == {
                    "prior": letters / len("".join(names)),
                    "letters": letters,
                    "fewer": -child.visits,
                }
                assert child.score == sum(child.terms.values())
                checked += decision.depth > 0
    assert checked > 50
    tree = search._tree()
    for child in tree.score_table(tree.find((3,))):
        assert child.score == sum(child.terms.values()) and child.terms["letters"] == len(child.label)


def test_a_formula_does_not_make_the_search_ask_for_the_same_priors_again():
    asked = []

    class Counting(Hunch):
        def prior(self, state):
            asked.append(state)
            return super().prior(state)

    Search(Counting(), "classic", iterations=200, policy=lambda child, parent: child.prior - child.visits).run()
    assert len(asked) == len(set(asked)) > 10


@pytest.mark.parametrize(
    ("problem", "priors"),
    [
        (TicTacToe("XOXOXO..."), {"a3": 30 / 62, "b3": 2 / 62, "c3": 30 / 62}),
        (load("camping"), {0: 1 / 2, 1: 1 / 2}),
        (Sticks(), {1: 1 / 3, 2: 1 / 3, 3: 1 / 3}),
    ],
)
def test_a_child_that_is_kept_still_knows_its_prior_and_move(problem, priors):
    seen = []

    def keeping(child, parent):
        visits, _, _, _, quality = child  # it is still a tuple of five
        seen.append(child)
        return quality - visits

    Search(problem, "paper", untried_first=True, pruning=False, iterations=20, policy=keeping).run(len(priors) + 2)
    assert {child.move: child.prior for child in seen[-len(priors) :]} == priors
    assert repr(seen[-1]._replace(prior=0.25)).endswith(f"prior=0.25, move={seen[-1].move!r})")
