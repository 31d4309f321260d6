"""Predict, then see. A question is made from the moment that answers it, and is asked one phase earlier."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from .. import rounding
from ..quantities import Number, counted, listed, number
from ..registry.kind import Kind, kind_of, kinds, wording_of
from ..registry.wording import P
from ..search.formula import policy_of
from ..search.problem import Problem
from ..search.readout.treeview import Node
from ..search.settings import Settings
from ..search.snapshot import Candidate, Decision, Phase, Reason, Snapshot, Update
from ..views.moment import Moment, is_contest
from ..views.pictures import pictures_of
from ..views.text import words
from ..views.text.narration import why_pruned
from ..views.text.scores import contest_of
from ..views.text.words import average_text, node_name
from .question import MOST_OPTIONS, Question, Questions

_CLEAR_LEAD = 0.05  # more than rounding each term to two decimals can upset
_TOLERANCE = 0.011  # of an answer to two decimals, from an average that was itself rounded to two
_MOST_CHILDREN = 4  # that fit into one cell of a question's table


def which_child(moment: Moment) -> Question | None:
    decision = moment.decision
    if moment.phase is not Phase.SELECTION or not decision or not is_contest(decision) or decision.steered:
        return None
    problem = moment.problem
    settings = moment.search.settings
    visited = [candidate for candidate in decision.candidates if candidate.visits]
    chosen = decision.chosen
    if len(visited) > MOST_OPTIONS or not _adds_the_square_root(settings) or chosen.average is None:
        return None

    way = moment.values[: decision.depth]
    sentences = [
        f"Selection reaches {_name_at_end_of(problem, way)}, visited {counted(decision.visits, 'time')}.",
        *_scoring_facts(moment, visited),
        "Which of these children scores highest?",
    ]
    averages = words.average_texts(problem, decision.depth + 1, [child.average for child in visited])
    rows = [[child.label, number(child.visits), average] for child, average in zip(visited, averages, strict=True)]
    winners = [child for child in visited if _is_level_with(child, chosen)]
    rarest = min(visited, key=lambda child: child.visits)
    return Question(
        prompt=" ".join(sentences),
        given=[[problem.variable_label(decision.depth), "visits", words.average_name(problem)], *rows],
        options={str(child.value): child.label for child in visited},
        correct=frozenset(str(winner.value) for winner in winners),
        explanation=[*_score_workings(settings, decision, visited), _verdict_on_children(chosen, winners)],
        aid=f"2 ln {decision.visits} ≈ {2 * math.log(decision.visits):.2f}",
        hint=(
            "Add both terms for each child: one with few visits gets a large second term. "
            f"For {rarest.label} that is {_exploration_term(settings, decision, rarest)} "
            f"≈ {rounding.score(rarest.exploration)}."
        ),
        nodes={str(child.value): (*way, child.value) for child in visited},
        level=decision.depth,
        size=len(visited),
        is_clear=_are_all_different(averages) and _is_clear_contest(chosen, visited),
    )


def _adds_the_square_root(settings: Settings) -> bool:
    """Whether the score's second term is √(2 ln N / n), which is the only one that the question can work out."""
    policy = policy_of(settings.policy)
    return policy.shows("exploration") and not policy.uses_priors


def _name_at_end_of(problem: Problem, values: Sequence[int]) -> str:
    """Of the node to which these values lead from the root."""
    return node_name(problem, len(values), values[-1] if values else None)


def _are_all_different(texts: list[str]) -> bool:
    return len(set(texts)) == len(texts)


def _is_level_with(child: Candidate, chosen: Candidate) -> bool:
    # Only their order tells twins apart, so picking either shows that the rule is understood.
    is_twin = child.visits == chosen.visits and child.average == chosen.average
    return child.score == chosen.score or is_twin


def _is_clear_contest(chosen: Candidate, visited: list[Candidate]) -> bool:
    """The winner leads clearly, and the two terms favour different children, so that both must be worked out."""
    runner_up = max(_score_of(child) for child in visited if child is not chosen)
    best = max(visited, key=lambda child: child.rank or 0)
    fewest_visits = min(child.visits for child in visited)
    return _score_of(chosen) - runner_up >= _CLEAR_LEAD and best.visits > fewest_visits


def _score_of(child: Candidate) -> float:
    return child.score or 0


def _score_workings(settings: Settings, decision: Decision, visited: list[Candidate]) -> list[str]:
    """A line for each child, such as 'take: 2/3 + √(2 ln 5 / 3) = 0.67 + 1.04 ≈ 1.70'."""
    by_rank = policy_of(settings.policy).shows("rank")
    rank_sum = sum(child.rank or 0 for child in visited)
    top_two = sorted({_score_of(child) for child in visited})[-2:]
    places = words.places_to_tell_apart(top_two)
    lines = []
    for child in visited:
        exploitation = f"{child.rank}/{rank_sum}" if by_rank else rounding.score(child.exploitation)
        exploration = _exploration_term(settings, decision, child)
        lines.append(f"{child.label}: {exploitation} + {exploration} = {child.added_up(places)}")
    return lines


