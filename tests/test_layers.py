"""Which code may know which. docs/architecture.md has the picture."""

import re
from collections import Counter

import grimp
import networkx
import pytest

from .conftest import ROOT

BASE = {
    "caching",
    "errors",
    "files",
    "limits",
    "protocols",
    "quantities",
    "resources",
    "rounding",
    "stopping",
    "sources",
    "usercode",
    "version",
}
# From the bottom. A kind's folder may use any layer below the pages, since no layer imports it.
LAYERS = [
    "base",
    "search",
    "registry",
    "formats",
    "studies",
    "views",
    "lessons",
    "kind",
    "web",
    "notebook",
    "cli",
    "__main__",
    "api",
]
KINDS = {path.parent.name for path in (ROOT / "mcts_viz" / "problems").glob("*/__init__.py")}


def place_of(module):
    """Its layer, and its kind of problem if it belongs to one."""
    _, top, below, *_ = [*module.split("."), "api", ""]
    if top == "problems":
        return "kind", below if below in KINDS else None
    return "base" if top in BASE else top, None


def offence(importer, imported):
    (own_layer, own_kind), (layer, kind) = place_of(importer), place_of(imported)
    is_base_class = own_kind and imported == "mcts_viz.problems.custom.model"  # for kinds in plain Python
    if kind and kind != own_kind and own_layer != "api" and not is_base_class:
        return "names a concrete problem"
    return "points up" if LAYERS.index(layer) > LAYERS.index(own_layer) else None


@pytest.fixture(scope="module")
def graph():
    """With the imports that only annotations need."""
    return grimp.build_graph("mcts_viz", cache_dir=None)


def test_imports_point_down_and_never_at_a_concrete_problem(graph):
    imports = [(module, other) for module in graph.modules for other in graph.find_modules_directly_imported_by(module)]
    assert len(imports) > 500
    assert [(*pair, offence(*pair)) for pair in imports if offence(*pair)] == []


@pytest.mark.parametrize(
    ("importer", "imported", "expected"),
    [
        ("search.search", "views.style", "points up"),
        ("views.solutions", "problems.cranes.model", "names a concrete problem"),
        ("web.app", "problems.knapsack", "names a concrete problem"),
        ("registry.baselines", "problems.cranes.exact", "names a concrete problem"),
        ("problems.cranes.words", "problems.knapsack.words", "names a concrete problem"),
        ("problems.cranes.pictures", "web.parts", "points up"),
        ("problems.cranes.pictures", "views.style", None),
    ],
)
def test_the_rule_itself(importer, imported, expected):
    assert offence(f"mcts_viz.{importer}", f"mcts_viz.{imported}") == expected


def test_there_is_no_import_circle(graph):
    imports = networkx.DiGraph({module: graph.find_modules_directly_imported_by(module) for module in graph.modules})
    assert [circle for circle in networkx.strongly_connected_components(imports) if len(circle) > 1] == []


def test_generic_code_never_compares_a_kind_by_name():
    comparison = re.compile(rf"""(kind|problem) *(==|!=|in) *[(\[]?["']({"|".join(KINDS)})["']""")
    for path in (ROOT / "mcts_viz").rglob("*.*"):
        if path.suffix in (".py", ".html") and path.parent.name not in KINDS:
            assert not comparison.search(path.read_text("utf-8")), path


def test_no_folder_holds_many_modules():
    modules = [*(ROOT / "mcts_viz").rglob("[!_]*.py"), *(ROOT / "assets").rglob("*.js")]
    modules.remove(ROOT / "mcts_viz" / "textbook.py")  # a text to read and copy: no other module imports it
    assert max(Counter(path.parent for path in modules).values()) <= 12
