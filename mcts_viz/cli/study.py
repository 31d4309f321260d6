"""mcts-viz study"""

from contextlib import closing
from functools import partial

from rich.console import Console
from rich.table import Table
from rich.text import Text
from typer import Exit

from ..errors import InputError
from ..quantities import listed
from ..registry.warmup import warm_up
from ..rounding import rounded
from ..search.settings import current_presets
from ..studies.executors import run_locally, run_on_cluster
from ..studies.folder import REPORT, RUNS, open_folder
from ..studies.plan import Plan, Variant, listed_numbers, make_variants, named
from ..studies.record import stored_presets
from ..studies.statistics import Analysis
from ..views.study import summary
from ..web.standalone import study_report
from . import shared
from .front import ctrl_c
from .front.commands import Study
from .front.streams import say

_USUAL_ITERATIONS = "2000"


def study(flags: Study) -> None:
    variants = _variants(flags)
    problems = shared.load_problems(flags.files, shared.hints_from(flags.reading))
    plan = Plan(named(problems), variants, flags.seeds, flags.exact_seconds)
    scheduler = flags.scheduler
    runs_file = flags.out / RUNS
    report_file = flags.out / REPORT

    with open_folder(flags.out, plan, say) as folder:
        finished = folder.finished()
        tasks = [task for task in plan.tasks() if task.key not in finished]
        done = len(plan) - len(tasks)
        if finished:
            say(f"Resuming: {done:,} of {len(plan):,} runs are done.")
        if scheduler:
            runs = run_on_cluster(plan, tasks, scheduler, say)
        else:
            if tasks:
                warm_up(problems)
            runs = run_locally(plan, tasks, flags.workers)
        try:
            with shared.progress_bar() as progress, closing(runs):
                bar = progress.add_task("Runs", total=len(plan), completed=done)
                for run in runs:
                    folder.add(run)
                    progress.advance(bar)
        except KeyboardInterrupt:
            say(f"Stopped with {len(folder.runs):,} runs in {runs_file}. Run the same command to resume.")
            raise Exit(ctrl_c.INTERRUPTED) from None

    analysis = Analysis(plan, folder.runs)
    shared.write_file(report_file, study_report(analysis))
    Console().print(_table(analysis))
    print(*summary.notes(analysis))
    print(summary.conclusion(analysis))
    say(f"Wrote {runs_file} and {report_file}.")


def _variants(flags: Study) -> list[Variant]:
    """A study that is resumed keeps the presets that it was begun with, and says so where today's differ."""
    if flags.iterations and flags.seconds:
        raise InputError("Give budgets in --iterations or in --seconds, not both.")
    beam_widths = listed_numbers(flags.beam_widths, "beam widths", int)
    policies = [shared.policy_named(name) for name in _policies(flags.policies)]
    iterations = [] if flags.seconds else listed_numbers(flags.iterations or _USUAL_ITERATIONS, "budgets", int)
    seconds = listed_numbers(flags.seconds or "", "budgets", float)
    variants_under = partial(
        make_variants,
        _words(flags.variants),
        _words(flags.baselines),
        beam_width=beam_widths,
        policy=policies,
        iterations=iterations,
        seconds=seconds,
    )
    as_begun = variants_under(stored_presets(flags.out))
    as_today = variants_under(current_presets())
    changed = [old.name for old, new in zip(as_begun, as_today, strict=False) if old != new]
    if changed:
        say(
            f"Note: {flags.out} was begun by an earlier mcts-viz, and its variants keep the meanings that they had "
            f"then (see study.json). In a new folder, these would run otherwise: {listed(changed)}."
        )
    return as_begun


def _words(given: str) -> list[str]:
    return given.replace(",", " ").split()


def _policies(given: str) -> list[str]:
    """Spaces separate names as commas do, but a file's path may have spaces in it."""
    names = []
    for part in given.split(","):
        if ":" in part:
            names.append(part.strip())
        else:
            names += part.split()
    return names


def _table(analysis: Analysis) -> Table:
    table = Table(box=None)
    table.add_column("variant", justify="left", overflow="fold")
    for heading in ("runs", "no solution", "mean", "gap %", "shared gap %", "ms", "p"):
        table.add_column(heading, justify="right", overflow="fold")
    for row in analysis.rows:
        mean = rounded(row.mean) if analysis.has_one_objective else "–"
        milliseconds = 1000 * row.seconds
        table.add_row(
            Text(summary.label(row.variant)),
            str(row.runs),
            str(row.infeasible),
            mean,
            summary.gap_text(row.gap),
            summary.gap_text(row.shared_gap),
            f"{milliseconds:.2f}",
            summary.p_text(row.test),
        )
    return table