def _exploration_term(settings: Settings, decision: Decision, child: Candidate) -> str:
    root = f"√(2 ln {decision.visits} / {child.visits})"
    if settings.exploration == 1:
        return root
    return f"{rounding.rounded(settings.exploration, 4)} × {root}"


def _verdict_on_children(chosen: Candidate, winners: list[Candidate]) -> str:
    if len(winners) == 1:
        return f"So {chosen.label} is selected."
    names = listed([winner.label for winner in winners], MOST_OPTIONS)
    return f"{words.capitalised(names)} are level, and each counts as right. Ties go to the first, {chosen.label}."


def _scoring_facts(moment: Moment, visited: list[Candidate]) -> list[str]:
    """What the scores depend on, beyond the table."""
    settings = moment.search.settings
    policy = policy_of(settings.policy)
    facts = []
    if policy.given:
        contest = contest_of(moment, len(visited))
        facts.append(policy.given.format(**contest._asdict()))
    if settings.exploration != 1:
        facts.append(f"The exploration term is multiplied by {rounding.rounded(settings.exploration, 4)}.")
    if policy.shows("rank") and len({candidate.average for candidate in visited}) < len(visited):
        facts.append("Of equal averages, the one listed first ranks higher.")
    return facts


def will_be_pruned(moment: Moment) -> Question | None:
    """It only compares two numbers, so nothing of ours asks it. Teachers' lessons may."""
    snapshot = moment.snapshot
    if moment.phase is not Phase.EXPANSION or not snapshot or not snapshot.best or not moment.search.settings.pruning:
        return None
    problem = moment.problem
    node = moment.tree.node(snapshot.path[-1])
    if node.bound is None:
        return None
    best = snapshot.best.objective
    is_pruned = node.reason is Reason.PRUNED
    if is_pruned:
        verdict = f"so it is pruned: {why_pruned(problem, node.bound, best)}"
    else:
        verdict = "so it is kept: a better solution may still lie below"
    working = f"Bound {number(node.bound)} {_sign_between(node.bound, best)} best {number(best)}, {verdict}."
    if node.bound == best:
        working += " A tie prunes."
    return Question(
        prompt=(
            f"The bound of {node_name(problem, node.depth, node.value)} is {number(node.bound)}, "
            f"and the best {problem.objective_name} so far is {number(best)}. Will the node be pruned?"
        ),
        options={"yes": "Yes", "no": "No"},
        correct=frozenset({"yes" if is_pruned else "no"}),
        explanation=[working],
    )


def _sign_between(left: Number, right: Number) -> str:
    if left == right:
        return "="
    return "<" if left < right else ">"


def what_bound(moment: Moment) -> Question | None:
    snapshot = moment.snapshot
    if moment.phase is not Phase.EXPANSION or not snapshot or not snapshot.expansion:
        return None
    answer = snapshot.expansion.bound
    if answer is None:
        return None
    bound = wording_of(moment.problem).bound(snapshot.values)
    if not bound.combination:
        return None

    rows = [[term.name, term.value if term.is_given else term.working] for term in bound.terms]
    workings = [f"{term.name}: {term.working}, giving {term.value}" for term in bound.terms]
    values = [term.value for term in bound.terms]
    has_inner_maximum = any("max(" in term.working for term in bound.terms)
    every_term_tells = "0" not in values and _are_all_different(values)
    return Question(
        prompt=f"What is the new node's bound? It is the {bound.combination} of these.",
        given=[["term", ""], *rows],
        value=answer,
        explanation=[*workings, f"The bound is {number(answer)}."],
        hint=f"Work out each row by itself: the last gives {values[-1]}. Then take the {bound.combination}.",
        size=len(bound.terms),
        is_clear=len(snapshot.values) > 1 and every_term_tells and not has_inner_maximum,
    )


