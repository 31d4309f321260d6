"""Which of a program's named lists hold the items, and which of its numbers go with them."""

import re
from itertools import chain
from typing import Any

from ....errors import InputError, excerpt
from ...tables import list_format
from ..blocks.labelled import label_role
from ..error_values import error_in_code
from ..headers import AMOUNTS, AMOUNTS_AND_PRICE, amounts_named, role_of
from ..refusals.other_formats import refuse_crane_rules
from ..refusals.several_constraints import several_constraints
from ..refusals.several_instances import several_instances
from ..report import Assumption, Hints, Reading, ask_for_setting
from ..sheet import Row, Sheet
from .assignments import Assignment, bracketed, is_numeral, names_grown, names_set, unbracketed
from .loose_json import count_instances, first_names, json_sheet, refuse_instances

_FIRST_FEW = 9  # entries, which show what a list holds


def named_lists_sheet(text: str, hints: Hints, reading: Reading) -> Sheet | None:
    """None if the text has no such lists."""
    found = _found_in(text)
    if not found:
        return None
    if cause := error_in_code(text):
        raise InputError(f"{cause} Write the number in its place.")
    for assignment in found:
        refuse_instances(assignment.value)
    lists = _item_lists(_lists_among(found))
    numbers = _numbers_among(found, lists, hints)

    if "cranes" in numbers or _has_times(lists):
        refuse_crane_rules([assignment.name for assignment in found])
    elif "capacity" not in numbers and hints.capacity is None and hints.expected is not list_format():
        if cause := _unwritten(text, found, "capacity"):
            raise ask_for_setting("capacity", cause)
    reading.notes += _notes(text, found, lists, numbers, hints)

    sheet = json_sheet(lists, reading)
    labelled = [Row(number.line, [f"{role}:", number.value], unit="line") for role, number in numbers.items()]
    sheet.rows = labelled + sheet.rows
    reading.layout = "named lists"
    return sheet


def _notes(
    text: str, found: list[Assignment], lists: dict[str, Any], numbers: dict[str, Assignment], hints: Hints
) -> list[str]:
    """On what was assumed or passed over, when these `lists` and `numbers` were picked from all that was `found`."""
    notes = []
    for name, line in names_grown(text).items():
        if name in lists:
            notes.append(f"Line {line} adds to {excerpt(name)}. Nothing is run, so that does not count.")

    capacity = numbers.get("capacity")
    if capacity and len(capacity.name) == 1 and hints.capacity is None:
        fact = f"Took {capacity.name} as the capacity."
        notes.append(Assumption(fact, "If it is not", flag="--capacity", control="fill in Capacity"))

    used = set(lists) | {number.name for number in numbers.values()}
    ignored = [name for name, _, value in found if name not in used and value != "0"]
    if ignored:
        each_once = list(dict.fromkeys(ignored))
        notes.append(f"Ignored: {first_names(each_once)}.")
    return notes


def _unwritten(text: str, found: list[Assignment], *roles: str) -> str | None:
    """Why a name with one of these roles has no value, if the text does set it."""
    read = {name for name, _, _ in found}
    for name, line in names_set(text).items():
        role = label_role(name) or role_of(name)
        if name not in read and role in roles:
            return f"Line {line}: {excerpt(name)} is not written out in numbers, and nothing is run."
    return None


def _found_in(text: str) -> list[Assignment]:
    """Nothing, if what looks like an assignment is only a remark in a table."""
    found = bracketed(text)
    lists = {name: value for name, _, value in found if not isinstance(value, str)}
    has_two_lists = sum(1 for value in lists.values() if _is_list_of_numbers(value)) > 1
    has_records = any(_are_records(value) or count_instances(value) > 1 for value in lists.values())

    # A list that is calculated is no fault as long as the items are there without it.
    is_whole = has_two_lists or has_records or _has_times(lists)
    if not is_whole and re.search(r"=[ \t]*\[", text):
        cause = _unwritten(text, found, *AMOUNTS)
        if cause:
            raise InputError(f"{cause} Save the list as it is printed.")

    has_items = has_two_lists or has_records or amounts_named(list(lists)) > 0
    is_in_every_row = len(found) > 2 and len({name for name, _, _ in found}) == 1
    if has_items and not is_in_every_row:
        return found
    return _found_without_brackets(text)


def _found_without_brackets(text: str) -> list[Assignment]:
    found = unbracketed(text)
    sizes = {name: len(value) for name, _, value in found if isinstance(value, list) and _is_amount(name)}
    # A lone title over its numbers is a table's column.
    has_line_of_times = any(
        role_of(name) == "time" and size > 2 and re.search(rf"{name}[ \t]*[:=][ \t]*\d", text)
        for name, size in sizes.items()
    )
    return found if len(sizes) > 1 or has_line_of_times else []


def _is_amount(name: str) -> bool:
    return role_of(name) in AMOUNTS_AND_PRICE


def _has_times(lists: dict[str, Any]) -> bool:
    return any(role_of(name) == "time" for name in lists)


def _spells_out_capacity(name: str) -> bool:
    """By more than a letter. As the name of a list, W or c may as well mean the weights or the costs."""
    return len(name) > 1 and label_role(name) == "capacity"


