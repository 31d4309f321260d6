import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.browsers import launch_for_tests, launch_profile_for_tests
from benchmarks.servers import Server

from .driver import Tab

expect.set_options(timeout=30_000)
_USUAL = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"}
# A test's page is closed before optimising its scripts has paid off.
_NO_OPTIMISING = "--js-flags=--no-turbofan --no-maglev --min-semi-space-size=64"
# These have the longest tests. They come first, so that no worker is left alone with one at the end.
_LONGEST = ("test_lessons.py", "test_keeping.py", "test_access.py", "test_compare_and_study.py", "test_firefox.py")


def pytest_collection_modifyitems(items):
    def turn(item):
        if item.path.parent != Path(__file__).parent:
            return 0
        return 1 if item.path.name in _LONGEST else 2

    items.sort(key=turn)


@pytest.fixture(scope="session")
def server():
    with Server(command=[sys.executable, "-m", "tests.web.browser.shared_server"]) as running:
        yield running
        assert "Traceback" not in running.output


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright):
    return launch_for_tests(playwright, _NO_OPTIMISING)


@pytest.fixture(scope="session")
def usual_profile(playwright, tmp_path_factory):
    """It keeps Plotly compiled from one test to the next, which saves two seconds a page."""
    return launch_profile_for_tests(playwright, tmp_path_factory.mktemp("profile"), _NO_OPTIMISING, **_USUAL)


@pytest.fixture(scope="session")
def spare_tabs():
    """Emptied tabs of the usual profile. A page opens in one of them in a third of the time that a new tab needs."""
    return []


@pytest.fixture
def new_tab(request, usual_profile, spare_tabs):
    """Tabs with equal options share a profile. None may log an error or ask another host for anything."""
    special_profiles = {}
    tabs = []
    origins = set()

    def blank_tab(options):
        if not options:
            return spare_tabs.pop() if spare_tabs else Tab(usual_profile.new_page())
        key = repr(options)
        if key not in special_profiles:
            special_profiles[key] = request.getfixturevalue("browser").new_context(**_USUAL | options)
        return Tab(special_profiles[key].new_page())

    def open_tab(address, viewport=_USUAL["viewport"], media=None, **options):
        tab = blank_tab(options)
        tabs.append(tab)
        tab.page.set_viewport_size(viewport)
        if media:
            tab.page.emulate_media(**media)
        origins.add("{}://{}".format(*urlsplit(address)))
        return tab.open(address)

    yield open_tab

    faults = [fault for tab in tabs for fault in tab.faults]
    for tab in reversed(tabs):
        if tab.page.context == usual_profile:
            tab.empty()
            spare_tabs.append(tab)
    for profile in special_profiles.values():
        profile.close()
    _clear_storage(usual_profile, origins - {"file://"})
    assert faults == []


def _clear_storage(profile, origins):
    tools = profile.new_cdp_session(profile.pages[0])
    for origin in origins:
        tools.send("Storage.clearDataForOrigin", {"origin": origin, "storageTypes": "local_storage,indexeddb"})
    tools.detach()


@pytest.fixture
def tab(new_tab, server):
    return new_tab(server.url)


@pytest.fixture(scope="session")
def standing_tab(usual_profile):
    return Tab(usual_profile.new_page())


@pytest.fixture
def explorer_at(standing_tab, server):
    """Goes to an address in a tab where Explore stays open from test to test, which is five times quicker than loading.

    It is for tests that change nothing but the view: no theme, no dialog, no Present, no script of the page.
    """

    def go(address, viewport=_USUAL["viewport"]):
        standing_tab.page.set_viewport_size(viewport)
        is_open = standing_tab.page.url.partition("#")[0] == server.url
        return standing_tab.go(address) if is_open else standing_tab.open(address)

    yield go

    faults = standing_tab.faults.copy()
    standing_tab.faults.clear()
    if standing_tab["[data-presenting], [data-dialog], .enlarged"].count():
        faults.append("The test left the shared tab presenting, in a dialog or with an enlarged figure.")
        standing_tab.page.goto("about:blank")
    assert faults == []