def which_removed(moment: Moment) -> Question | None:
    snapshot = moment.snapshot
    if moment.phase is not Phase.EXPANSION or not snapshot or not snapshot.expansion:
        return None
    problem = moment.problem
    depth = snapshot.expansion.depth
    new_node = moment.tree.node(snapshot.expansion.node)
    domain = [child.value or 0 for child in moment.tree.children(new_node)]
    removed = [closure for closure in snapshot.closed if closure.reason is Reason.DOMINATED]
    if not removed or len(domain) > MOST_OPTIONS:
        return None

    reasons = []
    for closure in removed:
        label = problem.value_label(depth, closure.value or 0)
        reasons.append(f"{words.capitalised(label)} goes: {closure.detail}.")
    wording = wording_of(problem)
    how_many = counted(len(removed), "value goes", "values go")
    return Question(
        prompt=(
            f"Below the new node, {problem.variable_label(depth)} is decided next. "
            "Which values does domain reduction remove?"
        ),
        given=wording.reduction_facts(snapshot.values),
        options={str(value): problem.value_label(depth, value) for value in domain},
        correct=frozenset(str(closure.value) for closure in removed),
        multiple=True,
        explanation=reasons,
        hint=f"{how_many}. {wording.reduction_hint}".strip(),
        size=len(domain),
        is_clear=len(domain) - len(removed) > 1,
    )


def new_average(moment: Moment) -> Question | None:
    snapshot = moment.snapshot
    if moment.phase is not Phase.BACKPROPAGATION or not snapshot or not snapshot.rollout:
        return None
    update = _update_to_ask_about(snapshot.backpropagation)
    result = snapshot.rollout.result
    if update is None or result is None or update.average_before is None or update.average_after is None:
        return None

    problem = moment.problem
    depth = update.depth
    way = snapshot.values[:depth]
    node = words.capitalised(_name_at_end_of(problem, way))
    name = words.average_name(problem)
    shown = rounding.rounded(words.shown_average(problem, depth, float(result))) if problem.is_game else number(result)
    before = average_text(problem, depth, update.average_before)
    after = average_text(problem, depth, update.average_after)
    is_exact = all(round(mean, 2) == mean for mean in (update.average_before, update.average_after))
    equals = "=" if is_exact else "≈"
    source = "estimate" if snapshot.rollout.estimated else "rollout"
    return Question(
        prompt=(
            f"{node} has {counted(update.visits_before, 'visit')} and {name} {before}. "
            f"This {source} counts {shown} for it. What is its new {name}, to two decimals?"
        ),
        value=words.shown_average(problem, depth, update.average_after) or 0.0,
        tolerance=_tolerance(update.average_before),
        explanation=[f"({update.visits_before} × {before} + {shown}) / {update.visits_after} {equals} {after}"],
        hint=(
            f"The {name} stands for {counted(update.visits_before, 'result')}, "
            f"in all {update.visits_before} × {before}. Add the new one, and divide by {update.visits_after}."
        ),
        nodes={"": way},
        size=update.visits_before,
        is_clear=is_exact and before != after,
    )


def _update_to_ask_about(updates: Sequence[Update]) -> Update | None:
    """Of the last three, the last whose node had been visited before."""
    for update in reversed(updates[-3:]):
        if update.visits_before > 0:
            return update
    return None


def _tolerance(given_average: float) -> float:
    # The prompt shows a huge average to twelve digits only.
    if abs(given_average) > 1e12:
        return 1e-11 * abs(given_average)
    return _TOLERANCE


def who_survives(moment: Moment) -> Question | None:
    cut = moment.snapshot.beam_cut if moment.snapshot else None
    settings = moment.search.settings
    if cut is None or settings.varied_beam or not cut.width < len(cut.ranked) <= MOST_OPTIONS:
        return None
    survivors = [ranked for ranked in cut.ranked if ranked.kept]
    if len(survivors) != cut.width:
        return None

    problem = moment.problem
    by_age = sorted(cut.ranked, key=lambda ranked: ranked.node)
    addresses = {ranked.node: moment.tree.address(moment.tree.node(ranked.node)) for ranked in by_age}
    names = {node: words.path_name(problem, address) for node, address in addresses.items()}
    texts = words.average_texts(problem, cut.depth, [ranked.average for ranked in by_age])
    averages = dict(zip(names, texts, strict=True))
    beam = "lowest-average beam" if settings.lowest_beam else "beam"
    favoured = "highest" if problem.maximise and not settings.lowest_beam else "lowest"
    ranking = []
    for place, ranked in enumerate(cut.ranked, 1):
        fate = "kept" if ranked.kept else "discarded"
        ranking.append(f"{place}. {names[ranked.node]}: {averages[ranked.node]}, {fate}")
    how_many = counted(cut.width, "node stays", "nodes stay")
    keeps_just_the_oldest = all(ranked.kept for ranked in by_age[: cut.width])
    return Question(
        prompt=(
            f"The {beam}, of width {cut.width}, now cuts at {problem.variable_label(cut.depth - 1)}. "
            "Which nodes survive? They are named by their paths, and listed oldest first; the older wins a tie."
        ),
        options={str(node): f"{name} (average {averages[node]})" for node, name in names.items()},
        correct=frozenset(str(survivor.node) for survivor in survivors),
        multiple=True,
        explanation=[f"{favoured.capitalize()} average first:", *ranking],
        hint=f"Exactly {how_many}, by the {favoured} average. Visits do not count.",
        nodes={str(node): address for node, address in addresses.items()},
        size=len(by_age),
        is_clear=_are_all_different(texts) and not keeps_just_the_oldest,
    )


