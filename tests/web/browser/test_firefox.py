"""The main flow in a stock Firefox, which Playwright cannot drive."""

import socket

import pytest
from marionette_driver import By, Wait
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

from benchmarks.system_browsers import system_firefox


@pytest.fixture
def firefox(tmp_path):
    assert system_firefox(), "Install Firefox, or set FIREFOX to its program."
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    driver = Marionette(bin=system_firefox(), port=port, headless=True, gecko_log=str(tmp_path / "log"))
    driver.start_session()
    driver.set_window_rect(width=1366, height=850)
    driver.timeout.implicit = 30
    yield driver
    driver.cleanup()


def test_stepping_toggling_trying_and_an_instance_of_ones_own(firefox, server):
    def find(selector):
        return firefox.find_element(By.CSS_SELECTOR, selector)

    def expect(selector, text):
        Wait(firefox, timeout=30).until(lambda _: text in find(selector).get_property("textContent"), message=text)

    firefox.navigate(server.url)
    expect("#position", "Iteration 0")
    firefox.execute_script(
        "window.faults = []; onerror = onunhandledrejection = (one) => faults.push(String(one))", sandbox=None
    )
    for phase in ("Selection", "Expansion", "Simulation"):
        find("#step-phase").click()
        expect("#phase", phase)
    expect("#tree", "makespan 36")
    assert find("#solution .barlayer text").rect["width"] > 0
    find("#step-phase").send_keys(Keys.END)
    expect("#narration", "Ended after 50 iterations")
    find("#switch-pruning").click()
    expect("#narration", "is counted in")

    find("#try").click()
    expect("#own", "36")
    find("#ship .bay:nth-child(3)").click()
    expect("#ship .player", "of 36")
    bay, crane = find("#ship .bay:nth-child(3)"), find("#ship .crane[data-name='crane 1']")
    Wait(firefox).until(lambda _: bay.rect["x"] < crane.rect["x"] < bay.rect["x"] + bay.rect["width"])

    find("#open-instance").click()
    find("#instance-mode label:nth-child(2)").click()
    Wait(firefox, timeout=30).until(lambda _: find("#paste").is_displayed())
    find("#paste").send_keys("profit,weight\n5,4\n6,5\ncapacity: 5")
    expect("#preview", "2 items, capacity 5")
    find("#use-instance").click()
    expect("#bag", "weight 4")
    assert firefox.execute_script("return window.faults", sandbox=None) == []
