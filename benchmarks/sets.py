"""The instance sets: the paper's from a data folder, and fresh ones of the same kinds."""

import csv
import warnings
from pathlib import Path
from typing import Any

from mcts_viz import generate, load

NAMES = ("crane-b", "knapsack-exp", "knapsack-spanner")


def published(data: Path) -> dict[str, list[Any]]:
    # These files follow the convention that each note would recall: profit before weight.
    with warnings.catch_warnings(action="ignore"):
        return {name: [load(path) for path in sorted((data / name).iterdir())] for name in NAMES}


def hard_knapsacks(data: Path) -> list[tuple[Any, int]]:
    """Each with its published optimum."""
    with (data / "knapsack-hard.csv").open() as table, warnings.catch_warnings(action="ignore"):
        return [(load(data / "knapsack-hard" / row["file"]), int(row["optimum"])) for row in csv.DictReader(table)]


def real_ships(seeds: range = range(11, 14)) -> list[Any]:
    """Of the sizes that ports have."""
    return [
        generate("ship", bays, cranes=cranes, seed=100 * seed + bays)
        for bays in range(16, 26)
        for cranes in (4, 5)
        for seed in seeds
    ]


def generated() -> dict[str, list[Any]]:
    return {
        "generated ships": [
            generate("ship", bays, cranes=cranes, seed=bays + cranes)
            for bays in (200, 300, 3000)
            for cranes in (4, 8, 10)
        ],
        "generated exponential": [generate("exponential", items, seed=items) for items in range(100, 701, 100)],
        "generated spanner": [
            generate("spanner", items, fill=fill, seed=items + int(100 * fill))
            for items in (50, 2000, 50_000)
            for fill in (0.25, 0.5, 0.75)
        ],
    }
