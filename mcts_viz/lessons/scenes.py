"""Playing a lesson's step against its run: the numbers it quotes, the events it expects, its question."""

from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, excerpt
from ..formats.catalogue import known_optimum
from ..quantities import Number, number
from ..registry.served import Served
from ..search.engine.codes import PHASES
from ..search.engine.switches import PAPER_SWITCHES, SWITCHES
from ..search.readout.treeview import Node
from ..search.result import End
from ..search.search import Search
from ..search.snapshot import Phase, Reason, Rollout
from ..views.moment import Moment, is_contest
from ..views.solutions import shown_solution
from ..views.style import link
from ..views.text.narration import discards_optimum
from ..views.tree.canvas import node_key
from .experiments import GAME_SEEDS, outcome, pairs_by_outcome, seeds_recommending, what_if, which_enhancement
from .model import BUILT_IN, Lesson, Scene, read_lesson
from .prose import to_html
from .question import Question, rollout_of
from .questions import OTHER_KINDS, question_kinds

Event = Callable[[Moment], bool]  # whether something that a step expects does happen


def _closes(reason: Reason, moment: Moment) -> bool:
    """Whether this very phase closes something for that reason."""
    closures = moment.snapshot.closed if moment.snapshot else ()
    return any(closure.reason is reason and closure.phase is moment.phase for closure in closures)


def _has_new_node(moment: Moment) -> bool:
    return moment.snapshot is not None and moment.snapshot.expansion is not None


def _rollout_that(test: Callable[[Rollout], bool]) -> Event:
    def happens(moment: Moment) -> bool:
        rollout = rollout_of(moment)
        return rollout is not None and test(rollout)

    return happens


def _draws_untried(moment: Moment) -> bool:
    """A policy that scores untried children draws none."""
    return moment.decision is not None and moment.decision.chosen.score is None


def _winning_term(moment: Moment) -> str | None:
    """Exploitation, if selection took the child with the best average. None if scores decided nothing."""
    decision = moment.decision
    if decision is None or not is_contest(decision):
        return None
    if decision.chosen.prior is not None:  # untried children compete too, and they have a quality but no rank
        best_quality = max(candidate.exploitation or 0 for candidate in decision.candidates)
        return "exploitation" if decision.chosen.exploitation == best_quality else "exploration"
    best_rank = max(candidate.rank or 0 for candidate in decision.candidates)
    return "exploitation" if decision.chosen.rank == best_rank else "exploration"


def _finds_optimum(moment: Moment) -> bool:
    return moment.optimum is not None and moment.result.objective == moment.optimum.objective


def _misses_optimum(moment: Moment) -> bool:
    return moment.optimum is not None and moment.result.objective != moment.optimum.objective


EVENTS: dict[str, Event] = {
    **{str(reason): partial(_closes, reason) for reason in Reason},
    "new-node": _has_new_node,
    "rollout": _rollout_that(lambda rollout: not rollout.estimated),
    "infeasible-rollout": _rollout_that(lambda rollout: not rollout.feasible),
    "stand-in": _rollout_that(lambda rollout: rollout.stand_in is not None),
    "new-best": _rollout_that(lambda rollout: rollout.improved),
    "untried-drawn": _draws_untried,
    "exploitation-wins": lambda moment: _winning_term(moment) == "exploitation",
    "exploration-wins": lambda moment: _winning_term(moment) == "exploration",
    "optimum-discarded": discards_optimum,
    "optimum-found": _finds_optimum,
    "optimum-missed": _misses_optimum,
    "infeasible-node": lambda moment: moment.result.closed[Reason.INFEASIBLE] > 0,
    "proven": lambda moment: moment.result.proven_optimal,
    "not-proven": lambda moment: not moment.result.proven_optimal,
    "root-closed": lambda moment: moment.result.end is End.ROOT_CLOSED,
    "budget-spent": lambda moment: moment.result.end is End.BUDGET,
}


