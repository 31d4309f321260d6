"""The paper's 16 variants on generated ships of the sizes in its first set."""

from mcts_viz import generate
from mcts_viz.search.settings import PAPER_SWITCHES
from mcts_viz.study.executors import run_locally
from mcts_viz.study.plan import Plan, make_variants, named
from mcts_viz.study.statistics import Analysis
from mcts_viz.views.study import conclusion, effect_in_words, gap_text, p_text

from .tables import show

SHIPS = ((16, 4), (18, 4), (20, 4), (21, 5), (23, 5), (25, 5), (50, 8), (50, 10), (100, 8), (100, 10))
SEEDS, ITERATIONS = 10, 20_000


def sixteen_variants() -> None:
    ships = [generate("ship", bays, cranes=cranes, seed=seed) for seed, (bays, cranes) in enumerate(SHIPS)]
    plan = Plan(named(ships), make_variants(["all"], iterations=[ITERATIONS]), SEEDS)
    analysis = Analysis(plan, list(run_locally(plan, plan.tasks())))

    def feasible_gap(variant: str) -> float | None:
        gaps = [gap for gap in analysis.gaps[variant].values() if gap < float("inf")]
        return sum(gaps) / len(gaps) if gaps else None

    rows = (
        [
            row.variant.name,
            *("✓" if getattr(row.variant.settings, switch) else "–" for switch in PAPER_SWITCHES),
            row.infeasible,
            gap_text(feasible_gap(row.variant.name)),
            f"{row.test.wins}–{row.test.ties}–{row.test.losses}" if row.test else "",
            p_text(row.test),
        ]
        for row in analysis.rows
    )
    headings = [
        "variant",
        "heuristic",
        "beam",
        "reduction",
        "pruning",
        "no solution",
        "gap % of the rest",
        "1 is better–tied–worse",
        "p",
    ]
    show(f"The 16 variants: {len(ships)} ships × {SEEDS} seeds, {ITERATIONS:,} iterations", headings, rows)
    print(
        "",
        conclusion(analysis),
        *(f"- {effect.switch}: {effect_in_words(effect)}" for effect in analysis.effects),
        sep="\n",
    )
