"""What a page shows for a view. A frame maps element ids to a figure, HTML, text or attributes."""

import contextlib
import time
import zlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from ...formats.catalogue import Entry, catalogue
from ...lessons.model import Step
from ...lessons.question import Question
from ...quantities import Number
from ...registry.baselines import methods_for
from ...registry.kind import kind_of
from ...search.engine.codes import PHASES
from ...search.engine.policies import GAME_POLICY, OPTIMISATION_POLICIES
from ...search.engine.switches import PAPER_SWITCHES, Group, switches_in
from ...search.formula import policy_of
from ...search.replay import Pending
from ...search.settings import PRESET_EXPLANATIONS
from ...search.snapshot import Phase, Reason, iteration_at
from ...views.moment import Moment
from ...views.sketch import Offer
from ...views.style import LIGHT, Size, Theme, link
from ...views.text import endings, narration, panels
from ...views.text.dead_ends import dead_end
from ...views.text.difference import contrast, explain_difference
from ...views.text.inspector import closed_by, inspector
from ...views.text.mentions import with_mentions
from ...views.text.pseudocode import pseudocode
from ...views.text.words import node_name, share
from ...views.timeline import timeline_figure
from ...views.tree.canvas import node_key
from ...views.tree.drawing import tree_figures
from ...views.tree.marks import label_origin
from ...views.tree.outline import TreeOptions
from ..parts import Frame, Part, html
from ..state import run_key
from .actions.stepping import EVENTS
from .problem_parts import attempt_html, problem_parts, solution_part
from .session import Session
from .teaching import question_in

_USUAL_SIZES = {"tree": Size(680, 450), "solution": Size(440, 220), "timeline": Size(860, 86)}
# Enough for a small run's whole timeline to be there at once, too little to slow a step.
_FIRST_SURVEY_SECONDS = 0.02


@dataclass(frozen=True)
class Screen:
    theme: Theme = LIGHT
    sizes: dict[str, Size] = field(default_factory=dict)

    def size(self, element: str) -> Size:
        """The two sides of Compare share one, which is that of the larger if one is enlarged."""
        return max(self.sizes.get(element, _USUAL_SIZES[element]), self.sizes.get(f"{element}-b", Size(0, 0)))


def _cached_for_run(session: Session, key: Hashable, make: Callable[[], Part]) -> Part:
    """A part that stays the same from step to step: it depends on the run and on `key` alone."""
    return session.state.parts.get((key, *map(run_key, session.sides)), make)


def explore_frame(session: Session, screen: Screen) -> Frame:
    view, moment = session.view, session.moment
    question = question_in(session) if view.practice else None
    asked = question if view.answer is None else None
    frame = shared_parts(session, screen) | single_run_parts(session, screen, asked)
    if view.practice:
        facts = question_facts(session, question)
        frame["aside"] = html("practice", **facts, key=f"practice-{session.position}", ended=session.is_at_end)
        frame["page"].content["attributes"] |= asking_flags(asked)
    else:
        lines = tuple(pseudocode(moment))
        frame["aside"] = session.state.parts.get(lines, lambda: html("pseudocode", lines=lines))
    frame["page"].content["attributes"]["data-aside"] = (
        "wide" if view.practice else "narrow" if view.pseudocode else "none"
    )
    frame["tree-tools"] = html("tree_tools", view=view, moment=moment, options=True)
    return frame


def question_facts(session: Session, question: Question | None) -> dict[str, object]:
    """For the quiz macro. An option lights up the node or bay that it stands for."""
    links = {}
    for option, address in question.nodes.items() if question and session.view.answer is None else ():
        if node := session.moment.tree.find(address):
            links[option] = link(None, None, node_key(0, node))
    return {"question": question, "view": session.view, "links": links}


def asking_flags(asked: Question | None) -> dict[str, str]:
    return {"data-asking": "scene" if asked and asked.spots else str(asked is not None).lower()}


