"""Links, restarts, exports and hosting."""

import json
import os
import runpy
import sys

import networkx
import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.servers import Server, free_port
from mcts_viz import generate
from mcts_viz.formats.documents.instances import to_csv
from tests.conftest import HOSTILE_NAMES, ROOT

from .driver import address


def zoom_of(tab):
    return tab.page.eval_on_selector("#tree .plot", "plot => [...plot.layout.xaxis.range, ...plot.layout.yaxis.range]")


def test_the_address_restores_the_view_on_another_server_under_a_prefix(tab, new_tab):
    tab.paste("name,profit,weight\ntent,19,10\nstove,19,6\nmap,12,3\nrope,5,4\ncapacity: 15")
    tab.use_instance()
    tab.enter("#jump", 4)
    tab.click_mark(do="inspect", node="0")
    tab.click("#legend .dominated")
    box = tab["#tree"].bounding_box()
    tab.page.mouse.move(box["x"] + 300, box["y"] + 100)
    tab.page.mouse.wheel(0, -300)
    expect(tab["text=Reset zoom"]).to_be_visible()
    zoom = zoom_of(tab.settle())
    tab.click("#step-phase")
    assert zoom_of(tab) == zoom != [0, 1, 1, 0]

    with Server("--prefix", "/course/mcts") as elsewhere:
        other = new_tab(elsewhere.url + tab.page.url[tab.page.url.index("#") :], locale="de-DE")
        other.loses_its_server = True
        assert "/course/mcts/" in other.page.url and (other.picture(), zoom_of(other)) == (tab.picture(), zoom)
        other.page.click("nav >> text=Compare")
        expect(other["#counts"]).to_contain_text("best profit")
        assert other.text("#position") == tab.text("#position")


@pytest.mark.parametrize(("link", "message"), [("v1.eJzLSM3J", "damaged"), ("v9.abc", "newer mcts-viz")])
def test_a_bad_link_gets_a_message_and_a_working_page(new_tab, server, link, message):
    tab = new_tab(f"{server.url}#{link}")
    assert message in tab.text("#message") and tab.page.url.endswith(link)
    tab.click("#step-phase")
    assert tab.text("#phase") == "Selection"


def knapsack_file(folder, items):
    (folder / "large.csv").write_text(to_csv(generate("spanner", items)))
    return folder / "large.csv"


@pytest.fixture
def large_file(tmp_path):
    """Too large for a link."""
    return knapsack_file(tmp_path, 5_000)


def test_a_killed_server_loses_nothing_even_of_a_large_instance(new_tab, tmp_path):
    port = free_port()
    with Server(command=[sys.executable, str(ROOT / "app.py"), "--port", str(port)]) as first:
        tab = new_tab(first.url)
        tab.loses_its_server = True
        tab.upload(knapsack_file(tmp_path, 50_000))
        tab.use_instance()
        tab.enter("#jump", 40)
    for _ in range(3):
        tab.page.click("#step-phase")
    expect(tab["#progress"]).to_contain_text("not answering")
    with Server(port=port):
        assert tab.settle().text("#position") == "Iteration 41 of 10,000, phase 3"
        before = tab.picture()
    with Server(port=port):
        tab.page.reload()
        assert tab.settle().picture() == before


def test_a_large_instance_travels_as_a_saved_run(tab, new_tab, large_file, tmp_path):
    tab.upload(large_file)
    tab.use_instance()
    tab.enter("#jump", 9)
    saved = tab.download("[data-download=run]")
    with Server() as elsewhere:
        other = new_tab(elsewhere.url + tab.page.url[tab.page.url.index("#") :], locale="fr-FR")
        other.loses_its_server = True
        assert "travels as a file" in other.text("#message")
        other.upload(saved)
        expect(other["#preview"]).to_contain_text("A saved run")
        other.use_instance()
        assert other.picture() == tab.picture()


def test_two_gunicorn_workers(new_tab, large_file):
    command = [
        sys.executable,
        "-m",
        "gunicorn",
        "--workers",
        "2",
        "--preload",
        "--bind",
        "127.0.0.1:0",
        "app:server",
    ]
    with Server(command=command, env=os.environ | {"MCTS_VIZ_PREFIX": "/class/"}) as server:
        tab = new_tab(server.url + "class/")
        tab.upload(large_file)
        tab.use_instance()
        tab.click("#step-phase", 10)
        tab.loses_its_server = True
        workers = psutil.Process(server.process.pid).children()
        assert len(workers) == 2
        for worker in workers:
            worker.kill()
        tab.click("#step-phase", 20)
        assert tab.text("#position") == "Iteration 8 of 10,000, phase 2" and not tab.text("#message")


def test_exports(explorer_at, server):
    tab = explorer_at(address(server, "small-ship", position=4 * 23))
    assert "beam-discarded" in tab.download("[data-picture='tree svg']").read_text("utf-8")
    for figure in ("tree", "solution", "timeline"):
        assert tab.download(f"[data-picture='{figure} png']").read_bytes().startswith(b"\x89PNG")
    graph = networkx.read_graphml(tab.download("[data-download=graphml]"))
    assert sum(node.isdigit() for node in graph) == int(tab.text("#count-nodes"))
    assert (
        json.loads(tab.download("[data-download=trace]").read_text("utf-8").splitlines()[-1])["beam_cut"]["width"] == 3
    )
    ends = [
        int(line.split(",")[-1])
        for line in tab.download("[data-download=solution]").read_text("utf-8").splitlines()[1:]
    ]
    assert (
        max(ends)
        == int(tab.text("#best"))
        == runpy.run_path(str(tab.download("[data-download=python]")))["search"].best.objective
    )


def test_share_copies_the_address(new_tab, server):
    tab = new_tab(address(server, "camping", position=9), permissions=["clipboard-read", "clipboard-write"])
    tab.click("#share")
    expect(tab["#message"]).to_contain_text("Link copied")
    assert tab.page.evaluate("navigator.clipboard.readText()") == tab.page.url


def test_offline_page_replays_and_keeps_names_as_text(new_tab, cli, tmp_path):
    rows = "".join(f'"{name}",{9 - index},{3 + index}\n' for index, name in enumerate(HOSTILE_NAMES))
    (tmp_path / "bag.csv").write_text(f"name,profit,weight\n{rows}capacity,10\n")
    assert cli("export", tmp_path / "bag.csv", "-o", tmp_path / "page.html")[0] == 0
    tab = new_tab((tmp_path / "page.html").as_uri(), offline=True)
    for selector in ("#step-iteration", "#step-phase", "#step-phase"):
        tab.page.click(selector)
    assert tab.text("#phase") == "Expansion" and HOSTILE_NAMES[0] in tab.text("#narration")
    tab.page.keyboard.press("End")
    assert "proven optimal" in tab.text("#narration") and tab["#tree .point"].count() and not tab["img"].count()