def _happens(event: str, scene: Scene, moment: Moment) -> bool:
    if event in EVENTS:
        return EVENTS[event](moment)
    kind, _, argument = event.partition(":")
    if kind == "move":
        return fact(scene, moment, "move") == argument
    if kind == "mixed":
        better = fact(scene, moment, f"better:{argument}")
        worse = fact(scene, moment, f"worse:{argument}")
        return better != "0" and worse != "0"
    if kind == "inspected":
        node = moment.tree.find(scene.step.inspect or ())
        return node is not None and node.reason == argument
    raise InputError(
        f"There is no event {excerpt(event)}. There are: {', '.join(EVENTS)}, "
        "move:SQUARE, mixed:SWITCH, inspected:REASON."
    )


def moment_of(scene: Scene) -> Moment:
    """The scene's run at its position."""
    problem = scene.problem if scene.shows_bounds else scene.problem.without_bounds()
    search = Search(problem, scene.settings)
    position = scene.position
    if scene.step.iteration == "end":
        position = min(position, PHASES * outcome(scene.problem, scene.settings).iterations)
    # The last iteration is stepped through, since the position may lie within it.
    earlier_iterations = max(0, position - 1) // PHASES
    search.run(earlier_iterations)
    for _ in range(position - PHASES * search.iteration):
        if search.finished:
            raise InputError(f"The run ends after iteration {search.iteration}, before this step's iteration.")
        search.step_phase()
    return Moment(search, scene.step.level, known_optimum(scene.problem, scene.instance.builtin))


def flipped_switch(scene: Scene) -> str | None:
    """For ask = "flip:pruning", the switch."""
    kind, _, switch = (scene.step.ask or "").partition(":")
    return switch if kind == "flip" and switch in SWITCHES else None


def question_of(scene: Scene, moment: Moment) -> Question | None:
    kind = scene.step.ask
    if kind is None:
        return None
    if kind == "enhancement":
        return which_enhancement(scene.problem, scene.settings)
    if switch := flipped_switch(scene):
        return what_if(scene.problem, scene.settings, switch)
    kinds = question_kinds() | OTHER_KINDS
    if kind not in kinds:
        raise InputError(
            f"There is no question {excerpt(kind)}. Choose {', '.join(kinds)}, enhancement or flip:SWITCH."
        )
    if question := kinds[kind](moment):
        return question
    raise InputError(f"The question {kind!r} does not arise at {_place(moment)}.")


def _place(moment: Moment) -> str:
    return f"iteration {moment.search.iteration}, {moment.phase}" if moment.phase else "the start"


def fact(scene: Scene, moment: Moment, name: str) -> str:
    """A number of the run, by the name that lessons use for it."""
    kind, _, argument = name.partition(":")
    if kind == "seeds" and argument:
        seeds = seeds_recommending(scene.problem, scene.settings, argument.split())
        return f"{seeds} of {GAME_SEEDS}"
    if kind in ("better", "same", "worse") and argument in PAPER_SWITCHES:
        return number(pairs_by_outcome(scene.problem, scene.settings, argument)[kind])
    if name == "move" and _advice(moment):
        return moment.recommended_label
    if name == "size":
        return moment.problem.size_label()

    numbers = _numbers_of(moment)
    as_written = "{{" + name + "}}"
    if name not in numbers and name != "move":
        raise InputError(f"There is no number {as_written}. There are: {', '.join(numbers)}, move, size.")
    if numbers.get(name) is None:
        raise InputError(f"{as_written} has no value at {_place(moment)}.")
    return number(numbers[name])


def _advice(moment: Moment) -> Node | None:
    """The move that the search recommends, if this is a game."""
    return moment.recommended if moment.problem.is_game else None


