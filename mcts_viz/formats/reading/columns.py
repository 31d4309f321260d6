"""Which column of a block holds what: by the user's word, by its title, by convention, or by asking.

Throughout, `lone` is the format with one amount per item (a ship's), and `pair` the one with two (a knapsack's).
"""

from collections.abc import Sequence
from itertools import combinations, permutations

from ...errors import InputError, excerpt
from ...limits import MAX_CRANES
from ...quantities import counted
from ..tables import AnyTable, list_format, pair_format, table_formats
from .blocks.block import Block, Clues, counts_in
from .blocks.rows import is_numbering
from .doubts import kind_doubt, order_doubt
from .headers import ROLES, Match, Meaning, meaning_of, role_of
from .numerals import all_numbers, are_mostly_numbers, as_count, count_numbers, is_number
from .refusals.several_constraints import refuse_columns_of_capacities
from .report import ANY_SETTING, Assumption, Column, OpenQuestion, Reading
from .sheet import MAX_COLUMNS

_TITLES_NAMED = 8  # in a message
_COLUMNS_TRIED = 4  # to see whether asking for the columns is of any use


def column_roles(block: Block, clues: Clues, reading: Reading) -> tuple[AnyTable, dict[str, int]]:
    """Whose table this is, and each role's column."""
    width = block.width
    if width > MAX_COLUMNS:
        raise clues.sheet.fault(block.rows[0], f"{width:,} columns are too many for a table of items.")
    titles = [block.titles.cell(index) if block.titles else "" for index in range(width)]
    if clues.hints.columns:
        found = _given_roles(clues.hints.columns, block)
    elif width == 1:
        found = [_single_role(titles[0], block, clues)]
    elif block.titles:
        found = _titled_roles(titles, block, clues)
    else:
        found = _usual_roles(block, clues)
    reading.columns = [_described(block, index, titles[index], role) for index, role in enumerate(found)]

    roles = {role: index for index, role in enumerate(found) if role != "ignore"}
    fitting = [table for table in table_formats().values() if set(table.amounts) <= set(roles)]
    if len(fitting) != 1 or any(found.count(role) > 1 for role in roles):
        raise _question(block, clues, reading.columns)
    check_kind(fitting[0].kind, clues.hints.problem)
    if block.titles:
        _note_ignored(block, reading)
    return fitting[0], roles


def _noun(block: Block) -> str:
    """What a column of the block is in the file."""
    return "row" if block.runs_across else "column"


def _described(block: Block, index: int, title: str, role: str) -> Column:
    examples = ", ".join(cell[:20] for cell in block.sample(index)[:3])
    return Column(title or f"{_noun(block)} {index + 1}", role, examples)


def _note_ignored(block: Block, reading: Reading) -> None:
    ignored = [
        excerpt(column.title)
        for index, column in enumerate(reading.columns)
        if column.role == "ignore" and any(block.sample(index))
    ]
    if ignored:
        noun = _noun(block) if len(ignored) == 1 else f"{_noun(block)}s"
        reading.notes.append(f"Ignored {noun}: {', '.join(ignored)}.")


def check_kind(kind: str, asked: str | None) -> None:
    if asked not in (None, kind):
        raise InputError(f"This has the layout of a {kind} instance, not of a {asked} one.")


def _given_roles(columns: str, block: Block) -> list[str]:
    roles = [_given_role(word.strip()) for word in columns.split(",")]
    # Empty columns on the left have been dropped, but the user may have counted them.
    while len(roles) > block.width and roles[0] == "ignore" and block.rows[0].cell(0):
        del roles[0]
    if len(roles) != block.width:
        has = f"the items run across {block.width} rows" if block.runs_across else f"the table has {block.width}"
        raise InputError(f"{counted(len(roles), 'column was', 'columns were')} named, but {has}.")
    return roles


def _given_role(word: str) -> str:
    role = role_of(word) or word
    if role in ("", "-", "id"):
        return "ignore"
    if role not in ROLES:
        raise InputError(f"{excerpt(word)} is no kind of column. Choose from {', '.join(ROLES)}.")
    return role


