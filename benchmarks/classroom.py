"""Forty students step different runs once a second on one server, on loopback, while a study runs in a page."""

import http.client
import json
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import psutil

from mcts_viz.formats.catalogue import catalogue
from mcts_viz.formats.links import InstanceRef, View, decode, encode

from .servers import Server
from .tables import show

STUDENTS, SECONDS = 40, 40
_INSTANCES = (
    "small-ship",
    "camping",
    "feeder",
    "container-ship",
    "mixed-cargo",
    "correlated",
    "tic-tac-toe",
    "coaster",
)
_STUDY = {
    "instances": ["container-ship"],
    "variants": ["all"],
    "policies": ["rank"],
    "widths": "10",
    "budgets": "20000",
    "seeds": "300",
    "baselines": [],
}


def _post(connection: http.client.HTTPConnection, path: str, body: Any) -> Any:
    connection.request("POST", path, json.dumps(body), {"Content-Type": "application/json"})
    response = connection.getresponse()
    if response.status != 200:
        raise AssertionError(f"The server answered {response.status}.")
    return json.load(response)


def _student(port: int, number: int, steps: int, pace: float) -> list[float]:
    """Each step's time. Fails if a reply holds a message, or a view other than this student's next."""
    entry = catalogue()[_INSTANCES[number % len(_INSTANCES)]]
    view = View(
        instance=InstanceRef(builtin=entry.name),
        settings=entry.settings.replace(seed=number, pruning=False),
        position=40,
    )
    connection, times = http.client.HTTPConnection("127.0.0.1", port), []
    have: dict[str, int] = {}
    begin = time.monotonic() + pace * random.Random(number).random()
    for step in range(steps + 1):
        time.sleep(max(0.0, begin + pace * step - time.monotonic()))
        started = time.perf_counter()
        reply = _post(connection, "/_api/frame", {"link": encode(view), "actions": [{"do": "phase"}], "have": have})
        times.append(time.perf_counter() - started)
        view = view.replace(position=view.position + 1)
        if (
            "message" in reply
            or decode(reply["link"]) != view
            or f"phase {step % 4 + 1}" not in reply["parts"]["position"]["text"]
        ):
            raise AssertionError(f"Student {number} got a wrong reply.")
        have |= {element: part["checksum"] for element, part in reply["parts"].items()}
    return times[1:]


def _study(port: int, stop: threading.Event) -> int:
    """Asks for slices as the Study page does; returns the runs done."""
    connection, done = http.client.HTTPConnection("127.0.0.1", port), 0
    while not stop.is_set():
        request = {"job": 1, "form": _STUDY, "done": done % 4_000, "attempt": 0}
        call = {
            "output": "study-reply.data",
            "outputs": {"id": "study-reply", "property": "data"},
            "inputs": [{"id": "study-request", "property": "data", "value": request}],
            "changedPropIds": ["study-request.data"],
        }
        done += _post(connection, "/_dash-update-component", call)["response"]["study-reply"]["data"]["count"]
    return done


def main() -> None:
    with Server() as server, ThreadPoolExecutor(STUDENTS + 1) as pool:
        memory = psutil.Process(server.process.pid).memory_info
        idle = [time for number in range(len(_INSTANCES)) for time in _student(server.port, number, SECONDS, 0.03)]
        before, stop = memory().rss, threading.Event()
        study = pool.submit(_study, server.port, stop)
        try:
            students = [pool.submit(_student, server.port, 100 + number, SECONDS, 1.0) for number in range(STUDENTS)]
            loaded = [time for student in students for time in student.result()]
        finally:
            stop.set()
        runs, after = study.result(), memory().rss

    typical, slow = np.percentile(idle, [50, 95])
    rows = [
        [name, len(times), *(f"{1000 * time:.1f}" for time in np.percentile(times, [50, 95])), f"{rss >> 20}"]
        for name, times, rss in (("idle", idle, before), (f"{STUDENTS} students and a study", loaded, after))
    ]
    show("A classroom", ["load", "steps", "median, ms", "95th percentile, ms", "server memory, MB"], rows)
    ratios = np.percentile(loaded, 95) / np.array([typical, slow])
    print(f"\nThe 95th percentile is {ratios[0]:.1f}× the idle median and {ratios[1]:.1f}× the idle 95th percentile.")
    print(f"No errors and no crossed state. The study did {runs:,} runs meanwhile.")


if __name__ == "__main__":
    main()