def compare_frame(session: Session, screen: Screen) -> Frame:
    view, moments = session.view, session.moments
    frame = shared_parts(session, screen)
    trees = tree_figures(moments, _tree_options(session), screen.size("tree"), screen.theme)
    for suffix, side, moment, tree in zip(("", "-b"), (0, 1), moments, trees, strict=True):
        frame[f"tree{suffix}"] = Part(figure=tree)
        frame[f"solution{suffix}"] = solution_part(session, moment, screen.size("solution"), screen.theme)
        frame[f"side{suffix}"] = html("side", side=side, **_settings_facts(session, side))
    ruled_out = [share(moment.tree.share_ruled_out()) for moment in moments]
    frame["counts"] = html(
        "counts", moments=moments, view=view, ruled_out=ruled_out, reasons=_possible_reasons(moments)
    )
    frame["narration"] = html(
        "comparison",
        problem=session.problem,
        sentence=_comparison(session),
        stuck=list(map(dead_end, moments)),
        failure=_failure(session),
    )
    return frame


def _possible_reasons(moments: list[Moment]) -> list[Reason]:
    """Those that have closed something on either side, or whose switch is on."""
    causes = {
        Reason.DOMINATED: "domain_reduction",
        Reason.PRUNED: "pruning",
        Reason.BEAM_DISCARDED: "beam",
        Reason.MERGED: "merging",
    }
    expected = {reason for reason, switch in causes.items() for one in moments if one.search.settings.is_on(switch)}
    return [reason for reason in Reason if reason in expected or any(one.result.closed[reason] for one in moments)]


def _comparison(session: Session) -> str:
    left, right = session.moments
    differences = contrast(left.search.settings, right.search.settings)
    if not differences:
        return "A and B have the same settings. Change one above a tree."
    presets = [session.problem.preset_of(moment.search.settings) for moment in (left, right)]
    lead = f"B has {differences}."
    if None not in presets and presets[0] != presets[1]:
        lead = f"A has the {presets[0]} preset, and B {presets[1]}."
    iteration = iteration_at(session.position)
    parting = session.replays[0].known_difference(session.replays[1], iteration)
    if parting is not None and parting < iteration:
        return (
            f"{lead} The runs parted in iteration {parting:,}; "
            "pale blue squares mark the nodes that only one has built."
        )
    if parting == iteration and (parted := session.parted(iteration, session.position)):
        return explain_difference(*parted.moments)
    return f"{lead} So far the two runs are the same."


def _failure(session: Session) -> str | None:
    return next(
        (replay.failure for replay in session.replays if replay.failure and session.position >= PHASES * replay.length),
        None,
    )


def _tree_options(session: Session, asked: Question | None = None) -> TreeOptions:
    view, nodes = session.view, asked.nodes.items() if asked else ()
    offers = tuple((way, Offer(option, asked.multiple) if asked and asked.options else None) for option, way in nodes)
    return TreeOptions(
        view.inspected,
        view.focus,
        view.folded,
        view.unfolded,
        view.hidden,
        view.follow,
        view.zoom,
        view.node_label,
        offers,
    )


def single_run_parts(session: Session, screen: Screen, asked: Question | None, step: Step | None = None) -> Frame:
    """`asked` is a question that is open, and `step` the lesson's."""
    view, moment = session.view, session.moment
    ending, sentence = endings.ending(moment), narration.narrate(moment)
    # The choices above it are beside the point, and their scores would be taken for this one's.
    stops_halfway = bool(step and asked and asked.level is not None)
    if stops_halfway:
        sentence = f"Selection has reached {node_name(moment.problem, len(moment.values), (None, *moment.values)[-1])}."
    description = (
        catalogue()[view.instance.builtin].description
        if view.instance.builtin and not view.lesson and not moment.phase
        else ""
    )
    return {
        "tree": Part(
            figure=tree_figures([moment], _tree_options(session, asked), screen.size("tree"), screen.theme)[0]
        ),
        **problem_parts(session, screen.size("solution"), screen.theme, asked, step),
        "narration": html(
            "narration",
            problem=session.problem,
            sentence=with_mentions(sentence, moment),
            description=description,
            ending=ending,
            # A lesson's text is about the run as it is.
            stuck=None if view.lesson else dead_end(moment),
            proven=moment.result.proven_optimal,
            failure=_failure(session),
        ),
        "details": Part(html="" if stops_halfway else _details(session)),
        "legend": html("legend", moment=moment, view=view, origin=label_origin(moment)),
        "overview": Part(html=panels.overview(moment)),
        "switches": _cached_for_run(
            session,
            ("switches", not view.lesson),
            lambda: html("switches", side=0, comparable=not view.lesson, **_settings_facts(session, 0)),
        ),
        "standing": html("standing", moment=moment),
    }


