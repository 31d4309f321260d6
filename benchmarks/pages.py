"""Click to paint, in Chromium at 1366×768."""

import argparse
import random
import sys
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import Page, sync_playwright

from mcts_viz import Settings
from mcts_viz.formats.documents.links import InstanceRef, View, encode

from .browsers import launch
from .servers import Server
from .tables import show

_CLICKS = 40
# From the action, until the page says it is done and the frame after that has been drawn.
_MEASURE = """async (iteration) => {
  const position = document.getElementById("position"), before = position.textContent, started = performance.now();
  if (iteration === null) document.getElementById("step-phase").click();
  else {
    const field = Object.assign(document.getElementById("jump"), { value: iteration });
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }
  const drawn = () => [...document.querySelectorAll(".dash-graph .js-plotly-plot")]
    .every((plot) => String(plot.layout.meta) === position.textContent);
  while (position.textContent === before || !drawn()) {
    if (performance.now() - started > 10000) throw new Error(`Stuck at ${before}`);
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - started;
}"""


def _times(page: Page, targets: list[Any], pause: int = 80) -> list[float]:
    page.wait_for_timeout(1500)
    times = []
    for target in targets:
        times.append(float(page.evaluate(_MEASURE, target)))
        page.wait_for_timeout(pause)
    return times


def _steps(page: Page) -> float:
    return median(_times(page, [None] * _CLICKS))


def _open(page: Page, address: str) -> None:
    page.goto("about:blank")
    page.goto(address)
    page.wait_for_selector("#page[data-busy=false]")


def _over_a_network(page: Page, address: str) -> tuple[float, float, float]:
    """Megabytes of a first load, and a step at two clicks a second, on loopback and with 150 ms of latency."""
    network, received = page.context.new_cdp_session(page), []
    network.on("Network.loadingFinished", lambda event: received.append(event["encodedDataLength"]))
    network.send("Network.enable")
    network.send("Network.clearBrowserCache")
    _open(page, address)
    page.wait_for_timeout(1500)
    megabytes, steps = sum(received) / 1e6, []
    for latency in (150, 0):
        _open(page, address)
        conditions = {"offline": False, "latency": latency, "downloadThroughput": -1, "uploadThroughput": -1}
        network.send("Network.emulateNetworkConditions", conditions)
        steps.append(median(_times(page, [None] * _CLICKS, pause=450)))
    network.detach()
    return megabytes, steps[1], steps[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="also step the largest files in this folder")
    data = parser.parse_args().data
    # Without pruning and the beam, the run lasts its whole budget and every iteration adds a node.
    settings = Settings(iterations=110_000, pruning=False, beam=False, seed=1)
    long_run = View(instance=InstanceRef(builtin="container-ship"), settings=settings)

    with (
        Server() as ours,
        Server(command=[sys.executable, "-m", "benchmarks.bare_dash"]) as bare,
        sync_playwright() as playwright,
    ):
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.goto(bare.url)
        page.wait_for_selector("#graph-2 .point")
        yardstick = _steps(page)
        _open(page, ours.url)
        small = _steps(page)
        megabytes, near, far = _over_a_network(page, ours.url)
        _open(page, f"{ours.url}#{encode(long_run.replace(position=4 * 105_000))}")
        nodes, large = page.inner_text("#count-nodes"), _steps(page)
        jumps = _times(page, random.Random(0).sample(range(100_000), _CLICKS))
        rows = [
            ["bare Dash callback, three figures", yardstick, "", ""],
            ["step, opening instance", small, f"{small / yardstick:.2f}× bare Dash", "0.75×"],
            ["step at two clicks a second", near, "", ""],
            ["the same over a 150 ms network", far, f"{far / near:.2f}× loopback", "1.2×"],
            [f"step, tree of {nodes} nodes", large, f"{large / small:.2f}× a step", "2×"],
            ["jump within that run, median", median(jumps), f"{median(jumps) / small:.2f}× a step", "5×"],
            [f"jump, slowest of {_CLICKS}", max(jumps), f"{max(jumps) / small:.2f}× a step", "5×"],
        ]
        for folder in ("crane-b", "knapsack-spanner") if data else ():
            _open(page, ours.url)
            page.click("#open-instance")
            page.set_input_files("#upload input", max((data / folder).iterdir(), key=lambda path: path.stat().st_size))
            if folder == "knapsack-spanner":  # its files do not say which column is which, so the page asks
                page.get_by_text("Profit, then weight").click()
            page.click("#use-instance")
            page.wait_for_selector("#instance option[value=own]", state="attached")
            send = "async action => (await import('/assets/js/client.js')).send(action)"
            page.evaluate(send, {"do": "setting", "name": "spacing_aware", "value": True})
            page.uncheck("#switch-pruning")
            step = _steps(page)
            rows.append([f"step, largest file of {folder}", step, f"{step / small:.2f}× a step", ""])
    show(
        "Click to paint",
        ["action", "ms", "ratio", "limit"],
        ([name, f"{time:.0f}", *rest] for name, time, *rest in rows),
    )
    print(f"\nA first load takes {megabytes:.2f} MB on the wire; the limit is 2.5 MB.")


if __name__ == "__main__":
    main()
