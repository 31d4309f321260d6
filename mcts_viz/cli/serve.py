"""mcts-viz serve"""

from ..registry.warmup import begin_warming
from ..web import server
from . import browser
from .front import ctrl_c
from .front.commands import Serve
from .shared import load_served

# To listen on one of these means on every address. A browser cannot go there, and needs this machine's own.
_OWN_ADDRESS_FOR = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def serve(flags: Serve) -> None:
    listener = server.listen(flags.host, flags.port)
    problems, formulas = load_served(flags.problem, flags.files, flags.policy)
    begin_warming(problems)
    # Dash is slow to import, and a busy port or a faulty class should be reported before that.
    with ctrl_c.postponed():
        from ..web.app import create_app

    app = create_app(prefix=flags.prefix, problems=problems, formulas=formulas, lessons=flags.lessons)
    port = listener.getsockname()[1]
    path = app.config.url_base_pathname

    def announce() -> None:
        print(f"mcts-viz is running at {_address(flags.host, port, path)} (Ctrl-C stops it)", flush=True)
        if not flags.no_browser and browser.is_at_hand():
            host = _OWN_ADDRESS_FOR.get(flags.host, flags.host)
            browser.show(_address(host, port, path))

    server.serve(app.server, listener, announce)


def _address(host: str, port: int, path: str) -> str:
    is_ipv6 = ":" in host
    if is_ipv6:
        host = f"[{host}]"
    return f"http://{host}:{port}{path}"
