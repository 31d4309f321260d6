"""Why a run ended, and what its result is worth."""

from ...quantities import Number, beats, counted, distance, number
from ...search.engine.switches import SWITCHES
from ...search.problem import Problem
from ...search.result import End, Result
from ..final_move import RootMoves, visits_and_rates
from ..moment import Moment
from . import words
from .dead_ends import dead_end
from .words import average_text


def ending(moment: Moment) -> str:
    """Why the run ended, and what is known about its result. Empty while it goes on."""
    problem = moment.problem
    result = moment.result
    if result.end is None:
        return ""
    cause = {
        End.BUDGET: "the budget is spent",
        End.ROOT_CLOSED: "the root is closed",
        End.MEMORY: "the tree reached its memory limit",
    }[result.end]
    opening = f"Ended after {counted(result.iterations, 'iteration')}: {cause}."
    if result.left_out:
        needy = SWITCHES[result.left_out].label.lower()
        opening += f" The budget was too short to prepare the {needy}, so the search ran without it."
    move = moment.recommended if problem.is_game else None
    if move:
        label = problem.choice_label(0, move.value or 0)
        rate = average_text(problem, 1, move.average)
        advice = f"Recommended: {label}, with {counted(move.visits, 'visit')} and win rate {rate}."
        return words.sentences([opening, advice, visits_and_rates(RootMoves(moment))])
    if stuck := dead_end(moment):
        opening += f" {stuck.cause}"
    optimum = moment.optimum.objective if moment.optimum else None
    worth = verdict(problem, result, optimum, is_exhaustive=moment.tree.is_exhaustive())
    return words.sentences([opening, worth])


def verdict(problem: Problem, result: Result, optimum: Number | None = None, *, is_exhaustive: bool = False) -> str:
    """`is_exhaustive`: the search has ruled out everything else."""
    if result.objective is None:
        return "" if problem.is_game else "No feasible solution was found."
    best = f"{words.capitalised(problem.objective_name)} {number(result.objective)}"
    if optimum is None:
        optimum = result.optimum
    if optimum is not None:
        if beats(result.objective, optimum, maximise=problem.maximise):
            return f"{best} beats the declared optimum, {number(optimum)}, so that or the objective is wrong."
        is_short = beats(optimum, result.objective, maximise=problem.maximise)
        if is_short and result.optimum is not None and is_exhaustive:
            return (
                f"{best} is the best that this tree can hold, but it misses the declared optimum, {number(optimum)}, "
                f"by {number(result.gap)}. So that, the bound or the reduction is wrong."
            )
    if result.doubt:
        return f"{best} is not proven optimal. {result.doubt}"
    if result.proven_optimal:
        reason = "it equals the bound" if result.objective == result.bound else "nothing that was dropped could beat it"
        return f"{best} is proven optimal: {reason}."
    unproven = f"{best} is not proven optimal"
    if result.bound is not None:
        gap = distance(result.objective, result.bound)
        unproven += f"; the gap to the bound {number(result.bound)} is {number(gap)}"
    if optimum is None:
        return f"{unproven}."
    if shortfall := distance(result.objective, optimum):
        return f"{unproven}. It misses the known optimum, {number(optimum)}, by {number(shortfall)}."
    return f"{unproven}. It does equal the known optimum."
