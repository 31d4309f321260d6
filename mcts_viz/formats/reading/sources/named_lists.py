"""Which of a program's named lists hold the items, and which of its numbers go with them."""

import re
from typing import Any

from ....errors import InputError, excerpt
from ...tables import list_format
from ..blocks.labelled import label_role
from ..error_values import error_in_code
from ..headers import AMOUNTS, amounts_named, role_of
from ..refusals.other_formats import refuse_crane_rules
from ..refusals.several_constraints import several_constraints
from ..refusals.several_instances import several_instances
from ..report import ANY_SETTING, Assumption, Hints, OpenQuestion, Reading
from ..sheet import Row, Sheet
from .assignments import Assignment, bracketed, is_numeral, names_grown, names_set, unbracketed
from .loose_json import count_instances, json_sheet, refuse_instances


def named_lists_sheet(text: str, hints: Hints, reading: Reading) -> Sheet | None:
    """None if the text has no such lists."""
    found = _found_in(text)
    if not found:
        return None
    if cause := error_in_code(text):
        raise InputError(f"{cause} Write the number in its place.")
    for _, _, value in found:
        refuse_instances(value)
    lists = _item_lists(_lists_among(found))
    numbers = _numbers_among(found, lists, hints)
    needs_capacity = "capacity" not in numbers and hints.capacity is None and hints.expected is not list_format()
    if "cranes" in numbers or "time" in map(role_of, lists):
        refuse_crane_rules([name for name, _, _ in found])
    elif needs_capacity and (cause := _unwritten(text, found, "capacity")):
        raise OpenQuestion("capacity", cause, "Give it with --capacity.", "What is it?", ANY_SETTING)
    for name, line in names_grown(text).items():
        if name in lists:
            reading.notes.append(f"Line {line} adds to {excerpt(name)}. Nothing is run, so that does not count.")
    if "capacity" in numbers and hints.capacity is None and len(letter := numbers["capacity"].name) == 1:
        fact = f"Took {letter} as the capacity."
        reading.notes.append(Assumption(fact, "If it is not", "--capacity", "fill in Capacity"))
    used = {*lists, *(number.name for number in numbers.values())}
    if ignored := list(dict.fromkeys(name for name, _, value in found if name not in used and value != "0")):
        reading.notes.append(f"Ignored: {', '.join(map(excerpt, ignored[:20]))}.")

    sheet = json_sheet(lists, reading)
    sheet.rows[:0] = [Row(number.line, [f"{role}:", number.value], "line") for role, number in numbers.items()]
    reading.layout = "named lists"
    return sheet


def _unwritten(text: str, found: list[Assignment], *roles: str) -> str | None:
    """Why a name with one of these roles has no value, if the text does set it."""
    read = {name for name, _, _ in found}
    for name, line in names_set(text).items():
        if name not in read and (label_role(name) or role_of(name)) in roles:
            return f"Line {line}: {excerpt(name)} is not written out in numbers, and nothing is run."
    return None


def _found_in(text: str) -> list[Assignment]:
    """Nothing, if what looks like an assignment is only a remark in a table."""
    found = bracketed(text)
    lists = {name: value for name, _, value in found if not isinstance(value, str)}
    of_numbers = [value for value in lists.values() if isinstance(value, list) and all(map(is_numeral, value[:9]))]
    has_records = any(_are_records(value) or count_instances(value) > 1 for value in lists.values())
    has_items = amounts_named(list(lists)) or len(of_numbers) > 1 or has_records
    # A list that is calculated is no fault as long as the items are there without it.
    is_whole = len(of_numbers) > 1 or "time" in map(role_of, lists) or has_records
    if not is_whole and re.search(r"=[ \t]*\[", text) and (cause := _unwritten(text, found, *AMOUNTS)):
        raise InputError(f"{cause} Save the list as it is printed.")
    is_in_every_row = len(found) > 2 and len({name for name, _, _ in found}) == 1
    if has_items and not is_in_every_row:
        return found

    found = unbracketed(text)
    sizes = {name: len(value) for name, _, value in found if isinstance(value, list) and _is_amount(name)}
    # A lone title over its numbers is a table's column.
    has_times = any(
        role_of(name) == "time" and size > 2 and re.search(rf"{name}[ \t]*[:=][ \t]*\d", text)
        for name, size in sizes.items()
    )
    return found if len(sizes) > 1 or has_times else []


