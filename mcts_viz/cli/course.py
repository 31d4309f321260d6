"""mcts-viz site, and mcts-viz worksheet"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, TypeVar

from typer import Option

from ..files import replace_file, writing
from ..lessons.scenes import load_lessons
from ..problems.served import Served
from ..problems.warmup import warm_up
from ..quantities import counted, listed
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
    from ..web.kit.site import site_files
    from ..web.state import ServerState

    served = Served(*shared.load_served(problem or [], files or [], policy or []))
    _make(out / "lessons")
    warm_up()
    size = 0
    for name, content in _with_progress(site_files(ServerState(served, load_lessons(lessons, served)))):
        replace_file(out / name, content)
        size += len(content)
    shared.say(f"Wrote {out} ({size / 10**6:.1f} MB). Open {out / 'index.html'}.")


def worksheet(
    out: Annotated[Path, Option(metavar="DIR", help="Gets student001.html and so on, key.csv and solutions.html.")],
    students: Annotated[int, Option(metavar="N", min=1, max=_MOST_STUDENTS, help="Each gets another sheet.")] = 1,
    seed: Annotated[int, Option(metavar="S", min=0, help="The same seed gives the same sheets.")] = 0,
) -> None:
    """Write printable exercises of equal difficulty, with a key and worked solutions."""
    from ..web.kit.worksheets import worksheet_files

    _make(out)
    warm_up()
    # All are made before any is written, so that Ctrl-C cannot leave new sheets beside an old key.
    made = dict(_with_progress(worksheet_files(students, seed)))
    for name, content in made.items():
        shared.write_file(out / name, content)
    shared.say(f"Wrote {counted(students, 'sheet')}, key.csv and solutions.html in {out}.")
    if stale := sorted(path.name for path in out.glob("student*.html") if path.name not in made):
        shared.say(f"Note: The key does not cover the older sheets there: {listed(stale)}.")


def _make(folder: Path) -> None:
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)


def _with_progress(files: Iterable[tuple[str, Content]]) -> Iterator[tuple[str, Content]]:
    with shared.progress_bar() as progress:
        bar = progress.add_task("Starting", total=None)
        for name, content in files:
            progress.update(bar, description=name)
            yield name, content
