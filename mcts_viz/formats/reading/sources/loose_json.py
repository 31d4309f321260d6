"""JSON that someone else shaped, turned into a table."""

from decimal import Decimal
from typing import Any

from ....errors import InputError, excerpt
from ..headers import AMOUNTS_AND_PRICE, SETTINGS, role_of
from ..refusals.several_constraints import several_constraints
from ..refusals.several_instances import several_instances
from ..report import Reading
from ..sheet import MAX_COLUMNS, NO_PLACE, NumberCell, Row, Sheet

_MOST_NAMED = 20  # keys, in a message


def json_sheet(document: Any, reading: Reading) -> Sheet:
    """Takes a list of records or rows, or an object with such a list or with a list per column."""
    document = _unwrapped(document)
    fields = document if isinstance(document, dict) else {"": document}
    for value in (document, *fields.values()):
        refuse_instances(value)
    fields = {key: _one_constraint(key, value) for key, value in fields.items()}

    rows = []
    lists = {}
    unused = []
    for key, value in fields.items():
        role = role_of(key)
        if not _is_plain(value):
            if len(value) > 0:
                lists[key] = _as_list(value)
        elif role in SETTINGS:
            rows.append(Row(NO_PLACE, [role, _text(value)]))
        elif role != "name":
            unused.append(key)
    if unused:
        reading.notes.append(f"Ignored: {first_names(unused)}.")

    header, body = _table_in(lists)
    if any(header):
        rows.append(Row(NO_PLACE, header))
    for place, entry in enumerate(body, 1):
        cells = [_text(value) for value in entry] if entry else [""]
        rows.append(Row(place, cells))
    return Sheet(rows, delimiter=None, unit="Entry")


def first_names(names: list[str]) -> str:
    """As many as a message has room for."""
    return ", ".join(map(excerpt, names[:_MOST_NAMED]))


def _unwrapped(document: Any) -> Any:
    """The inner object of one such as {"knapsack": {"items": [...]}}."""
    while isinstance(document, dict) and len(document) == 1:
        inner = next(iter(document.values()))
        holds_list = isinstance(inner, dict) and any(isinstance(value, list) for value in inner.values())
        if not holds_list:
            break
        document = inner
    return document


def _table_in(lists: dict[str, list[Any]]) -> tuple[list[str], list[list[Any]]]:
    """The header and the rows: of the one list that has records, or else of all lists side by side."""
    tables = [key for key, entries in lists.items() if not _is_plain(entries[0])]
    if len(tables) > 1:
        raise InputError(f"Several lists could hold the items: {first_names(tables)}. Keep one.")
    if tables:
        return _records(lists[tables[0]])

    if len({len(entries) for entries in lists.values()}) > 1:
        sizes = [f"{excerpt(key)} has {len(entries):,}" for key, entries in lists.items()]
        raise InputError(f"The lists differ in length: {', '.join(sizes[:_MOST_NAMED])}.")
    header = list(lists)
    if len(header) == 1 and role_of(header[0]) == "bay":
        header = ["time"]  # a lone list of bays can only hold their times
    return header, [list(row) for row in zip(*lists.values(), strict=True)]


def refuse_instances(value: Any) -> None:
    count = count_instances(value)
    if count > 1:
        raise several_instances(f"{count:,} entries have items of their own")


def count_instances(value: Any) -> int:
    """Among the entries of a list or an object."""
    if _is_plain(value):
        return 0
    entries = list(value.values()) if isinstance(value, dict) else value
    if not any(map(_is_instance, entries[:20])):  # spares a long list of items a look at each
        return 0
    return sum(1 for entry in entries if _is_instance(entry))


def _is_instance(entry: Any) -> bool:
    """It has lists where an item has numbers."""
    if isinstance(entry, list):
        lists = sum(1 for part in entry[:5] if isinstance(part, list))
        numbers = len(entry) - lists  # a capacity, and perhaps a count
        return lists > 1 and numbers in (1, 2)
    if not isinstance(entry, dict):
        return False
    amounts = [value for key, value in entry.items() if role_of(key) in AMOUNTS_AND_PRICE]
    if amounts:
        return not any(map(_is_plain, amounts))
    return any(isinstance(value, list) and value and not _is_plain(value[0]) for value in entry.values())


def _one_constraint(key: str, value: Any) -> Any:
    """Solvers for many constraints take a list of capacities, and a list of weights for each. One is unwrapped."""
    if not isinstance(value, list) or not value or len(key) == 1:
        return value
    are_capacities = role_of(key) == "capacity"
    are_rows_of_weights = role_of(key) == "weight" and isinstance(value[0], list)
    if are_capacities and len(set(map(str, value)) - {"None", ""}) > 1:
        raise several_constraints(f"{excerpt(key)} lists {len(value):,} capacities")
    if are_rows_of_weights and len(value) > 1:
        raise several_constraints(f"{excerpt(key)} has {len(value):,} rows")
    if (are_capacities or are_rows_of_weights) and len(value) == 1:
        return value[0]
    return value


def _is_plain(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _as_list(value: Any) -> list[Any]:
    if isinstance(value, list):
        return value
    return [_with_name(entry, key) for key, entry in value.items()]


def _with_name(entry: Any, name: str) -> Any:
    if isinstance(entry, dict):
        return {"name": name, **entry}
    if isinstance(entry, list):
        return [name, *entry]
    return entry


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
    if len(header) > MAX_COLUMNS:
        raise InputError(f"The entries have {len(header):,} different keys, so they form no table.")
    return header, [[entry.get(key) for key in header] for entry in entries]


def _text(value: Any) -> str:
    if isinstance(value, Decimal | NumberCell):
        return NumberCell(value)
    return "" if value is None else str(value).strip()