def how_far_up(moment: Moment) -> Question | None:
    """How far a pruning closes the tree."""
    snapshot = moment.snapshot
    if moment.phase is not Phase.EXPANSION or not snapshot or not 2 <= len(snapshot.values) <= MOST_OPTIONS:
        return None
    closed = [closure for closure in snapshot.closed if closure.node is not None]
    if len(closed) < 2 or closed[0].reason is not Reason.PRUNED or moment.tree.width > _MOST_CHILDREN:
        return None

    values = snapshot.values
    depths = range(len(values))  # of the nodes above the pruned one
    names = [_name_at_end_of(moment.problem, values[:depth]) for depth in range(len(values) + 1)]
    rows = [[names[depth], _other_children(moment, snapshot, depth)] for depth in depths]
    top = closed[-1].depth
    how_many = counted(len(closed) - 1, "node loses its", "nodes lose their")
    if top == 0:
        above = "The search is over."
    else:
        above = f"{words.capitalised(names[top - 1])} has another open child, so it stays open."
    return Question(
        prompt=(
            f"{words.capitalised(names[-1])}, at the end of this path, is pruned. "
            "Which is the highest node that closes with it?"
        ),
        given=[["node on the path", "its other children"], *rows],
        options={str(depth): names[depth] for depth in depths},
        correct=frozenset({str(top)}),
        explanation=[f"Going up, {how_many} last open child, as far as {names[top]}.", above],
        hint="Go up from the bottom. Stop below the first node that has another child which is open or untried.",
        nodes={str(depth): values[:depth] for depth in depths},
        size=len(values),
        is_clear=0 < top < len(values) - 1,
    )


def _other_children(moment: Moment, snapshot: Snapshot, depth: int) -> str:
    """Of the path's node at this depth, those that are not on the path, each with its state."""
    parent = moment.tree.node(snapshot.path[depth])
    states = []
    for child in moment.tree.children(parent):
        if child.value != snapshot.values[depth]:
            label = moment.problem.value_label(depth, child.value or 0)
            states.append(f"{label}: {_state_of(child)}")
    return ", ".join(states) if states else "none"


def _state_of(child: Node) -> str:
    if child.reason is not None:
        return child.reason
    return "untried" if child.number is None else "open"


def which_move(moment: Moment) -> Question | None:
    advice = moment.recommended
    if advice is None or not moment.result.end:
        return None
    game = moment.problem
    root = moment.tree.node(0)
    moves = [child.value or 0 for child in moment.tree.children(root)]
    return Question(
        prompt="Which move will the search recommend?",
        options={str(move): game.value_label(0, move) for move in moves},
        correct=frozenset({str(advice.value)}),
        explanation=[],
        is_prediction=True,
        spots={str(move): move for move in moves} if pictures_of(game).scene else {},
        staged=(),
    )


Ask = Callable[[Moment], Question | None]


def question_kinds() -> dict[str, Ask]:
    """By the names that lessons use. Each kind of problem adds its own."""
    by_name: dict[str, Ask] = {
        "child": which_child,
        "beam": who_survives,
        "closes": how_far_up,
        "average": new_average,
        "bound": what_bound,
        "removed": which_removed,
    }
    for kind in kinds().values():
        for name in _questions_of(kind):
            by_name[name] = partial(_own_question, name)
    return by_name


# Lessons may name these too. They are not practised.
OTHER_KINDS: dict[str, Ask] = {"pruned": will_be_pruned, "move": which_move}


def _questions_of(kind: Kind[P]) -> Mapping[str, Callable[[P, Moment], Question | None]]:
    questions = kind.part(Questions)
    return questions.by_name if questions else {}


def _own_question(name: str, moment: Moment) -> Question | None:
    ask = _questions_of(kind_of(moment.problem)).get(name)
    return ask(moment.problem, moment) if ask else None


def practice_question(moment: Moment) -> Question | None:
    """One of the questions that fit this moment. They take turns, but a rare one is never passed over."""
    for ask_rare in (which_child, who_survives, how_far_up):
        if question := ask_rare(moment):
            return question
    questions = [ask(moment) for ask in question_kinds().values()]
    fitting = [question for question in questions if question]
    if not fitting:
        return None
    return fitting[moment.search.iteration % len(fitting)]
