"""What pages and commands say about a problem. A kind overrides whatever it can say better."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from ..quantities import listed, number
from ..search.engine.switches import SWITCHES
from ..search.problem import Problem
from ..search.readout.treeview import Address

P = TypeVar("P", bound=Problem)
_MOST_LISTED = 30


class Term(NamedTuple):
    """A question about the bound states the `value` of a term that `is_given`, and else its `working`."""

    name: str
    working: str
    value: str
    decides: bool = False
    is_given: bool = False


class Bound(NamedTuple):
    """A node's bound, term by term. It is the `combination` of the terms, such as their 'sum'."""

    terms: Sequence[Term]
    combination: str = ""
    total: Term | None = None
    caption: str = "The bound"

    @property
    def rows(self) -> list[Term]:
        return [*self.terms, self.total] if self.total else list(self.terms)


class StateTable(NamedTuple):
    """A partial solution in numbers. A row is a value, and a column a variable, from the `first` on.

    Each cell has its text, and whether the variable has that value.
    """

    caption: str
    headings: list[str]
    rows: dict[str, list[tuple[str, bool]]]
    first: int


class Wording(Generic[P]):
    solution_noun = "solution"
    variable_noun = "variable"
    invitation = "Try it yourself"
    how_to_try = ""
    reduction_hint = ""  # for a student who got it wrong
    edge_key = ""  # for the tree's legend
    level_caption = "at level"
    beyond_the_tree = "by a solution that is not in the tree"
    switch_explanations: ClassVar[Mapping[str, str]] = {}

    def __init__(self, problem: P) -> None:
        self.problem = problem

    def goal(self) -> str:
        best = "highest" if self.problem.maximise else "lowest"
        return f"Find the {best} {self.problem.objective_name}."

    def menu_size(self) -> str:
        """What follows a built-in instance's title."""
        return ""

    def level_label(self, depth: int) -> str:
        return str(depth + 1)

    def explain_switch(self, name: str) -> str:
        return self.switch_explanations.get(name, SWITCHES[name].explanation)

    def promise(self, bound: str) -> str:
        """What a bound says, as a clause."""
        better = "higher" if self.problem.maximise else "lower"
        return f"nothing below can be {better} than {bound}"

    def domain_note(self, depth: int, values: Sequence[int]) -> str:
        """About a new node's children, if domain reduction removed none."""
        return ""

    def reduction(self, depth: int, removed: Sequence[int], why: str) -> str:
        """`why` is the reason for the first of the removed values."""
        labels = listed([self.problem.value_label(depth, value) for value in removed], 3)
        link = ":" if len(removed) == 1 else ". For example,"
        return f"For {self.problem.variable_label(depth)}, domain reduction removes {labels}{link} {why}."

    def reduction_facts(self, values: Address) -> list[list[str]]:
        """The table from which a student can work out what is removed below this node, headings first."""
        return []

    def bound(self, values: Address) -> Bound:
        return Bound([])

    def state_table(self, values: Address) -> StateTable | None:
        return None

    def solution_lines(self, solution: Sequence[Any]) -> list[str]:
        """For the command line."""
        choices = [f"{self.problem.variable_label(depth)} = {value}" for depth, value in enumerate(solution)]
        return [joined(choices)]


def step_note(problem: Problem) -> str:
    """⌈ ⌉ and ⌊ ⌋ round to the last decimal of the input, which is not always a whole number."""
    return f" in steps of {number(problem.number(1))}" if problem.decimals else ""


def joined(parts: Sequence[str]) -> str:
    rest = ", ... (--json has all)" if len(parts) > _MOST_LISTED else ""
    return ", ".join(parts[:_MOST_LISTED]) + rest


def ranges(indices: list[int]) -> list[str]:
    """Runs of consecutive numbers, such as "1-3" and "7" for 1, 2, 3, 7."""
    runs: list[list[int]] = []
    for index in indices:
        if runs and runs[-1][-1] == index - 1:
            runs[-1].append(index)
        else:
            runs.append([index])
    return [str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs]
