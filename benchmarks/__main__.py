"""make bench: every table of docs/benchmarks.md that needs no browser."""

import argparse
import os
import platform
from pathlib import Path

from mcts_viz.registry.warmup import warm_up

from . import orders, own, quality, sets, speed, tree_share, variants

SECTIONS = (
    "references",
    "quality",
    "targets",
    "tree",
    "rivals",
    "switches",
    "variants",
    "policies",
    "orders",
    "knapsacks",
    "speed",
    "own",
    "match",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--data", type=Path, help=f"a folder with {', '.join(sets.NAMES)}")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--seconds", type=float, default=1.0)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.data and not all((arguments.data / name).is_dir() for name in sets.NAMES):
        parser.error(f"{arguments.data} must hold the folders {', '.join(sets.NAMES)}")

    warm_up()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    fresh = sets.generated()
    main_sets = sets.published(arguments.data) if arguments.data else fresh
    if "references" in arguments.only:
        quality.reference_values(main_sets | fresh)
        if arguments.data and (arguments.data / "formats").is_dir():
            quality.published_optima(arguments.data)
    if "quality" in arguments.only:
        quality.search_quality(main_sets | fresh, arguments.seconds, arguments.seeds)
    hard = sets.hard_knapsacks(arguments.data) if arguments.data and (arguments.data / "knapsack-hard").is_dir() else []
    harder = {"real ships": sets.real_ships()} | ({"knapsack-hard": [knapsack for knapsack, _ in hard]} if hard else {})
    if "targets" in arguments.only:
        tree_share.real_ships(harder["real ships"], arguments.seconds)
        if hard:
            tree_share.hard_knapsacks(hard, arguments.seconds, arguments.seeds)
    if "tree" in arguments.only:
        tree_share.shares(main_sets | harder, arguments.seconds)
    if "rivals" in arguments.only:
        from .rivals import equal_time

        equal_time(main_sets, arguments.seconds)
    if "switches" in arguments.only:
        every_third = {name: problems[::3] for name, problems in (main_sets | harder).items()}
        quality.switch_effects(every_third, arguments.seconds)
    if "variants" in arguments.only:
        variants.sixteen_variants()
    ships, exponential, _ = main_sets.values()
    if "policies" in arguments.only:
        variants.policies(ships, arguments.seconds)
    if "orders" in arguments.only:
        orders.against_branch_and_bound()
    if "knapsacks" in arguments.only:
        variants.knapsack_versions(dict(list(main_sets.items())[1:]), arguments.seconds)
        variants.what_the_beam_keeps(exponential)
    if "speed" in arguments.only:
        speed.throughput()
        speed.growth()
        speed.study()
    if "own" in arguments.only:
        own.speed()
    if "match" in arguments.only:
        own.match()


if __name__ == "__main__":
    main()