def _details(session: Session) -> str:
    view, moment = session.view, session.moment
    attempt = "" if session.mine is None or view.lesson else attempt_html(session, session.mine)
    if view.inspected is None:
        return attempt or panels.details(moment, steerable=not view.lesson)
    closed = closed_by(moment, view.inspected)
    closing = session.moment_of_closing(closed) if closed else None
    return attempt + inspector(moment, view.inspected, closing, is_folded=view.inspected in view.folded)


def _settings_facts(session: Session, side: int) -> dict[str, object]:
    settings, problem = session.replays[side].settings, session.problem
    policies = [*([GAME_POLICY] if problem.is_game else OPTIMISATION_POLICIES), *session.state.served.formulas.values()]
    return {
        "settings": settings,
        "problem": problem,
        "missing": problem.missing_switches(),
        "paper_switches": PAPER_SWITCHES,
        "more_switches": {group: switches_in(group) for group in (Group.RULES, Group.EXTRAS, Group.SHELVED)},
        "policies": {name: policy_of(name).explanation for name in policies},
        "presets": PRESET_EXPLANATIONS,
        "preset": problem.preset_of(settings),
    }


def shared_parts(session: Session, screen: Screen) -> Frame:
    view, position = session.view, session.position
    moment = next((moment for moment in session.moments if not moment.after_end), session.moment)
    iteration = iteration_at(position)
    for replay in session.replays:
        if replay.surveyed <= iteration:
            with contextlib.suppress(Pending):
                replay.survey(replay.length + 1, time.monotonic() + _FIRST_SURVEY_SECONDS)
    length = max(replay.length for replay in session.replays)

    known = session.optimum.objective if session.optimum else None
    surveyed = tuple((replay.surveyed, replay.is_complete) for replay in session.replays)
    flags = {"phase": moment.phase or "", "ended": session.is_at_end, "started": position > 0, "asking": False}
    # The browser's history gets a new entry whenever this changes.
    flags["subject"] = view.lesson.name if view.lesson else str(zlib.crc32(repr(view.instance).encode()))
    return {
        "page": Part(attributes={f"data-{name}": str(value).lower() for name, value in flags.items()}),
        "phase": Part(text=moment.phase.capitalize() if moment.phase else "Ready"),
        "position": Part(text=_position_text(moment, position, view.budget)),
        "timeline": _cached_for_run(
            session,
            ("timeline", surveyed, known, screen.theme, screen.size("timeline")),
            lambda: _timeline(session, known, length, screen),
        ),
        "scrubber": html("scrubber", iteration=iteration, share=position / max(1, PHASES * length), length=length),
        "jumps": html("jumps", iteration=iteration, events=EVENTS),
        "instance-picker": _cached_for_run(
            session, ("picker", len(session.state.served.problems)), lambda: _instance_picker(session)
        ),
        "settings": _cached_for_run(session, ("settings", known, not view.lesson), lambda: _settings(session)),
    }


def _timeline(session: Session, optimum: Number | None, length: int, screen: Screen) -> Part:
    references = {"bound": session.moment.result.bound, "optimum": optimum}
    lines = {name: value for name, value in references.items() if value is not None}
    lines |= session.state.references(session.view.instance)
    histories, steered = (
        [replay.history() for replay in session.replays],
        [choice[0] for choice in session.view.choices],
    )
    size = screen.size("timeline")
    return Part(figure=timeline_figure(session.problem, histories, length, lines, steered, size, screen.theme))


def _instance_picker(session: Session) -> Part:
    groups: dict[str, list[Entry]] = {}
    for entry in catalogue().values():
        groups.setdefault(kind_of(entry.problem).menu_group, []).append(entry)
    instance, served = session.view.instance, session.state.served.problems
    return html("instance_picker", instance=instance, problem=session.problem, groups=groups, served=served)


def _settings(session: Session) -> Part:
    problem = session.problem
    return html(
        "settings",
        **_settings_facts(session, 0),
        paired=session.paired,
        in_lesson=session.view.lesson is not None,
        budget=session.view.budget,
        board=kind_of(problem).board,
        solvable="exact" in methods_for(problem) and not session.optimum,
    )


def _position_text(moment: Moment, position: int, budget: int) -> str:
    text = f"Iteration {iteration_at(position):,} of {budget:,}"
    if moment.snapshot and moment.phase is Phase.SELECTION and moment.level is not None and moment.values:
        return f"{text}, level {len(moment.values):,} of {len(moment.snapshot.values):,}"
    return f"{text}, phase {(position - 1) % PHASES + 1}" if position else text
