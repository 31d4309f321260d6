"""mcts-viz solve"""

import threading
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from ..errors import InputError
from ..files import check_writable
from ..formats.documents import links
from ..formats.documents.stamps import dump
from ..formats.reading.report import Hints
from ..limits import TREE_BYTES
from ..problems.baselines import EXACT_SECONDS, all_methods, baseline
from ..problems.kind import is_storable
from ..problems.warmup import warm_up
from ..search.engine.codes import PHASES
from ..search.problem import Problem
from ..search.search import Search
from ..search.settings import Settings
from . import shared
from .options import Files, SearchFlags, one_of, reading_flags, with_flags
from .summary import baseline_facts, baseline_summary, search_facts, search_summary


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
    if save:
        check_writable(save)
    warm_up(problems)

    with shared.interruptible() as pressed:
        for instance in problems:
            if method == "mcts":
                search = _run(Search(instance, settings, memory_limit=memory << 20), pressed)
                try:
                    _show(search_facts(search) if json else search_summary(search))
                finally:
                    # A closed pipe must not cost the saved run.
                    if save:
                        _save(search, save)
            else:
                outcome = baseline(instance, method, seconds=seconds or EXACT_SECONDS, stop=pressed.is_set)
                _show(
                    baseline_facts(instance, outcome, method) if json else baseline_summary(instance, outcome, method)
                )
            if pressed.is_set():
                raise Exit(shared.INTERRUPTED)


def _show(result: dict[str, object] | str) -> None:
    if isinstance(result, str):
        print(result, flush=True)
    else:
        shared.print_json(dump(result) + "\n")


def _run(search: Search, pressed: threading.Event) -> Search:
    with shared.progress_bar() as progress:
        bar = progress.add_task(search.problem.name, total=1)

        def look(search: Search) -> bool:
            progress.update(bar, completed=search._share_done())
            return pressed.is_set()

        search.run(stop=look)
    return search


def _save(search: Search, path: Path) -> None:
    budget = search.settings.iterations if search.settings.seconds is None else search.iteration
    most = links.most_iterations(search.problem)
    if budget > most:
        raise InputError(f"The run was not saved: on this instance the explorer replays up to {most:,} iterations.")
    view = links.View(
        instance=reference_for(search.problem),
        settings=search.settings,
        clock=search.clock,
        position=PHASES * search.iteration,
    )
    shared.write_file(path, links.saved_run(view, search.problem, str(path.resolve().parent)))


def reference_for(problem: Problem) -> links.InstanceRef:
    if not is_storable(problem):
        return links.InstanceRef(served=problem.name)
    return links.reference_to(links.instance_text(problem))
