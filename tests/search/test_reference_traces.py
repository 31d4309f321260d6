"""Stored searches. Links replay by running again, so a run with given switches must never change."""

import json
from hashlib import sha256

import pytest

from mcts_viz import Search, Settings, load
from mcts_viz.formats.catalogue import entry
from mcts_viz.formats.documents.exports import plain
from tests.conftest import FIXTURES

DIGESTS = json.loads((FIXTURES / "traces" / "digests.json").read_text())


def decisions(snapshot):
    rollout = snapshot.rollout
    return {
        "values": list(snapshot.values),
        "bound": snapshot.expansion and snapshot.expansion.bound,
        "rollout": rollout and [list(rollout.values[rollout.depth :]), rollout.objective],
        "closed": [[closure.reason, closure.parent, closure.value] for closure in snapshot.closed],
    }


def digest(instance, settings):
    lines = [decisions(snapshot) for snapshot in Search(load(instance), Settings(**settings))]
    return sha256(json.dumps(lines).encode()).hexdigest()[:16]


@pytest.mark.parametrize("compiled", [True, False])
@pytest.mark.parametrize("instance", ["small-ship", "camping"])
def test_version_1_trace(instance, compiled):
    stored = map(json.loads, (FIXTURES / "traces" / f"{instance}.jsonl").read_text().splitlines())
    search = Search(load(instance), entry(instance).settings, relaxation=False, compiled=compiled)
    assert [plain(decisions(snapshot)) for snapshot in search] == list(stored)


@pytest.mark.slow
@pytest.mark.parametrize("case", DIGESTS, ids=lambda case: case["instance"])
def test_longer_runs(case):
    assert digest(case["instance"], case["settings"]) == case["digest"]
