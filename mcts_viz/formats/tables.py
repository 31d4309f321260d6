"""How a kind's instances stand in tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple

from ..quantities import Exact
from ..registry.kind import kind_of, kinds
from ..registry.wording import P
from ..search.problem import Problem


class Items(NamedTuple):
    """An instance as a table: the user's labels if there are any, a column per amount, and the one setting."""

    labels: Sequence[str] | None
    amounts: tuple[Sequence[Exact], ...]
    setting: Exact


@dataclass(frozen=True, kw_only=True, eq=False)
class TableFormat(Generic[P]):
    """How instances stand in tables. `label`, `amounts` and `setting` are roles from reading/headers.py."""

    kind: str
    owner: str  # what an instance is, such as 'ship'
    noun: str  # what a row is
    label: str
    amounts: tuple[str, ...]
    setting: str
    is_ordered: bool  # labels give the rows' order, so rows without any are numbered
    items: Callable[[P], Items]
    warnings: Callable[[P], list[str]] = lambda problem: []

    @property
    def roles(self) -> tuple[str, ...]:
        return self.label, *self.amounts, self.setting

    @property
    def is_list(self) -> bool:
        return len(self.amounts) == 1


AnyTable = TableFormat[Any]


def table_of(problem: Problem) -> AnyTable | None:
    return kind_of(problem).part(TableFormat)


def table_formats() -> dict[str, AnyTable]:
    """By the names of their kinds."""
    tables = (kind.part(TableFormat) for kind in kinds().values())
    return {table.kind: table for table in tables if table}


def list_format() -> AnyTable:
    """What bare numbers are read as, if each item has one."""
    return next(table for table in table_formats().values() if table.is_list)


def pair_format() -> AnyTable:
    """What they are read as if each item has two."""
    return next(table for table in table_formats().values() if not table.is_list)