def _single_role(title: str, block: Block, clues: Clues) -> str:
    """A single list can only be of the problem that has one amount per item."""
    lone, pair = list_format(), pair_format()
    amount = lone.amounts[0]
    if clues.hints.asked is not pair:
        if _title_allows_list(title, clues):
            return amount
        if not title and _has_header_of_ship(block, clues):
            return amount

    held = "a single number" if len(block.rows) == 1 else f"one list of {len(block.rows):,} numbers"
    titled = f", titled {excerpt(title)}" if title else ""
    cause = (
        f"The file holds {held}{titled}. A {pair.owner} needs a {' and a '.join(pair.amounts)} for each {pair.noun} "
        "in one file, so put the two lists side by side."
    )
    if clues.expects_pairs or role_of(title) in pair.amounts:
        raise InputError(cause)
    condition = f"If these are a {lone.owner}'s {amount}s,"
    raise OpenQuestion(
        lone.setting,
        cause,
        remedy=f"{condition} pass --{lone.setting}.",
        question=f"{condition} how many {lone.setting} are there?",
        answers=ANY_SETTING,
    )


def _title_allows_list(title: str, clues: Clues) -> bool:
    """It names the times; or a ship is expected, and it does not plainly name something else."""
    lone = list_format()
    role, match = meaning_of(title)
    if role in lone.amounts:
        return True
    is_expected = clues.expects_list or clues.hints.setting_of(lone) is not None
    # In scheduling, p is a processing time and no profit.
    names_other_amount = role in pair_format().amounts and match is not Match.LOOSE and title != "p"
    return is_expected and not names_other_amount


def _has_header_of_ship(block: Block, clues: Clues) -> bool:
    """A count, and beside it what could be a number of cranes, even one that will be refused by name."""
    count = block.count
    if count is None:
        return False
    others = [as_count(number.cell) for number in block.above if number is not count]
    if None in others:
        return clues.expected is None
    # With a capacity in hand, a header must leave each crane a bay. Otherwise, a few too many are a ship's fault.
    most_cranes = len(block.rows) if clues.expected else 3 * len(block.rows)
    return len(others) == 1 and others[0] is not None and others[0] <= most_cranes


def _titled_roles(titles: list[str], block: Block, clues: Clues) -> list[str]:
    refuse_columns_of_capacities(titles)
    meanings = [meaning_of(title) for title in titles]
    best: dict[str | None, Match] = {}
    for role, match in meanings:
        best[role] = max(match, best.get(role, Match.NONE))
    table = _titled_format(best, clues)
    wanting = [role for role in table.amounts if role not in best]

    found = []
    for role, match in meanings:
        if role == "price" and wanting in (["profit"], ["weight"]):
            role = wanting[0]
        is_surest = match >= best.get(role, Match.NONE)
        if role and role in table.roles and role != "name" and is_surest:
            found.append(role)
        else:
            found.append("ignore")

    if table.label == "name":
        is_plain = all(best.get(role) is Match.PLAIN for role in table.amounts)
        name_column = _name_column(meanings, block, plain_only=is_plain)
        if name_column is not None:
            found[name_column] = "name"
    for title, role, meaning in zip(titles, found, meanings, strict=True):
        if role != "ignore" and meaning.match is Match.LOOSE:
            fact = f"Took {excerpt(title)} as the {role}."
            clues.notes.append(Assumption(fact, "If it is not", flag="--columns", control="choose its role below"))
    return found


def _name_column(meanings: list[Meaning], block: Block, *, plain_only: bool) -> int | None:
    """Of several columns that could name the items, the first with words in it does. Names go before ids."""
    candidates = []
    for wanted in ("name", "id"):
        for index, (role, match) in enumerate(meanings):
            if role == wanted and (match is Match.PLAIN or not plain_only):
                candidates.append(index)
    for index in candidates:
        if not is_number(block.rows[0].cell(index)):
            return index
    return candidates[0] if candidates else None


def _titled_format(best: dict[str | None, Match], clues: Clues) -> AnyTable:
    """`best` is how surely each role is named."""
    lone, pair = list_format(), pair_format()
    if clues.hints.asked:
        return clues.hints.asked
    time_match = best.get(lone.amounts[0])
    if time_match is None:
        return lone if lone.label in best and not clues.expects_pairs else pair
    # For the profit and the weight: whether it is named at least as surely as the time.
    is_as_sure = [best.get(role, Match.NONE) >= time_match for role in pair.amounts]
    if lone.label in best or lone.setting in best:
        return pair if all(is_as_sure) else lone
    return pair if any(is_as_sure) or clues.expects_pairs else lone


