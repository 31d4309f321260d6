"""The app, for the tests that share one server. It spares the browser 30 questions a page about unchanged files."""

import flask

from mcts_viz.web.app import create_app
from mcts_viz.web.server import listen, serve

_HOUR = 3600


def _let_files_be_kept(response):
    if flask.request.path.endswith((".js", ".css", ".svg")):
        response.headers["Cache-Control"] = f"max-age={_HOUR}"
    return response


if __name__ == "__main__":
    listener = listen("127.0.0.1", 0)
    server = create_app().server
    server.after_request(_let_files_be_kept)
    serve(server, listener, lambda: print(f"http://127.0.0.1:{listener.getsockname()[1]}/", flush=True))
