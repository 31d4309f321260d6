"""The mcts-viz command. `front/` reads the command line, and the modules beside it do the commands' work."""

import sys
from collections.abc import Sequence

from .front import ctrl_c
from .hash_seed import restart_with_fixed_hashes


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command that these arguments name, by default the program's own, and exit with its status."""
    try:
        # A restart throws away all that has been imported, so it comes first.
        restart_with_fixed_hashes(sys.argv[1:] if arguments is None else arguments)
        with ctrl_c.postponed():
            from .front import program
        with ctrl_c.insisting():
            program.run(arguments)
    except KeyboardInterrupt:
        raise SystemExit(ctrl_c.INTERRUPTED) from None
