"""A lesson file, read and checked. docs/teaching.md describes the format."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ..caching import cached_property
from ..errors import InputError, excerpt
from ..formats.catalogue import catalogue, fresh_settings
from ..formats.documents import links
from ..formats.documents.stamps import VERSIONS, check_version, version_1_presets, version_3_presets
from ..formats.reading.report import Hints
from ..formats.recognition import read_file
from ..registry.kind import board_game
from ..registry.served import Served
from ..search.problem import Problem
from ..search.settings import Settings, current_presets, preset_fields
from ..search.snapshot import Phase, position_of
from ..views.pictures import can_be_tried

BUILT_IN = Path(__file__).parent / "content"
_TEXT_LEFT_OUT = "Until you do, the text is left out. A link keeps its own run, even if the lesson has changed since."

Part = Literal["tree", "solution", "narration", "details", "phases", "legend", "steps", "timeline", "switches"]
Control = Literal["steps", "play", "timeline", "switches", "settings", "details", "legend"]


class _Strict(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class RunSpec(_Strict):
    instance: str | None = None
    board: str | None = None
    preset: str | None = None
    settings: dict[str, Any] = Field(default_factory=dict)
    bounds: bool | None = None


class Slider(_Strict):
    setting: Literal["exploration", "beam_width", "seed"]
    values: tuple[int | float, ...] = Field(min_length=2, max_length=20)


class Step(_Strict):
    text: str
    run: RunSpec = RunSpec()
    iteration: int | Literal["end"] = 0
    phase: Phase = Phase.BACKPROPAGATION
    level: int | None = Field(default=None, ge=1)
    inspect: tuple[int, ...] | None = None
    point: Part | None = None
    show: tuple[Control, ...] | None = None
    expect: tuple[str, ...] = ()
    ask: str | None = None
    after: str = ""
    layout: Literal["search", "problem", "study", "report"] = "search"
    solution: tuple[Annotated[int, Field(ge=0)], ...] | None = None
    hands_on: bool = False
    slider: Slider | None = None
    nodes: Literal["visits", "average", "bound"] = "visits"


class LessonFile(_Strict):
    version: int
    title: str
    summary: str = ""
    minutes: int | None = None
    show: tuple[Control, ...] = ("steps",)
    run: RunSpec
    steps: tuple[Step, ...] = Field(min_length=1)


@dataclass(frozen=True, eq=False)
class Scene:
    """A step with its run worked out. `position` is where its question is answered."""

    step: Step
    problem: Problem
    instance: links.InstanceRef
    settings: Settings
    position: int
    controls: tuple[Control, ...]
    shows_bounds: bool = True
    # In the final test: what is asked, and the lesson that teaches it.
    topic: str = ""
    revisit: str = ""

    @cached_property
    def stops(self) -> list["Scene"]:
        """The same scene at each value of its slider."""
        slider = self.step.slider
        if slider is None:
            return []
        settings = [self.settings.updated({slider.setting: value}) for value in slider.values]
        return [replace(self, settings=one) for one in settings]

    @cached_property
    def without_text(self) -> "Scene":
        """What stands beside another run, of which the text and the question would not be true."""
        step = Step(text=_TEXT_LEFT_OUT, nodes=self.step.nodes)
        return replace(self, step=step, position=0, controls=("steps",))


@dataclass(frozen=True)
class Lesson:
    name: str
    path: Path | None
    title: str
    summary: str
    minutes: int | None
    scenes: tuple[Scene, ...]


def read_lesson(path: Path, served: Served | None = None) -> Lesson:
    try:
        fields = tomllib.loads(path.read_text("utf-8-sig"))
        if "version" not in fields:
            raise InputError(f"The first line must be: version = {VERSIONS['lesson']}")
        check_version(fields["version"], "lesson")
        file = LessonFile.model_validate(fields)
    except ValidationError as error:
        raise InputError(f"{path}, {_first_fault(error)}.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None

    scenes = []
    for number, step in enumerate(file.steps, 1):
        try:
            scenes.append(_scene(file, step, path.parent, served or Served()))
        except InputError as error:
            raise InputError(f"{path}, step {number}: {error}") from None
    return Lesson(path.stem, path, file.title, file.summary, file.minutes, tuple(scenes))


def _first_fault(error: ValidationError) -> str:
    """Such as 'step 2, txet: there is no such field'."""
    fault = error.errors()[0]
    names = [str(part) for part in fault["loc"]]
    if names[0] == "steps" and len(names) > 1:
        number = int(names[1]) + 1
        names = [f"step {number}", *names[2:]]
    place = ", ".join(names[:2])
    if fault["type"] == "extra_forbidden":
        return f"{place}: there is no such field"
    message = fault["msg"]
    return f"{place}: {message[0].lower()}{message[1:]}"


def _scene(file: LessonFile, step: Step, folder: Path, served: Served) -> Scene:
    """A step's run changes the lesson's. One that names its own instance starts afresh."""
    has_own_instance = step.run.instance or step.run.board
    run = step.run if has_own_instance else file.run
    problem, instance, settings = _instance_of(run, folder, served)
    settings = _changed(settings, by=(run, step.run), version=file.version)
    shows_bounds = _shows_bounds(run, step)
    _check_run(step, problem, settings, shows_bounds=shows_bounds)
    _check_solution(step, problem)
    if step.layout == "report":
        raise InputError("Only the final test has a report. The layouts are search, problem and study.")

    position = position_of(settings.iterations) if step.iteration == "end" else position_of(step.iteration, step.phase)
    controls = file.show if step.show is None else step.show
    return Scene(step, problem, instance, served.completed(settings), position, controls, shows_bounds)


def _instance_of(run: RunSpec, folder: Path, served: Served) -> tuple[Problem, links.InstanceRef, Settings]:
    """The problem, how a link names it, and the settings that it comes with."""
    usual = Settings.preset("paper", iterations=200, seed=1)
    if run.instance:
        if name := served.name_of(run.instance):
            problem = served.problems[name]
            return problem, links.InstanceRef(served=name), fresh_settings(problem, usual)
        if run.instance in catalogue():
            entry = catalogue()[run.instance]
            return entry.problem, links.InstanceRef(builtin=entry.name), entry.settings
        if not (folder / run.instance).exists():
            raise InputError(
                f"{excerpt(run.instance)} is no file, no built-in instance, and no problem that --problem has named."
            )
    if run.board:
        problem = board_game(run.board)
    elif run.instance:
        problem = read_file(folder / run.instance, Hints()).problems[0]
    else:
        raise InputError("The run needs an instance or a board.")
    return problem, links.reference_to(links.instance_text(problem)), fresh_settings(problem, usual)


def _changed(settings: Settings, *, by: Iterable[RunSpec], version: int) -> Settings:
    """With the preset and then the settings of each in turn. `version` is that of the lesson's file."""
    presets = current_presets()
    if version <= 3:
        # The text of such a lesson describes runs in which an untried child is only taken by chance.
        presets = version_3_presets()
        settings = settings.replace(untried_first=False)
    if version == 1:
        # Those runs also lack the relaxation rule.
        presets = version_1_presets()
        settings = settings.replace(relaxation=False)
    for spec in by:
        preset = preset_fields(spec.preset, presets) if spec.preset else {}
        settings = settings.updated(preset).updated(spec.settings)
    return settings