def _numbers_of(moment: Moment) -> dict[str, Number | None]:
    """By name, with None for each that has no value at this moment."""
    settings = moment.search.settings
    result = moment.result
    rollout = rollout_of(moment)
    advice = _advice(moment)
    return {
        "iteration": result.iterations,
        "budget": settings.iterations,
        "beam_width": settings.beam_width,
        "exploration": settings.exploration,
        "seed": settings.seed,
        "variables": moment.problem.variables,
        "best": result.objective,
        "best_iteration": result.best_iteration,
        "bound": result.bound,
        "optimum": moment.optimum.objective if moment.optimum else None,
        "nodes": result.nodes,
        "depth": len(moment.tree.depth_profile()[None]) - 1,
        "node_bound": _bound_of_last_node(moment),
        "rollout": rollout.result if rollout else None,
        "closed_now": _exhausted_in_iteration(moment),
        "move_visits": advice.visits if advice else None,
        **{str(reason): count for reason, count in result.closed.items()},
    }


def _bound_of_last_node(moment: Moment) -> Number | None:
    """Of the iteration's path, once selection is over."""
    snapshot = moment.snapshot
    if snapshot is None or not snapshot.path or moment.phase is Phase.SELECTION:
        return None
    return moment.tree.node(snapshot.path[-1]).bound


def _exhausted_in_iteration(moment: Moment) -> int | None:
    if moment.snapshot is None:
        return None
    return sum(1 for closure in moment.snapshot.closed if closure.reason is Reason.EXHAUSTED)


def _link(scene: Scene, moment: Moment, mark: str) -> str:
    """A node by its values from the root, or a variable's choice in the solution on show."""
    kind, _, listed = mark.partition(":")
    values = tuple(int(value) for value in listed.split(",") if value)
    if kind == "node":
        if node := moment.tree.find(values):
            return link(node.depth - 1, node.value, node_key(0, node))
    elif len(values) == 1:
        variable = values[0]
        shown = scene.step.solution or shown_solution(moment, scene.step.inspect).values
        if variable < len(shown):
            return link(variable, shown[variable])
    raise InputError(f"There is no {mark} to link to at {_place(moment)}.")


class Staged(NamedTuple):
    text: str
    after: str
    question: Question | None
    position: int


@lru_cache(maxsize=1_024)
def stage(scene: Scene) -> Staged:
    """A scene's texts as HTML, its question, and its position in the run."""
    moment = moment_of(scene)
    as_html = partial(to_html, fact=partial(fact, scene, moment), link=partial(_link, scene, moment))
    return Staged(
        text=as_html(scene.step.text),
        after=as_html(scene.step.after),
        question=question_of(scene, moment),
        position=min(scene.position, PHASES * moment.search.iteration),
    )


def verify(lesson: Lesson) -> None:
    """Play every step, so that a mistake is reported before a student meets it."""
    for place, scene in enumerate(lesson.scenes, 1):
        try:
            _verify_scene(scene)
        except InputError as error:
            raise InputError(f"{lesson.path}, step {place}: {error}") from None


def _verify_scene(scene: Scene) -> None:
    moment = moment_of(scene)
    step = scene.step
    for event in step.expect:
        if not _happens(event, scene, moment):
            raise InputError(f"It expects {event!r}, but that does not happen at {_place(moment)}.")
    if step.inspect is not None and moment.tree.find(step.inspect) is None:
        raise InputError(f"There is no node {list(step.inspect)} to inspect at {_place(moment)}.")
    if step.level and (moment.phase is not Phase.SELECTION or step.level > len(moment.values)):
        raise InputError(f"There is no level {step.level} of selection at {_place(moment)}.")
    for stop in (scene, *scene.stops):
        stage(stop)


def load_lessons(folder: Path | None = None, served: Served | None = None) -> dict[str, Lesson]:
    """The built-in lessons, then a teacher's. The test suite verifies ours; a teacher's are verified here."""
    lessons = {lesson.name: lesson for lesson in map(read_lesson, sorted(BUILT_IN.glob("*.toml")))}
    if folder is not None:
        paths = sorted(folder.glob("*.toml"))
        if not paths:
            raise InputError(f"{folder} holds no lessons. A lesson is a .toml file.")
        for path in paths:
            lesson = read_lesson(path, served)
            verify(lesson)
            lessons[lesson.name] = lesson
    return lessons
