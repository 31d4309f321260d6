"""A study is about one piece of the user's code."""

import json
import os
import pickle
import shutil
import sys

import pytest

from mcts_viz import InputError, Search
from mcts_viz.problems.custom.model import load_class
from mcts_viz.search.formula import load_formula
from mcts_viz.studies.executors import run_locally
from mcts_viz.studies.folder import open_folder
from mcts_viz.studies.plan import Plan, make_variants, named
from mcts_viz.studies.runs import perform
from tests.conftest import FIXTURES, run_command

# Every solution costs 111,111, and each digit comes from another file.
PROJECT = {
    "shop.py": """
from importlib import import_module
from pathlib import Path
from shop_parts.base import Base

class Shop(Base):
    def __init__(self, path):
        self.path = Path(path)
        with (Path(__file__).parent / "builds.log").open("a") as log:
            log.write("built ")

    def objective(self, solution):
        import shop_lazy
        plugin = import_module(f"shop_plugins.{'tax'}")
        return 1 + self.fee() + shop_lazy.FEE + plugin.FEE + int(self.path.read_text())

class Other(Shop):
    pass
""",
    "shop_parts/__init__.py": "",
    "shop_parts/base.py": """
class Base:
    variables = "ab"
    def domain(self, variable):
        return range(2)
    def fee(self):
        from .deep import rates
        return 10 + rates.FEE
""",
    "shop_parts/deep/rates.py": "FEE = 100",
    "shop_lazy.py": "import json, numpy, mcts_viz\nFEE = 1000",
    "shop_plugins/tax.py": "FEE = 10000",
    "data.txt": "100000",
    "rule.py": "def rule(child, parent):\n    from shop_weight import WEIGHT\n    return 1 * WEIGHT",
    "shop_weight.py": "WEIGHT = 1",
    "unused.py": "FEE = 1",
}
USED = [name for name, text in PROJECT.items() if text and name != "unused.py"]


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    for name, text in PROJECT.items():
        path = tmp_path / "project" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return tmp_path / "project"


