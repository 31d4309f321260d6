"""What each command takes. A class's docstring is the command's help, and its fields are the flags, in that order."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from ...limits import EXACT_SECONDS, MEGABYTE, TREE_BYTES
from ...quantities import listed
from . import names
from .options import DataFiles, Files, LessonsFolder, OwnFormulas, OwnProblems, ReadingFlags, SearchFlags, one_of

_MOST_WORKERS = 256
_MOST_STUDENTS = 999
PhaseName = Literal["selection", "expansion", "simulation", "backpropagation"]


def _all_of(choices: tuple[str, ...]) -> str:
    return listed(choices, most=len(choices))


def _picture(metavar: str, text: str, **limits: Any) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="Pictures", **limits)


@dataclass(frozen=True)
class Serve:
    """Open the explorer in a browser."""

    files: DataFiles = None
    host: Annotated[str, Option(help="The address to listen on. 0.0.0.0 lets other machines in.")] = "127.0.0.1"
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free one.")] = 8050
    prefix: Annotated[str, Option(metavar="PATH", help="The path to serve under, such as /mcts/.")] = "/"
    problem: OwnProblems = None
    policy: OwnFormulas = None
    lessons: LessonsFolder = None
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address, even in a terminal.")] = False


@dataclass(frozen=True)
class Solve:
    """Solve instances, by default with the tuned preset and 10,000 iterations. Ctrl-C prints the best so far."""

    search: SearchFlags
    reading: ReadingFlags
    files: Files = None
    seconds: Annotated[
        float | None, Option(metavar="T", help="The budget per instance in seconds, instead.", rich_help_panel="Search")
    ] = None
    memory: Annotated[
        int, Option(metavar="MB", min=1, help="Stop when the tree reaches this size.", rich_help_panel="Search")
    ] = TREE_BYTES // MEGABYTE
    workers: Annotated[
        int,
        Option(
            metavar="N",
            min=0,
            max=_MOST_WORKERS,
            help="Searches at once, with seeds counting up; 0 is one per core. A proof stops all.",
            rich_help_panel="Search",
        ),
    ] = 1
    method: Annotated[str, Option(metavar="NAME", help=f"mcts, or a baseline: {one_of(names.BASELINES)}.")] = "mcts"
    json: Annotated[bool, Option("--json", help="Print a line of JSON per instance.")] = False
    save: Annotated[Path | None, Option(metavar="FILE", help="Write a saved run, which the explorer opens.")] = None


@dataclass(frozen=True)
class Study:
    """Compare variants over instances and seeds. The first variant is tested against the others."""

    reading: ReadingFlags
    out: Annotated[Path, Option(metavar="DIR", help="Gets runs.csv, study.json and report.html. Run again to resume.")]
    files: Files = None
    variants: Annotated[
        str, Option(metavar="LIST", help="all (the paper's 16), extras, numbers, presets, or such as paper+restarts.")
    ] = "all"
    seeds: Annotated[int, Option(metavar="K", help="Seeds 0 to K-1 for each variant and instance.")] = 10
    iterations: Annotated[str | None, Option(metavar="LIST", help="One budget or several; 2000 by default.")] = None
    seconds: Annotated[str | None, Option(metavar="LIST", help="Budgets in seconds, instead.")] = None
    beam_widths: Annotated[str, Option("--beam-widths", "--beam-width", metavar="LIST", help="Such as 1,10,100.")] = (
        "10"
    )
    policies: Annotated[
        str,
        Option(
            "--policies",
            "--policy",
            metavar="LIST",
            help=f"Of {_all_of(names.OPTIMISATION_POLICIES)}, and file.py:function; else each variant's own.",
        ),
    ] = ""
    baselines: Annotated[str, Option(metavar="LIST", help=f"Of {_all_of(names.BASELINES)}.")] = ""
    exact_seconds: Annotated[
        float, Option(metavar="T", min=0.001, help="The exact baseline's time limit. More repeats its unproven runs.")
    ] = EXACT_SECONDS
    workers: Annotated[int | None, Option(metavar="N", min=1, help="Runs at a time; by default, one per core.")] = None
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None


@dataclass(frozen=True)
class Export:
    """Write one offline HTML file that replays a short run; or a picture, tree, trace, solution, script or run."""

    search: SearchFlags
    reading: ReadingFlags
    source: Annotated[
        str | None,
        Argument(
            metavar="SOURCE", help="An instance file, a built-in name, a saved run or a link.", show_default=False
        ),
    ] = None
    out: Annotated[
        Path,
        Option(
            "--out",
            "--output",
            "-o",
            metavar="FILE",
            help="Its ending picks the format: .html, .graphml, .jsonl, .csv, .py, .json, .svg, .png or .pdf.",
        ),
    ] = Path("replay.html")
    data: Annotated[
        str | None, Option(metavar="FILE", help="The data file of a saved run or link, if it has moved.")
    ] = None
    at: Annotated[
        int | None, Option(metavar="ITERATION", min=0, help="By default a link's own position, or the run's end.")
    ] = None
    phase: Annotated[PhaseName | None, Option(help="Of that iteration; by default its last.", show_default=False)] = (
        None
    )
    figure: Annotated[
        str, _picture("NAME", "tree, solution, other-chart, timeline, or tree-b or solution-b of Compare.")
    ] = "tree"
    width: Annotated[int | None, _picture("PIXELS", "By default, a size for a slide.", min=200, max=5_000)] = None
    height: Annotated[int | None, _picture("PIXELS", "The same.", min=160, max=5_000)] = None
    dark: Annotated[bool, Option("--dark", help="For dark slides.", rich_help_panel="Pictures")] = False


@dataclass(frozen=True)
class Generate:
    """Make a random instance."""

    kind: Annotated[str, Argument(metavar="KIND", help=f"{', '.join(names.GENERATORS)}.", show_default=False)]
    size: Annotated[int, Option("--size", "--bays", "--items", "-n", metavar="N", help="Bays or items.")] = 23
    cranes: Annotated[int, Option(metavar="M", help="For a ship.")] = 4
    seed: Annotated[int, Option(metavar="S", help="The same seed gives the same instance.")] = 0
    fill: Annotated[float, Option(metavar="SHARE", help="The capacity, as a share of the total weight.")] = 0.5
    largest: Annotated[int | None, Option(metavar="N", help="The longest time (300) or heaviest weight (1000).")] = None
    out: Annotated[
        Path | None,
        Option("--out", "--output", "-o", metavar="FILE", help="A .csv or .json file; else JSON is printed."),
    ] = None


@dataclass(frozen=True)
class Check:
    """Test a problem of your own against brute force, or a sample of a large one. Exits with 1 on a fault."""

    target: Annotated[str | None, Argument(metavar="FILE.py:CLASS", help="Your problem.", show_default=False)] = None
    data: Annotated[
        str | None, Argument(metavar="FILE", help="A data file, passed to the class.", show_default=False)
    ] = None
    problem: Annotated[str | None, Option(metavar="FILE.py:CLASS", help="The same, as the other commands take it.")] = (
        None
    )


@dataclass(frozen=True)
class Site:
    """Write the lessons as a folder that works on any web host or from a disk, with no server."""

    out: Annotated[Path, Option(metavar="DIR", help="Gets index.html and the files that it needs.")]
    files: DataFiles = None
    lessons: LessonsFolder = None
    problem: OwnProblems = None
    policy: OwnFormulas = None


@dataclass(frozen=True)
class Worksheet:
    """Write printable exercises of equal difficulty, with a key and worked solutions."""

    out: Annotated[Path, Option(metavar="DIR", help="Gets student001.html and so on, key.csv and solutions.html.")]
    students: Annotated[int, Option(metavar="N", min=1, max=_MOST_STUDENTS, help="Each gets another sheet.")] = 1
    seed: Annotated[int, Option(metavar="S", min=0, help="The set's number. The same gives the same sheets.")] = 0
