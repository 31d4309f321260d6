"""The paper's own experiments, repeated: its 16 variants, its five knapsack versions and its selection policies."""

from collections.abc import Iterator
from statistics import fmean
from typing import Any

from mcts_viz import Search, generate
from mcts_viz.problems.knapsack.kernel import ROOM
from mcts_viz.search.engine.switches import PAPER_SWITCHES
from mcts_viz.studies.executors import run_locally
from mcts_viz.studies.plan import PAPER_VARIANTS, Plan, Variant, make_variants, named
from mcts_viz.studies.statistics import Analysis
from mcts_viz.views.study.summary import conclusion, effect_in_words, gap_text, p_text

from .quality import Sets, solved
from .tables import mean, show

# The sizes of the paper's first set, which is not public.
SHIPS = ((16, 4), (18, 4), (20, 4), (21, 5), (23, 5), (25, 5), (50, 6), (50, 8), (100, 6), (100, 8))
SEEDS, ITERATIONS = 5, 30_000
# The paper's knapsack versions 1 to 5, by our numbers.
KNAPSACK_VERSIONS = ("1", "2", "4", "8", "16")
POLICIES = ("rank", "average", "ocba", "ucb1")


def _on_short_ships(variants: list[Variant]) -> Analysis:
    ships = [generate("ship", bays, cranes=cranes, seed=seed) for seed, (bays, cranes) in enumerate(SHIPS)]
    plan = Plan(named(ships), variants, SEEDS)
    return Analysis(plan, list(run_locally(plan, plan.tasks())))


def sixteen_variants() -> None:
    analysis = _on_short_ships(make_variants(["all", "classic"], iterations=[ITERATIONS]))
    rows = (
        [
            row.variant.name,
            *("✓" if getattr(row.variant.settings, switch) else "–" for switch in PAPER_SWITCHES),
            row.infeasible,
            gap_text(row.gap),
            f"{row.test.wins}–{row.test.ties}–{row.test.losses}" if row.test else "",
            p_text(row.test),
        ]
        for row in analysis.rows
    )
    headings = ["variant", *PAPER_SWITCHES, "no solution", "gap %", "variant 1 wins–ties–loses", "p"]
    show(f"The 16 variants: {len(SHIPS)} ships × {SEEDS} seeds, {ITERATIONS:,} iterations", headings, rows)
    effects = (f"- {effect.switch}: {effect_in_words(effect)}" for effect in analysis.effects)
    print("", conclusion(analysis), *effects, sep="\n")


def policies(long_ships: list[Any], seconds: float) -> None:
    short = _on_short_ships(make_variants(["paper", "tuned"], iterations=[ITERATIONS], policy=POLICIES))
    gaps = {row.variant.name: gap_text(row.gap) for row in short.rows}
    rows = (
        [
            policy,
            gaps[f"paper {policy}"],
            mean([solved(ship, "paper", seconds=seconds, policy=policy).objective for ship in long_ships]),
            gaps[f"tuned {policy}"],
        ]
        for policy in POLICIES
    )
    headings = ["policy", "short ships, gap %", f"long ships, {seconds:g} s", "short ships under tuned, gap %"]
    show("Selection policies under the paper preset", headings, rows)


def knapsack_versions(sets: Sets, seconds: float) -> None:
    def rows() -> Iterator[list[str]]:
        for version, variant in enumerate(KNAPSACK_VERSIONS, 1):
            switches = PAPER_VARIANTS[variant]
            changes = [{}, {"lowest_beam": True}] if switches["beam"] else [{}]
            if not switches["heuristic"]:
                changes.append({"forgiving": True})
            for change in changes:
                runs = (
                    [solved(problem, "paper", seconds=seconds, **switches, **change).objective for problem in problems]
                    for problems in sets.values()
                )
                yield [" + ".join([str(version), *change]), *map(mean, runs)]

    show(f"The paper's knapsack versions, {seconds:g} s, one seed (mean profit)", ["version", *sets], rows())


def what_the_beam_keeps(knapsacks: list[Any]) -> None:
    def watch(knapsack: Any, lowest: bool) -> tuple[float, ...]:
        search = Search(knapsack, "paper", iterations=10_000, lowest_beam=lowest)
        results, rooms = set(), []
        for snapshot in search:
            results.add(snapshot.rollout and snapshot.rollout.objective)
            if snapshot.beam_cut:
                tree = search._tree()
                kept = (tree.address(tree.node(ranked.node)) for ranked in snapshot.beam_cut.ranked if ranked.kept)
                rooms += [knapsack.state_after(values)[ROOM] / knapsack.capacity for values in kept]
        return float(search.result.objective or 0), len(results), 100 * fmean(rooms)

    def row(lowest: bool) -> list[str]:
        columns = zip(*(watch(knapsack, lowest) for knapsack in knapsacks), strict=True)
        return ["lowest" if lowest else "highest", *(f"{fmean(column):,.0f}" for column in columns)]

    headings = ["the beam keeps", "mean profit", "different rollout results", "room in the nodes kept, %"]
    show("The two beams on exponential knapsacks, 10,000 iterations", headings, map(row, (False, True)))
