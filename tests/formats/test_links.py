"""Links and files that users keep."""

import base64
import json
import math
import runpy
import shutil
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mcts_viz import InputError, Settings, generate, load
from mcts_viz.formats.documents import links
from mcts_viz.formats.documents.exports import plain
from mcts_viz.formats.documents.links import InstanceRef, View
from mcts_viz.lessons.model import read_lesson
from mcts_viz.lessons.scenes import load_lessons, stage
from mcts_viz.web.explore.session import Session
from mcts_viz.web.state import ServerState
from tests.conftest import FIXTURES

V1 = FIXTURES / "v1"
STORED = json.loads((V1 / "links.json").read_text("utf-8"))


def packed(content, version="v1"):
    return f"{version}.{base64.urlsafe_b64encode(zlib.compress(content)).decode()}"


def outcome_of(view, state=None):
    moment = Session(state or ServerState(), view, math.inf).moment
    return [
        moment.result.iterations,
        moment.phase,
        moment.result.nodes,
        str(moment.result.objective),
        list(moment.values),
    ]


@pytest.mark.parametrize("case", STORED, ids=range(len(STORED)))
def test_version_1_links_open_whole(case):
    view = links.decode(f"https://example.org/mcts/#{case['link']}")
    fields = view.model_dump(mode="json")
    for name, value in case["view"].items():
        assert fields[name] == (fields[name] | value if isinstance(value, dict) else value)
    assert outcome_of(view) == case["outcome"]
    assert links.decode(links.encode(view)) == view


def test_version_1_saved_run_opens():
    view, text = links.open_saved_run(links.as_saved_run((V1 / "run.json").read_bytes()))
    state = ServerState()
    state.add(text)
    assert view.clock and outcome_of(view, state) == json.loads((V1 / "run-outcome.json").read_text())


def test_version_1_instances_open():
    for name in ("instance.json", "instance.csv"):
        problem = load(V1 / name)
        assert (problem.names, list(map(str, problem.profits)), problem.capacity) == (
            ("=1+1", "café"),
            ["1.50", "7"],
            4,
        )


def test_version_1_study_resumes_with_nothing_to_do(cli, tmp_path):
    folder = shutil.copytree(V1 / "study", tmp_path / "study")
    status, _, errors = cli(
        "study",
        "camping",
        "--variants",
        "1,16",
        "--seeds",
        2,
        "--iterations",
        30,
        "--baselines",
        "greedy",
        "--out",
        folder,
    )
    assert status == 0 and "5 of 5 runs are done" in errors
    assert (folder / "runs.csv").read_text() == (V1 / "study" / "runs.csv").read_text()


def test_version_1_lesson_loads():
    assert load_lessons(V1 / "lessons")["picnic"].scenes[1].step.ask == "rollout"


def test_a_version_1_lesson_shows_what_it_showed():
    scenes = load_lessons(V1 / "ship-lesson")["quay"].scenes
    shown = [[s.text, s.position, s.question and s.question.explanation] for s in map(stage, scenes)]
    assert shown == [list(step.values()) for step in json.loads((V1 / "ship-lesson" / "shown.json").read_text())]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_lessons_start_from_the_opening_settings_of_their_version(tmp_path, version):
    for name, stored in json.loads((V1 / "opening-settings.json").read_text()).items():
        path = tmp_path / "mine.toml"
        path.write_text(f'version = {version}\ntitle = "A"\n[run]\ninstance = "{name}"\n[[steps]]\ntext = "B"\n')
        assert read_lesson(path).scenes[0].settings == Settings(**stored, relaxation=version > 1)


def test_a_version_1_study_goes_on_under_its_own_meanings(cli, tmp_path):
    def rows(folder):
        lines = [line.split(",") for line in (folder / "runs.csv").read_text().splitlines()]
        return sorted(line[:8] + line[9:] for line in lines)

    folder, whole = shutil.copytree(V1 / "ship-study", tmp_path / "old"), rows(V1 / "ship-study")
    (folder / "runs.csv").write_text("".join((folder / "runs.csv").read_text().splitlines(keepends=True)[:4]))
    arguments = ["study", "small-ship", "crowded-ship", "--seeds", 2, "--iterations", 40, "--variants"]
    status, _, errors = cli(*arguments, "1,4,16,plain,tuned", "--out", folder)
    assert (status, rows(folder)) == (0, whole) and "keep the meanings that they had then" in errors

    status, _, errors = cli(*arguments, "1,2", "--out", folder)
    assert status == 0 and "would run otherwise: 1 and 2." in errors
    assert not json.loads((folder / "study.json").read_text())["variants"]["2"]["relaxation"]
    for _ in range(2):
        assert "Note" not in cli(*arguments, "1", "--out", tmp_path / "new")[2]
    assert all(row[3] for row in rows(tmp_path / "new"))