def _is_amount(name: str) -> bool:
    return role_of(name) in (*AMOUNTS, "price")


def _are_records(value: Any) -> bool:
    """A list or dictionary per item, with at least two numbers in each."""
    entries = list(value.values()) if isinstance(value, dict) else value
    fields = [list(entry.values()) if isinstance(entry, dict) else entry for entry in entries[:9]]
    return all(isinstance(cells, list) and sum(map(is_numeral, cells)) > 1 for cells in fields)


def _lists_among(found: list[Assignment]) -> dict[str, Any]:
    lists: dict[str, Any] = {}
    for name, _, value in found:
        if isinstance(value, str) or (len(name) > 1 and label_role(name) == "capacity"):
            continue
        if _is_amount(name) and isinstance(value, list) and all(isinstance(row, list) for row in value):
            if len(value) > 1 and any(len(row) > 1 for row in value):
                raise several_constraints(f"{excerpt(name)} has {len(value):,} rows")
            value = [entry for row in value for entry in row]
        if _is_amount(name) and lists.get(name, value) != value:
            raise several_instances(f"{excerpt(name)} is given twice, with different numbers")
        if value:
            lists.setdefault(name, value)
    return lists


def _item_lists(lists: dict[str, Any]) -> dict[str, Any]:
    """Those that have an entry per item."""
    keyed = {name: value for name, value in lists.items() if isinstance(value, dict) and _is_amount(name)}
    if keyed:
        names = list(dict.fromkeys(key for value in keyed.values() for key in value))
        return {"name": names} | {name: [value.get(key) for key in names] for name, value in keyed.items()}
    flat = {name: value for name, value in lists.items() if isinstance(value, list) and isinstance(value[0], str)}
    records = {name: value for name, value in lists.items() if _are_records(value)}
    lengths = {len(value) for name, value in flat.items() if _is_amount(name)}
    if records and not lengths:
        sizes = {len(value) for value in flat.values()}
        for name, rows in records.items():
            # A row of weights for each of several capacities.
            if isinstance(rows, list) and len(rows) > 1 and len(flat) > 1 and {len(rows), len(rows[0])} <= sizes:
                raise several_constraints(f"{excerpt(name)} has {len(rows):,} rows")
        return records
    lengths = lengths or {max(map(len, flat.values()), default=0)}
    return {name: value for name, value in flat.items() if len(value) in lengths}


def _numbers_among(found: list[Assignment], lists: dict[str, Any], hints: Hints) -> dict[str, Assignment]:
    """By role. A program has counters too, so a name in full beats a letter, and zero counts only under such a name."""
    by_role: dict[str, list[Assignment]] = {}
    for name, line, value in found:
        role = label_role(name)
        if role is None or name in lists or (value == "0" and (role != "capacity" or len(name) == 1)):
            continue
        if role == "capacity" and len(name) > 1 and isinstance(value, list):
            if len(value) > 1:
                raise several_constraints(f"{excerpt(name)} lists {len(value):,} capacities")
            value = value[0]
        if isinstance(value, str):
            by_role.setdefault(role, []).append(Assignment(name, line, value))
    if len(lists) > 1 and "time" not in map(role_of, lists):
        # Among a knapsack's names, m is a count of something, or else the capacity.
        sizes = {str(len(value)) for value in lists.values()}
        letters = [number for number in by_role.pop("cranes", []) if len(number.name) == 1]
        if letters and letters[0].value not in ("1", *sizes) and hints.expected is not list_format():
            by_role.setdefault("capacity", letters)

    numbers = {}
    for role, candidates in by_role.items():
        first, *others = [number for number in candidates if len(number.name) > 1] or candidates
        rival = next((other for other in others if other.value != first.value), None)
        if rival is None:
            numbers[role] = first
        elif role == "capacity" and len(first.name) > 1 and rival.name != first.name:
            raise several_constraints(f"{excerpt(first.name)} and {excerpt(rival.name)} are both limits")
        elif role == "capacity" and hints.capacity is None:
            one, other = (f"the {number.value} in line {number.line}" for number in (first, rival))
            cause = f"Either {one} or {other} could be the capacity."
            raise OpenQuestion("capacity", cause, "Give it with --capacity.", "What is it?", ANY_SETTING)
    return numbers
