"""The users' own classes and formulas that a server or command was given. Links and lessons can only name them."""

from collections.abc import Container, Iterable

from ..errors import InputError, excerpt
from ..search.formula import Formula, is_formula
from ..search.problem import Problem
from ..search.settings import Settings


class Served:
    def __init__(self, problems: Iterable[Problem] = (), formulas: Iterable[Formula] = ()) -> None:
        self.problems: dict[str, Problem] = {}
        self.formulas: dict[str, Formula] = {}
        for problem in problems:
            self.add(problem)
        for formula in formulas:
            name = str(formula)
            if name not in self.formulas:
                self.formulas[name] = formula
            elif self.formulas[name] != formula:
                raise InputError(f"Two formulas are called {name}. Give each function a name of its own.")

    def add(self, problem: Problem) -> str:
        """Returns the name that it is offered under."""
        name = free_name(problem.name, self.problems)
        self.problems = self.problems | {name: problem}
        return name

    def problem(self, name: str) -> Problem:
        if name not in self.problems:
            raise InputError(
                f"This run is on the problem {excerpt(name)}. Start with its --problem, and any data file it has."
            )
        return self.problems[name]

    def name_of(self, written: str) -> str | None:
        """A lesson may also name a problem by its class, or as --problem does."""
        if written in self.problems:
            return written
        for name, problem in self.problems.items():
            if problem.is_called(written):
                return name
        return None

    def completed(self, settings: Settings) -> Settings:
        """With the function of the formula that they name, if it is here."""
        name = str(settings.policy)
        if is_formula(settings.policy) and name in self.formulas:
            return settings.model_copy(update={"policy": self.formulas[name]})
        return settings


def free_name(wanted: str, taken: Container[str]) -> str:
    """With a number added if it is taken."""
    name = wanted
    copy = 1
    while name in taken:
        copy += 1
        name = f"{wanted} ({copy})"
    return name
