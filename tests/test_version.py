"""What users keep says which release made it."""

import json

import pytest

import mcts_viz


@pytest.mark.parametrize("method", ["mcts", "greedy"])
def test_a_printed_result_names_the_release(cli, method):
    _, output, _ = cli("solve", "camping", "--method", method, "--json")
    assert json.loads(output)["mcts_viz_version"] == mcts_viz.__version__


def test_a_saved_run_names_the_release_beside_its_format(cli, tmp_path):
    cli("solve", "camping", "--iterations", 5, "--save", tmp_path / "run.json")
    saved = json.loads((tmp_path / "run.json").read_text())
    assert saved["mcts_viz_version"] == mcts_viz.__version__
    assert saved["version"] == 1


@pytest.mark.parametrize("older", [{}, {"mcts_viz_version": "0.9.0"}])
def test_a_study_names_the_release_that_last_wrote_to_it(cli, tmp_path, older):
    command = ["study", "camping", "--variants", "paper", "--iterations", 5, "--workers", 1, "--out", tmp_path]
    assert cli(*command, "--seeds", 1)[0] == 0
    stored = tmp_path / "study.json"
    document = json.loads(stored.read_text())
    assert document.pop("mcts_viz_version") == mcts_viz.__version__

    stored.write_text(json.dumps(document | older))
    assert cli(*command, "--seeds", 2)[0] == 0
    assert json.loads(stored.read_text())["mcts_viz_version"] == mcts_viz.__version__
