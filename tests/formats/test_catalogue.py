import json
import tomllib
from fractions import Fraction
from hashlib import sha256

import pytest

from mcts_viz import Reason, Search, baseline, generate
from mcts_viz.formats.catalogue import catalogue
from mcts_viz.registry.references import objective_of
from mcts_viz.resources import INSTANCES
from tests.conftest import FIXTURES

LISTED = tomllib.loads((INSTANCES / "catalogue.toml").read_text("utf-8"))


@pytest.mark.parametrize("name", [name for name in LISTED if "recipe" in LISTED[name]])
def test_instances_come_from_their_recipes(name):
    stored, made = catalogue()[name].problem, generate(**LISTED[name]["recipe"])
    fields = ("times", "cranes") if made.kind == "cranes" else ("profits", "weights", "capacity")
    assert [getattr(stored, field) for field in fields] == [getattr(made, field) for field in fields]


def test_published_instances_never_change():
    for name, digest in json.loads((FIXTURES / "v1" / "catalogue.json").read_text()).items():
        assert sha256(catalogue()[name].path.read_text("utf-8").encode()).hexdigest()[:16] == digest


@pytest.mark.parametrize(
    "entry", [entry for entry in catalogue().values() if entry.optimum], ids=lambda entry: entry.name
)
def test_known_optima_are_optimal(entry):
    problem, optimum = entry.problem, entry.optimum
    assert objective_of(problem, optimum.values) == optimum.objective
    if Search(problem).result.bound != optimum.objective:
        outcome = baseline(problem, "exact", seconds=120)
        assert (outcome.objective, outcome.proven_optimal) == (optimum.objective, True)


def test_opening_run_shows_everything_within_30_iterations():
    opening = next(iter(catalogue().values()))
    search = Search(opening.problem, opening.settings)
    snapshots = [search.step() for _ in range(30)]
    reasons = {closure.reason for snapshot in snapshots for closure in snapshot.closed}
    assert {Reason.PRUNED, Reason.BEAM_DISCARDED} <= reasons
    assert any(snapshot.rollout and snapshot.rollout.stand_in for snapshot in snapshots)
    assert any(snapshot.rollout and snapshot.rollout.improved for snapshot in snapshots[1:])


def test_generators_follow_their_recipes():
    assert set(generate("ship", 5000).times) == set(range(30, 301))
    correlated = generate("correlated", 50, fill=0.25)
    assert {p - w for p, w in zip(correlated.profits, correlated.weights, strict=True)} == {100}
    assert correlated.capacity == sum(correlated.weights) // 4
    spanner = generate("spanner", 200)
    assert len(set(map(Fraction, spanner.profits, spanner.weights))) == 2
    exponential = generate("exponential", 100)
    assert exponential.capacity == 10**10 and sum(weight <= 300 for weight in exponential.weights) == 37
    assert 0 < exponential.weights[7] - (10**10 // 4 + 10**6) <= 300