def _shows_bounds(run: RunSpec, step: Step) -> bool:
    if step.run.bounds is not None:
        return step.run.bounds
    if run.bounds is not None:
        return run.bounds
    return True


def _check_run(step: Step, problem: Problem, settings: Settings, *, shows_bounds: bool) -> None:
    if settings.seconds is not None:
        raise InputError("A lesson must repeat exactly, so its budget is in iterations, not seconds.")
    if not shows_bounds and problem.effective(settings).pruning:
        raise InputError("Pruning needs bounds. Set pruning = false, or leave out bounds = false.")
    if step.slider:
        own_value = getattr(settings, step.slider.setting)
        if own_value not in step.slider.values:
            raise InputError(f"The slider's values must include the run's own, {own_value}.")


def _check_solution(step: Step, problem: Problem) -> None:
    if (step.hands_on or step.solution is not None) and not can_be_tried(problem):
        raise InputError("Only a ship, knapsack or board of up to 40 bays or items can show a solution of its own.")
    if step.hands_on and problem.is_game:
        raise InputError("A game cannot be played inside a lesson, since its moves would change the position.")
    if step.solution is not None:
        problem.state_after(step.solution)
        if not problem.is_game and len(step.solution) != problem.variables:
            raise InputError(f"The solution needs {problem.variables} values.")