def edit(path):
    """With the same size and time, by which a .pyc is taken to be fresh."""
    before = path.stat()
    path.write_text(path.read_text().replace("1", "2"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def plan_of(project, name="Shop", data="data.txt", seeds=1):
    variants = make_variants(["classic"], iterations=[20], policy=[load_formula(f"{project}/rule.py:rule")])
    return Plan(named([load_class(f"{project}/shop.py:{name}", str(project / data))]), variants, seeds)


def study(plan, out):
    notes = []
    with open_folder(out, plan, notes.append) as folder:
        for task in plan.tasks():
            folder.add(perform(task, plan.instances[task.instance], 1))
    return notes


@pytest.mark.parametrize("name", USED)
def test_an_edit_is_refused_by_name(project, name):
    study(plan_of(project), project / "out")
    stored = (project / "out/study.json").read_text()
    edit(project / name)
    with pytest.raises(InputError, match="its data file has" if name == "data.txt" else f": {name} has changed"):
        study(plan_of(project), project / "out")
    assert (project / "out/study.json").read_text() == stored


@pytest.mark.parametrize("data", ["data.txt", "more.txt"])
def test_another_class_of_the_file_is_refused(project, data):
    shutil.copy(project / "data.txt", project / "more.txt")
    study(plan_of(project), project / "out")
    with pytest.raises(InputError, match="made with Shop, not Other"):
        study(plan_of(project, "Other", data), project / "out")
    study(plan_of(project, "Shop", data), project / "out")


def test_moving_the_project_or_editing_another_file_is_no_change(project):
    study(plan_of(project), project / "out")
    moved = project.rename(project.with_name("moved"))
    edit(moved / "unused.py")
    assert study(plan_of(moved), moved / "out") == []
    code = json.loads((moved / "out/study.json").read_text())["code"]
    assert set(code["instances"]["data.txt"]["modules"]) == {*PROJECT} - {
        "shop.py",
        "data.txt",
        "rule.py",
        "shop_weight.py",
        "unused.py",
    }


def test_loading_again_runs_the_edited_files(project):
    assert Search(plan_of(project).instances["data.txt"], "classic").run().objective == 111_111
    for name in USED:
        edit(project / name)
    assert Search(plan_of(project).instances["data.txt"], "classic").run().objective == 222_222


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Shop answered otherwise")  # if the edit falls into a run, which is then redone
def test_a_worker_builds_once_from_what_was_read_whatever_is_edited(project):
    plan = plan_of(project, seeds=9)
    for name in set(USED) - {"data.txt"}:
        (project / name).write_text("raise ValueError")
    runs = run_locally(plan, plan.tasks(), 1)
    objectives = [next(runs).objective for _ in range(3)]
    assert (project / "builds.log").read_text() == "built " * 2  # here and in the worker
    edit(project / "data.txt")
    assert objectives + [run.objective for run in runs] == [111_111] * 9


def test_a_formula_edited_under_its_old_name_is_another(project):
    old = load_formula(f"{project}/rule.py:rule")
    sent = pickle.dumps(old)
    edit(project / "rule.py")
    edit(project / "shop_weight.py")
    new = load_formula(f"{project}/rule.py:rule")
    assert new.function(None, None) == 4 and len({old, new}) == 2
    with pytest.raises(InputError, match="Two formulas are called rule"):
        make_variants(["classic"], policy=[old, new])
    assert pickle.loads(sent).function(None, None) == 1


@pytest.mark.parametrize("text", ["sys.exit()", "class Quits:\n    def __init__(self): sys.exit(0)"])
def test_an_exit_while_loading_is_an_error(tmp_path, text):
    (tmp_path / "quits.py").write_text(f"import sys\n{text}")
    with pytest.raises(InputError, match=r"quits\.py, line \d.*exit"):
        load_class(f"{tmp_path}/quits.py:Quits")


def as_released(out):
    document = json.loads((out / "study.json").read_text())
    del document["code"]
    (out / "study.json").write_text(json.dumps(document | {"version": 2}))


@pytest.mark.slow
def test_an_older_folder_is_refused_if_its_run_does_not_repeat(project):
    study(plan_of(project), project / "out")
    as_released(project / "out")
    edit(project / "shop_lazy.py")
    with pytest.raises(InputError, match="gave 111111, and now gives 112111"):
        study(plan_of(project), project / "out")


@pytest.mark.slow
def test_a_released_folder_says_once_what_cannot_be_known_and_refuses_an_edit(tmp_path):
    released = shutil.copytree(FIXTURES / "4a66cba", tmp_path / "released")
    original = (released / "mine.py").read_text()

    def resume():
        problem = load_class(f"{released}/mine.py:Jobs", str(released / "jobs.txt"))
        return study(Plan(named([problem]), make_variants(["plain"], iterations=[5]), 1), released / "own-study")

    (released / "mine.py").write_text(original + "\n")
    with pytest.raises(InputError, match="the file of its class, or its data file, has changed"):
        resume()
    (released / "mine.py").write_text(original)
    (note,) = resume()
    assert "cannot be known" in note and "with the same result" in note
    assert resume() == []


_HIDDEN_IMPORTS = {
    "by its spec": """
spec = importlib.util.spec_from_file_location("hidden_costs", LIBRARY / "hidden_costs.py")
costs = importlib.util.module_from_spec(spec)
spec.loader.exec_module(costs)
fee = lambda: costs.fee()
""",
    "with runpy": 'fee = runpy.run_path(str(LIBRARY / "hidden_costs.py"))["fee"]',
    "late, from a further folder": """
def fee():
    sys.path.append(str(LIBRARY))
    import hidden_costs
    return hidden_costs.fee()
""",
}


@pytest.mark.slow
@pytest.mark.parametrize("way", _HIDDEN_IMPORTS)
def test_code_that_no_plain_import_names_belongs_to_the_study(project, way):
    (project / "library").mkdir()
    (project / "library" / "hidden_costs.py").write_text("def fee():\n    return 1")
    (project / "fees.py").write_text(f"""
import importlib.util, pathlib, runpy, sys
LIBRARY = pathlib.Path(__file__).parent / "library"
{_HIDDEN_IMPORTS[way]}

class Fees:
    variables = "a"
    def domain(self, variable):
        return [0]
    def objective(self, solution):
        return fee()
""")

    def study(seeds):
        line = ["study", "--problem", "fees.py:Fees", "--variants", "classic", "--out", "out", "--workers", 1]
        return run_command(*line, "--seeds", seeds, cwd=project)

    assert study(1).returncode == 0
    (project / "library" / "hidden_costs.py").write_text("def fee():\n    return 1000")
    again = study(2)
    assert again.returncode == 2 and "hidden_costs.py has changed" in again.stderr