def test_a_version_1_run_gives_the_same_trace_and_its_script_the_same_run(cli, tmp_path):
    cli("export", V1 / "ship-run.json", "-o", tmp_path / "trace.jsonl")
    stored, made = (
        path.read_text("utf-8").splitlines()[1:] for path in (V1 / "ship-trace.jsonl", tmp_path / "trace.jsonl")
    )
    assert made == stored and any('"reason": "infeasible"' in line for line in stored)
    assert plain(runpy.run_path(str(V1 / "ship-script.txt"))["snapshot"]) == json.loads(stored[-1])


def test_links_list_switches_not_a_preset():
    link = links.encode(View(instance=InstanceRef(builtin="camping"), settings=Settings.preset("tuned")))
    stored = json.loads(zlib.decompress(base64.urlsafe_b64decode(link[3:] + "==")))["settings"]
    assert stored["pruning"] is stored["restarts"] is True and "preset" not in stored


def test_only_small_instances_travel_inside_a_link():
    small, large = (links.reference_to(links.instance_text(generate("ship", bays))) for bays in (200, 5000))
    assert small.text and large.fingerprint


@pytest.mark.parametrize(
    ("link", "message"),
    [
        (STORED[0]["link"][:-9], "damaged or incomplete"),
        ("section-2", "damaged or incomplete"),
        (packed(b"{}", "v2"), "newer mcts-viz"),
        (packed(b"{}"), r"damaged \(instance"),
        (packed(b" " * 10**8), "unpacks to more than"),
        ("v1." + "A" * 10**6, "longer than the limit"),
        (packed(b'{"instance": {"builtin": "camping"}, "settings": {"seconds": 9999}}'), "no record of its clock"),
    ],
    ids=range(7),
)
def test_bad_links_get_a_clear_message(link, message):
    with pytest.raises(InputError, match=message):
        links.decode(link)


def test_a_link_cannot_ask_for_endless_work_or_for_code():
    endless = View(instance=InstanceRef(builtin="camping"), settings=Settings(iterations=10**9))
    with pytest.raises(InputError, match="at most 1,000,000 iterations"):
        outcome_of(endless)
    with pytest.raises(InputError, match="Start with its --problem"):
        outcome_of(View(instance=InstanceRef(served="examples/tour.py:Tour"), settings=Settings()))


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(st.sampled_from([*InstanceRef.model_fields, *Settings.model_fields]), inner, max_size=3)
    ),
    max_leaves=6,
)
tampered = st.dictionaries(st.sampled_from(list(View.model_fields)), anything, max_size=2).map(
    lambda changes: packed(json.dumps({"instance": {"builtin": "camping"}, "settings": {}} | changes).encode())
)


@pytest.mark.slow
@settings(max_examples=600)
@given(st.text() | st.text().map("v1.{}".format) | st.binary().map(packed) | tampered)
def test_any_link_gives_a_view_or_a_clear_error(link):
    try:
        assert isinstance(links.decode(link), View)
    except InputError as error:
        assert "\n" not in str(error) and "link" in str(error).lower()


def test_a_study_begun_before_ships_kept_their_bay_labels_resumes(cli, tmp_path):
    """The release read these rows as a ship without labels, which is what numbering them from 0 gives today."""
    ship, arguments = tmp_path / "ship.csv", ["--cranes", 2, "--variants", 1, "--seeds", 1, "--out", tmp_path / "out"]
    for labels in ((0, 1, 2), ("B1", "B2", "B3")):
        ship.write_text(
            "bay,time\n" + "".join(f"{label},{time}\n" for label, time in zip(labels, (5, 9, 2), strict=True))
        )
        status, _, errors = cli("study", ship, *arguments)
    assert status == 0 and "1 of 1 runs are done" in errors
