"""Why selection took one child and not another."""

import math

from ...quantities import counted, number
from ...rounding import percent, score
from ...search.formula import policy_of
from ...search.problem import Problem
from ...search.settings import Settings
from ...search.snapshot import Candidate, Decision
from . import words
from .words import capitalised, node_name

_SURE_DECIMALS = 12


def explain_decision(problem: Problem, settings: Settings, decision: Decision) -> str:
    chosen = decision.chosen
    count = len(decision.candidates)
    visited = [candidate for candidate in decision.candidates if candidate.visits]
    name = node_name(problem, decision.depth + 1, chosen.value)
    chance = percent(chosen.probability)
    if decision.steered:
        return f"You chose {name} by hand; the search gave it a chance of {chance}."
    if count == 1:
        return f"{capitalised(name)} is the only open child, so there is no choice."
    policy = policy_of(settings.policy)
    if policy.is_depth_first:
        return policy.verdict.format(name=capitalised(name))
    if policy.scores_untried:
        return _explain_puct(problem, settings, decision)
    if not chosen.visits:
        untried = count - len(visited)
        share = _untried_share(untried, count)
        if not (visited and settings.untried_first):
            return f"{share}, and the random pick fell on {name} (chance {chance})."
        if untried == 1:
            return f"{share}. Untried children go first, so it is the turn of {name}."
        return f"{share}. Those go first, and the random pick among them fell on {name} (chance {chance})."
    if len(visited) == 1:
        return f"The random pick passed over the untried children (chance {chance}), which leaves {name}."

    _, runner_up, *_ = sorted(visited, key=_highest_score_first)
    return _explain_contest(problem, settings, decision, runner_up)


def _highest_score_first(candidate: Candidate) -> tuple[float, int]:
    """Of equal scores, the first value wins."""
    return -(candidate.score or 0), candidate.value


def _explain_puct(problem: Problem, settings: Settings, decision: Decision) -> str:
    chosen = decision.chosen
    others = [candidate for candidate in decision.candidates if candidate.value != chosen.value]
    rival = max(others, key=_nearly_exact_score)
    contest = _explain_contest(problem, settings, decision, rival)
    if chosen.visits and rival.visits:
        return contest
    return f"{contest} An untried child's quality counts as ½."


def _nearly_exact_score(candidate: Candidate) -> float:
    """Equal pulls, such as 30 % after two visits and 20 % after one, may differ in a float's last digit."""
    return round(candidate.score or 0, _SURE_DECIMALS)


def _explain_contest(problem: Problem, settings: Settings, decision: Decision, rival: Candidate) -> str:
    chosen = decision.chosen
    name = capitalised(node_name(problem, decision.depth + 1, chosen.value))
    # A bare number would not read as a name.
    other = rival.label if rival.label[:1].isalpha() else node_name(problem, decision.depth + 1, rival.value)
    is_nearly_equal = chosen.prior is not None and _nearly_exact_score(chosen) == _nearly_exact_score(rival)
    if rival.score == chosen.score or is_nearly_equal:
        how = "the first of equals wins" if chosen.value < rival.value else "a rounding error decides"
        return f"{name} and {other} tie at {score(chosen.score)}, and {how}."
    if verdict := policy_of(settings.policy).verdict:
        terms = {term: score(getattr(chosen, term)) for term in ("exploitation", "exploration", "score")}
        return verdict.format(name=name, visits=number(chosen.visits), **terms)
    places = words.places_to_tell_apart([chosen.score, rival.score])
    if chosen.terms is not None:
        why = _leading_term(chosen, rival)
    elif chosen.prior is not None:
        why = _quality_or_pull(chosen, rival)
    else:
        why = _why_it_won(problem, settings, chosen, rival)
    contest = f"{name} scores {chosen.added_up(places)}, against {score(rival.score, places)} for {other}"
    return f"{contest}: {why}." if why else f"{contest}."


def _untried_share(untried: int, count: int) -> str:
    if untried < count:
        verb = "is" if untried == 1 else "are"
        return f"{untried} of {count} open children {verb} untried"
    if count == 2:
        return "Both open children are untried"
    return f"All {count} open children are untried"


def _leading_term(chosen: Candidate, rival: Candidate) -> str:
    """Of a user's formula, the term in which the winner is furthest ahead."""
    ours = chosen.terms or {}
    theirs = rival.terms or {}
    if len(ours) < 2 or ours.keys() != theirs.keys():
        return ""
    name = max(ours, key=lambda name: ours[name] - theirs[name])
    places = words.places_to_tell_apart([ours[name], theirs[name]])
    return f"it leads most in {name}, {score(ours[name], places)} against {score(theirs[name], places)}"


def _quality_or_pull(chosen: Candidate, rival: Candidate) -> str:
    """Under PUCT, which of the two terms won it."""
    quality, rivals_quality = chosen.exploitation or 0, rival.exploitation or 0
    pull, rivals_pull = chosen.exploration or 0, rival.exploration or 0
    if math.isclose(pull, rivals_pull):
        return "at an equal pull, its quality is higher"
    if pull < rivals_pull:
        return "its higher quality outweighs its weaker pull"
    harder = f"its prior, {_prior_after_visits(chosen)}, pulls harder than {_prior_after_visits(rival)}"
    if math.isclose(quality, rivals_quality):
        return f"at an equal quality, {harder}"
    if quality < rivals_quality:
        return f"its quality is lower, but {harder}"
    return f"its quality is higher, and {harder}"


def _prior_after_visits(candidate: Candidate) -> str:
    visits = counted(candidate.visits, "visit") if candidate.visits else "no visit"
    return f"{percent(candidate.prior or 0)} after {visits}"


def _why_it_won(problem: Problem, settings: Settings, chosen: Candidate, rival: Candidate) -> str:
    """Against the rival that the sentence names, and no other child."""
    average = words.average_name(problem)
    ranks_higher = (chosen.rank or 0) > (rival.rank or 0)
    # Of equal averages, the first ranks higher. If the ranks say otherwise, the averages differ past 15 digits.
    comes_first = chosen.value < rival.value
    is_level = chosen.average == rival.average and ranks_higher == comes_first
    fewer = f"it has had fewer visits, {chosen.visits:,} against {rival.visits:,}"
    gains_by_visits = chosen.visits < rival.visits and settings.exploration > 0
    if is_level:
        return f"at an equal {average}, {fewer}" if gains_by_visits else f"of equal {average}s, the first ranks higher"
    if not ranks_higher:
        return f"its {average} is worse, but {fewer}"
    return f"its {average} is better, and {fewer}" if gains_by_visits else f"its {average} is better"
