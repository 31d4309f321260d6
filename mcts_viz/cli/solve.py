"""mcts-viz solve"""

import threading
from functools import partial
from pathlib import Path
from typing import Annotated, NamedTuple

from typer import Exit, Option

from ..errors import InputError
from ..files import check_writable, refuse_to_replace_input
from ..formats.documents import links
from ..formats.documents.stamps import dump
from ..formats.documents.witness import outcome_digest
from ..formats.reading.report import Hints
from ..limits import TREE_BYTES
from ..registry.baselines import EXACT_SECONDS, all_methods, baseline
from ..registry.kind import is_storable
from ..registry.warmup import warm_up
from ..search.engine.codes import PHASES
from ..search.problem import Problem
from ..search.search import Search
from ..search.settings import Settings
from ..studies.executors import cores
from ..studies.race import race
from . import shared
from .options import Files, SearchFlags, one_of, reading_flags, with_flags
from .summary import baseline_facts, baseline_summary, search_facts, search_summary

_MOST_WORKERS = 256


class Solved(NamedTuple):
    """What is left of a search when it is over, in a form that a worker process can hand back."""

    printed: str
    settings: Settings
    clock: tuple[int, ...]
    iterations: int
    outcome: str


@with_flags(flags=SearchFlags, hints=reading_flags)
def solve(
    flags: SearchFlags,
    hints: Hints,
    files: Files = None,
    seconds: Annotated[
        float | None, Option(metavar="T", help="The budget per instance in seconds, instead.", rich_help_panel="Search")
    ] = None,
    memory: Annotated[
        int, Option(metavar="MB", min=1, help="Stop when the tree reaches this size.", rich_help_panel="Search")
    ] = TREE_BYTES >> 20,
    workers: Annotated[
        int,
        Option(
            metavar="N",
            min=0,
            max=_MOST_WORKERS,
            help="Searches at once, with seeds counting up; 0 is one per core. A proof stops all.",
            rich_help_panel="Search",
        ),
    ] = 1,
    method: Annotated[str, Option(metavar="NAME", help=f"mcts, or a baseline: {one_of(all_methods())}.")] = "mcts",
    json: Annotated[bool, Option("--json", help="Print a line of JSON per instance.")] = False,
    save: Annotated[Path | None, Option(metavar="FILE", help="Write a saved run, which the explorer opens.")] = None,
) -> None:
    """Solve instances, by default with the tuned preset and 10,000 iterations. Ctrl-C prints the best so far."""
    if flags.iterations is not None and seconds is not None:
        raise InputError("Give a budget in --iterations or in --seconds, not both.")
    settings = flags.applied_to(Settings.preset("tuned", seconds=seconds))
    problems = shared.load_problems(files, hints)
    if save and (len(problems) > 1 or method != "mcts"):
        raise InputError("--save takes one instance, solved by mcts.")
    if workers != 1 and method != "mcts":
        raise InputError("--workers is for the search. A baseline runs once.")
    if save:
        check_writable(save)
        refuse_to_replace_input(save, files or [])
    if seconds or workers != 1:  # here, where Ctrl-C still ends the wait, and not in each worker
        warm_up(problems)

    with shared.interruptible() as pressed:
        for instance in problems:
            if method == "mcts":
                count = workers or cores()
                report = partial(_solved, as_json=json, seeds=range(settings.seed, settings.seed + count))
                if count == 1:
                    solved = report(_run(Search(instance, settings, memory_limit=memory << 20), pressed))
                else:
                    with shared.progress_bar() as progress:
                        progress.add_task(instance.name, total=None)
                        solved = race(instance, settings, count, memory << 20, report, pressed.is_set)
                try:
                    _show(solved.printed, json)
                finally:
                    # A closed pipe must not cost the saved run.
                    if save:
                        _save(instance, solved, save)
            else:
                outcome = baseline(instance, method, seconds=seconds or EXACT_SECONDS, stop=pressed.is_set)
                _show(
                    dump(baseline_facts(instance, outcome, method))
                    if json
                    else baseline_summary(instance, outcome, method),
                    json,
                )
            if pressed.is_set():
                raise Exit(shared.INTERRUPTED)


def _solved(search: Search, *, as_json: bool, seeds: range) -> Solved:
    seed = search.settings.seed
    if as_json:
        printed = dump(search_facts(search) | {"seed": seed, "workers": len(seeds)})
    else:
        won = (
            f"\n  Seed {seed} won, of seeds {seeds[0]} to {seeds[-1]}. The figures are its own."
            if len(seeds) > 1
            else ""
        )
        printed = search_summary(search) + won
    return Solved(printed, search.settings, search.clock, search.iteration, outcome_digest(search))


def _show(text: str, is_json: bool) -> None:
    if is_json:
        shared.print_json(text + "\n")
    else:
        print(text, flush=True)


def _run(search: Search, pressed: threading.Event) -> Search:
    with shared.progress_bar() as progress:
        bar = progress.add_task(search.problem.name, total=1)

        def look(search: Search) -> bool:
            progress.update(bar, completed=search._share_done())
            return pressed.is_set()

        search.run(stop=look)
    return search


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
    shared.write_file(path, links.saved_run(view.witnessed(solved.outcome), problem, str(path.resolve().parent)))


def reference_for(problem: Problem) -> links.InstanceRef:
    if not is_storable(problem):
        return links.InstanceRef(served=problem.name)
    return links.reference_to(links.instance_text(problem))
