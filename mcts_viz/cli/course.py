"""mcts-viz site, and mcts-viz worksheet"""

from collections.abc import Generator, Iterable
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import TypeVar

from ..files import replace_file, writing
from ..lessons.scenes import load_lessons
from ..quantities import counted, listed
from ..registry.served import Served
from ..registry.warmup import warm_up
from ..web.kit.site import script_names, site_files
from ..web.kit.site_folder import PAGE, SCRIPTS, check_replaceable, remove_other_scripts
from ..web.kit.worksheet_folder import KEY, SOLUTIONS, needs_writing, sheets_without_key
from ..web.kit.worksheets import worksheet_files
from ..web.standalone import PLOTLY_JS
from ..web.state import ServerState
from . import shared
from .front.commands import Site, Worksheet
from .front.streams import say

Content = TypeVar("Content")


def site(flags: Site) -> None:
    out = flags.out
    check_replaceable(out, [PAGE, PLOTLY_JS.name])
    problems, formulas = shared.load_served(flags.problem, flags.files, flags.policy)
    served = Served(problems, formulas)
    state = ServerState(served, load_lessons(flags.lessons, served))
    scripts_by_lesson = script_names(state.lessons)
    check_replaceable(out, chain.from_iterable(scripts_by_lesson.values()))
    _make(out / SCRIPTS)
    warm_up()
    # All are made before any is written, so that Ctrl-C cannot leave new lessons under an old page.
    made = dict(_with_progress(site_files(state)))
    check_replaceable(out, made)  # again, since that took a while
    for name, content in made.items():
        replace_file(out / name, content)
    removed = remove_other_scripts(out, made)
    if removed:
        say(f"Removed {counted(removed, 'file')} of lessons that the site no longer has.")
    megabytes = sum(len(content) for content in made.values()) / 10**6
    say(f"Wrote {out} ({megabytes:.1f} MB). Open {out / PAGE}.")


def worksheet(flags: Worksheet) -> None:
    out = flags.out
    _make(out)
    warm_up()
    # All are made before any is written, so that Ctrl-C cannot leave new sheets beside an old key.
    files = _with_progress(worksheet_files(flags.students, flags.seed))
    with closing(files):
        made = {name: content for name, content in files if needs_writing(out / name, content)}
    for name, content in made.items():
        shared.write_file(out / name, content)

    written = [counted(flags.students, "sheet")]
    kept = []
    for name in (KEY, SOLUTIONS):
        if name in made:
            written.append(name)
        else:
            kept.append(name)
    say(f"Wrote {listed(written)} in {out}.")
    if kept:
        say(f"Kept {listed(kept)}, with these sheets and more of set {flags.seed}.")
    if stale := sheets_without_key(out):
        say(f"Note: The key does not cover the older sheets there: {listed(stale)}.")


def _make(folder: Path) -> None:
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)


def _with_progress(files: Iterable[tuple[str, Content]]) -> Generator[tuple[str, Content], None, None]:
    with shared.progress_bar() as progress:
        bar = progress.add_task("Starting", total=None)
        for name, content in files:
            progress.update(bar, description=name)
            yield name, content
