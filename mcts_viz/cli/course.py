"""mcts-viz site, and mcts-viz worksheet"""

from collections.abc import Generator, Iterable
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Annotated, TypeVar

from typer import Option

from ..files import replace_file, writing
from ..lessons.scenes import load_lessons
from ..quantities import counted, listed
from ..registry.served import Served
from ..registry.warmup import warm_up
from . import shared
from .options import DataFiles, LessonsFolder, OwnFormulas, OwnProblems

_MOST_STUDENTS = 999
Content = TypeVar("Content")


def site(
    out: Annotated[Path, Option(metavar="DIR", help="Gets index.html and the files that it needs.")],
    files: DataFiles = None,
    lessons: LessonsFolder = None,
    problem: OwnProblems = None,
    policy: OwnFormulas = None,
) -> None:
    """Write the lessons as a folder that works on any web host or from a disk, with no server."""
    from ..web.kit.site import script_names, site_files
    from ..web.kit.site_folder import PAGE, SCRIPTS, check_replaceable, remove_other_scripts
    from ..web.standalone import PLOTLY_JS
    from ..web.state import ServerState

    check_replaceable(out, [PAGE, PLOTLY_JS.name])
    served = Served(*shared.load_served(problem or [], files or [], policy or []))
    state = ServerState(served, load_lessons(lessons, served))
    check_replaceable(out, chain.from_iterable(script_names(state.lessons).values()))
    _make(out / SCRIPTS)
    warm_up()
    # All are made before any is written, so that Ctrl-C cannot leave new lessons under an old page.
    made = dict(_with_progress(site_files(state)))
    check_replaceable(out, made)  # again, since that took a while
    for name, content in made.items():
        replace_file(out / name, content)
    if removed := remove_other_scripts(out, made):
        shared.say(f"Removed {counted(removed, 'file')} of lessons that the site no longer has.")
    size = sum(map(len, made.values()))
    shared.say(f"Wrote {out} ({size / 10**6:.1f} MB). Open {out / PAGE}.")


def worksheet(
    out: Annotated[Path, Option(metavar="DIR", help="Gets student001.html and so on, key.csv and solutions.html.")],
    students: Annotated[int, Option(metavar="N", min=1, max=_MOST_STUDENTS, help="Each gets another sheet.")] = 1,
    seed: Annotated[int, Option(metavar="S", min=0, help="The set's number. The same gives the same sheets.")] = 0,
) -> None:
    """Write printable exercises of equal difficulty, with a key and worked solutions."""
    from ..web.kit.worksheet_folder import KEY, SOLUTIONS, needs_writing, sheets_without_key
    from ..web.kit.worksheets import worksheet_files

    _make(out)
    warm_up()
    # All are made before any is written, so that Ctrl-C cannot leave new sheets beside an old key.
    files = _with_progress(worksheet_files(students, seed))
    with closing(files):
        made = {name: content for name, content in files if needs_writing(out / name, content)}
    for name, content in made.items():
        shared.write_file(out / name, content)
    written = [counted(students, "sheet"), *(name for name in (KEY, SOLUTIONS) if name in made)]
    shared.say(f"Wrote {listed(written)} in {out}.")
    if kept := [name for name in (KEY, SOLUTIONS) if name not in made]:
        shared.say(f"Kept {listed(kept)}, with these sheets and more of set {seed}.")
    if stale := sheets_without_key(out):
        shared.say(f"Note: The key does not cover the older sheets there: {listed(stale)}.")


def _make(folder: Path) -> None:
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)


def _with_progress(files: Iterable[tuple[str, Content]]) -> Generator[tuple[str, Content], None, None]:
    with shared.progress_bar() as progress:
        bar = progress.add_task("Starting", total=None)
        for name, content in files:
            progress.update(bar, description=name)
            yield name, content
