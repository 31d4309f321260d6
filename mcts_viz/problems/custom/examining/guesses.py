"""Checking a class's `prior` and `value`. Both are guesses and may be poor, but they must be of the right form."""

import inspect
from collections.abc import Iterator
from random import Random
from types import CodeType
from typing import NamedTuple

from ....errors import InputError
from ....quantities import counted
from ....search.engine.policies import DRAW
from ..model import CustomProblem
from ..rules import Position, Rules
from .rollouts import rollout
from .trials import wavering

_USERS = {"prior": "the policy puct", "value": "the switch estimate"}
_MOST_WAYS = 200
_MOST_STATES = 2_000  # a trained model may be slow
# A value that is for the wrong player gets the winner wrong nearly always. One that is merely poor does not.
_LEAST_VERDICTS = 20
_SUSPICIOUS_SHARE = 0.8


class Findings(NamedTuple):
    lines: list[str]
    is_sound: bool


def check_guesses(problem: CustomProblem) -> Findings:
    members = ["prior"] if problem.has_prior else []
    if "estimate" in problem.switches:
        members.append("value")
    lines = list(_unused(problem))
    if not members:
        return Findings(lines, is_sound=True)

    ways = _random_ways(problem.rules)
    unfinished = [at for way in ways for at in way if at.moves]
    is_sound = True
    for member in members:
        if fault := _first_fault(problem.rules, member, unfinished):
            if _is_own_helper(problem, member):
                lines.append(
                    f"{member}() seems to be the class's own helper, so {_USERS[member]} cannot use it: {fault}"
                )
            else:
                lines += [fault, f"If {member}() is not meant for {_USERS[member]}, give it another name."]
                is_sound = False
            continue
        lines.append(f"{member}() shows no fault in {counted(len(unfinished), 'state')} of random play.")
        if member == "value":
            lines += _doubts_about_the_side(problem.rules, ways)
    return Findings(lines, is_sound)


def _unused(problem: CustomProblem) -> Iterator[str]:
    """Methods that may have been meant as guesses. They are no fault, since those names have other uses."""
    source = problem.definition
    for member in ("prior", "value") if problem.is_game else ("prior",):
        if problem.has(member):
            continue
        for name in (member, f"{member}s"):
            if callable(getattr(type(source), name, None)):
                yield f"The search does not use `{name}`. If it is meant to, write it as {member}(self, state)."


def _is_own_helper(problem: CustomProblem, member: str) -> bool:
    """Whether the class's other methods use that name. It may then mean something else, and no other search minds."""
    methods = inspect.getmembers_static(type(problem.definition), inspect.isfunction)
    return any(_mentions(method.__code__, member) for name, method in methods if name not in _USERS)


def _mentions(code: CodeType, name: str) -> bool:
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]  # comprehensions and lambdas
    return name in code.co_names or any(_mentions(part, name) for part in inner)


def _random_ways(rules: Rules) -> list[list[Position]]:
    random = Random(0)
    ways: list[list[Position]] = []
    states = 0
    while len(ways) < _MOST_WAYS and states < _MOST_STATES:
        way = list(rollout(rules, random))
        ways.append(way)
        states += len(way)
    return ways


def _first_fault(rules: Rules, member: str, positions: list[Position]) -> str | None:
    def ask(at: Position) -> object:
        return rules.priors(at) if member == "prior" else rules.estimate(at.state)

    for at in positions:
        try:
            if ask(at) != ask(at):
                return wavering(rules, member, at.state).sentence
        except InputError as error:
            return str(error)
    return None


def _doubts_about_the_side(rules: Rules, ways: list[list[Position]]) -> list[str]:
    """Many networks give the result of the player to move. That is the opposite whenever player 1 is to move."""
    verdicts = 0
    wrong = 0
    for way in ways:
        result = way[-1].objective
        if result is None or result == DRAW:
            continue
        for at in way[-3:-1]:  # one move and two before the end
            estimate = rules.estimate(at.state)
            if estimate != DRAW and rules.turn(at.state) == 1:
                verdicts += 1
                wrong += (estimate > DRAW) != (result > DRAW)

    if verdicts < _LEAST_VERDICTS or wrong < _SUSPICIOUS_SHARE * verdicts:
        return []
    return [
        f"But with player 1 to move near the end of a game, it favoured the loser in {wrong:,} of "
        f"{verdicts:,} states. It must give player 0's result, whoever is to move."
    ]
