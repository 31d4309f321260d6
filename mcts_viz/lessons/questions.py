"""Predict, then see. A question is made from the moment that answers it, and is asked one phase earlier."""

import math
from collections.abc import Callable, Mapping
from functools import partial

from .. import rounding
from ..quantities import counted, listed, number
from ..registry.kind import Kind, kind_of, kinds, wording_of
from ..registry.wording import P
from ..search.formula import policy_of
from ..search.snapshot import Candidate, Phase, Reason
from ..views.moment import Moment, is_contest
from ..views.pictures import pictures_of
from ..views.text import words
from ..views.text.narration import why_pruned
from ..views.text.scores import contest_of
from ..views.text.words import average_text, node_name
from .question import MOST_OPTIONS, Question, Questions

_CLEAR_LEAD = 0.05  # more than rounding each term to two decimals can upset


def which_child(moment: Moment) -> Question | None:
    decision, problem, settings = moment.decision, moment.problem, moment.search.settings
    if moment.phase is not Phase.SELECTION or not decision or not is_contest(decision) or decision.steered:
        return None
    visited, chosen = [candidate for candidate in decision.candidates if candidate.visits], decision.chosen
    policy = policy_of(settings.policy)
    if len(visited) > MOST_OPTIONS or not policy.shows("exploration") or chosen.average is None:
        return None
    rank_sum = sum(candidate.rank or 0 for candidate in visited)
    factor = "" if settings.exploration == 1 else f"{rounding.rounded(settings.exploration, 4)} × "
    places = words.places_to_tell_apart(sorted({candidate.score or 0 for candidate in visited})[-2:])

    def working(candidate: Candidate) -> str:
        first = f"{candidate.rank}/{rank_sum}" if policy.shows("rank") else rounding.score(candidate.exploitation)
        root = f"√(2 ln {decision.visits} / {candidate.visits})"
        return f"{candidate.label}: {first} + {factor}{root} = {candidate.added_up(places)}"

    # Only their order tells twins apart, so picking either shows that the rule is understood.
    twin = chosen.visits, chosen.average
    winners = [c for c in visited if c.score == chosen.score or (c.visits, c.average) == twin]
    verdict = f"So {chosen.label} is selected."
    if len(winners) > 1:
        names = listed([winner.label for winner in winners], MOST_OPTIONS)
        verdict = (
            f"{words.capitalised(names)} are level, and each counts as right. Ties go to the first, {chosen.label}."
        )
    parent = node_name(problem, decision.depth, moment.values[decision.depth - 1] if decision.depth else None)
    averages = words.average_texts(problem, decision.depth + 1, [candidate.average for candidate in visited])
    rarest, best = min(visited, key=lambda c: c.visits), max(visited, key=lambda c: c.rank or 0)
    lead = min((chosen.score or 0) - (c.score or 0) for c in visited if c is not chosen)
    sentences = [
        f"Selection reaches {parent}, visited {counted(decision.visits, 'time')}.",
        *_scoring_facts(moment, visited),
        "Which of these children scores highest?",
    ]
    return Question(
        prompt=" ".join(sentences),
        given=[
            [problem.variable_label(decision.depth), "visits", words.average_name(problem)],
            *([c.label, number(c.visits), average] for c, average in zip(visited, averages, strict=True)),
        ],
        options={str(candidate.value): candidate.label for candidate in visited},
        correct=frozenset(str(winner.value) for winner in winners),
        explanation=[*map(working, visited), verdict],
        aid=f"2 ln {decision.visits} ≈ {2 * math.log(decision.visits):.2f}",
        hint=(
            f"Add both terms for each child: one with few visits gets a large second term. "
            f"For {rarest.label} that is {factor}√(2 ln {decision.visits} / {rarest.visits}) "
            f"≈ {rounding.score(rarest.exploration)}."
        ),
        nodes={str(candidate.value): (*moment.values[: decision.depth], candidate.value) for candidate in visited},
        level=decision.depth,
        size=len(visited),
        is_clear=len(set(averages)) == len(visited) and lead >= _CLEAR_LEAD and best.visits > rarest.visits,
    )


def _scoring_facts(moment: Moment, visited: list[Candidate]) -> list[str]:
    """What the scores depend on, beyond the table."""
    settings = moment.search.settings
    policy, facts = policy_of(settings.policy), []
    if policy.given:
        facts.append(policy.given.format(**contest_of(moment, len(visited))._asdict()))
    if settings.exploration != 1:
        facts.append(f"The exploration term is multiplied by {rounding.rounded(settings.exploration, 4)}.")
    if policy.shows("rank") and len({candidate.average for candidate in visited}) < len(visited):
        facts.append("Of equal averages, the one listed first ranks higher.")
    return facts


