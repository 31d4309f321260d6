"""mcts-viz serve"""

from typing import Annotated

from typer import Option

from ..registry.warmup import begin_warming
from .options import DataFiles, LessonsFolder, OwnFormulas, OwnProblems
from .shared import load_served


def serve(
    files: DataFiles = None,
    host: Annotated[str, Option(help="The address to listen on. 0.0.0.0 lets other machines in.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free one.")] = 8050,
    prefix: Annotated[str, Option(metavar="PATH", help="The path to serve under, such as /mcts/.")] = "/",
    problem: OwnProblems = None,
    policy: OwnFormulas = None,
    lessons: LessonsFolder = None,
) -> None:
    """Open the explorer in a browser."""
    from ..web import server

    listener = server.listen(host, port)
    problems, formulas = load_served(problem or [], files or [], policy or [])
    begin_warming(problems)
    from ..web.app import create_app

    app = create_app(prefix=prefix, problems=problems, formulas=formulas, lessons=lessons)
    address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}{app.config.url_base_pathname}"
    server.serve(app.server, listener, lambda: print(f"mcts-viz is running at {address} (Ctrl-C stops it)", flush=True))
