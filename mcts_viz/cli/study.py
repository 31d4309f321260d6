"""mcts-viz study"""

from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Annotated

from rich.console import Console
from rich.table import Table
from rich.text import Text
from typer import Exit, Option

from ..errors import InputError
from ..formats.reading.report import Hints
from ..quantities import listed
from ..registry.baselines import EXACT_SECONDS, all_methods
from ..registry.warmup import warm_up
from ..rounding import rounded
from ..search.engine.policies import OPTIMISATION_POLICIES
from ..search.settings import current_presets
from ..studies.executors import run_locally, run_on_cluster
from ..studies.folder import open_folder, stored_presets
from ..studies.plan import Plan, listed_numbers, make_variants, named
from ..studies.statistics import Analysis
from ..views.study import summary
from ..web.standalone import study_report
from . import shared
from .options import Files, policy_named, reading_flags, with_flags


@with_flags(hints=reading_flags)
def study(
    hints: Hints,
    out: Annotated[Path, Option(metavar="DIR", help="Gets runs.csv, study.json and report.html. Run again to resume.")],
    files: Files = None,
    variants: Annotated[
        str, Option(metavar="LIST", help="all (the paper's 16), extras, numbers, presets, or such as paper+restarts.")
    ] = "all",
    seeds: Annotated[int, Option(metavar="K", help="Seeds 0 to K-1 for each variant and instance.")] = 10,
    iterations: Annotated[str | None, Option(metavar="LIST", help="One budget or several; 2000 by default.")] = None,
    seconds: Annotated[str | None, Option(metavar="LIST", help="Budgets in seconds, instead.")] = None,
    beam_widths: Annotated[
        str, Option("--beam-widths", "--beam-width", metavar="LIST", help="Such as 1,10,100.")
    ] = "10",
    policies: Annotated[
        str,
        Option(
            "--policies",
            "--policy",
            metavar="LIST",
            help=f"Of {listed(OPTIMISATION_POLICIES, 99)}, and file.py:function; else each variant's own.",
        ),
    ] = "",
    baselines: Annotated[str, Option(metavar="LIST", help=f"Of {listed(list(all_methods()), 99)}.")] = "",
    exact_seconds: Annotated[
        float, Option(metavar="T", min=0.001, help="The exact baseline's time limit. More repeats its unproven runs.")
    ] = EXACT_SECONDS,
    workers: Annotated[int | None, Option(metavar="N", min=1, help="Runs at a time; by default, one per core.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None,
) -> None:
    """Compare variants over instances and seeds. The first variant is tested against the others."""
    if iterations and seconds:
        raise InputError("Give budgets in --iterations or in --seconds, not both.")
    make = partial(
        make_variants,
        _words(variants),
        _words(baselines),
        beam_width=listed_numbers(beam_widths, "beam widths", int),
        policy=[policy_named(name) for name in _policies(policies)],
        iterations=[] if seconds else listed_numbers(iterations or "2000", "budgets", int),
        seconds=listed_numbers(seconds or "", "budgets", float),
    )
    chosen = make(stored_presets(out))
    if changed := [old.name for old, new in zip(chosen, make(current_presets()), strict=False) if old != new]:
        shared.say(
            f"Note: {out} was begun by an earlier mcts-viz, and its variants keep the meanings that they had then "
            f"(see study.json). In a new folder, these would run otherwise: {listed(changed)}."
        )
    problems = shared.load_problems(files, hints)
    plan = Plan(named(problems), chosen, seeds, exact_seconds)

    with open_folder(out, plan, shared.say) as folder:
        finished = folder.finished()
        tasks = [task for task in plan.tasks() if task.key not in finished]
        if finished:
            shared.say(f"Resuming: {len(plan) - len(tasks):,} of {len(plan):,} runs are done.")
        if tasks and not scheduler:
            warm_up(problems)
        runs = run_on_cluster(plan, tasks, scheduler, shared.say) if scheduler else run_locally(plan, tasks, workers)
        try:
            with shared.progress_bar() as progress, closing(runs):
                bar = progress.add_task("Runs", total=len(plan), completed=len(plan) - len(tasks))
                for run in runs:
                    folder.add(run)
                    progress.advance(bar)
        except KeyboardInterrupt:
            shared.say(f"Stopped with {len(folder.runs):,} runs in {out / 'runs.csv'}. Run the same command to resume.")
            raise Exit(shared.INTERRUPTED) from None

    analysis = Analysis(plan, folder.runs)
    shared.write_file(out / "report.html", study_report(analysis))
    Console().print(_table(analysis))
    print(*summary.notes(analysis))
    print(summary.conclusion(analysis))
    shared.say(f"Wrote {out / 'runs.csv'} and {out / 'report.html'}.")


def _words(given: str) -> list[str]:
    return given.replace(",", " ").split()


def _policies(given: str) -> list[str]:
    """A file's path may have spaces in it."""
    return [name for part in given.split(",") for name in ([part.strip()] if ":" in part else part.split())]


def _table(analysis: Analysis) -> Table:
    table = Table(box=None)
    for heading in ("variant", "runs", "no solution", "mean", "gap %", "shared gap %", "ms", "p"):
        table.add_column(heading, justify="left" if heading == "variant" else "right", overflow="fold")
    for row in analysis.rows:
        numbers = (
            rounded(row.mean) if analysis.has_one_objective else "–",
            *map(summary.gap_text, (row.gap, row.shared_gap)),
            f"{1000 * row.seconds:.2f}",
        )
        table.add_row(
            Text(summary.label(row.variant)), str(row.runs), str(row.infeasible), *numbers, summary.p_text(row.test)
        )
    return table
