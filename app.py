"""`python app.py` starts the explorer. WSGI servers take `app:server`."""

import sys

if __name__ == "__main__":
    from mcts_viz.cli import main

    flags = sys.argv[1:]
    if flags == ["--version"]:  # the program's own flag, which `serve` does not take
        main(flags)
    else:
        main(["serve", *flags])
else:
    from mcts_viz.web.server import from_environment

    server = from_environment()
