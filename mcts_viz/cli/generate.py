"""mcts-viz generate"""

from ..formats.documents.instances import to_csv, to_json
from ..registry import generators
from . import shared
from .front.commands import Generate
from .front.streams import print_json, say


def generate(flags: Generate) -> None:
    problem = generators.generate(
        flags.kind, flags.size, seed=flags.seed, cranes=flags.cranes, fill=flags.fill, largest=flags.largest
    )
    if flags.out is None:
        print_json(to_json(problem))
        return
    is_csv = flags.out.suffix.lower() == ".csv"
    content = to_csv(problem) if is_csv else to_json(problem)
    shared.write_file(flags.out, content)
    say(f"Wrote {flags.out}: {problem.size_label()}.")
