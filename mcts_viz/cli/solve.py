"""mcts-viz solve"""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from typer import Exit

from ..errors import InputError
from ..files import check_writable, refuse_to_replace_input
from ..formats.catalogue import fresh_settings
from ..formats.documents import links
from ..formats.documents.stamps import dump
from ..formats.documents.witness import outcome_digest
from ..limits import EXACT_SECONDS, MEGABYTE
from ..registry.baselines import baseline
from ..registry.kind import is_storable
from ..registry.warmup import warm_up
from ..search.engine.codes import PHASES
from ..search.problem import Problem
from ..search.search import Search
from ..search.settings import Settings
from ..stopping import Stop
from ..studies.executors import cores
from ..studies.race import race
from . import shared
from .front import ctrl_c
from .front.commands import Solve
from .front.streams import print_json
from .summary import baseline_facts, baseline_summary, search_facts, search_summary


class Solved(NamedTuple):
    """What is left of a search when it is over, in a form that a worker process can hand back."""

    printed: str
    settings: Settings
    clock: tuple[int, ...]
    iterations: int
    outcome: str


def solve(flags: Solve) -> None:
    if flags.search.iterations is not None and flags.seconds is not None:
        raise InputError("Give a budget in --iterations or in --seconds, not both.")
    usual = Settings.preset("tuned", seconds=flags.seconds)
    changes = shared.changes_from(flags.search)
    problems = shared.load_problems(flags.files, shared.hints_from(flags.reading))
    each_ones_settings = [fresh_settings(problem, usual).updated(changes) for problem in problems]
    is_baseline = flags.method != "mcts"
    if flags.save and (len(problems) > 1 or is_baseline):
        raise InputError("--save takes one instance, solved by mcts.")
    if flags.workers != 1 and is_baseline:
        raise InputError("--workers is for the search. A baseline runs once.")
    if flags.save:
        check_writable(flags.save)
        refuse_to_replace_input(flags.save, flags.files or [])
    if flags.seconds or flags.workers != 1:
        warm_up(problems)  # here, where Ctrl-C still ends the wait, and not in each worker

    with ctrl_c.noted() as pressed:
        for problem, settings in zip(problems, each_ones_settings, strict=True):
            if is_baseline:
                _solve_by_baseline(problem, flags, stop=pressed.is_set)
            else:
                _solve_by_search(problem, settings, flags, stop=pressed.is_set)
            if pressed.is_set():
                raise Exit(ctrl_c.INTERRUPTED)


def _solve_by_baseline(problem: Problem, flags: Solve, stop: Stop) -> None:
    outcome = baseline(problem, flags.method, seconds=flags.seconds or EXACT_SECONDS, stop=stop)
    if flags.json:
        printed = dump(baseline_facts(problem, outcome, flags.method))
    else:
        printed = baseline_summary(problem, outcome, flags.method)
    _show(printed, as_json=flags.json)


def _solve_by_search(problem: Problem, settings: Settings, flags: Solve, stop: Stop) -> None:
    workers = flags.workers or cores()
    memory_limit = flags.memory * MEGABYTE
    seeds = range(settings.seed, settings.seed + workers)
    report = partial(_solved, as_json=flags.json, seeds=seeds)
    if workers == 1:
        search = Search(problem, settings, memory_limit=memory_limit)
        _run_with_progress(search, stop)
        solved = report(search)
    else:
        with shared.progress_bar() as progress:
            progress.add_task(problem.name, total=None)
            solved = race(problem, settings, workers, memory_limit, report, stop)
    try:
        _show(solved.printed, as_json=flags.json)
    finally:
        # A closed pipe must not cost the saved run.
        if flags.save:
            _save(problem, solved, flags.save)


def _solved(search: Search, *, as_json: bool, seeds: range) -> Solved:
    """`seeds` are those of all the searches that ran at once."""
    seed = search.settings.seed
    if as_json:
        printed = dump(search_facts(search) | {"seed": seed, "workers": len(seeds)})
    else:
        printed = search_summary(search)
        if len(seeds) > 1:
            printed += f"\n  Seed {seed} won, of seeds {seeds[0]} to {seeds[-1]}. The figures are its own."
    return Solved(
        printed=printed,
        settings=search.settings,
        clock=search.clock,
        iterations=search.iteration,
        outcome=outcome_digest(search),
    )


def _show(text: str, *, as_json: bool) -> None:
    if as_json:
        print_json(text + "\n")
    else:
        print(text, flush=True)


def _run_with_progress(search: Search, stop: Stop) -> None:
    with shared.progress_bar() as progress:
        bar = progress.add_task(search.problem.name, total=1)

        def look(search: Search) -> bool:
            progress.update(bar, completed=search._share_done())
            return stop()

        search.run(stop=look)


def _save(problem: Problem, solved: Solved, path: Path) -> None:
    budget = solved.settings.iterations if solved.settings.seconds is None else solved.iterations
    most = links.most_iterations(problem)
    if budget > most:
        raise InputError(f"The run was not saved: on this instance the explorer replays up to {most:,} iterations.")
    view = links.View(
        instance=reference_for(problem),
        settings=solved.settings,
        clock=solved.clock,
        position=PHASES * solved.iterations,
    )
    folder = str(path.resolve().parent)
    shared.write_file(path, links.saved_run(view.witnessed(solved.outcome), problem, folder))


def reference_for(problem: Problem) -> links.InstanceRef:
    if not is_storable(problem):
        return links.InstanceRef(served=problem.name)
    return links.reference_to(links.instance_text(problem))