def will_be_pruned(moment: Moment) -> Question | None:
    """It only compares two numbers, so nothing of ours asks it. Teachers' lessons may."""
    snapshot, problem = moment.snapshot, moment.problem
    if moment.phase is not Phase.EXPANSION or not snapshot or not snapshot.best or not moment.search.settings.pruning:
        return None
    node = moment.tree.node(snapshot.path[-1])
    if node.bound is None:
        return None
    best, pruned = snapshot.best.objective, node.reason is Reason.PRUNED
    sign = "=" if node.bound == best else "<" if node.bound < best else ">"
    verdict = why_pruned(problem, node.bound, best) if pruned else "a better solution may still lie below"
    working = (
        f"Bound {number(node.bound)} {sign} best {number(best)}, so it is {'pruned' if pruned else 'kept'}: {verdict}."
    )
    return Question(
        prompt=(
            f"The bound of {node_name(problem, node.depth, node.value)} is {number(node.bound)}, "
            f"and the best {problem.objective_name} so far is {number(best)}. Will the node be pruned?"
        ),
        options={"yes": "Yes", "no": "No"},
        correct=frozenset({"yes" if pruned else "no"}),
        explanation=[f"{working} A tie prunes." if node.bound == best else working],
    )


def what_bound(moment: Moment) -> Question | None:
    snapshot = moment.snapshot
    if (
        moment.phase is not Phase.EXPANSION
        or not snapshot
        or not snapshot.expansion
        or snapshot.expansion.bound is None
    ):
        return None
    bound = wording_of(moment.problem).bound(snapshot.values)
    if not bound.combination:
        return None
    return Question(
        prompt=f"What is the new node's bound? It is the {bound.combination} of these.",
        given=[["term", ""], *([term.name, term.value if term.is_given else term.working] for term in bound.terms)],
        value=snapshot.expansion.bound,
        explanation=[
            *(f"{term.name}: {term.working}, giving {term.value}" for term in bound.terms),
            f"The bound is {number(snapshot.expansion.bound)}.",
        ],
        hint=f"Work out each row by itself: the last gives {bound.terms[-1].value}. Then take the {bound.combination}.",
        size=len(bound.terms),
        is_clear=len(snapshot.values) > 1
        and not any("max(" in term.working for term in bound.terms)
        and len({term.value for term in bound.terms} - {"0"}) == len(bound.terms),
    )


def which_removed(moment: Moment) -> Question | None:
    snapshot, problem = moment.snapshot, moment.problem
    if moment.phase is not Phase.EXPANSION or not snapshot or not snapshot.expansion:
        return None
    depth = snapshot.expansion.depth
    removed = [closure for closure in snapshot.closed if closure.reason is Reason.DOMINATED]
    domain = [child.value or 0 for child in moment.tree.children(moment.tree.node(snapshot.expansion.node))]
    if not removed or len(domain) > MOST_OPTIONS:
        return None
    return Question(
        prompt=(
            f"Below the new node, {problem.variable_label(depth)} is decided next. "
            "Which values does domain reduction remove?"
        ),
        given=wording_of(problem).reduction_facts(snapshot.values),
        options={str(value): problem.value_label(depth, value) for value in domain},
        correct=frozenset(str(closure.value) for closure in removed),
        multiple=True,
        explanation=[
            f"{words.capitalised(problem.value_label(depth, c.value or 0))} goes: {c.detail}." for c in removed
        ],
        hint=f"{counted(len(removed), 'value goes', 'values go')}. {wording_of(problem).reduction_hint}".strip(),
        size=len(domain),
        is_clear=len(removed) < len(domain) - 1,
    )


def new_average(moment: Moment) -> Question | None:
    snapshot, problem = moment.snapshot, moment.problem
    if moment.phase is not Phase.BACKPROPAGATION or not snapshot or not snapshot.rollout:
        return None
    update = next((update for update in snapshot.backpropagation[:-4:-1] if update.visits_before), None)
    result = snapshot.rollout.result
    if update is None or result is None or update.average_before is None or update.average_after is None:
        return None
    depth, name = update.depth, words.average_name(problem)
    shown = rounding.rounded(words.shown_average(problem, depth, float(result))) if problem.is_game else number(result)
    before, after = (average_text(problem, depth, average) for average in (update.average_before, update.average_after))
    is_exact = all(round(mean, 2) == mean for mean in (update.average_before, update.average_after))
    node = words.capitalised(node_name(problem, depth, snapshot.values[depth - 1] if depth else None))
    return Question(
        prompt=(
            f"{node} has {counted(update.visits_before, 'visit')} and {name} {before}. "
            f"This rollout counts {shown} for it. What is its new {name}, to two decimals?"
        ),
        value=words.shown_average(problem, depth, update.average_after) or 0.0,
        # The average in the prompt is rounded too, and a huge one to twelve digits.
        tolerance=max(0.011, 1e-11 * abs(update.average_before) if abs(update.average_before) > 1e12 else 0),
        explanation=[
            f"({update.visits_before} × {before} + {shown}) / {update.visits_after} {'=' if is_exact else '≈'} {after}"
        ],
        hint=(
            f"The {name} stands for {counted(update.visits_before, 'result')}, "
            f"in all {update.visits_before} × {before}. Add the new one, and divide by {update.visits_after}."
        ),
        nodes={"": snapshot.values[:depth]},
        size=update.visits_before,
        is_clear=is_exact and before != after,
    )