def _usual_roles(block: Block, clues: Clues) -> list[str]:
    """In the layouts of benchmark sets the profit is taken to come first, though many files have it second."""
    unknown = ["ignore"] * block.width
    if block.runs_across or not all_numbers(block.rows[0]) or clues.hints.asked is list_format():
        return unknown
    first_column = block.sample(0)
    is_list = clues.expects_list and (block.count is None or is_numbering(first_column))
    has_pairs = block.width == 2 and bool(block.above or block.below) and not is_list
    has_ids = block.width == 3 and block.above == [block.count] and len(set(first_column)) == len(first_column)
    if not (has_pairs or has_ids):
        return unknown

    # Under the header '10 5', five pairs may also be the times of ten bays, for five cranes.
    items = len(block.rows)
    is_ship_too = counts_in(block.above) == [2 * items, items] and 1 < items <= MAX_CRANES and not block.below
    if is_ship_too and not clues.expected:
        block.doubt = kind_doubt(2 * items, items, has_ids=False, is_read_as_ship=False)
    else:
        block.doubt = order_doubt(block.rows[0], has_ids=has_ids)
    return ["ignore", "profit", "weight"] if has_ids else ["profit", "weight"]


def _question(block: Block, clues: Clues, columns: list[Column]) -> OpenQuestion:
    """For columns whose roles make no table."""
    found = [column.role for column in columns]
    lone = list_format()
    has_role_of_ship = any(role in found for role in (lone.label, *lone.amounts))
    table = lone if clues.expects_list or has_role_of_ship else pair_format()
    missing = [role for role in table.amounts if role not in found]
    twice = [role for role in found if role != "ignore" and found.count(role) > 1]

    orders = []
    if twice:
        cause = f"More than one column could be the {twice[0]} (of {_titles_of(columns)})."
        if twice[0] in ("weight", "capacity"):
            cause += " Several constraints, or several instances side by side, are not read."
    elif missing:
        cause = _why_missing(missing[0], block, clues, columns)
        orders = _fitting_orders(block, found, missing, table.label)
    else:
        cause = "An instance has profits and weights, or times, but not both."

    if len(orders) == 1:
        remedy = f"Pass --columns {orders[0]}, if that is so."
    elif orders:
        flags = " or ".join(f"--columns {order}" for order in orders)
        remedy = f"Pass {flags}, whichever is right."
    else:
        roles = ", ".join(table.roles)
        remedy = f"Name all {len(found)} in order with --columns, each as {roles} or ignore."
    answers = orders or _some_orders(block, table)
    return OpenQuestion("columns", cause, remedy, question="Say what each holds.", answers=answers)


def _why_missing(role: str, block: Block, clues: Clues, columns: list[Column]) -> str:
    if clues.hints.columns:
        return f"No column is named as the {role}."
    if block.runs_across:
        return f"The {len(block.rows):,} items run across, and nothing says which row holds the {role}."
    if block.titles:
        cause = f"the headers {_titles_of(columns)} do not say which column holds the {role}."
        return str(clues.sheet.fault(block.titles, cause))
    return str(clues.sheet.fault(block.rows[0], "the columns have no headers, so it is unclear which is which."))


def _titles_of(columns: list[Column]) -> str:
    titles = [excerpt(column.title, 20) for column in columns[:_TITLES_NAMED]]
    if len(columns) > _TITLES_NAMED:
        titles.append("…")
    return ", ".join(titles)


def _some_orders(block: Block, table: AnyTable) -> list[str]:
    """To try out: the amounts in the columns that have the most numbers."""
    columns = sorted(range(block.width), key=lambda index: count_numbers(block.sample(index)), reverse=True)
    unknown = ["ignore"] * block.width
    choices = combinations(columns[:_COLUMNS_TRIED], len(table.amounts))
    return [_order_with(unknown, chosen, table.amounts) for chosen in choices]


def _fitting_orders(block: Block, found: list[str], missing: list[str], label: str) -> list[str]:
    """Every order of the missing roles, if there are just enough columns of numbers for them."""
    free = [index for index, role in enumerate(found) if role == "ignore" and any(block.sample(index))]
    numeric = [index for index in free if are_mostly_numbers(block.sample(index))]
    if len(numeric) > len(missing) and is_numbering(block.sample(numeric[0])):
        del numeric[0]
    if len(numeric) != len(missing):
        return []
    known = list(found)
    spare = [index for index in free if index not in numeric]
    if spare and label not in found:
        known[spare[0]] = label
    return [_order_with(known, numeric, roles) for roles in permutations(missing)]


def _order_with(known: list[str], columns: Sequence[int], roles: Sequence[str]) -> str:
    """A value for --columns: the `known` roles, but with these roles in these columns."""
    order = list(known)
    for column, role in zip(columns, roles, strict=True):
        order[column] = role
    return ",".join(order)
