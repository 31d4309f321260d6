"""mcts-viz generate"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..formats.documents.instances import to_csv, to_json
from ..registry import generators
from . import shared


def generate(
    kind: Annotated[str, Argument(metavar="KIND", help=f"{', '.join(generators.generators())}.", show_default=False)],
    size: Annotated[int, Option("--size", "--bays", "--items", "-n", metavar="N", help="Bays or items.")] = 23,
    cranes: Annotated[int, Option(metavar="M", help="For a ship.")] = 4,
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same instance.")] = 0,
    fill: Annotated[float, Option(metavar="SHARE", help="The capacity, as a share of the total weight.")] = 0.5,
    largest: Annotated[
        int | None, Option(metavar="N", help="The longest time (300) or heaviest weight (1000).")
    ] = None,
    out: Annotated[
        Path | None,
        Option("--out", "--output", "-o", metavar="FILE", help="A .csv or .json file; else JSON is printed."),
    ] = None,
) -> None:
    """Make a random instance."""
    problem = generators.generate(kind, size, seed=seed, cranes=cranes, fill=fill, largest=largest)
    if out is None:
        shared.print_json(to_json(problem))
    else:
        shared.write_file(out, to_csv(problem) if out.suffix.lower() == ".csv" else to_json(problem))
        shared.say(f"Wrote {out}: {problem.size_label()}.")
