"""`site` and `worksheet` lose nothing that is in their folder."""

import csv
import shutil

import pytest

from mcts_viz.web.kit import site
from tests.conftest import FIXTURES

LESSON = 'version = 3\ntitle = "Mine"\n[run]\ninstance = "camping"\n[[steps]]\ntext = "Look."\n'
# As a site was written before its page had a seal, without the bulk.
UNSEALED_SITE = {
    "index.html": '<!DOCTYPE html><html lang="en" data-theme="light"><head><meta charset="utf-8">'
    "<title>Lessons: Monte Carlo tree search</title></head><body>"
    '<script type="module">import "site.js";</script></body></html>',
    "plotly.min.js": "/**\n* plotly.js v2.0.0\n*/",
    "lessons/1-0.js": 'document.currentScript.dataset.packed = "H4sIAAA+/w==";\n',
    "lessons/12-0.js": 'document.currentScript.dataset.packed = "H4sIAAA+/w==";\n',
}


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())


@pytest.fixture
def drawn(monkeypatch):
    """The names of the lessons that were drawn. Drawing takes a minute, and the browser's tests cover it."""
    names = []
    monkeypatch.setattr(site, "_packed", lambda state, lesson, seed: names.append(lesson.name) or "AAAA")
    return names


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("index.html", "<title>Lessons: Monte Carlo tree search</title>"),
        ("index.html", UNSEALED_SITE["index.html"].replace("site.js", "replay.js")),
        ("plotly.min.js", UNSEALED_SITE["plotly.min.js"]),
        ("lessons/3-0.js", "alert('mine')"),
        ("lessons/3-0.js", UNSEALED_SITE["lessons/1-0.js"] + "alert('mine')"),
        ("index.html/notes.txt", "in a folder of that name"),
    ],
)
def test_site_refuses_a_file_that_is_not_its_own_before_it_draws(cli, tmp_path, drawn, name, text):
    put(tmp_path, {name: text})
    status, _, errors = cli("site", "--out", tmp_path)
    assert status == 2 and name.removesuffix("/notes.txt").split("/")[-1] in errors and "not overwritten" in errors
    assert contents(tmp_path) == {name: text.encode()} and not drawn


@pytest.mark.slow
def test_site_refuses_a_file_that_appears_while_it_draws(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(site, "_packed", lambda *_: put(tmp_path, {"index.html": "mine"}) or "AAAA")
    assert cli("site", "--out", tmp_path)[0] == 2
    assert contents(tmp_path) == {"index.html": b"mine"}


def test_site_removes_the_files_of_removed_lessons_and_no_others(cli, tmp_path, drawn):
    out, lessons = tmp_path / "site", tmp_path / "site" / "lessons"
    put(lessons, {"a.toml": LESSON, "b.toml": LESSON})
    assert not cli("site", "--out", out, "--lessons", lessons)[0]
    put(out, {"lessons/40-0.js": "mine", "lessons/copy.js": (lessons / "11-0.js").read_text(), "CNAME": "mine"})
    (lessons / "a.toml").unlink()
    before = contents(out)
    status, _, errors = cli("site", "--out", out, "--lessons", lessons)
    after = contents(out)
    assert not status and "Removed 1 file" in errors
    assert {name for name in before if before[name] != after.get(name)} == {"index.html", "lessons/11-0.js"}
    assert before.keys() - after.keys() == {"lessons/11-0.js"}


def test_site_updates_an_unsealed_site_but_not_an_edited_page(cli, tmp_path, drawn):
    put(tmp_path / "old", UNSEALED_SITE)
    for folder in ("old", "new"):
        assert not cli("site", "--out", tmp_path / folder)[0]
    assert contents(tmp_path / "old") == contents(tmp_path / "new")

    page = tmp_path / "new" / "index.html"
    page.write_bytes(page.read_bytes().replace(b"\n", b"\r\n"))
    assert not cli("site", "--out", page.parent)[0]
    page.write_bytes(edited := page.read_bytes().replace(b"<body>", b"<body>Welcome!"))
    assert cli("site", "--out", page.parent)[0] == 2 and page.read_bytes() == edited


@pytest.fixture
def sheets(cli, tmp_path):
    return lambda students, seed: cli("worksheet", "--students", students, "--seed", seed, "--out", tmp_path)


def key_in(folder):
    return list(csv.reader((folder / "key.csv").read_text("utf-8").splitlines()))


@pytest.mark.slow
def test_a_set_can_be_repeated_and_grow_but_not_shrink(sheets, tmp_path):
    assert not sheets(1, 71)[0] and not sheets(2, 71)[0]
    two = contents(tmp_path)
    assert [(row[0], row[-1]) for row in key_in(tmp_path)] == [
        ("student", "set"),
        *[("1", "71")] * 9,
        *[("2", "71")] * 9,
    ]
    assert all(b"set 71" in two[name] for name in ("student001.html", "student002.html", "solutions.html"))
    for students in (2, 1):
        status, _, errors = sheets(students, 71)
        assert not status and contents(tmp_path) == two and "does not cover" not in errors
    assert "Kept key.csv and solutions.html" in errors


@pytest.mark.slow
@pytest.mark.parametrize("left", ["student001.html", "solutions.html", "key.csv"])
def test_any_file_of_a_set_keeps_another_set_out(sheets, tmp_path, left):
    sheets(1, 1)
    for path in tmp_path.iterdir():
        if path.name != left:
            path.unlink()
    before = contents(tmp_path)
    status, _, errors = sheets(1, 12)
    assert status == 2 and contents(tmp_path) == before
    assert f"{left} belongs to {'another set' if left == 'key.csv' else 'set 1,'}" in " ".join(errors.split())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new"), [("key.csv", "\n", ",marks\n"), ("student001.html", "may use", "may not use")]
)
def test_an_edited_file_is_not_overwritten(sheets, tmp_path, name, old, new):
    sheets(1, 0)
    put(tmp_path, {name: (tmp_path / name).read_text("utf-8").replace(old, new)})
    before = contents(tmp_path)
    assert sheets(2, 0)[0] == 2 and contents(tmp_path) == before


def test_a_key_without_its_set_gains_only_that_column(sheets, tmp_path):
    shutil.copytree(FIXTURES / "4a66cba" / "worksheets", tmp_path, dirs_exist_ok=True)
    put(tmp_path, {"student007.html": "of some earlier set"})
    old_key, before = key_in(tmp_path), contents(tmp_path)
    assert sheets(1, 6)[0] == 2 and contents(tmp_path) == before
    status, _, errors = sheets(1, 5)
    assert not status and "does not cover the older sheets there: student007.html" in errors
    assert key_in(tmp_path) == [[*old_key[0], "set"], *([*row, "5"] for row in old_key[1:])]
