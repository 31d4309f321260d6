"""A browser tab, used as a person would use it."""

from contextlib import contextmanager
from pathlib import Path

from mcts_viz.formats.catalogue import entry
from mcts_viz.formats.documents import links

_PLACE_OF = """([id, wanted]) => {
  const plot = document.querySelector(`#${id} .plot`);
  const box = plot.getBoundingClientRect(), scale = box.width / plot.layout.width, { xaxis, yaxis } = plot._fullLayout;
  for (const trace of plot.data) {
    const fits = (data) => Object.entries(wanted).every(([key, value]) => data[key] === value);
    const index = (trace.customdata ?? []).findIndex(fits);
    if (index < 0) continue;
    const x = xaxis._offset + xaxis.l2p(trace.x[index]), y = yaxis._offset + yaxis.l2p(trace.y[index]);
    return [box.left + x * scale, box.top + y * scale];
  }
}"""
# Plotly looks up what is under the pointer only every 50 ms, and a click goes to what it found last.
_IS_POINTED_AT = """([id, wanted]) => {
  const data = document.querySelector(`#${id} .plot.clickable`)?._hoverdata?.[0].customdata;
  return data && Object.entries(wanted).every(([key, value]) => data[key] === value);
}"""
_CLOSED_MENU = "([one]) => one && !one.matches('summary') && one.closest('details.menu:not([open])')?.id"
# All else that a test may change on Explore without leaving the page is in the link.
_TIDY_AND_GO = """(url) => {
  for (const menu of document.querySelectorAll("details[open]")) menu.open = false;
  for (const one of document.querySelectorAll("*")) if (one.scrollTop || one.scrollLeft) one.scrollTo(0, 0);
  document.activeElement.blur();
  history.replaceState(null, "", url);
  dispatchEvent(new HashChangeEvent("hashchange"));
}"""


def address(server, instance, page="", settings=None, **view):
    made = links.View(
        instance=links.InstanceRef(builtin=instance), settings=entry(instance).settings.replace(**settings or {})
    )
    return f"{server.url}{page}#{links.encode(made.replace(**view))}"


class Tab:
    def __init__(self, page):
        self.page, self.faults = page, []
        self.loses_its_server = False
        page.on("console", self._check_message)
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("dialog", lambda dialog: (self.faults.append(f"A script ran: {dialog.message}"), dialog.dismiss()))
        page.on("request", self._check_host)

    def _check_host(self, request):
        if not request.url.startswith(("http://127.0.0.1:", "blob:", "data:", "file:")):
            self.faults.append(f"Request to {request.url}")

    def _check_message(self, message):
        is_lost_connection = "net::ERR_" in message.text or "did not respond" in message.text
        # A frame that is fetched ahead may find that the test has already stopped its own server.
        is_expected = self.loses_its_server or message.location["url"].endswith("_api/frame")
        if message.type == "error" and not (is_lost_connection and is_expected):
            self.faults.append(message.text)

    def open(self, url):
        if self.page.url != "about:blank":
            self.page.goto("about:blank")
        self.page.goto(url)
        return self if url.startswith("file:") or "/study" in url else self.settle()

    def go(self, url):
        """To another link of the page that is open, without loading that again."""
        self.page.mouse.move(0, 0)
        self.page.evaluate(_TIDY_AND_GO, url)
        return self.settle()

    def link(self):
        """The address may lag behind it, since the page writes a burst of steps only when that ends."""
        return self.page.evaluate("import('/assets/js/client.js').then(client => client.link)")

    def empty(self):
        """Leave nothing of this test for the next one that uses the tab."""
        self.page.unroute_all(behavior="ignoreErrors")
        self.page.evaluate("location.protocol === 'about:' || sessionStorage.clear()")
        self.page.goto("about:blank")
        self.page.mouse.move(0, 0)
        self.page.emulate_media(color_scheme="light", reduced_motion="reduce")
        tools = self.page.context.new_cdp_session(self.page)
        tools.send("Page.resetNavigationHistory")
        tools.detach()
        self.faults.clear()
        self.loses_its_server = False

    def settle(self):
        self["#page[data-busy=false]"].wait_for(state="attached")
        return self

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def text(self, selector):
        return " ".join(self[selector].inner_text().split())

    @contextmanager
    def reaching(self, selector):
        """A control in a closed menu is used by opening the menu, and closing it again."""
        menu = self[selector].evaluate_all(_CLOSED_MENU)
        if menu:
            self.page.click(f"#{menu} > summary")
        yield
        if menu and self[f"#{menu}[open]"].count():
            self.page.click(f"#{menu} > summary")

    def click(self, selector, times=1):
        for _ in range(times):
            with self.reaching(selector):
                self.page.click(selector)
            self.settle()

    def press(self, key):
        self.page.keyboard.press(key)
        self.settle()

    def enter(self, selector, value):
        with self.reaching(selector):
            self.page.fill(selector, str(value))
            self.page.press(selector, "Enter")
        self.settle()

    def choose(self, selector, value):
        with self.reaching(selector):
            self.page.select_option(selector, value)
        self.settle()

    def point_at_mark(self, figure="tree", **wanted):
        x, y = self.page.evaluate(_PLACE_OF, [figure, wanted])
        self.page.mouse.move(x - 1, y)
        self.page.mouse.move(x, y)
        self.page.wait_for_function(_IS_POINTED_AT, arg=[figure, wanted])
        return x, y

    def click_mark(self, figure="tree", **wanted):
        x, y = self.point_at_mark(figure, **wanted)
        with self.page.expect_response(
            lambda response: wanted.get("do", "square") in (response.request.post_data or "")
        ):
            self.page.mouse.click(x, y)
        self.settle()
        self.page.mouse.move(0, 0)

    def traces(self, figure="tree"):
        return self.page.eval_on_selector(f"#{figure} .plot", "plot => JSON.parse(JSON.stringify(plot.data))")

    def marks(self, kind, figure="tree"):
        return next(trace for trace in self.traces(figure) if trace.get("name") == kind)

    def picture(self):
        return [self.traces("tree"), self.traces("solution"), *map(self.text, ("#position", "#narration", "#details"))]

    def rows(self, table):
        script = "rows => rows.map(row => [...row.cells].map(cell => cell.innerText.trim()))"
        return self.page.eval_on_selector_all(f"{table} tbody tr", script)

    def download(self, selector, menu="#export-menu summary"):
        if menu:
            self.page.click(menu)
        with self.page.expect_download() as started:
            self.page.click(selector)
        return Path(started.value.path())

    def paste(self, text):
        self.page.click("#open-instance")
        self.page.click("#instance-mode >> text=Paste")
        self.page.fill("#paste", text)

    def upload(self, path):
        self.page.click("#open-instance")
        self.page.set_input_files("#upload input", path)

    def pick(self, dropdown, option):
        dropdown.click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def use_instance(self):
        self.page.click("#use-instance")
        self.page.wait_for_selector("#instance-dialog", state="hidden")
        self.settle()
