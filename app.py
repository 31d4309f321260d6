"""`python app.py` starts the explorer. WSGI servers take `app:server`."""

import sys

if __name__ == "__main__":
    from mcts_viz.cli import main

    main(["serve", *sys.argv[1:]])
else:
    from mcts_viz.web.server import from_environment

    server = from_environment()
