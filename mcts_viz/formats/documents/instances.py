"""Our own instance files, JSON and CSV. Both read back the same."""

from collections.abc import Sequence
from hashlib import sha256

from ...errors import InputError, excerpt
from ...quantities import listed
from ...registry.kind import Kind, kinds, storage_of
from ...registry.storage import Fields
from ...search.problem import Problem
from ..spreadsheet import csv_text
from ..tables import table_formats, table_of
from .stamps import Document, check_version, dump, stamp

_FINGERPRINT_DIGITS = 32


def to_document(problem: Problem) -> Document:
    return _head(problem) | storage_of(problem).fields()


def _head(problem: Problem) -> Document:
    return stamp("instance") | {"problem": problem.kind, "name": problem.name}


def from_document(document: Document) -> Problem:
    check_version(document.get("version"), "instance")
    fields = Fields(document)
    kind: Kind[Problem] | None = kinds().get(fields.kind)
    if kind is None or kind.from_fields is None:
        raise InputError(f"This instance is of an unknown problem, {excerpt(fields.kind)}.")
    return kind.from_fields(fields)


def to_json(problem: Problem) -> str:
    lines = (f"  {dump(key)}: {dump(value)}" for key, value in to_document(problem).items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def to_csv(problem: Problem) -> str:
    table = table_of(problem)
    if table is None:
        owners = listed([f"{table.owner}s" for table in table_formats().values()])
        raise InputError(f"Only {owners} can be written as a table.")
    items = table.items(problem)
    columns: dict[str, Sequence[object]] = {}
    if items.labels:
        columns[table.label] = items.labels
    elif table.is_ordered:
        columns[table.label] = range(problem.variables)
    for role, amounts in zip(table.amounts, items.amounts, strict=True):
        columns[role] = amounts
    columns[table.setting] = [items.setting] * problem.variables
    headings = list(columns)
    rows = zip(*columns.values(), strict=True)
    return csv_text([headings, *rows])


def fingerprint(text: str) -> str:
    """The name by which a large instance is known once it has travelled."""
    return sha256(text.encode()).hexdigest()[:_FINGERPRINT_DIGITS]


def study_fingerprint(problem: Problem) -> str:
    """The name by which a study knows an instance."""
    storage = storage_of(problem)
    if identity := storage.identity():
        return identity
    document = _head(problem) | storage.searched_fields()
    return fingerprint(dump(document))
