"""The report of `mcts-viz check` on a user's problem."""

import warnings

from ....errors import Unrepeatable
from ....quantities import beats, counted, text
from ....search.search import Search
from ..model import CustomProblem
from .brute_force import BruteForce, Fault, Found
from .guesses import check_guesses
from .trials import Trial

_ITERATIONS = 2_000
_TRIAL_WAYS = 40
_TRIAL_SECONDS = 2.0


def check_report(problem: CustomProblem) -> tuple[list[str], bool]:
    """The lines that `mcts-viz check` prints, and whether all is sound."""
    checker = BruteForce(problem)
    best = checker.run()
    searched = _search(checker)
    if not checker.is_whole:
        best = checker.best([best, searched])
    elif best and searched and not problem.is_game and checker.beats(searched.objective, best.objective):
        sentence = "A search beats the best of all solutions, so the class does not always answer the same."
        checker.faults.setdefault("random", Fault(0, sentence))
    _check_repeating(checker)
    _check_optimum(checker, best)

    lines = [f"{problem.name}: {_extent(checker, best)}"]
    for name, member in problem.rules.definition.misspellings().items():
        lines.append(f"The search does not use `{name}`. If `{member}` is meant, rename it.")
    if not problem.is_game:
        lines += _approvals(checker)
    guesses = check_guesses(problem)
    lines += guesses.lines
    lines += [fault.sentence for fault in checker.faults.values()]
    if not problem.is_game:
        lines.append(_about_the_search(checker, searched, best))
    return lines, guesses.is_sound and not checker.faults


def _search(checker: BruteForce) -> Found | None:
    if "heuristic" in checker.faults:
        return None
    with warnings.catch_warnings(action="ignore", category=Unrepeatable):
        search = Search(checker.problem, "paper", iterations=_ITERATIONS, forgiving=True)
        search.run()
    if sentence := checker.problem.why_unrepeatable(search.settings):
        checker.faults.setdefault("random", Fault(0, sentence))
    found = Found(float(search.best.objective), search.best.values) if search.best else None
    checker.check_way(found)
    return found


def _check_repeating(checker: BruteForce) -> None:
    """With more ways and more time than a search gives to that."""
    problem = checker.problem
    trial = Trial(problem.rules, greedy=False, ways=_TRIAL_WAYS, seconds=_TRIAL_SECONDS)
    if trial.fault:
        checker.faults["random"] = Fault(0, trial.fault.sentence)


def _check_optimum(checker: BruteForce, best: Found | None) -> None:
    declared = checker.problem.optimum
    if declared is None:
        return
    maximise = checker.problem.maximise
    if best and beats(best.objective, declared, maximise=maximise):
        sentence = f"The declared optimum, {text(declared)}, is beaten by {checker.described(best)}."
        checker.faults["optimum"] = Fault(0, sentence)
    elif checker.is_whole and (best is None or beats(declared, best.objective, maximise=maximise)):
        checker.faults["optimum"] = Fault(0, f"No solution reaches the declared optimum, {text(declared)}.")


def _extent(checker: BruteForce, best: Found | None) -> str:
    problem = checker.problem
    if not checker.is_whole:
        sample = counted(checker.samples, "random way")
        return f"too large to try in full, so this is a sample: {sample} to the end, and all that lies near each end."
    if problem.is_game:
        return f"tried all {counted(checker.ends, 'game')}."
    tried = counted(checker.ends, "assignment" if problem.is_fixed else "finished state")
    if best is None:
        return f"tried {tried}; none is feasible."
    return f"tried {tried}; {checker.feasible:,} feasible, optimum {text(problem.number(best.objective))}."


def _approvals(checker: BruteForce) -> list[str]:
    members = ["bound", "allowed"]
    if checker.problem.has("merge_key"):
        members.append("merge_key")
    approval = "is sound on this case" if checker.is_whole else "shows no fault in this sample"
    lines = []
    for member in members:
        if not checker.problem.has(member):
            lines.append(f"There is no {member}() to check.")
        elif member not in checker.faults:
            lines.append(f"{member}() {approval}.")
    return lines


def _about_the_search(checker: BruteForce, searched: Found | None, best: Found | None) -> str:
    found = text(checker.problem.number(searched.objective)) if searched else "no solution"
    line = f"A short search finds {found}."
    if checker.is_whole and best and (not searched or checker.beats(best.objective, searched.objective)):
        line += " A heuristic search can miss the optimum, so that is no fault by itself."
    return line