def _is_list_of_numbers(value: Any) -> bool:
    return isinstance(value, list) and all(map(is_numeral, value[:_FIRST_FEW]))


def _are_records(value: Any) -> bool:
    entries = list(value.values()) if isinstance(value, dict) else value
    return all(map(_is_record, entries[:_FIRST_FEW]))


def _is_record(entry: Any) -> bool:
    """A list or dictionary with at least two numbers, as an item has."""
    cells = list(entry.values()) if isinstance(entry, dict) else entry
    return isinstance(cells, list) and sum(1 for cell in cells if is_numeral(cell)) > 1


def _lists_among(found: list[Assignment]) -> dict[str, Any]:
    lists: dict[str, Any] = {}
    for name, _, value in found:
        if isinstance(value, str) or _spells_out_capacity(name):
            continue
        if _is_amount(name) and isinstance(value, list) and all(isinstance(row, list) for row in value):
            if len(value) > 1 and any(len(row) > 1 for row in value):
                raise several_constraints(f"{excerpt(name)} has {len(value):,} rows")
            value = [entry for row in value for entry in row]
        if _is_amount(name) and name in lists and lists[name] != value:
            raise several_instances(f"{excerpt(name)} is given twice, with different numbers")
        if value:
            lists.setdefault(name, value)
    return lists


def _item_lists(lists: dict[str, Any]) -> dict[str, Any]:
    """Those that have an entry per item."""
    keyed = {name: value for name, value in lists.items() if isinstance(value, dict) and _is_amount(name)}
    if keyed:
        return _joined_by_key(keyed)
    flat = {name: value for name, value in lists.items() if isinstance(value, list) and isinstance(value[0], str)}
    records = {name: value for name, value in lists.items() if _are_records(value)}
    lengths = {len(value) for name, value in flat.items() if _is_amount(name)}
    if not lengths:
        if records:
            _refuse_matrix(records, flat)
            return records
        lengths = {max(map(len, flat.values()), default=0)}
    return {name: value for name, value in flat.items() if len(value) in lengths}


def _joined_by_key(keyed: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """Dictionaries such as weights = {'tent': 7} as lists in one order, and their keys as the list of names."""
    keys = list(dict.fromkeys(chain.from_iterable(keyed.values())))
    lists: dict[str, Any] = {"name": keys}
    for name, amounts in keyed.items():
        lists[name] = [amounts.get(key) for key in keys]
    return lists


def _refuse_matrix(records: dict[str, Any], flat: dict[str, Any]) -> None:
    """With one list as long as its rows and one as long as its columns, it has a row of weights for each capacity."""
    if len(flat) < 2:
        return
    lengths = {len(value) for value in flat.values()}
    for name, rows in records.items():
        if isinstance(rows, list) and len(rows) > 1 and len(rows) in lengths and len(rows[0]) in lengths:
            raise several_constraints(f"{excerpt(name)} has {len(rows):,} rows")


def _numbers_among(found: list[Assignment], lists: dict[str, Any], hints: Hints) -> dict[str, Assignment]:
    """The one number for each role, where that is clear."""
    by_role = _candidates_by_role(found, lists)
    if len(lists) > 1 and not _has_times(lists):
        # Among a knapsack's names, m is a count of something, or else the capacity.
        letters = [number for number in by_role.pop("cranes", []) if len(number.name) == 1]
        counts = {"1"} | {str(len(value)) for value in lists.values()}
        if letters and letters[0].value not in counts and hints.expected is not list_format():
            by_role.setdefault("capacity", letters)

    numbers = {}
    for role, candidates in by_role.items():
        # A program has counters too, so a name in full beats a letter.
        spelt_out = [number for number in candidates if len(number.name) > 1]
        first, *others = spelt_out if spelt_out else candidates
        rivals = [other for other in others if other.value != first.value]
        if not rivals:
            numbers[role] = first
        elif role == "capacity":
            _check_rival_capacities(first, rivals[0], hints)
    return numbers


def _candidates_by_role(found: list[Assignment], lists: dict[str, Any]) -> dict[str, list[Assignment]]:
    by_role: dict[str, list[Assignment]] = {}
    for name, line, value in found:
        role = label_role(name)
        is_counter = value == "0" and not _spells_out_capacity(name)
        if role is None or name in lists or is_counter:
            continue
        if _spells_out_capacity(name) and isinstance(value, list):
            if len(value) > 1:
                raise several_constraints(f"{excerpt(name)} lists {len(value):,} capacities")
            value = value[0]
        if isinstance(value, str):
            by_role.setdefault(role, []).append(Assignment(name, line, value))
    return by_role


def _check_rival_capacities(first: Assignment, rival: Assignment, hints: Hints) -> None:
    """Under two names they are two limits. Otherwise the user has to say which one holds."""
    if len(first.name) > 1 and rival.name != first.name:
        raise several_constraints(f"{excerpt(first.name)} and {excerpt(rival.name)} are both limits")
    if hints.capacity is None:
        one, other = (f"the {number.value} in line {number.line}" for number in (first, rival))
        raise ask_for_setting("capacity", f"Either {one} or {other} could be the capacity.")