def who_survives(moment: Moment) -> Question | None:
    cut = moment.snapshot.beam_cut if moment.snapshot else None
    if cut is None or not cut.width < len(cut.ranked) <= MOST_OPTIONS or sum(r.kept for r in cut.ranked) != cut.width:
        return None
    if moment.search.settings.varied_beam:
        return None
    problem, tree = moment.problem, moment.tree
    by_age = sorted(cut.ranked, key=lambda ranked: ranked.node)
    names = {ranked.node: words.path_name(problem, tree.address(tree.node(ranked.node))) for ranked in by_age}
    texts = words.average_texts(problem, cut.depth, [ranked.average for ranked in by_age])
    averages = dict(zip(names, texts, strict=True))
    is_lowest = moment.search.settings.lowest_beam
    beam = "lowest-average beam" if is_lowest else "beam"
    return Question(
        prompt=(
            f"The {beam}, of width {cut.width}, now cuts at {problem.variable_label(cut.depth - 1)}. "
            "Which nodes survive? They are named by their paths, and listed oldest first; the older wins a tie."
        ),
        options={str(node): f"{name} (average {averages[node]})" for node, name in names.items()},
        correct=frozenset(str(ranked.node) for ranked in cut.ranked if ranked.kept),
        multiple=True,
        explanation=[
            f"{'Highest' if problem.maximise and not is_lowest else 'Lowest'} average first:",
            *(
                f"{place}. {names[r.node]}: {averages[r.node]}, {'kept' if r.kept else 'discarded'}"
                for place, r in enumerate(cut.ranked, 1)
            ),
        ],
        hint=(
            f"Exactly {counted(cut.width, 'node stays', 'nodes stay')}, by the "
            f"{'highest' if problem.maximise and not is_lowest else 'lowest'} average. Visits do not count."
        ),
        nodes={str(ranked.node): tree.address(tree.node(ranked.node)) for ranked in by_age},
        size=len(by_age),
        is_clear=len(set(texts)) == len(texts) and not all(ranked.kept for ranked in by_age[: cut.width]),
    )


def how_far_up(moment: Moment) -> Question | None:
    """How far a pruning closes the tree."""
    snapshot, problem, tree = moment.snapshot, moment.problem, moment.tree
    if moment.phase is not Phase.EXPANSION or not snapshot or not 2 <= len(snapshot.values) <= MOST_OPTIONS:
        return None
    closed = [closure for closure in snapshot.closed if closure.node is not None]
    if len(closed) < 2 or closed[0].reason is not Reason.PRUNED or tree.width > 4:
        return None
    values, top = snapshot.values, closed[-1].depth
    names = [node_name(problem, depth, values[depth - 1] if depth else None) for depth in range(len(values) + 1)]

    def others(depth: int) -> str:
        children = [child for child in tree.children(tree.node(snapshot.path[depth])) if child.value != values[depth]]
        states = (
            f"{problem.value_label(depth, child.value or 0)}: {child.reason or ('open' if child.number else 'untried')}"
            for child in children
        )
        return ", ".join(states) or "none"

    above = (
        f"{words.capitalised(names[top - 1])} has another open child, so it stays open."
        if top
        else "The search is over."
    )
    return Question(
        prompt=(
            f"{words.capitalised(names[-1])}, at the end of this path, is pruned. "
            "Which is the highest node that closes with it?"
        ),
        given=[
            ["node on the path", "its other children"],
            *([names[depth], others(depth)] for depth in range(len(values))),
        ],
        options={str(depth): name for depth, name in enumerate(names[:-1])},
        correct=frozenset({str(top)}),
        explanation=[
            f"Going up, {counted(len(closed) - 1, 'node loses its', 'nodes lose their')} last open child, "
            f"as far as {names[top]}.",
            above,
        ],
        hint="Go up from the bottom. Stop below the first node that has another child which is open or untried.",
        nodes={str(depth): values[:depth] for depth in range(len(values))},
        size=len(values),
        is_clear=0 < top < len(values) - 1,
    )


def which_move(moment: Moment) -> Question | None:
    advice, game = moment.recommended, moment.problem
    if advice is None or not moment.result.end:
        return None
    moves = [child.value or 0 for child in moment.tree.children(moment.tree.node(0))]
    return Question(
        prompt="Which move will the search recommend?",
        options={str(move): game.value_label(0, move) for move in moves},
        correct=frozenset({str(advice.value)}),
        explanation=[],
        is_prediction=True,
        spots={str(move): move for move in moves if pictures_of(game).scene},
        staged=(),
    )


Ask = Callable[[Moment], Question | None]


def question_kinds() -> dict[str, Ask]:
    """By the names that lessons use. Each kind of problem adds its own."""
    own = {name: partial(_own_question, name) for kind in kinds().values() for name in _questions_of(kind)}
    general = {
        "child": which_child,
        "beam": who_survives,
        "closes": how_far_up,
        "average": new_average,
        "bound": what_bound,
        "removed": which_removed,
    }
    return {**general, **own}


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
    fitting = [question for ask in question_kinds().values() if (question := ask(moment))]
    is_rare = who_survives(moment) or which_child(moment) or how_far_up(moment)
    return fitting[0 if is_rare else moment.search.iteration % len(fitting)] if fitting else None
