"""The repository's shape, and the package as it is installed."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import urllib.request

import pytest

from benchmarks.servers import Server
from mcts_viz.views.style import THEMES

from .conftest import ROOT


def test_page_and_figures_share_their_colours():
    styles = (ROOT / "assets" / "css" / "1-theme.css").read_text()
    for index, theme in enumerate(THEMES.values()):
        names = ("selection", "expansion", "simulation", "backpropagation", "paper", "ink", "best", "alarm")
        names += tuple(f"value-{value}" for value in range(len(theme.values)))
        found = [re.findall(rf"--{name}: (#\w+)", styles)[index] for name in names]
        assert found == [*theme.phases, theme.paper, theme.ink, theme.best, theme.alarm, *theme.values]


def test_readme_example_runs_and_links_hold():
    readme = (ROOT / "README.md").read_text("utf-8")
    for page in (readme, (ROOT / "docs" / "python.md").read_text("utf-8")):
        scope = {}
        for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
            exec(block, scope)
        assert scope["search"].finished
    for path in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\((?!https?:|node:|choice:)([^)#]+)", path.read_text("utf-8")):
            assert (path.parent / target).exists(), f"{path.name} links to {target}"


def fetch(url, body=None):
    request = urllib.request.Request(url, body and json.dumps(body).encode(), {"Content-Type": "application/json"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as response:
        return response.read().decode()


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout_it_has_its_styles_and_instances(tmp_path, source):
    copy, environment = tmp_path / "copy", tmp_path / "environment"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests", "docs"))
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, copy],
            check=True,
            capture_output=True,
        )
        target = next(tmp_path.glob("*.whl"))
    else:
        git = [
            "git",
            "-C",
            copy,
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.org",
            "-c",
            "commit.gpgsign=false",
        ]
        for step in (["init"], ["add", "."], ["commit", "-m", "All"]):
            subprocess.run([*git, *step], check=True, capture_output=True)
        target = f"git+{copy.as_uri()}"
    install = ["install", "--no-deps", "--no-build-isolation", "--no-index", "--target", environment, target]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    shutil.rmtree(copy)
    assert (environment / "mcts_viz" / "py.typed").is_file()

    # Without site, the checkout's editable install is out of sight, and only its dependencies are on the path.
    variables = os.environ | {"PYTHONPATH": os.pathsep.join([str(environment), sysconfig.get_path("purelib")])}
    variables["NUMBA_CACHE_DIR"] = str(tmp_path / "empty cache")
    with Server(
        command=[sys.executable, "-S", str(environment / "bin" / "mcts-viz"), "serve", "--port", "0"],
        cwd=tmp_path,
        env=variables,
    ) as server:
        stylesheet = re.search(r'href="/(assets/css/[^"]+)"', fetch(server.url))[1]
        assert "--selection" in fetch(server.url + stylesheet)
        assert "Container ship" in fetch(server.url + "_api/frame", {"actions": [{"do": "phase"}]})
        assert "Quay cranes" in fetch(server.url + "_api/frame", {"page": "lessons"})
        assert "Compiling" not in server.output, "a first start waits for no compiler"
