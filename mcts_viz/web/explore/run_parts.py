"""The parts of a frame that belong to the run as a whole: its timeline, its instance and its settings.

They stay the same from step to step, so each is made once and then comes from the server's cache.
"""

from collections.abc import Callable, Hashable

from ...formats.catalogue import Entry, catalogue
from ...quantities import Number
from ...registry.baselines import methods_for
from ...registry.kind import kind_of
from ...search.engine.policies import GAME_POLICIES, OPTIMISATION_POLICIES
from ...search.engine.switches import PAPER_SWITCHES, Group, Switch, switches_in
from ...search.formula import policy_of
from ...search.problem import Problem
from ...search.settings import PRESET_EXPLANATIONS
from ...views.text.difference import is_branch_and_bound
from ...views.timeline import timeline_figure
from ..parts import Part, Screen, html
from ..state import run_key
from .session import Session


def timeline_part(session: Session, screen: Screen) -> Part:
    size = screen.size("timeline")
    length = session.length

    def make() -> Part:
        references = _reference_lines(session)
        histories = [replay.history() for replay in session.replays]
        steered = [iteration for iteration, _, _ in session.view.choices]
        figure = timeline_figure(session.problem, histories, length, references, steered, size, screen.theme)
        return Part(figure=figure)

    surveyed = tuple((replay.surveyed, replay.is_complete) for replay in session.replays)
    return _cached_for_run(session, ("timeline", surveyed, session.optimal_objective, screen.theme, size), make)


def _reference_lines(session: Session) -> dict[str, Number]:
    """The levels that the curve is measured against, by name."""
    lines: dict[str, Number] = {}
    if session.moment.result.bound is not None:
        lines["bound"] = session.moment.result.bound
    if session.optimal_objective is not None:
        lines["optimum"] = session.optimal_objective
    return lines | session.state.references(session.view.instance)


def instance_picker_part(session: Session) -> Part:
    served = session.state.served.problems

    def make() -> Part:
        groups: dict[str, list[Entry]] = {}
        for entry in catalogue().values():
            groups.setdefault(kind_of(entry.problem).menu_group, []).append(entry)
        instance = session.view.instance
        return html("instance_picker", instance=instance, problem=session.problem, groups=groups, served=served)

    # A notebook may serve more problems as it goes.
    return _cached_for_run(session, ("picker", len(served)), make)


def settings_part(session: Session) -> Part:
    """The Settings menu."""
    problem = session.problem
    in_lesson = session.view.lesson is not None

    def make() -> Part:
        return html(
            "settings",
            **settings_facts(session, side=0),
            paired=session.paired,
            in_lesson=in_lesson,
            budget=session.view.budget,
            board=kind_of(problem).board,
            solvable="exact" in methods_for(problem) and not session.optimum,
        )

    return _cached_for_run(session, ("settings", session.optimal_objective, in_lesson), make)


def switches_part(session: Session) -> Part:
    """The row of switches under a single run. Outside a lesson, each can be compared with its opposite."""
    comparable = session.view.lesson is None

    def make() -> Part:
        return html("switches", side=0, comparable=comparable, **settings_facts(session, side=0))

    return _cached_for_run(session, ("switches", comparable), make)


def settings_facts(session: Session, side: int) -> dict[str, object]:
    """What a template needs to offer the settings of one run. `side` is 1 for B on Compare, and otherwise 0."""
    problem = session.problem
    settings = session.replays[side].settings
    built_in_policies = GAME_POLICIES if problem.is_game else OPTIMISATION_POLICIES
    policies = [*built_in_policies, *session.state.served.formulas.values()]
    return {
        "settings": settings,
        "problem": problem,
        "missing": problem.missing_switches(),
        "fixed": problem.fixed_switches(settings),
        "main_switches": _main_switches(problem),
        "more_switches": {group: switches_in(group) for group in (Group.RULES, Group.EXTRAS, Group.SHELVED)},
        "policies": {name: policy_of(name).explanation for name in policies},
        "presets": PRESET_EXPLANATIONS,
        "is_branch_and_bound": is_branch_and_bound(settings),
        "preset": problem.preset_of(settings),
    }


def _main_switches(problem: Problem) -> dict[str, Switch]:
    """Those that are always in view."""
    if not problem.is_game:
        return PAPER_SWITCHES
    offered = PAPER_SWITCHES | switches_in(Group.GUESSES)
    return {name: switch for name, switch in offered.items() if name in problem.switches}


def _cached_for_run(session: Session, key: Hashable, make: Callable[[], Part]) -> Part:
    """`key` must hold all that the part depends on, apart from the session's runs."""
    runs = [run_key(side) for side in session.sides]
    return session.state.parts.get((key, *runs), make)
