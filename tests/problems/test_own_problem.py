import json
import re
import runpy
import shlex
from itertools import permutations

import pytest

from mcts_viz import CustomProblem, Search
from mcts_viz.errors import InputError
from mcts_viz.problems.custom.examining.check import check_report
from mcts_viz.problems.custom.model import load_class
from mcts_viz.web.app import create_app
from tests.conftest import ROOT, TOUR
from tests.web.test_frames import ask, text_of

EXAMPLE = (ROOT / "examples" / "tour.py").read_text("utf-8")
TUTORIAL = (ROOT / "docs" / "own-problem.md").read_text("utf-8")


def altered(tmp_path, old, new):
    assert old in EXAMPLE
    (tmp_path / "mine.py").write_text(EXAMPLE.replace(old, new))
    return f"{tmp_path / 'mine.py'}:Tour"


def test_example_is_solved_to_its_optimum(cli):
    example = runpy.run_path(str(ROOT / "examples" / "tour.py"))
    shortest = min(example["length"](("Home", *stops, "Home")) for stops in permutations(example["Tour"].towns))
    printed = json.loads(cli("solve", "--problem", TOUR, "--json")[1])
    assert (printed["objective"], printed["proven_optimal"]) == (shortest, True)


def test_tutorial_runs_and_prints_what_it_says(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    sessions = re.findall(r"^\$ mcts-viz (.*)\n((?:[^$`\n].*\n)+)", TUTORIAL, re.MULTILINE)
    assert len(sessions) >= 2
    for arguments, shown in sessions:
        assert shown in cli(*shlex.split(arguments))[1]
    scope = {}
    for block in re.findall(r"```python\n(.*?)```", TUTORIAL, re.DOTALL):
        exec(block, scope)
    assert scope["result"].proven_optimal


@pytest.mark.parametrize("preset", ["classic", "tuned"])
def test_the_tutorials_first_class_is_solved_on_every_seed(preset):
    scope = {}
    exec(re.search(r"```python\n(.*?)```", TUTORIAL, re.DOTALL)[1], scope)
    shortest = min(scope["length"](["A", *stops, "A"]) for stops in permutations("BCD"))
    runs = (Search(CustomProblem(scope["Tour"]()), preset, iterations=200, seed=seed).run() for seed in range(20))
    assert [result.objective for result in runs] == [shortest] * 20


def test_check_shows_the_node_of_an_unsound_bound(cli, tmp_path):
    status, output, _ = cli("check", altered(tmp_path, "return at_least", "return at_least + 99 * (stops == ('Oak',))"))
    assert status == 1 and re.search(r"Unsound bound at node stop 1 = Oak: bound\(\) says \d+, but 246 ", output)
    assert "allowed() is sound" in output


def test_check_shows_the_node_of_an_unsound_reduction(cli, tmp_path):
    status, output, _ = cli(
        "check", altered(tmp_path, "return town not in stops", "return town not in stops and stops != ('Elm',)")
    )
    assert status == 1 and "Unsound reduction at node stop 1 = Elm: allowed() removes stop 2 = " in output


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("return town not in stops", "return 1 / 0", r"mine.py, line 52, in allowed: ZeroDivisionError.*return 1 / 0"),
        ("def domain(self", "def domain(:", r"mine.py, line \d+: SyntaxError"),
        ("return town not in stops", "town not in stops", "allowed returned None"),
        ("def objective(", "def cost(", "has no `objective`"),
        ("class Tour", "class Trip", "has no class 'Tour'"),
        ("return at_least", "pass", "bound.* returned 'None'"),
        ("return min(self.unvisited", "return 'Paris' or min(self.unvisited", "not in the domain"),
        ("return self.towns", "return []", "has 0 entries"),
    ],
)
def test_mistakes_are_shown_with_their_line(cli, tmp_path, old, new, message):
    status, _, errors = cli("solve", "--problem", altered(tmp_path, old, new))
    assert status == 2 and re.search(message, errors) and errors.count("\n") == 1


def test_an_exception_midway_stops_the_page_there(tmp_path):
    target = altered(tmp_path, "return at_least", "return at_least + [0, 0, 0][len(stops)]")
    client = create_app(problems=[load_class(target)]).server.test_client()
    reply = ask(client, "", {"do": "end"})
    assert re.search(r"The run stops here. mine.py, line 66, in bound: IndexError", text_of(reply, "narration"))
    assert "The run stops here" not in text_of(ask(client, reply["link"], {"do": "back"}), "narration")


class Bare:
    maximise = True
    variables = "abc"

    def domain(self, variable):
        return range(1 + "abc".index(variable) * 2)

    def objective(self, solution):
        return sum(solution) / 4


def test_only_variables_domain_and_objective_are_needed():
    problem = CustomProblem(Bare())
    search = Search(problem, "tuned", iterations=200)
    assert (search.run().objective, search.result.solution, search.result.bound) == (1.5, (0, 2, 4), None)
    assert not (search.settings.pruning or search.settings.heuristic or search.settings.domain_reduction)

    client = create_app(problems=[problem]).server.test_client()
    for position in range(12):
        reply = ask(client, "", {"do": "goto", "position": position}, {"do": "inspect", "node": "current"})
        assert "message" not in reply
    assert "This problem has no bound() method." in text_of(reply, "switches")
    assert reply["parts"]["switches"]["html"].count("disabled") == 3


def test_misspelt_members_are_named():
    class Slips:
        variables, names, maximise, maximises = ("x",), (), True, True

        def domain(self, variable):
            return (0, 1)

        def objective(self, solution):
            return solution[0]

        bounds = heurstic = Allowed = distance = objective

    lines, is_sound = check_report(CustomProblem(Slips()))
    named = [tuple(re.findall("`(.*?)`", line)) for line in lines if "rename" in line]
    assert is_sound and named == [("Allowed", "allowed"), ("bounds", "bound"), ("heurstic", "heuristic")]
    Slips.objectve = Slips.objective
    del Slips.objective
    with pytest.raises(InputError, match="has no `objective`\\. Is `objectve` misspelt"):
        Search(Slips())
