"""JSON that someone else shaped, turned into a table."""

from decimal import Decimal
from itertools import zip_longest
from typing import Any

from ....errors import InputError, excerpt
from ..headers import AMOUNTS, role_of
from ..refusals.several_constraints import several_constraints
from ..refusals.several_instances import several_instances
from ..report import Reading
from ..sheet import NumberCell, Row, Sheet


def json_sheet(document: Any, reading: Reading) -> Sheet:
    """Takes a list of records or rows, or an object with such a list or with a list per column."""
    while isinstance(document, dict) and len(document) == 1 and isinstance(next(iter(document.values())), dict):
        inner = next(iter(document.values()))
        if not any(isinstance(value, list) for value in inner.values()):
            break
        document = inner
    fields = document if isinstance(document, dict) else {"": document}
    for value in (document, *fields.values()):
        refuse_instances(value)
    fields = {key: _one_constraint(key, value) for key, value in fields.items()}
    settings = [
        [key, _text(value)]
        for key, value in fields.items()
        if role_of(key) in ("capacity", "cranes") and _is_plain(value)
    ]
    lists = {key: _as_list(value) for key, value in fields.items() if not _is_plain(value) and value}
    if unused := [
        key for key, value in fields.items() if _is_plain(value) and role_of(key) not in ("capacity", "cranes", "name")
    ]:
        reading.notes.append(f"Ignored: {', '.join(map(excerpt, unused[:20]))}.")

    tables = [key for key, entries in lists.items() if not _is_plain(entries[0])]
    if len(tables) > 1:
        raise InputError(f"Several lists could hold the items: {', '.join(map(excerpt, tables[:20]))}. Keep one.")
    if tables:
        header, body = _records(lists[tables[0]])
    else:
        if len({len(entries) for entries in lists.values()}) > 1:
            sizes = ", ".join(f"{excerpt(key)} has {len(entries):,}" for key, entries in list(lists.items())[:20])
            raise InputError(f"The lists differ in length: {sizes}.")
        header = ["time" if role_of(key) == "bay" and len(lists) == 1 else key for key in lists]
        body = [list(row) for row in zip_longest(*lists.values())]

    labels = [Row(0, ["capacity" if role_of(key) == "capacity" else "cranes", value]) for key, value in settings]
    rows = [Row(place, [_text(value) for value in row] or [""]) for place, row in enumerate(body, 1)]
    return Sheet([*labels, *([Row(0, header)] if any(header) else []), *rows], None, "Entry")


def refuse_instances(value: Any) -> None:
    if (count := count_instances(value)) > 1:
        raise several_instances(f"{count:,} entries have items of their own")


def count_instances(value: Any) -> int:
    """Among the entries of a list or an object."""
    if _is_plain(value):
        return 0
    entries = list(value.values()) if isinstance(value, dict) else value
    return sum(map(_is_instance, entries)) if any(map(_is_instance, entries[:20])) else 0


def _is_instance(entry: Any) -> bool:
    """It has lists where an item has numbers."""
    if isinstance(entry, list):
        lists = sum(isinstance(part, list) for part in entry[:5])
        return lists > 1 and len(entry) - lists in (1, 2)
    if not isinstance(entry, dict):
        return False
    amounts = [value for key, value in entry.items() if role_of(key) in (*AMOUNTS, "price")]
    if amounts:
        return not any(map(_is_plain, amounts))
    return any(isinstance(value, list) and value and not _is_plain(value[0]) for value in entry.values())


def _one_constraint(key: str, value: Any) -> Any:
    """Solvers for many constraints take a list of capacities, and a list of weights for each."""
    if not isinstance(value, list) or not value or len(key) == 1:
        return value
    if role_of(key) == "capacity" and len(set(map(str, value)) - {"None", ""}) > 1:
        raise several_constraints(f"{excerpt(key)} lists {len(value):,} capacities")
    if role_of(key) == "weight" and isinstance(value[0], list) and len(value) > 1:
        raise several_constraints(f"{excerpt(key)} has {len(value):,} rows")
    is_wrapped = role_of(key) == "capacity" or (role_of(key) == "weight" and isinstance(value[0], list))
    return value[0] if is_wrapped and len(value) == 1 else value


def _is_plain(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _as_list(value: Any) -> list[Any]:
    if isinstance(value, list):
        return value
    return [
        {"name": key, **entry} if isinstance(entry, dict) else [key, *entry] if isinstance(entry, list) else entry
        for key, entry in value.items()
    ]


def _records(entries: list[Any]) -> tuple[list[str], list[list[Any]]]:
    for place, entry in enumerate(entries, 1):
        if type(entry) is not type(entries[0]):
            raise InputError(f"Entry {place}: {excerpt(entry)} is not shaped like the first entry.")
    if isinstance(entries[0], list):
        return [], entries
    for key, value in entries[0].items():
        if role_of(key) == "weight" and len(key) > 1 and isinstance(value, list) and len(value) > 1:
            raise several_constraints(f"An item's {excerpt(key)} lists {len(value):,} numbers")
    header = list(dict.fromkeys(key for entry in entries for key in entry))
    if len(header) > 200:
        raise InputError(f"The entries have {len(header):,} different keys, so they form no table.")
    return header, [[entry.get(key) for key in header] for entry in entries]


def _text(value: Any) -> str:
    if isinstance(value, Decimal | NumberCell):
        return NumberCell(value)
    return "" if value is None else str(value).strip()
