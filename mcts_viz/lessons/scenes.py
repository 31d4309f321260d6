"""Playing a lesson's step against its run: the numbers it quotes, the events it expects, its question."""

from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, excerpt
from ..formats.catalogue import known_optimum
from ..quantities import number
from ..registry.served import Served
from ..search.engine.codes import PHASES
from ..search.engine.switches import PAPER_SWITCHES, SWITCHES
from ..search.result import End
from ..search.search import Search
from ..search.snapshot import Phase, Reason
from ..views.moment import Moment, is_contest
from ..views.solutions import shown_solution
from ..views.style import link
from ..views.text.narration import discards_optimum
from ..views.tree.canvas import node_key
from .experiments import GAME_SEEDS, outcome, pairs_by_outcome, seeds_recommending, what_if, which_enhancement
from .model import BUILT_IN, Lesson, Scene, read_lesson
from .prose import to_html
from .question import Question
from .questions import OTHER_KINDS, question_kinds


def _closes(reason: Reason) -> Callable[[Moment], object]:
    return lambda m: m.snapshot and any(c.reason is reason and c.phase is m.phase for c in m.snapshot.closed)


EVENTS: dict[str, Callable[[Moment], object]] = {
    **{str(reason): _closes(reason) for reason in Reason},
    "new-node": lambda m: m.snapshot and m.snapshot.expansion,
    "rollout": lambda m: m.snapshot and m.snapshot.rollout,
    "infeasible-rollout": lambda m: m.snapshot and m.snapshot.rollout and not m.snapshot.rollout.feasible,
    "stand-in": lambda m: m.snapshot and m.snapshot.rollout and m.snapshot.rollout.stand_in,
    "new-best": lambda m: m.snapshot and m.snapshot.rollout and m.snapshot.rollout.improved,
    "untried-drawn": lambda m: m.decision and not m.decision.chosen.visits,
    "exploitation-wins": lambda m: m.decision and is_contest(m.decision) and not _is_explored(m),
    "exploration-wins": lambda m: m.decision and is_contest(m.decision) and _is_explored(m),
    "optimum-discarded": discards_optimum,
    "optimum-found": lambda m: m.optimum and m.result.objective == m.optimum.objective,
    "optimum-missed": lambda m: m.optimum and m.result.objective != m.optimum.objective,
    "infeasible-node": lambda m: m.result.closed[Reason.INFEASIBLE],
    "proven": lambda m: m.result.proven_optimal,
    "not-proven": lambda m: not m.result.proven_optimal,
    "root-closed": lambda m: m.result.end is End.ROOT_CLOSED,
    "budget-spent": lambda m: m.result.end is End.BUDGET,
}


_EVENTS_WITH_ARGUMENT: dict[str, Callable[[Scene, Moment, str], object]] = {
    "move": lambda scene, m, move: fact(scene, m, "move") == move,
    "mixed": lambda scene, m, switch: (
        "0" not in (fact(scene, m, f"better:{switch}"), fact(scene, m, f"worse:{switch}"))
    ),
    "inspected": lambda scene, m, reason: (node := m.tree.find(scene.step.inspect or ())) and node.reason == reason,
}


def _is_explored(moment: Moment) -> bool:
    assert moment.decision is not None
    ranks = [candidate.rank or 0 for candidate in moment.decision.candidates]
    return moment.decision.chosen.rank != max(ranks)


def moment_of(scene: Scene) -> Moment:
    """The scene's run at its position."""
    search = Search(scene.problem if scene.shows_bounds else scene.problem.without_bounds(), scene.settings)
    position = (
        min(scene.position, PHASES * outcome(scene.problem, scene.settings).iterations)
        if scene.step.iteration == "end"
        else scene.position
    )
    search.run(max(0, position - 1) // PHASES)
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
        return f"{seeds_recommending(scene.problem, scene.settings, argument.split())} of {GAME_SEEDS}"
    if kind in ("better", "same", "worse") and argument in PAPER_SWITCHES:
        return number(pairs_by_outcome(scene.problem, scene.settings, argument)[kind])
    snapshot, result, advice = (moment.snapshot, moment.result, moment.recommended if moment.problem.is_game else None)
    node = (
        moment.tree.node(snapshot.path[-1])
        if snapshot and snapshot.path and moment.phase is not Phase.SELECTION
        else None
    )
    facts = {
        "iteration": result.iterations,
        "budget": moment.search.settings.iterations,
        "beam_width": moment.search.settings.beam_width,
        "exploration": moment.search.settings.exploration,
        "seed": moment.search.settings.seed,
        "variables": moment.problem.variables,
        "best": result.objective,
        "best_iteration": result.best_iteration,
        "bound": result.bound,
        "optimum": moment.optimum.objective if moment.optimum else None,
        "nodes": result.nodes,
        "depth": len(moment.tree.depth_profile()[None]) - 1,
        "node_bound": node.bound if node else None,
        "rollout": snapshot.rollout.result if snapshot and snapshot.rollout else None,
        "closed_now": sum(c.reason is Reason.EXHAUSTED for c in snapshot.closed) if snapshot else None,
        "move_visits": advice.visits if advice else None,
        **{str(reason): count for reason, count in result.closed.items()},
    }
    if name == "move" and advice:
        return moment.problem.value_label(0, advice.value or 0)
    if name == "size":
        return moment.problem.size_label()
    if name not in facts and name != "move":
        raise InputError(f"There is no number {{{{{name}}}}}. There are: {', '.join(facts)}, move, size.")
    if facts.get(name) is None:
        raise InputError(f"{{{{{name}}}}} has no value at {_place(moment)}.")
    return number(facts[name])


def _link(scene: Scene, moment: Moment, mark: str) -> str:
    """A node by its values from the root, or a variable's choice in the solution on show."""
    kind, _, listed = mark.partition(":")
    values = tuple(int(value) for value in listed.split(",") if value)
    if kind == "node" and (node := moment.tree.find(values)):
        return link(node.depth - 1, node.value, node_key(0, node))
    shown = scene.step.solution or shown_solution(moment, scene.step.inspect).values
    if kind == "choice" and len(values) == 1 and values[0] < len(shown):
        return link(values[0], shown[values[0]])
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
    text, after = as_html(scene.step.text), as_html(scene.step.after)
    return Staged(text, after, question_of(scene, moment), min(scene.position, PHASES * moment.search.iteration))


def verify(lesson: Lesson) -> None:
    """Play every step, so that a mistake is reported before a student meets it."""
    for place, scene in enumerate(lesson.scenes, 1):
        try:
            _verify_scene(scene)
        except InputError as error:
            raise InputError(f"{lesson.path}, step {place}: {error}") from None


def _verify_scene(scene: Scene) -> None:
    moment, step = moment_of(scene), scene.step
    for event in step.expect:
        kind, _, argument = event.partition(":")
        if kind not in _EVENTS_WITH_ARGUMENT and event not in EVENTS:
            raise InputError(
                f"There is no event {excerpt(event)}. There are: {', '.join(EVENTS)}, "
                "move:SQUARE, mixed:SWITCH, inspected:REASON."
            )
        if not (EVENTS[event](moment) if event in EVENTS else _EVENTS_WITH_ARGUMENT[kind](scene, moment, argument)):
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
        for lesson in (read_lesson(path, served) for path in paths):
            verify(lesson)
            lessons[lesson.name] = lesson
    return lessons
